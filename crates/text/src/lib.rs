//! Text as people save it: its encoding, its rows and cells, and the times and numbers in it.
//!
//! Scenarios, their tables and the logs that `fit` reads all come through here, so that a file
//! means the same to each. It is a part of `fuzzyq` and has no stable API of its own.

mod clock;
mod digits;
mod encoding;
mod rows;
mod unit;

pub use clock::{ClockTime, MINUTES_A_DAY, SECONDS_A_DAY};
pub use csv::ByteRecord as Row;
pub use digits::{decimal_places, round_decimals, round_significant, with_thousands};
pub use encoding::{Decoded, NotText, cell_text, decode, decoding, detect};
pub use encoding_rs::Encoding;
pub use rows::{RowError, Rows, separators};
pub use unit::TimeUnit;
