//! When a row arrived, on the clock that the plan is made for.

use std::collections::BTreeSet;

use jiff::SignedDuration;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;

use crate::cell::{DateFormat, Dates, Problem, TimeOfDay, is_missing, split_stamp, time_of_day};
use crate::input::Table;
use crate::words::listed;
use crate::{Error, Options};

pub(super) struct Arrivals<'a> {
    options: &'a Options,
    /// A workbook's date cells come as ISO dates, whatever format it shows them in.
    in_workbook: bool,
    pub(super) dates: Dates,
    /// Neighbouring rows mostly share a date, so it is read once.
    last: (String, Option<Date>),
    offsets: BTreeSet<i32>,
}

impl<'a> Arrivals<'a> {
    pub(super) fn new(options: &'a Options, table: &Table, dates: Dates) -> Self {
        Self {
            options,
            in_workbook: table.sheet().is_some(),
            dates,
            last: (String::new(), None),
            offsets: BTreeSet::new(),
        }
    }

    /// The date, if the row has one, and the minute after midnight.
    pub(super) fn read(
        &mut self,
        date: Option<&str>,
        time: &str,
    ) -> Result<(Option<Date>, usize), Problem> {
        if is_missing(time) {
            return Err(Problem::Missing);
        }
        let (date, time) = match self.in_given_format(date, time) {
            Some((date, time)) => (Some(date), time),
            None => self.in_parts(date, time)?,
        };
        self.offsets.extend(time.offset);
        let zone = self.options.time_zone.as_ref().zip(time.offset);
        if zone.is_none() && time.second < 86_400 {
            return Ok((date, time.second as usize / 60));
        }
        let midnight = date
            .ok_or(Problem::Unreadable)?
            .to_datetime(Time::midnight());
        let mut moment = midnight.saturating_add(SignedDuration::from_secs(time.second.into()));
        if let Some((zone, offset)) = zone {
            let instant = Offset::from_seconds(offset).and_then(|from| from.to_timestamp(moment));
            moment = zone.to_datetime(instant.map_err(|_| Problem::Unreadable)?);
        }
        Ok((
            Some(moment.date()),
            moment.hour() as usize * 60 + moment.minute() as usize,
        ))
    }

    /// By a `--date-format` that covers the time too.
    fn in_given_format(&self, date: Option<&str>, time: &str) -> Option<(Date, TimeOfDay)> {
        match (self.options.date_format.as_ref()?, date) {
            (DateFormat::Date(_), _) => None,
            (format @ DateFormat::Stamp(_), Some(date)) => format.read(&format!("{date} {time}")),
            (format, _) => format.read(time),
        }
    }

    fn in_parts(
        &mut self,
        date: Option<&str>,
        time: &str,
    ) -> Result<(Option<Date>, TimeOfDay), Problem> {
        let (own_date, mut clock) = split_stamp(time);
        // `09:00-09:30` is an interval, not a time at nine and a half hours behind UTC.
        if let Some((start, _)) = clock.split_once(['-', '–'])
            && own_date.is_empty()
            && start.matches(':').count() == 1
        {
            clock = start;
        }
        let time = time_of_day(clock).ok_or(Problem::Unreadable)?;
        let date = match date {
            // A guessed date column gives way to the timestamp's own date.
            Some(cell) if own_date.is_empty() || self.options.date.is_some() => split_stamp(cell).0,
            _ if own_date.is_empty() => return Ok((None, time)),
            _ => own_date,
        };
        if self.last.1.is_none() || self.last.0 != date {
            self.last.1 = Some(self.date(date)?);
            date.clone_into(&mut self.last.0);
        }
        Ok((self.last.1, time))
    }

    fn date(&mut self, text: &str) -> Result<Date, Problem> {
        if is_missing(text) {
            return Err(Problem::Missing);
        }
        let Some(format) = &self.options.date_format else {
            return self.dates.date(text);
        };
        let iso = || {
            text.parse()
                .ok()
                .filter(|_| self.in_workbook && text.len() == 10)
        };
        let date = format.read(text).map(|(date, _)| date).or_else(iso);
        date.ok_or(Problem::Unreadable)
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
