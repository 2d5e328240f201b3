//! Tables in GitHub's Markdown.

use crate::digits;
use crate::tables::{Cell, Table};

pub(crate) fn document(title: &str, tables: &[Table]) -> String {
    let mut blocks = vec![format!("# {}", escaped(title))];
    for table in tables {
        blocks.push(format!("## {}", escaped(&table.title)));
        let columns = table.columns.iter();
        let rule = |numeric| if numeric { "--:" } else { ":--" }.to_owned();
        let mut lines = vec![
            row(columns.clone().map(|column| escaped(&column.heading))),
            row(columns.map(|column| rule(column.is_numeric()))),
        ];
        lines.extend(table.rows().map(|cells| row(cells.map(cell))));
        blocks.push(lines.join("\n"));
        blocks.extend(table.notes.iter().map(|note| escaped(note)));
    }
    blocks.join("\n\n") + "\n"
}

fn row(cells: impl Iterator<Item = String>) -> String {
    format!("| {} |", cells.collect::<Vec<_>>().join(" | "))
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => escaped(text),
        Cell::Number(number) => digits::with_infinity_sign(number),
    }
}

fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            // Not every dialect lets a backslash escape these.
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}
