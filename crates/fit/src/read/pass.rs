//! One pass over the rows.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use fuzzyq_text::{Row, cell_text};

use super::arrival::Arrivals;
use super::{Account, Reason, Sums, Tally};
use crate::cell::{Convention, Dates, Numbers, Problem, Unit, duration, is_missing, split_stamp};
use crate::columns::{Columns, unit_in};
use crate::input::Table;
use crate::words::quoted;
use crate::{Error, Options};

const LARGEST_COUNT: f64 = 1e9;
/// Enough to show what a column of outcomes holds, should it be a column of names instead.
const MOST_OUTCOMES: usize = 12;

pub(super) struct Pass<'a> {
    table: &'a Table,
    columns: &'a Columns,
    options: &'a Options,
    pub(super) arrivals: Arrivals<'a>,
    pub(super) numbers: Numbers,
    /// The unit that the file states for each column.
    pub(super) units: Vec<Option<Unit>>,
    pub(super) tally: Tally,
    pub(super) account: Account,
    /// Values seen in the `--abandoned` column, and whether each means giving up.
    pub(super) outcomes: BTreeMap<String, bool>,
    /// Another column that holds a date, in a row that was given none.
    pub(super) unused_date: Option<usize>,
    /// The first cell with two readings. The tally lacks it, so it is of no use after this.
    pub(super) doubt: Option<(Convention, Error)>,
    line: u64,
}

fn cell(row: &Row, column: usize) -> Cow<'_, str> {
    cell_text(row.get(column).unwrap_or_default())
}

impl<'a> Pass<'a> {
    pub(super) fn new(
        table: &'a Table,
        columns: &'a Columns,
        options: &'a Options,
        (dates, numbers): (Dates, Numbers),
    ) -> Self {
        Self {
            table,
            columns,
            options,
            arrivals: Arrivals::new(options, table, dates),
            numbers,
            units: table.header.iter().map(|name| unit_in(name)).collect(),
            tally: Tally {
                by: options.by,
                days: BTreeMap::new(),
            },
            account: Account::default(),
            outcomes: BTreeMap::new(),
            unused_date: None,
            doubt: None,
            line: 0,
        }
    }

