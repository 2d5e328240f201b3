//! Dates in the usual spellings, with the order of day, month and year learnt from the file.

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};
use std::str::FromStr;

use jiff::civil::{Date, DateTime, Time, date};
use jiff::fmt::strtime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::{Convention, Numbers, Problem, TimeOfDay, digits};

/// Outside these years a date is a placeholder (1899-12-30, 9999-12-31) or a misreading.
const YEARS: RangeInclusive<i16> = 1950..=2100;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The value of `--date-format`.
#[derive(Debug, Clone, PartialEq)]
pub enum DateFormat {
    /// A `strftime` pattern for the date alone.
    Date(String),
    /// A pattern for the date and the time together.
    Stamp(String),
    /// A pattern for the time alone.
    Time(String),
    /// Days since 1899-12-30.
    Excel,
    /// Days since 1904-01-01, as workbooks from old Macs count them.
    Excel1904,
    /// Seconds or milliseconds since 1970, in UTC.
    Unix,
}

impl FromStr for DateFormat {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "excel" => return Ok(Self::Excel),
            "excel1904" => return Ok(Self::Excel1904),
            "unix" | "%s" => return Ok(Self::Unix),
            _ => {}
        }
        // A pattern is usable if it reads back the date that it writes.
        let sample = date(2025, 11, 23).at(14, 30, 0, 0);
        let read_back = sample
            .in_tz("UTC")
            .and_then(|zoned| strtime::format(text, &zoned))
            .and_then(|written| strtime::parse(text, written));
        let parts = read_back.map(|parsed| {
            let has_no_date = parsed.year().is_none() && parsed.day().is_none();
            (parsed.to_date().ok(), has_no_date, parsed.hour().is_some())
        });
        match parts {
            Ok((Some(date), _, true)) if date == sample.date() => Ok(Self::Stamp(text.to_owned())),
            Ok((Some(date), ..)) if date == sample.date() => Ok(Self::Date(text.to_owned())),
            Ok((None, true, true)) => Ok(Self::Time(text.to_owned())),
            _ => Err("expected a pattern with the year, month and day, such as %d/%m/%Y or %y%m%d"),
        }
    }
}

impl DateFormat {
    /// Reads `text`; a format without a time gives midnight.
    pub(crate) fn read(&self, text: &str) -> Option<(Date, TimeOfDay)> {
        // Only one reading of `45.729` or `45 729,375` is a date.
        let serial = |within: Range<f64>| {
            let mut readings = text.parse().ok().into_iter().chain(Numbers::readings(text));
            readings.find(|serial| within.contains(serial))
        };
        let (moment, offset): (DateTime, _) = match self {
            Self::Date(pattern) | Self::Stamp(pattern) => {
                let parsed = parse(pattern, text)?;
                (parsed.to_datetime().ok()?, parsed.offset())
            }
            Self::Time(_) => return None,
            Self::Excel | Self::Excel1904 => {
                let days = serial(1e3..1e5)? + if *self == Self::Excel { 0.0 } else { 1462.0 };
                let since = SignedDuration::try_from_secs_f64((days * 86_400.0).round());
                let epoch = date(1899, 12, 30).at(0, 0, 0, 0);
                (epoch.checked_add(since.ok()?).ok()?, None)
            }
            Self::Unix => {
                let serial = serial(0.0..1e13)?;
                // 1e11 is 1973 in milliseconds and the year 5138 in seconds.
                let second = if serial < 1e11 { serial } else { serial / 1e3 };
                let instant = Timestamp::from_second(second as i64).ok()?;
                (Offset::UTC.to_datetime(instant), Some(Offset::UTC))
            }
        };
        let second = moment.duration_since(moment.start_of_day()).as_secs() as u32;
        let offset = offset.map(Offset::seconds);
        YEARS
            .contains(&moment.year())
            .then_some((moment.date(), TimeOfDay { second, offset }))
    }

