//! How the rows of a whole file are spread over the clock.

use std::collections::{BTreeMap, BTreeSet};

use super::Tally;

#[derive(Debug)]
pub(super) struct Grid {
    pub(super) rows: u64,
    /// The different dates and minutes among them.
    pub(super) slots: u64,
    /// The minutes after midnight that have a row on any day.
    pub(super) minutes: BTreeSet<usize>,
    /// How often each step, in minutes, separates one slot from the next on the same day.
    pub(super) steps: BTreeMap<usize, u64>,
    /// Nine periods in ten have the same whole number of rows to a slot.
    pub(super) is_even: bool,
    /// Nine rows in ten are on a whole minute.
    pub(super) is_round: bool,
}

impl Grid {
    pub(super) fn of(tally: &Tally, off_the_minute: u64) -> Self {
        let (mut rows, mut slots, mut periods) = (0, 0, 0);
        let (mut minutes, mut steps) = (BTreeSet::new(), BTreeMap::new());
        let mut rows_to_a_slot = BTreeMap::<u64, u64>::new();
        for day in tally.days.values() {
            let day_minutes: Vec<_> = day.minutes().collect();
            day_minutes
                .windows(2)
                .for_each(|pair| *steps.entry(pair[1] - pair[0]).or_default() += 1);
            for period in day_minutes.chunk_by(|a, b| a / tally.by == b / tally.by) {
                let (its_rows, its_slots) =
                    (day.periods[period[0] / tally.by].rows, period.len() as u64);
                (rows, slots, periods) = (rows + its_rows, slots + its_slots, periods + 1);
                *rows_to_a_slot.entry(its_rows / its_slots).or_default() +=
                    u64::from(its_rows % its_slots == 0);
            }
            minutes.extend(day_minutes);
        }
        Self {
            rows,
            slots,
            minutes,
            steps,
            is_even: rows_to_a_slot
                .values()
                .any(|&times| 10 * times >= 9 * periods),
            is_round: 10 * off_the_minute <= rows,
        }
    }

    /// The most minutes that divide the distance between any two times; 0 if there is one time.
    pub(super) fn pitch(&self) -> usize {
        let first = self.minutes.first().copied().unwrap_or(0);
        self.minutes.iter().fold(0, |mut pitch, minute| {
            let mut rest = minute - first;
            while rest > 0 {
                (pitch, rest) = (rest, pitch % rest);
            }
            pitch
        })
    }

    pub(super) fn usual_step(&self) -> Option<usize> {
        let most = self.steps.iter().rev().max_by_key(|&(_, times)| times);
        most.map(|(&step, _)| step)
    }

    /// Whether nine steps in ten are the usual one, and there are at least `enough` of those.
    pub(super) fn is_regular(&self, enough: u64) -> bool {
        let usual = self.usual_step().map_or(0, |step| self.steps[&step]);
        usual >= enough && 10 * usual >= 9 * self.steps.values().sum::<u64>()
    }

    /// The slots skipped within days, if a row is `interval` minutes.
    pub(super) fn holes(&self, interval: usize) -> u64 {
        let skipped = |(step, times): (&usize, &u64)| (step / interval - 1) as u64 * times;
        self.steps.iter().map(skipped).sum()
    }
}

/// Whether undated rows go through the day in order more than once, as several days would.
#[derive(Debug, Default)]
pub(super) struct Laps {
    rows: u64,
    first: u32,
    last: u32,
    /// Steps back of any size, and those of hours.
    falls: u64,
    restarts: u64,
}

impl Laps {
    pub(super) fn add(&mut self, second: u32) {
        if self.rows == 0 {
            self.first = second;
        }
        self.falls += u64::from(second < self.last);
        self.restarts += u64::from(second + 3 * 3600 < self.last);
        (self.rows, self.last) = (self.rows + 1, second);
    }

    /// A night shift starts again once, but ends before the time at which it began.
    pub(super) fn are_several(&self) -> bool {
        let overlaps = self.restarts > 1 || (self.restarts == 1 && self.last > self.first);
        overlaps && self.falls * 4 < self.rows && self.restarts * 10 < self.rows
    }
}
