//! Each option's value from the text that a user types. An error says what was expected.

use fuzzyq_text::{Encoding, TimeUnit};
use jiff::tz::TimeZone;

use super::values::{DateRange, DurationsAre, PeriodLength, RowsAre, TimeMarks};
use crate::cell::{DecimalMark, DurationFormat, duration_with_unit};

/// The few values that an option can take. Each has its name, and then any aliases.
#[derive(Debug, Clone, Copy)]
pub struct Choices<T: 'static>(pub &'static [(&'static [&'static str], T)]);

impl<T: Copy> Choices<T> {
    /// The value that `text` names.
    pub fn parse(self, text: &str) -> Result<T, String> {
        let chosen = self.0.iter().find(|(names, _)| names.contains(&text));
        chosen.map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<_> = self.0.iter().map(|(names, _)| names[0]).collect();
            format!("expected one of {}", names.join(", "))
        })
    }
}

/// For `--unit`.
pub const UNIT: Choices<TimeUnit> = Choices(&[
    (&["s"], TimeUnit::Second),
    (&["min"], TimeUnit::Minute),
    (&["h"], TimeUnit::Hour),
    (&["day"], TimeUnit::Day),
]);
/// For `--rows`.
pub const ROWS: Choices<RowsAre> = Choices(&[
    (&["customers"], RowsAre::Customers),
    (&["intervals"], RowsAre::Intervals),
]);
/// For `--time-marks`.
pub const TIME_MARKS: Choices<TimeMarks> =
    Choices(&[(&["start"], TimeMarks::Start), (&["end"], TimeMarks::End)]);
/// For `--durations`.
pub const DURATIONS: Choices<DurationsAre> = Choices(&[
    (&["means"], DurationsAre::Means),
    (&["totals"], DurationsAre::Totals),
]);
/// For `--decimal`.
pub const DECIMAL: Choices<DecimalMark> = Choices(&[
    (&["point", "."], DecimalMark::Point),
    (&["comma", ","], DecimalMark::Comma),
]);
/// For `--duration-format`.
pub const DURATION_FORMAT: Choices<DurationFormat> = Choices(&[
    (&["m:ss", "mm:ss"], DurationFormat::MinutesSeconds),
    (&["h:mm", "hh:mm"], DurationFormat::HoursMinutes),
]);

/// A positive duration with its unit, in seconds.
pub fn seconds(text: &str) -> Result<f64, &'static str> {
    duration_with_unit(text)
        .filter(|&seconds| seconds > 0.0)
        .ok_or("expected a positive duration with its unit, such as 90s, 30min or 1h")
}

/// A duration with its unit that divides a day.
pub fn period_length(text: &str) -> Result<PeriodLength, &'static str> {
    let whole_minutes = Some(seconds(text)? / 60.0).filter(|minutes| minutes.fract() == 0.0);
    whole_minutes
        .and_then(|minutes| PeriodLength::from_minutes(minutes as usize))
        .ok_or("expected whole minutes that divide a day, such as 15min, 30min or 1h")
}

/// A measure and its bound. Whether the measure exists shows when the scenario is read.
pub fn condition(text: &str) -> Result<String, &'static str> {
    match text.split_once(['<', '>', '≤', '≥']) {
        Some((measure, bound))
            if !measure.trim().is_empty() && bound.contains(char::is_numeric) =>
        {
            Ok(text.to_owned())
        }
        _ => Err("expected a measure and its bound, in quotes, such as \"p_abandon <= 0.05\""),
    }
}

/// A share above 0.
pub fn credibility(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|&x| x > 0.0 && x <= 1.0);
    share.ok_or("expected a number above 0 and up to 1, such as 0.9")
}

/// A share below 1.
pub fn shrinkage(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|x| (0.0..1.0).contains(x));
    share.ok_or("expected a number from 0 to below 1, such as 0.3")
}

/// One date, or `FIRST..LAST`.
pub fn dates(text: &str) -> Result<DateRange, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected a date such as 2025-12-24, or a range such as 2025-12-24..2025-12-31"),
    }
}

/// A zone of the IANA database.
pub fn time_zone(name: &str) -> Result<TimeZone, &'static str> {
    TimeZone::get(name).map_err(|_| "expected a zone such as UTC or America/New_York")
}

/// An encoding by any of its labels in the WHATWG standard.
pub fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected an encoding such as utf-8, windows-1251 or shift_jis")
}
