//! `fuzzyq._native`: the Rust library in plain types. The Python files beside it make the public API.

mod background;
mod fuzzy;
mod logs;
mod results;

use std::ffi::OsString;
use std::path::PathBuf;

use fuzzyq::{ErrorKind, Runner, Scenario};
use pyo3::prelude::*;

use background::in_background;
use results::Results;

pyo3::import_exception!(fuzzyq._errors, FuzzyqError);
pyo3::import_exception!(fuzzyq._errors, InputError);

/// An exception, from either language.
struct Raised(PyErr);

impl From<fuzzyq::Error> for Raised {
    fn from(error: fuzzyq::Error) -> Self {
        Self(match error.kind() {
            ErrorKind::Input => InputError::new_err(error.to_string()),
            _ => FuzzyqError::new_err(error.to_string()),
        })
    }
}

impl From<fuzzyq_report::Error> for Raised {
    fn from(error: fuzzyq_report::Error) -> Self {
        Self(FuzzyqError::new_err(error.to_string()))
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

#[derive(FromPyObject)]
enum GivenScenario {
    /// A name, and JSON text.
    Json(String, String),
    File(PathBuf),
}

#[pyfunction]
fn run(
    py: Python,
    given: GivenScenario,
    overrides: Vec<(String, String)>,
    threads: Option<usize>,
    execute: Option<Bound<PyAny>>,
) -> Result<Results, Raised> {
    let mut scenario = match given {
        GivenScenario::Json(name, text) => Scenario::from_json(&name, &text)?,
        GivenScenario::File(path) => Scenario::open(path)?,
    };
    for (key, value) in &overrides {
        scenario.set(key, value)?;
    }
    let delegates = execute.is_some();
    in_background(py, execute.as_ref(), |link| {
        let runner = Runner::new().cancel_on(link.cancelled);
        let runner = threads.map_or(runner, |count| runner.threads(count));
        let runner = if delegates {
            runner.executor(link)
        } else {
            runner
        };
        Ok(Results(runner.run(&scenario)?))
    })
}

#[pyfunction]
fn perform(py: Python, unit: &[u8]) -> Result<Vec<u8>, Raised> {
    Ok(py.detach(|| fuzzyq::work::perform(unit))?)
}

#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| fuzzyq_cli::main(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::fuzzy::{FuzzyNumber, extend, sample};
    #[pymodule_export]
    use super::logs::{Report, fit, replay};
    #[pymodule_export]
    use super::{Results, command, perform, run};

    #[pymodule_export]
    const VERSION: &str = fuzzyq::VERSION;

    #[pymodule_export]
    use pyo3::panic::PanicException;
}
