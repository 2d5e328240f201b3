//! The shifts that a day may be staffed with.

use fuzzyq_roster::Menu;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Rostering {
    pub(crate) menu: Menu,
    /// One for each shift of the menu; none if it has just one for each period.
    pub(crate) labels: Vec<ShiftLabel>,
    /// The length of a period.
    pub(crate) hours: f64,
    /// The servers to cover, where there is no target.
    pub(crate) given: Option<Vec<u32>>,
    /// Whether the target is for the day as a whole.
    pub(crate) is_for_the_day: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct ShiftLabel {
    pub(crate) name: String,
    /// Clock times.
    pub(crate) start: String,
    pub(crate) end: String,
}
