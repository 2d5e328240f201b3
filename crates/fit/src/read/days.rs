//! How much of each period a day's rows cover.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::tally::{DayTally, Sums, Tally};
use super::Raw;
use crate::words::{clock, counted};
use crate::{Error, Options};

#[derive(Debug)]
pub(crate) struct Day {
    pub(crate) date: Option<Date>,
    /// `None` where nothing was observed, which is not the same as no arrivals.
    pub(crate) periods: Vec<Option<Observed>>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Observed {
    pub(crate) sums: Sums,
    pub(crate) seconds: f64,
}

impl Observed {
    pub(crate) fn rate(&self) -> f64 {
        self.sums.arrivals / self.seconds
    }
}

impl Day {
    pub(crate) fn name(&self) -> String {
        self.date.map(|date| date.to_string()).unwrap_or_default()
    }

    pub(crate) fn total(&self) -> Sums {
        self.periods
            .iter()
            .flatten()
            .map(|period| &period.sums)
            .sum()
    }
}

/// A log covers its days whole; counts cover the intervals that have a row.
pub(super) fn days(
    log: &Raw,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Vec<Day>, Error> {
    let tally = &log.tally;
    let interval = if log.columns.count.is_some() {
        let interval = interval(tally, options)?;
        describe_counts(tally, interval, notes);
        Some(interval)
    } else {
        notes.extend(check_spacing(log, options)?);
        notes.extend(part_period_notes(tally));
        None
    };
    let day = |(&date, day): (&Option<Date>, &DayTally)| {
        let mut minutes = vec![if interval.is_some() { 0 } else { tally.by }; day.periods.len()];
        for minute in day.minutes() {
            minutes[minute / tally.by] += interval.unwrap_or(0);
        }
        let observed = |(&sums, minutes): (&Sums, usize)| {
            let seconds = 60.0 * minutes as f64;
            (minutes > 0).then_some(Observed { sums, seconds })
        };
        let periods = day.periods.iter().zip(minutes).map(observed).collect();
        Day { date, periods }
    };
    Ok(tally.days.iter().map(day).collect())
}

/// How often each step, in minutes, separates one row's time from the next on the same day.
fn steps(tally: &Tally) -> BTreeMap<usize, u64> {
    let mut steps = BTreeMap::new();
    for day in tally.days.values() {
        for (earlier, later) in day.minutes().zip(day.minutes().skip(1)) {
            *steps.entry(later - earlier).or_default() += 1;
        }
    }
    steps
}

fn rows(tally: &Tally) -> u64 {
    tally
        .days
        .values()
        .flat_map(|day| &day.periods)
        .map(|sums| sums.rows)
        .sum()
}

/// The minutes that one row of counts covers.
fn interval(tally: &Tally, options: &Options) -> Result<usize, Error> {
    let steps = steps(tally);
    let usual = steps
        .iter()
        .rev()
        .max_by_key(|&(_, times)| times)
        .map(|(&step, _)| step);
    let interval = options.interval.or(usual).ok_or_else(|| {
        Error::input("one time a day does not show how long a row of counts is; give --interval")
    })?;
    if let Some(odd) = steps.keys().find(|step| !step.is_multiple_of(interval)) {
        return Err(Error::input(format!(
            "rows of counts should be {interval} min apart, but some are {odd} min apart; give \
             their length with --interval, or --wait if a row is one customer"
        )));
    }
    // Any log fits a grid of minutes, so there a guessed column needs a grid without holes.
    if interval == 1 && steps.len() > 1 && options.count.is_none() {
        return Err(Error::input(
            "a column is named like counts, but the times are uneven like a log's; give --count \
             if a row is an interval, or --wait if it is one customer",
        ));
    }
    if !tally.by.is_multiple_of(interval) {
        return Err(Error::input(format!(
            "rows of {interval} min do not fill periods of {} min; make --by a multiple of \
             {interval}min",
            tally.by
        )));
    }
    Ok(interval)
}

fn describe_counts(tally: &Tally, interval: usize, notes: &mut Vec<String>) {
    notes.push(format!(
        "Took each row as the arrivals in the {interval} min from its time."
    ));
    let skipped = |(step, times): (usize, u64)| (step / interval - 1) as u64 * times;
    let missing: u64 = steps(tally).into_iter().map(skipped).sum();
    if missing > 0 {
        notes.push(format!(
            "Took {} without a count as unobserved, not as zero; add rows of 0 if nobody came.",
            counted(missing, "interval")
        ));
    }
    let times: usize = tally.days.values().map(|day| day.minutes().count()).sum();
    let repeats = rows(tally) - times as u64;
    if repeats > 0 {
        let rows = counted(repeats, "row");
        notes.push(format!(
            "Added {rows} to an earlier count with the same date and time."
        ));
    }
}

/// Counts read as a log would give one arrival an interval, whatever the true load.
fn check_spacing(log: &Raw, options: &Options) -> Result<Option<String>, Error> {
    let columns = &log.columns;
    let spare_column = log.width > 1 + usize::from(columns.date.is_some());
    let known_log = columns.wait.is_some() || options.service.is_some();
    let possible_steps = rows(&log.tally) - log.tally.days.len() as u64;
    let regular = |&(_, times): &(usize, u64)| times >= 6 && times * 10 >= possible_steps * 9;
    match steps(&log.tally).into_iter().find(regular) {
        Some((step, _)) if spare_column && !known_log => Err(Error::input(format!(
            "the rows are evenly {step} min apart, like counts; name the column of counts with \
             --count, or give --service if a row is one customer"
        ))),
        Some((step, _)) if !known_log => Ok(Some(format!(
            "ASSUMED that a row is one customer, though the rows are evenly {step} min apart like \
             counts that have lost their column."
        ))),
        _ => Ok(None),
    }
}

/// Warns when the doors open or close well inside a period, which dilutes its rate.
fn part_period_notes(tally: &Tally) -> Vec<String> {
    let days = || tally.days.values();
    let first = days()
        .filter_map(|day| day.minutes().next())
        .min()
        .unwrap_or(0);
    let last = days()
        .filter_map(|day| day.minutes().last())
        .max()
        .unwrap_or(0);
    let by = tally.by;
    let edges = [
        ("before", first, first, first % by),
        ("after", last, last + 1, by - 1 - last % by),
    ];
    let note = |(side, minute, edge, empty): (&str, usize, usize, usize)| {
        let arrivals: f64 = days().map(|day| day.periods[minute / by].arrivals).sum();
        let covered = 1.0 - empty as f64 / by as f64;
        // The chance that a steady stream leaves so much of the period empty.
        (covered <= 0.8 && covered.powf(arrivals) < 1e-4).then(|| {
            format!(
                "Nobody arrives {side} {}, so the {} period understates the rate while open; \
                 try a shorter --by.",
                clock(edge),
                clock(minute / by * by)
            )
        })
    };
    edges.into_iter().filter_map(note).collect()
}
