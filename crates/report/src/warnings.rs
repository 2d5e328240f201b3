//! Warnings, folded so that a large sweep does not bury them.

use std::collections::HashMap;

use fuzzyq::results::{Results, Warning};
use fuzzyq_text::with_thousands;

use crate::{cases, text};

/// More lines than this would push the answer off a terminal.
const MOST_SHOWN: usize = 12;
/// Up to this many warnings that differ only in their numbers are each worth reading.
const MOST_ALIKE: usize = 3;

/// The warnings as lines to print, each with its case.
///
/// Repeats are folded into one line, as are many cases' warnings that differ only in their
/// numbers. A last line counts whatever is left out.
pub fn warnings(results: &Results) -> Vec<String> {
    let mut lines = Vec::new();
    for alike in grouped(&results.warnings, without_numbers) {
        let same = grouped(alike.iter().copied(), str::to_owned);
        if same.len() <= MOST_ALIKE || alike.iter().all(|w| w.case.is_empty()) {
            lines.extend(same.iter().map(|group| line(group, "the same")));
        } else {
            lines.push(line(&alike, "much the same"));
        }
    }
    if lines.len() > MOST_SHOWN {
        let more = lines.split_off(MOST_SHOWN - 1).len() as u64;
        let more = with_thousands(more);
        lines.push(format!("{more} more warnings are in results.json"));
    }
    lines
}

fn grouped<'a>(
    warnings: impl IntoIterator<Item = &'a Warning>,
    key: impl Fn(&str) -> String,
) -> Vec<Vec<&'a Warning>> {
    let mut places = HashMap::new();
    let mut groups = Vec::new();
    for warning in warnings {
        let place = *places.entry(key(&warning.message)).or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[place].push(warning);
    }
    groups
}

fn without_numbers(message: &str) -> String {
    message.replace(|c: char| c.is_ascii_digit() || c == '.' || c == ',', "")
}

fn line(group: &[&Warning], likeness: &str) -> String {
    let first = group[0];
    let message = text::plain(&first.message);
    if first.case.is_empty() {
        return message;
    }
    let label = cases::label(&first.case);
    match group.chunk_by(|a, b| a.case == b.case).count() as u64 - 1 {
        0 => format!("{label}: {message}"),
        1 => format!("{label}: {message} ({likeness} in 1 more case)"),
        n => {
            let n = with_thousands(n);
            format!("{label}: {message} ({likeness} in {n} more cases)")
        }
    }
}
