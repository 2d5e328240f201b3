//! Days and hours when the centre was closed or the logging was off.
//!
//! They are not quiet days: kept, they would drag the lower ends of the cuts to zero.

use fuzzyq_text::ClockTime;

use crate::read::{Account, Day, Reason};
use crate::words::{counted, listed};

/// A day with less than this share of the usual arrivals looks closed.
const QUIET_SHARE: f64 = 0.25;
/// Where this many arrivals are usual, none is no accident: a Poisson chance of 2e-9.
const TELLING_ARRIVALS: f64 = 20.0;

/// The upper median, so that of two days the fuller one is the norm.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

fn usual_rates(days: &[Day]) -> Vec<f64> {
    let periods = days.first().map_or(0, |day| day.periods.len());
    let rates = |period: usize| {
        days.iter()
            .filter_map(move |day| Some(day.periods[period]?.rate()))
    };
    (0..periods).map(|period| median(rates(period))).collect()
}

/// The arrivals that each of the day's periods would have at the usual rates.
fn expected(day: &Day, usual: &[f64]) -> Vec<f64> {
    let periods = day.periods.iter().zip(usual);
    periods
        .map(|(period, rate)| period.map_or(0.0, |period| period.seconds * rate))
        .collect()
}

pub(crate) fn drop_quiet_days(days: &mut Vec<Day>, account: &mut Account, notes: &mut Vec<String>) {
    let usual = usual_rates(days);
    let is_quiet = |day: &Day| {
        let expected: f64 = expected(day, &usual).iter().sum();
        expected >= TELLING_ARRIVALS && day.total().arrivals < QUIET_SHARE * expected
    };
    // If every day looks quiet, they keep different hours and there is no norm to go by.
    if days.iter().all(is_quiet) {
        return;
    }
    let quiet: Vec<_> = days.extract_if(.., |day| is_quiet(day)).collect();
    account.add(
        Reason::QuietDay,
        quiet.iter().map(|day| day.total().rows).sum(),
    );
    if !quiet.is_empty() {
        notes.push(format!(
            "Took {} with under a quarter of the usual arrivals as closed: {} \
             (see --keep-quiet-days).",
            counted(quiet.len() as u64, "day"),
            listed(quiet.iter().map(Day::name))
        ));
    }
}

/// Drops each run of empty periods that should have been busy, and the period on either side if
/// it is below the usual, since the gap presumably began or ended inside it.
pub(super) fn drop_gaps(
    days: &mut [Day],
    by: usize,
    account: &mut Account,
    notes: &mut Vec<String>,
) {
    let usual = usual_rates(days);
    let mut gaps = Vec::new();
    for day in days {
        let expected = expected(day, &usual);
        let arrivals: Vec<_> = day
            .periods
            .iter()
            .map(|p| p.map_or(0.0, |p| p.sums.arrivals))
            .collect();
        // A slow day expects fewer arrivals in every period.
        let level = (arrivals.iter().sum::<f64>() / expected.iter().sum::<f64>()).min(1.0);
        let mut end = 0;
        for run in arrivals.chunk_by(|a, b| (*a == 0.0) == (*b == 0.0)) {
            let start = end;
            end += run.len();
            if run[0] > 0.0 || level * expected[start..end].iter().sum::<f64>() < TELLING_ARRIVALS {
                continue;
            }
            let around = start.saturating_sub(1)..arrivals.len().min(end + 1);
            let short: Vec<_> = around.filter(|&at| arrivals[at] < expected[at]).collect();
            for &at in &short {
                account.add(
                    Reason::BesideGap,
                    day.periods[at].take().map_or(0, |p| p.sums.rows),
                );
            }
            if let Some((first, last)) = short.first().zip(short.last()) {
                let (from, to) = (
                    ClockTime::at_minute(first * by),
                    ClockTime::at_minute((last + 1) * by),
                );
                gaps.push(format!("{} {from}-{to}", day.name()));
            }
        }
    }
    if !gaps.is_empty() {
        notes.push(format!(
            "Took usually busy hours without arrivals as closed or unlogged: {} \
             (see --keep-quiet-days).",
            listed(gaps)
        ));
    }
}
