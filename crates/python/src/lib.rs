//! `fuzzyq._native`: the Rust library in plain types. The Python files beside it make the public API.

mod background;
mod errors;
mod fuzzy;
mod logs;
mod results;
mod run;

use std::ffi::OsString;

use pyo3::prelude::*;

use errors::Raised;

#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| fuzzyq_cli::main(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::fuzzy::{FuzzyNumber, extend, sample};
    #[pymodule_export]
    use super::logs::{Report, fit, replay};
    #[pymodule_export]
    use super::results::Results;
    #[pymodule_export]
    use super::run::{perform, run};

    #[pymodule_export]
    const VERSION: &str = fuzzyq::VERSION;

    #[pymodule_export]
    use pyo3::panic::PanicException;
}
