//! Fuzzy numbers and the extension principle. This crate knows no queues.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod descent;
mod extension;
mod layout;
mod level;
mod line;
mod notation;
mod number;
mod objective;
mod path;
mod quadrature;
mod ranking;
mod search;
mod simplex;
mod tracking;
mod trend;
mod witness;
mod zero;

pub use extension::{Extension, Summary};
pub use layout::Layout;
pub use level::{Level, breakpoints, evenly_spaced, highest_level, jumps, zero_level};
pub use notation::commas_are_ambiguous;
pub use number::{FuzzyError, FuzzyNumber, Interval};
pub use quadrature::integrate;
pub use ranking::Index;
pub use search::Axis;
pub use trend::{Side, Trend};
pub use zero::find_zero;
