//! `fit` and `replay`, whose keywords are named as the command's flags are.

use std::path::PathBuf;

use fuzzyq::{Runner, Scenario};
use fuzzyq_fit::{LogFile, NamedOptions};
use fuzzyq_replay::{Options, PlanSource};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::Raised;
use crate::background::{Link, in_background};
use crate::results::Results;

/// All that the command would print or write.
#[pyclass(frozen, get_all)]
pub(crate) struct Report {
    summary: String,
    json: String,
    notes: Vec<String>,
    files: Vec<(String, String)>,
}

#[pymethods]
impl Report {
    /// Gives the new paths of files that the user had edited.
    fn save(&self, folder: PathBuf) -> Result<Vec<PathBuf>, Raised> {
        Ok(fuzzyq_report::write_files(&folder, self.files.clone())?.kept)
    }
}

/// Each keyword with one of its values, or with `None` for a switch that is on.
type Keywords = Vec<(String, Option<String>)>;

#[derive(FromPyObject)]
pub(crate) enum Log {
    /// A name, and the contents of a file.
    Bytes(String, PyBackedBytes),
    File(PathBuf),
}

impl Log {
    fn open<'a>(&'a self, link: &Link<'a>) -> Result<LogFile<'a>, Raised> {
        let file = match self {
            Self::Bytes(name, contents) => LogFile::new(name, &contents[..]),
            Self::File(path) => LogFile::at(path)?,
        };
        Ok(file.cancel_on(link.cancelled))
    }
}

#[pyfunction]
pub(crate) fn fit(py: Python, log: Log, keywords: Keywords) -> Result<Report, Raised> {
    let options = NamedOptions::read(keywords, NamedOptions::fit_options)?;
    in_background(py, None, |link| {
        let fit = fuzzyq_fit::fit(&log.open(link)?, &options)?;
        let fuzzyq_cli::Fitted { files, notes } = fuzzyq_cli::fitted(&fit)?;
        Ok(Report {
            summary: fit.summary(),
            json: fit.json(),
            notes,
            files,
        })
    })
}

#[derive(FromPyObject)]
pub(crate) enum Plan {
    Results(Py<Results>),
    /// A name, and TOML text.
    Toml(String, String),
    File(PathBuf),
    /// A scenario's keys.
    Json {
        #[pyo3(item)]
        name: String,
        #[pyo3(item)]
        json: String,
    },
}

#[pyfunction]
pub(crate) fn replay(
    py: Python,
    plan: Plan,
    log: Log,
    keywords: Keywords,
) -> Result<Report, Raised> {
    let options = NamedOptions::read(keywords, |named| {
        Ok(Options {
            target: named.repeated("target", str::parse)?,
            seed: (named.single("seed", str::parse)?).unwrap_or(Options::DEFAULT_SEED),
            log: named.log_options()?,
        })
    })?;
    in_background(py, None, |link| {
        let run = |scenario: &Scenario| Runner::new().cancel_on(link.cancelled).run(scenario);
        let source = match &plan {
            Plan::Results(results) => {
                PlanSource::new(&results.get().0.name, results.get().0.clone(), "")
            }
            Plan::Toml(name, text) => {
                PlanSource::of_scenario(name, &Scenario::from_toml(name, text)?, text, run)?
            }
            Plan::Json { name, json } => {
                PlanSource::of_scenario(name, &Scenario::from_json(name, json)?, "", run)?
            }
            Plan::File(path) => PlanSource::open(path, run)?,
        };
        let replay = fuzzyq_replay::replay(&source, &log.open(link)?, &options)?;
        Ok(Report {
            summary: replay.summary(),
            json: replay.json(),
            notes: replay.notes(),
            files: replay.files(),
        })
    })
}
