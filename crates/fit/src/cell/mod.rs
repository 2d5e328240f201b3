//! Reading one value: a number, a duration, a date or a time of day.

mod date;
mod duration;
mod number;
mod time;
mod weekdays;

pub(crate) use date::{DateFormat, Dates};
pub(crate) use duration::{Clock, duration, duration_with_unit};
pub(crate) use fuzzyq_text::TimeUnit as Unit;
pub(crate) use number::{DecimalMark, Numbers};
pub(crate) use time::{TimeOfDay, split_stamp, time_of_day};
pub(crate) use weekdays::Weekdays;

/// Why a cell gave no value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Problem {
    Missing,
    Unreadable,
    /// It has two readings, and nothing so far has ruled one out.
    Ambiguous(Convention),
    /// It breaks a convention that a flag or an earlier cell settled.
    Inconsistent(Convention),
}

/// What differs from one country or program to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Convention {
    DateOrder,
    DecimalMark,
    Clock,
}

pub(crate) fn is_missing(text: &str) -> bool {
    let words = ["", "-", "na", "n/a", "#n/a", "nan", "null", "none"];
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Plain digits only: `str::parse` would also take a sign.
fn digits(text: &str) -> Option<u32> {
    let plain = text.bytes().all(|byte| byte.is_ascii_digit());
    plain.then(|| text.parse().ok()).flatten()
}
