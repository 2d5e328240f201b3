//! Running a scenario, and one unit of its work for an executor.

use std::path::PathBuf;

use fuzzyq::{Runner, Scenario};
use pyo3::prelude::*;

use crate::Raised;
use crate::background::in_background;
use crate::results::Results;

#[derive(FromPyObject)]
pub(crate) enum GivenScenario {
    /// A name, and JSON text.
    Json(String, String),
    File(PathBuf),
}

#[pyfunction]
pub(crate) fn run(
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

/// `work::perform` starts its own thread, so this works in a forked process too.
#[pyfunction]
pub(crate) fn perform(py: Python, unit: &[u8]) -> Result<Vec<u8>, Raised> {
    Ok(py.detach(|| fuzzyq::work::perform(unit))?)
}
