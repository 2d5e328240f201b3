//! How many Poisson events fall within a random duration.

use std::f64::consts::FRAC_PI_2;

use crate::Shape;

/// The distribution of a count A, listed up to some `n` and summarised beyond it. Small tails are
/// summed directly, never left over from a subtraction.
pub(super) struct Counts {
    /// P(A = k) for k up to `n`.
    pub(super) masses: Vec<f64>,
    /// P(A > n).
    pub(super) beyond: f64,
    /// The sum of P(A > k) over every k above `n`.
    pub(super) excess: f64,
}

impl Counts {
    /// The events in a duration of the given shape, `mean` of them on average.
    pub(super) fn during(shape: Shape, mean: f64, n: usize) -> Self {
        let mut total = Self {
            masses: vec![0.0; n + 1],
            beyond: 0.0,
            excess: 0.0,
        };
        for part in mixture(shape, n) {
            let counts = Self::negative_binomial(mean * part.mean, part.variability, n);
            (total.masses.iter_mut().zip(counts.masses))
                .for_each(|(sum, m)| *sum += part.weight * m);
            total.beyond += part.weight * counts.beyond;
            total.excess += part.weight * counts.excess;
        }
        total
    }

    /// The events in a gamma duration with squared cv `variability`; at zero, the Poisson law.
    pub(super) fn negative_binomial(mean: f64, variability: f64, n: usize) -> Self {
        let odds = mean * variability;
        Self::from_ratios(
            ln_none(mean, variability),
            mean / (1.0 + odds),
            odds / (1.0 + odds),
            n,
        )
    }

    /// The law with P(0) = exp(`ln_first`) and P(k+1) / P(k) = (`base` + `slope` k) / (k + 1).
    pub(super) fn from_ratios(ln_first: f64, base: f64, slope: f64, n: usize) -> Self {
        // The first mass may be too small for an f64, so a factor is kept apart as a logarithm.
        let (mut term, mut ln_scale, mut scale, mut k) = (1.0, ln_first, ln_first.exp(), 0.0);
        let mut terms = std::iter::repeat_with(|| {
            let mass = term * scale;
            term *= (base + slope * k) / (k + 1.0);
            k += 1.0;
            if term > 1e20 {
                ln_scale += std::mem::replace(&mut term, 1.0).ln();
                scale = ln_scale.exp();
            }
            mass
        });
        let masses: Vec<f64> = terms.by_ref().take(n + 1).collect();

        let rest = 1.0 - masses.iter().sum::<f64>();
        if rest < 1e-3 {
            let (mut beyond, mut excess) = (0.0, 0.0);
            for (past, mass) in (0..1_000_000).zip(terms) {
                beyond += mass;
                excess += mass * f64::from(past);
                if mass * f64::from(past + 1) <= 1e-18 * excess {
                    return Self {
                        masses,
                        beyond,
                        excess,
                    };
                }
            }
        }
        let mut counts = Self {
            masses,
            beyond: rest.max(0.0),
            excess: 0.0,
        };
        counts.excess = (base / (1.0 - slope) - counts.tails().iter().sum::<f64>()).max(0.0);
        counts
    }

    /// P(A > k) for k up to `n`.
    pub(super) fn tails(&self) -> Vec<f64> {
        let mut tails = vec![self.beyond; self.masses.len()];
        let mut beyond = self.beyond;
        for (tail, mass) in tails.iter_mut().zip(&self.masses).rev() {
            (*tail, beyond) = (beyond, beyond + mass);
        }
        tails
    }
}

/// The logarithm of the probability of no event in a gamma duration.
pub(super) fn ln_none(mean: f64, variability: f64) -> f64 {
    if variability == 0.0 {
        -mean
    } else {
        -(mean * variability).ln_1p() / variability
    }
}

/// One gamma distribution in a mixture.
pub(super) struct Component {
    pub(super) weight: f64,
    pub(super) mean: f64,
    pub(super) variability: f64,
}

