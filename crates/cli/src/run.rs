//! `fuzzyq run`.

use std::path::{Path, PathBuf};

use fuzzyq::Scenario;
use fuzzyq::results::Results;
use fuzzyq_report::{FOR_EXCEL, Formats, IndexEntry};

use crate::console::{self, shown};
use crate::failure::{Failure, Status};
use crate::progress;
use crate::scenarios::{Found, Scenarios};

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    scenarios: Scenarios,
    /// Write each scenario's files to DIR/<scenario name>/
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Print one JSON document a scenario, each on a line, instead of tables
    #[arg(long)]
    json: bool,
    /// Save figures in these formats too, beside SVG
    #[arg(long, value_name = "FORMATS", value_delimiter = ',')]
    figures: Vec<Format>,
    /// Use this many threads; the results are the same [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print no progress, warnings or notes
    #[arg(long, short)]
    quiet: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Svg,
    Png,
    Pdf,
}

pub(crate) fn run(options: &Options) -> Result<Status, Failure> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.threads.unwrap_or(0).into())
        .build();
    pool.map_err(Failure::other)?.install(|| options.run_all())
}

impl Options {
    /// A bad scenario does not stop the rest.
    fn run_all(&self) -> Result<Status, Failure> {
        let found = self.scenarios.find();
        let name = |found: &Found| match &found.scenario {
            Ok(scenario) => scenario.name().to_owned(),
            Err(_) => found
                .path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
        };
        let folders = fuzzyq_report::folder_names(found.iter().map(name));
        let (mut status, mut index, mut any_ran) = (Status::Done, Vec::new(), false);
        for (Found { path, scenario }, folder) in found.into_iter().zip(folders) {
            match scenario.and_then(|scenario| self.run_one(&scenario, &path, &folder)) {
                Ok(entry) => {
                    index.extend(entry);
                    any_ran = true;
                }
                Err(mut failure) => {
                    if !failure.message.contains(&shown(&path)) {
                        failure.message = format!("{}: {}", shown(&path), failure.message);
                    }
                    index.push(IndexEntry::failed(&shown(&path), &failure.message));
                    status = status.worse(failure.report());
                }
            }
        }
        if self.scenarios.are_several() && any_ran {
            console::tell_of_edits(&fuzzyq_report::save_index(&self.out, &index)?);
            let screen = fuzzyq_report::batch_screen(&index, &shown(&self.out.join("index.html")));
            if !self.json {
                console::print(&screen)?;
            } else if !self.quiet {
                console::aside(&screen);
            }
        }
        Ok(status)
    }

    /// Gives the scenario's entry in the index, if there is to be one.
    fn run_one(
        &self,
        scenario: &Scenario,
        path: &Path,
        folder: &str,
    ) -> Result<Option<IndexEntry>, Failure> {
        let results = self.compute(scenario, path)?;
        let formats = Formats {
            png: self.figures.contains(&Format::Png),
            pdf: self.figures.contains(&Format::Pdf),
        };
        let destination = self.out.join(folder);
        let text = || {
            if self.json {
                results.to_json()
            } else {
                fuzzyq_report::terminal(&results)
            }
        };
        let (saved, text) = rayon::join(
            || fuzzyq_report::save(&results, &destination, &formats),
            text,
        );
        // Printed even when saving failed, so that the work is not lost.
        console::print(&(text + "\n"))?;
        self.warn(&fuzzyq_report::warnings(&results));
        let saved = saved?;
        self.warn(&saved.warnings);
        console::tell_of_edits(&saved);
        if saved.files.iter().any(|name| name.ends_with(FOR_EXCEL)) {
            self.note(&format!(
                "in Excel, open the files named *{FOR_EXCEL}, or accents will be garbled"
            ));
        }
        if self.scenarios.are_several() {
            return Ok(Some(IndexEntry::done(&results, folder)));
        }
        self.note(&format!(
            "the report is {}",
            shown(&destination.join("report.html"))
        ));
        Ok(None)
    }

    fn compute(&self, scenario: &Scenario, path: &Path) -> Result<Results, fuzzyq::Error> {
        if self.quiet {
            return fuzzyq::run(scenario);
        }
        progress::run_with_bar(scenario, path)
    }

    fn warn(&self, warnings: &[String]) {
        if !self.quiet {
            warnings
                .iter()
                .for_each(|warning| console::warning(warning));
        }
    }

    fn note(&self, message: &str) {
        if !self.quiet {
            console::note(message);
        }
    }
}
