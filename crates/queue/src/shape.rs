//! The form of a duration's distribution, scaled to mean 1.

use std::f64::consts::SQRT_2;

// The system's own functions differ between processors, and these numbers scale seeded draws.
use libm::{erfc, exp, lgamma, log1p};
use serde::{Deserialize, Serialize};
use statrs::function::erf::erfc_inv;
use statrs::function::gamma::gamma_ur;

use crate::root::root;

/// A distribution with mean 1. The constructors take the coefficient of variation, `cv`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Shape {
    /// Memoryless.
    Exponential,
    /// Always 1.
    Deterministic,
    /// The sum of `phases` exponentials.
    Erlang { phases: u32 },
    /// Gamma, whose `shape` is 1/cv².
    Gamma { shape: f64 },
    /// The exponential of a normal with deviation `sigma`.
    Lognormal { sigma: f64 },
    /// `scale` times an exponential to the power 1/`shape`.
    Weibull { shape: f64, scale: f64 },
    /// One of two exponentials, each giving half the mean; the long one has probability `rare`.
    Hyperexponential { rare: f64 },
    /// Even between 1 - `reach` and 1 + `reach`.
    Uniform { reach: f64 },
}

/// A coefficient of variation that the distribution cannot have.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("cv = {cv} is outside this distribution's limits of {least} to {most:.4}")]
pub struct ShapeError {
    cv: f64,
    least: f64,
    most: f64,
}

const LEAST_CV: f64 = 0.001;
const MOST_CV: f64 = 20.0;

fn within(cv: f64, least: f64, most: f64) -> Result<f64, ShapeError> {
    if (least..=most).contains(&cv) {
        Ok(cv)
    } else {
        Err(ShapeError { cv, least, most })
    }
}

#[expect(
    clippy::missing_errors_doc,
    reason = "each fails when its `cv` is out of range"
)]
impl Shape {
    /// The gamma distribution.
    pub fn gamma(cv: f64) -> Result<Self, ShapeError> {
        Ok(Self::Gamma {
            shape: within(cv, LEAST_CV, MOST_CV)?.powi(-2),
        })
    }

    /// The lognormal distribution.
    pub fn lognormal(cv: f64) -> Result<Self, ShapeError> {
        Ok(Self::Lognormal {
            sigma: log1p(within(cv, LEAST_CV, MOST_CV)?.powi(2)).sqrt(),
        })
    }

    /// The Weibull distribution.
    pub fn weibull(cv: f64) -> Result<Self, ShapeError> {
        let target = log1p(within(cv, LEAST_CV, MOST_CV)?.powi(2));
        let miss = |power: f64| lgamma(1.0 + 2.0 * power) - 2.0 * lgamma(1.0 + power) - target;
        let power = root(1e-4, 10.0, miss).expect("the ends bracket every cv within the limits");
        Ok(Self::Weibull {
            shape: power.recip(),
            scale: exp(-lgamma(1.0 + power)),
        })
    }

    /// The two-phase hyperexponential distribution with balanced means.
    pub fn hyperexponential(cv: f64) -> Result<Self, ShapeError> {
        let square = within(cv, 1.0, MOST_CV)?.powi(2);
        Ok(Self::Hyperexponential {
            rare: 0.5 * (1.0 - ((square - 1.0) / (square + 1.0)).sqrt()),
        })
    }

    /// The uniform distribution. A `cv` above 1/√3 would need negative durations.
    pub fn uniform(cv: f64) -> Result<Self, ShapeError> {
        Ok(Self::Uniform {
            reach: within(cv, LEAST_CV, 3f64.sqrt().recip())? * 3f64.sqrt(),
        })
    }
}

impl Shape {
    /// E[X^k].
    pub fn moment(self, k: u32) -> f64 {
        let (power, order) = (k as i32, f64::from(k));
        let rising = |shape: f64| (0..k).map(|i| 1.0 + f64::from(i) / shape).product::<f64>();
        match self {
            Self::Exponential => rising(1.0),
            Self::Deterministic => 1.0,
            Self::Erlang { phases } => rising(f64::from(phases)),
            Self::Gamma { shape } => rising(shape),
            Self::Lognormal { sigma } => exp(0.5 * sigma * sigma * order * (order - 1.0)),
            Self::Weibull { shape, scale } => scale.powi(power) * exp(lgamma(1.0 + order / shape)),
            Self::Hyperexponential { rare } => {
                let branch = |p: f64| p * (2.0 * p).powi(-power);
                rising(1.0) * (branch(rare) + branch(1.0 - rare))
            }
            Self::Uniform { reach } => {
                let term = |i: i32| (1.0 - reach).powi(i) * (1.0 + reach).powi(power - i);
                (0..=power).map(term).sum::<f64>() / (order + 1.0)
            }
        }
    }