/// A shape as a mixture of gamma distributions. Lognormal, Weibull and uniform shapes become the
/// nodes of a trapezoidal rule, which converges geometrically; its step resolves Poisson
/// probabilities up to `n` to about twelve digits.
pub(super) fn mixture(shape: Shape, n: usize) -> Vec<Component> {
    let gamma = |weight, mean, variability| Component {
        weight,
        mean,
        variability,
    };
    let sharpness = (n + 6) as f64;
    let nodes = |from: f64, to: f64, sharpness: f64, node: &dyn Fn(f64) -> (f64, f64)| {
        let step = 0.7 / sharpness.sqrt();
        let steps = ((to - from) / step) as u32;
        let nodes: Vec<_> = (0..=steps)
            .map(|i| node(from + step * f64::from(i)))
            .collect();
        let total: f64 = nodes.iter().map(|(_, density)| density).sum();
        nodes
            .into_iter()
            .map(|(time, density)| gamma(density / total, time, 0.0))
            .collect()
    };
    match shape {
        Shape::Hyperexponential { rare } => {
            [rare, 1.0 - rare].map(|p| gamma(p, 0.5 / p, 1.0)).into()
        }
        Shape::Lognormal { sigma } => nodes(-12.0, 16.0, 1.0 + sharpness * sigma * sigma, &|z| {
            ((sigma * (z - 0.5 * sigma)).exp(), (-0.5 * z * z).exp())
        }),
        Shape::Weibull { shape, scale } => {
            nodes(-36.0, 5.5, 8.0 + sharpness / (shape * shape), &|z| {
                (scale * (z / shape).exp(), (z - z.exp()).exp())
            })
        }
        Shape::Uniform { reach } => nodes(-3.2, 3.2, 12.0 * sharpness, &|z| {
            let angle = FRAC_PI_2 * z.sinh();
            (1.0 + reach * angle.tanh(), z.cosh() / angle.cosh().powi(2))
        }),
        _ => vec![gamma(1.0, 1.0, shape.variability())],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The k-th factorial moment of the count is the k-th moment of the scaled duration.
    #[test]
    fn counts_have_the_moments_of_their_duration() {
        let shapes = [
            Shape::lognormal(0.5),
            Shape::weibull(1.3),
            Shape::uniform(0.5),
        ];
        let more = [
            Shape::gamma(2.0),
            Shape::hyperexponential(2.0),
            Ok(Shape::Deterministic),
        ];
        for shape in shapes.into_iter().chain(more).map(Result::unwrap) {
            let long = Counts::during(shape, 0.8, 400);
            for k in 0..4 {
                let terms = long.masses.iter().enumerate();
                let moment: f64 = terms
                    .map(|(n, m)| m * super::super::combinatorics::falling(n as f64, k))
                    .sum();
                let expected = 0.8f64.powi(k as i32) * shape.moment(k);
                assert!(
                    (moment / expected - 1.0).abs() < 1e-10,
                    "{shape:?}, {k}: {moment}"
                );
            }
            // The coarse rule for a short list agrees with the fine one.
            let short = Counts::during(shape, 0.8, 2);
            let excess: f64 = long.tails()[3..].iter().sum();
            assert!(
                (short.masses[2] / long.masses[2] - 1.0).abs() < 1e-10,
                "{shape:?}"
            );
            assert!((short.excess / excess - 1.0).abs() < 1e-9, "{shape:?}");
        }
    }

    #[test]
    fn a_large_poisson_law_survives_underflow() {
        let counts = Counts::negative_binomial(1e4, 0.0, 10_000);
        let stirling = (std::f64::consts::TAU * 1e4).sqrt().recip() * (1.0 - 1.0 / 12e4);
        assert!((counts.masses[10_000] / stirling - 1.0).abs() < 1e-9);
    }
}
