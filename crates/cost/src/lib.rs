//! What each kind of work costs, and how much of it a run may do, in seconds of one core of the
//! processor in `docs/speed.md`.
//!
//! Work is counted and never timed. So a choice between methods, or a search that stops at its budget,
//! gives the same result on every machine, and changing a figure here can change results.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

pub mod budget;
pub mod searching;
pub mod simulating;
pub mod solving;
