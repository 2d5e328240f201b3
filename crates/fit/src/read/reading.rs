//! What a pass takes each row to be.

use crate::columns::Term;

/// How to go through the rows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Reading {
    /// Empty unless a row is an interval.
    pub(super) count: Vec<Term>,
    /// Empty unless a row is an event.
    pub(super) id: Vec<usize>,
    /// Minutes in a period.
    pub(super) by: usize,
}
