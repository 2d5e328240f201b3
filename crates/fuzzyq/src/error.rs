//! What can go wrong, and where.

use std::fmt;

use fuzzyq_study::{Case, Refusal};
use serde::{Deserialize, Serialize};

/// A failure, with its place in the input and a way out when they are known. `Display` gives the
/// whole message, as the command line prints it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Error(Box<Details>);

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The scenario is wrong, or asks for more than the limits allow.
    Input,
    /// The run was cancelled.
    Cancelled,
    /// Anything else, such as a failed worker.
    Other,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Details {
    kind: ErrorKind,
    #[serde(flatten)]
    words: Refusal,
}

impl Error {
    /// An error of your own, for an [`Executor`](crate::work::Executor) or a fuzzy function to return.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            words: Refusal::new(message.into()),
        }))
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place or the remedy.
    pub(crate) fn cause(&self) -> &str {
        self.0.words.cause()
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message.to_string())
    }

    /// It is no `From`, since a second conversion into this type would leave `?` ambiguous in users' closures.
    pub(crate) fn refused(words: Refusal) -> Self {
        let kind = ErrorKind::Input;
        Self(Box::new(Details { kind, words }))
    }

    pub(crate) fn other(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Other, message)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the run was cancelled")
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.words = self.0.words.help(help);
        self
    }

    /// Names the case of a sweep in which it happened.
    pub(crate) fn in_case(mut self, case: &Case) -> Self {
        if self.kind() == ErrorKind::Input {
            self.0.words = self.0.words.in_case(case);
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.words.fmt(f)
    }
}

impl std::error::Error for Error {}
