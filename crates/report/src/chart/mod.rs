//! A small chart: two axes, marks in data coordinates, and a legend below.
//!
//! It stands in for a plotting library because the figures are mostly about what those leave
//! out: infinite values, ranges that run off the scale, and the same bytes on every machine.

mod axis;
mod frame;
mod lanes;
mod plot;
pub(crate) mod style;

pub(crate) use axis::Axis;
pub(crate) use frame::with_footnote;
pub(crate) use lanes::Lane;
pub(crate) use plot::{Chart, PAGE_WIDTH, block};
