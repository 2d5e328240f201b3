//! The flags by which `fit` and `replay` both read a log.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use fuzzyq_fit::parse::{self, Choices};
use fuzzyq_fit::{
    DateFormat, DateRange, DecimalMark, DurationFormat, DurationsAre, Encoding, LogOptions,
    PeriodLength, RowsAre, TimeMarks, TimeUnit, TimeZone, Weekdays,
};

const COLUMNS: &str =
    "Columns (a name, a number from 1, or a sum such as \"talk + wrap\"; guessed when plain)";
const USED: &str = "What to take from the file";
const READING: &str = "Reading an ambiguous file";

#[derive(clap::Args)]
pub(crate) struct LogFlags {
    /// A log (one row a customer) or interval counts, as delimited text or xlsx
    pub(crate) file: PathBuf,

    /// When the customer joined the queue, or the interval began; may include the date
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    time: Option<String>,
    /// The date, when it has a column of its own
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    date: Option<String>,
    /// The service time (with counts: the interval's mean service time)
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    service: Option<String>,
    /// The time spent waiting, until service or until giving up (with counts: the mean over all arrivals)
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    wait: Option<String>,
    /// Who gave up: outcome=HANG,LOST, or the name of a yes/no column (with counts: how many)
    #[arg(long, value_name = "COLUMN[=VALUES]", help_heading = COLUMNS)]
    abandoned: Option<String>,
    /// Who else was not served: outcome=BUSY,VOICEMAIL
    #[arg(long, value_name = "COLUMN=VALUES", help_heading = COLUMNS)]
    unserved: Option<String>,
    /// The arrivals in each interval, when a row is an interval
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    count: Option<String>,
    /// The ticket or call, when it has several rows; each counts once, at its earliest time
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS, conflicts_with_all = ["count", "rows"])]
    id: Option<String>,
    /// The kind of customer, such as a call's type or skill; each value is a class
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    class: Option<String>,

    /// The unit of bare durations in the file, and of a fit's results [default: s]
    #[arg(long, value_parser = one_of(parse::UNIT), help_heading = USED)]
    unit: Option<TimeUnit>,
    /// The days of the week to use, such as mon-fri or sat,sun [default: all]
    #[arg(long, help_heading = USED)]
    days: Option<Weekdays>,
    /// Dates to leave out, such as 2025-12-24,2025-12-27..2025-12-31
    #[arg(long, value_name = "DATES", value_delimiter = ',', value_parser = parse::dates, help_heading = USED)]
    skip_dates: Vec<DateRange>,
    /// Leave out the rows with these values, such as outcome=TEST; may be repeated
    #[arg(long, value_name = "COLUMN=VALUES", help_heading = USED)]
    exclude: Vec<String>,
    /// Keep the days and hours that look closed or unlogged
    #[arg(long, help_heading = USED)]
    keep_quiet_days: bool,
    /// The mean service time, such as 4min, for a file without service times
    #[arg(long, value_name = "DURATION", value_parser = parse::seconds, conflicts_with = "service", help_heading = USED)]
    mean_service: Option<f64>,

    /// What a row is
    #[arg(long, value_parser = one_of(parse::ROWS), value_name = "KIND", help_heading = READING, conflicts_with = "count")]
    rows: Option<RowsAre>,
    /// Which end of its interval a row's time marks [default: start, unless its heading says end]
    #[arg(long, value_parser = one_of(parse::TIME_MARKS), value_name = "END", help_heading = READING)]
    time_marks: Option<TimeMarks>,
    /// What an interval's service and wait are [default: means, unless they look like totals]
    #[arg(long, value_parser = one_of(parse::DURATIONS), value_name = "KIND", help_heading = READING)]
    durations: Option<DurationsAre>,
    /// How dates are written: a pattern such as %d/%m/%Y, or `excel`, `excel1904` or `unix` for serial numbers
    #[arg(long, value_name = "FORMAT", help_heading = READING)]
    date_format: Option<DateFormat>,
    /// Convert times that carry Z or an offset to this zone, such as Europe/Paris
    #[arg(long, value_name = "ZONE", value_parser = parse::time_zone, help_heading = READING)]
    time_zone: Option<TimeZone>,
    /// The decimal mark, which settles 1,234 and 1.234
    #[arg(long, value_parser = one_of(parse::DECIMAL), value_name = "MARK", help_heading = READING)]
    decimal: Option<DecimalMark>,
    /// What a duration such as 3:20 means
    #[arg(long, value_parser = one_of(parse::DURATION_FORMAT), value_name = "FORMAT", help_heading = READING)]
    duration_format: Option<DurationFormat>,
    /// The time that one row of counts covers [default: the step between rows]
    #[arg(long, value_name = "DURATION", value_parser = parse::period_length, help_heading = READING)]
    interval: Option<PeriodLength>,
    /// The encoding of a file without a byte-order mark, such as windows-1251
    #[arg(long, value_name = "NAME", value_parser = parse::encoding, help_heading = READING)]
    encoding: Option<&'static Encoding>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,
}

impl LogFlags {
    pub(crate) fn options(self) -> LogOptions {
        LogOptions {
            time: self.time,
            date: self.date,
            service: self.service,
            wait: self.wait,
            abandoned: self.abandoned,
            unserved: self.unserved,
            count: self.count,
            id: self.id,
            class: self.class,
            unit: self.unit,
            days: self.days,
            skip_dates: self.skip_dates,
            exclude: self.exclude,
            keep_quiet_days: self.keep_quiet_days,
            mean_service: self.mean_service,
            rows: self.rows,
            time_marks: self.time_marks,
            durations: self.durations,
            date_format: self.date_format,
            time_zone: self.time_zone,
            decimal: self.decimal,
            duration_format: self.duration_format,
            interval: self.interval,
            encoding: self.encoding,
            sheet: self.sheet,
        }
    }
}

/// A parser that also lists its choices in the help and in completions.
fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let listed =
        |(names, _): &(&'static [&str], T)| PossibleValue::new(names[0]).aliases(&names[1..]);
    PossibleValuesParser::new(choices.0.iter().map(listed))
        .try_map(move |name| choices.parse(&name))
}
