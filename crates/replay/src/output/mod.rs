//! The forms that a replay is written in, and the scores behind them all.

mod breakdown;
mod document;
mod score;
mod summary;

pub(crate) use document::{classes_csv, csv, groups_csv, json};
pub(crate) use summary::summary;
