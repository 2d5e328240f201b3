//! A file whose layout and header are known, and whose rows can be gone through.

use std::ops::ControlFlow;

use super::layout::Layout;
use super::{LogFile, Visitor, text, workbook};
use crate::Error;
use crate::cell::DateFormat;

pub(crate) struct Table<'a> {
    pub(super) file: &'a LogFile<'a>,
    pub(super) layout: Layout,
    /// Column numbers stand in for the names of a file without a header.
    pub(crate) header: Vec<String>,
    /// 0 without a header.
    pub(crate) header_line: u64,
    /// The rows above the header.
    pub(crate) titles: Vec<Vec<String>>,
    /// They come again among the first rows, as when reports are joined.
    pub(crate) titles_recur: bool,
    /// The first rows below the header, less totals, titles and repeated headers.
    pub(crate) sample: Vec<Vec<String>>,
    /// The header is not UTF-8, and nothing says what it is.
    pub(crate) code_page_assumed: bool,
    /// The last line that is not data.
    pub(super) top: u64,
}

impl Table<'_> {
    /// Visits the rows below the header, from the top each time it is called.
    pub(crate) fn rows(&self, visit: &mut Visitor) -> Result<(), Error> {
        self.layout.rows(self.file, &mut |line, row| {
            if line <= self.top {
                return Ok(ControlFlow::Continue(()));
            }
            if let Layout::Text { delimiter, .. } = self.layout {
                text::check_quotes(row, delimiter, self.header.len()).map_err(|e| e.at(line))?;
            }
            visit(line, row)
        })
    }

    pub(crate) fn sheet(&self) -> Option<&str> {
        match &self.layout {
            Layout::Sheet(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn is_title(&self, row: &[String]) -> bool {
        begins_like(row, &self.titles)
    }

    /// Whether a delimiter inside a value would push the cells after it into the wrong columns.
    pub(crate) fn cells_can_shift(&self) -> bool {
        matches!(self.layout, Layout::Text { .. })
    }

    /// How the file counts days, where it says.
    pub(crate) fn serial_dates(&self) -> Result<DateFormat, Error> {
        Ok(match self.sheet() {
            Some(_) if workbook::counts_from_1904(self.file)? => DateFormat::Excel1904,
            _ => DateFormat::Excel,
        })
    }

    pub(crate) fn is_comma_separated(&self) -> bool {
        matches!(
            self.layout,
            Layout::Text {
                delimiter: b',',
                ..
            } | Layout::AccessLog(_)
        )
    }
}

/// The first cell that is not blank, up to any colon.
pub(super) fn label(row: &[String]) -> Option<&str> {
    row.iter().find(|cell| !cell.is_empty())?.split(':').next()
}

/// Whether a row begins as one of the `titles` does, and is no fuller.
pub(super) fn begins_like(row: &[String], titles: &[Vec<String>]) -> bool {
    let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
    titles
        .iter()
        .any(|title| label(title) == label(row) && filled(row) <= filled(title))
}
