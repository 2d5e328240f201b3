//! A network as its diagram shows it.

use serde::{Deserialize, Serialize};

use super::{Case, Range, number};

/// The stations and the flows of a network. Over a day they are averages.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Network {
    /// The case of the sweep.
    #[serde(default, skip_serializing_if = "Case::is_empty")]
    pub case: Case,
    /// In the order of the scenario.
    pub stations: Vec<Station>,
    /// At the most plausible inputs, all classes together.
    pub flows: Vec<Flow>,
    /// If not, the flows and the loads leave out losses and blocking, or estimate how fast closed
    /// classes circulate.
    pub exact_flows: bool,
}

/// One station of a network.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Station {
    /// Its name.
    pub name: String,
    /// Its servers, which may be infinite. Over a day, the most.
    #[serde(with = "number")]
    pub servers: f64,
    /// Its room, unless that has no end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u32>,
    /// The share of its servers' time that would be asked for if every station kept up.
    pub load: Range,
    /// The possibility that no station has a higher load, to two decimals. Absent if it never is so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bottleneck_possibility: Option<f64>,
    /// The possibility that a line there grows without bound, if that is known to be possible.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overload_possibility: Option<f64>,
}

/// The customers who go from one station to another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flow {
    /// Absent for those who come from outside.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    /// Absent for those who leave.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to: Option<String>,
    /// Customers per unit of time.
    #[serde(with = "number")]
    pub rate: f64,
}
