//! The columns that say when a row arrived, and how they spell it.

use std::collections::BTreeSet;

use fuzzyq_text::TimeUnit;

use super::names::{DATE, SERVICE_END, TIME, has_word, is_one_of};
use super::{Finder, Part, Spelling, Term};
use crate::Error;
use crate::cell::{DateFormat, Dates, Holds, Problem, has_meridiem, split_stamp, weekday_named};
use crate::options::TimeMarks;
use crate::words::quoted;

#[derive(Debug, Clone)]
pub(crate) struct When {
    /// One column, or the year, month and day, or none.
    pub(crate) date: Vec<usize>,
    /// The date is written on the first row of each day only.
    pub(crate) date_fills_down: bool,
    /// One column, and any that goes on with it: AM or PM, or the end of a range.
    pub(crate) time: Vec<usize>,
    /// Durations that are added to the time or taken from it.
    pub(crate) shifts: Vec<Part>,
    pub(crate) spelling: Spelling,
    pub(crate) format: Option<DateFormat>,
    /// The time of an interval is its end.
    pub(crate) marks_end: bool,
    /// Nothing in the first rows rules out a 12-hour clock that has lost its AM and PM.
    pub(crate) may_lack_meridiem: bool,
    /// A column that seems to tell days apart, though it gives no date.
    pub(crate) unused_date: Option<usize>,
}

impl When {
    /// What goes between the cells of the time.
    pub(crate) fn glue(&self) -> &'static str {
        if self.spelling == Spelling::Range {
            "-"
        } else {
            " "
        }
    }

    /// Of a cell in the time's column, taken alone.
    pub(super) fn second_of_day(&self, text: &str) -> Option<u32> {
        let format = self
            .format
            .as_ref()
            .filter(|format| !matches!(format, DateFormat::Date(_)));
        let by_format = format.and_then(|format| {
            format
                .read(text)
                .map(|read| read.1)
                .or(format.read_time(text))
        });
        by_format
            .or_else(|| Some(self.spelling.read(text)?.1))
            .map(|time| time.second)
    }
}

