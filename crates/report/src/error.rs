//! Why output could not be written.

use std::io;
use std::path::{Path, PathBuf};

use crate::text;

/// Why output could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file system refused.
    #[error("cannot write {}: {cause}", shown(path))]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file that we did not write has a name that we need.
    #[error(
        "{} is in the way, and fuzzyq has no record of writing it; move it, or choose another \
         output folder",
        shown(.0)
    )]
    NotOurs(PathBuf),
    /// A name is a path, is hidden, is given twice, or is not allowed on every platform.
    #[error("{0:?} cannot be used as a file name")]
    BadName(String),
    /// A figure could not be written as PNG or PDF.
    #[error("cannot convert the figure {name}: {reason}")]
    Figure {
        /// The figure's name.
        name: String,
        /// What went wrong.
        reason: String,
    },
}

fn shown(path: &Path) -> String {
    text::plain(&path.to_string_lossy())
}

/// For `map_err`: the error with the path it happened at.
pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Io {
        path: path.to_owned(),
        cause,
    }
}
