//! Cuts and expected values from simulated values.
//!
//! Each end of a quantity's cut is a curve over α. A pilot study finds where in each box that
//! end lies, and the main study measures it there with fresh draws, so choosing does not bias it.

mod curve;
mod descent;
mod extreme;
mod locate;
mod pilot;
mod search;
mod simulator;

pub(crate) use simulator::Simulator;
