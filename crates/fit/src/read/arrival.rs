//! When a row arrived, on the clock that the plan is made for.

use std::collections::BTreeSet;

use jiff::SignedDuration;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;

use crate::cell::{DateFormat, Dates, Numbers, Problem, TimeOfDay, is_missing, split_stamp};
use crate::columns::{Spelling, When};
use crate::input::Table;
use crate::words::listed;
use crate::{Error, LogOptions};

const DAY: i64 = 86_400;

/// A file without dates has one day, `None`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arrival {
    pub(super) date: Option<Date>,
    /// After midnight.
    pub(super) second: u32,
}

pub(super) struct Arrivals<'a> {
    options: &'a LogOptions,
    when: &'a When,
    /// A workbook's date cells come as ISO dates, whatever format it shows them in.
    in_workbook: bool,
    pub(super) dates: Dates,
    /// Neighbouring rows mostly share a date, so it is read once.
    last: (String, Option<Date>),
    offsets: BTreeSet<i32>,
}

impl<'a> Arrivals<'a> {
    pub(super) fn new(
        options: &'a LogOptions,
        when: &'a When,
        table: &Table,
        dates: Dates,
    ) -> Self {
        Self {
            options,
            when,
            in_workbook: table.sheet().is_some(),
            dates,
            last: (String::new(), None),
            offsets: BTreeSet::new(),
        }
    }

    /// `adjust` moves the seconds after midnight, perhaps into another day.
    pub(super) fn read(
        &mut self,
        date: Option<&str>,
        time: &str,
        adjust: impl Fn(i64) -> i64,
    ) -> Result<Arrival, Problem> {
        if is_missing(time) {
            return Err(Problem::Missing);
        }
        let (date, time) = match self.in_format(time).or_else(|| self.joined(date?, time)) {
            Some((date, time)) => (Some(date), time),
            None => self.in_parts(date, time)?,
        };
        self.offsets.extend(time.offset);
        let zone = self.options.time_zone.as_ref().zip(time.offset);
        let second = adjust(time.second.into());
        if zone.is_none() && (date.is_none() || (0..DAY).contains(&second)) {
            let second = second.rem_euclid(DAY) as u32;
            return Ok(Arrival { date, second });
        }
        let midnight = date
            .ok_or(Problem::Unreadable)?
            .to_datetime(Time::midnight());
        let mut moment = midnight.saturating_add(SignedDuration::from_secs(second));
        if let Some((zone, offset)) = zone {
            let instant = Offset::from_seconds(offset).and_then(|from| from.to_timestamp(moment));
            moment = zone.to_datetime(instant.map_err(|_| Problem::Unreadable)?);
        }
        Ok(Arrival {
            date: Some(moment.date()),
            second: moment.duration_since(moment.start_of_day()).as_secs() as u32,
        })
    }

    /// Another moment of the row, such as when service ended, with its date if the cell has one.
    pub(super) fn moment(
        &mut self,
        row_date: Option<&str>,
        text: &str,
        spelling: Spelling,
    ) -> Result<(Option<Date>, TimeOfDay), Problem> {
        if is_missing(text) || text == "0" {
            return Err(Problem::Missing);
        }
        if let Some((date, time)) = self.in_format(text) {
            return Ok((Some(date), time));
        }
        if let Some((_, time)) = row_date.and_then(|date| self.joined(date, text)) {
            return Ok((None, time));
        }
        match self.split(text, spelling)? {
            ("", time) => Ok((None, time)),
            (date, time) => Ok((Some(self.date(date)?), time)),
        }
    }

    /// By a `--date-format` that covers the time too.
    fn in_format(&self, text: &str) -> Option<(Date, TimeOfDay)> {
        match self.when.format.as_ref()? {
            DateFormat::Date(_) => None,
            format => format.read(text),
        }
    }

    fn joined(&self, date: &str, time: &str) -> Option<(Date, TimeOfDay)> {
        let Some(DateFormat::Stamp(pattern)) = &self.when.format else {
            return None;
        };
        let is_number = [" %H", " %H%M", " %H%M%S"]
            .iter()
            .any(|end| pattern.ends_with(end));
        match Numbers::whole(time).filter(|_| is_number) {
            Some(time) => self.in_format(&format!("{date} {time}")),
            None => self.in_format(&format!("{date} {time}")),
        }
    }

    fn split<'t>(
        &self,
        text: &'t str,
        spelling: Spelling,
    ) -> Result<(&'t str, TimeOfDay), Problem> {
        let by_format = self
            .when
            .format
            .as_ref()
            .and_then(|format| format.read_time(text));
        let read = by_format
            .map(|time| ("", time))
            .or_else(|| spelling.read(text));
        // A range may turn up among plain times.
        read.or_else(|| {
            Spelling::Range
                .read(text)
                .filter(|_| spelling == Spelling::Clock && text.contains(':'))
        })
        .or_else(|| {
            Spelling::Clock
                .read(text)
                .filter(|_| spelling == Spelling::Range)
        })
        .ok_or(Problem::Unreadable)
    }

    fn in_parts(
        &mut self,
        date: Option<&str>,
        time: &str,
    ) -> Result<(Option<Date>, TimeOfDay), Problem> {
        let (own_date, time) = self.split(time, self.when.spelling)?;
        let date = match date {
            // A guessed date column gives way to the timestamp's own date.
            Some(cell) if own_date.is_empty() || self.options.date.is_some() => split_stamp(cell).0,
            _ if own_date.is_empty() => return Ok((None, time)),
            _ => own_date,
        };
        Ok((Some(self.date(date)?), time))
    }

    fn date(&mut self, text: &str) -> Result<Date, Problem> {
        if let (last, Some(date)) = &self.last
            && last == text
        {
            return Ok(*date);
        }
        if is_missing(text) {
            return Err(Problem::Missing);
        }
        let date = match &self.when.format {
            None | Some(DateFormat::Time(_)) => self.dates.date(text)?,
            Some(format) => {
                let iso = || {
                    text.parse()
                        .ok()
                        .filter(|_| self.in_workbook && text.len() == 10)
                };
                let date = format.read(text).map(|(date, _)| date).or_else(iso);
                date.ok_or(Problem::Unreadable)?
            }
        };
        text.clone_into(&mut self.last.0);
        self.last.1 = Some(date);
        Ok(date)
    }

    /// Says which clock the periods are on, if the file left a choice.
    pub(super) fn zone_note(&self) -> Result<Option<String>, Error> {
        let offsets = self
            .offsets
            .iter()
            .filter_map(|&s| Offset::from_seconds(s).ok());
        let offsets = listed(offsets.map(|offset| format!("UTC{offset}")));
        match (
            self.offsets.first().zip(self.offsets.last()),
            &self.options.time_zone,
        ) {
            (None, Some(_)) => Ok(Some(
                "No time has an offset, so --time-zone did nothing.".into(),
            )),
            (None, None) | (Some(_), Some(_)) => Ok(None),
            // Daylight saving moves one place's offset by an hour at most.
            (Some((west, east)), None) if east - west > 3600 => Err(Error::input(format!(
                "the times are in several zones ({offsets}); choose the plan's with --time-zone"
            ))),
            (Some(_), None) => Ok(Some(format!(
                "Periods follow the clock as written ({offsets}); --time-zone converts it."
            ))),
        }
    }
}
