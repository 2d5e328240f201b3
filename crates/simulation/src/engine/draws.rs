//! Every source of chance in one replication, scaled to the queue.

use fuzzyq_queue::{Batch, Class, Duration, Queue, Shape};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::random::{Purpose, Stream, StreamId};

/// A source of durations.
pub(super) struct Timer {
    pub(super) stream: Stream,
    pub(super) mean: f64,
}

impl Timer {
    #[inline(always)]
    pub(super) fn draw(&mut self) -> f64 {
        self.mean * self.stream.draw()
    }
}

pub(super) struct ClassDraws {
    pub(super) arrival: Timer,
    pub(super) service: Timer,
    pub(super) patience: Option<Timer>,
    /// The mean work in a batch.
    pub(super) mean_work: f64,
    fixed_batch: u64,
    /// A geometric size is one more than the whole part of an exponential duration.
    geometric: Option<Timer>,
}

impl ClassDraws {
    #[inline(always)]
    pub(super) fn batch(&mut self) -> u64 {
        self.geometric
            .as_mut()
            .map_or(self.fixed_batch, |timer| 1 + timer.draw() as u64)
    }
}

/// A feature that can never act, such as a breakdown at rate zero, has no timer.
pub(super) struct Draws {
    pub(super) classes: Vec<ClassDraws>,
    pub(super) retrial: Option<Timer>,
    /// Picks who retries.
    pub(super) orbit: Xoshiro256PlusPlus,
    pub(super) vacation: Option<Timer>,
    pub(super) uptime: Option<Timer>,
    pub(super) repair: Option<Timer>,
}

impl Draws {
    pub(super) fn new(queue: &Queue<f64>, id: StreamId) -> Self {
        let timer = |purpose, class, shape, mean| Timer {
            stream: Stream::new(id, purpose, class, shape),
            mean,
        };
        let always = |purpose, class, d: Duration<f64>| timer(purpose, class, d.shape, d.mean());
        let optional = |purpose, class, duration: Option<Duration<f64>>| {
            duration
                .filter(|d| d.mean().is_finite())
                .map(|d| always(purpose, class, d))
        };
        let of_class = |(k, class): (usize, &Class<f64>)| ClassDraws {
            arrival: always(Purpose::Arrival, k, class.arrival),
            service: always(Purpose::Service, k, class.service),
            patience: optional(Purpose::Patience, k, class.patience),
            mean_work: class.batch.mean() * class.service.mean(),
            fixed_batch: class.batch.mean() as u64,
            geometric: match class.batch {
                Batch::Fixed(_) => None,
                Batch::Geometric(mean) => Some(timer(
                    Purpose::Batch,
                    k,
                    Shape::Exponential,
                    -(-mean.recip()).ln_1p().recip(),
                )),
            },
        };
        Self {
            classes: queue.classes.iter().enumerate().map(of_class).collect(),
            retrial: optional(Purpose::Retrial, 0, queue.retrial),
            orbit: id.rng(Purpose::Orbit, 0),
            vacation: optional(
                Purpose::Vacation,
                0,
                queue.vacation.filter(|v| v.mean() > 0.0),
            ),
            uptime: optional(Purpose::Uptime, 0, queue.breakdown.map(|b| b.uptime)),
            repair: optional(Purpose::Repair, 0, queue.breakdown.map(|b| b.repair)),
        }
    }
}
