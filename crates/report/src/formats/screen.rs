//! What a batch came to, on one screen of a terminal.

use super::terminal::{grid, notes, prose};
use crate::batch::{self, Done, IndexEntry};
use crate::references::{RULE, Verdict};
use crate::tables::{self, Table};
use crate::text;

// A terminal that fills the height of a laptop's screen, and half its width.
const LINES: usize = 50;
const COLUMNS: usize = 100;
/// The most of an item or a note: four lines, which hold the staffing answers of three parts.
const LONGEST: usize = 4 * (COLUMNS - 10);

/// How much of each list is shown.
#[derive(Clone, Copy)]
struct Detail {
    /// Whether every printed value is, or only a tally for each source and the values not reproduced.
    has_every_value: bool,
    rows: usize,
}

/// The result of a batch, in as much detail as fits one screen. `index` is where the rest is.
pub fn batch_screen(entries: &[IndexEntry], index: &str) -> String {
    let entries = &batch::told_apart(entries);
    let of = |has_every_value, rows| {
        screen(
            entries,
            index,
            Detail {
                has_every_value,
                rows,
            },
        )
    };
    let fuller = [true, false]
        .into_iter()
        .flat_map(|every| (3..=LINES).rev().map(move |rows| (every, rows)));
    (fuller.map(|(every, rows)| of(every, rows)))
        .find(|screen| screen.lines().count() <= LINES)
        .unwrap_or_else(|| of(false, 2))
}

fn screen(entries: &[IndexEntry], index: &str, detail: Detail) -> String {
    let mut blocks = vec!["=".repeat(COLUMNS)];
    if let Some(verdict) = batch::verdict(entries) {
        blocks[0] += &format!("\n{}", prose(&[verdict, RULE.to_owned()], COLUMNS));
    }
    blocks.extend(printed(entries, detail));
    blocks.extend(tables::batch::simulations(entries, detail.rows).map(|each| table(&each, "")));

    // In a reproduction the checks are the result, and only what has none needs its answer here.
    let is_reproduction = batch::verdict(entries).is_some();
    let is_checked =
        |done: &Done| is_reproduction && (!done.printed.is_empty() || done.simulated.is_some());
    let answers = batch::ran(entries).filter(|(_, done)| !is_checked(done));
    let answers = answers.map(|(title, done)| format!("{title}: {}", done.gist));
    let heading = if is_reproduction {
        "With nothing to check against"
    } else {
        "Answers"
    };
    blocks.extend(list(heading, answers.collect(), detail));
    let failures = entries.iter().filter_map(|entry| {
        let cause = entry.outcome.as_ref().err()?.lines().next()?;
        Some(match cause.contains(&entry.title) {
            true => cause.to_owned(),
            false => format!("{}: {cause}", entry.title),
        })
    });
    blocks.extend(list("Failed", failures.collect(), detail));

    let count = batch::count(entries);
    blocks.push(format!(
        "{count} For the figures and every report, open {}",
        text::plain(index)
    ));
    blocks.join("\n\n") + "\n"
}

fn printed(entries: &[IndexEntry], detail: Detail) -> Vec<String> {
    let mut sources = batch::by_source(entries);
    if detail.has_every_value {
        let block = |printed: &Vec<_>| {
            let tables = tables::batch::of_source(printed);
            let heading = format!("{}: {}", printed[0].source, batch::tally(printed));
            let tables = tables.iter().map(|each| table(each, "  "));
            Vec::from_iter([prose(&[heading], COLUMNS)].into_iter().chain(tables)).join("\n")
        };
        return sources.iter().map(block).collect();
    }
    let mut missed = sources.concat();
    missed.retain(|each| each.verdict != Verdict::Reproduced);
    missed.sort_by_key(|each| std::cmp::Reverse(each.verdict));
    sources.sort_by_key(|printed| {
        printed
            .iter()
            .all(|each| each.verdict == Verdict::Reproduced)
    });
    let shown = |count: usize| ..count.min(detail.rows);
    let tables = [
        (
            tables::batch::sources(&sources[shown(sources.len())]),
            sources.len(),
        ),
        (
            tables::batch::values("Not reproduced", &missed[shown(missed.len())]),
            missed.len(),
        ),
    ];
    (tables.into_iter())
        .filter_map(|(each, count)| {
            Some(table(&with_short_notes(each?), "") + &left_out(count, detail))
        })
        .collect()
}

/// The index has every reason in full.
fn with_short_notes(mut table: Table) -> Table {
    (table.notes.iter_mut()).for_each(|note| *note = text::shortened(note, LONGEST));
    table
}

/// A table without the rule under its headings, to save a line.
fn table(table: &Table, indent: &str) -> String {
    let mut lines = grid(table);
    lines.remove(1);
    let title = (!table.title.is_empty()).then(|| {
        format!(
            "{indent}{}",
            text::shortened(&table.title, COLUMNS - indent.len())
        )
    });
    let lines = title.into_iter().chain(lines).chain(notes(table, COLUMNS));
    Vec::from_iter(lines).join("\n")
}

fn list(heading: &str, items: Vec<String>, detail: Detail) -> Option<String> {
    let lines = items.iter().take(detail.rows).map(|item| {
        let lines = text::wrapped(&text::shortened(item, LONGEST), COLUMNS - 4);
        format!("\n  {}", lines.join("\n    "))
    });
    let lines: String = lines.collect();
    (!items.is_empty()).then(|| format!("{heading}{lines}{}", left_out(items.len(), detail)))
}

fn left_out(count: usize, detail: Detail) -> String {
    match count.saturating_sub(detail.rows) {
        0 => String::new(),
        more => format!("\n  The index has {more} more."),
    }
}