impl Finder<'_> {
    pub(crate) fn when(&mut self) -> Result<When, Error> {
        let options = self.options;
        let mut date = match &options.date {
            Some(flag) => self
                .sum("--date", flag)?
                .iter()
                .map(|term| term.column)
                .collect(),
            None => self.guess_date()?,
        };
        let mut terms = match &options.time {
            Some(flag) => self.sum("--time", flag)?,
            None => self.with_differences_open().guess_time(&date)?,
        };
        if terms.get(1).is_some_and(|term| !term.negative)
            && self.holds[terms[0].column] == Holds::Dates
        {
            date = vec![terms.remove(0).column];
        }
        let column = terms[0].column;
        date.retain(|&date| date != column);
        if options.time.is_none() {
            self.take("--time", &terms);
        }
        let is_guessed = !date.iter().all(|date| self.taken.contains(date));
        if is_guessed && !matches!(self.holds[column], Holds::Stamps | Holds::Dates) {
            self.take(
                "--date",
                &date.iter().copied().map(Term::plus).collect::<Vec<_>>(),
            );
        }
        let (time, spelling) = self.continued(column);
        self.taken.extend(date.iter().chain(&time));
        let blanks = |&date: &usize| self.table.sample.len() - self.values(date).count();
        Ok(When {
            date_fills_down: date
                .first()
                .is_some_and(|date| 2 * blanks(date) >= self.table.sample.len()),
            shifts: terms[1..].iter().map(|&term| self.shift(term)).collect(),
            format: self.format(column, &date)?,
            marks_end: self.marks_end(column, spelling)?,
            may_lack_meridiem: time.len() == 1
                && self.table.sheet().is_none()
                && matches!(options.date_format, None | Some(DateFormat::Date(_)))
                && !self.values(column).any(|text| {
                    text.contains(char::is_numeric) && (has_meridiem(text) || text.contains('T'))
                }),
            unused_date: self.open().find(|&column| self.tells_days_apart(column)),
            date,
            time,
            spelling,
        })
    }

    /// `--wait "answered - arrival"` leaves `arrival` free to be the time.
    fn with_differences_open(&self) -> Self {
        let mut open = self.clone();
        for flag in [&self.options.service, &self.options.wait]
            .into_iter()
            .flatten()
        {
            let terms = self.sum("", flag).unwrap_or_default();
            open.taken
                .retain(|&column| !terms.contains(&Term::minus(column)));
        }
        open
    }

    fn guess_date(&self) -> Result<Vec<usize>, Error> {
        let part = |name| {
            self.open()
                .find(|&column| self.name(column).eq_ignore_ascii_case(name))
        };
        let is_dated = |column: usize| {
            let format = self.options.date_format.as_ref();
            self.mostly(column, |text| {
                let date = Dates::default().date(split_stamp(text).0);
                date != Err(Problem::Unreadable)
                    || format.is_some_and(|format| format.read(text).is_some())
            }) || self.is_serial(column)
        };
        if let Some(column) = self.guess(&DATE, &is_dated)? {
            return Ok(vec![column]);
        }
        if let (Some(year), Some(month), Some(day)) = (part("year"), part("month"), part("day")) {
            return Ok(vec![year, month, day]);
        }
        let is_date = |&column: &usize| {
            self.holds[column] == Holds::Dates && !has_word(self.name(column), DATE.unless)
        };
        let dates: Vec<_> = self.open().filter(is_date).collect();
        // A `date` that cannot be read is still the date, and the error should say so.
        Ok(part("date")
            .map(|date| vec![date])
            .or(Some(dates).filter(|dates| dates.len() == 1))
            .unwrap_or_default())
    }

    fn guess_time(&self, date: &[usize]) -> Result<Vec<Term>, Error> {
        let fits = |column: usize| {
            !date.contains(&column)
                && !self.looks_like_durations(column)
                && self.spelling(column).is_some_and(|s| s != Spelling::None)
        };
        let is_stamp = |&column: &usize| self.holds[column] == Holds::Stamps;
        let stamped_date = date.first().copied().filter(is_stamp);
        let named = self.by_name(&TIME, &fits);
        let mut found = match (named.first(), stamped_date) {
            // Beside a full timestamp, a bare `time` may as well be a duration.
            (Some(time), Some(date))
                if !is_stamp(time) && self.options.date.is_none() && self.has_many_times(date) =>
            {
                vec![date]
            }
            (Some(_), _) => named,
            (None, Some(date)) => vec![date],
            (None, None) => self.by_word(&TIME, &fits),
        };
        if found.is_empty() {
            let is_late = |column: usize| {
                has_word(
                    self.name(column),
                    &format!("{} closed resolved", SERVICE_END.words),
                )
            };
            let is_time = |&column: &usize| {
                let is_named = self.name(column).to_lowercase().contains("time");
                fits(column)
                    && (self.holds[column].is_moment() || self.is_unix(column) || is_named)
                    && !is_late(column)
            };
            found = self.open().filter(is_time).collect();
            if found.iter().any(is_stamp) {
                found.retain(is_stamp);
            }
            if found.len() > 1 && self.table.header_line == 0 {
                found.truncate(1);
            }
        }
        // What cannot be read makes a better error than a column that is not there.
        let unfit = || {
            self.by_name(&TIME, &|column| {
                !date.contains(&column) && self.holds[column] != Holds::Durations
            })
        };
        let found = [found, unfit(), date.into()]
            .into_iter()
            .find(|found| !found.is_empty());
        let found = found.ok_or_else(|| {
            self.error("no column is plainly the time of arrival; name it with --time")
        })?;
        let time = self.only("--time", &found)?;
        let minute = self
            .open()
            .find(|&column| is_one_of(self.name(column), "minute"));
        let minute = minute.filter(|_| self.spelling(time) == Some(Spelling::Hour));
        Ok([time].into_iter().chain(minute).map(Term::plus).collect())
    }

    /// Arrivals that all fell in the first hours of the night would at least come in order.
    fn looks_like_durations(&self, column: usize) -> bool {
        let second = |text| Some(Spelling::Clock.read(text)?.1.second);
        let seconds: Vec<_> = self.values(column).filter_map(second).collect();
        let falls = seconds.windows(2).filter(|pair| pair[1] < pair[0]).count();
        self.holds[column] == Holds::Clocks
            && 10 * seconds.iter().filter(|&&second| second < 3600).count() > 9 * seconds.len()
            && (seconds.len() / 4 + 1..=seconds.len() * 3 / 4).contains(&falls)
    }

    fn has_many_times(&self, column: usize) -> bool {
        let times: BTreeSet<_> = self
            .values(column)
            .map(|text| split_stamp(text).1)
            .collect();
        times.len() > 2
    }

    /// As given, or for serial numbers as the values show.
    fn format(&mut self, time: usize, date: &[usize]) -> Result<Option<DateFormat>, Error> {
        let has_own_date = matches!(self.holds[time], Holds::Stamps | Holds::Dates);
        let is_serial = self.is_serial(time)
            || (!has_own_date && date.iter().any(|&date| self.is_serial(date)));
        Ok(match &self.options.date_format {
            Some(DateFormat::Excel) => Some(self.table.serial_dates()?),
            Some(format) => Some(format.clone()),
            None if self.is_unix(time) => {
                self.remarks
                    .push(format!("Read {} as Unix time.", quoted(self.name(time))));
                Some(DateFormat::Unix)
            }
            None if is_serial
                && date.is_empty()
                && self.holds[time] == Holds::Numbers
                && !has_word(self.name(time), "date day")
                && self.spelling(time) == Some(Spelling::None) =>
            {
                None
            }
            None if is_serial => {
                self.remarks
                    .push("Read the dates as Excel's serial numbers (see --date-format).".into());
                Some(self.table.serial_dates()?)
            }
            None => None,
        })
    }

    fn marks_end(&self, column: usize, spelling: Spelling) -> Result<bool, Error> {
        let says_end = has_word(self.name(column), "end ending");
        let hours = || self.numbers(column);
        if spelling == Spelling::Hour
            && hours().any(|hour| hour == 24.0)
            && !says_end
            && self.options.time_marks.is_none()
        {
            return Err(self.error("the hours run to 24, so each may mark the end of its hour; give --time-marks start or --time-marks end"));
        }
        let marks = self
            .options
            .time_marks
            .map_or(says_end, |end| end == TimeMarks::End);
        Ok(marks && !matches!(spelling, Spelling::Range | Spelling::None))
    }

    fn shift(&self, term: Term) -> Part {
        let mut part = self.part(term);
        part.unit = part.unit.or(TimeUnit::named_in_log(self.name(term.column)));
        part
    }

    fn tells_days_apart(&self, column: usize) -> bool {
        let name = self.name(column);
        let is_weekday = self.mostly(column, |text| weekday_named(text).is_some());
        let is_date =
            |text: &str| Dates::default().date(split_stamp(text).0) != Err(Problem::Unreadable);
        let varies = self.distinct(column) > 1;
        name.eq_ignore_ascii_case("day") || (is_weekday && varies) || self.mostly(column, is_date)
    }
}
