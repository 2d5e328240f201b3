//! The days behind a fit, in words and as a list.

use crate::estimate::FittedModel;
use crate::words::counted;

/// What begins the comment in which a scenario lists the dates behind it, as `--skip-dates` would.
pub const DAYS_FITTED: &str = "# Days fitted: ";

/// The comment of [`DAYS_FITTED`] with its line end, or nothing for a file without dates.
pub(super) fn days_fitted(model: &FittedModel) -> String {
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

/// `20 days (2025-03-03 to 2025-03-28)`.
pub(super) fn span(model: &FittedModel) -> String {
    let days = counted(model.days as u64, "day");
    match model.dates.first().zip(model.dates.last()) {
        Some((first, last)) if first < last => format!("{days} ({first} to {last})"),
        Some((date, _)) => format!("{days} ({date})"),
        None => days,
    }
}
