//! What the replications say of one number.

use fuzzyq_convergence::{Estimate, RunningMean, allowing_for_skew};

#[derive(Debug, Clone)]
pub(crate) struct Series {
    /// One independent observation a replication. All are NaN when the number was never observed.
    pub(crate) values: Vec<f64>,
    /// An error that the spread of the values cannot show, because runs have finite length.
    pub(crate) resolution: f64,
}

impl Series {
    /// A number known without simulation.
    pub(crate) fn constant(value: f64, replications: usize) -> Self {
        Self {
            values: vec![value; replications],
            resolution: 0.0,
        }
    }

    pub(crate) fn mean(&self) -> f64 {
        mean(&self.values)
    }

    pub(crate) fn standard_error(&self) -> f64 {
        self.values
            .iter()
            .copied()
            .collect::<RunningMean>()
            .standard_error()
    }

    /// The means of the first half of the replications, and of the second.
    pub(crate) fn halves(&self) -> [f64; 2] {
        let (first, second) = self.values.split_at(self.values.len() / 2);
        [mean(first), mean(second)]
    }

    /// Moves each value this many times as far from their mean.
    pub(super) fn widen(&mut self, factor: f64) {
        let mean = self.mean();
        (self.values.iter_mut()).for_each(|value| *value += (factor - 1.0) * (*value - mean));
    }

    /// Adds `weight` times another number, replication by replication.
    pub(crate) fn add(&mut self, weight: f64, other: &Self) {
        // An infinite end makes the integral diverge, even where the rule's weight is negative.
        let term = |value: f64| {
            if value.is_infinite() {
                value
            } else {
                weight * value
            }
        };
        (self.values.iter_mut().zip(&other.values)).for_each(|(sum, &value)| *sum += term(value));
        self.resolution += weight.abs() * other.resolution;
    }

    /// The mean with its 95% half-width, widened by a bound on any `bias`.
    pub(crate) fn estimate(&self, bias: f64) -> Estimate {
        if !self.mean().is_finite() {
            return Estimate {
                value: self.mean(),
                half_width: 0.0,
            };
        }
        let Estimate { value, half_width } = allowing_for_skew(&self.values);
        let half_width = half_width.hypot(self.resolution) + bias;
        // Integrating a constant leaves a rounding error, far below the digits that results hold.
        let is_rounding = half_width < 1e-14 * value.abs();
        Estimate {
            value,
            half_width: if is_rounding { 0.0 } else { half_width },
        }
    }

    /// The standard error of the gap between this mean and another's, pairing their replications.
    pub(crate) fn error_of_gap(&self, other: &Self) -> f64 {
        let gaps = other.values.iter().zip(&self.values).map(|(a, b)| a - b);
        gaps.collect::<RunningMean>().standard_error()
    }

    /// By how many of those this lies below `other`.
    pub(crate) fn significance_below(&self, other: &Self) -> f64 {
        match other.mean() - self.mean() {
            gap if gap.is_infinite() => gap,
            gap => gap / self.error_of_gap(other),
        }
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A sum of a few episodes looks surer than it is whenever it falls short. This widening, by the
/// square of its relative error, holds 95% from ten compound Poisson episodes upwards. `clearance` is
/// how far the mean of `values` is from its nearest bound.
pub(super) fn widening(values: impl Iterator<Item = f64>, clearance: f64) -> f64 {
    let relative_error = (values.collect::<RunningMean>().standard_error() / clearance).min(1.0);
    if clearance > 0.0 {
        1.0 + 4.0 * relative_error.powi(2)
    } else {
        1.0
    }
}
