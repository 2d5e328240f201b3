//! What a number of servers is chosen for.

use fuzzyq_queue::Kind;
use serde::{Deserialize, Serialize};

use super::Question;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Staffing {
    pub(crate) target: Vec<Condition>,
    pub(crate) credibility: f64,
    pub(crate) shrinkage: f64,
    pub(crate) costs: Option<Costs>,
    /// Whether the other methods run at the number found, because the scenario names none.
    pub(crate) sets_servers: bool,
    /// The stations of a network whose servers are sought.
    pub(crate) posts: Vec<Post>,
}

impl Staffing {
    /// The conditions, as they were written.
    pub(crate) fn written_target(&self) -> Vec<String> {
        self.target.iter().map(|own| own.text.clone()).collect()
    }
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Post {
    pub(crate) station: usize,
    /// That of one server, per unit of time.
    pub(crate) cost: f64,
}

/// One part of a target, such as `service_level(20 s) >= 0.8`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Condition {
    pub(crate) text: String,
    pub(crate) question: Question,
    pub(crate) relation: Relation,
    pub(crate) bound: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Relation {
    Below,
    AtMost,
    AtLeast,
    Above,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Costs {
    /// Per server and unit of time. In a network, each post has its own instead.
    pub(crate) server: f64,
    /// Per waiting customer and unit of time.
    pub(crate) waiting: f64,
    /// Per customer turned away.
    pub(crate) blocking: f64,
    /// Per customer who gives up.
    pub(crate) abandonment: f64,
}

impl Costs {
    /// Each price of congestion, with the measure that it is paid on.
    pub(crate) fn losses(self) -> [(f64, Kind); 3] {
        [
            (self.waiting, Kind::Waiting),
            (self.blocking, Kind::Blocked),
            (self.abandonment, Kind::Abandoned),
        ]
    }
}

impl Condition {
    /// Whether the measure must be small.
    pub(crate) fn is_ceiling(&self) -> bool {
        matches!(self.relation, Relation::Below | Relation::AtMost)
    }

    /// By how much `value` meets the condition, relative to the bound; negative when it fails.
    /// A value within rounding of the bound counts as equal to it.
    pub(crate) fn margin(&self, value: f64) -> f64 {
        let scale = if self.bound == 0.0 {
            1.0
        } else {
            self.bound.abs()
        };
        let room = (value - self.bound) / scale * if self.is_ceiling() { -1.0 } else { 1.0 };
        room + if matches!(self.relation, Relation::AtMost | Relation::AtLeast) {
            1e-12
        } else {
            -1e-12
        }
    }
}
