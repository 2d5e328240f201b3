//! Where a log's bytes come from. Nothing else in the crate touches the disk.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use crate::Error;
use crate::cancellation::Cancellation;

/// Bytes that can be read from their start again and again.
///
/// A log is gone through several times and never held whole, so memory does not grow with it.
pub trait Reread {
    /// A new reader, at the first byte.
    fn reader(&self) -> io::Result<Box<dyn ReadSeek + '_>>;
}

/// A reader that can seek, as a workbook's must.
pub trait ReadSeek: Read + Seek {}

impl<R: Read + Seek> ReadSeek for R {}

impl Reread for PathBuf {
    fn reader(&self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(File::open(self)?))
    }
}

impl Reread for &[u8] {
    fn reader(&self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(Cursor::new(*self)))
    }
}

/// A log to read: a file on disk, or an upload.
pub struct LogFile<'a> {
    name: PathBuf,
    contents: Box<dyn Reread + 'a>,
    cancellation: Cancellation<'a>,
}

impl<'a> LogFile<'a> {
    /// A log whose `name` is only for messages and titles.
    pub fn new(name: impl Into<PathBuf>, contents: impl Reread + 'a) -> Self {
        Self {
            name: name.into(),
            contents: Box::new(contents),
            cancellation: Cancellation(None),
        }
    }

    /// The log at `path`.
    ///
    /// # Errors
    ///
    /// If nothing is there, or something that cannot be read twice.
    pub fn at(path: &Path) -> Result<Self, Error> {
        let metadata = fs::metadata(path).map_err(|error| Error::from(error).in_file(path))?;
        if !metadata.is_file() {
            let why =
                "this is a folder or a pipe; give a saved file, as it may be read more than once";
            return Err(Error::input(why).in_file(path));
        }
        Ok(Self::new(path, path.to_owned()))
    }

    /// Makes the work on this log fail soon after another thread sets `cancelled`.
    #[must_use]
    pub fn cancel_on(mut self, cancelled: &'a AtomicBool) -> Self {
        self.cancellation = Cancellation(Some(cancelled));
        self
    }

    /// For long work on this log to call between its steps.
    ///
    /// # Errors
    ///
    /// If the flag given to [`Self::cancel_on`] is set.
    pub fn check_cancelled(&self) -> Result<(), Error> {
        (self.cancellation.check()).map_err(|error| error.in_file(&self.name))
    }

    pub(crate) fn cancellation(&self) -> Cancellation<'a> {
        self.cancellation
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    pub(super) fn reader(&self) -> io::Result<Box<dyn ReadSeek + '_>> {
        self.contents.reader()
    }
}
