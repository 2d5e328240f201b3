//! The ways in which a file can hold rows.

use std::io::Read;
use std::ops::ControlFlow;

use fuzzyq_text::{Encoding, cell_text};

use super::{LogFile, Visitor, access_log, text, workbook};
use crate::{Error, LogOptions};

/// Enough of a file to show its format, its encoding and a whole entry of an access log.
const SNIFFED_BYTES: u64 = 512;

/// One way of getting rows out of a file.
#[derive(Debug)]
pub(super) enum Layout {
    Text {
        encoding: Option<&'static Encoding>,
        delimiter: u8,
    },
    /// Words between spaces.
    Spaced(Option<&'static Encoding>),
    AccessLog(Option<&'static Encoding>),
    Sheet(String),
}

impl Layout {
    pub(super) fn rows(&self, file: &LogFile, visit: &mut Visitor) -> Result<(), Error> {
        let visit: &mut Visitor = &mut |line, row| {
            file.cancellation().check()?;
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

/// The layouts that a file may have. It goes by the first bytes, since exports are often misnamed.
pub(super) fn layouts(file: &LogFile, options: &LogOptions) -> Result<Vec<Layout>, Error> {
    let mut start = Vec::new();
    file.reader()?.take(SNIFFED_BYTES).read_to_end(&mut start)?;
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
