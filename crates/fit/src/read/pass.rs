//! One pass over the rows, under one reading of what a row is.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

use fuzzyq_text::{Row, TimeUnit, cell_text};
use jiff::civil::Date;

use super::arrival::{Arrival, Arrivals};
use super::classes::Classes;
use super::grid::Laps;
use super::ids::{Repeats, Visits};
use super::measure::{Outcomes, Visit};
use super::reading::Reading;
use super::titles::{date_in_title, first_date};
use super::{Account, Entry, Keep, Reason, Record, Sums, Tally};
use crate::cell::{Convention, Dates, Numbers, Problem, is_total, range};
use crate::columns::{Measures, Selection, Spelling, When};
use crate::input::{Table, value_text};
use crate::words::quoted;
use crate::{Error, LogOptions};

/// From this second of a minute on, an interval's time is the next minute, a little drifted.
const DRIFTED: i64 = 55;

/// What every pass over one file shares.
pub(super) struct Context<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) options: &'a LogOptions,
    pub(super) keep: Keep,
    pub(super) when: &'a When,
    /// The column of `--class`.
    pub(super) class: Option<usize>,
    pub(super) excluded: Vec<Selection>,
    /// The columns whose repeats may show that rows are events.
    pub(super) watched_id: &'a [usize],
}

pub(super) struct Pass<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) reading: Reading,
    pub(super) measures: &'a Measures,
    pub(super) arrivals: Arrivals<'a>,
    pub(super) numbers: Numbers,
    /// The unit that a row below the header states for each column.
    pub(super) units: Vec<Option<TimeUnit>>,
    pub(super) tally: Tally,
    pub(super) classes: Classes,
    pub(super) records: Vec<Record>,
    pub(super) account: Account,
    pub(super) outcomes: Outcomes,
    /// The rows whose time is not a whole minute.
    pub(super) off_the_minute: u64,
    /// The first two lengths of range met, in minutes.
    pub(super) ranges: BTreeSet<u32>,
    pub(super) laps: Laps,
    pub(super) repeats: Repeats,
    visits: Visits,
    /// The date that holds until another is written: in a title, or on a day's first row.
    standing_date: Option<String>,
    /// The first cell with two readings. The tally lacks it, so it is of no use after this.
    pub(super) doubt: Option<(Convention, Error)>,
    pub(super) line: u64,
}

pub(super) fn cell(row: &Row, column: usize) -> Cow<'_, str> {
    value_text(row.get(column).unwrap_or_default())
}

/// Several cells as one.
pub(super) fn joined<'r>(row: &'r Row, columns: &[usize], glue: &str) -> Option<Cow<'r, str>> {
    match columns {
        [] => None,
        [only] => Some(cell(row, *only)),
        _ => Some(
            columns
                .iter()
                .map(|&column| cell(row, column))
                .collect::<Vec<_>>()
                .join(glue)
                .into(),
        ),
    }
}

impl<'a> Pass<'a> {
    /// Reads the whole file, starting again whenever a cell settles what an earlier one left open.
    pub(super) fn over(
        context: &'a Context<'a>,
        reading: &Reading,
        measures: &'a Measures,
    ) -> Result<Self, Error> {
        let numbers = Numbers {
            mark: context.options.decimal,
            comma_separated: context.table.is_comma_separated(),
        };
        let mut conventions = (Dates::default(), numbers);
        // Each new start has one more convention settled, so there are three at most.
        loop {
            let mut pass = Self::new(context, reading, measures, conventions);
            context.table.rows(&mut |line, row| pass.visit(line, row))?;
            let settled = pass.doubt_is_settled();
            match pass.doubt.take() {
                None => return pass.finished(),
                Some(_) if settled => conventions = (pass.arrivals.dates, pass.numbers),
                Some((_, error)) => return Err(error),
            }
        }
    }

