//! How busy a whole day is beside the average day, and what the calendar explains of that.

use jiff::civil::{Date, Weekday};
use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

use super::counts::Count;
use super::spread::{LEAST_VARIANCE, Likelihood, SCALES, cv};

/// A pattern is reported when chance would show one as strong this seldom.
const SIGNIFICANCE: f64 = 0.01;
/// A pattern is reported only if it also moves the level by this share or more.
const NOTABLE: f64 = 0.05;
/// The degrees of freedom that a test needs for its residual variance.
const LEAST_FREEDOM: usize = 3;
/// A variance with less posterior weight than this is dropped, since it could move no cut.
const NEGLIGIBLE_WEIGHT: f64 = 1e-5;

/// One day's events, over those expected of an average day.
#[derive(Debug, Clone, Copy)]
pub(super) struct DayTotal {
    pub(super) date: Option<Date>,
    pub(super) count: Count,
    /// The relative variance that the periods' overdispersion gives the total.
    pub(super) overdispersion: f64,
}

impl DayTotal {
    /// The cube root of the day's factor, which is close to normal.
    pub(super) fn root(&self) -> f64 {
        self.count.rate().cbrt()
    }

    /// The variance of [`Self::root`] if all days were equally busy. By the delta method, a cube
    /// root has a ninth of the relative variance.
    fn noise(&self) -> f64 {
        (1.0 / self.count.exposure + self.overdispersion) / 9.0
    }
}

/// The days of one weekday, or all days where weekdays are alike.
#[derive(Debug)]
pub(super) struct Group {
    pub(super) weekday: Option<Weekday>,
    pub(super) days: usize,
    /// Its events, over those expected of as many average days.
    pub(super) count: Count,
}

#[derive(Debug)]
pub(super) struct Busyness {
    pub(super) groups: Vec<Group>,
    /// The relative variances that a day may have about its group, each with its weight.
    pub(super) variances: Vec<(f64, f64)>,
    pub(super) drift: Option<Drift>,
}

/// A straight line through the days' factors, at the first and the last date.
#[derive(Debug, Clone, Copy)]
pub(super) struct Drift {
    pub(super) first: f64,
    pub(super) last: f64,
}

impl Busyness {
    pub(super) fn by_weekday(days: &[DayTotal]) -> Self {
        let on = |weekday: Weekday| {
            let is_on = |day: &&DayTotal| day.date.is_some_and(|date| date.weekday() == weekday);
            (Some(weekday), days.iter().filter(is_on).copied().collect())
        };
        let mut groups: Vec<(_, Vec<_>)> =
            Weekday::Monday.cycle_forward().take(7).map(on).collect();
        groups.retain(|(_, days)| !days.is_empty());
        if weekdays_differ(days, &groups) {
            Self::within(&groups)
        } else {
            Self::pooled(days)
        }
    }

    pub(super) fn pooled(days: &[DayTotal]) -> Self {
        Self::within(&[(None, days.to_vec())])
    }

    fn within(groups: &[(Option<Weekday>, Vec<DayTotal>)]) -> Self {
        let mut likelihood = None;
        for (_, days) in groups.iter().filter(|(_, days)| days.len() > 1) {
            let all = total(days);
            for day in days.iter().filter(|_| all.events > 0.0) {
                let share = day.count.exposure / all.exposure;
                let sum = likelihood.get_or_insert(Likelihood::FLAT);
                sum.add(
                    day.count.events,
                    share * all.events,
                    day.overdispersion,
                    share,
                );
            }
        }
        // A single day shows nothing of how days differ.
        let variances = likelihood.map_or(vec![(0.0, 1.0)], |likelihood| {
            let weighted = (0..SCALES)
                .map(|scale| cv(scale).powi(2))
                .zip(likelihood.posterior());
            weighted
                .filter(|&(_, weight)| weight > NEGLIGIBLE_WEIGHT)
                .collect()
        });
        let group = |(weekday, days): &(_, Vec<_>)| Group {
            weekday: *weekday,
            days: days.len(),
            count: total(days),
        };
        Self {
            groups: groups.iter().map(group).collect(),
            variances,
            drift: drift(groups),
        }
    }
}

fn total(days: &[DayTotal]) -> Count {
    days.iter().map(|day| day.count).sum()
}

pub(super) fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// Each value less the mean of all.
fn centred(values: impl ExactSizeIterator<Item = f64> + Clone) -> impl Iterator<Item = f64> {
    let mean = mean(values.clone());
    values.map(move |value| value - mean)
}

/// A sum of squares and its degrees of freedom.
struct Squares(f64, usize);

/// An F test. Days that happen to agree prove nothing, so `explained` must also beat the `noise`.
fn is_significant(explained: Squares, residual: Squares, noise: f64) -> bool {
    let (above, below) = (explained.1 as f64, residual.1 as f64);
    let (Ok(f), Ok(chi)) = (FisherSnedecor::new(above, below), ChiSquared::new(above)) else {
        return false;
    };
    let ratio = explained.0 / above / (residual.0 / below).max(LEAST_VARIANCE);
    residual.1 >= LEAST_FREEDOM
        && ratio > 0.0
        && f.sf(ratio) < SIGNIFICANCE
        && chi.sf(explained.0 / noise) < SIGNIFICANCE
}

/// One-way analysis of variance.
fn weekdays_differ(days: &[DayTotal], groups: &[(Option<Weekday>, Vec<DayTotal>)]) -> bool {
    let squares = |days: &[DayTotal]| -> f64 {
        centred(days.iter().map(DayTotal::root))
            .map(|x| x * x)
            .sum()
    };
    let within = groups.iter().map(|(_, days)| squares(days)).sum();
    let is_notable = |(_, days): &(_, Vec<_>)| (total(days).rate() - 1.0).abs() >= NOTABLE;
    groups.len() > 1
        && groups.iter().any(is_notable)
        && is_significant(
            Squares(squares(days) - within, groups.len() - 1),
            Squares(within, days.len() - groups.len()),
            mean(days.iter().map(DayTotal::noise)),
        )
}

/// Least squares on the date, within groups.
fn drift(groups: &[(Option<Weekday>, Vec<DayTotal>)]) -> Option<Drift> {
    let days: Vec<_> = groups.iter().flat_map(|(_, days)| days).collect();
    let start = days.iter().filter_map(|day| day.date).min()?;
    let since = |day: &DayTotal| {
        day.date
            .map_or(0.0, |d| d.duration_since(start).as_hours() as f64)
    };
    let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
    for (_, days) in groups {
        for (x, y) in centred(days.iter().map(since)).zip(centred(days.iter().map(DayTotal::root)))
        {
            (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
        }
    }
    let (slope, middle) = (xy / xx, mean(days.iter().map(|day| since(day))));
    let level = |at: f64| (1.0 + slope * (at - middle)).max(0.0).powi(3);
    let end = days.iter().map(|day| since(day)).fold(0.0, f64::max);
    let (first, last) = (level(0.0), level(end));
    let significant = is_significant(
        Squares(slope * xy, 1),
        Squares(yy - slope * xy, days.len().checked_sub(groups.len() + 1)?),
        mean(days.iter().map(|day| day.noise())),
    );
    (significant && (last - 1.0).abs() >= NOTABLE).then_some(Drift { first, last })
}
