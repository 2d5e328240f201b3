//! Which encoding a file is in, and decoding it whole or as a stream.

use std::borrow::Cow;
use std::fmt;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// [`detect`] looks no further into a file than this.
const TELLING_BYTES: usize = 512;

/// What a file is instead of text. It displays as the end of "the file is ...".
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NotText(Cow<'static, str>);

impl fmt::Display for NotText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NotText {}

/// The encoding that a file's first bytes show, or else the one `given`.
///
/// `None` is UTF-8 or a Windows code page, which only a letter outside ASCII can tell apart.
///
/// # Errors
///
/// If the bytes are those of a binary format, or of UTF-32.
pub fn detect(
    start: &[u8],
    given: Option<&'static Encoding>,
) -> Result<Option<&'static Encoding>, NotText> {
    let start = &start[..start.len().min(TELLING_BYTES)];
    let refuse = |kind: &'static str| Err(NotText(kind.into()));
    match start {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return refuse("an xls or password-protected workbook"),
        [0x1f, 0x8b, ..] => return refuse("compressed with gzip"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("UTF-32 text"),
        _ => {}
    }
    if let Some(known) = Encoding::for_bom(start).map(|bom| bom.0).or(given) {
        return Ok(Some(known));
    }
    // In UTF-16, every other byte of digits and Latin letters is zero.
    let zeros = |first| {
        let every_other = start.iter().skip(first).step_by(2);
        every_other.filter(|&&byte| byte == 0).count()
    };
    let many = |bytes: usize| bytes > 1 + start.len() / 16;
    let is_control = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    match (many(zeros(0)), many(zeros(1)), start) {
        (false, true, _) | (false, false, [1..=255, 0, ..]) => Ok(Some(UTF_16LE)),
        (true, false, _) | (false, false, [0, 1..=255, ..]) => Ok(Some(UTF_16BE)),
        // A stray control character in a comment is no reason to refuse a file.
        _ if many(start.iter().filter(is_control).count()) => refuse("not text"),
        _ => Ok(None),
    }
}

/// A whole file's text, with every line end as `\n` and no byte-order mark.
#[derive(Debug)]
pub struct Decoded {
    /// The text.
    pub text: String,
    /// It was taken as Windows-1252 for want of any mark, and that could have garbled a word.
    pub code_page_assumed: bool,
}

/// Decodes a whole file.
///
/// # Errors
///
/// As [`detect`], or if the bytes do not fit the encoding that they begin in.
pub fn decode(bytes: &[u8]) -> Result<Decoded, NotText> {
    let encoding = match detect(bytes, None)? {
        Some(shown) => shown,
        None if str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    };
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if damaged || text.contains('\0') {
        return Err(NotText(format!("not text in {}", encoding.name()).into()));
    }
    // Digits, keys and `±` are the same in every Windows code page; letters are not.
    let has_letters = || text.chars().any(|c| !c.is_ascii() && c != '±');
    Ok(Decoded {
        code_page_assumed: encoding == WINDOWS_1252 && has_letters(),
        text: text.replace("\r\n", "\n").replace('\r', "\n"),
    })
}

/// Decodes a stream in the `encoding` that [`detect`] gave, without its byte-order mark.
///
/// With `None` the bytes pass as they are, and [`cell_text`] decodes each cell.
pub fn decoding(source: impl Read, encoding: Option<&'static Encoding>) -> impl Read {
    DecodeReaderBytesBuilder::new()
        .encoding(encoding.filter(|&encoding| encoding != UTF_8))
        .utf8_passthru(true)
        .strip_bom(true)
        .build(source)
}

/// A cell without its padding. Digits are the same in every Windows code page, so falling back
/// on one of them can garble a name but never a number.
pub fn cell_text(cell: &[u8]) -> Cow<'_, str> {
    let padding = |c: char| c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}');
    let is_bare = |end: Option<&u8>| end.is_some_and(u8::is_ascii_alphanumeric);
    match str::from_utf8(cell) {
        Ok(text) if is_bare(cell.first()) && is_bare(cell.last()) => text.into(),
        Ok(text) => text.trim_matches(padding).into(),
        Err(_) => {
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(cell);
            text.trim_matches(padding).to_owned().into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_and_a_whole_file_give_the_same_text() {
        let (text, marked) = ("durée,5 ± 1", "\u{feff}durée,5 ± 1");
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for saved in [
            text.into(),
            marked.into(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf16(marked, u16::to_le_bytes),
            utf16(marked, u16::to_be_bytes),
            WINDOWS_1252.encode(text).0.into_owned(),
        ] {
            assert_eq!(decode(&saved).unwrap().text, text);
            let mut streamed = Vec::new();
            decoding(&saved[..], detect(&saved, None).unwrap())
                .read_to_end(&mut streamed)
                .unwrap();
            assert_eq!(cell_text(&streamed), text);
        }
    }

    #[test]
    fn other_formats_are_named() {
        for (bytes, kind) in [
            (&b"\x1f\x8b\x08"[..], "gzip"),
            (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
            (b"\xef\xbb\xbfcaf\xe9", "not text in UTF-8"),
        ] {
            assert!(decode(bytes).unwrap_err().to_string().contains(kind));
        }
    }
}
