//! The cheapest shifts that staff a day. This crate knows neither queues nor fuzziness: a [`Judge`]
//! tells it whether some numbers of servers are enough.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod bisection;
mod bounds;
mod branch;
mod by_day;
mod by_period;
mod catalogue;
mod cheapest;
mod cover;
mod exhaust;
mod judge;
mod mend;
mod mix;
mod polish;
mod priced;
mod search;
mod skills;

pub use bisection::bisect;
pub use catalogue::{Shift, ShiftCatalogue};
pub use cheapest::{Failure, Found, Obstacle, cheapest};
pub use cover::{Roster, Uncovered};
pub use judge::{Demand, Grounds, Help, Judge};
pub use skills::Skills;
