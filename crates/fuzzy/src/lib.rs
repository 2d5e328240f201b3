//! Fuzzy numbers and the extension principle. This crate knows no queues.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod axis;
mod breakpoints;
mod descent;
mod extension;
mod interval;
mod layout;
mod level;
mod line_search;
mod notation;
mod number;
mod objective;
mod parts;
mod path;
mod quadrature;
mod ranking;
mod search;
mod simplex;
mod tracking;
mod trend;
mod witness;
mod zero;

pub use axis::Axis;
pub use breakpoints::{breakpoints, jumps};
pub use extension::{Extension, Summary};
pub use interval::Interval;
pub use layout::InputStructure;
pub use level::{Level, evenly_spaced, highest_level, zero_level};
pub use notation::commas_are_ambiguous;
pub use number::{FuzzyError, FuzzyNumber};
pub use parts::{NumberKind, Protrusion, parts_of_text};
pub use quadrature::integrate;
pub use ranking::Index;
pub use trend::{Side, Trend};
pub use zero::find_zero;
