//! Fuzzy numbers and the extension principle. This crate knows no queues.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod extension;
mod level;
mod line;
mod notation;
mod number;
mod objective;
mod quadrature;
mod ranking;
mod search;
mod simplex;
mod tracking;
mod zero;

pub use extension::{Extension, Side, Trend};
pub use level::{Level, breakpoints, evenly_spaced, highest_level, jumps, zero_level};
pub use notation::commas_are_ambiguous;
pub use number::{FuzzyError, FuzzyNumber, Interval};
pub use quadrature::integrate;
pub use ranking::Index;
pub use search::Axis;
pub use zero::find_zero;
