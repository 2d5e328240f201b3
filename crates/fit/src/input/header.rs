//! Which of a file's first rows is its header, if any is.

use std::ops::ControlFlow;

use fuzzyq_text::Row;

use super::layout::Layout;
use super::table::{Table, begins_like, label};
use super::{LogFile, access_log, value_text};
use crate::cell::{Holds, is_total};
use crate::words::commonest;
use crate::{Error, LogOptions, columns};

/// The header is looked for in this many rows.
const HEADER_ROWS: usize = 100;
/// The first look at a file takes this many rows, or fewer if they are wide.
const HEAD_ROWS: usize = 1100;
const HEAD_BYTES: usize = 1 << 20;
/// About the bytes that a cell takes in memory besides its text.
const CELL_OVERHEAD: usize = 50;
/// Asterisk writes these without a header.
const ASTERISK: &str = "accountcode src dst dcontext clid channel dstchannel lastapp lastdata \
                        start answer end duration billsec disposition amaflags";

/// How much a way of splitting the file makes it look like a log, the weightiest sign first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Likeness {
    /// The columns of the header that are recognised.
    pub(super) named: usize,
    pub(super) has_times: bool,
    /// The header's cells that are words.
    words: usize,
    /// The cells of a row that are numbers or times.
    values: usize,
}

impl Likeness {
    pub(super) fn is_log(self) -> bool {
        self.named > 0 || self.has_times
    }
}

#[derive(Debug, Default)]
pub(super) struct Head(Vec<HeadRow>);

#[derive(Debug)]
struct HeadRow {
    number: u64,
    cells: Vec<String>,
    is_utf8: bool,
}

impl HeadRow {
    fn holding(&self, wanted: fn(Holds) -> bool) -> usize {
        self.cells
            .iter()
            .filter(|cell| wanted(Holds::of(cell)))
            .count()
    }

    fn words(&self) -> usize {
        let is_word = |cell: &&String| cell.starts_with(char::is_alphabetic);
        self.cells.iter().filter(is_word).count()
    }
}

fn is_value(holds: Holds) -> bool {
    holds.is_moment() || holds == Holds::Numbers
}

