//! Failures, and the exit status that each earns.

use crate::console::{self, OutputError};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Done = 0,
    Failed = 1,
    BadInput = 2,
}

impl Status {
    /// In a batch, a failure that mending the scenarios would not cure outranks bad input.
    pub(crate) fn worse(self, other: Self) -> Self {
        if self == Self::Failed || other == Self::Done {
            self
        } else {
            other
        }
    }
}

pub(crate) struct Failure {
    status: Status,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn bad_input(message: impl ToString) -> Self {
        Self {
            status: Status::BadInput,
            message: message.to_string(),
        }
    }

    pub(crate) fn other(message: impl ToString) -> Self {
        Self {
            status: Status::Failed,
            message: message.to_string(),
        }
    }

    pub(crate) fn report(self) -> Status {
        console::error(&self.message);
        self.status
    }
}

impl From<OutputError> for Failure {
    fn from(OutputError(error): OutputError) -> Self {
        Self::other(format!("cannot write to standard output: {error}"))
    }
}

impl From<fuzzyq::Error> for Failure {
    fn from(error: fuzzyq::Error) -> Self {
        if error.kind() == fuzzyq::ErrorKind::Input {
            Self::bad_input(error)
        } else {
            Self::other(error)
        }
    }
}

impl From<fuzzyq_fit::Error> for Failure {
    fn from(error: fuzzyq_fit::Error) -> Self {
        fuzzyq_replay::Error::from(error).into()
    }
}

impl From<fuzzyq_replay::Error> for Failure {
    fn from(error: fuzzyq_replay::Error) -> Self {
        if error.is_bad_input() {
            Self::bad_input(error)
        } else {
            Self::other(error)
        }
    }
}

impl From<fuzzyq_report::Error> for Failure {
    fn from(error: fuzzyq_report::Error) -> Self {
        Self::other(error)
    }
}
