//! Mean service time and mean patience, in seconds.

use super::Cuts;
use super::exposure::Day;
use crate::read::Sums;

/// With fewer services than this, their spread is not known well enough to beat cv = 1.
const FEW_SERVICES: f64 = 10.0;
/// A day's own patience is mostly noise below this many abandonments, and infinite at none.
const FEW_ABANDONMENTS: f64 = 5.0;

/// Prediction intervals for a duration, which must stay positive however few the days.
fn predicted(daily: &[f64]) -> Cuts {
    let least = daily.iter().copied().fold(f64::INFINITY, f64::min);
    Cuts::predicted(daily, 0.0, least / 4.0)
}

/// The coefficient of variation of single service times.
pub(super) fn service_cv(total: &Sums) -> Option<f64> {
    let mean = total.service / total.served;
    let variance = (total.service_squares - total.service * mean) / (total.served - 1.0);
    (total.served >= FEW_SERVICES).then(|| variance.max(0.0).sqrt() / mean)
}

/// A whole day's mean. One period of one day holds too few services to tell a slow day from chance.
pub(super) fn service(days: &[Sums], cv: f64) -> Option<Cuts> {
    let days: Vec<_> = days.iter().filter(|day| day.served > 0.0).collect();
    let means: Vec<_> = days.iter().map(|day| day.service / day.served).collect();
    match days[..] {
        [] => None,
        [day] => Some(Cuts::of_mean(means[0], day.served / (cv * cv))),
        _ => Some(predicted(&means)),
    }
}

/// Each period's mean service time over the mean of all, shrunk towards 1 as far as chance
/// explains the difference (a one-way random-effects model, fitted by moments).
pub(super) fn service_factors(days: &[Day], total: &Sums, cv: f64) -> Vec<f64> {
    let pooled = |period: usize| -> Sums {
        days.iter()
            .filter_map(|day| Some(&day.periods[period].as_ref()?.sums))
            .sum()
    };
    let periods: Vec<_> = (0..days[0].periods.len()).map(pooled).collect();
    let excess = |sums: &Sums| sums.service / sums.served / (total.service / total.served) - 1.0;
    let seen = || periods.iter().filter(|sums| sums.served > 0.0);
    let squares: f64 = seen().map(|sums| sums.served * excess(sums).powi(2)).sum();
    let weight = total.served - seen().map(|sums| sums.served.powi(2)).sum::<f64>() / total.served;
    let between = (squares - (seen().count() as f64 - 1.0) * cv * cv) / weight;
    let factor = |sums: &Sums| {
        if sums.served > 0.0 && between > 0.0 && between.is_finite() {
            let trust = between / (between + cv * cv / sums.served);
            (1.0 + trust * excess(sums)).max(f64::EPSILON)
        } else {
            1.0
        }
    };
    periods.iter().map(factor).collect()
}

/// Total wait over the number who gave up: the maximum-likelihood mean of an exponential patience
/// when those served first show only that theirs was longer than their wait.
pub(super) fn patience(days: &[Sums]) -> Option<Cuts> {
    let mean = |sums: &Sums| sums.wait / sums.abandoned;
    if days.len() > 1 && days.iter().all(|day| day.abandoned >= FEW_ABANDONMENTS) {
        return Some(predicted(&days.iter().map(mean).collect::<Vec<_>>()));
    }
    let total: Sums = days.iter().sum();
    (total.abandoned > 0.0).then(|| Cuts::of_mean(mean(&total), total.abandoned))
}
