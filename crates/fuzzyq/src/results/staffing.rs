//! What `[staffing]` finds for a queue, for a network and for groups.

use serde::{Deserialize, Serialize};

use super::{Answer, Case, number};

/// The choice of a number of servers, with the alternatives.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Staffing {
    /// The case of the sweep.
    #[serde(default, skip_serializing_if = "Case::is_empty")]
    pub case: Case,
    /// The conditions to meet. Empty when only cost decides.
    pub target: Vec<String>,
    /// The credibility with which they must hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credibility: Option<f64>,
    /// The answer, unless none was found. With no `doubt`, no number of servers is then enough.
    pub servers: Option<u32>,
    /// Where the right answer may lie, when noise or the limit of a search leaves that open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub doubt: Option<Doubt>,
    /// The answer of a calculator that takes each input at its most plausible value.
    pub single_rate_servers: Option<u32>,
    /// The trade-off, by rising number of servers. A sweep lists only the two answers above.
    pub options: Vec<StaffingOption>,
}

/// The range in which the right number of servers lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Doubt {
    /// Fewer were shown to miss the target.
    pub least: u32,
    /// This many were shown to meet it, if any number was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub most: Option<u32>,
}

/// What one number of servers would give.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StaffingOption {
    /// Servers at work.
    pub servers: u32,
    /// People to schedule, after shrinkage.
    pub scheduled: u32,
    /// The credibility that the target holds, unless a simulation was too short to tell.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credibility: Option<f64>,
    /// The expected cost per unit of time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[serde(with = "number::optional")]
    pub cost: Option<f64>,
    /// The measures of the target and of the scenario, each with its cuts at α = 0 and α = 1.
    pub measures: Vec<Answer>,
}

/// The choice of servers for the stations of a network, or for groups.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Allocation {
    /// The case of the sweep.
    #[serde(default, skip_serializing_if = "Case::is_empty")]
    pub case: Case,
    /// The conditions to meet. Empty when only cost decides.
    pub target: Vec<String>,
    /// The credibility with which they must hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credibility: Option<f64>,
    /// The stations and groups whose servers were sought. Empty if no choice was found.
    pub stations: Vec<StationServers>,
    /// The expected cost per unit of time. Where none is given, a server costs 1.
    #[serde(with = "number")]
    pub cost: f64,
    /// Whether every cheaper choice was shown to miss the target.
    pub proven: bool,
    /// For groups, whether that and `lower_bound` rest on simulation, and so hold beyond its noise but not exactly.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub simulated: bool,
    /// For groups, a cost below which every mix was shown to miss the target.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[serde(with = "number::optional")]
    pub lower_bound: Option<f64>,
    /// For groups, the same search without those that serve several classes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub specialists: Option<Specialists>,
    /// The measures of the target with these servers, each with its cuts at α = 0 and α = 1.
    pub measures: Vec<Answer>,
}

/// The cheapest answer found when each sought group that serves several classes has nobody. It is sought
/// only if every class then still has a group.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Specialists {
    /// Its cost; infinite if none was found.
    #[serde(with = "number")]
    pub cost: f64,
    /// What cross-training saves: that cost, less the answer's.
    #[serde(with = "number")]
    pub saving: f64,
    /// Whether every cheaper choice of specialists was shown to miss the target.
    pub proven: bool,
}

/// The servers chosen for one station, or for one group.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StationServers {
    /// The station's name; empty for a group of a queue that stands alone.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub station: String,
    /// The group's name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// Servers at work.
    pub servers: u32,
    /// People to schedule, after shrinkage.
    pub scheduled: u32,
    /// The answer of a calculator that takes each input at its most plausible value.
    pub single_rate_servers: Option<u32>,
}
