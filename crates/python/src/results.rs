//! Results, and what the report crate makes of them.

use std::ffi::CString;
use std::path::PathBuf;

use fuzzyq_report::Formats;
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;

use crate::Raised;
use crate::background::in_background;

#[pyclass(frozen)]
pub(crate) struct Results(pub(crate) fuzzyq::results::Results);

#[pymethods]
impl Results {
    #[new]
    fn new(json: &str) -> Result<Self, Raised> {
        Ok(Self(fuzzyq::results::Results::from_json(json)?))
    }

    fn json(&self, py: Python) -> String {
        py.detach(|| self.0.to_json())
    }

    fn warnings(&self) -> Vec<String> {
        fuzzyq_report::warnings(&self.0)
    }

    fn text(&self, py: Python) -> Result<String, Raised> {
        in_background(py, None, |_| Ok(fuzzyq_report::terminal(&self.0)))
    }

    fn html(&self, py: Python) -> Result<String, Raised> {
        in_background(py, None, |_| Ok(fuzzyq_report::html(&self.0)))
    }

    /// The name, caption and SVG of each.
    fn figures(&self, py: Python) -> Result<Vec<(String, String, String)>, Raised> {
        let figures = in_background(py, None, |_| Ok(fuzzyq_report::figures(&self.0)))?;
        Ok(figures
            .iter()
            .map(|figure| (figure.name.clone(), figure.caption.clone(), figure.svg()))
            .collect())
    }

    /// Warns of what the figures cannot show, and gives the new paths of files that the user had
    /// edited.
    fn save(
        &self,
        py: Python,
        folder: PathBuf,
        png: bool,
        pdf: bool,
    ) -> Result<Vec<PathBuf>, Raised> {
        /// Past the Python method and its guard against panics, to the user's line.
        const STACK_LEVEL: i32 = 3;

        let saved = in_background(py, None, |_| {
            Ok(fuzzyq_report::save(
                &self.0,
                &folder,
                &Formats { png, pdf },
            )?)
        })?;
        for warning in saved.warnings {
            let message = CString::new(warning).map_err(PyErr::from)?;
            PyErr::warn(py, &py.get_type::<PyUserWarning>(), &message, STACK_LEVEL)?;
        }
        Ok(saved.kept)
    }
}
