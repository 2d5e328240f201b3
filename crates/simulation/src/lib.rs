//! Simulation of crisp models: a discrete-event engine for all of them, and a vectorised kernel
//! for first-come queues of one class, alone, in a line or over a day. This crate knows no fuzziness.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod cost;
mod engine;
mod kernel;
mod lanes;
mod quantiles;
mod random;
mod run;
mod simulate;
mod splitting;
mod totals;
mod vanishing;

pub use cost::seconds_per_customer;
pub use engine::{LoggedCustomer, LoggedDay, Trace, TracedPeriod};
pub use kernel::suits_kernel;
pub use lanes::LANES;
pub use run::{Observation, Replication, Run, SimulationError};
pub use splitting::{SplittingPlan, SplittingSurvey, can_split};
