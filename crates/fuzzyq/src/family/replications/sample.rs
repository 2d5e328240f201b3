//! The replications of one crisp model, and what they show of its measures and of its stability.

use fuzzyq_convergence::RunningMean;
use fuzzyq_model::{ClassAtStation, StructuralAnalysis};
use fuzzyq_queue::{Measure, Queue, Stability};
use fuzzyq_simulation::{Replication, Run, can_split};

use super::{Series, estimate};

/// A backlog has grown when it is up by this many standard errors.
const CLEAR_GROWTH: f64 = 4.0;
/// It grows for good when it is also up by this many standard deviations of one replication. At
/// exactly full load it is up by 1.3 of them at most, and a line that is slow to settle by less.
const STEADY_GROWTH: f64 = 2.0;

pub(super) struct Sample {
    pub(super) analysis: StructuralAnalysis,
    /// Whether any measure here needs simulating.
    pub(super) is_simulated: bool,
    pub(super) warmup: u64,
    pub(super) replications: Vec<Replication>,
}

impl Sample {
    pub(super) fn new(analysis: StructuralAnalysis, measures: &[Measure], warmup: u64) -> Self {
        Self {
            warmup,
            is_simulated: (measures.iter())
                .any(|&measure| analysis.structural_value(measure).is_none()),
            analysis,
            replications: Vec::new(),
        }
    }

    /// The first station, which is all there is of a queue.
    pub(super) fn queue(&self) -> &Queue<f64> {
        &self.analysis.model().stations[0]
    }

    pub(super) fn can_split(&self, measure: Measure) -> bool {
        (self.analysis.model().as_queue()).is_some_and(|queue| can_split(queue, measure))
    }

    /// One line's measure, from a run of this model.
    pub(super) fn series(&self, run: &Run, measure: Measure, checkpoint: usize) -> Series {
        let count = run.replications.len();
        let known = self.analysis.structural_value(measure).or_else(|| {
            self.analysis
                .overload_limit(measure, |line| self.is_overloaded(line))
        });
        let (None, Some(index)) = (known, run.measures.iter().position(|&m| m == measure)) else {
            return Series::constant(known.unwrap_or(f64::NAN), count);
        };
        estimate::series(&self.analysis, &self.replications, run, index, checkpoint)
    }

    fn growth(&self, line: ClassAtStation) -> RunningMean {
        let index = self.analysis.lines().position(|other| other == line);
        let of = |replication: &Replication| replication.growth.get(index?).copied();
        self.replications.iter().filter_map(of).collect()
    }

    /// The relaxation time, in customers, that a backlog's wandering shows. One whose standard
    /// deviation is s takes about 4s² to cross its range.
    fn seen_relaxation_time(&self, line: ClassAtStation) -> f64 {
        2.0 * self.growth(line).standard_error().powi(2) * self.replications.len() as f64
    }

    /// Whether a backlog grew by more than chance explains, and by this many `deviations` too.
    fn grows(&self, line: ClassAtStation, deviations: f64) -> bool {
        let (growth, count) = (self.growth(line), self.replications.len() as f64);
        // A single replication has no spread to judge by, so its growth must be large in itself.
        let noise = if count < 2.0 {
            50.0
        } else {
            growth.standard_error()
        };
        // Ten customers more are too few to call growth, however alike the replications.
        growth.mean() > (CLEAR_GROWTH + deviations * count.sqrt()) * noise + 10.0
    }

    pub(super) fn found_overloaded(&self, line: ClassAtStation) -> bool {
        // A line may grow until its wait reaches an `after`, and then stop. Chance adds less than as many again.
        let queue = &self.analysis.stations()[line.station];
        let held_back = || 2.0 * queue.classes[line.class].flow() * queue.longest_after();
        self.analysis.stability(line) == Stability::Undecided
            && self.grows(line, STEADY_GROWTH)
            && self.growth(line).mean() > held_back()
    }

    /// Whether some line grew too unevenly, or wandered too far to settle within the
    /// `longest_relaxation` that the run can bear, to tell overload from slow settling.
    pub(super) fn has_unknown_stability(&self, longest_relaxation: f64) -> bool {
        self.analysis.lines().any(|line| {
            let is_undecided = self.analysis.stability(line) == Stability::Undecided;
            let wanders = || self.seen_relaxation_time(line) > longest_relaxation;
            is_undecided && (wanders() || self.grows(line, 0.0)) && !self.found_overloaded(line)
        })
    }

    fn is_overloaded(&self, line: ClassAtStation) -> bool {
        self.analysis.stability(line) == Stability::Overloaded || self.found_overloaded(line)
    }

    pub(super) fn is_unsettled(&self) -> bool {
        let stable = |&line: &ClassAtStation| self.analysis.stability(line) == Stability::Stable;
        let cut_short = self
            .replications
            .iter()
            .any(|replication| replication.cut_short);
        self.analysis
            .lines()
            .filter(stable)
            .any(|line| self.grows(line, 0.0))
            || (cut_short && !self.analysis.lines().any(|line| self.is_overloaded(line)))
    }
}
