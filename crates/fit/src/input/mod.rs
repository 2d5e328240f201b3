//! From a file of any accepted kind to a header and a stream of rows.

mod text;
mod workbook;

use std::fs::{self, File};
use std::io::Read;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use fuzzyq_text::{Encoding, Row, cell_text};

use crate::words::{listed, quoted};
use crate::{Error, Options, columns};

/// The header is looked for in this many rows.
const HEADER_ROWS: usize = 100;

/// Takes each row that is not blank, with its line number.
pub(crate) type Visitor<'a> = dyn FnMut(u64, &Row) -> Result<ControlFlow<()>, Error> + 'a;

/// One way of getting rows out of a file.
#[derive(Debug)]
enum Layout {
    Text {
        encoding: Option<&'static Encoding>,
        delimiter: u8,
    },
    Sheet(String),
}

#[derive(Debug)]
pub(crate) struct Table {
    path: PathBuf,
    layout: Layout,
    pub(crate) header: Vec<String>,
    pub(crate) header_line: u64,
    /// The header is not UTF-8, and nothing says what it is.
    pub(crate) code_page_assumed: bool,
    /// How much `header` looks like one: columns recognised, then cells that are words.
    likeness: (usize, usize),
}

impl Table {
    /// Tries every delimiter or sheet, and keeps the one with the most convincing header.
    pub(crate) fn open(options: &Options, notes: &mut Vec<String>) -> Result<Self, Error> {
        let mut tables = Vec::new();
        let mut failure = None;
        for layout in layouts(options)? {
            let mut table = Self {
                path: options.file.clone(),
                layout,
                header: Vec::new(),
                header_line: 0,
                code_page_assumed: false,
                likeness: (0, 0),
            };
            // Quotes can run away under the wrong delimiter; under the right one, the error
            // comes again when the rows are read.
            failure = table.find_header(options).err().or(failure);
            tables.extend((table.header_line > 0).then_some(table));
        }
        let logs = tables.iter().filter(|table| table.likeness.0 > 0);
        let sheets: Vec<_> = logs.filter_map(Self::sheet).map(quoted).collect();
        if sheets.len() > 1 {
            return Err(Error::input(format!(
                "several sheets could be the log ({}); choose one with --sheet",
                listed(sheets)
            )));
        }
        let best = tables.into_iter().rev().max_by_key(|table| table.likeness);
        let table = best.ok_or(failure.unwrap_or_else(|| Error::input("the file is empty")))?;
        if let (Some(sheet), None) = (table.sheet(), &options.sheet) {
            notes.push(format!("Read the sheet {}.", quoted(sheet)));
        }
        if table.code_page_assumed {
            notes.push("The header is not UTF-8: read it as Windows-1252 (see --encoding).".into());
        }
        Ok(table)
    }

    fn find_header(&mut self, options: &Options) -> Result<(), Error> {
        let mut best: Option<(_, u64, Vec<String>, bool)> = None;
        let mut seen = 0;
        let outcome = self.layout.rows(&self.path, &mut |line, row| {
            let names: Vec<_> = row
                .iter()
                .map(|name| cell_text(name).into_owned())
                .collect();
            let is_word = |name: &&String| name.starts_with(char::is_alphabetic);
            let words = names.iter().filter(is_word).count();
            let likeness = (columns::recognised(&names, options), words);
            if best.as_ref().is_none_or(|best| likeness > best.0) {
                best = Some((
                    likeness,
                    line,
                    names,
                    str::from_utf8(row.as_slice()).is_err(),
                ));
            }
            seen += 1;
            Ok(if seen < HEADER_ROWS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        });
        if let Some(best) = best {
            (
                self.likeness,
                self.header_line,
                self.header,
                self.code_page_assumed,
            ) = best;
        }
        outcome
    }

    /// Visits the rows below the header, from the top each time it is called.
    pub(crate) fn rows(&self, visit: &mut Visitor) -> Result<(), Error> {
        self.layout.rows(&self.path, &mut |line, row| {
            if line <= self.header_line {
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
            Layout::Text { .. } => None,
        }
    }

    pub(crate) fn is_comma_separated(&self) -> bool {
        matches!(
            self.layout,
            Layout::Text {
                delimiter: b',',
                ..
            }
        )
    }
}

impl Layout {
    fn rows(&self, path: &Path, visit: &mut Visitor) -> Result<(), Error> {
        let visit: &mut Visitor = &mut |line, row| {
            if row.iter().all(|cell| cell_text(cell).is_empty()) {
                return Ok(ControlFlow::Continue(()));
            }
            visit(line, row)
        };
        match self {
            Self::Text {
                encoding,
                delimiter,
            } => text::rows(path, *encoding, *delimiter, visit),
            Self::Sheet(name) => workbook::rows(path, name, visit),
        }
    }
}

/// Goes by the first bytes, since exports are often misnamed.
fn layouts(options: &Options) -> Result<Vec<Layout>, Error> {
    if !fs::metadata(&options.file)?.is_file() {
        return Err(Error::input(
            "this is a folder or a pipe; give a saved file, as it may be read more than once",
        ));
    }
    let mut start = Vec::new();
    File::open(&options.file)?
        .take(512)
        .read_to_end(&mut start)?;
    if start.starts_with(b"PK\x03\x04") {
        let sheets = workbook::sheets(&options.file, options.sheet.as_deref())?;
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
    Ok(fuzzyq_text::separators(&decoded)
        .into_iter()
        .map(layout)
        .collect())
}
