//! The cuts of some quantities by the extension principle, from solved or from simulated values. The
//! methods are built on these.

mod choice;
mod finder;
mod simulated;
mod solved;

pub(super) use choice::{
    Allowance, SolveOrSimulate, best, sampler_should_solve, seconds_for_cuts, unless_refused,
};
pub(super) use finder::{
    CutFinder, End, Located, Width, clearly_falls, divergent_as_infinite, may_be_too_narrow,
};
pub(super) use simulated::Simulator;
pub(super) use solved::Exact;
