//! The small pieces that messages and tables are made of.

use fuzzyq_text::round_significant;

/// Enough characters to recognise a name or a value by.
const LONGEST_QUOTE: usize = 40;
/// Enough items for the columns of most exports, in a message that can still be read.
const LONGEST_LIST: usize = 20;

/// Keeps text from a file on one line, and from steering the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// A name or value from the file, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("`{}…`", printable(&text[..end])),
        None => format!("`{}`", printable(text)),
    }
}

/// The first few items, and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let shown = items
        .by_ref()
        .take(LONGEST_LIST)
        .collect::<Vec<_>>()
        .join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A length of time in a unit that suits it, as `90 s` or `3.5 h`.
pub(crate) fn time_span(seconds: f64) -> String {
    let (size, unit) = match seconds {
        ..120.0 if seconds != 60.0 => (1.0, "s"),
        ..7200.0 if seconds != 3600.0 => (60.0, "min"),
        _ => (3600.0, "h"),
    };
    format!("{} {unit}", round_significant(seconds / size, 3))
}

/// A factor of 1.2 as `20% above`.
pub(crate) fn percent_change(factor: f64) -> String {
    let side = if factor < 1.0 { "below" } else { "above" };
    format!("{:.0}% {side}", 100.0 * (factor - 1.0).abs())
}

/// The value that comes most often, and of several the least.
pub(crate) fn commonest<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = std::collections::BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    let most = counts.into_iter().rev().max_by_key(|&(_, count)| count);
    most.map(|(value, _)| value)
}
