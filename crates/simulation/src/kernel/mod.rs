//! First-come queues of one class by the waiting-time recursion, which needs no calendar.
//!
//! Each lane is a replication. Customers are drawn a span at a time, with mean 1, and each span
//! serves every queue of the run. [`recursion`] holds the recursion, and [`pool`] its state.

mod arrivals;
mod day;
mod merge;
mod point;
mod pool;
mod probes;
mod recursion;
mod span;
mod station;
mod tandem;

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_model::{Model, ModelShape};
use fuzzyq_queue::{Feature, Kind, Measure, Queue};

use crate::lanes::{Lanes, WIDTH, end_turn, vectorised};
use crate::random::{Purpose, StreamLanes};
use crate::{Replication, Run, SimulationError};
use arrivals::Arrivals;
use point::{Demands, QueuePoint};
pub(crate) use probes::thresholds;
use span::{Results, SPAN, SpanOutcomes};

/// Each number in `p(n)` costs as much as a queue, so for more than this the engine is faster.
const MOST_THRESHOLDS: usize = 48;

/// `FUZZYQ_KERNEL=off` leaves every queue to the engine, to time it or to check one by the other.
static IS_ON: LazyLock<bool> =
    LazyLock::new(|| !std::env::var("FUZZYQ_KERNEL").is_ok_and(|setting| setting == "off"));

/// Whether a measure needs no probe.
fn is_from_totals(kind: Kind) -> bool {
    use Kind::*;
    kind.is_mean_congestion()
        || matches!(
            kind,
            Traffic | Utilization | Throughput | Blocked | Abandoned
        )
}

/// Whether the kernel gives these measures of this model, sharing each draw among a run's models.
pub fn suits_kernel(model: &Model<f64>, measures: &[Measure]) -> bool {
    *IS_ON
        && match model.as_queue() {
            Some(queue) => suits_queue(queue, measures),
            None => tandem::suits(model, measures) || day::suits(model, measures),
        }
}

fn suits_queue(queue: &Queue<f64>, measures: &[Measure]) -> bool {
    use Kind::*;
    let is_probed = |kind| {
        matches!(
            kind,
            Delayed
                | ServiceLevel(_)
                | WaitQuantile(_)
                | SojournQuantile(_)
                | SojournMoment(_)
                | Exactly(_)
                | MoreThan(_)
                | AllBusy
        )
    };
    queue.has_only(&[Feature::Batches, Feature::Patience, Feature::Capacity])
        && measures
            .iter()
            .all(|m| is_from_totals(m.kind) || is_probed(m.kind))
        && thresholds(measures).len() <= MOST_THRESHOLDS
}

pub(crate) fn simulate(
    run: &Run,
    cancelled: &AtomicBool,
) -> Result<Vec<Vec<Replication>>, SimulationError> {
    let mut results = vec![Vec::new(); run.models.len()];
    for first in run.replications.clone().step_by(WIDTH) {
        let lanes = match &run.models[0].shape {
            ModelShape::Queue => simulate_queues(run, first, cancelled),
            ModelShape::Network(_) => tandem::simulate(run, first, cancelled),
            ModelShape::Day(day) => day::simulate(run, day, first, cancelled),
            ModelShape::NetworkDay(..) => return run.simulate_events(cancelled),
        };
        for (all, lanes) in results.iter_mut().zip(lanes?) {
            all.extend(
                lanes
                    .into_iter()
                    .take((run.replications.end - first) as usize),
            );
        }
    }
    Ok(results)
}

/// The replications from `first`.
fn simulate_queues(
    run: &Run,
    first: u32,
    cancelled: &AtomicBool,
) -> Result<Results, SimulationError> {
    let mut results = vec![<[Replication; WIDTH]>::default(); run.models.len()];
    let mut kernel = Kernel::new(run, first);
    kernel.serve_until(run.warmup, cancelled)?;
    kernel.start_measuring();
    for &checkpoint in &run.checkpoints {
        kernel.serve_until(run.warmup + checkpoint, cancelled)?;
        for ((source, point), replications) in kernel.points.iter().zip(&mut results) {
            let growth = point.growth();
            for (lane, replication) in replications.iter_mut().enumerate() {
                let observation = point.observe(&kernel.sources[*source], checkpoint, lane);
                replication.observations.push(observation);
                replication.growth = vec![growth.0[lane]];
            }
        }
    }
    Ok(results)
}

struct Kernel<'a> {
    /// One for each kind of batch among the queues.
    sources: Vec<Arrivals>,
    works: StreamLanes,
    patiences: Option<StreamLanes>,
    /// Each queue, after the index of its source.
    points: Vec<(usize, QueuePoint<'a>)>,
    /// The span's works, less 1 each.
    excesses: Box<[Lanes; SPAN]>,
    outcomes: Box<SpanOutcomes>,
    arrived: u64,
}

impl<'a> Kernel<'a> {
    /// For the replications from `first`.
    fn new(run: &'a Run, first: u32) -> Self {
        let id = run.stream(first);
        let (mut sources, mut points) = (Vec::<Arrivals>::new(), Vec::new());
        for queue in run.observable_models().flat_map(|model| model.stations) {
            let class = &queue.classes[0];
            let known = sources.iter().position(|known| known.batch == class.batch);
            let source = known.unwrap_or_else(|| {
                sources.push(Arrivals::new(class, id));
                sources.len() - 1
            });
            points.push((source, QueuePoint::new(queue, &run.measures)));
        }
        let patience = (run.models.iter()).find_map(|model| model.stations[0].classes[0].patience);
        let service = run.models[0].stations[0].classes[0].service;
        Self {
            sources,
            works: StreamLanes::new(id, Purpose::Service, service.shape),
            patiences: patience.map(|p| StreamLanes::new(id, Purpose::Patience, p.shape)),
            points,
            excesses: Box::new([Lanes::ZERO; SPAN]),
            outcomes: Box::new(SpanOutcomes {
                offers: [Lanes::ZERO; SPAN],
                waits: [Lanes::ZERO; SPAN],
                are_read: !run.measures.iter().all(|m| is_from_totals(m.kind)),
            }),
            arrived: 0,
        }
    }

    fn start_measuring(&mut self) {
        for source in &mut self.sources {
            (source.elapsed, source.total_lateness) = (Lanes::ZERO, Lanes::ZERO);
        }
        for (_, point) in &mut self.points {
            point.start_measuring();
        }
    }

    fn serve_until(&mut self, last: u64, cancelled: &AtomicBool) -> Result<(), SimulationError> {
        while self.arrived < last {
            if cancelled.load(Ordering::Relaxed) {
                return Err(SimulationError::Cancelled);
            }
            let count = (last - self.arrived).min(SPAN as u64 - self.arrived % SPAN as u64);
            vectorised(
                #[inline(always)]
                || self.serve(count as usize),
            );
            self.arrived += count;
        }
        Ok(())
    }

    #[inline(always)]
    fn serve(&mut self, count: usize) {
        for source in &mut self.sources {
            source.advance(count);
        }
        let works = self.works.take(count);
        let excesses = &mut self.excesses[..count];
        for (excess, &work) in excesses.iter_mut().zip(works) {
            *excess = Lanes(work) - Lanes::ONE;
            end_turn();
        }
        let demands = Demands {
            works,
            excesses,
            excess_work: Lanes::sum(excesses),
            // Without patience these are never read.
            patiences: self.patiences.as_mut().map_or(works, |p| p.take(count)),
        };
        for (source, point) in &mut self.points {
            point.serve(&self.sources[*source], demands, &mut self.outcomes);
        }
    }
}
