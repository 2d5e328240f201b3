//! Results for a terminal, in plain text.

use fuzzyq::results::Results;
use unicode_width::UnicodeWidthStr;

use crate::tables::{Cell, Table, Tables};
use crate::{cases, findings, text};

/// Sentences are wrapped at a fixed width, so that the text is the same in every terminal.
const PROSE_WIDTH: usize = 88;

/// The results as readable tables, the answer first. [`warnings`](crate::warnings) are left out.
pub fn terminal(results: &Results) -> String {
    let cases = cases::split(results);
    let tables = Tables::new(results, &cases);
    let mut blocks = vec![findings::title(results)];
    if cases::has_queue(results) {
        blocks[0] += &format!(" ({})", text::plain(&results.model.kendall));
    }
    let paragraphs = [
        findings::staffing(results),
        findings::about_the_ranges(results, &cases),
    ];
    blocks.extend(
        paragraphs
            .iter()
            .filter(|p| !p.is_empty())
            .map(|p| prose(p)),
    );
    blocks.extend(tables.answers.iter().map(table));
    blocks.extend(findings::overload(&cases).map(|sentence| prose(&[sentence])));
    blocks.extend(tables.checks.iter().map(table));
    blocks.join("\n\n") + "\n"
}

fn prose(sentences: &[String]) -> String {
    let lines = sentences.iter().flat_map(|s| text::wrapped(s, PROSE_WIDTH));
    lines.collect::<Vec<_>>().join("\n")
}

fn table(table: &Table) -> String {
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
        table.title.clone(),
        line(columns.iter().map(|c| c.heading.as_str()).collect()),
        line(rules.iter().map(String::as_str).collect()),
    ];
    lines.extend(
        table
            .rows()
            .map(|row| line(row.map(Cell::as_str).collect())),
    );
    let notes = table.notes.iter();
    let notes = notes.flat_map(|note| text::wrapped(note, PROSE_WIDTH - 2));
    lines.extend(notes.map(|note| format!("  {note}")));
    lines.join("\n")
}
