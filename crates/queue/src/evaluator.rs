//! What every exact way of solving a queue offers.

use crate::{Measure, Queue};

/// A way from a crisp queue to the exact values of its measures.
pub trait Evaluator: Send + Sync {
    /// Whether it gives `measure` for queues of this form, whatever their rates and means.
    fn supports(&self, queue: &Queue<f64>, measure: Measure) -> bool;

    /// Writes the value of each measure, from one solve. Successive queues have one form, so an
    /// evaluator may keep what does not depend on their rates.
    ///
    /// # Errors
    /// When a measure is not supported, or cannot be worked out at these rates.
    fn evaluate(
        &mut self,
        queue: &Queue<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError>;
}

/// Why a measure has no exact value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum SolveError {
    /// No way to it is known.
    #[error("there is no formula")]
    Unknown,
    /// One is known, but it would take too long.
    #[error("the formula is past its limit of {0}")]
    TooLarge(&'static str),
    /// An equation in it could not be solved.
    #[error("the formula's search for a root did not converge")]
    NoRoot,
}
