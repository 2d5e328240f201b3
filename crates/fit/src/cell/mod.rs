//! Reading one value: a number, a duration, a date or a time of day.

mod date;
mod duration;
mod holds;
mod number;
mod range;
mod time;
mod weekdays;

pub use date::DateFormat;
pub(crate) use date::Dates;
pub use duration::DurationFormat;
pub(crate) use duration::{duration, duration_with_unit};
pub(crate) use holds::Holds;
pub use number::DecimalMark;
pub(crate) use number::Numbers;
pub(crate) use range::range;
pub(crate) use time::{TimeOfDay, has_meridiem, split_stamp, time_of_day, time_without_colon};
pub use weekdays::Weekdays;
pub(crate) use weekdays::weekday_named;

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
    let words = [
        "", "-", "na", "n/a", "#n/a", "nan", "null", "none", "--", "\\n", "nat",
    ];
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether a cell labels a row of totals, as `Total`, `Grand total:` and `All queues` do.
pub(crate) fn is_total(text: &str) -> bool {
    let text = text.trim_end_matches(':').to_lowercase();
    let alone = [
        "all", "(all)", "sum", "summary", "overall", "average", "gesamt", "summe",
    ];
    let is_total = |word: Option<&str>| matches!(word, Some("total" | "totals" | "subtotal"));
    alone.contains(&&*text)
        || matches!(
            &*text,
            "all queues" | "all skills" | "all sites" | "all teams"
        )
        || is_total(text.split(' ').next_back())
        || text.starts_with("total for")
        || text.starts_with("totals for")
}

/// Plain digits only: `str::parse` would also take a sign.
pub(crate) fn digits(text: &str) -> Option<u32> {
    let plain = text.bytes().all(|byte| byte.is_ascii_digit());
    plain.then(|| text.parse().ok()).flatten()
}
