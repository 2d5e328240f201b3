//! Mean service time and mean patience, in seconds, by the same model as arrivals.

use std::ops::Range;

use super::Cuts;
use super::busyness::Busyness;
use super::counts::{Count, by_day_and_period};
use super::mixed::MixedPoisson;
use crate::Error;
use crate::cancellation::Cancellation;
use crate::read::{Day, Observed, Sums};
use crate::words::percent_change;

/// With fewer services than this, their spread is not known well enough to beat cv = 1.
const FEW_SERVICES: f64 = 10.0;
/// Below this cv, all services are as good as equal.
const LEAST_CV: f64 = 1e-3;

/// The coefficient of variation of single service times.
pub(super) fn service_cv(total: &Sums) -> Option<f64> {
    let mean = total.service / total.served;
    let variance = (total.service_squares - total.service * mean) / (total.served - 1.0);
    (total.served >= FEW_SERVICES).then(|| variance.max(0.0).sqrt() / mean)
}

/// The mean over a whole day, and in each of the periods in `open`.
pub(super) fn service(
    days: &[Day],
    open: Range<usize>,
    cv: f64,
    cancellation: Cancellation,
    notes: &mut Vec<String>,
) -> Result<Option<(Cuts, Vec<Cuts>)>, Error> {
    // A gamma time with this cv tells as much of the mean as 1 / cv² exponential ones.
    let count = |seen: &Observed| {
        let count = Count {
            events: seen.sums.served,
            exposure: seen.sums.service,
        };
        count.times(cv.max(LEAST_CV).powi(-2))
    };
    let counts = by_day_and_period(days, &open, count);
    let Some(model) = fit(days, &counts, "service", cancellation, notes)? else {
        return Ok(None);
    };
    let cuts = |cuts: Cuts| match cv {
        ..LEAST_CV => Cuts::crisp(cuts.typical()),
        _ => cuts,
    };
    let periods = (0..open.len()).map(|period| cuts(model.period(period).duration()));
    Ok(Some((
        cuts(model.whole_day().duration()),
        periods.collect(),
    )))
}

/// Total wait over the number who gave up: the maximum-likelihood mean of an exponential patience
/// when those served first show only that theirs was longer than their wait. One period holds too
/// few abandonments for a patience of its own.
pub(super) fn patience(
    days: &[Day],
    cancellation: Cancellation,
    notes: &mut Vec<String>,
) -> Result<Option<Cuts>, Error> {
    let count = |total: Sums| Count {
        events: if total.wait > 0.0 {
            total.abandoned
        } else {
            0.0
        },
        exposure: total.wait,
    };
    let counts: Vec<_> = days.iter().map(|day| vec![count(day.total())]).collect();
    let model = fit(days, &counts, "patience", cancellation, notes)?;
    Ok(model.map(|model| model.whole_day().duration()))
}

/// `None` if the counts hold no event.
fn fit(
    days: &[Day],
    counts: &[Vec<Count>],
    what: &str,
    cancellation: Cancellation,
    notes: &mut Vec<String>,
) -> Result<Option<MixedPoisson>, Error> {
    if !counts.iter().flatten().any(|count| count.events > 0.0) {
        return Ok(None);
    }
    let dates: Vec<_> = days.iter().map(|day| day.date).collect();
    let model = MixedPoisson::fit(counts, &dates, Busyness::pooled, cancellation)?;
    let drift = model.busyness.drift;
    notes.extend(drift.filter(|drift| drift.first * drift.last > 0.0).map(|drift| {
        format!(
            "Mean {what} drifts, from {} the average at the start to {} at the end. The plan is \
             for the average.",
            percent_change(1.0 / drift.first),
            percent_change(1.0 / drift.last)
        )
    }));
    Ok(Some(model))
}
