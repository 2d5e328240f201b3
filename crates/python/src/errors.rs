//! Rust's errors as the package's exceptions.

use std::fmt::Display;

use fuzzyq::ErrorKind;
use pyo3::PyErr;

pyo3::import_exception!(fuzzyq._errors, FuzzyqError);
pyo3::import_exception!(fuzzyq._errors, InputError);

/// An exception, from either language.
pub(crate) struct Raised(PyErr);

impl Raised {
    fn bad_input(error: impl Display) -> Self {
        Self(InputError::new_err(error.to_string()))
    }

    pub(crate) fn other(error: impl Display) -> Self {
        Self(FuzzyqError::new_err(error.to_string()))
    }
}

impl From<fuzzyq::Error> for Raised {
    fn from(error: fuzzyq::Error) -> Self {
        match error.kind() {
            ErrorKind::Input => Self::bad_input(error),
            _ => Self::other(error),
        }
    }
}

impl From<fuzzyq_replay::Error> for Raised {
    fn from(error: fuzzyq_replay::Error) -> Self {
        if error.is_bad_input() {
            Self::bad_input(error)
        } else {
            Self::other(error)
        }
    }
}

impl From<fuzzyq_fit::Error> for Raised {
    fn from(error: fuzzyq_fit::Error) -> Self {
        fuzzyq_replay::Error::from(error).into()
    }
}

impl From<fuzzyq_fit::OptionError> for Raised {
    fn from(error: fuzzyq_fit::OptionError) -> Self {
        Self::bad_input(error)
    }
}

impl From<fuzzyq_report::Error> for Raised {
    fn from(error: fuzzyq_report::Error) -> Self {
        Self::other(error)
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