    /// The part of E[X^k] that comes from draws above `x`.
    pub fn moment_beyond(self, k: u32, x: f64) -> f64 {
        let (order, power) = (f64::from(k), k as i32);
        let gamma_tail = |shape: f64, from: f64| match from {
            _ if from > 0.0 && from.is_finite() => gamma_ur(shape, from),
            _ => f64::from(from <= 0.0),
        };
        let of_gamma = |shape: f64| self.moment(k) * gamma_tail(shape + order, shape * x);
        match self {
            Self::Exponential => of_gamma(1.0),
            Self::Erlang { phases } => of_gamma(phases.into()),
            Self::Gamma { shape } => of_gamma(shape),
            Self::Deterministic => f64::from(x < 1.0),
            Self::Lognormal { sigma } => {
                self.moment(k) * 0.5 * erfc((libm::log(x) / sigma + (0.5 - order) * sigma) / SQRT_2)
            }
            Self::Weibull { shape, scale } => {
                self.moment(k) * gamma_tail(1.0 + order / shape, libm::pow(x / scale, shape))
            }
            Self::Hyperexponential { rare } => {
                let branch = |p: f64| {
                    p * (2.0 * p).powi(-power) * Self::Exponential.moment_beyond(k, 2.0 * p * x)
                };
                branch(rare) + branch(1.0 - rare)
            }
            Self::Uniform { reach: 0.0 } => f64::from(x < 1.0),
            Self::Uniform { reach } => {
                let from = x.clamp(1.0 - reach, 1.0 + reach);
                ((1.0 + reach).powi(power + 1) - from.powi(power + 1))
                    / (order + 1.0)
                    / (2.0 * reach)
            }
        }
    }

    /// Roughly the share of E[X^k] that comes from the longest draws, which have this probability.
    /// It errs on the high side for a shape with a lighter tail than the exponential.
    pub(crate) fn share_of_longest(self, k: u32, probability: f64) -> f64 {
        let order = f64::from(k);
        // The tail beyond which `rarest` of the draws lie, in units that make it exponential.
        let gamma_tail = |shape: f64, rarest: f64| match (rarest / probability).ln() {
            beyond if beyond > 0.0 && beyond.is_finite() => gamma_ur(shape, beyond),
            beyond => f64::from(beyond <= 0.0),
        };
        match self {
            Self::Lognormal { sigma } => {
                0.5 * erfc(erfc_inv(2.0 * probability) - order * sigma / SQRT_2)
            }
            Self::Weibull { shape, .. } => gamma_tail(1.0 + order / shape, 1.0),
            Self::Gamma { shape } if shape < 1.0 => gamma_tail(shape + order, shape),
            Self::Hyperexponential { rare } => gamma_tail(1.0 + order, rare),
            Self::Exponential | Self::Erlang { .. } | Self::Gamma { .. } => {
                gamma_tail(1.0 + order, 1.0)
            }
            Self::Deterministic | Self::Uniform { .. } => probability,
        }
    }

    /// The square of the coefficient of variation.
    pub fn variability(self) -> f64 {
        self.moment(2) - 1.0
    }

    /// Whether this is the exponential distribution, under whatever name.
    pub fn is_memoryless(self) -> bool {
        match self {
            Self::Exponential => true,
            Self::Erlang { phases } => phases == 1,
            Self::Gamma { shape } | Self::Weibull { shape, .. } => (shape - 1.0).abs() < 1e-12,
            Self::Hyperexponential { rare } => rare == 0.5,
            Self::Deterministic | Self::Lognormal { .. } | Self::Uniform { .. } => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_has_mean_one_and_the_cv_asked_for() {
        type Build = fn(f64) -> Result<Shape, ShapeError>;
        let table: [(Build, &[f64]); 5] = [
            (Shape::gamma, &[LEAST_CV, 0.5, MOST_CV]),
            (Shape::lognormal, &[LEAST_CV, 1.2, MOST_CV]),
            (Shape::weibull, &[LEAST_CV, 1.0, 2.0, MOST_CV]),
            (Shape::hyperexponential, &[1.0, 3.0, MOST_CV]),
            (Shape::uniform, &[LEAST_CV, 0.577]),
        ];
        for (build, cvs) in table {
            for &cv in cvs {
                let shape = build(cv).unwrap();
                assert!((shape.moment(1) - 1.0).abs() < 1e-12, "{shape:?}");
                assert!(
                    (shape.moment(2) / (1.0 + cv * cv) - 1.0).abs() < 1e-11,
                    "{shape:?}"
                );
            }
            assert!(build(f64::NAN).is_err() && build(-1.0).is_err());
        }
    }

    #[test]
    fn the_longest_draws_have_their_share_of_a_moment() {
        // Beyond x = ln 1000, an exponential has (x² + 2x + 2) / 2000 of its second moment.
        let x = 1000f64.ln();
        let expected = (x * x + 2.0 * x + 2.0) / 2000.0;
        assert!((Shape::Exponential.share_of_longest(2, 1e-3) / expected - 1.0).abs() < 1e-9);
        // Weighting a lognormal by X² moves its median up by 2σ², here to its top 2.275%.
        let share = Shape::Lognormal { sigma: 1.0 }.share_of_longest(2, 0.022_750_131_948);
        assert!((share - 0.5).abs() < 1e-8);
    }
}
