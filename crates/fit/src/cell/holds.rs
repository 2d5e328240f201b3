//! What sort of value a cell holds, before anything is known of its column.

use fuzzyq_text::TimeUnit;

use super::{Dates, DurationFormat, Numbers, Problem};
use super::{duration, is_missing, range, split_stamp, time_of_day};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    Nothing,
    Numbers,
    /// Times of day or ranges of them, or durations that look the same.
    Clocks,
    Durations,
    /// A date alone, or at midnight, as workbooks keep dates.
    Dates,
    Stamps,
    Text,
}

impl Holds {
    pub(crate) fn of(text: &str) -> Self {
        if is_missing(text) {
            return Self::Nothing;
        }
        if !text.contains(|c: char| c.is_ascii_digit()) {
            return Self::Text;
        }
        if Numbers::roughly(text).is_some() {
            return Self::Numbers;
        }
        let is_date = |text| Dates::default().date(text) != Err(Problem::Unreadable);
        let (date, time) = split_stamp(text);
        let second = time_of_day(time).map(|time| time.second);
        let mut numbers = Numbers {
            mark: None,
            comma_separated: true,
        };
        match (second, range(text)) {
            (Some(_), _) if date.is_empty() => Self::Clocks,
            (Some(0), None) | (None, _)
                if (second.is_some() || time.is_empty()) && is_date(date) =>
            {
                Self::Dates
            }
            (Some(_), _) if is_date(date) => Self::Stamps,
            (_, Some(range)) if range.date.is_empty() => Self::Clocks,
            (_, Some(range)) if is_date(range.date) => Self::Stamps,
            _ => match duration(
                text,
                TimeUnit::Second,
                Some(DurationFormat::MinutesSeconds),
                &mut numbers,
            ) {
                Ok(_) => Self::Durations,
                Err(_) => Self::Text,
            },
        }
    }

    /// What most of a column's cells hold.
    pub(crate) fn of_column<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let all: Vec<_> = cells
            .map(Self::of)
            .filter(|&cell| cell != Self::Nothing)
            .collect();
        let count = |sorts: &[Self]| all.iter().filter(|cell| sorts.contains(cell)).count();
        let most = |sorts: &[Self]| 2 * count(sorts) > all.len();
        if all.is_empty() {
            Self::Nothing
        } else if most(&[Self::Dates, Self::Stamps]) {
            if count(&[Self::Stamps]) > 0 {
                Self::Stamps
            } else {
                Self::Dates
            }
        } else if most(&[Self::Numbers]) {
            Self::Numbers
        } else if most(&[Self::Clocks]) {
            Self::Clocks
        } else if most(&[Self::Clocks, Self::Durations, Self::Numbers]) {
            Self::Durations
        } else {
            Self::Text
        }
    }

    pub(crate) fn is_moment(self) -> bool {
        matches!(self, Self::Clocks | Self::Dates | Self::Stamps)
    }
}
