//! The flags of `fuzzyq fit`, and those that `fuzzyq replay` shares with it.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fuzzyq_text::Encoding;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use crate::cell::{Clock, DateFormat, DecimalMark, Unit, Weekdays, duration_with_unit};

pub(crate) const MINUTES_A_DAY: usize = 24 * 60;

const COLUMNS: &str =
    "Columns (a name, a number from 1, or a sum such as \"talk + wrap\"; guessed when plain)";
const USED: &str = "What to take from the file";
const PLAN: &str = "The plan";
const READING: &str = "Reading an ambiguous file";

/// What to fit, and what to plan for.
#[derive(Debug, Clone, clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub(crate) log: LogOptions,

    /// The length of a period, such as 15min, 30min or 1h [default: 1h, or a row's if longer]
    #[arg(long, value_name = "DURATION", value_parser = minutes, help_heading = PLAN)]
    pub(crate) by: Option<usize>,
    /// Let rare surges and lulls widen the cuts
    #[arg(long, help_heading = PLAN)]
    pub(crate) keep_surges: bool,
    /// The condition to staff for; may be repeated
    #[arg(long, value_name = "CONDITION", default_value = "service_level(20 s) >= 0.8", value_parser = condition, help_heading = PLAN)]
    pub(crate) target: Vec<String>,
    /// How sure the plan must be of meeting the target
    #[arg(long, value_name = "SHARE", default_value = "0.9", value_parser = credibility, help_heading = PLAN)]
    pub(crate) credibility: f64,
    /// The share of paid time in which staff are not available
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = shrinkage, help_heading = PLAN)]
    pub(crate) shrinkage: f64,
}

/// A log, and how to read it.
#[derive(Debug, Clone, clap::Args)]
pub struct LogOptions {
    /// A log (one row a customer) or interval counts, as delimited text or xlsx
    pub(crate) file: PathBuf,

    /// When the customer joined the queue, or the interval began; may include the date
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub(crate) time: Option<String>,
    /// The date, when it has a column of its own
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub(crate) date: Option<String>,
    /// The service time (with counts: the interval's mean service time)
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub(crate) service: Option<String>,
    /// The time spent waiting, until service or until giving up (with counts: the mean over all arrivals)
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub(crate) wait: Option<String>,
    /// Who gave up: outcome=HANG,LOST, or the name of a yes/no column (with counts: how many)
    #[arg(long, value_name = "COLUMN[=VALUES]", help_heading = COLUMNS)]
    pub(crate) abandoned: Option<String>,
    /// Who else was not served: outcome=BUSY,VOICEMAIL
    #[arg(long, value_name = "COLUMN=VALUES", help_heading = COLUMNS)]
    pub(crate) unserved: Option<String>,
    /// The arrivals in each interval, when a row is an interval
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub(crate) count: Option<String>,
    /// The ticket or call, when it has several rows; each counts once, at its earliest time
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS, conflicts_with_all = ["count", "rows"])]
    pub(crate) id: Option<String>,

    /// The unit of bare durations in the file, and of a fit's results [default: s]
    #[arg(long, value_parser = unit(), help_heading = USED)]
    pub(crate) unit: Option<Unit>,
    /// Minutes in a period, which only a fit lets its user choose.
    #[arg(skip)]
    pub(crate) by: Option<usize>,
    /// The days of the week to use, such as mon-fri or sat,sun [default: all]
    #[arg(long, help_heading = USED)]
    pub(crate) days: Option<Weekdays>,
    /// Dates to leave out, such as 2025-12-24,2025-12-27..2025-12-31
    #[arg(long, value_name = "DATES", value_delimiter = ',', value_parser = dates, help_heading = USED)]
    pub(crate) skip_dates: Vec<RangeInclusive<Date>>,
    /// Leave out the rows with these values, such as outcome=TEST; may be repeated
    #[arg(long, value_name = "COLUMN=VALUES", help_heading = USED)]
    pub(crate) exclude: Vec<String>,
    /// Keep the days and hours that look closed or unlogged
    #[arg(long, help_heading = USED)]
    pub(crate) keep_quiet_days: bool,
    /// The mean service time, such as 4min, for a file without service times
    #[arg(long, value_name = "DURATION", value_parser = seconds, conflicts_with = "service", help_heading = USED)]
    pub(crate) mean_service: Option<f64>,

    /// What a row is
    #[arg(long, value_enum, value_name = "KIND", help_heading = READING, conflicts_with = "count")]
    pub(crate) rows: Option<Rows>,
    /// Which end of its interval a row's time marks [default: start, unless its heading says end]
    #[arg(long, value_enum, value_name = "END", help_heading = READING)]
    pub(crate) time_marks: Option<End>,
    /// What an interval's service and wait are [default: means, unless they look like totals]
    #[arg(long, value_enum, value_name = "KIND", help_heading = READING)]
    pub(crate) durations: Option<Durations>,
    /// How dates are written: a pattern such as %d/%m/%Y, or `excel`, `excel1904` or `unix` for serial numbers
    #[arg(long, value_name = "FORMAT", help_heading = READING)]
    pub(crate) date_format: Option<DateFormat>,
    /// Convert times that carry Z or an offset to this zone, such as Europe/Paris
    #[arg(long, value_name = "ZONE", value_parser = time_zone, help_heading = READING)]
    pub(crate) time_zone: Option<TimeZone>,
    /// The decimal mark, which settles 1,234 and 1.234
    #[arg(long, value_enum, value_name = "MARK", help_heading = READING)]
    pub(crate) decimal: Option<DecimalMark>,
    /// What a duration such as 3:20 means
    #[arg(long, value_enum, value_name = "FORMAT", help_heading = READING)]
    pub(crate) duration_format: Option<Clock>,
    /// The time that one row of counts covers [default: the step between rows]
    #[arg(long, value_name = "DURATION", value_parser = minutes, help_heading = READING)]
    pub(crate) interval: Option<usize>,
    /// The encoding of a file without a byte-order mark, such as windows-1251
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = READING)]
    pub(crate) encoding: Option<&'static Encoding>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub(crate) sheet: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Rows {
    Customers,
    Intervals,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum End {
    Start,
    End,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Durations {
    Means,
    Totals,
}

impl Options {
    pub(crate) fn unit(&self) -> Unit {
        self.log.unit()
    }
}

impl LogOptions {
    pub(crate) fn unit(&self) -> Unit {
        self.unit.unwrap_or(Unit::Second)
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
        ];
        let ruled = self
            .abandoned
            .iter()
            .filter_map(|rule| rule.split('=').next());
        names.into_iter().flatten().map(String::as_str).chain(ruled)
    }
}