    /// Stops early once a doubt is settled, so that reading can start again.
    pub(super) fn visit(&mut self, line: u64, row: &Row) -> Result<ControlFlow<()>, Error> {
        self.line = line;
        if !self.is_heading(row) {
            self.account.read += 1;
            self.row(row).map_err(|error| error.at(line))?;
        }
        Ok(if self.doubt_is_settled() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    }

    pub(super) fn doubt_is_settled(&self) -> bool {
        match self.doubt {
            Some((Convention::DateOrder, _)) => self.arrivals.dates.order().is_some(),
            Some((Convention::DecimalMark, _)) => self.numbers.mark.is_some(),
            Some((Convention::Clock, _)) | None => false,
        }
    }

    /// The header again, as in joined files, or a row of units right below it.
    fn is_heading(&mut self, row: &Row) -> bool {
        let time = cell(row, self.columns.time);
        if time == self.table.header[self.columns.time] {
            return true;
        }
        if self.account.read > 0 || time.contains(char::is_numeric) {
            return false;
        }
        let mut found = false;
        for column in [self.columns.service, self.columns.wait]
            .into_iter()
            .flatten()
        {
            let unit = Unit::named_in_log(cell(row, column).trim_matches(['(', ')', '[', ']']));
            self.units[column] = unit.or(self.units[column]);
            found |= unit.is_some();
        }
        found
    }

    fn row(&mut self, row: &Row) -> Result<(), Error> {
        let columns = self.columns;
        // Cells of a sheet cannot shift, so there a remark beside the table does no harm.
        let mut extra = (self.table.header.len()..row.len()).map(|column| cell(row, column));
        if let Some(text) = extra.find(|text| !text.is_empty() && self.table.sheet().is_none()) {
            self.account.add_line(Reason::ExtraCells, self.line, &text);
            return Ok(());
        }
        if columns
            .excluded
            .iter()
            .any(|rule| rule.matches(&cell(row, rule.column)))
        {
            self.account.add(Reason::Excluded, 1);
            return Ok(());
        }
        let (date, time) = (
            columns.date.map(|date| cell(row, date)),
            cell(row, columns.time),
        );
        let (date, minute) = match self.arrivals.read(date.as_deref(), &time) {
            Ok(arrival) => arrival,
            Err(problem) => {
                let text = date.map_or(time.clone(), |date| format!("{date} {time}").into());
                return self.fault(problem, &text, [Reason::NoTime, Reason::UnreadableTime]);
            }
        };
        match (date, self.options.days) {
            (Some(date), Some(days)) if !days.contains(date) => {
                self.account.add(Reason::OtherWeekday, 1);
                return Ok(());
            }
            (Some(date), _) if self.options.skip_dates.contains(&date) => {
                self.account.add(Reason::SkippedDate, 1);
                return Ok(());
            }
            (None, _) if self.tally.days.is_empty() => self.unused_date = self.date_column(row),
            _ => {}
        }
        let mut sums = Sums {
            rows: 1,
            arrivals: 1.0,
            ..Sums::default()
        };
        if let Some(column) = columns.count {
            let text = cell(row, column);
            match self.count(&text) {
                Ok(count) => sums.arrivals = count,
                Err(problem) => {
                    return self.fault(problem, &text, [Reason::NoCount, Reason::UnreadableCount]);
                }
            }
        }
        self.measure(row, &mut sums)?;
        self.tally.add(date, minute, &sums)
    }

    fn date_column(&self, row: &Row) -> Option<usize> {
        (0..self.table.header.len().min(row.len())).find(|&column| {
            let text = cell(row, column);
            let is_date = Dates::default().date(split_stamp(&text).0);
            is_date != Err(Problem::Unreadable)
                || self.table.header[column].eq_ignore_ascii_case("day")
        })
    }

    fn count(&mut self, text: &str) -> Result<f64, Problem> {
        if is_missing(text) {
            return Err(Problem::Missing);
        }
        let count = self.numbers.count(text)?;
        (count <= LARGEST_COUNT)
            .then_some(count)
            .ok_or(Problem::Unreadable)
    }

    /// Adds the row's service, wait and outcome to `sums`.
    fn measure(&mut self, row: &Row, sums: &mut Sums) -> Result<(), Error> {
        let gave_up = self.gave_up(row);
        if let Some(column) = self
            .columns
            .service
            .filter(|_| !gave_up && sums.arrivals > 0.0)
        {
            let reasons = [Reason::NoService, Reason::UnreadableService];
            if let Some(service) = self.duration(row, column, |service| service > 0.0, reasons)? {
                sums.served = sums.arrivals;
                sums.service = sums.served * service;
                sums.service_squares = sums.service * service;
            }
        }
        // Waits alone estimate nothing, so a guessed column of them is not worth an error.
        let wanted = self.columns.abandoned.is_some() || self.options.wait.is_some();
        if let Some(column) = self.columns.wait.filter(|_| wanted) {
            let reasons = [Reason::NoWait, Reason::UnreadableWait];
            match self.duration(row, column, |wait| wait >= 0.0, reasons)? {
                // They never stood in the line, so they say nothing of how long people stay in it.
                Some(0.0) if gave_up => self.account.add(Reason::LeftAtOnce, 1),
                Some(wait) => (sums.wait, sums.abandoned) = (wait, gave_up.into()),
                None => {}
            }
        }
        Ok(())
    }

    fn gave_up(&mut self, row: &Row) -> bool {
        let Some(rule) = &self.columns.abandoned else {
            return false;
        };
        let outcome = cell(row, rule.column);
        let gave_up = rule.matches(&outcome);
        if (gave_up || self.outcomes.len() < MOST_OUTCOMES)
            && self.outcomes.len() < 2 * MOST_OUTCOMES
            && !self.outcomes.contains_key(&*outcome)
        {
            self.outcomes.insert(outcome.into_owned(), gave_up);
        }
        gave_up
    }

    fn duration(
        &mut self,
        row: &Row,
        column: usize,
        possible: fn(f64) -> bool,
        reasons: [Reason; 2],
    ) -> Result<Option<f64>, Error> {
        let text = cell(row, column);
        let unit = self.units[column].unwrap_or(self.options.unit);
        match duration(&text, unit, self.options.duration_format, &mut self.numbers) {
            Ok(seconds) if possible(seconds) => return Ok(Some(seconds)),
            Ok(_) => self.fault(Problem::Missing, &text, reasons)?,
            Err(problem) => self.fault(problem, &text, reasons)?,
        }
        Ok(None)
    }

    fn fault(
        &mut self,
        problem: Problem,
        text: &str,
        [missing, unreadable]: [Reason; 2],
    ) -> Result<(), Error> {
        match problem {
            Problem::Missing => self.account.add_line(missing, self.line, text),
            Problem::Unreadable => self.account.add_line(unreadable, self.line, text),
            Problem::Inconsistent(convention) => return Err(inconsistent(convention, text)),
            // No other cell can settle this one.
            Problem::Ambiguous(Convention::Clock) => {
                return Err(ambiguous(Convention::Clock, text));
            }
            Problem::Ambiguous(convention) => {
                let doubt = || (convention, ambiguous(convention, text).at(self.line));
                self.doubt.get_or_insert_with(doubt);
            }
        }
        Ok(())
    }
}

fn ambiguous(convention: Convention, text: &str) -> Error {
    let choice = match convention {
        Convention::DateOrder => {
            "no date in the file settles the order of day, month and year; give --date-format, \
             such as %d/%m/%Y, %m/%d/%Y or %y%m%d"
        }
        Convention::DecimalMark => {
            "the mark could be decimal or group thousands; give --decimal point or --decimal comma"
        }
        Convention::Clock => "give --duration-format m:ss or --duration-format h:mm",
    };
    Error::input(format!("{} is ambiguous: {choice}", quoted(text)))
}

fn inconsistent(convention: Convention, text: &str) -> Error {
    let clash = match convention {
        Convention::DateOrder => "orders day and month unlike the other dates (see --date-format)",
        _ => "has a decimal mark unlike that of the other numbers or of --decimal",
    };
    Error::input(format!("{} {clash}; write them all one way", quoted(text)))
}
