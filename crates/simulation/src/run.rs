//! A block of replications, as plain data.

use fuzzyq_model::{Day, Model};
use fuzzyq_queue::{Measure, Queue};
use serde::{Deserialize, Serialize};

use crate::random::StreamId;
use crate::vanishing;

/// Up to [`LANES`](crate::LANES) replications of models that differ only in their rates, their
/// means, their chances, their servers and their capacity.
///
/// A replication's draws depend on the seed, the study and its own number. So it gives the same
/// result in whatever block it runs, and all the models see the same draws.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// The seed of the scenario.
    pub seed: u64,
    /// Tells apart studies that must not share draws, such as a pilot and the main run.
    pub study: u8,
    /// Whether each period of a day starts its streams afresh. That is slower, but two models that
    /// differ in one period then meet the same customers in all the others.
    pub pairs_periods: bool,
    /// The numbers of the replications.
    pub replications: std::ops::Range<u32>,
    /// Arrivals discarded at the start.
    pub warmup: u64,
    /// The rising counts of measured arrivals at which to observe. The last ends the run.
    pub checkpoints: Vec<u64>,
    /// What to observe, for one line.
    pub measures: Vec<Measure>,
    /// At least one.
    pub models: Vec<Model<f64>>,
}

/// What one replication of one queue showed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Replication {
    /// One for each checkpoint, covering all measured customers up to it.
    pub observations: Vec<Observation>,
    /// By how many customers each line's backlog grew while it was measured.
    pub growth: Vec<f64>,
    /// Whether some measured customer was still present when the run was cut off.
    pub cut_short: bool,
}

/// The state of the estimates at a checkpoint.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Observation {
    /// One for each measure; NaN when nothing it speaks of has happened.
    pub values: Vec<f64>,
    /// For each measure, how many customers it is an average over, if it is one. Empty where that is
    /// all who were measured.
    pub counts: Vec<Option<f64>>,
    /// Control variates: the mean excess of work drawn over work expected, and the same with each
    /// draw weighted by the congestion it met. A draw is independent of the past, so both have mean
    /// zero, with no appeal to any queueing formula (Henderson and Glynn, 2002).
    pub controls: [f64; 2],
}

/// Why a simulation stopped early.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum SimulationError {
    #[error("the run was cancelled")]
    Cancelled,
    #[error(
        "the simulation is past its limit of 1,000 events a customer, or 20 for each station; \
         customers retry or go round, or servers rest or fail, far more often than anyone arrives"
    )]
    TooManyEvents,
    #[error("`p_all_busy_at` looks past the limit of 1,000,000 arrivals; ask for `p_all_busy`")]
    TooFarAhead,
    #[error("the simulation came to a standstill, with customers whom no server will ever take")]
    Stuck,
}

impl Run {
    pub(crate) fn stream(&self, replication: u32) -> StreamId {
        StreamId {
            seed: self.seed,
            study: self.study,
            replication,
        }
    }

    /// The days that pass before any is measured.
    pub(crate) fn warmup_days(&self, day: &Day<f64>) -> u64 {
        if day.repeats {
            day.days_for(self.warmup).max(1)
        } else {
            0
        }
    }

    /// The models, each with a vanishing arrival rate for any customers who are asked about and never come.
    pub(crate) fn observable_models(&self) -> impl Iterator<Item = Model<f64>> {
        (self.models.iter()).map(|model| vanishing::observable(model.clone(), &self.measures))
    }
}

/// The shorter of the mean gap between arrivals and the shortest mean service.
pub(crate) fn time_scale(queue: &Queue<f64>) -> f64 {
    let rate: f64 = queue.classes.iter().map(|class| class.arrival.rate()).sum();
    let services = queue.classes.iter().map(|class| class.service.mean());
    services
        .filter(|&mean| mean > 0.0)
        .fold((rate * queue.members()).recip(), f64::min)
}

/// Times this close, in units of [`time_scale`], are the same instant. Without it, rounding would
/// decide whether a service of 0.3 ends before the third arrival at gaps of 0.1.
pub(crate) const INSTANT: f64 = 1e-9;
