//! The options of a fit: as plain data, each read from text, and all read by name.

mod named;
pub mod parse;
mod values;

pub use named::{NamedOptions, OptionError};
pub use values::{DateRange, DurationsAre, LogOptions, Options, PeriodLength, RowsAre, TimeMarks};
