//! Fuzzy numbers made by stacking intervals: the cut at α is an interval at level 1 − α.

use std::array;

use statrs::distribution::{ContinuousCDF, Gamma, Normal, StudentsT};

const LEVELS: usize = 11;
/// A 100% interval has no ends, so the cut at 0 leaves this much in each tail.
const LEAST_TAIL: f64 = 0.005;

/// The lower and upper ends at α = 0, 0.1, ... 1.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cuts([(f64, f64); LEVELS]);

impl Cuts {
    pub(crate) fn crisp(value: f64) -> Self {
        Self([(value, value); LEVELS])
    }

    /// `interval` takes the probability in each tail.
    fn stacked(interval: impl Fn(f64) -> (f64, f64)) -> Self {
        let mut cuts = array::from_fn(|level| interval((alpha(level) / 2.0).max(LEAST_TAIL)));
        // Rounding in the quantile functions must not break the nesting.
        for level in (0..LEVELS - 1).rev() {
            let ((lower, upper), inner) = (cuts[level], cuts[level + 1]);
            cuts[level] = (lower.min(inner.0), upper.max(inner.1));
        }
        Self(cuts)
    }

    /// Prediction intervals for one more day, from two or more days' values.
    ///
    /// Whatever their distribution, a new day falls below the k-th smallest of n with probability
    /// k / (n + 1), so between the extremes the ends are interpolated order statistics. Past the
    /// extremes they follow Student's t prediction interval for the square roots, whose standard
    /// deviation is taken as `least_spread` at least. No end goes below `floor`.
    pub(super) fn predicted(values: &[f64], least_spread: f64, floor: f64) -> Self {
        let mut values = values.to_vec();
        values.sort_by(f64::total_cmp);
        let (n, least, most) = (values.len() as f64, values[0], values[values.len() - 1]);
        let mean = values.iter().map(|x| x.sqrt()).sum::<f64>() / n;
        let variance = values
            .iter()
            .map(|x| (x.sqrt() - mean).powi(2))
            .sum::<f64>()
            / (n - 1.0);
        let spread = variance.sqrt().max(least_spread) * (1.0 + 1.0 / n).sqrt();
        let t = StudentsT::new(0.0, 1.0, n - 1.0).expect("there are two days or more");
        let ranked = |rank: f64| {
            let position = (rank - 1.0).clamp(0.0, n - 1.0);
            let (below, above) = (values[position as usize], values[position.ceil() as usize]);
            below + position.fract() * (above - below)
        };
        Self::stacked(|tail| {
            let rank = tail * (n + 1.0);
            if rank >= 1.0 {
                return (ranked(rank), ranked(n + 1.0 - rank));
            }
            // With two days the 99% quantile of t is 64, which would swamp every expected value.
            let far = t.inverse_cdf(1.0 - tail).min(2.0 * t.inverse_cdf(0.95));
            let beyond = spread * (far - t.inverse_cdf(n / (n + 1.0))).max(0.0);
            let lower = (least.sqrt() - beyond).max(0.0).powi(2);
            (lower.max(floor), (most.sqrt() + beyond).powi(2))
        })
    }

    /// Garwood's exact confidence intervals for the mean of a Poisson count.
    pub(super) fn of_count(count: f64) -> Self {
        Self::stacked(|tail| {
            let lower = if count > 0.0 {
                gamma_quantile(count, tail)
            } else {
                0.0
            };
            (lower, gamma_quantile(count + 1.0, 1.0 - tail))
        })
    }

    /// Confidence intervals for a mean whose estimate is gamma distributed with this `shape`:
    /// n / cv² for n gamma variables, or the number of events for censored exponential ones.
    pub(super) fn of_mean(mean: f64, shape: f64) -> Self {
        let shape = shape.clamp(1.0, 1e18);
        Self::stacked(|tail| {
            let end = |p| mean * shape / gamma_quantile(shape, p);
            (end(1.0 - tail).min(mean), end(tail).max(mean))
        })
    }

    pub(crate) fn map(&self, increasing: impl Fn(f64) -> f64) -> Self {
        Self(
            self.0
                .map(|(lower, upper)| (increasing(lower), increasing(upper))),
        )
    }

    /// Alpha, lower end and upper end, from the support up.
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (f64, f64, f64)> {
        (0..LEVELS).map(|level| (alpha(level), self.0[level].0, self.0[level].1))
    }

    /// The middle of the core.
    pub(crate) fn typical(&self) -> f64 {
        let (lower, upper) = self.0[LEVELS - 1];
        lower.midpoint(upper)
    }

    /// The cut at 0.2, whose upper end is what a credibility of 0.9 plans for.
    pub(crate) fn eight_in_ten(&self) -> (f64, f64) {
        self.0[2]
    }
}

fn alpha(level: usize) -> f64 {
    level as f64 / (LEVELS - 1) as f64
}

fn gamma_quantile(shape: f64, p: f64) -> f64 {
    if shape <= 1000.0 {
        return Gamma::new(shape, 1.0)
            .expect("the shape is positive")
            .inverse_cdf(p);
    }
    // Wilson and Hilferty's cube: good to six digits here, where the series grows slow.
    let variance = 1.0 / (9.0 * shape);
    shape * (1.0 - variance + Normal::standard().inverse_cdf(p) * variance.sqrt()).powi(3)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// P(X ≤ count), summed term by term.
    fn poisson_cdf(count: u32, mean: f64) -> f64 {
        let mut log_term = -mean;
        let mut sum = log_term.exp();
        for k in 1..=count {
            log_term += (mean / f64::from(k)).ln();
            sum += log_term.exp();
        }
        sum
    }

    #[test]
    fn a_counts_ends_leave_half_of_alpha_in_each_poisson_tail() {
        for count in [1, 7, 120, 999, 1001, 40_000] {
            for (alpha, lower, upper) in Cuts::of_count(count.into()).iter().skip(1) {
                let tails = [
                    1.0 - poisson_cdf(count - 1, lower),
                    poisson_cdf(count, upper),
                ];
                for tail in tails {
                    assert!(
                        (tail - alpha / 2.0).abs() < 1e-4,
                        "{count} at {alpha}: {tail}"
                    );
                }
            }
        }
    }

    #[test]
    fn nine_days_put_the_cuts_on_the_days_themselves() {
        let cuts = Cuts::predicted(
            &[50.0, 10.0, 90.0, 30.0, 70.0, 20.0, 80.0, 40.0, 60.0],
            0.0,
            0.0,
        );
        assert_eq!(
            [cuts.0[2], cuts.0[4], cuts.0[10]],
            [(10.0, 90.0), (20.0, 80.0), (50.0, 50.0)]
        );
        assert!(cuts.0[0].0 < cuts.0[1].0 && cuts.0[1].0 < 10.0 && cuts.0[1].1 > 90.0);
    }
}
