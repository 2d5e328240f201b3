//! The replications of one crisp queue, and what they show of its measures and of its fate.

use fuzzyq_convergence::Running;
use fuzzyq_queue::{Measure, Queue, Stability};
use fuzzyq_simulation::{Replication, Run};

use super::{Series, estimate};

/// A backlog has grown when it is up by this many standard errors.
const CLEAR_GROWTH: f64 = 4.0;
/// It grows for good when it is also up by this many standard deviations of one replication. At
/// exactly full load it is up by 1.3 of them at most, and a line that is slow to settle by less.
const STEADY_GROWTH: f64 = 2.0;

pub(super) struct Sample {
    pub(super) queue: Queue<f64>,
    /// Whether any measure here needs simulating.
    pub(super) is_simulated: bool,
    pub(super) warmup: u64,
    pub(super) replications: Vec<Replication>,
}

impl Sample {
    pub(super) fn new(queue: Queue<f64>, measures: &[Measure], warmup: u64) -> Self {
        Self {
            warmup,
            is_simulated: (measures.iter())
                .any(|&measure| queue.structural_value(measure).is_none()),
            queue,
            replications: Vec::new(),
        }
    }

    /// One line's measure, from a run of this queue.
    pub(super) fn series(&self, run: &Run, measure: Measure, checkpoint: usize) -> Series {
        let count = run.replications.len();
        let known = self.queue.structural_value(measure).or_else(|| {
            self.queue
                .overload_limit(measure, |class| self.is_overloaded(class))
        });
        let (None, Some(index)) = (known, run.measures.iter().position(|&m| m == measure)) else {
            return Series::constant(known.unwrap_or(f64::NAN), count);
        };
        estimate::series(self, run, index, checkpoint)
    }

    fn growth(&self, class: usize) -> Running {
        let of = |replication: &Replication| replication.growth.get(class).copied();
        self.replications.iter().filter_map(of).collect()
    }

    /// The relaxation time, in customers, that a backlog's wandering shows. One whose standard
    /// deviation is s takes about 4s² to cross its range.
    fn seen_relaxation_time(&self, class: usize) -> f64 {
        2.0 * self.growth(class).standard_error().powi(2) * self.replications.len() as f64
    }

    /// Whether a backlog grew by more than chance explains, and by this many `deviations` too.
    fn grows(&self, class: usize, deviations: f64) -> bool {
        let (growth, count) = (self.growth(class), self.replications.len() as f64);
        // A single replication has no spread to judge by, so its growth must be large in itself.
        let noise = if count < 2.0 {
            50.0
        } else {
            growth.standard_error()
        };
        growth.mean() > (CLEAR_GROWTH + deviations * count.sqrt()) * noise + 10.0
    }

    pub(super) fn found_overloaded(&self, class: usize) -> bool {
        self.queue.stability(class) == Stability::Undecided && self.grows(class, STEADY_GROWTH)
    }

    /// Whether some line grew too unevenly, or wandered too far to settle within the
    /// `longest_relaxation` that the run can bear, to tell overload from slow settling.
    pub(super) fn has_unknown_fate(&self, longest_relaxation: f64) -> bool {
        (0..self.queue.classes.len()).any(|class| {
            let is_undecided = self.queue.stability(class) == Stability::Undecided;
            let wanders = self.seen_relaxation_time(class) > longest_relaxation;
            is_undecided && (wanders || self.grows(class, 0.0)) && !self.found_overloaded(class)
        })
    }

    fn is_overloaded(&self, class: usize) -> bool {
        self.queue.stability(class) == Stability::Overloaded || self.found_overloaded(class)
    }

    pub(super) fn is_unsettled(&self) -> bool {
        let stable = |&class: &usize| self.queue.stability(class) == Stability::Stable;
        let cut_short = self
            .replications
            .iter()
            .any(|replication| replication.cut_short);
        let classes = || 0..self.queue.classes.len();
        classes().filter(stable).any(|class| self.grows(class, 0.0))
            || (cut_short && !classes().any(|class| self.is_overloaded(class)))
    }
}
