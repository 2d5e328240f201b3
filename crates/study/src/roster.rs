//! The shifts that a day may be staffed with.

use fuzzyq_roster::ShiftCatalogue;
use serde::{Deserialize, Serialize};

use crate::grid::Grid;

/// What a roster is made of.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Rostering {
    /// The periods to staff.
    pub grid: Grid,
    /// In a network, the station of each of the catalogue's pools.
    pub stations: Vec<String>,
    /// The group that each pool is, if it is one.
    pub groups: Vec<Option<String>>,
    /// The shifts to choose from.
    pub catalogue: ShiftCatalogue,
    /// One for each shift of the catalogue; none if it has just one for each slot.
    pub labels: Vec<ShiftLabel>,
    /// The servers to cover in each slot, where none are sought.
    pub given: Option<Vec<u32>>,
    /// Whether the target is for the day as a whole.
    pub is_for_the_day: bool,
}

impl Rostering {
    /// The names of the catalogue's pools. A queue's only pool has none.
    pub fn pools(&self) -> Vec<PoolName> {
        let name = |(pool, group): (usize, &Option<String>)| PoolName {
            station: self.stations.get(pool).cloned(),
            group: group.clone(),
        };
        let names = self.groups.iter().enumerate().map(name);
        (names.filter(|name| name.station.is_some() || name.group.is_some())).collect()
    }
}

/// What the results call some servers who are staffed together: a station, a group, or a station's group.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PoolName {
    /// The station, in a network.
    pub station: Option<String>,
    /// The group.
    pub group: Option<String>,
}

/// As before a measure's name: `desk.seniors`.
impl std::fmt::Display for PoolName {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let parts = self.station.iter().chain(&self.group);
        f.write_str(&Vec::from_iter(parts.map(String::as_str)).join("."))
    }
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
