//! The rows themselves, which a replay needs and a fit does not.

use jiff::civil::Date;

use super::Sums;
use super::arrival::Arrival;
use super::measure::Visit;
use crate::Error;
use crate::columns::Outcome;

/// About 600 MB of them.
const MOST_RECORDS: usize = 10_000_000;

/// What is kept of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    Sums,
    Records,
}

/// One customer or one interval.
#[derive(Debug, Clone, Copy)]
pub struct Record {
    /// A file without dates has one day, `None`.
    pub date: Option<Date>,
    /// After midnight.
    pub second: u32,
    /// Its place among the classes of the history, or 0 if that has none.
    pub class: u16,
    /// What happened then.
    pub entry: Entry,
}

/// What a row tells. Times are in seconds.
#[derive(Debug, Clone, Copy)]
pub enum Entry {
    /// One arrival.
    Customer {
        /// Known only of those served.
        service: Option<f64>,
        /// Until served, or until giving up.
        wait: Option<f64>,
        /// Whether the wait ended by giving up.
        gave_up: bool,
    },
    /// The arrivals from that time on.
    Interval {
        /// How many.
        arrivals: u32,
        /// Over those served.
        mean_service: Option<f64>,
    },
}

impl Record {
    pub(super) fn add(
        all: &mut Vec<Self>,
        arrival: Arrival,
        class: u16,
        entry: Entry,
    ) -> Result<(), Error> {
        if all.len() == MOST_RECORDS {
            return Err(Error::input(format!(
                "the rows pass a replay's limit of {MOST_RECORDS}; leave some out with --skip-dates"
            )));
        }
        all.push(Self {
            date: arrival.date,
            second: arrival.second,
            class,
            entry,
        });
        Ok(())
    }
}

impl Entry {
    /// How many came.
    pub fn arrivals(self) -> u32 {
        match self {
            Self::Customer { .. } => 1,
            Self::Interval { arrivals, .. } => arrivals,
        }
    }

    pub(super) fn of_visit(visit: Visit) -> Self {
        Self::Customer {
            service: visit.service.filter(|_| visit.outcome == Outcome::Served),
            wait: visit.wait,
            gave_up: visit.outcome == Outcome::GaveUp,
        }
    }

    pub(super) fn of_interval(sums: &Sums) -> Self {
        Self::Interval {
            arrivals: sums.arrivals as u32,
            mean_service: (sums.served > 0.0).then(|| sums.service / sums.served),
        }
    }
}
