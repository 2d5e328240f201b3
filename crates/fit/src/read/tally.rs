//! Sums by day and period: all that is kept of the rows.

use std::collections::BTreeMap;
use std::iter::Sum;

use fuzzyq_text::MINUTES_A_DAY;
use jiff::civil::Date;

use crate::Error;

/// Days times periods, which is what memory grows with: 19 years of five-minute periods.
pub(super) const MOST_PERIODS: usize = 2_000_000;

/// Times are in seconds.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sums {
    pub(crate) rows: u64,
    pub(crate) arrivals: f64,
    pub(crate) served: f64,
    pub(crate) service: f64,
    pub(crate) service_squares: f64,
    pub(crate) wait: f64,
    pub(crate) abandoned: f64,
}

impl Sums {
    fn add(&mut self, other: &Self) {
        self.rows += other.rows;
        self.arrivals += other.arrivals;
        self.served += other.served;
        self.service += other.service;
        self.service_squares += other.service_squares;
        self.wait += other.wait;
        self.abandoned += other.abandoned;
    }
}

impl<'a> Sum<&'a Sums> for Sums {
    fn sum<I: Iterator<Item = &'a Self>>(all: I) -> Self {
        let mut total = Self::default();
        all.for_each(|sums| total.add(sums));
        total
    }
}

#[derive(Debug)]
pub(crate) struct DayTally {
    pub(crate) periods: Vec<Sums>,
    /// One bit for each minute that has a row.
    minutes: [u32; MINUTES_A_DAY / 32],
}

impl DayTally {
    /// The minutes after midnight that have a row, in order.
    pub(crate) fn minutes(&self) -> impl Iterator<Item = usize> {
        (0..MINUTES_A_DAY).filter(|minute| self.minutes[minute / 32] >> (minute % 32) & 1 == 1)
    }
}

#[derive(Debug)]
pub(crate) struct Tally {
    /// Minutes in a period.
    pub(crate) by: usize,
    /// A file without dates has one day, `None`.
    pub(crate) days: BTreeMap<Option<Date>, DayTally>,
}

impl Tally {
    pub(super) fn new(by: usize) -> Self {
        Self {
            by,
            days: BTreeMap::new(),
        }
    }

    pub(super) fn add(
        &mut self,
        date: Option<Date>,
        minute: usize,
        row: &Sums,
    ) -> Result<(), Error> {
        let periods = MINUTES_A_DAY / self.by;
        let day = self.days.entry(date).or_insert_with(|| DayTally {
            periods: vec![Sums::default(); periods],
            minutes: [0; _],
        });
        day.periods[minute / self.by].add(row);
        day.minutes[minute / 32] |= 1 << (minute % 32);
        if self.days.len() * periods > MOST_PERIODS {
            return Err(Error::input(format!(
                "days times periods passes the limit of {MOST_PERIODS}; use a longer --by"
            )));
        }
        Ok(())
    }
}
