//! The tables meant for reading, before any format is chosen. CSV, which is meant for programs,
//! is made apart and leaves nothing out.

mod answers;
mod checks;
mod day;
mod network;
mod sensitivity;
mod staffing;
mod sweep;

use fuzzyq::results::Results;

use crate::cases::{self, Answers};
use crate::{digits, text};

/// A day in quarters of an hour fits.
const MOST_ROWS: usize = 100;
/// A table too long to show whole is only a sample, so it may as well be short.
const SAMPLE_ROWS: usize = 20;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cell {
    Text(String),
    /// Made by [`digits`], so it holds nothing a user wrote.
    Number(String),
}

impl Cell {
    fn text(text: impl ToString) -> Self {
        Self::Text(text::plain(&text.to_string()))
    }

    /// A number, or a blank.
    fn number(number: impl Into<Option<String>>) -> Self {
        Self::Number(number.into().unwrap_or_default())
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
struct Builder<'a, R> {
    rows: Vec<&'a R>,
    table: Table,
}

impl<'a, R> Builder<'a, R> {
    /// `whole_in` names the file that has the rows which do not fit.
    fn new(title: &str, all: &'a [R], whole_in: &str) -> Self {
        let fits = all.len() <= MOST_ROWS;
        let rows = cases::spread(all, if fits { MOST_ROWS } else { SAMPLE_ROWS }).collect();
        let notes = Vec::from_iter((!fits).then(|| {
            let all = digits::count(all.len() as u64);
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
    fn column(&mut self, heading: &str, cell: impl Fn(&'a R) -> Cell) {
        let cells: Vec<Cell> = self.rows.iter().copied().map(cell).collect();
        if cells.iter().any(|cell| !cell.as_str().is_empty()) {
            let heading = text::plain(heading);
            self.table.columns.push(Column { heading, cells });
        }
    }

    fn numbers(&mut self, heading: &str, number: impl Fn(&'a R) -> Option<String>) {
        self.column(heading, |row| Cell::number(number(row)));
    }

    fn note(&mut self, note: &str) {
        self.table.notes.push(text::plain(note));
    }

    fn finish(self) -> Option<Table> {
        (self.table.columns.len() > 1).then_some(self.table)
    }
}

/// The tables of a run, by what they are for.
pub(crate) struct Tables {
    /// What was asked.
    pub answers: Vec<Table>,
    /// Ours beside printed values, and other methods beside the exact one.
    pub checks: Vec<Table>,
}

impl Tables {
    pub(crate) fn new(results: &Results, cases: &[Answers]) -> Self {
        let mut answers = Vec::from_iter(staffing::table(results));
        answers.extend(network::allocation(results));
        answers.extend(day::roster(results));
        answers.extend(match cases {
            [only] => answers::values(results, *only),
            _ => sweep::tables(results, cases),
        });
        if let [only] = cases {
            answers.extend(network::stations(results, *only));
            answers.extend(day::periods(results, *only));
        }
        answers.extend(sensitivity::tables(cases));
        let checks = [
            checks::interval_arithmetic(cases),
            checks::printed(results, cases),
            checks::simulated_against_exact(results),
        ];
        Self {
            answers,
            checks: checks.into_iter().flatten().collect(),
        }
    }
}

/// The numbers behind the figures, for the page and for papers.
pub(crate) fn details(results: &Results, cases: &[Answers]) -> Vec<Table> {
    match cases {
        [only] => [
            answers::cuts(results, *only),
            answers::traces(results, *only),
        ]
        .concat(),
        _ => Vec::new(),
    }
}
