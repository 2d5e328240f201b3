//! The rows above a report's table, which come again when several reports are joined.

use crate::cell::{Dates, Holds};
use crate::columns::When;
use crate::input::Table;

/// The date in a title such as `Date:,3/18/2025`, `Date: 3/18/2025` or `18.03.2025` alone.
pub(super) fn date_in_title(cells: &[String]) -> Option<&str> {
    let filled: Vec<_> = cells
        .iter()
        .map(String::as_str)
        .filter(|cell| !cell.is_empty())
        .collect();
    let (label, date) = match filled[..] {
        [only] if Holds::of(only) == Holds::Dates => return Some(only),
        [only] => only.split_once(':')?,
        [label, date] | [label, date, _, _] => (label, date),
        _ => return None,
    };
    let label = label.trim_end_matches([':', ' ']).to_lowercase();
    let is_label = matches!(&*label, "date" | "day" | "report date" | "datum" | "fecha");
    Some(date.trim()).filter(|date| is_label && Holds::of(date) == Holds::Dates)
}

/// The date of the first rows, if only a title gives it.
pub(super) fn first_date(table: &Table, when: &When) -> Option<String> {
    let date = table
        .titles
        .iter()
        .rev()
        .find_map(|title| date_in_title(title))?;
    // The date of a single report is not worth an error over the order of day and month.
    let is_usable =
        table.titles_recur || (when.format.is_none() && Dates::default().date(date).is_ok());
    (is_usable && when.date.is_empty() && when.unused_date.is_none()).then(|| date.to_owned())
}
