//! How much a rate varies beyond Poisson chance, as a posterior over its coefficient of variation.
//!
//! Every scale from 0.5% to 200% is equally likely beforehand. With ample counts that gives
//! Student's t; with few, it keeps variation that chance would explain from being believed.

use std::array;

use statrs::function::gamma::ln_gamma;

/// The coefficients of variation that are weighed, each a tenth more than the last.
pub(super) const SCALES: usize = 64;
const LEAST_CV: f64 = 0.005;
pub(super) const STEP: f64 = 1.1;
/// Stands in for a variance of zero, which identical days have, where one must be divided by.
pub(super) const LEAST_VARIANCE: f64 = 1e-18;

pub(super) fn cv(scale: usize) -> f64 {
    LEAST_CV * STEP.powi(scale as i32)
}

/// The log of the probability of `count` when a Poisson mean is gamma distributed about `mean` with
/// this relative `variance`: the negative binomial, less the term ln(count!) common to all means.
pub(super) fn ln_negative_binomial(count: f64, mean: f64, variance: f64) -> f64 {
    let shape = 1.0 / variance;
    let none = -shape * (mean * variance).ln_1p();
    if count == 0.0 {
        return none;
    }
    none + ln_gamma(count + shape) - ln_gamma(shape) + count * (mean / (shape + mean)).ln()
}

/// The signed root of the negative binomial deviance, which is close to standard normal.
pub(super) fn z_score(count: f64, mean: f64, variance: f64) -> f64 {
    let shape = 1.0 / variance;
    let poisson_term = if count > 0.0 {
        count * (count / mean).ln()
    } else {
        0.0
    };
    let half = poisson_term - (count + shape) * ((count - mean) / (mean + shape)).ln_1p();
    (2.0 * half).max(0.0).sqrt().copysign(count - mean)
}

/// A log-likelihood at each scale.
#[derive(Debug, Clone)]
pub(super) struct Likelihood(pub(super) [f64; SCALES]);

impl Likelihood {
    pub(super) const FLAT: Self = Self([0.0; SCALES]);

    /// Adds a count whose fitted mean has a `known` relative variance besides the one sought.
    ///
    /// `leverage` is the count's own share in that mean. Cox and Reid's adjustment for it does
    /// what dividing by n − 1 does for a sample variance.
    pub(super) fn add(&mut self, count: f64, mean: f64, known: f64, leverage: f64) {
        for (scale, sum) in self.0.iter_mut().enumerate() {
            let variance = cv(scale).powi(2) + known;
            *sum += ln_negative_binomial(count, mean, variance)
                + 0.5 * leverage * (variance * mean).ln_1p();
        }
    }

    /// The weight of each scale, summing to 1.
    pub(super) fn posterior(&self) -> [f64; SCALES] {
        let total = ln_sum(self.0.iter().copied());
        array::from_fn(|scale| (self.0[scale] - total).exp())
    }

    /// The posterior mean of the coefficient of variation.
    pub(super) fn mean_cv(&self) -> f64 {
        let weights = self.posterior();
        (0..SCALES).map(|scale| weights[scale] * cv(scale)).sum()
    }
}

/// ln Σ exp(x), without overflow.
pub(super) fn ln_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let most = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    most + logs.map(|log| (log - most).exp()).sum::<f64>().ln()
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Discrete, NegativeBinomial};

    use super::*;

    #[test]
    fn the_chance_is_the_negative_binomials() {
        let (mean, variance) = (12.0, 0.25);
        let law = NegativeBinomial::new(4.0, 4.0 / 16.0).unwrap();
        for count in [0, 1, 12, 70] {
            let found =
                ln_negative_binomial(count as f64, mean, variance) - ln_gamma(count as f64 + 1.0);
            assert!((found - law.ln_pmf(count)).abs() < 1e-9, "{count}");
        }
    }
}
