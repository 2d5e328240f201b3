//! What a number of servers is chosen for.

use fuzzyq_queue::Kind;
use serde::{Deserialize, Serialize};

use crate::question::Question;

/// A target to meet, or some costs to keep least, or both.

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Staffing {
    /// Empty when only cost decides.
    pub target: Vec<Condition>,
    /// How sure it must be that all the conditions hold.
    pub credibility: f64,
    /// The share of scheduled people who are not serving.
    pub shrinkage: f64,
    /// The prices of congestion, if it has any.
    pub costs: Option<Costs>,
    /// Whether the other methods run at the number found, because the scenario names none.
    pub sets_servers: bool,
    /// The stations of a network whose servers are sought.
    pub posts: Vec<StaffedStation>,
}

impl Staffing {
    /// The conditions, as they were written.
    pub fn written_target(&self) -> Vec<String> {
        self.target
            .iter()
            .map(|condition| condition.text.clone())
            .collect()
    }
}

/// A station whose servers are sought.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct StaffedStation {
    /// Its number in the model.
    pub station: usize,
    /// That of one server, per unit of time.
    pub cost: f64,
}

/// One part of a target, such as `service_level(20 s) >= 0.8`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Condition {
    /// As it was written.
    pub text: String,
    /// What is bounded.
    pub question: Question,
    /// On which side of the bound it must lie.
    pub relation: Relation,
    /// In the scenario's unit.
    pub bound: f64,
}

/// The sign of a condition.
#[expect(missing_docs, reason = "each is named as it is read")]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Relation {
    Below,
    AtMost,
    AtLeast,
    Above,
}

/// The prices that a cost is made of.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Costs {
    /// Per server and unit of time. In a network, each post has its own instead.
    pub server: f64,
    /// Per waiting customer and unit of time.
    pub waiting: f64,
    /// Per customer turned away.
    pub blocking: f64,
    /// Per customer who gives up.
    pub abandonment: f64,
}

impl Costs {
    /// Each price of congestion, with the measure that it is paid on.
    pub fn losses(self) -> [(f64, Kind); 3] {
        [
            (self.waiting, Kind::Waiting),
            (self.blocking, Kind::Blocked),
            (self.abandonment, Kind::Abandoned),
        ]
    }
}

impl Condition {
    /// Whether the measure must be small.
    pub fn is_ceiling(&self) -> bool {
        matches!(self.relation, Relation::Below | Relation::AtMost)
    }

    /// By how much `value` meets the condition, relative to the bound; negative when it fails.
    /// A value within rounding of the bound counts as equal to it.
    pub fn margin(&self, value: f64) -> f64 {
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
