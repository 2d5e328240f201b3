//! The forms that a replay is written in, and the scores behind them all.

mod document;
mod score;
mod summary;

pub(crate) use document::{csv, json};
pub(crate) use summary::summary;
