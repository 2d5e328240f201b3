//! The shifts that a day may be staffed with.

use fuzzyq_roster::ShiftCatalogue;
use serde::{Deserialize, Serialize};

use crate::grid::Grid;

/// What a roster is made of.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Rostering {
    /// The periods to staff.
    pub grid: Grid,
    /// The names of the catalogue's pools, where those are the stations of a network.
    pub stations: Vec<String>,
    /// The shifts to choose from.
    pub catalogue: ShiftCatalogue,
    /// One for each shift of the catalogue; none if it has just one for each slot.
    pub labels: Vec<ShiftLabel>,
    /// The servers to cover in each slot, where none are sought.
    pub given: Option<Vec<u32>>,
    /// Whether the target is for the day as a whole.
    pub is_for_the_day: bool,
}

/// What the results call one shift from one start.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ShiftLabel {
    /// The name of its kind.
    pub name: String,
    /// The period at whose start it begins.
    pub start: usize,
    /// The period at whose start it ends.
    pub end: usize,
}
