//! Fuzzy rates from a call log or from interval counts.
//!
//! Data flows one way. `input` turns a file into rows, `columns` finds what each column holds, and
//! `read` decides what a row is and tallies the rows by day and period, with `cell` reading each
//! value. That ends the reading. `estimate` turns the days into cuts, and `output` writes those as
//! a scenario, JSON or a table. `history` keeps the rows themselves instead, for a replay.
//!
//! A [`LogFile`] is a path or an upload, and a [`Fit`] returns its files for the caller to write.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod cancellation;
mod cell;
mod class_name;
mod columns;
mod error;
mod estimate;
mod history;
mod input;
mod options;
mod output;
mod read;
mod words;

use std::path::PathBuf;

pub use cell::{DateFormat, DecimalMark, DurationFormat, Weekdays};
pub use class_name::class_key;
pub use error::Error;
pub use fuzzyq_text::{Encoding, TimeUnit};
pub use history::{History, LoggedClass, history};
pub use input::{LogFile, ReadSeek, Reread};
pub use jiff::tz::TimeZone;
pub use options::{
    DateRange, DurationsAre, LogOptions, NamedOptions, OptionError, Options, PeriodLength, RowsAre,
    TimeMarks, parse,
};
pub use output::DAYS_FITTED;
pub use read::{Entry, Record};

/// Fits arrival rates by period of the day, service time and patience to a log.
///
/// # Errors
///
/// If the file cannot be read, is ambiguous, passes a limit or holds no usable row.
pub fn fit(file: &LogFile, options: &Options) -> Result<Fit, Error> {
    let fitted = || {
        let mut notes = Vec::new();
        let table = input::Table::open(file, &options.log, &mut notes)?;
        let keep = read::Keep::Sums;
        let mut log = read::log(&table, &options.log, options.by, keep, &mut notes)?;
        let model = estimate::model(&mut log, options, file.cancellation(), &mut notes)?;
        let rows = log.account;
        notes.extend(rows.notes());
        Ok(Fit {
            log_name: file.name().to_owned(),
            options: options.clone(),
            model,
            row: log.row,
            rows,
            notes,
        })
    };
    fitted().map_err(|error: Error| error.in_file(file.name()))
}

/// What was learnt from one file.
#[derive(Debug)]
pub struct Fit {
    log_name: PathBuf,
    options: Options,
    model: estimate::FittedModel,
    row: read::RowKind,
    rows: read::Account,
    notes: Vec<String>,
}

impl Fit {
    /// The name and contents of `scenario.toml` and `periods.csv`, which belong in one folder.
    pub fn files(&self) -> Vec<(String, String)> {
        output::files(&self.model, &self.options, &self.log_name)
    }

    /// The contents of `day.toml`: the whole day as it unfolds, with shifts to uncomment.
    pub fn day(&self) -> String {
        output::day(&self.model, &self.options, &self.log_name)
    }

    /// The estimates as one line of JSON, without a line end.
    pub fn json(&self) -> String {
        output::json(&self.model, &self.row, &self.rows, self.options.unit())
    }

    /// What a row was taken to be, and how many arrivals that makes, in one sentence.
    pub fn reading(&self) -> String {
        output::reading(&self.model, &self.row)
    }

    /// What was guessed, assumed or left out, one sentence or two each.
    pub fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    /// The estimates as a table for the terminal, below [`Self::reading`] and ending in a line end.
    pub fn summary(&self) -> String {
        let table = output::summary(&self.model, &self.rows, self.options.unit());
        format!("{}\n{table}", self.reading())
    }
}
