//! How a column spells its times, judged by its first values.

use std::collections::BTreeSet;

use super::Finder;
use super::names::{has_word, is_one_of, unit_in};
use crate::cell::{DateFormat, Dates, Holds, Numbers, Problem, TimeOfDay};
use crate::cell::{has_meridiem, range, split_stamp, time_of_day, time_without_colon};

/// The years 2000 to 2099, as Excel and as Unix count them.
const EXCEL_DAYS: std::ops::Range<f64> = 36_526.0..73_050.0;
const UNIX_SECONDS: std::ops::Range<f64> = 9.46e8..4.1e9;

/// How a column spells the time of day, where no `--date-format` covers it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// `09:30`
    Clock,
    /// `2025-03-04 09:30`, in a column that leaves out midnight.
    ClockOrDate,
    /// `09:30-10:00`
    Range,
    /// `9`
    Hour,
    /// `930`, with up to this many digits.
    WithoutColon(usize),
    /// `0.3958`
    Fraction,
    /// It has a date alone.
    None,
}

impl Spelling {
    /// The cell's own date, which may be empty, and its time.
    pub(crate) fn read(self, text: &str) -> Option<(&str, TimeOfDay)> {
        let last_word = || text.rsplit_once([' ', 'T']).unwrap_or(("", text));
        match self {
            Self::Clock => {
                let (date, time) = split_stamp(text);
                Some((date, time_of_day(time)?))
            }
            Self::Range => range(text).map(|range| (range.date, range.start)),
            Self::Hour => {
                let (date, hour) = last_word();
                let hour = Numbers::whole(hour).filter(|&hour| hour <= 24)?;
                Some((date, TimeOfDay::at(hour * 3600)))
            }
            Self::WithoutColon(places) => {
                let (date, time) = last_word();
                Some((date, time_without_colon(time, places)?))
            }
            Self::Fraction => {
                let days = text
                    .replace(',', ".")
                    .parse::<f64>()
                    .ok()
                    .filter(|days| (0.0..=1.0).contains(days))?;
                Some(("", TimeOfDay::at(f64::round(days * 86_400.0) as u32)))
            }
            Self::None | Self::ClockOrDate => match split_stamp(text) {
                (date, "") => Some((date, TimeOfDay::at(0))),
                _ => Self::Clock.read(text),
            },
        }
    }
}

