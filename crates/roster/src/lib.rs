//! The cheapest shifts that staff a day. This crate knows neither queues nor fuzziness: a [`Judge`]
//! tells it whether some numbers of servers are enough.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod bounds;
mod branch;
mod by_day;
mod by_period;
mod cheapest;
mod cover;
mod exhaust;
mod judge;
mod polish;
mod search;

pub use cheapest::{Failure, Found, Obstacle, cheapest};
pub use cover::{Roster, Shift, ShiftCatalogue, Uncovered};
pub use judge::{Demand, Grounds, Help, Judge};
