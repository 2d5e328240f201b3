//! A day's periods, and its roster.

use serde::{Deserialize, Serialize};

use super::{Case, Specialists, number, rounded};

/// What a number may be.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Range {
    /// The least that is possible.
    #[serde(with = "number")]
    pub lower: f64,
    /// Its value at the most plausible inputs.
    #[serde(with = "number")]
    pub likeliest: f64,
    /// The greatest that is possible.
    #[serde(with = "number")]
    pub upper: f64,
}

impl Range {
    pub(crate) fn new([lower, likeliest, upper]: [f64; 3]) -> Self {
        Self {
            lower: rounded(lower.min(likeliest)),
            likeliest: rounded(likeliest),
            upper: rounded(upper.max(likeliest)),
        }
    }
}

/// The periods of a day.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Day {
    /// The case of the sweep.
    #[serde(default, skip_serializing_if = "Case::is_empty")]
    pub case: Case,
    /// In order.
    pub periods: Vec<Period>,
}

/// One period of a day.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Period {
    /// The clock time of its start. A later day's is marked as in `08:00+1`.
    pub period: String,
    /// Those at work, at all stations together; infinite if there is one for everyone.
    #[serde(with = "number")]
    pub servers: f64,
    /// Its offered load, in servers that it would keep busy.
    pub load: Range,
}

/// The people on each shift of a day.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Roster {
    /// The case of the sweep.
    #[serde(default, skip_serializing_if = "Case::is_empty")]
    pub case: Case,
    /// The conditions to meet. Empty when given numbers of servers are covered.
    pub target: Vec<String>,
    /// The credibility with which they must hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credibility: Option<f64>,
    /// Whether they are for the day as a whole, and not for each period.
    pub over_day: bool,
    /// That of the day; infinite if no roster was found.
    #[serde(with = "number")]
    pub cost: f64,
    /// The part of `cost` that is expected of waits and losses, where they have a price.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[serde(with = "number::optional")]
    pub congestion_cost: Option<f64>,
    /// It is proven that no roster costs less. It equals `cost` when this one is proven the cheapest,
    /// and may be 0 when the day is simulated or no theorem covers it.
    #[serde(with = "number")]
    pub lower_bound: f64,
    /// A higher bound that is not proven: it holds if a server more never does harm, and for the days
    /// that were simulated, if any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub likely_bound: Option<f64>,
    /// For groups, the same search without those that serve several classes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub specialists: Option<Specialists>,
    /// The hours worked, breaks aside.
    pub hours: f64,
    /// Those that anyone works. Empty when the scenario has no shifts.
    pub shifts: Vec<RosterShift>,
    /// Empty if no roster was found.
    pub periods: Vec<RosterPeriod>,
    /// How the whole day fares against each condition.
    pub measures: Vec<TargetBand>,
}

/// One shift from one start.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RosterShift {
    /// The name of its kind.
    pub name: String,
    /// The station of a network at which it works.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub station: Option<String>,
    /// The group in which it works.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// The clock time at which it starts.
    pub start: String,
    /// That at which it ends.
    pub end: String,
    /// The periods in which it works, by their numbers from 0.
    pub periods: Vec<usize>,
    /// How many work it.
    pub people: u32,
    /// That of them all.
    pub cost: f64,
}

/// One period under a roster.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RosterPeriod {
    /// The clock time of its start.
    pub period: String,
    /// People on duty.
    pub scheduled: u32,
    /// Servers at work, after shrinkage.
    pub servers: u32,
    /// The number given, or else the fewest that could do if every other period had ample servers.
    pub needed: u32,
    /// How it fares against each condition. Empty if nobody comes in it.
    pub measures: Vec<TargetBand>,
    /// The stations of a network and the groups that are staffed. The numbers above are their sums.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stations: Vec<RosterStation>,
}

/// One station of a network, or one group, in one period under a roster.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RosterStation {
    /// The station's name; empty for a group of a queue that stands alone.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub station: String,
    /// The group's name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// People on duty.
    pub scheduled: u32,
    /// Servers at work, after shrinkage.
    pub servers: u32,
    /// The number given, or else the fewest that could do with ample servers at all other times and places.
    pub needed: u32,
}

/// The measure of one condition of a target.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TargetBand {
    /// The measure, spelt as in the scenario.
    pub measure: String,
    /// The condition's bound.
    pub bound: f64,
    /// Its value at the inputs that decide the credibility.
    #[serde(with = "number")]
    pub deciding: f64,
    /// Half the 95% interval of that value, if it is simulated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub half_width: Option<f64>,
    /// What it may be.
    pub range: Range,
}
