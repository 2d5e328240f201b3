//! Plain first-come queues by the waiting-time recursion, which needs no calendar.
//!
//! Each lane is a replication. One block of draws serves every queue of the run, since they differ
//! only in scale.

mod servers;

use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_queue::{Kind, Measure, Queue, Servers};

use crate::lanes::{LANES, Lanes, vectorised};
use crate::random::{BLOCK, Purpose, StreamLanes};
use crate::run::{INSTANT, time_scale};
use crate::{Observation, Replication, Run, SimulationError};
use servers::{Heaps, Pool, Single, Sorted, Unlimited};

/// Whether the kernel gives these measures of this queue, sharing each draw among a run's queues.
pub fn suits_kernel<T>(queue: &Queue<T>, measures: &[Measure]) -> bool {
    use Kind::*;
    let from_waits = |measure: &Measure| match measure.kind {
        AllBusy => queue.servers == Servers::Finite(1),
        Traffic | Utilization | Throughput | Delayed | ServiceLevel(_) | SojournMoment(_) => true,
        kind => kind.is_mean_congestion(),
    };
    queue.has_only(&[]) && measures.iter().all(from_waits)
}

pub(crate) fn simulate(
    run: &Run,
    cancelled: &AtomicBool,
) -> Result<Vec<Vec<Replication>>, SimulationError> {
    match run.queues[0].servers {
        Servers::Finite(1) => drive(run, Single::default(), cancelled),
        Servers::Finite(count @ ..=Sorted::MOST) => drive(run, Sorted::new(count), cancelled),
        Servers::Finite(count) => drive(run, Heaps::new(count), cancelled),
        Servers::Infinite => drive(run, Unlimited, cancelled),
    }
}

fn drive(
    run: &Run,
    pool: impl Pool,
    cancelled: &AtomicBool,
) -> Result<Vec<Vec<Replication>>, SimulationError> {
    let (class, id) = (
        &run.queues[0].classes[0],
        run.stream(run.replications.start),
    );
    let mut gap_stream = StreamLanes::new(id, Purpose::Arrival, class.arrival.shape);
    let mut work_stream = StreamLanes::new(id, Purpose::Service, class.service.shape);
    let (mut gaps, mut works) = ([[0.0; LANES]; BLOCK], [[0.0; LANES]; BLOCK]);
    let mut waits = [Lanes::ZERO; BLOCK];
    let mut points: Vec<_> = run
        .observable_queues()
        .map(|q| Point::new(&q, pool.clone()))
        .collect();
    let mut results = vec![vec![Replication::default(); run.replications.len()]; points.len()];

    let (mut drawn, mut arrived) = (Drawn::default(), 0);
    for &checkpoint in [0].iter().chain(&run.checkpoints) {
        while arrived < run.warmup + checkpoint {
            if cancelled.load(Ordering::Relaxed) {
                return Err(SimulationError::Cancelled);
            }
            let count = (run.warmup + checkpoint - arrived).min(BLOCK as u64) as usize;
            drawn.gaps += gap_stream.fill(&mut gaps[..count]);
            drawn.works += work_stream.fill(&mut works[..count]);
            vectorised(
                #[inline(always)]
                || {
                    for point in &mut points {
                        point.serve(&gaps[..count], &works[..count], &mut waits[..count]);
                        point.tally(&run.measures, &works[..count], &waits[..count]);
                    }
                },
            );
            arrived += count as u64;
        }
        if checkpoint == 0 {
            drawn = Drawn::default();
            points
                .iter_mut()
                .for_each(|point| point.start_measuring(run.measures.len()));
            continue;
        }
        for (point, replications) in points.iter().zip(&mut results) {
            for (lane, replication) in replications.iter_mut().enumerate() {
                replication.observations.push(point.observe(
                    &run.measures,
                    &drawn,
                    checkpoint,
                    lane,
                ));
            }
        }
    }
    Ok(results)
}

/// Draws of mean 1, for each customer and lane.
type Draws = [[f64; LANES]];

/// Sums of draws.
#[derive(Default, Clone, Copy)]
struct Drawn {
    gaps: Lanes,
    works: Lanes,
}

/// One queue of the run.
struct Point<P> {
    pool: P,
    mean_gap: f64,
    mean_service: f64,
    servers: f64,
    instant: f64,
    last_wait: Lanes,
    waits: Lanes,
    /// The sum of the weights of `weighted`.
    weights: Lanes,
    /// The draws, each weighted by the wait of the customer before.
    weighted: Drawn,
    /// For each measure that needs more than the sum of the waits, its own sum.
    sums: Vec<Lanes>,
}

