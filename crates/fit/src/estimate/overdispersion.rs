//! How much each period's rate varies from day to day beyond what the day's shape and its busyness
//! explain, as a relative variance.

use std::array;

use super::counts::{Count, Margins};
use super::spread::{Likelihood, SCALES, STEP, ln_sum};
use crate::Error;
use crate::cancellation::Cancellation;

/// How far periods may differ in their overdispersion, as the standard deviation of its logarithm.
const UNEVENNESS: [f64; 3] = [0.2, 0.4, 0.8];
/// The log-likelihood that unevenness must gain to be believed: half of 3.84, for a
/// likelihood-ratio test at 5%.
const TELLING_GAIN: f64 = 1.92;
/// A count with fewer degrees of freedom than this is fixed by the margins, up to rounding.
const LEAST_FREEDOM: f64 = 1e-6;

/// The evidence of each period on how much it varies, beyond Poisson chance.
pub(super) struct Overdispersion {
    /// `None` with one day or one period, where the margins explain every count.
    periods: Option<Vec<Likelihood>>,
    width: usize,
}

impl Overdispersion {
    /// This takes most of the time of estimating, so it is where a cancellation is noticed.
    pub(super) fn of(
        counts: &[Vec<Count>],
        margins: &Margins,
        cancellation: Cancellation,
    ) -> Result<Self, Error> {
        let width = margins.periods.len();
        let mut periods = vec![Likelihood::FLAT; width];
        let mut freedom = 0.0;
        for (day, row) in counts.iter().enumerate() {
            cancellation.check()?;
            for (period, &count) in row.iter().enumerate() {
                let mean = margins.mean(day, period, count);
                let free = (1.0 - mean / margins.periods[period].events)
                    * (1.0 - mean / margins.days[day].events);
                if mean > 0.0 && free > LEAST_FREEDOM {
                    periods[period].add(count.events, mean, 0.0, 1.0 - free);
                    freedom += free;
                }
            }
        }
        Ok(Self {
            // The degrees of freedom are near a whole number, so this asks for at least one.
            periods: (freedom > 0.5).then_some(periods),
            width,
        })
    }

    /// The relative variance, if it is the same in every period.
    pub(super) fn pooled(&self) -> f64 {
        let pooled = |periods: &Vec<_>| together(periods).mean_cv().powi(2);
        self.periods.as_ref().map_or(0.0, pooled)
    }

    /// The relative variance of each period, shrunk towards that of all (empirical Bayes).
    pub(super) fn by_period(&self) -> Vec<f64> {
        let even = vec![self.pooled(); self.width];
        let Some(periods) = &self.periods else {
            return even;
        };
        let evidence = |centres: &Likelihood| ln_sum(centres.0.iter().copied());
        let uneven = UNEVENNESS.map(|unevenness| {
            let priors: Vec<_> = (0..SCALES).map(|at| prior(at, unevenness)).collect();
            let blurred = |period| {
                let about = |centre: usize| evidence(&product(period, &priors[centre]));
                Likelihood(array::from_fn(about))
            };
            let centres = together(&periods.iter().map(blurred).collect::<Vec<_>>());
            let likeliest = (0..SCALES).max_by(|&a, &b| centres.0[a].total_cmp(&centres.0[b]));
            (
                evidence(&centres),
                prior(likeliest.unwrap_or(0), unevenness),
            )
        });
        let best = uneven.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
        match best.filter(|best| best.0 > evidence(&together(periods)) + TELLING_GAIN) {
            Some((_, prior)) => (periods.iter())
                .map(|period| product(period, &prior).mean_cv().powi(2))
                .collect(),
            None => even,
        }
    }
}

/// A lognormal prior about the scale `centre`.
fn prior(centre: usize, unevenness: f64) -> Likelihood {
    let distance = |scale: usize| (scale as f64 - centre as f64) * STEP.ln() / unevenness;
    let logs: [f64; SCALES] = array::from_fn(|scale| -0.5 * distance(scale).powi(2));
    let total = ln_sum(logs.iter().copied());
    Likelihood(logs.map(|log| log - total))
}

fn product(a: &Likelihood, b: &Likelihood) -> Likelihood {
    Likelihood(array::from_fn(|scale| a.0[scale] + b.0[scale]))
}

fn together(periods: &[Likelihood]) -> Likelihood {
    (periods.iter()).fold(Likelihood::FLAT, |all, period| product(&all, period))
}
