//! Delimited text, streamed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use csv::ByteRecord;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Visitor;
use crate::Error;

/// Bounds memory when a quote is never closed or the file has no line ends.
const LONGEST_ROW: usize = 1 << 20;

/// The encoding to decode from, or `None` to pass the bytes on or go by a byte-order mark.
pub(super) fn encoding(
    start: &[u8],
    given: Option<&'static Encoding>,
) -> Result<Option<&'static Encoding>, Error> {
    let foreign = match start {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("an xls or password-protected workbook"),
        [0x1f, 0x8b, ..] => Some("compressed with gzip"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32 text"),
        _ => None,
    };
    let refuse = |kind| Error::input(format!("the file is {kind}; save it as CSV or xlsx"));
    if let Some(kind) = foreign {
        return Err(refuse(kind));
    }
    if Encoding::for_bom(start).is_some() {
        return Ok(None);
    }
    // In UTF-16, every other byte of digits and Latin letters is zero.
    let zeros = |first| {
        start
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let many = |bytes: usize| bytes > 1 + start.len() / 16;
    let is_control = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    match (many(zeros(0)), many(zeros(1))) {
        _ if given.is_some() => Ok(given),
        (false, true) => Ok(Some(UTF_16LE)),
        (true, false) => Ok(Some(UTF_16BE)),
        // A stray control character in a comment is no reason to refuse a file.
        _ if many(start.iter().filter(is_control).count()) => Err(refuse("not text")),
        _ => Ok(None),
    }
}

pub(super) fn rows(
    path: &Path,
    encoding: Option<&'static Encoding>,
    delimiter: u8,
    visit: &mut Visitor,
) -> Result<(), Error> {
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(File::open(path)?);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(Lines {
            // With a line end after every row, the count of lines is right for the last too.
            source: decoded.chain(&b"\n"[..]),
            after_return: false,
            row_length: 0,
        });
    let mut row = ByteRecord::new();
    loop {
        let start = reader.position().line();
        let more = reader.read_byte_record(&mut row).map_err(io::Error::from)?;
        if std::mem::take(&mut reader.get_mut().row_length) > LONGEST_ROW {
            let message = "a row is longer than the limit of 1 MB; look for an unclosed quote";
            return Err(Error::input(message).at(start));
        }
        // `start` is above any blank lines, so count back from the row's end.
        let inside = row.as_slice().iter().filter(|&&byte| byte == b'\n').count();
        let line = (reader.position().line() - 1).saturating_sub(inside as u64);
        if !more || visit(line.max(start), &row)?.is_break() {
            return Ok(());
        }
    }
}

/// A stray quote makes one cell of all the rows up to the next quote, and loses them silently.
/// A real multi-line comment does not hold a full row with a time of day in it.
pub(super) fn check_quotes(row: &ByteRecord, delimiter: u8, columns: usize) -> Result<(), Error> {
    let is_row = |line: &[u8]| {
        let is_time = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b':' && w[2].is_ascii_digit();
        line.split(|&byte| byte == delimiter).count() == columns && line.windows(3).any(is_time)
    };
    let holds_a_row = |cell: &[u8]| cell.split(|&byte| byte == b'\n').skip(1).any(is_row);
    if row.as_slice().contains(&b'\n') && row.iter().any(holds_a_row) {
        return Err(Error::input(
            "a quote opened here swallows the rows below it; close or remove the quote",
        ));
    }
    Ok(())
}

/// Turns CR and CRLF into LF, which is all that the CSV reader counts, and ends the input once a
/// row is too long.
struct Lines<R> {
    source: R,
    after_return: bool,
    row_length: usize,
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.row_length <= LONGEST_ROW {
            let read = self.source.read(buffer)?;
            let mut kept = 0;
            for index in 0..read {
                let byte = buffer[index];
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            self.row_length += kept;
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
        Ok(0)
    }
}
