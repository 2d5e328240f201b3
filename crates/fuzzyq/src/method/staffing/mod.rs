//! How many servers are enough: the fewest that meet a target with some credibility, or the cheapest.
//!
//! There is one decision, which is the servers of each staffed station or group in each period; one
//! [`Judge`](judge::Judge) of it; and one [`Outcome`](outcome::Outcome). Only the search differs:
//! bisection for a `queue`, marginal allocation for `stations`, and covering by shifts for a `roster`. A `mix`
//! of groups is a roster of one period.

mod allocation;
mod candidates;
mod decide;
mod judge;
mod mix;
mod obstacle;
mod outcome;
mod points;
mod queue;
mod rivals;
mod roster;
mod screen;
mod search;
mod specialists;
mod stations;
mod trade_off;
mod worst_cases;

pub(crate) use decide::cover_steady_periods;
pub(super) use decide::run;
pub(crate) use trade_off::{EXACT_ROWS, SIMULATED_ROWS};
