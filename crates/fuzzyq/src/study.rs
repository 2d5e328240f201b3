//! One case of a scenario, checked and in plain data: a fuzzy queue, and what to do with it.

use fuzzyq_fuzzy::{FuzzyNumber, Index};
use fuzzyq_queue::{Kind, Measure, Queue};
use fuzzyq_sampling::Scheme;
use serde::{Deserialize, Serialize};

use crate::results::Case;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Study {
    pub(crate) case: Case,
    pub(crate) seed: u64,
    pub(crate) levels: usize,
    pub(crate) queue: Queue<FuzzyNumber>,
    pub(crate) questions: Vec<Question>,
    pub(crate) exact: bool,
    pub(crate) ranking: Option<Index>,
    pub(crate) sampling: Option<Sampling>,
    pub(crate) simulation: Option<Simulation>,
    pub(crate) staffing: Option<Staffing>,
}

/// A measure as it was asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Question {
    pub(crate) label: String,
    pub(crate) measure: Measure,
    /// For `busy_product`: the answer is the measure's expected value to the power `lines`.
    pub(crate) is_product: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Sampling {
    pub(crate) scheme: Scheme,
    /// Rising.
    pub(crate) iterations: Vec<u64>,
    pub(crate) repeats: u32,
    /// The length of each evaluation, when it is a simulation.
    pub(crate) customers: Option<u64>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Simulation {
    pub(crate) customers: u64,
    pub(crate) replications: u32,
    pub(crate) warmup: Option<u64>,
    pub(crate) precision: Option<f64>,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            customers: 100_000,
            replications: 32,
            warmup: None,
            precision: None,
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Staffing {
    pub(crate) target: Vec<Condition>,
    pub(crate) credibility: f64,
    pub(crate) shrinkage: f64,
    pub(crate) costs: Option<Costs>,
    /// Whether the other methods run at the number found, because the scenario names none.
    pub(crate) sets_servers: bool,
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
    /// Per server and unit of time.
    pub(crate) server: f64,
    /// Per waiting customer and unit of time.
    pub(crate) waiting: f64,
    /// Per customer turned away.
    pub(crate) blocking: f64,
    /// Per customer who gives up.
    pub(crate) abandonment: f64,
}

impl Study {
    /// Whether no method runs at a number of servers that the scenario names.
    pub(crate) fn seeks_servers(&self) -> bool {
        let alone = !self.exact
            && self.ranking.is_none()
            && self.sampling.is_none()
            && self.simulation.is_none();
        self.staffing
            .as_ref()
            .is_some_and(|goal| goal.sets_servers || alone)
    }

    pub(crate) fn has_every_formula(&self) -> bool {
        self.questions
            .iter()
            .all(|question| self.queue.has_formula(question.measure))
    }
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
        let scale = if self.bound > 0.0 { self.bound } else { 1.0 };
        let room = (value - self.bound) / scale * if self.is_ceiling() { -1.0 } else { 1.0 };
        room + if matches!(self.relation, Relation::AtMost | Relation::AtLeast) {
            1e-12
        } else {
            -1e-12
        }
    }
}
