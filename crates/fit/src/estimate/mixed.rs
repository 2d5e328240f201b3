//! The mixed Poisson model: a rate is the day's shape × the day's busyness × a period's own
//! noise, whose variance is its overdispersion.
//!
//! Events then come by Poisson chance, which the queue's own formulas allow for. So the cuts
//! describe the rate and leave that chance out.

use std::ops::RangeInclusive;

use jiff::civil::Date;
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use super::Cuts;
use super::busyness::{Busyness, DayTotal};
use super::counts::{Count, Margins};
use super::overdispersion::Overdispersion;
use super::shape::{Estimate, Shape};
use crate::Error;
use crate::cancellation::Cancellation;

#[derive(Debug)]
pub(super) struct MixedPoisson {
    pub(super) shape: Shape,
    pub(super) busyness: Busyness,
    /// The relative variance of each period's own noise.
    overdispersion: Vec<f64>,
    /// The rate over whole days.
    overall: Estimate,
}

impl MixedPoisson {
    /// Fits `counts[day][period]`, which must hold an event.
    pub(super) fn fit(
        counts: &[Vec<Count>],
        dates: &[Option<Date>],
        busyness: fn(&[DayTotal]) -> Busyness,
        cancellation: Cancellation,
    ) -> Result<Self, Error> {
        let margins = Margins::of(counts);
        let overdispersion = Overdispersion::of(counts, &margins, cancellation)?.by_period();
        // Of a total of counts with means μ, the variance is Σ μ + Σ overdispersion · μ².
        let mut excess = vec![0.0; overdispersion.len()];
        for (day, row) in counts.iter().enumerate() {
            for (period, &count) in row.iter().enumerate() {
                excess[period] += overdispersion[period] * margins.mean(day, period, count).powi(2);
            }
        }
        let effective_share =
            |(total, excess): (&Count, &f64)| 1.0 / (1.0 + excess / total.events.max(TINY));
        let effective_share: Vec<_> = margins
            .periods
            .iter()
            .zip(&excess)
            .map(effective_share)
            .collect();
        let all: Count = counts.iter().flatten().copied().sum();
        let days = day_totals(counts, dates, &margins, &overdispersion);
        Ok(Self {
            shape: Shape::of(&margins.periods, &effective_share),
            busyness: busyness(&days.into_iter().flatten().collect::<Vec<_>>()),
            overdispersion,
            overall: Estimate {
                rate: all.rate(),
                variance: (all.events + excess.iter().sum::<f64>()) / all.events.powi(2),
            },
        })
    }

    /// A period's rate on a day to come.
    pub(super) fn period(&self, period: usize) -> Forecast {
        self.forecast(self.shape.0[period], self.overdispersion[period])
    }

    /// The rate over the whole of a day to come.
    pub(super) fn whole_day(&self) -> Forecast {
        self.forecast(self.overall, 0.0)
    }

    fn forecast(&self, estimate: Estimate, overdispersion: f64) -> Forecast {
        let groups = &self.busyness.groups;
        let days: usize = groups.iter().map(|group| group.days).sum();
        let mut components = Vec::new();
        for group in groups {
            let (share, level) = (group.days as f64 / days as f64, group.count.rate().cbrt());
            let estimation_error = estimate.variance + (1.0 - share) / group.count.events.max(1.0);
            for &(busyness, weight) in &self.busyness.variances {
                let varies = (busyness + overdispersion).min(MOST_VARIANCE);
                let variance = varies + estimation_error + busyness / group.days as f64;
                // Wilson and Hilferty: the cube root has the mean 1 − v/9 and the deviation √v / 3.
                components.push(Component {
                    weight: share * weight,
                    mean: level * (1.0 - varies / 9.0),
                    deviation: (level * variance.sqrt() / 3.0).max(TINY),
                });
            }
        }
        Forecast {
            rate: estimate.rate,
            components,
        }
    }
}

