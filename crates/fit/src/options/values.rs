//! What a user may choose about a fit, and about the reading of a log, which a replay shares.
//!
//! Each field is named as its flag is, and messages speak of it by that flag.

use std::ops::RangeInclusive;

use fuzzyq_text::{Encoding, MINUTES_A_DAY, TimeUnit};
use jiff::civil::Date;
use jiff::tz::TimeZone;

use crate::Error;
use crate::cell::{DateFormat, DecimalMark, DurationFormat, Weekdays};

/// Consecutive dates, with both ends included.
pub type DateRange = RangeInclusive<Date>;

/// What to fit, and what to plan for.
#[derive(Debug, Clone)]
pub struct Options {
    /// How to read the log.
    pub log: LogOptions,
    /// By default an hour, or a row's interval if that is longer.
    pub by: Option<PeriodLength>,
    /// Lets rare surges and lulls widen the cuts.
    pub keep_surges: bool,
    /// The conditions to staff for.
    pub target: Vec<String>,
    /// How sure the plan must be of meeting the target.
    pub credibility: f64,
    /// The share of paid time in which staff are not available.
    pub shrinkage: f64,
}

/// How to read a log. What is left unset is guessed from the file, when the file makes it plain.
///
/// A column is a name, a number from 1, or a sum such as `talk + wrap`.
#[derive(Debug, Clone, Default)]
pub struct LogOptions {
    /// The column of the times of arrival, or of the intervals' times.
    pub time: Option<String>,
    /// The column of the dates.
    pub date: Option<String>,
    /// The column of the service times.
    pub service: Option<String>,
    /// The column of the waits.
    pub wait: Option<String>,
    /// Who gave up, as `COLUMN` or `COLUMN=VALUES`.
    pub abandoned: Option<String>,
    /// Who else was not served, as `COLUMN=VALUES`.
    pub unserved: Option<String>,
    /// The column of the arrivals in each interval.
    pub count: Option<String>,
    /// The column that tells which rows are one customer's.
    pub id: Option<String>,
    /// The column whose values are the classes of customer.
    pub class: Option<String>,

    /// The unit of bare durations in the file, and of a fit's results. Seconds by default.
    pub unit: Option<TimeUnit>,
    /// The days of the week to use.
    pub days: Option<Weekdays>,
    /// The dates to leave out.
    pub skip_dates: Vec<DateRange>,
    /// The rows to leave out, each as `COLUMN=VALUES`.
    pub exclude: Vec<String>,
    /// Keeps the days and hours that look closed or unlogged.
    pub keep_quiet_days: bool,
    /// In seconds, for a file without service times.
    pub mean_service: Option<f64>,

    /// What a row is.
    pub rows: Option<RowsAre>,
    /// Which end of its interval a row's time marks.
    pub time_marks: Option<TimeMarks>,
    /// What an interval's service and wait are.
    pub durations: Option<DurationsAre>,
    /// How dates are written.
    pub date_format: Option<DateFormat>,
    /// The zone to which times with an offset are converted.
    pub time_zone: Option<TimeZone>,
    /// Settles `1,234` and `1.234`.
    pub decimal: Option<DecimalMark>,
    /// Settles `3:20`.
    pub duration_format: Option<DurationFormat>,
    /// The time that one row of counts covers.
    pub interval: Option<PeriodLength>,
    /// The encoding of a file without a byte-order mark.
    pub encoding: Option<&'static Encoding>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
}

/// Whole minutes that divide a day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PeriodLength(usize);

impl PeriodLength {
    /// `None` unless a day is a whole number of such periods.
    pub fn from_minutes(minutes: usize) -> Option<Self> {
        MINUTES_A_DAY
            .is_multiple_of(minutes)
            .then_some(Self(minutes))
    }

    pub(crate) fn minutes(self) -> usize {
        self.0
    }
}

/// What the rows of a log are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowsAre {
    /// One row for each customer.
    Customers,
    /// One row for each interval, with its count of arrivals.
    Intervals,
}

/// Which end of its interval a row's time marks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimeMarks {
    /// `09:00` is the interval from 09:00.
    Start,
    /// `09:00` is the interval up to 09:00.
    End,
}

/// What the service and wait of an interval are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DurationsAre {
    /// Means over the interval's customers.
    Means,
    /// Sums over the interval's customers.
    Totals,
}

impl Options {
    /// The call centres' customary 80% answered within 20 seconds.
    pub const DEFAULT_TARGET: &str = "service_level(20 s) >= 0.8";
    /// High enough that the plan covers busy days, and short of the worst day imaginable.
    pub const DEFAULT_CREDIBILITY: f64 = 0.9;

    pub(crate) fn unit(&self) -> TimeUnit {
        self.log.unit()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            log: LogOptions::default(),
            by: None,
            keep_surges: false,
            target: vec![Self::DEFAULT_TARGET.into()],
            credibility: Self::DEFAULT_CREDIBILITY,
            shrinkage: 0.0,
        }
    }
}

impl LogOptions {
    pub(crate) fn unit(&self) -> TimeUnit {
        self.unit.unwrap_or(TimeUnit::Second)
    }

    /// Refuses two options that contradict each other.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let id = ("--id", self.id.is_some());
        let count = ("--count", self.count.is_some());
        let rows = ("--rows", self.rows.is_some());
        let service = ("--service", self.service.is_some());
        let mean_service = ("--mean-service", self.mean_service.is_some());
        for conflict in [
            (id, count),
            (id, rows),
            (rows, count),
            (mean_service, service),
        ] {
            if let ((first, true), (second, true)) = conflict {
                return Err(Error::input(format!(
                    "{first} cannot be used with {second}"
                )));
            }
        }
        Ok(())
    }

    /// The flags that name columns, without any `=VALUES`.
    pub(crate) fn column_flags(&self) -> impl Iterator<Item = &str> {
        let names = [
            &self.time,
            &self.date,
            &self.service,
            &self.wait,
            &self.count,
            &self.id,
            &self.class,
        ];
        let ruled = self
            .abandoned
            .iter()
            .filter_map(|rule| rule.split('=').next());
        names.into_iter().flatten().map(String::as_str).chain(ruled)
    }
}
