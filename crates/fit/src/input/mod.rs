//! From a file of any accepted kind to a header and a stream of rows.

mod access_log;
mod file;
mod header;
mod layout;
mod open;
mod row;
mod table;
mod text;
mod workbook;

pub use file::{LogFile, ReadSeek, Reread};
pub(crate) use row::{Visitor, value_text};
pub(crate) use table::Table;