/// Each day's total, or `None` where nothing was to be expected of it.
pub(super) fn day_totals(
    counts: &[Vec<Count>],
    dates: &[Option<Date>],
    margins: &Margins,
    overdispersion: &[f64],
) -> Vec<Option<DayTotal>> {
    let total = |day: usize| {
        let count = margins.days[day];
        let share =
            |at: usize| counts[day][at].exposure * margins.periods[at].rate() / count.exposure;
        (count.exposure > 0.0).then(|| DayTotal {
            date: dates[day],
            count,
            overdispersion: (0..overdispersion.len())
                .map(|at| overdispersion[at] * share(at).powi(2))
                .sum(),
        })
    };
    (0..counts.len()).map(total).collect()
}

/// Past a cv of 2, the cube root of a gamma variable is far from normal.
const MOST_VARIANCE: f64 = 4.0;
/// No cut of a duration reaches past this many times its estimate.
const LONGEST_FACTOR: f64 = 20.0;
/// The quantiles that the counts can speak for. Those outside rest on the prior.
const TRUSTED: RangeInclusive<f64> = 0.05..=0.95;
/// A quantile's cube root is near 1, so this is far finer than the nine digits that are written.
const ROOT_TOLERANCE: f64 = 1e-12;
/// Bisection alone would reach that tolerance in about 40 steps.
const MOST_STEPS: usize = 100;
/// Stands in for a count or a deviation of zero, where one must be divided by.
const TINY: f64 = 1e-9;

/// A predictive distribution: `rate` times a mixture of gamma variables, whose cube roots are
/// taken as normal (Wilson and Hilferty).
pub(super) struct Forecast {
    rate: f64,
    components: Vec<Component>,
}

struct Component {
    weight: f64,
    mean: f64,
    deviation: f64,
}

impl Forecast {
    pub(super) fn rate(&self) -> Cuts {
        Cuts::stacked(|chance| self.rate * self.factor(chance))
    }

    /// The mean time between events, with the estimate itself as its core.
    pub(super) fn duration(&self) -> Cuts {
        let median = self.factor(0.5);
        let factor = |chance: f64| (median / self.factor(1.0 - chance)).min(LONGEST_FACTOR);
        Cuts::stacked(|chance| factor(chance) / self.rate)
    }

    /// A quantile of the mixture. With two or three days its far tails are those of the prior, and
    /// would swamp every expected value, so none is over twice as far out as the 5% point.
    fn factor(&self, chance: f64) -> f64 {
        let mut root = self.root(chance);
        if !TRUSTED.contains(&chance) {
            let (median, near) = (
                self.root(0.5),
                self.root(chance.clamp(*TRUSTED.start(), *TRUSTED.end())),
            );
            let reach = 2.0 * (near - median).abs();
            root = root.clamp(median - reach, median + reach);
        }
        root.max(0.0).powi(3)
    }

    /// The cube root of a quantile, by Newton's method within a shrinking bracket.
    fn root(&self, chance: f64) -> f64 {
        let normal = Normal::standard();
        let z = normal.inverse_cdf(chance);
        let quantiles = self
            .components
            .iter()
            .map(|component| component.mean + z * component.deviation);
        let mut low = quantiles.clone().fold(f64::INFINITY, f64::min);
        let mut high = quantiles.fold(f64::NEG_INFINITY, f64::max);
        let mut root = low.midpoint(high);
        for _ in 0..MOST_STEPS {
            let (mut excess, mut slope) = (0.0, 0.0);
            for component in &self.components {
                let z = (root - component.mean) / component.deviation;
                excess += component.weight * (normal.cdf(z) - chance);
                slope += component.weight * normal.pdf(z) / component.deviation;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = root;
            let step = excess / slope;
            if step.abs() < ROOT_TOLERANCE || high - low < ROOT_TOLERANCE {
                break;
            }
            root = Some(root - step)
                .filter(|next| (low..=high).contains(next))
                .unwrap_or(low.midpoint(high));
        }
        root
    }
}