    fn new(
        context: &'a Context<'a>,
        reading: &Reading,
        measures: &'a Measures,
        (dates, numbers): (Dates, Numbers),
    ) -> Self {
        let Context {
            table,
            options,
            when,
            ..
        } = *context;
        Self {
            context,
            reading: reading.clone(),
            measures,
            arrivals: Arrivals::new(options, when, table, dates),
            numbers,
            units: vec![None; table.header.len()],
            tally: Tally::new(reading.by),
            classes: Classes::new(reading.by),
            records: Vec::new(),
            account: Account::default(),
            outcomes: Outcomes::new(&measures.outcomes),
            off_the_minute: 0,
            ranges: BTreeSet::new(),
            laps: Laps::default(),
            repeats: Repeats::default(),
            visits: Visits::default(),
            standing_date: first_date(table, when),
            doubt: None,
            line: 0,
        }
    }

    /// Stops early once a doubt is settled, so that reading can start again.
    fn visit(&mut self, line: u64, row: &Row) -> Result<ControlFlow<()>, Error> {
        self.line = line;
        let time =
            joined(row, &self.context.when.time, self.context.when.glue()).unwrap_or_default();
        if !self.is_heading(row, &time) {
            self.account.read += 1;
            self.row(row, &time).map_err(|error| error.at(line))?;
        }
        Ok(if self.doubt_is_settled() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    }

    fn doubt_is_settled(&self) -> bool {
        match self.doubt {
            Some((Convention::DateOrder, _)) => self.arrivals.dates.order().is_some(),
            Some((Convention::DecimalMark, _)) => self.numbers.mark.is_some(),
            Some((Convention::Clock, _)) | None => false,
        }
    }

    /// The header again, as in joined files, or a row of units right below it.
    fn is_heading(&mut self, row: &Row, time: &str) -> bool {
        let Context { table, when, .. } = *self.context;
        let name = &*table.header[when.time[0]];
        let is_name = time == name || (when.time.len() > 1 && cell(row, when.time[0]) == name);
        if is_name && table.header_line > 0 && !name.is_empty() {
            return true;
        }
        if self.account.read > 0 || time.contains(char::is_numeric) {
            return false;
        }
        for (column, unit) in self.units.iter_mut().enumerate() {
            *unit = TimeUnit::named_in_log(cell(row, column).trim_matches(['(', ')', '[', ']']))
                .or(*unit);
        }
        (0..self.units.len()).any(|column| {
            self.units[column].is_some() && !cell(row, column).contains(char::is_numeric)
        })
    }

    fn row(&mut self, row: &Row, time: &str) -> Result<(), Error> {
        let Context {
            table,
            excluded,
            watched_id,
            ..
        } = self.context;
        let mut extra = (table.header.len()..row.len()).map(|column| cell(row, column));
        if let Some(text) = extra.find(|text| !text.is_empty() && table.cells_can_shift()) {
            self.account.add_line(Reason::ExtraCells, self.line, &text);
            return Ok(());
        }
        let date = self.date(row);
        if excluded
            .iter()
            .any(|rule| rule.matches(&cell(row, rule.column)))
        {
            self.account.add(Reason::Excluded, 1);
            return Ok(());
        }
        let Some(arrival) = self.arrival(row, date.as_deref(), time)? else {
            return Ok(());
        };
        if let Some(id) = joined(row, &self.reading.id, "\n") {
            let visit = self.customer(row, date.as_deref())?;
            let class = self.class(row)?;
            let is_first = self.visits.add(&id, self.line, arrival, visit, class);
            self.account.add(Reason::LaterRow, (!is_first).into());
            return Ok(());
        }
        if !self.is_wanted(arrival.date) {
            return Ok(());
        }
        if arrival.date.is_none() {
            self.laps.add(arrival.second);
        }
        if self.reading.count.is_empty() {
            if let Some(id) = joined(row, watched_id, "\n") {
                self.repeats.add(&id, arrival.date);
            }
            let visit = self.customer(row, date.as_deref())?;
            let class = self.class(row)?;
            return self.count_visit(arrival, class, visit);
        }
        let Some(sums) = self.interval(row)? else {
            return Ok(());
        };
        let class = self.class(row)?;
        self.count(arrival, class, &sums, || Entry::of_interval(&sums))
    }

    /// `None` if the row has no value for `--class`, or there is no such flag.
    fn class(&mut self, row: &Row) -> Result<Option<u16>, Error> {
        let value = self.context.class.map(|column| cell(row, column));
        let value = value.filter(|value| !value.trim().is_empty());
        value.map(|value| self.classes.number(&value)).transpose()
    }

    /// The row's date as text, if it has one apart from its time.
    fn date<'r>(&mut self, row: &'r Row) -> Option<Cow<'r, str>> {
        let when = self.context.when;
        match joined(row, &when.date, "-") {
            Some(date) if !when.date_fills_down => Some(date),
            Some(date) if !date.is_empty() => {
                self.standing_date = Some(date.to_string());
                Some(date)
            }
            blank => self.standing_date.clone().map(Cow::from).or(blank),
        }
    }

    /// `None` for a row that is left out, or that turns out to be a title.
    fn arrival(
        &mut self,
        row: &Row,
        date: Option<&str>,
        time: &str,
    ) -> Result<Option<Arrival>, Error> {
        let Context { table, when, .. } = *self.context;
        let is_interval = !self.reading.count.is_empty();
        let adjust = |shift: f64| {
            move |second: i64| match second + shift.round() as i64 {
                second if !is_interval => second,
                // An interval that ends at 10:00 holds the minute 09:59.
                second => {
                    second + (60 - DRIFTED) * i64::from(second % 60 >= DRIFTED)
                        - 60 * i64::from(when.marks_end)
                }
            }
        };
        let shift = self.shift(row);
        let problem = match shift.and_then(|shift| self.arrivals.read(date, time, adjust(shift))) {
            Ok(arrival) => {
                if when.spelling == Spelling::Range && self.ranges.len() < 2 {
                    self.ranges.extend(range(time).map(|range| range.minutes));
                }
                return Ok(Some(arrival));
            }
            Err(problem) => problem,
        };
        let cells: Vec<_> = row
            .iter()
            .map(|cell| cell_text(cell).into_owned())
            .collect();
        let has_no_time = matches!(problem, Problem::Missing | Problem::Unreadable);
        let title_date = date_in_title(&cells).filter(|_| when.date.is_empty());
        if let Some(label) = cells.iter().find(|cell| has_no_time && is_total(cell)) {
            self.account.add_line(Reason::Totals, self.line, label);
        } else if has_no_time && (title_date.is_some() || table.is_title(&cells)) {
            self.standing_date = title_date.map(str::to_owned).or(self.standing_date.take());
            self.account.read -= 1;
        } else {
            let text = date.map_or(time.to_owned(), |date| format!("{date} {time}"));
            self.fault(problem, &text, [Reason::NoTime, Reason::UnreadableTime])?;
        }
        Ok(None)
    }

    fn is_wanted(&mut self, date: Option<Date>) -> bool {
        let options = self.context.options;
        let reason = match date {
            Some(date) if options.days.is_some_and(|days| !days.contains(date)) => {
                Reason::OtherWeekday
            }
            Some(date) if options.skip_dates.iter().any(|dates| dates.contains(&date)) => {
                Reason::SkippedDate
            }
            _ => return true,
        };
        self.account.add(reason, 1);
        false
    }

    fn count_visit(
        &mut self,
        arrival: Arrival,
        class: Option<u16>,
        visit: Visit,
    ) -> Result<(), Error> {
        let sums = visit.sums(&mut self.account);
        self.count(arrival, class, &sums, || Entry::of_visit(visit))
    }

    fn count(
        &mut self,
        arrival: Arrival,
        class: Option<u16>,
        sums: &Sums,
        entry: impl FnOnce() -> Entry,
    ) -> Result<(), Error> {
        let minute = arrival.second as usize / 60;
        let class = match (class, self.context.class) {
            (None, Some(_)) => Some(self.classes.number("")?),
            _ => class,
        };
        if let Some(class) = class {
            self.classes.add(class, arrival.date, minute, sums)?;
        }
        if self.context.keep == Keep::Records {
            Record::add(&mut self.records, arrival, class.unwrap_or(0), entry())?;
        }
        self.off_the_minute += u64::from((5..DRIFTED).contains(&(i64::from(arrival.second) % 60)));
        self.tally.add(arrival.date, minute, sums)
    }

    /// Counts each id, now that its earliest time is known.
    fn finished(mut self) -> Result<Self, Error> {
        for (arrival, visit, class) in std::mem::take(&mut self.visits).into_all() {
            if self.is_wanted(arrival.date) {
                self.count_visit(arrival, class, visit)?;
            }
        }
        Ok(self)
    }

    pub(super) fn fault(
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
