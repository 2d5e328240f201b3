//! Delimited text, streamed.

use fuzzyq_text::{Encoding, Row, RowError, Rows, decoding};

use super::{LogFile, Visitor};
use crate::Error;

/// Bounds memory when a quote is never closed or the file has no line ends.
const LONGEST_ROW: usize = 1 << 20;

pub(super) fn rows(
    file: &LogFile,
    encoding: Option<&'static Encoding>,
    delimiter: u8,
    visit: &mut Visitor,
) -> Result<(), Error> {
    let source = decoding(file.reader()?, encoding);
    let (mut rows, mut row) = (Rows::new(source, delimiter, LONGEST_ROW), Row::new());
    let failure = |error| match error {
        RowError::Io(error) => Error::from(error),
        RowError::TooLong(line) => {
            Error::input("a row is longer than the limit of 1 MB; look for an unclosed quote")
                .at(line)
        }
    };
    while let Some(line) = rows.read(&mut row).map_err(failure)? {
        if visit(line, &row)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// A stray quote makes one cell of all the rows up to the next quote, and loses them silently.
/// A real multi-line comment does not hold a full row with a time of day in it.
pub(super) fn check_quotes(row: &Row, delimiter: u8, columns: usize) -> Result<(), Error> {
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
