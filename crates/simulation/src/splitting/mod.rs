//! Rare events by multilevel splitting (Kahn and Harris, 1951).
//!
//! Each time the number present strays from its usual value, that excursion is followed by paths
//! that split as they near the rare event and play Russian roulette as they fall back. Memoryless
//! rates are also tilted towards it, with weights that undo that. A pilot finds how much to split
//! and tilt. No formula of any queue is used.

mod importance;
mod pilot;
mod plan;
mod process;
mod replication;
mod residual;
mod state;

use std::sync::atomic::AtomicBool;

use fuzzyq_queue::{Duration, Feature, Measure, Queue, Shape, Stability};

use crate::{Run, SimulationError};
use plan::level_of;
pub use plan::{SplittingPlan, SplittingSurvey};
use process::Process;
use replication::{Halt, SplitRun, Walker};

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
    pub fn survey(
        &self,
        work: u64,
        cancelled: &AtomicBool,
    ) -> Result<SplittingSurvey, SimulationError> {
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
        plan: &SplittingPlan,
        work: u64,
        cancelled: &AtomicBool,
    ) -> Result<Option<Vec<Vec<Vec<f64>>>>, SimulationError> {
        let replicate = |number| {
            let mut walker = self.walker(number, u64::MAX, cancelled);
            let mut replication = SplitRun::new(plan, walker.warm_up(self.warmup)?, &mut walker);
            walker.limit = walker.process.work.saturating_add(work);
            let observe = |&arrivals: &u64| {
                replication.advance_to(arrivals, &mut walker)?;
                Ok((plan.measures.iter().map(|&m| replication.value(m))).collect())
            };
            self.checkpoints.iter().map(observe).collect()
        };
        Halt::allowed(self.replications.clone().map(replicate).collect())
    }

    fn walker<'a>(&self, replication: u32, limit: u64, cancelled: &'a AtomicBool) -> Walker<'a> {
        Walker {
            process: Process::new(&self.models[0].stations[0], self.stream(replication)),
            limit,
            cancelled,
        }
    }
}
