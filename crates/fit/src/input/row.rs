//! What readers of rows share: the function that takes each row, and the text of a cell.

use std::borrow::Cow;
use std::ops::ControlFlow;

use fuzzyq_text::{Row, cell_text};

use crate::Error;

/// Takes each row that is not blank, with its line number.
pub(crate) type Visitor<'a> = dyn FnMut(u64, &Row) -> Result<ControlFlow<()>, Error> + 'a;

/// A cell's text, with any full-width digits and marks, as East Asian keyboards type them, made
/// plain.
pub(crate) fn value_text(cell: &[u8]) -> Cow<'_, str> {
    let text = cell_text(cell);
    if text.is_ascii() || text.contains(char::is_alphabetic) {
        return text;
    }
    let narrow = |c: char| match c {
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    text.chars().map(narrow).collect::<String>().into()
}
