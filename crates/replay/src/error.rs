//! Why a replay failed.

use std::fmt;

/// Why a replay failed. It displays the file, the cause and the fix.
#[derive(Debug)]
pub struct Error {
    message: String,
    bad_input: bool,
}

impl Error {
    /// Whether the plan, the log or the flags are at fault, rather than the machine.
    pub fn is_bad_input(&self) -> bool {
        self.bad_input
    }

    /// The message may quote users' text, which must not steer the terminal.
    pub(crate) fn input(message: impl AsRef<str>) -> Self {
        Self {
            message: message.as_ref().replace(char::is_control, " "),
            bad_input: true,
        }
    }

    pub(crate) fn about(self, file: &str) -> Self {
        Self::input(format!("{file}: {}", self.message))
    }
}

impl From<fuzzyq::Error> for Error {
    fn from(error: fuzzyq::Error) -> Self {
        Self {
            message: error.to_string(),
            bad_input: error.kind() == fuzzyq::ErrorKind::Input,
        }
    }
}

impl From<fuzzyq_fit::Error> for Error {
    fn from(error: fuzzyq_fit::Error) -> Self {
        Self {
            message: error.to_string(),
            bad_input: error.is_bad_input(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
