//! The files of a run.

use std::path::Path;

use fuzzyq::results::Results;
use rayon::prelude::*;

use crate::figures::{Figure, Gallery};
use crate::folder::{self, File, Saved};
use crate::formats::{csv, json, latex, markdown};
use crate::page::{index, report};
use crate::tables::{self, Tables};
use crate::{Error, IndexEntry, cases, findings};

pub(crate) const INDEX: &str = "index.html";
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

/// Writes the results, tables, figures and page into `folder`, in place of an earlier run's.
///
/// The same results always give the same bytes. Files of an earlier run that this one does not
/// have are removed, and other files are left alone.
///
/// # Errors
///
/// When a file that is not ours has a name we need, or the file system refuses. The earlier
/// results are then as they were.
pub fn save(results: &Results, folder: &Path, formats: &Formats) -> Result<Saved, Error> {
    let (json, (sheets, documents)) = rayon::join(
        || json::document(results),
        || rayon::join(|| sheets(results), || documents(results, formats)),
    );
    let mut files = vec![("results.json".to_owned(), json)];
    files.extend(sheets);
    files.extend(documents?);
    folder::replace(folder, ".fuzzyq-results", &files)
}

/// Writes `index.html` into `out`, the folder that holds a batch's folders.
///
/// # Errors
///
/// As for [`save`].
pub fn save_index(out: &Path, entries: &[IndexEntry]) -> Result<Saved, Error> {
    let page = (INDEX.to_owned(), index::index(entries).into_bytes());
    folder::replace(out, ".fuzzyq-index", &[page])
}

fn sheets(results: &Results) -> Vec<File> {
    type Sheet = fn(&Results) -> Option<String>;
    let sheets: [(&str, Sheet); 10] = [
        ("summary.csv", |results| Some(csv::summary_csv(results))),
        ("cuts.csv", csv::cuts),
        ("convergence.csv", csv::convergence),
        ("comparison.csv", csv::comparison),
        ("references.csv", csv::references),
        ("staffing.csv", csv::staffing),
        ("plan.csv", csv::plan),
        ("stations.csv", csv::stations),
        ("day.csv", csv::day),
        ("roster.csv", csv::roster),
    ];
    let file = |(name, sheet): (&str, Sheet)| Some((name.into(), sheet(results)?.into()));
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
fn documents(results: &Results, formats: &Formats) -> Result<Vec<File>, Error> {
    let cases = cases::split(results);
    let (tables, details) = (
        Tables::new(results, &cases),
        tables::details(results, &cases),
    );
    let gallery = Gallery::new(results, &cases);
    let page = report::report(results, &cases, &tables, &details, &gallery);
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
    files.extend(images.collect::<Result<Vec<_>, _>>()?.concat());
    Ok(files)
}

fn images(figure: &Figure, formats: &Formats) -> Result<Vec<File>, Error> {
    let name = &figure.name;
    let mut files = vec![(format!("{name}.svg"), figure.svg.clone().into_bytes())];
    if formats.png {
        files.push((format!("{name}.png"), figure.png()?));
    }
    if formats.pdf {
        files.push((format!("{name}.pdf"), figure.pdf()?));
    }
    Ok(files)
}
