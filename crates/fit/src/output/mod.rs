//! The forms that a fit is written in.

mod day;
mod json;
mod scenario;
mod shifts;
mod summary;

pub(crate) use day::day;
pub(crate) use json::json;
pub(crate) use scenario::files;
pub(crate) use summary::summary;

use crate::estimate::Model;
use crate::read::RowKind;
use crate::words::{counted, grouped};

/// People read rates per hour, whatever the period and the unit.
const HOUR: f64 = 3600.0;

/// What begins the comment in which a scenario lists the dates behind it, as `--skip-dates` would.
pub const DAYS_FITTED: &str = "# Days fitted: ";

/// That comment with its line end, or nothing for a file without dates.
fn days_fitted(model: &Model) -> String {
    let runs = model
        .dates
        .chunk_by(|a, b| a.tomorrow().is_ok_and(|next| next == *b));
    let runs: Vec<_> = runs
        .map(|run| match run {
            [first, .., last] => format!("{first}..{last}"),
            _ => run[0].to_string(),
        })
        .collect();
    if runs.is_empty() {
        return String::new();
    }
    format!("{DAYS_FITTED}{}\n", runs.join(","))
}

/// `Each row is 30 minutes of one queue; 15,931 arrivals.`
pub(crate) fn reading(model: &Model, row: &RowKind) -> String {
    let arrivals = model
        .periods
        .iter()
        .map(|period| period.arrivals as u64)
        .sum();
    let plural = if arrivals == 1 { "" } else { "s" };
    format!("Each row is {row}; {} arrival{plural}.", grouped(arrivals))
}

/// `20 days (2025-03-03 to 2025-03-28)`.
fn span(model: &Model) -> String {
    let days = counted(model.days as u64, "day");
    match model.dates.first().zip(model.dates.last()) {
        Some((first, last)) if first < last => format!("{days} ({first} to {last})"),
        Some((date, _)) => format!("{days} ({date})"),
        None => days,
    }
}
