//! The files of a run, made in memory.

use fuzzyq::results::Results;
use rayon::prelude::*;

use crate::contents::Contents;
use crate::error::Error;
use crate::figures::Figure;
use crate::formats::{csv, json, latex, markdown};
use crate::{findings, missing_glyphs, page};

/// A file's name and contents.
pub type File = (String, Vec<u8>);

/// How the name of a CSV file's copy for Excel ends.
pub const FOR_EXCEL: &str = ".excel.csv";

/// The formats that figures are saved in beside SVG. The default is none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Formats {
    /// Also save each figure as PNG.
    pub png: bool,
    /// Also save each figure as PDF.
    pub pdf: bool,
}

impl Formats {
    fn names(self) -> Vec<&'static str> {
        let names = [self.png.then_some("PNG"), self.pdf.then_some("PDF")];
        names.into_iter().flatten().collect()
    }
}

/// Everything that a run writes, before any of it is on a disk.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The results, the CSV files, the page, the tables and the figures.
    pub files: Vec<File>,
    /// What the user should be told about the files, such as words that a figure cannot show.
    pub warnings: Vec<String>,
}

impl Report {
    /// Makes the files. The same results always give the same bytes.
    ///
    /// # Errors
    ///
    /// When a figure cannot be written in one of the `formats`.
    pub fn new(results: &Results, formats: &Formats) -> Result<Self, Error> {
        let (json, (sheets, documents)) = rayon::join(
            || json::document(results),
            || rayon::join(|| sheets(results), || documents(results, formats)),
        );
        let Self {
            files: documents,
            warnings,
        } = documents?;
        let mut files = vec![("results.json".to_owned(), json)];
        files.extend(sheets);
        files.extend(documents);
        Ok(Self { files, warnings })
    }
}

fn sheets(results: &Results) -> Vec<File> {
    type Writer = fn(&Results) -> Option<String>;
    let sheets: [(&str, Writer); 11] = [
        ("summary.csv", |results| Some(csv::summary_csv(results))),
        ("cuts.csv", csv::cuts),
        ("convergence.csv", csv::convergence),
        ("comparison.csv", csv::comparison),
        ("references.csv", csv::references),
        ("staffing.csv", csv::staffing),
        ("plan.csv", csv::plan),
        ("stations.csv", csv::stations),
        ("groups.csv", csv::groups),
        ("day.csv", csv::day),
        ("roster.csv", csv::roster),
    ];
    let file = |(name, sheet): (&str, Writer)| Some((name.into(), sheet(results)?.into()));
    let mut files: Vec<File> = sheets.into_par_iter().filter_map(file).collect();
    files.extend(files.iter().filter_map(copy_for_excel).collect::<Vec<_>>());
    files
}

/// Excel takes a CSV file for UTF-8 only if it opens with a byte order mark, which many programs
/// would take for a part of the first heading. So where it matters, each has a file of its own.
fn copy_for_excel((name, contents): &File) -> Option<File> {
    let marked = || ["\u{feff}".as_bytes(), contents].concat();
    (!contents.is_ascii()).then(|| (name.replace(".csv", FOR_EXCEL), marked()))
}

/// What people read: the page, the tables and the figures.
fn documents(results: &Results, formats: &Formats) -> Result<Report, Error> {
    let contents = Contents::new(results);
    let page = page::report::report(results, &contents);
    let Contents {
        tables,
        details,
        gallery,
        ..
    } = contents;
    let (title, all) = (
        findings::title(results),
        [tables.answers, tables.checks, details].concat(),
    );
    let mut files = vec![
        ("report.html".into(), page.into()),
        ("tables.md".into(), markdown::document(&title, &all).into()),
        ("tables.tex".into(), latex::document(&title, &all).into()),
    ];
    let figures: Vec<&Figure> = gallery.iter().collect();
    let images = figures.par_iter().map(|figure| images(figure, formats));
    files.extend(images.collect::<Result<Vec<_>, _>>()?.into_iter().flatten());
    let warnings = Vec::from_iter(missing_glyphs::warning(gallery.iter(), &formats.names()));
    Ok(Report { files, warnings })
}

fn images(figure: &Figure, formats: &Formats) -> Result<Vec<File>, Error> {
    let name = &figure.name;
    let mut files = vec![(format!("{name}.svg"), figure.svg().into_bytes())];
    if formats.png {
        files.push((format!("{name}.png"), figure.png()?));
    }
    if formats.pdf {
        files.push((format!("{name}.pdf"), figure.pdf()?));
    }
    Ok(files)
}
