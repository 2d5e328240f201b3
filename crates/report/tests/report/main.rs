//! The crate as its callers see it.

mod content;
mod documents;
mod figure_formats;
mod folders;
mod formulas;
mod interruptions;
mod text_stays_text;
mod unusual_documents;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use fuzzyq::results::Results;
use fuzzyq_report::{Formats, save};

/// Every entry of a folder, hidden ones too, as text by name. A subfolder reads as empty.
fn contents(folder: &Path) -> BTreeMap<String, String> {
    let read = |entry: std::io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        let bytes = fs::read(entry.path()).unwrap_or_default();
        let name = entry.file_name().into_string().unwrap();
        (name, String::from_utf8_lossy(&bytes).into_owned())
    };
    fs::read_dir(folder).unwrap().map(read).collect()
}

/// The files that `results` are saved as.
fn saved(results: &Results) -> BTreeMap<String, String> {
    let out = tempfile::tempdir().unwrap();
    let folder = out.path().join("run");
    save(results, &folder, &Formats::default()).unwrap();
    contents(&folder)
}

/// The rows of a CSV file, each by column name.
fn rows(csv: &str) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}
