//! The numbers that a system is written in.

use fuzzyq_fuzzy::FuzzyNumber;
use serde::{Deserialize, Serialize};

/// A number that has one value wherever it is used.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Parameter {
    /// Its name, or the dotted key at which it is written.
    pub name: String,
    /// What it may be.
    pub number: FuzzyNumber,
    /// Whether the model or any question depends on it.
    pub is_used: bool,
}
