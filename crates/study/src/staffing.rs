//! What a number of servers is chosen for.

use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_queue::Kind;
use fuzzyq_text::round_significant;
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
    /// Those whose servers are sought; at least one.
    pub stations: Vec<StaffedStation>,
}

impl Staffing {
    /// Whether the servers of some group are sought, so that one kind of server may stand in for another.
    pub fn sizes_groups(&self) -> bool {
        self.stations.iter().any(|staffed| staffed.group.is_some())
    }

    /// The end of a margin's cut that decides. A credibility β above ½ is met when the target holds
    /// everywhere above the level 2(1-β); one up to ½, when it holds somewhere at the level 2β.
    pub fn deciding_end(&self) -> (Level, Side) {
        match self.credibility {
            // 2(1 - 0.9) falls just short of 0.2, which may be the grade of a discrete value.
            wanted if wanted > 0.5 => (
                Level::Above(round_significant(2.0 * (1.0 - wanted), 12)),
                Side::Lower,
            ),
            wanted => (Level::At(2.0 * wanted), Side::Upper),
        }
    }

    /// The side of a condition's own measure that decides it.
    pub fn deciding_side(&self, condition: &Condition) -> Side {
        let side = self.deciding_end().1;
        if condition.is_ceiling() {
            side.opposite()
        } else {
            side
        }
    }

    /// The conditions that must be judged together. To hold together everywhere, they need only each
    /// hold everywhere.
    pub fn together<'c>(&self, conditions: &'c [Condition]) -> std::slice::Chunks<'c, Condition> {
        conditions.chunks(match self.deciding_end().1 {
            Side::Lower => 1,
            Side::Upper => conditions.len().max(1),
        })
    }

    /// The credibility asked for, unless there is no target to ask it of.
    pub fn stated_credibility(&self) -> Option<f64> {
        (!self.target.is_empty()).then_some(self.credibility)
    }

    /// The conditions, as they were written.
    pub fn written_target(&self) -> Vec<String> {
        self.target
            .iter()
            .map(|condition| condition.text.clone())
            .collect()
    }
}

/// A station whose servers are sought, or one of its groups.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct StaffedStation {
    /// Its number in the model.
    pub station: usize,
    /// The group, where the station has named ones.
    pub group: Option<usize>,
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
    /// Per server and unit of time. Stations, groups and shifts have their own instead.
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
