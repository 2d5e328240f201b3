//! Who serves whom, where servers are in groups.

use serde::{Deserialize, Serialize};

use super::Case;

/// The groups of a queue or a station, at the most plausible inputs. Over a day the numbers are averages.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Routing {
    /// The part, if the numbers have parts.
    #[serde(default, skip_serializing_if = "Case::is_empty")]
    pub case: Case,
    /// The station, in a network.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub station: Option<String>,
    /// In the order of the scenario.
    pub groups: Vec<ServerGroup>,
}

/// One group of servers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ServerGroup {
    /// Its name.
    pub name: String,
    /// Its servers. Over a day, the most.
    pub servers: u32,
    /// The share of its servers' time, or of their places for chats, that is in use.
    pub utilization: f64,
    /// The 95% half-width of that, if it was simulated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub utilization_half_width: Option<f64>,
    /// In the order of the classes.
    pub serves: Vec<Skill>,
}

/// A class that a group may serve.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Skill {
    /// Absent where there is one kind of customer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    /// A freed server takes a customer of the lowest rank.
    pub rank: u32,
    /// How long a customer must have waited first.
    pub after: f64,
    /// The customers of the class whom the group serves in a unit of time.
    pub throughput: f64,
    /// The 95% half-width of that, if it was simulated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub throughput_half_width: Option<f64>,
}
