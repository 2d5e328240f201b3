//! A block of replications, as plain data.

use std::sync::atomic::AtomicBool;

use fuzzyq_queue::{Average, Duration, Kind, Measure, Queue, Scale};
use serde::{Deserialize, Serialize};

use crate::random::StreamId;
use crate::{engine, kernel};

/// Up to [`LANES`](crate::LANES) replications of queues that differ only in their rates, their
/// means, their chances, their servers and their capacity.
///
/// A replication's draws depend on the seed, the study and its own number. So it gives the same
/// result in whatever block it runs, and all the queues see the same draws.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// The seed of the scenario.
    pub seed: u64,
    /// Tells apart studies that must not share draws, such as a pilot and the main run.
    pub study: u8,
    /// The numbers of the replications.
    pub replications: std::ops::Range<u32>,
    /// Arrivals discarded at the start.
    pub warmup: u64,
    /// The rising counts of measured arrivals at which to observe. The last ends the run.
    pub checkpoints: Vec<u64>,
    /// What to observe, for one line.
    pub measures: Vec<Measure>,
    /// At least one queue.
    pub queues: Vec<Queue<f64>>,
}

/// What one replication of one queue showed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Replication {
    /// One for each checkpoint, covering all measured customers up to it.
    pub observations: Vec<Observation>,
    /// By how many customers each class's backlog grew while it was measured.
    pub growth: Vec<f64>,
    /// Whether some measured customer was still present when the run was cut off.
    pub cut_short: bool,
}

/// The state of the estimates at a checkpoint.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Observation {
    /// One for each measure; NaN when nothing it speaks of has happened.
    pub values: Vec<f64>,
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
        "the simulation is past its limit of 1,000 events a customer; \
         customers retry, or servers rest or fail, far more often than anyone arrives"
    )]
    TooManyEvents,
    #[error("`p_all_busy_at` looks past the limit of 1,000,000 arrivals; ask for `p_all_busy`")]
    TooFarAhead,
}

impl Run {
    /// For each queue, its replications, by the fastest means.
    ///
    /// # Errors
    /// When `cancelled` is set, or the model asks for unreasonably many events.
    pub fn simulate(
        &self,
        cancelled: &AtomicBool,
    ) -> Result<Vec<Vec<Replication>>, SimulationError> {
        if kernel::suits_kernel(&self.queues[0], &self.measures) {
            kernel::simulate(self, cancelled)
        } else {
            self.simulate_events(cancelled)
        }
    }

    /// The same, always by the event engine.
    ///
    /// # Errors
    /// As [`Self::simulate`].
    pub fn simulate_events(
        &self,
        cancelled: &AtomicBool,
    ) -> Result<Vec<Vec<Replication>>, SimulationError> {
        engine::simulate(self, cancelled)
    }

    pub(crate) fn stream(&self, replication: u32) -> StreamId {
        StreamId {
            seed: self.seed,
            study: self.study,
            replication,
        }
    }

    /// The wait of customers who never come is the limit as they become rare, so a trickle stands
    /// in for an arrival rate of zero. Beside other classes it adds at most 0.01% to the arrivals,
    /// and to the second moment of the work.
    pub(crate) fn observable_queues(&self) -> impl Iterator<Item = Queue<f64>> {
        self.queues.iter().cloned().map(|mut queue| {
            let flow = queue.flow();
            let slowest = queue
                .classes
                .iter()
                .map(|c| c.service.mean())
                .chain(queue.vacation.map(|v| v.mean()));
            let slowest = slowest
                .reduce(f64::max)
                .filter(|&mean| mean > 0.0)
                .unwrap_or(1.0);
            let burden: f64 = queue
                .classes
                .iter()
                .map(|c| c.flow() * c.service.moment(2))
                .sum();
            for (k, class) in queue.classes.iter_mut().enumerate() {
                let asked = self
                    .measures
                    .iter()
                    .any(|m| m.class == Some(k) && counts_customers(m.kind));
                if class.flow() == 0.0 && (asked || flow == 0.0) {
                    let value = if flow == 0.0 {
                        1e-9 / slowest
                    } else {
                        1e-4 * flow.min(burden / class.service.moment(2))
                            / class.batch.mean().powi(2)
                    };
                    class.arrival = Duration {
                        scale: Scale::Rate,
                        value,
                        ..class.arrival
                    };
                }
            }
            queue
        })
    }
}

/// Whether a measure averages over customers, as against over time.
pub(crate) fn counts_customers(kind: Kind) -> bool {
    kind.traits().average == Average::OverCustomers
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
