//! One crisp queue of a study, and what its replications show of its fate.

use fuzzyq_convergence::Running;
use fuzzyq_queue::{Queue, Stability};
use fuzzyq_simulation::Replication;

/// A backlog that grows by more than this many standard errors is taken to grow for good.
const CLEAR_GROWTH: f64 = 4.0;

pub(super) struct Point {
    pub(super) queue: Queue<f64>,
    /// Whether any measure here needs simulating.
    pub(super) is_simulated: bool,
    pub(super) replications: Vec<Replication>,
}

impl Point {
    fn grows(&self, class: usize) -> bool {
        let growth: Running = self
            .replications
            .iter()
            .filter_map(|r| r.growth.get(class).copied())
            .collect();
        // A single replication has no spread to judge by, so its growth must be large in itself.
        let noise = if self.replications.len() < 2 {
            50.0
        } else {
            growth.standard_error()
        };
        growth.mean() > CLEAR_GROWTH * noise + 10.0
    }

    pub(super) fn found_overloaded(&self, class: usize) -> bool {
        self.queue.stability(class) == Stability::Undecided && self.grows(class)
    }

    pub(super) fn is_overloaded(&self, class: usize) -> bool {
        self.queue.stability(class) == Stability::Overloaded || self.found_overloaded(class)
    }

    pub(super) fn is_unsettled(&self) -> bool {
        let stable = |&class: &usize| self.queue.stability(class) == Stability::Stable;
        let cut_short = self
            .replications
            .iter()
            .any(|replication| replication.cut_short);
        let classes = || 0..self.queue.classes.len();
        classes().filter(stable).any(|class| self.grows(class))
            || (cut_short && !classes().any(|class| self.is_overloaded(class)))
    }
}