impl<P: Pool> Point<P> {
    fn new(queue: &Queue<f64>, pool: P) -> Self {
        Self {
            pool,
            mean_gap: queue.classes[0].arrival.mean(),
            mean_service: queue.classes[0].service.mean(),
            servers: queue.servers.count(),
            instant: INSTANT * time_scale(queue),
            last_wait: Lanes::ZERO,
            waits: Lanes::ZERO,
            weights: Lanes::ZERO,
            weighted: Drawn::default(),
            sums: Vec::new(),
        }
    }

    fn start_measuring(&mut self, measures: usize) {
        (self.waits, self.weights, self.weighted) = Default::default();
        self.sums = vec![Lanes::ZERO; measures];
    }

    /// The hot loop. Summing each block apart keeps the totals accurate over billions of customers.
    #[inline(always)]
    fn serve(&mut self, gaps: &Draws, works: &Draws, waits: &mut [Lanes]) {
        let (mean_gap, mean_service) =
            (Lanes::splat(self.mean_gap), Lanes::splat(self.mean_service));
        let (mut last, mut total, mut weighted) = (self.last_wait, Lanes::ZERO, Drawn::default());
        let mut clock = self.pool.begin();
        for ((&gap, &work), wait) in gaps.iter().zip(works).zip(waits) {
            let (gap, work) = (Lanes(gap), Lanes(work));
            weighted.gaps += last * gap;
            weighted.works += last * work;
            last = self
                .pool
                .admit(&mut clock, gap * mean_gap, work * mean_service);
            total += last;
            *wait = last;
        }
        self.pool.end(clock);
        self.waits += total;
        self.weights += total + self.last_wait - last;
        self.weighted.gaps += weighted.gaps;
        self.weighted.works += weighted.works;
        self.last_wait = last;
    }

    #[inline(always)]
    fn tally(&mut self, measures: &[Measure], works: &Draws, waits: &[Lanes]) {
        for (measure, sum) in measures.iter().zip(&mut self.sums) {
            let (instant, mean_service) = (self.instant, self.mean_service);
            *sum += match measure.kind {
                Kind::Delayed => total(
                    waits,
                    works,
                    |wait, _| if wait > instant { 1.0 } else { 0.0 },
                ),
                Kind::ServiceLevel(t) => {
                    total(
                        waits,
                        works,
                        |wait, _| if wait <= t + instant { 1.0 } else { 0.0 },
                    )
                }
                Kind::SojournMoment(k) => total(waits, works, |wait, work| {
                    (wait + work * mean_service).powi(k as i32)
                }),
                _ => continue,
            };
        }
    }

    fn observe(
        &self,
        measures: &[Measure],
        drawn: &Drawn,
        customers: u64,
        lane: usize,
    ) -> Observation {
        let mean = |sum: Lanes| sum.0[lane] / customers as f64;
        let (wait, service) = (mean(self.waits), mean(drawn.works) * self.mean_service);
        let gap = mean(drawn.gaps) * self.mean_gap;
        let value = |(measure, &sum): (&Measure, &Lanes)| match measure.kind {
            Kind::Wait => wait,
            Kind::Sojourn => wait + service,
            // Little's law, with the known arrival rate (Glynn and Whitt, 1989).
            Kind::Waiting => wait / self.mean_gap,
            Kind::Present => (wait + service) / self.mean_gap,
            Kind::Traffic | Kind::Utilization | Kind::AllBusy => service / gap / self.servers,
            Kind::Throughput => gap.recip(),
            _ => mean(sum),
        };
        let share = if self.servers.is_finite() {
            self.mean_service / self.servers
        } else {
            self.mean_gap
        };
        let excess = |of: &Drawn, weight: f64| {
            share * (mean(of.works) - weight) - self.mean_gap * (mean(of.gaps) - weight)
        };
        Observation {
            values: measures.iter().zip(&self.sums).map(value).collect(),
            controls: [
                excess(drawn, 1.0),
                excess(&self.weighted, mean(self.weights)),
            ],
        }
    }
}

#[inline(always)]
fn total(waits: &[Lanes], works: &Draws, term: impl Fn(f64, f64) -> f64) -> Lanes {
    let mut sum = Lanes::ZERO;
    for (wait, &work) in waits.iter().zip(works) {
        sum += wait.zip(Lanes(work), &term);
    }
    sum
}
