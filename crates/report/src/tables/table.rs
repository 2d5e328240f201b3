//! A table, and how one is built.

use fuzzyq_text::with_thousands;
use serde_json::Value;

use crate::{cases, text};

/// The longest table shown whole, which fits a day in quarters of an hour.
const MOST_ROWS: usize = 100;
/// A table too long to show whole is only a sample, so it may as well be short.
const SAMPLE_ROWS: usize = 20;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cell {
    Text(String),
    /// Made by [`digits`](crate::digits), so it holds nothing a user wrote.
    Number(String),
}

impl Cell {
    pub(super) fn text(text: impl ToString) -> Self {
        Self::Text(text::plain(&text.to_string()))
    }

    /// A number, or a blank.
    pub(super) fn number(number: impl Into<Option<String>>) -> Self {
        Self::Number(number.into().unwrap_or_default())
    }

    /// The value of a swept key or label.
    pub(super) fn swept(value: Option<&Value>) -> Self {
        match value {
            Some(Value::Number(_)) => Self::number(cases::shown(value)),
            _ => Self::text(cases::shown(value)),
        }
    }

    /// The name of a station or a shift.
    pub(super) fn name(name: &str) -> Self {
        Self::text(text::shortened(name, text::NAME_COLUMNS))
    }

    pub(crate) fn as_str(&self) -> &str {
        match self {
            Self::Text(text) | Self::Number(text) => text,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub heading: String,
    pub cells: Vec<Cell>,
}

impl Column {
    /// Numbers are set flush right.
    pub(crate) fn is_numeric(&self) -> bool {
        matches!(self.cells.first(), Some(Cell::Number(_)))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub title: String,
    pub columns: Vec<Column>,
    pub notes: Vec<String>,
}

impl Table {
    pub(crate) fn height(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = &Cell>> {
        (0..self.height()).map(|row| self.columns.iter().map(move |column| &column.cells[row]))
    }
}

/// A table in the making: one row for each of `rows`, filled a column at a time.
pub(super) struct Builder<'a, R> {
    rows: Vec<&'a R>,
    table: Table,
}

impl<'a, R> Builder<'a, R> {
    /// `whole_in` names the file that has the rows which do not fit.
    pub(super) fn new(title: &str, all: &'a [R], whole_in: &str) -> Self {
        let fits = all.len() <= MOST_ROWS;
        let rows = cases::spread(all, if fits { MOST_ROWS } else { SAMPLE_ROWS }).collect();
        let notes = Vec::from_iter((!fits).then(|| {
            let all = with_thousands(all.len() as u64);
            format!("{SAMPLE_ROWS} of {all} rows, evenly spread; {whole_in} has them all.")
        }));
        let table = Table {
            title: text::plain(title),
            columns: Vec::new(),
            notes,
        };
        Self { rows, table }
    }

    /// Adds a column, unless it would be all blank.
    pub(super) fn column(&mut self, heading: &str, cell: impl Fn(&'a R) -> Cell) {
        let cells: Vec<Cell> = self.rows.iter().copied().map(cell).collect();
        if cells.iter().any(|cell| !cell.as_str().is_empty()) {
            let heading = text::plain(heading);
            self.table.columns.push(Column { heading, cells });
        }
    }

    pub(super) fn numbers(&mut self, heading: &str, number: impl Fn(&'a R) -> Option<String>) {
        self.column(heading, |row| Cell::number(number(row)));
    }

    pub(super) fn note(&mut self, note: &str) {
        self.table.notes.push(text::plain(note));
    }

    pub(super) fn finish(self) -> Option<Table> {
        (self.table.columns.len() > 1).then_some(self.table)
    }
}
