//! Delimited text, a row at a time.

use std::io::{self, Chain, Read};

use crate::Row;

const USUAL_SEPARATORS: [u8; 4] = *b",;\t|";

/// The separators to try on a text that begins with `start`, the likeliest first.
///
/// That is the one on Excel's `sep=;` line. The others follow, as the line outlives a re-saving.
pub fn separators(start: &[u8]) -> Vec<u8> {
    let declared = match start.strip_prefix(b"\"").unwrap_or(start) {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] => {
            Some(*separator).filter(|&s| s == b'\t' || (s.is_ascii_punctuation() && s != b'"'))
        }
        _ => None,
    };
    let others = USUAL_SEPARATORS
        .into_iter()
        .filter(|&s| Some(s) != declared);
    declared.into_iter().chain(others).collect()
}

/// Why a row could not be read.
#[derive(Debug)]
pub enum RowError {
    /// The source failed.
    Io(io::Error),
    /// The row that begins on this line passes the limit, as when a quote is never closed.
    TooLong(u64),
}

/// Reads rows of any width from decoded text with any line ends.
///
/// A quote opens a cell even after spaces, as in `a, "[1, 2, 3]"`. Empty lines and a first line
/// such as `sep=;` are skipped. Cells may keep some of their padding.
#[derive(Debug)]
pub struct Rows<R> {
    reader: csv::Reader<Tidied<Chain<R, &'static [u8]>>>,
}

impl<R: Read> Rows<R> {
    /// Memory is bounded by `longest_row`, in bytes.
    pub fn new(source: R, separator: u8, longest_row: usize) -> Self {
        let reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(Tidied {
                // With a line end after every row, the count of lines is right for the last too.
                source: source.chain(&b"\n"[..]),
                separator,
                place: Place::CellStart,
                after_return: false,
                row_length: 0,
                longest_row,
            });
        Self { reader }
    }

    /// Fills `row`, and gives the line that it begins on as an editor counts it, or `None` at the end.
    ///
    /// # Errors
    ///
    /// If the source fails or the row is too long.
    pub fn read(&mut self, row: &mut Row) -> Result<Option<u64>, RowError> {
        let start = self.reader.position().line();
        let more = (self.reader.read_byte_record(row)).map_err(|e| RowError::Io(e.into()))?;
        let source = self.reader.get_mut();
        if std::mem::take(&mut source.row_length) > source.longest_row {
            return Err(RowError::TooLong(start));
        }
        let last = self.reader.position().line() - 1;
        let line = if last > start {
            // `start` is above any empty lines, so count back from the row's end.
            let inside = row.as_slice().iter().filter(|&&byte| byte == b'\n').count();
            last.saturating_sub(inside as u64).max(start)
        } else {
            start
        };
        if more && line == 1 && declares_separator(row.as_slice()) {
            return self.read(row);
        }
        Ok(more.then_some(line))
    }
}

fn declares_separator(cells: &[u8]) -> bool {
    matches!(cells.len(), 4 | 5) && cells[..4].eq_ignore_ascii_case(b"sep=")
}

/// Where a byte stands in RFC 4180's grammar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Place {
    CellStart,
    Unquoted,
    Quoted,
    /// After a quote that either closes the cell or is doubled.
    AfterQuote,
}

/// Mends what the CSV reader has no setting for. It turns CR and CRLF into LF, which is all that
/// the reader counts, drops the spaces before a quoted cell, and ends the input at too long a row.
#[derive(Debug)]
struct Tidied<R> {
    source: R,
    separator: u8,
    place: Place,
    after_return: bool,
    row_length: usize,
    longest_row: usize,
}

impl<R> Tidied<R> {
    /// Tidies `bytes` in place, and gives their new length.
    fn tidy(&mut self, bytes: &mut [u8]) -> usize {
        let is_plain = self.place != Place::Quoted
            && !self.after_return
            && !bytes.contains(&b'"')
            && !bytes.contains(&b'\r');
        // Plain text needs no change up to its last line, which may go on to hold a quote.
        let last_line = is_plain.then(|| bytes.iter().rposition(|&byte| byte == b'\n'));
        let unchanged = last_line.flatten().unwrap_or(0);
        let mut kept = unchanged;
        for index in unchanged..bytes.len() {
            if let Some(byte) = self.step(bytes[index]) {
                bytes[kept] = byte;
                kept += 1;
            }
        }
        kept
    }

    /// What to pass on for one byte.
    fn step(&mut self, byte: u8) -> Option<u8> {
        let after_return = std::mem::replace(&mut self.after_return, byte == b'\r');
        let byte = match byte {
            b'\n' if after_return => return None,
            b'\r' => b'\n',
            other => other,
        };
        self.place = match (self.place, byte) {
            (Place::Quoted, b'"') => Place::AfterQuote,
            (Place::Quoted, _) | (Place::CellStart | Place::AfterQuote, b'"') => Place::Quoted,
            _ if byte == b'\n' || byte == self.separator => Place::CellStart,
            (Place::CellStart, b' ' | b'\t') => return None,
            _ => Place::Unquoted,
        };
        Some(byte)
    }
}

impl<R: Read> Read for Tidied<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.row_length <= self.longest_row {
            let read = self.source.read(buffer)?;
            let kept = self.tidy(&mut buffer[..read]);
            self.row_length += kept;
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
        Ok(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hands over a few bytes at a time, so that every construct is split between two reads.
    struct Trickle<'a>(&'a [u8], usize);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let most = self.1.min(buffer.len());
            self.0.read(&mut buffer[..most])
        }
    }

    fn read(text: &str, at_a_time: usize) -> String {
        let source = Trickle(text.as_bytes(), at_a_time);
        let mut rows = Rows::new(source, separators(text.as_bytes())[0], 1000);
        let (mut row, mut all) = (Row::new(), Vec::new());
        while let Some(line) = rows.read(&mut row).unwrap() {
            let cells = row.iter().map(|cell| str::from_utf8(cell).unwrap().trim());
            all.push(format!("{line}:{}", cells.collect::<Vec<_>>().join("|")));
        }
        all.join(" ")
    }

    #[test]
    fn rows_are_the_same_however_the_bytes_arrive() {
        for (text, rows) in [
            ("x,y\na,  \"[1, 2, 3]\", b", "1:x|y 2:a|[1, 2, 3]|b"),
            ("\"a\"\", \"\" b\",5\" disk", "1:a\", \" b|5\" disk"),
            ("a\r\n\r\n\"b\r\n c\"\rd\n", "1:a 3:b\n c 5:d"),
            ("sep=;\r\na,b;c", "2:a,b|c"),
            ("\"sep=^\"\na^b", "2:a|b"),
        ] {
            for at_a_time in 1..=text.len() {
                assert_eq!(read(text, at_a_time), rows, "{at_a_time} at a time");
            }
        }
    }

    #[test]
    fn an_endless_row_is_stopped() {
        let mut rows = Rows::new(io::repeat(b'x'), b',', 1000);
        let outcome = rows.read(&mut Row::new());
        assert!(matches!(outcome, Err(RowError::TooLong(1))));
    }
}
