//! How much of each period a day's rows cover.

use fuzzyq_text::ClockTime;
use jiff::civil::Date;

use super::tally::{DayTally, Sums, Tally};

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

    /// The sums of several days together.
    pub(crate) fn total_of(days: &[Self]) -> Sums {
        days.iter()
            .map(Self::total)
            .collect::<Vec<_>>()
            .iter()
            .sum()
    }

    pub(crate) fn total(&self) -> Sums {
        self.periods
            .iter()
            .flatten()
            .map(|period| &period.sums)
            .sum()
    }
}

/// A log covers its days whole; counts cover the intervals, of so many minutes, that have a row.
pub(super) fn days(tally: &Tally, interval: Option<usize>) -> Vec<Day> {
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
    tally.days.iter().map(day).collect()
}

/// Warns when the doors open or close well inside a period, which dilutes its rate.
pub(super) fn part_period_notes(tally: &Tally) -> Vec<String> {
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
                ClockTime::at_minute(edge),
                ClockTime::at_minute(minute / by * by)
            )
        })
    };
    edges.into_iter().filter_map(note).collect()
}
