//! Exact values. Each module solves one family of queues; none holds an approximation.

mod birth_death;
mod counts;
mod embedded;
mod erlang_c;
mod masses;
mod mean_value;
mod memoryless_wait;
mod priority;
mod renewal;
mod transient;

use crate::{Class, Kind, Measure, Part, Queue, Scale};

/// Why a measure has no exact value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum FormulaError {
    /// None is known.
    #[error("there is no formula")]
    Unknown,
    /// One is known, but it would take too long.
    #[error("the formula is past its limit of {0}")]
    TooLarge(&'static str),
}

type Solved = Result<f64, FormulaError>;

/// The families, cheapest first. Each answers `Unknown` to a queue or measure outside it.
const FAMILIES: [fn(&Queue<f64>, Measure) -> Solved; 8] = [
    flow_balance,
    mean_value::solve,
    transient::solve,
    erlang_c::solve,
    birth_death::solve,
    embedded::solve,
    renewal::solve,
    priority::solve,
];

impl<T> Queue<T> {
    /// Whether a formula gives the measure, whatever the rates and means.
    pub fn has_formula(&self, measure: Measure) -> bool {
        let lightly_loaded = self.map(|input, _| match (input.part, input.scale) {
            (Part::Arrival(_), Scale::Rate) => 1e-9,
            (Part::Arrival(_), Scale::Mean) => 1e9,
            _ => 2.0,
        });
        let kind = match measure.kind {
            Kind::AllBusyAt(_) => Kind::AllBusyAt(0.0),
            kind => kind,
        };
        lightly_loaded.exact(Measure { kind, ..measure }) != Err(FormulaError::Unknown)
    }
}

impl Queue<f64> {
    /// The measure by formula.
    ///
    /// ```
    /// use fuzzyq_queue::{Class, Duration, Kind, Queue};
    ///
    /// let class = Class::new(Duration::exponential(3.0), Duration::exponential(4.0));
    /// assert_eq!(Queue::new(vec![class]).exact(Kind::Present.into()), Ok(3.0));
    /// ```
    ///
    /// # Errors
    /// When there is no formula, or it is too large to work out.
    pub fn exact(&self, measure: Measure) -> Result<f64, FormulaError> {
        let per_line = match self.evident(measure) {
            Some(value) => value,
            None => (FAMILIES.iter().map(|solve| solve(self, measure)))
                .find(|solved| *solved != Err(FormulaError::Unknown))
                .unwrap_or(Err(FormulaError::Unknown))?,
        };
        if per_line.is_nan() {
            return Err(FormulaError::TooLarge("floating-point range"));
        }
        Ok(match measure.kind {
            kind if kind.spans_lines() => per_line.min(1.0).powi(self.lines as i32),
            kind if kind.is_probability() => per_line.clamp(0.0, 1.0),
            _ => per_line,
        })
    }
}

/// What holds for any stable queue that serves everyone: all work offered is done.
fn flow_balance(queue: &Queue<f64>, measure: Measure) -> Solved {
    let total = |of: fn(&Class<f64>) -> f64| queue.covered(measure).iter().map(of).sum::<f64>();
    match measure.kind {
        _ if !queue.serves_everyone() => Err(FormulaError::Unknown),
        Kind::Throughput => Ok(total(Class::flow)),
        Kind::Utilization => Ok(total(Class::load) / queue.servers.count()),
        Kind::AllBusy if queue.servers.count() == 1.0 => Ok(total(Class::load)),
        _ => Err(FormulaError::Unknown),
    }
}

/// The number of ways to choose `k` of `n`.
fn choose(n: u32, k: u32) -> f64 {
    falling(f64::from(n), k) / falling(f64::from(k), k)
}

/// n(n-1)...(n-k+1).
fn falling(n: f64, k: u32) -> f64 {
    (0..k).map(|i| (n - f64::from(i)).max(0.0)).product()
}

/// The `k`-th moment of the sum of two independent durations, from the moments of each.
fn moment_of_sum(k: u32, first: impl Fn(u32) -> f64, second: impl Fn(u32) -> f64) -> f64 {
    (0..=k)
        .map(|i| choose(k, i) * first(i) * second(k - i))
        .sum()
}
