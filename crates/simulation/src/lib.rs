//! Simulation of crisp queues: a discrete-event engine for every model, and a vectorised kernel
//! for plain first-come queues. This crate knows no fuzziness.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod engine;
mod kernel;
mod lanes;
mod random;
mod run;

pub use kernel::suits_kernel;
pub use lanes::LANES;
pub use run::{Observation, Replication, Run, SimulationError};
