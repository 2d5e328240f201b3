//! Why a fit failed, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::words::printable;

/// Why a fit failed. It displays the file, the line, the cause and the fix.
#[derive(Debug)]
pub struct Error {
    file: PathBuf,
    line: Option<u64>,
    message: String,
    bad_input: bool,
}

impl Error {
    /// Whether the file or the flags are at fault, rather than the machine.
    pub fn is_bad_input(&self) -> bool {
        self.bad_input
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self {
            file: PathBuf::new(),
            line: None,
            message: message.into(),
            bad_input: true,
        }
    }

    pub(crate) fn other(message: impl Into<String>) -> Self {
        Self {
            bad_input: false,
            ..Self::input(message)
        }
    }

    pub(crate) fn at(mut self, line: u64) -> Self {
        self.line = Some(line);
        self
    }

    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file = file.to_owned();
        self
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::{InvalidFilename, NotADirectory, NotFound, PermissionDenied};
        Self {
            bad_input: matches!(
                error.kind(),
                NotFound | NotADirectory | InvalidFilename | PermissionDenied
            ),
            ..Self::input(format!("cannot read the file: {error}"))
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.file.to_string_lossy()))?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for Error {}
