//! What every exact way of solving a queue offers.

use fuzzyq_text::with_thousands;

use crate::{Measure, Queue};

/// A way from a crisp queue, or a larger model `M`, to the exact values of its measures.
pub trait Evaluator<M = Queue<f64>>: Send + Sync {
    /// Whether it gives `measure` for models of this form, whatever their rates and means.
    fn supports(&self, model: &M, measure: Measure) -> bool;

    /// Roughly the seconds that so many `solves` take, of this model or of less congested ones. The
    /// figure comes from a count of operations, and so is the same on every machine.
    ///
    /// # Errors
    /// When a solve is past a limit. It may also be one if they would take more than `most` seconds.
    fn cost(
        &self,
        model: &M,
        measures: &[Measure],
        solves: f64,
        most: f64,
    ) -> Result<f64, SolveError>;

    /// Lets it give up once all its solves together have cost this many seconds.
    fn allow(&mut self, _seconds: f64) {}

    /// The seconds that its solves have cost so far, where they take more than next to no time.
    fn seconds_spent(&self) -> f64 {
        0.0
    }

    /// Writes the value of each measure, from one solve. Successive models have one form, so an
    /// evaluator may keep what does not depend on their rates.
    ///
    /// # Errors
    /// When a measure is not supported, or cannot be worked out at these rates.
    fn evaluate(
        &mut self,
        model: &M,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError>;
}

/// Why a measure has no exact value.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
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
    /// The Markov chain has too many states.
    #[error("the Markov chain has {}, and its limit is {}", count_past(*.states, *.limit), with_thousands(*.limit as u64))]
    ChainTooLarge {
        /// An estimate of their number.
        states: f64,
        /// The most allowed.
        limit: f64,
    },
    /// The Markov chain has few enough states, but takes too long to solve.
    #[error("the Markov chain of {} states takes more than its limit of {} operations", with_thousands(*.states as u64), with_thousands(*.limit as u64))]
    ChainTooSlow {
        /// Their number.
        states: f64,
        /// The most operations allowed.
        limit: f64,
    },
    /// An overloaded network or day has no chain of finite size.
    #[error("a line is overloaded, which this model's Markov chain cannot hold")]
    Overloaded,
    /// It would take longer than was allowed.
    #[error("that would take longer than the simulation")]
    OutOfTime,
    /// The measure has no limit in overload.
    #[error("`transition` has no long-run value in an overloaded queue")]
    NoSteadyState,
}

fn count_past(states: f64, limit: f64) -> String {
    match states {
        _ if states <= limit => format!("more than {} states", with_thousands(limit as u64)),
        ..1e12 => format!("about {} states", with_thousands(states as u64)),
        ..1e300 => format!("about {states:.1e} states"),
        _ => "more than 1e300 states".into(),
    }
}