impl Finder<'_> {
    /// `None` if the column does not look like times.
    pub(super) fn spelling(&self, column: usize) -> Option<Spelling> {
        let name = self.name(column);
        let all = |spelling: Spelling| {
            let mut numbers = self
                .values(column)
                .filter(|text| text.ends_with(|c: char| c.is_ascii_digit()));
            self.mostly(column, |text| spelling.read(text).is_some())
                && numbers.all(|text| spelling.read(text).is_some())
        };
        let is_hour = has_word(name, "hour hr hora heure stunde");
        let is_plain = !has_word(name, "interval period slot") && unit_in(name).is_none();
        let distinct = self.distinct(column);
        // Minutes or seconds since midnight soon show a number past 59 in the last two places.
        let is_clock_like = distinct >= 6
            || self
                .values(column)
                .any(|text| text.len() > 2 && text.starts_with('0'))
            || self
                .numbers(column)
                .all(|number| number % 100.0 % 15.0 == 0.0);
        let has_format = matches!(
            self.options.date_format,
            Some(DateFormat::Stamp(_) | DateFormat::Time(_))
        );
        Some(match self.holds[column] {
            Holds::Clocks | Holds::Stamps if self.holds_ranges(column) => Spelling::Range,
            Holds::Stamps if self.omits_midnight(column) => Spelling::ClockOrDate,
            Holds::Clocks | Holds::Stamps | Holds::Nothing => Spelling::Clock,
            Holds::Dates => Spelling::None,
            _ if has_format || self.is_unix(column) => Spelling::Clock,
            _ if self.is_serial(column) && self.numbers(column).all(|days| days.fract() == 0.0) => {
                Spelling::None
            }
            _ if self.is_serial(column) => Spelling::Clock,
            _ if (is_hour || is_plain)
                && all(Spelling::Hour)
                && (is_hour || !is_one_of(name, "arrival arrived created")) =>
            {
                Spelling::Hour
            }
            _ if unit_in(name).is_some() && !is_hour => return None,
            _ if all(Spelling::Fraction) => Spelling::Fraction,
            _ if is_clock_like && !all(Spelling::Hour) && all(Spelling::WithoutColon(4)) => {
                Spelling::WithoutColon(4)
            }
            _ if distinct >= 6
                && !all(Spelling::Hour)
                && all(Spelling::WithoutColon(6))
                && self.numbers(column).any(|n| n > 1e4) =>
            {
                Spelling::WithoutColon(6)
            }
            _ => return None,
        })
    }

    /// Tells `09:00-09:30` from a time at nine and a half hours behind UTC.
    fn holds_ranges(&self, column: usize) -> bool {
        let offsets = self
            .values(column)
            .filter_map(|text| Spelling::Clock.read(text)?.1.offset);
        let offsets: BTreeSet<_> = offsets.collect();
        let is_range = |text: &str| {
            range(text).is_some_and(|range| {
                let is_bare = range.date.is_empty() && text.matches(':').count() <= 2;
                is_bare
                    || Spelling::Clock.read(text).is_none()
                    || (range.minutes <= 60 && offsets.len() > 1)
            })
        };
        self.mostly(column, is_range)
    }

    /// A date alone among timestamps may also head a day's subtotal, so the times must come near
    /// midnight and never spell it.
    fn omits_midnight(&self, column: usize) -> bool {
        let seconds = self
            .values(column)
            .filter_map(|text| Some(Spelling::Clock.read(text)?.1.second));
        seconds
            .min()
            .is_some_and(|least| (1..=3600).contains(&least))
    }

    /// The time's column with any that goes on with it, and how they spell it together.
    pub(super) fn continued(&self, column: usize) -> (Vec<usize>, Spelling) {
        let is_open = !self.values(column).any(has_meridiem) && self.fits_twelve_hours(column);
        let is_meridiem = |&other: &usize| {
            other.abs_diff(column) == 1
                && self.mostly(other, |text| {
                    ["am", "pm"]
                        .iter()
                        .any(|word| text.eq_ignore_ascii_case(word))
                })
                && self.numbers(column).all(|hour| hour <= 12.0)
        };
        // `11:30`, `-`, `12:00PM`
        let is_end = |&other: &usize| {
            let length = |row: &Vec<String>| {
                Some(range(&format!("{}-{}", row.get(column)?, row.get(other)?))?.minutes)
            };
            let lengths = || {
                self.table
                    .sample
                    .iter()
                    .filter_map(length)
                    .collect::<BTreeSet<_>>()
            };
            self.holds[other] == Holds::Clocks
                && self.mostly(other, has_meridiem)
                && lengths().last().is_some_and(|&most| most <= 240)
        };
        let others = || (0..self.holds.len()).filter(|_| is_open);
        match (others().find(is_meridiem), others().find(is_end)) {
            (Some(meridiem), _) => (vec![column, meridiem], Spelling::Clock),
            (_, Some(end)) => (vec![column, end], Spelling::Range),
            _ => (
                vec![column],
                self.spelling(column).unwrap_or(Spelling::Clock),
            ),
        }
    }

    fn fits_twelve_hours(&self, column: usize) -> bool {
        let mut times = self
            .values(column)
            .filter_map(|text| Spelling::Clock.read(text));
        times.all(|(_, time)| (3600..13 * 3600).contains(&time.second))
    }

    /// Zero stands for a moment that never came.
    fn all_but_zeros(&self, column: usize, test: impl Fn(f64) -> bool) -> bool {
        let mut numbers = self
            .numbers(column)
            .filter(|&number| number != 0.0)
            .peekable();
        numbers.peek().is_some() && numbers.all(test)
    }

    pub(super) fn is_unix(&self, column: usize) -> bool {
        let is_instant = |n: f64| UNIX_SECONDS.contains(&n) || UNIX_SECONDS.contains(&(n / 1e3));
        // `2025031409` is in that range too.
        let is_stamp = |text: &str| {
            text.len() == 10
                && text
                    .get(..8)
                    .is_some_and(|date| Dates::default().date(date).is_ok())
        };
        self.holds[column] == Holds::Numbers
            && self.all_but_zeros(column, is_instant)
            && !self.values(column).all(is_stamp)
    }

    /// Whether the column holds Excel's days, and not dates such as 050314 that have lost a zero.
    pub(super) fn is_serial(&self, column: usize) -> bool {
        let is_date =
            |text: &str| Dates::default().date(&format!("0{text}")) != Err(Problem::Unreadable);
        let is_asked = matches!(
            self.options.date_format,
            Some(DateFormat::Excel | DateFormat::Excel1904)
        );
        let is_day = |days: f64| EXCEL_DAYS.contains(&days) || (is_asked && days > 366.0 * 48.0);
        self.holds[column] == Holds::Numbers
            && self.all_but_zeros(column, is_day)
            && (is_asked
                || (unit_in(self.name(column)).is_none() && !self.values(column).all(is_date)))
    }
}
