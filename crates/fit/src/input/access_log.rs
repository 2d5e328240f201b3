//! The common and combined log formats of Apache and nginx.

use fuzzyq_text::{Encoding, Row};

use super::{LogFile, Visitor, text};
use crate::Error;

/// The fields of the common format. Any after them go by number.
pub(super) const HEADER: [&str; 5] = ["client", "time", "request", "code", "bytes"];
/// A byte that no log holds, so that each line comes whole.
const NO_DELIMITER: u8 = 0x1f;

pub(super) fn is_in(start: &[u8]) -> bool {
    let is_entry = |line| split(line, &mut Row::new()).is_some();
    start.split(|&byte| byte == b'\n').any(is_entry)
}

pub(super) fn rows(
    file: &LogFile,
    encoding: Option<&'static Encoding>,
    visit: &mut Visitor,
) -> Result<(), Error> {
    let mut cells = Row::new();
    text::rows(file, encoding, NO_DELIMITER, &mut |line, whole| {
        if split(whole.as_slice(), &mut cells).is_none() {
            cells.clear();
            cells.extend([b"", whole.as_slice()]);
        }
        visit(line, &cells)
    })
}

/// `client - - [13/Mar/2025:09:15:03 +0000] "request" code bytes ...`
fn split(line: &[u8], cells: &mut Row) -> Option<()> {
    let is_stamp = |w: &[u8]| w[0] == b'[' && w[3] == b'/' && w[7] == b'/' && w[12] == b':';
    let open = line.windows(13).position(is_stamp)?;
    let close = open + line[open..].iter().position(|&byte| byte == b']')?;
    cells.clear();
    cells.push_field(line[..open].split(|&byte| byte == b' ').next()?);
    cells.push_field(&line[open + 1..close]);
    let (mut start, mut quoted, mut escaped) = (close + 1, false, false);
    for (at, &byte) in line.iter().chain(b" ").enumerate().skip(start) {
        if byte == b' ' && !quoted {
            cells.extend(Some(&line[start..at]).filter(|field| !field.is_empty()));
            start = at + 1;
        }
        quoted ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
    }
    Some(())
}
