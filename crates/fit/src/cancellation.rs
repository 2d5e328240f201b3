//! Stopping long work from another thread.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::Error;

/// A flag that another thread may set, if the caller gave one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cancellation<'a>(pub(crate) Option<&'a AtomicBool>);

impl Cancellation<'_> {
    /// Fails once the flag is set. It is cheap enough to call for every row.
    pub(crate) fn check(self) -> Result<(), Error> {
        match self.0 {
            Some(flag) if flag.load(Ordering::Relaxed) => {
                Err(Error::other("the work was cancelled"))
            }
            _ => Ok(()),
        }
    }
}
