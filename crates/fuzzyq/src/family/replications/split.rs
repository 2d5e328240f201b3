//! The replications of one crisp queue by splitting, and the units of work that give them.

use fuzzyq_cost::simulating;
use fuzzyq_queue::{Kind, Measure, Queue};
use fuzzyq_simulation::{Run, SplittingPlan, SplittingSurvey};
use serde::{Deserialize, Serialize};

use super::Series;
use super::sample::Sample;
use crate::Error;
use crate::workers::{Job, Workers};

/// With fewer batches than this on its plain path, a replication's ratios would be biased.
const FEWEST_BATCHES: f64 = 200.0;
/// A replication is given up when it takes this many times the work that was meant.
const RUNAWAY: f64 = 200.0;

/// The pilot for one queue.
#[derive(Serialize, Deserialize)]
pub(crate) struct SplittingPilot {
    pub(super) run: Run,
    pub(super) most_work: u64,
}

impl Job for SplittingPilot {
    const KIND: &str = "splitting pilot";

    type Output = SplittingSurvey;

    fn seconds(&self) -> Option<f64> {
        Some(simulating::SPLITTING_PILOT)
    }

    fn perform(&self, workers: Workers) -> Result<SplittingSurvey, Error> {
        (self.run.survey(self.most_work, workers.cancelled)).map_err(|_| Error::cancelled())
    }
}

/// Some replications of one plan.
#[derive(Serialize, Deserialize)]
pub(crate) struct Splitting {
    run: Run,
    plan: SplittingPlan,
    /// What each should take.
    work: f64,
}

/// By replication, checkpoint and measure.
type Values = Vec<Vec<Vec<f64>>>;

impl Job for Splitting {
    const KIND: &str = "splitting";

    type Output = Option<Values>;

    fn seconds(&self) -> Option<f64> {
        Some(simulating::SPLITTING_EVENT * self.work * self.run.replications.len() as f64)
    }

    fn perform(&self, workers: Workers) -> Result<Self::Output, Error> {
        let most_work = (RUNAWAY * self.work) as u64;
        (self.run.split(&self.plan, most_work, workers.cancelled)).map_err(|_| Error::cancelled())
    }
}

/// One plan, and what it has given.
pub(super) struct Split {
    pub(super) sample: usize,
    plan: SplittingPlan,
    /// Those of a replication's plain path.
    arrivals: f64,
    pub(super) values: Values,
}

impl Split {
    pub(super) fn new(sample: usize, queue: &Queue<f64>, plan: SplittingPlan, work: f64) -> Self {
        let fewest = FEWEST_BATCHES * queue.classes[0].batch.mean();
        Self {
            sample,
            arrivals: (work / plan.work_per_arrival).max(fewest),
            plan,
            values: Vec::new(),
        }
    }

    pub(super) fn gives(&self, sample: usize, measure: Measure) -> bool {
        self.sample == sample && self.plan.measures.contains(&measure)
    }

    /// Roughly that of one replication.
    pub(super) fn work(&self) -> f64 {
        self.arrivals * self.plan.work_per_arrival
    }

    /// Starts again with replications so many times as long.
    pub(super) fn lengthen(&mut self, factor: f64) {
        self.arrivals *= factor;
        self.values.clear();
    }

    /// The replications of `plain` that this lacks. They are observed at the same shares of their
    /// length.
    pub(super) fn jobs(&self, plain: &Run, sample: &Sample) -> Vec<Splitting> {
        const AT_A_TIME: usize = 4;

        let scale = self.arrivals / plain.checkpoints[plain.checkpoints.len() - 1] as f64;
        let scaled = |&customers: &u64| (customers as f64 * scale).ceil() as u64;
        let job = |first: u32| Splitting {
            run: Run {
                replications: first..plain.replications.end.min(first + AT_A_TIME as u32),
                checkpoints: plain.checkpoints.iter().map(scaled).collect(),
                warmup: sample.warmup,
                models: vec![sample.analysis.model().clone()],
                ..plain.clone()
            },
            plan: self.plan.clone(),
            work: self.work(),
        };
        let lacking = plain.replications.clone().skip(self.values.len());
        lacking.step_by(AT_A_TIME).map(job).collect()
    }

    /// Nothing, if even splitting has not seen the event.
    pub(super) fn series(&self, measure: Measure, checkpoint: usize) -> Option<Series> {
        let index = self.plan.measures.iter().position(|&m| m == measure)?;
        let mut series = Series::constant(0.0, 0);
        series.values = self.values.iter().map(|r| r[checkpoint][index]).collect();
        // A ratio over n customers is biased by about 1/n.
        series.resolution = series.mean() / self.arrivals;
        series.mean().is_normal().then_some(series)
    }
}

/// The value that a measure has when its event is commonplace, if it is one that can be rare.
pub(super) fn commonplace(queue: &Queue<f64>, measure: Measure) -> Option<f64> {
    /// A commonplace line, in customers.
    const LINE: f64 = 10.0;

    match measure.kind {
        Kind::Exactly(_) | Kind::MoreThan(_) | Kind::AllBusy => Some(1.0),
        Kind::Blocked | Kind::Delayed | Kind::Abandoned => Some(1.0),
        Kind::Waiting => Some(LINE),
        Kind::Wait => Some(LINE * queue.classes[0].service.mean() / queue.server_count()),
        _ => None,
    }
}
