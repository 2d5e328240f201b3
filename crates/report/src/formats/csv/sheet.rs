//! A CSV file in the making.

use fuzzyq::results::Case;
use serde::Serialize;
use serde_json::Value;

use crate::{cases, text};

pub(super) const IN_MEMORY: &str = "memory takes any write";

pub(super) fn writer() -> csv::Writer<Vec<u8>> {
    // `cuts.csv` makes a writer for each answer, so the buffer is only about as long as a row.
    let mut builder = csv::WriterBuilder::new();
    builder
        .has_headers(false)
        .buffer_capacity(256)
        .from_writer(Vec::new())
}

/// A CSV file whose rows open with the keys of their case.
pub(super) struct Sheet<'a> {
    pub(super) writer: csv::Writer<Vec<u8>>,
    keys: Vec<&'a str>,
    /// The case that was last entered, and its cells.
    entered: Option<&'a Case>,
    pub(super) case: Vec<String>,
    rows: usize,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(cases: impl Iterator<Item = &'a Case>, columns: &str) -> Self {
        let keys = cases::keys(cases);
        let columns: Vec<&str> = columns.split(',').collect();
        // A label may be called `method` or `servers`, and columns must stay apart.
        let heading = |key: &&str| match columns.contains(key) {
            true => format!("case.{key}"),
            false => inert(key),
        };
        let mut sheet = Self {
            writer: writer(),
            case: keys.iter().map(heading).collect(),
            keys,
            entered: None,
            rows: 0,
        };
        sheet.row(columns);
        sheet
    }

    /// Sets the case of the rows to come.
    pub(super) fn enter(&mut self, case: &'a Case) {
        if (self.entered.replace(case)).is_some_and(|last| cases::are_same(last, case)) {
            return;
        }
        let field = |key: &&str| match case.get(*key) {
            None => String::new(),
            Some(Value::Number(number)) => number.to_string(),
            Some(Value::String(label)) => inert(label),
            Some(other) => inert(&other.to_string()),
        };
        self.case = self.keys.iter().map(field).collect();
    }

    pub(super) fn row(&mut self, fields: impl Serialize) {
        let written = self.writer.serialize((&self.case, fields));
        written.expect("every row has a field for each column");
        self.rows += 1;
    }

    pub(super) fn text(self) -> String {
        let bytes = self.writer.into_inner().expect(IN_MEMORY);
        String::from_utf8(bytes).expect("only text was written")
    }

    pub(super) fn unless_empty(self) -> Option<String> {
        (self.rows > 1).then(|| self.text())
    }
}

/// `text` such that a spreadsheet will not take it for a formula.
pub(super) fn inert(text: &str) -> String {
    let text = text::plain(text);
    let is_number = text.parse().is_ok_and(f64::is_finite);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        format!("'{text}")
    } else {
        text
    }
}
