//! HTML pages. Each is one file, with no script and nothing fetched.

mod blocks;
mod cards;
pub(crate) mod index;
pub(crate) mod report;
mod shell;
