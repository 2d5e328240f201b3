//! Files as people save them.

use std::path::Path;

use fuzzyq_study::{Refusal, limits};

use crate::node::Origin;

/// The bytes of a scenario or of a table.
pub struct File {
    /// What messages call it, such as its path.
    pub name: String,
    /// More than [`limits::FILE_BYTES`] are refused, so no more than one beyond that need be read.
    pub bytes: Vec<u8>,
}

/// Gives the file that a scenario names as a `table`.
pub type Files<'a> = &'a dyn Fn(&str) -> Result<File, Refusal>;

impl File {
    /// Its text, and a warning if the encoding was a guess that could have garbled a word.
    pub(crate) fn decode(self) -> Result<(Origin, Option<String>), Refusal> {
        let Self { name, bytes } = self;
        if bytes.len() as u64 > limits::FILE_BYTES {
            return Err(Refusal::new(format!(
                "{name} is past the limit of {} MB",
                limits::FILE_BYTES >> 20
            )));
        }
        let decoded = fuzzyq_text::decode(&bytes).map_err(|kind| {
            Refusal::new(format!("{name} is {kind}")).help("save it as UTF-8 text")
        })?;
        let warning = decoded.code_page_assumed.then(|| {
            let file = Path::new(&name).file_name().unwrap_or_default().display();
            format!("{file} is not UTF-8 and was read as Windows-1252; if its words look wrong, save it as UTF-8.")
        });
        Ok((Origin::whole(name, decoded.text), warning))
    }
}
