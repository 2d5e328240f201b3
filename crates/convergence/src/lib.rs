//! The statistics of replicated runs. This crate knows neither queues nor fuzziness.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod control;
mod estimate;
mod integral;
mod warmup;

pub use control::controlled;
pub use estimate::{Estimate, RunningMean, allowing_for_skew, replications_needed};
pub use integral::QuadratureRule;
pub use warmup::truncation;