    /// Reads `text` by a pattern for the time alone.
    pub(crate) fn read_time(&self, text: &str) -> Option<TimeOfDay> {
        let Self::Time(pattern) = self else {
            return None;
        };
        let time = parse(pattern, text)?.to_time().ok()?;
        Some(TimeOfDay::at(
            time.duration_since(Time::midnight()).as_secs() as u32,
        ))
    }
}

/// As `strptime`, but as Python's does, `%z` takes a colon or `Z` too.
fn parse(pattern: &str, text: &str) -> Option<strtime::BrokenDownTime> {
    let text = with_leading_zeros(pattern, text);
    strtime::parse(pattern, &*text).ok().or_else(|| {
        let with_colon = pattern
            .contains('z')
            .then(|| pattern.replace("%z", "%:z"))?;
        let text = text
            .strip_suffix('Z')
            .map_or(text.to_string(), |rest| format!("{rest}+00:00"));
        strtime::parse(with_colon, text).ok()
    })
}

/// A spreadsheet saves `0115` as `115`, which `%H%M` would take for 11:05.
fn with_leading_zeros<'a>(pattern: &str, text: &'a str) -> Cow<'a, str> {
    let places = |word: &str| match word {
        "%H%M" | "%I%M" => 4,
        "%H%M%S" | "%I%M%S" | "%y%m%d" | "%d%m%y" | "%m%d%y" => 6,
        "%d%m%Y" | "%m%d%Y" => 8,
        _ => 0,
    };
    let is_short =
        |(wanted, word): (&str, &str)| word.len() < places(wanted) && digits(word).is_some();
    let words = || pattern.split(' ').zip(text.split(' '));
    if !words().any(is_short) || pattern.split(' ').count() != text.split(' ').count() {
        return text.into();
    }
    let padded = words().map(|(wanted, word)| format!("{word:0>0$}", places(wanted)));
    padded.collect::<Vec<_>>().join(" ").into()
}

/// Where the year, month and day stand among three numbers.
const ORDERS: [([usize; 3], &str); 3] = [
    ([2, 1, 0], "day, month, year"),
    ([2, 0, 1], "month, day, year"),
    ([0, 1, 2], "year, month, day"),
];

/// Reads the dates of one file. Each rules out the orders in which it is impossible.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Dates {
    ruled_out: [bool; 3],
}

impl Dates {
    pub(crate) fn date(&mut self, text: &str) -> Result<Date, Problem> {
        let mut month = None;
        let mut numbers = Vec::with_capacity(3);
        for word in text.split([' ', '\u{a0}', '/', '-', '.', ',', '年', '月', '日']) {
            if word.starts_with(|c: char| c.is_ascii_digit()) {
                let mut bare = ["st", "nd", "rd", "th"]
                    .iter()
                    .map(|s| word.strip_suffix(s));
                numbers.push(bare.find_map(|bare| bare).unwrap_or(word));
            } else if let Some(named) = month_named(word).filter(|_| month.is_none()) {
                month = Some(named);
            } else if !matches!(word, "" | "at") && super::weekdays::weekday_named(word).is_none() {
                return Err(Problem::Unreadable);
            }
        }
        if numbers.iter().any(|number| digits(number).is_none()) {
            return Err(Problem::Unreadable);
        }
        let parts = match (month, numbers.as_slice()) {
            (Some(month), &[year, day]) if year.len() == 4 => return assemble(year, month, day),
            (Some(month), &[day, year]) => return assemble(year, month, day),
            (None, &[a, b, c]) => [a, b, c],
            (None, &[all]) if all.len() == 6 => [&all[..2], &all[2..4], &all[4..]],
            (None, &[all]) if all.len() == 8 => [&all[..4], &all[4..6], &all[6..]],
            _ => return Err(Problem::Unreadable),
        };
        let readings = ORDERS.map(|([year, month, day], _)| {
            assemble(parts[year], digits(parts[month])?, parts[day]).ok()
        });
        if parts[0].len() == 4 {
            // An ISO date says nothing about how the file's other dates are written.
            return readings[2].ok_or(Problem::Unreadable);
        }
        self.choose(readings)
    }