impl Head {
    /// Takes in the first rows. On an error, those before it are kept.
    pub(super) fn read(&mut self, file: &LogFile, layout: &Layout) -> Result<(), Error> {
        let mut bytes = 0;
        layout.rows(file, &mut |line, row| {
            bytes += row.as_slice().len() + CELL_OVERHEAD * row.len();
            let rows = self.push(line, row);
            let is_enough = rows >= HEAD_ROWS || (rows > HEADER_ROWS && bytes > HEAD_BYTES);
            Ok(if is_enough {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })
    }

    /// Gives the number of rows so far.
    fn push(&mut self, number: u64, row: &Row) -> usize {
        self.0.push(HeadRow {
            number,
            cells: row
                .iter()
                .map(|cell| value_text(cell).into_owned())
                .collect(),
            is_utf8: str::from_utf8(row.as_slice()).is_ok(),
        });
        self.0.len()
    }

    /// `None` if there is no row.
    pub(super) fn table<'a>(
        self,
        file: &'a LogFile,
        layout: Layout,
        options: &LogOptions,
    ) -> Option<(Likeness, Table<'a>)> {
        let lines = &self.0[..self.0.len().min(HEADER_ROWS + 1)];
        let values: Vec<_> = lines.iter().map(|line| line.holding(is_value)).collect();
        let data = || (0..lines.len()).filter(|&at| values[at] > 0);
        let width = commonest(data().map(|at| lines[at].cells.len()));
        let first = data().find(|&at| Some(lines[at].cells.len()) == width);
        let is_access_log = matches!(layout, Layout::AccessLog(_));
        let at = header_row(lines, &values, first, options).filter(|_| !is_access_log);
        let start = at.map(|at| at + 1).or(first)?;
        let header = match at {
            Some(at) => lines[at].cells.clone(),
            None => stand_in(&lines[start].cells, is_access_log),
        };
        let mut typical = data().filter(|&at| at >= start).take(10);
        let likeness = Likeness {
            named: columns::recognised(&header, options),
            has_times: typical.any(|at| lines[at].holding(Holds::is_moment) > 0),
            words: at.map_or(0, |at| lines[at].words()),
            values: first.map_or(0, |first| values[first]),
        };
        let (header_line, code_page_assumed) =
            at.map_or((0, false), |at| (lines[at].number, !lines[at].is_utf8));
        let top = start.checked_sub(1).map_or(0, |above| lines[above].number);
        let mut rows = self.0.into_iter().map(|line| line.cells);
        let mut titles: Vec<_> = rows.by_ref().take(start).collect();
        titles.truncate(at.unwrap_or(start));
        let (more_titles, mut sample): (Vec<_>, Vec<_>) = rows
            .filter(|row| *row != header)
            .partition(|row| begins_like(row, &titles));
        let is_totals = |row: &Vec<String>| label(row).is_some_and(is_total);
        // Where most rows say `All`, that is the name of the only queue.
        if 2 * sample.iter().filter(|row| is_totals(row)).count() <= sample.len() {
            sample.retain(|row| !is_totals(row));
        }
        let table = Table {
            file,
            layout,
            sample,
            titles_recur: !more_titles.is_empty(),
            header,
            header_line,
            titles,
            code_page_assumed,
            top,
        };
        Some((likeness, table))
    }
}

/// The row with the most names that are recognised, or else the wordiest above the `first` of data.
fn header_row(
    lines: &[HeadRow],
    values: &[usize],
    first: Option<usize>,
    options: &LogOptions,
) -> Option<usize> {
    let rows = 0..lines.len().min(HEADER_ROWS);
    // `Date:,3/18/2025` is a title, and `17,created,09:00` is data, but `time,2024,2025` heads times.
    let heads_values = |at: usize| {
        let below = lines
            .get(at + 1)
            .filter(|below| below.cells.len() == lines[at].cells.len());
        let mut pairs = lines[at]
            .cells
            .iter()
            .zip(below.into_iter().flat_map(|line| &line.cells));
        pairs.any(|(name, cell)| {
            columns::recognised(std::slice::from_ref(name), options) > 0
                && is_value(Holds::of(cell))
        })
    };
    let named = |at: usize| match columns::recognised(&lines[at].cells, options) {
        1 if values[at] > 0 && !heads_values(at) => 0,
        named => named,
    };
    let best = rows
        .clone()
        .rev()
        .max_by_key(|&at| (named(at), lines[at].words()))?;
    let Some(first) = first.filter(|_| named(best) == 0) else {
        return Some(best);
    };
    let width = lines[first].cells.len();
    let is_wide = |&at: &usize| values[at] == 0 && 2 * lines[at].words() > width.min(3);
    let spans = |&at: &usize| values[at] == 0 && lines[at].cells.len() == width;
    let above = || (0..first).rev();
    let wordiest = above().filter(is_wide).max_by_key(|&at| lines[at].words());
    wordiest.or_else(|| above().find(spans))
}

/// The names for a file without a header, whose first row is `first`.
fn stand_in(first: &[String], is_access_log: bool) -> Vec<String> {
    let holds = |column: usize| first.get(column).map(|cell| Holds::of(cell));
    let is_asterisk = first.len() >= 16
        && [9, 11].map(holds) == [Some(Holds::Stamps); 2]
        && [12, 13].map(holds) == [Some(Holds::Numbers); 2]
        && holds(14) == Some(Holds::Text);
    let known: Vec<_> = match (is_access_log, is_asterisk) {
        (true, _) => access_log::HEADER.into(),
        (_, true) => ASTERISK.split(' ').collect(),
        _ => Vec::new(),
    };
    let name = |column: usize| {
        known
            .get(column)
            .map_or((column + 1).to_string(), |&name| name.into())
    };
    (0..first.len().max(known.len())).map(name).collect()
}
