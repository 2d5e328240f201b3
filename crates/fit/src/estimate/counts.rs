//! Events over exposure by day and period, which is the form of all that is estimated.

use std::ops::Range;

use crate::read::{Day, Observed};

/// Arrivals over the time observed, services over the time they took, or abandonments over the
/// time waited. The likelihood of a rate λ is λ^events · exp(−λ · exposure) in each case.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Count {
    pub(super) events: f64,
    /// Zero where nothing was observed.
    pub(super) exposure: f64,
}

impl Count {
    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            events: self.events + other.events,
            exposure: self.exposure + other.exposure,
        }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self {
            events: self.events * factor,
            exposure: self.exposure * factor,
        }
    }

    pub(super) fn rate(self) -> f64 {
        if self.exposure > 0.0 {
            self.events / self.exposure
        } else {
            0.0
        }
    }
}

impl std::iter::Sum for Count {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Self::plus)
    }
}

/// One count for each day and each of the periods in `open`.
pub(super) fn by_day_and_period(
    days: &[Day],
    open: &Range<usize>,
    count: impl Fn(&Observed) -> Count,
) -> Vec<Vec<Count>> {
    let count = |seen: &Option<Observed>| seen.as_ref().map(&count).unwrap_or_default();
    let day = |day: &Day| day.periods[open.clone()].iter().map(count).collect();
    days.iter().map(day).collect()
}

/// A table's margins, when each count's mean is its exposure × its period's rate × its day's
/// factor.
#[derive(Debug)]
pub(super) struct Margins {
    /// A period's events, over its exposure weighted by the days' factors.
    pub(super) periods: Vec<Count>,
    /// A day's events, over those of an average day observed for as long.
    pub(super) days: Vec<Count>,
}

impl Margins {
    /// The maximum-likelihood fit to `counts[day][period]`, by iterative proportional fitting.
    pub(super) fn of(counts: &[Vec<Count>]) -> Self {
        /// A table without holes needs one round, and one with holes converges geometrically.
        const ROUNDS: usize = 10;
        let mut factors = vec![1.0; counts.len()];
        let mut margins = Self::given(counts, &factors);
        for _ in 0..ROUNDS {
            let level = margins.days.iter().copied().sum::<Count>().rate();
            for (factor, day) in factors.iter_mut().zip(&margins.days) {
                *factor = day.rate() / level;
            }
            margins = Self::given(counts, &factors);
        }
        margins
    }

    fn given(counts: &[Vec<Count>], factors: &[f64]) -> Self {
        let scaled = |count: &Count, by: f64| Count {
            exposure: count.exposure * by,
            ..*count
        };
        let mut periods = vec![Count::default(); counts[0].len()];
        for (day, &factor) in counts.iter().zip(factors) {
            for (total, count) in periods.iter_mut().zip(day) {
                *total = total.plus(scaled(count, factor));
            }
        }
        let day = |day: &Vec<Count>| {
            let by_period = day.iter().zip(&periods);
            by_period
                .map(|(count, all)| scaled(count, all.rate()))
                .sum()
        };
        let days = counts.iter().map(day).collect();
        Self { periods, days }
    }

    /// The fitted mean of the `count` at this day and period.
    pub(super) fn mean(&self, day: usize, period: usize, count: Count) -> f64 {
        count.exposure * self.periods[period].rate() * self.days[day].rate()
    }
}