    fn choose(&mut self, readings: [Option<Date>; 3]) -> Result<Date, Problem> {
        if readings == [None; 3] {
            return Err(Problem::Unreadable);
        }
        let open = [0, 1, 2].map(|order| readings[order].filter(|_| !self.ruled_out[order]));
        let mut dates = open.into_iter().flatten();
        let first = dates
            .next()
            .ok_or(Problem::Inconsistent(Convention::DateOrder))?;
        self.ruled_out = open.map(|reading| reading.is_none());
        if dates.all(|date| date == first) {
            Ok(first)
        } else {
            Err(Problem::Ambiguous(Convention::DateOrder))
        }
    }

    /// The order, once only one is left.
    pub(crate) fn order(&self) -> Option<&'static str> {
        let mut open = (0..3).filter(|&order| !self.ruled_out[order]);
        let first = open.next()?;
        open.next().is_none().then_some(ORDERS[first].1)
    }
}

fn month_named(word: &str) -> Option<u32> {
    let word = Some(word.to_ascii_lowercase()).filter(|word| word.len() >= 3)?;
    (1..)
        .zip(MONTHS)
        .find_map(|(month, name)| name.starts_with(&word).then_some(month))
}

fn assemble(year: &str, month: u32, day: &str) -> Result<Date, Problem> {
    let date = || {
        let year = match (year.len(), digits(year)? as i16) {
            (4, year) => year,
            // The POSIX rule, as for %y.
            (2, year @ 69..) => 1900 + year,
            (2, year) => 2000 + year,
            _ => return None,
        };
        let (month, day) = (month.try_into().ok()?, digits(day)?.try_into().ok()?);
        Date::new(year, month, day)
            .ok()
            .filter(|_| YEARS.contains(&year))
    };
    date().ok_or(Problem::Unreadable)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_with_one_reading_are_read() {
        for text in [
            "2025-03-14",
            "2025/3/14",
            "20250314",
            "14.03.2025",
            "3/14/25",
            "14-Mar-25",
            "Friday, March 14th, 2025",
            "2025年3月14日",
        ] {
            assert_eq!(Dates::default().date(text), Ok(date(2025, 3, 14)), "{text}");
        }
    }

    #[test]
    fn impossible_dates_are_refused() {
        for text in [
            "2025-02-30",
            "31/31/2025",
            "1899-12-30",
            "45123",
            "1é345",
            "Total",
        ] {
            assert_eq!(
                Dates::default().date(text),
                Err(Problem::Unreadable),
                "{text}"
            );
        }
    }

    #[test]
    fn another_date_settles_the_order() {
        let (mut dates, order) = (Dates::default(), Convention::DateOrder);
        assert_eq!(dates.date("03/04/2025"), Err(Problem::Ambiguous(order)));
        assert_eq!(dates.date("13/04/2025"), Ok(date(2025, 4, 13)));
        assert_eq!(dates.date("03/04/2025"), Ok(date(2025, 4, 3)));
        assert_eq!(dates.date("04/13/2025"), Err(Problem::Inconsistent(order)));
    }

    #[test]
    fn formats_read_what_they_describe() {
        for (format, text, second) in [
            ("%y%m%d", "250314", 0),
            ("%d.%m.%Y %H.%M", "14.03.2025 09.30", 34_200),
            ("%F %H%M", "2025-03-14 115", 4500),
            ("%FT%T%z", "2025-03-14T09:30:00+01:00", 34_200),
            ("%FT%T%z", "2025-03-14T09:30:00Z", 34_200),
            ("excel1904", "44268.395833", 34_200),
            ("excel", "45730,395833", 34_200),
            ("unix", "1741944600", 34_200),
            ("unix", "1741944600000", 34_200),
        ] {
            let (day, time) = format.parse::<DateFormat>().unwrap().read(text).unwrap();
            assert_eq!((day, time.second), (date(2025, 3, 14), second), "{text}");
        }
        for format in ["dd/mm/yyyy", "%d/%M/%Y", "%"] {
            assert!(format.parse::<DateFormat>().is_err(), "{format}");
        }
    }
}
