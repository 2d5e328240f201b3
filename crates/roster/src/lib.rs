//! The cheapest shifts that staff a day. This crate knows neither queues nor fuzziness: a [`Judge`]
//! tells it whether some numbers of servers are enough.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod bounds;
mod branch;
mod by_day;
mod by_period;
mod cover;
mod search;

pub use cover::{Menu, Roster, Shift, Uncovered};
pub use search::{Demand, Failure, Found, Judge, cheapest};
