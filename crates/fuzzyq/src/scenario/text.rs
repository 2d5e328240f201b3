//! Files as people save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, limits};

pub(super) struct Text {
    pub(super) content: String,
    /// Says so when the encoding was a guess that could have garbled a word.
    pub(super) warning: Option<String>,
}

pub(super) fn read(path: &Path) -> Result<Text, Error> {
    let name = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::input(format!("cannot read {name}: {error}")))?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::input(format!(
            "{name} is past the limit of {} MB",
            limits::FILE_BYTES >> 20
        )));
    }

    let encoding = match (Encoding::for_bom(&bytes), bytes.as_slice()) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ if str::from_utf8(&bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (content, damaged) = encoding.decode_with_bom_removal(&bytes);
    if damaged || content.contains('\0') {
        return Err(
            Error::input(format!("{name} is not text in {}", encoding.name()))
                .help("save it as UTF-8 text"),
        );
    }
    // Digits, keys and `±` are the same in every Windows code page; letters are not.
    let guessed = encoding == WINDOWS_1252 && content.chars().any(|c| !c.is_ascii() && c != '±');
    let file = path.file_name().unwrap_or_default().display();
    Ok(Text {
        content: content.replace("\r\n", "\n").replace('\r', "\n"),
        warning: guessed.then(|| {
            format!("{file} is not UTF-8 and was read as Windows-1252; if its words look wrong, save it as UTF-8.")
        }),
    })
}
