//! Fuzzy numbers, and the methods applied to a Python function.

use std::sync::Mutex;
use std::sync::atomic::Ordering;

use fuzzyq::fuzzy::{self, Index, Sampler, Scheme};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::Raised;
use crate::background::in_background;

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct FuzzyNumber(fuzzy::FuzzyNumber);

#[pymethods]
impl FuzzyNumber {
    #[new]
    fn new(notation: &str, grade: Option<&str>) -> Result<Self, Raised> {
        Ok(Self(match grade {
            Some(grade) => fuzzy::FuzzyNumber::part(notation, grade)?,
            None => notation.parse()?,
        }))
    }

    fn cut(&self, alpha: f64) -> (f64, f64) {
        let cut = self.0.cut(alpha);
        (cut.lower, cut.upper)
    }

    fn membership(&self, value: f64) -> f64 {
        self.0.membership(value)
    }

    fn possibility(&self, lower: f64, upper: f64) -> f64 {
        self.0.possibility(lower, upper)
    }

    fn necessity(&self, lower: f64, upper: f64) -> f64 {
        self.0.necessity(lower, upper)
    }

    fn credibility(&self, lower: f64, upper: f64) -> f64 {
        self.0.credibility(lower, upper)
    }

    fn rank(&self, index: &str) -> Result<f64, Raised> {
        Ok(self.0.rank(index.parse::<Index>()?))
    }

    fn notation(&self) -> String {
        self.0.to_toml()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

fn call(function: &Bound<PyAny>, point: &[f64]) -> Result<f64, Raised> {
    // A function written in C would never look for Ctrl-C itself.
    function.py().check_signals()?;
    Ok(function
        .call1(PyTuple::new(function.py(), point)?)?
        .extract()?)
}

fn unwrapped(inputs: Vec<FuzzyNumber>) -> Vec<fuzzy::FuzzyNumber> {
    inputs.into_iter().map(|input| input.0).collect()
}

/// α, lower and upper.
type Cut = (f64, f64, f64);

#[pyfunction]
pub(crate) fn extend(
    function: &Bound<PyAny>,
    inputs: Vec<FuzzyNumber>,
    levels: usize,
) -> Result<(f64, Vec<Cut>), Raised> {
    let extended = fuzzy::extend(&unwrapped(inputs), levels, |point| call(function, point))?;
    Ok((
        extended.value,
        extended
            .cuts
            .iter()
            .map(|cut| (cut.alpha, cut.lower, cut.upper))
            .collect(),
    ))
}

#[pyfunction]
pub(crate) fn sample(
    py: Python,
    function: Py<PyAny>,
    inputs: Vec<FuzzyNumber>,
    scheme: &str,
    iterations: u64,
    seed: u64,
) -> Result<f64, Raised> {
    let (scheme, inputs) = (scheme.parse::<Scheme>()?, unwrapped(inputs));
    // The user's function need not be safe to call from two threads at once.
    let turn = Mutex::new(());
    in_background(py, None, |link| {
        Sampler::new(scheme, iterations)
            .seed(seed)
            .expected_value(&inputs, |point| {
                if link.cancelled.load(Ordering::Relaxed) {
                    return Err(PyKeyboardInterrupt::new_err(()).into());
                }
                let _turn = turn.lock();
                Python::attach(|py| call(function.bind(py), point))
            })
    })
}
