//! Results as text, one format a file.

pub(crate) mod csv;
pub(crate) mod json;
pub(crate) mod latex;
pub(crate) mod markdown;
pub(crate) mod screen;
pub(crate) mod terminal;
