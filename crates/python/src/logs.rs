//! `fit` and `replay`, which take the command's own flags.

use std::ffi::OsString;
use std::path::PathBuf;

use fuzzyq::{Runner, Scenario};
use fuzzyq_replay::Source;
use pyo3::prelude::*;

use crate::background::in_background;
use crate::results::Results;
use crate::{FuzzyqError, InputError, Raised};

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

impl From<fuzzyq_replay::Error> for Raised {
    fn from(error: fuzzyq_replay::Error) -> Self {
        Self(if error.is_bad_input() {
            InputError::new_err(error.to_string())
        } else {
            FuzzyqError::new_err(error.to_string())
        })
    }
}

fn parse<T: clap::Args>(arguments: Vec<OsString>) -> Result<T, Raised> {
    let command = clap::Command::new("fuzzyq")
        .no_binary_name(true)
        .disable_help_flag(true);
    let matches = T::augment_args(command).try_get_matches_from(arguments);
    matches
        .and_then(|matches| T::from_arg_matches(&matches))
        .map_err(|error| {
            let message = error.to_string();
            let cause = message.split("\n\nUsage:").next().unwrap_or_default();
            Raised(InputError::new_err(
                cause.trim_start_matches("error: ").trim_end().to_owned(),
            ))
        })
}

#[pyfunction]
pub(crate) fn fit(py: Python, arguments: Vec<OsString>) -> Result<Report, Raised> {
    let options = parse(arguments)?;
    in_background(py, None, |_| {
        let fit = fuzzyq_fit::fit(&options).map_err(fuzzyq_replay::Error::from)?;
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
}

#[pyfunction]
pub(crate) fn replay(py: Python, plan: Plan, arguments: Vec<OsString>) -> Result<Report, Raised> {
    let options = parse(arguments)?;
    in_background(py, None, |link| {
        let run = |scenario: &Scenario| Runner::new().cancel_on(link.cancelled).run(scenario);
        let source = match &plan {
            Plan::Results(results) => {
                Source::new(&results.get().0.name, results.get().0.clone(), "")
            }
            Plan::Toml(name, text) => {
                Source::new(name, run(&Scenario::from_toml(name, text)?)?, text)
            }
            Plan::File(path) => Source::open(path, run)?,
        };
        let replay = fuzzyq_replay::replay(&source, &options)?;
        Ok(Report {
            summary: replay.summary(),
            json: replay.json(),
            notes: replay.notes(),
            files: replay.files(),
        })
    })
}