fn unit() -> impl TypedValueParser<Value = Unit> {
    let symbols = [Unit::Second, Unit::Minute, Unit::Hour, Unit::Day].map(Unit::symbol);
    PossibleValuesParser::new(symbols).try_map(|symbol| Unit::named(&symbol).ok_or("not a unit"))
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    duration_with_unit(text)
        .filter(|&seconds| seconds > 0.0)
        .ok_or("expected a positive duration with its unit, such as 90s, 30min or 1h")
}

fn minutes(text: &str) -> Result<usize, &'static str> {
    let minutes = seconds(text)? / 60.0;
    if minutes.fract() == 0.0 && MINUTES_A_DAY.is_multiple_of(minutes as usize) {
        Ok(minutes as usize)
    } else {
        Err("expected whole minutes that divide a day, such as 15min, 30min or 1h")
    }
}

fn condition(text: &str) -> Result<String, &'static str> {
    match text.split_once(['<', '>', '≤', '≥']) {
        Some((measure, bound))
            if !measure.trim().is_empty() && bound.contains(char::is_numeric) =>
        {
            Ok(text.to_owned())
        }
        _ => Err("expected a measure and its bound, in quotes, such as \"p_abandon <= 0.05\""),
    }
}

fn credibility(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|&x| x > 0.0 && x <= 1.0);
    share.ok_or("expected a number above 0 and up to 1, such as 0.9")
}

fn shrinkage(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|x| (0.0..1.0).contains(x));
    share.ok_or("expected a number from 0 to below 1, such as 0.3")
}

fn dates(text: &str) -> Result<RangeInclusive<Date>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected a date such as 2025-12-24, or a range such as 2025-12-24..2025-12-31"),
    }
}

fn time_zone(name: &str) -> Result<TimeZone, &'static str> {
    TimeZone::get(name).map_err(|_| "expected a zone such as UTC or America/New_York")
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected an encoding such as utf-8, windows-1251 or shift_jis")
}
