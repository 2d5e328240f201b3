//! Means of independent observations, with Student's 95% intervals.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The quantile at which a two-sided 95% interval ends.
const UPPER_QUANTILE: f64 = 0.975;
/// A round adds at least a fifth to the replications, so that a near miss does not take many
/// rounds.
const LEAST_GROWTH: f64 = 1.2;
/// A round at most quadruples the replications, since an early variance is a poor guide.
const MOST_GROWTH: f64 = 4.0;

/// A value with the half-width of its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// Half the width of the interval.
    pub half_width: f64,
}

/// A mean and variance kept in constant memory, by the update of Chan, Golub and LeVeque (1979).
///
/// ```
/// use fuzzyq_convergence::RunningMean;
///
/// let first: RunningMean = [1.0, 2.0].into_iter().collect();
/// let both = first.merge([3.0, 6.0].into_iter().collect());
/// assert_eq!(both.mean(), 3.0);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct RunningMean {
    count: f64,
    mean: f64,
    /// The sum of the squared deviations from the mean.
    squares: f64,
}

impl RunningMean {
    /// The estimate from the observations of both.
    #[must_use]
    pub fn merge(self, other: Self) -> Self {
        if other.count == 0.0 {
            return self;
        }
        let count = self.count + other.count;
        let (gap, share) = (other.mean - self.mean, other.count / count);
        Self {
            count,
            mean: self.mean + gap * share,
            squares: self.squares + other.squares + gap * gap * self.count * share,
        }
    }

    /// The mean of the observations.
    pub fn mean(self) -> f64 {
        self.mean
    }

    /// The standard deviation of the mean; infinite with fewer than two observations.
    pub fn standard_error(self) -> f64 {
        if self.count < 2.0 {
            return f64::INFINITY;
        }
        (self.squares / (self.count - 1.0) / self.count).sqrt()
    }

    /// The mean with its 95% interval.
    pub fn estimate(self) -> Estimate {
        let student = StudentsT::new(0.0, 1.0, self.count - 1.0);
        let half_width = student.map_or(f64::INFINITY, |t| {
            t.inverse_cdf(UPPER_QUANTILE) * self.standard_error()
        });
        Estimate {
            value: self.mean,
            half_width,
        }
    }
}

impl FromIterator<f64> for RunningMean {
    fn from_iter<I: IntoIterator<Item = f64>>(observations: I) -> Self {
        let one = |mean| Self {
            count: 1.0,
            mean,
            squares: 0.0,
        };
        observations
            .into_iter()
            .map(one)
            .fold(Self::default(), Self::merge)
    }
}

/// The mean of independent observations, with a 95% interval that allows for their skew.
///
/// By Edgeworth's expansion (Hall, 1992), Student's interval needs 2.1 γ²/n more standard errors
/// at a skewness of γ. The samples that miss are those that understate γ, so 3 is used.
pub fn allowing_for_skew(observations: &[f64]) -> Estimate {
    let running: RunningMean = observations.iter().copied().collect();
    let (mut estimate, count) = (running.estimate(), running.count);
    let deviation = (running.squares / count).sqrt();
    if deviation.is_normal() {
        let cubes = observations
            .iter()
            .map(|x| ((x - running.mean) / deviation).powi(3));
        let skewness = cubes.sum::<f64>() / count;
        estimate.half_width += 3.0 * skewness * skewness / count * running.standard_error();
    }
    estimate
}

/// The stopping rule: how many replications should bring an estimate made from `done` of them to
/// the relative half-width `precision`. It is `done` once that precision is reached.
pub fn replications_needed(estimate: Estimate, done: u32, precision: f64) -> u32 {
    let allowed = precision * estimate.value.abs();
    if estimate.half_width <= allowed || estimate.value == 0.0 {
        return done;
    }
    let growth = (estimate.half_width / allowed)
        .powi(2)
        .clamp(LEAST_GROWTH, MOST_GROWTH);
    (f64::from(done) * growth).ceil() as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_matches_a_printed_t_table() {
        let estimate = RunningMean::from_iter([1.0, 2.0, 3.0, 4.0, 5.0]).estimate();
        assert_eq!(estimate.value, 3.0);
        assert!((estimate.half_width / 0.5f64.sqrt() - 2.776).abs() < 5e-4);
    }

    #[test]
    fn only_skew_widens_students_interval() {
        let student = |values: [f64; 4]| RunningMean::from_iter(values).estimate().half_width;
        for even in [[1.0, 2.0, 3.0, 4.0], [7.0; 4]] {
            assert!((allowing_for_skew(&even).half_width - student(even)).abs() < 1e-12);
        }
        // One in four, as a Bernoulli trial, has γ² = 4/3 and here a standard error of ¼.
        let lopsided = [0.0, 0.0, 0.0, 1.0];
        assert!((allowing_for_skew(&lopsided).half_width - student(lopsided) - 0.25).abs() < 1e-12);
    }

    #[test]
    fn merging_equals_one_pass_even_far_from_zero() {
        let values: Vec<f64> = (0..100).map(|i| 1e9 + f64::from(i)).collect();
        let run = |values: &[f64]| values.iter().copied().collect::<RunningMean>();
        let merged = run(&values[..37]).merge(run(&values[37..]));
        // The variance of 0, 1, ... n-1 is n(n+1)/12.
        assert!((merged.standard_error() - (101.0f64 / 12.0).sqrt()).abs() < 1e-9);
    }

    #[test]
    fn halving_the_width_takes_four_times_the_work() {
        let estimate = Estimate {
            value: 10.0,
            half_width: 0.2,
        };
        assert_eq!(replications_needed(estimate, 32, 0.02), 32);
        assert_eq!(replications_needed(estimate, 32, 0.01), 128);
    }
}
