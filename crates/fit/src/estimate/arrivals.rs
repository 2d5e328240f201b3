//! Arrival rates, and what a planner should know of the days behind them.

use std::ops::Range;

use fuzzyq_text::ClockTime;

use super::busyness::{Busyness, Group};
use super::counts::{Count, by_day_and_period};
use super::mixed::MixedPoisson;
use super::surges::{Surge, set_aside_days, set_aside_periods};
use crate::cancellation::Cancellation;
use crate::read::{Day, Observed};
use crate::words::{listed, percent_change};
use crate::{Error, Options};

/// Fits the periods in `open`, which are `by` minutes long.
pub(super) fn fit(
    days: &[Day],
    open: Range<usize>,
    by: usize,
    options: &Options,
    cancellation: Cancellation,
    notes: &mut Vec<String>,
) -> Result<MixedPoisson, Error> {
    let count = |seen: &Observed| Count {
        events: seen.sums.arrivals,
        exposure: seen.seconds,
    };
    let mut counts = by_day_and_period(days, &open, count);
    let dates: Vec<_> = days.iter().map(|day| day.date).collect();
    if !options.keep_surges {
        let mut surges = set_aside_periods(&mut counts, cancellation)?;
        surges.extend(set_aside_days(&mut counts, &dates));
        surges.sort_by_key(|surge| (surge.day, surge.periods.as_ref().map(|run| run.start)));
        let time = |period: usize| ClockTime::at_minute((open.start + period) * by);
        let name = |surge: &Surge| {
            let hours = surge.periods.as_ref();
            let hours = hours.map(|run| format!(" {}-{}", time(run.start), time(run.end)));
            let (day, hours) = (days[surge.day].name(), hours.unwrap_or_default());
            let Count { events, exposure } = surge.count;
            format!("{day}{hours} ({events} arrivals for about {exposure:.0})")
        };
        let (high, low): (Vec<_>, _) = surges.iter().partition(|surge| surge.count.rate() > 1.0);
        for (kind, found) in [("Surges", high), ("Lulls", low)] {
            if !found.is_empty() {
                notes.push(format!(
                    "{kind} were kept from widening the cuts, so the plan does not allow for \
                     them: {} (see --keep-surges).",
                    listed(found.into_iter().map(name))
                ));
            }
        }
    }
    let model = MixedPoisson::fit(&counts, &dates, Busyness::by_weekday, cancellation)?;
    notes.extend(weekday_note(&model.busyness.groups));
    notes.extend(model.busyness.drift.map(|drift| {
        format!(
            "The level drifts: arrivals go from {} the average day's at the start to {} at the \
             end. The plan is for the average; to follow the latest weeks, leave out the earlier \
             ones with --skip-dates FIRST..LAST.",
            percent_change(drift.first),
            percent_change(drift.last)
        )
    }));
    Ok(model)
}

fn weekday_note(groups: &[Group]) -> Option<String> {
    let name = |group: &Group| {
        let change = 100.0 * (group.count.rate() - 1.0);
        Some(format!(
            "{:?}s {:+}%",
            group.weekday?,
            change.round() as i64
        ))
    };
    let weekdays = groups.iter().map(name).collect::<Option<Vec<_>>>()?;
    Some(format!(
        "Weekdays differ from the average day: {}. The cuts span them all; for closer plans, fit \
         them apart with --days.",
        listed(weekdays)
    ))
}
