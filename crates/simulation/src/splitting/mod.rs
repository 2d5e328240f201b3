//! Rare events by multilevel splitting (Kahn and Harris, 1951).
//!
//! Each time the number present strays from its usual value, that excursion is followed by paths
//! that split as they near the rare event and play Russian roulette as they fall back. Memoryless
//! rates are also tilted towards it, with weights that undo that. A pilot finds how much to split
//! and tilt. No formula of any queue is used.

mod importance;
mod model;
mod pilot;
mod replication;
mod residual;
mod state;

use std::sync::atomic::AtomicBool;

use fuzzyq_queue::{Duration, Feature, Kind, Measure, Queue, Servers, Shape, Stability};
use serde::{Deserialize, Serialize};

use crate::{Run, SimulationError};
use importance::{Direction, Ladder};
use model::Model;
use replication::{Replication, Stop, Walker};
use state::{State, Tilt};

/// What a pilot found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Survey {
    /// One for the measures above the usual number present, and one for those below.
    pub plans: Vec<Plan>,
    /// A generous bound on the chance of the events that it did not reach, which are in no plan.
    pub ceiling: f64,
}

/// How to split for some measures of one queue. Work is counted in events of a small queue.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The measures that it reaches.
    pub measures: Vec<Measure>,
    /// Roughly the work for each arrival of the plain path.
    pub work_per_arrival: f64,
    direction: Direction,
    /// One excursion in this many is followed.
    stride: u32,
    ladders: Vec<Ladder>,
    /// By height.
    tilts: Vec<Tilt>,
}

impl Plan {
    /// How many copies a state deserves: the most that any gauge asks, or none once its excursion
    /// is over.
    #[inline(always)]
    fn rarity(&self, model: &Model, state: &State) -> f64 {
        if self.direction.height(state.present) == 0 {
            return 0.0;
        }
        let of = |ladder: &Ladder| ladder.rarity(ladder.gauge.level(model, self.direction, state));
        self.ladders.iter().map(of).fold(1.0, f64::max)
    }

    #[inline(always)]
    fn tilt(&self, state: &State) -> Tilt {
        let height = self.direction.height(state.present);
        self.tilts.get(height).copied().unwrap_or(Tilt::NONE)
    }
}

/// The number present at which a measure's events begin.
fn level_of(queue: &Queue<f64>, measure: Measure) -> Option<u32> {
    let servers = match queue.servers() {
        Servers::Finite(servers) => Some(servers),
        Servers::Infinite => None,
    };
    // With vacations, a customer can wait though few are present.
    let crowd = servers.filter(|_| !queue.has(Feature::Vacation));
    match measure.kind {
        Kind::Exactly(n) => Some(n),
        Kind::MoreThan(n) => Some(n + 1),
        Kind::Blocked => queue.capacity,
        Kind::AllBusy => servers,
        Kind::Delayed => crowd,
        Kind::Waiting | Kind::Wait | Kind::Abandoned => crowd.map(|servers| servers + 1),
        _ => None,
    }
}

/// Whether splitting can estimate this measure of this queue.
pub fn can_split(queue: &Queue<f64>, measure: Measure) -> bool {
    use Feature::*;
    let (class, breakdown) = (&queue.classes[0], queue.breakdown);
    let takes_time = |duration: Duration<f64>| duration.mean() > 0.0;
    let ends = |duration: Duration<f64>| takes_time(duration) && duration.rate() > 0.0;
    let is_bounded = |duration: Duration<f64>| {
        matches!(duration.shape, Shape::Deterministic | Shape::Uniform { .. })
    };
    // The ages of servers that are seldom used would not settle in any warm-up.
    let ageless = [queue.retrial, breakdown.map(|b| b.uptime)];
    queue.has_only(&[
        Batches, Patience, Capacity, Population, Retrial, Vacation, Breakdown,
    ]) && level_of(queue, measure).is_some()
        && queue.worst_stability() == Stability::Stable
        && [class.arrival, class.service].into_iter().all(ends)
        && breakdown.is_none_or(|b| ends(b.repair))
        && class.patience.is_none_or(takes_time)
        && (ageless.into_iter().flatten()).all(|d| d.shape.is_memoryless() && takes_time(d))
        && !(is_bounded(class.arrival) && is_bounded(class.service) && queue.has_only(&[Capacity]))
}

impl Run {
    /// A pilot for the measures of the first queue, which [`can_split`] must allow, on draws that no
    /// replication has. Each of its few tasks may take so much `work`.
    ///
    /// # Errors
    /// When `cancelled` is set.
    pub fn survey(&self, work: u64, cancelled: &AtomicBool) -> Result<Survey, SimulationError> {
        let mut walker = self.walker(u32::MAX, work, cancelled);
        pilot::survey(
            &mut walker,
            &self.models[0].stations[0],
            &self.measures,
            self.warmup,
        )
    }

    /// For each replication of the first queue, the plan's measures at each checkpoint, unless one
    /// of them takes more than `work` after its warm-up.
    ///
    /// # Errors
    /// When `cancelled` is set.
    pub fn split(
        &self,
        plan: &Plan,
        work: u64,
        cancelled: &AtomicBool,
    ) -> Result<Option<Vec<Vec<Vec<f64>>>>, SimulationError> {
        let replicate = |number| {
            let mut walker = self.walker(number, u64::MAX, cancelled);
            let mut replication = Replication::new(plan, walker.warm_up(self.warmup)?, &mut walker);
            walker.limit = walker.model.work.saturating_add(work);
            let observe = |&arrivals: &u64| {
                replication.advance_to(arrivals, &mut walker)?;
                Ok((plan.measures.iter().map(|&m| replication.value(m))).collect())
            };
            self.checkpoints.iter().map(observe).collect()
        };
        Stop::allowed(self.replications.clone().map(replicate).collect())
    }

    fn walker<'a>(&self, replication: u32, limit: u64, cancelled: &'a AtomicBool) -> Walker<'a> {
        Walker {
            model: Model::new(&self.models[0].stations[0], self.stream(replication)),
            limit,
            cancelled,
        }
    }
}
