//! Files as people save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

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

    let decoded = fuzzyq_text::decode(&bytes)
        .map_err(|kind| Error::input(format!("{name} is {kind}")).help("save it as UTF-8 text"))?;
    let file = path.file_name().unwrap_or_default().display();
    Ok(Text {
        content: decoded.text,
        warning: decoded.code_page_assumed.then(|| {
            format!("{file} is not UTF-8 and was read as Windows-1252; if its words look wrong, save it as UTF-8.")
        }),
    })
}
