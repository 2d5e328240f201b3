//! The steps of the exact solvers.

/// Placing one number of a model at a point.
pub const PLACING_A_NUMBER: f64 = 2e-8;
/// A formula's work on each number of the model and on each measure.
pub const FORMULA_TERM: f64 = 3e-7;
