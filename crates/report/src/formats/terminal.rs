//! Results for a terminal, in plain text.

use fuzzyq::results::Results;
use unicode_width::UnicodeWidthStr;

use crate::tables::{Cell, Table, Tables};
use crate::{cases, findings, parts, text};

/// Sentences are wrapped at a fixed width, so that the text is the same in every terminal.
const PROSE_WIDTH: usize = 88;

/// The results as readable tables, the answer first. [`warnings`](crate::warnings) are left out.
pub fn terminal(results: &Results) -> String {
    let parts = parts::split(results);
    let tables = Tables::new(results, &parts);
    let paragraphs = |sentences: fn(&Results) -> Vec<String>| {
        (parts::paragraphs(&parts, sentences).into_iter())
            .map(|paragraph| prose(&paragraph, PROSE_WIDTH))
    };
    let mut blocks = vec![findings::title(results)];
    if cases::has_queue(results) {
        blocks[0] += &format!(" ({})", text::plain(&results.model.kendall));
    }
    blocks.extend(paragraphs(findings::staffing));
    blocks.extend(paragraphs(findings::about_the_ranges));
    blocks.extend(tables.answers.iter().map(table));
    blocks.extend(paragraphs(findings::overload));
    blocks.extend(tables.checks.iter().map(table));
    blocks.join("\n\n") + "\n"
}

pub(super) fn prose(sentences: &[String], width: usize) -> String {
    let lines = sentences.iter().flat_map(|s| text::wrapped(s, width));
    lines.collect::<Vec<_>>().join("\n")
}

fn table(table: &Table) -> String {
    let mut lines = vec![table.title.clone()];
    lines.extend(grid(table));
    lines.extend(notes(table, PROSE_WIDTH));
    lines.join("\n")
}

pub(super) fn notes(table: &Table, width: usize) -> impl Iterator<Item = String> {
    let lines = (table.notes.iter()).flat_map(move |note| text::wrapped(note, width - 2));
    lines.map(|line| format!("  {line}"))
}

/// The headings, a rule, and the rows.
pub(super) fn grid(table: &Table) -> Vec<String> {
    let widest = |heading: &str, cells: &[Cell]| {
        let cells = cells.iter().map(|cell| cell.as_str().width());
        cells.fold(heading.width(), usize::max)
    };
    let columns = &table.columns;
    let widths: Vec<usize> = columns
        .iter()
        .map(|c| widest(&c.heading, &c.cells))
        .collect();
    let line = |cells: Vec<&str>| {
        let mut line = String::new();
        for ((cell, column), width) in cells.into_iter().zip(columns).zip(&widths) {
            let padding = " ".repeat(width - cell.width());
            line += &match column.is_numeric() {
                true => format!("  {padding}{cell}"),
                false => format!("  {cell}{padding}"),
            };
        }
        line.trim_end().to_owned()
    };
    let rules: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
    let mut lines = vec![
        line(columns.iter().map(|c| c.heading.as_str()).collect()),
        line(rules.iter().map(String::as_str).collect()),
    ];
    lines.extend(
        table
            .rows()
            .map(|row| line(row.map(Cell::as_str).collect())),
    );
    lines
}
