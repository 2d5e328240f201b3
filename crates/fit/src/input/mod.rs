//! From a file of any accepted kind to a header and a stream of rows.

mod access_log;
mod file;
mod header;
mod text;
mod workbook;

use std::borrow::Cow;
use std::io::Read;
use std::ops::ControlFlow;

use fuzzyq_text::{Encoding, Row, cell_text};

use crate::cell::DateFormat;
use crate::words::{listed, quoted};
use crate::{Error, LogOptions};
pub use file::{LogFile, ReadSeek, Reread};
use header::{Head, Likeness};

/// The first look at a file takes this many rows, or fewer if they are wide.
const HEAD_ROWS: usize = 1100;
const HEAD_BYTES: usize = 1 << 20;

/// Takes each row that is not blank, with its line number.
pub(crate) type Visitor<'a> = dyn FnMut(u64, &Row) -> Result<ControlFlow<()>, Error> + 'a;

/// One way of getting rows out of a file.
#[derive(Debug)]
enum Layout {
    Text {
        encoding: Option<&'static Encoding>,
        delimiter: u8,
    },
    /// Words between spaces.
    Spaced(Option<&'static Encoding>),
    AccessLog(Option<&'static Encoding>),
    Sheet(String),
}

pub(crate) struct Table<'a> {
    file: &'a LogFile<'a>,
    layout: Layout,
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
    top: u64,
}

impl<'a> Table<'a> {
    /// Tries every delimiter or sheet, and keeps the one with the most convincing header.
    pub(crate) fn open(
        file: &'a LogFile,
        options: &LogOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        options.check()?;
        let mut best: Option<(Likeness, Self)> = None;
        let (mut failure, mut sheets) = (None, Vec::new());
        for layout in layouts(file, options)? {
            // Most text splits at spaces somehow, so that is the last resort.
            let is_found = best.as_ref().is_some_and(|best| best.0.is_log());
            if is_found && matches!(layout, Layout::Spaced(_)) {
                continue;
            }
            // Quotes can run away under the wrong delimiter; under the right one, the error
            // comes again when the rows are read.
            let mut head = Head::default();
            failure = layout.head(file, &mut head).err().or(failure);
            let Some((likeness, table)) = head.table(file, layout, options) else {
                continue;
            };
            sheets.extend(table.sheet().filter(|_| likeness.named > 0).map(quoted));
            let is_spaced_prose = matches!(table.layout, Layout::Spaced(_)) && !likeness.has_times;
            if best
                .as_ref()
                .is_none_or(|best| likeness > best.0 && !is_spaced_prose)
            {
                best = Some((likeness, table));
            }
        }
        if sheets.len() > 1 {
            return Err(Error::input(format!(
                "several sheets could be the log ({}); choose one with --sheet",
                listed(sheets)
            )));
        }
        let (_, table) =
            best.ok_or(failure.unwrap_or_else(|| Error::input("the file is empty")))?;
        if let (Some(sheet), None) = (table.sheet(), &options.sheet) {
            notes.push(format!("Read the sheet {}.", quoted(sheet)));
        }
        if table.code_page_assumed {
            notes.push("The header is not UTF-8: read it as Windows-1252 (see --encoding).".into());
        }
        if matches!(table.layout, Layout::AccessLog(_)) {
            notes.push("Read the file as a web server's access log.".into());
        } else if table.header_line == 0 {
            notes.push("The file has no header, so its columns go by number, from 1.".into());
        }
        Ok(table)
    }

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
        header::begins_like(row, &self.titles)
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

impl Layout {
    fn head(&self, file: &LogFile, head: &mut Head) -> Result<(), Error> {
        let mut bytes = 0;
        self.rows(file, &mut |line, row| {
            bytes += row.as_slice().len() + 50 * row.len();
            let rows = head.push(line, row);
            let is_enough = rows >= HEAD_ROWS || (rows > header::HEADER_ROWS && bytes > HEAD_BYTES);
            Ok(if is_enough {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })
    }

    fn rows(&self, file: &LogFile, visit: &mut Visitor) -> Result<(), Error> {
        let visit: &mut Visitor = &mut |line, row| {
            file.check_cancelled()?;
            let has_text = row.as_slice().iter().any(u8::is_ascii_alphanumeric);
            if !has_text && row.iter().all(|cell| cell_text(cell).is_empty()) {
                return Ok(ControlFlow::Continue(()));
            }
            visit(line, row)
        };
        match self {
            Self::Text {
                encoding,
                delimiter,
            } => text::rows(file, *encoding, *delimiter, visit),
            Self::Spaced(encoding) => text::rows(file, *encoding, b' ', &mut |line, row| {
                // Microsoft's web server puts `#Fields:` before its header.
                let is_word = |cell: &&[u8]| !matches!(*cell, b"" | b"#Fields:");
                visit(line, &row.iter().filter(is_word).collect())
            }),
            Self::AccessLog(encoding) => access_log::rows(file, *encoding, visit),
            Self::Sheet(name) => workbook::rows(file, name, visit),
        }
    }
}

/// Goes by the first bytes, since exports are often misnamed.
fn layouts(file: &LogFile, options: &LogOptions) -> Result<Vec<Layout>, Error> {
    let mut start = Vec::new();
    file.reader()?.take(512).read_to_end(&mut start)?;
    if start.starts_with(b"PK\x03\x04") {
        let sheets = workbook::sheets(file, options.sheet.as_deref())?;
        return Ok(sheets.into_iter().map(Layout::Sheet).collect());
    }
    let encoding = fuzzyq_text::detect(&start, options.encoding)
        .map_err(|kind| Error::input(format!("the file is {kind}; save it as CSV or xlsx")))?;
    let mut decoded = Vec::new();
    fuzzyq_text::decoding(&start[..], encoding).read_to_end(&mut decoded)?;
    let layout = |delimiter| Layout::Text {
        encoding,
        delimiter,
    };
    let delimited = fuzzyq_text::separators(&decoded).into_iter().map(layout);
    let access_log = access_log::is_in(&decoded).then_some(Layout::AccessLog(encoding));
    Ok(delimited
        .chain(access_log)
        .chain([Layout::Spaced(encoding)])
        .collect())
}

/// A cell's text, with any full-width digits and marks, as East Asian keyboards type them, made plain.
pub(crate) fn value_text(cell: &[u8]) -> Cow<'_, str> {
    let text = cell_text(cell);
    if text.is_ascii() || text.contains(char::is_alphabetic) {
        return text;
    }
    let narrow = |c: char| match c {
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    text.chars().map(narrow).collect::<String>().into()
}
