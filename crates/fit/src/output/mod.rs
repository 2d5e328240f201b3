//! The forms that a fit is written in.

mod classes;
mod dates;
mod day;
mod json;
mod scenario;
mod shifts;
mod summary;

pub use dates::DAYS_FITTED;
pub(crate) use day::day;
pub(crate) use json::json;
pub(crate) use scenario::files;
pub(crate) use summary::{reading, summary};
