//! The steps of the simulators.

/// One event of a run by splitting.
pub const SPLITTING_EVENT: f64 = 4e-8;
/// The pilot that sets the levels of splitting for one queue.
pub const SPLITTING_PILOT: f64 = 0.02;
/// Working out one quantity's estimate from its replications.
pub const ESTIMATE: f64 = 1e-5;
