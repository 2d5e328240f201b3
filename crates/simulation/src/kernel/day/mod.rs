//! A first-come queue with patience over a day, by the waiting-time recursion.
//!
//! Time is counted in periods. The lanes take each period together, and one whose arrivals have run
//! out idles until the others' have. Each period of each day has streams of its own, so every model
//! meets the same customers in it, however many it took in the periods before.

mod duty;
mod sums;

use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_model::{Day, Model};
use fuzzyq_queue::{Feature, Kind, Measure, Shape};

use super::pool::{FRONT, Pool};
use super::span::{Results, SPAN};
use crate::lanes::{Lanes, WIDTH, vectorised};
use crate::random::{Purpose, StreamId, StreamLanes};
use crate::run::INSTANT;
use crate::{Observation, Replication, Run, SimulationError};
use duty::Duty;
use sums::{ArrivalSums, DaySums};

/// A pool of more servers than this costs more to keep in order than a calendar.
const MOST_SERVERS: u32 = 20_000;

pub(super) fn suits(model: &Model<f64>, measures: &[Measure]) -> bool {
    use Kind::*;
    let is_known = |measure: &Measure| {
        measure.kind.is_mean_congestion()
            || matches!(
                measure.kind,
                Utilization | Blocked | Abandoned | Delayed | ServiceLevel(_)
            )
    };
    let Some((queue, day)) = model.as_day() else {
        return false;
    };
    let most = day.staff[0].as_ref().map_or(queue.server_count(), |staff| {
        staff
            .iter()
            .map(|servers| servers.count())
            .fold(0.0, f64::max)
    });
    queue.has_only(&[Feature::Patience])
        && (1.0..=MOST_SERVERS.into()).contains(&most)
        && measures.iter().all(is_known)
}

pub(super) fn simulate(
    run: &Run,
    day: &Day<f64>,
    first: u32,
    cancelled: &AtomicBool,
) -> Result<Results, SimulationError> {
    let class = &run.models[0].stations[0].classes[0];
    let mut limits: Vec<f64> = Vec::new();
    for measure in &run.measures {
        if let Kind::ServiceLevel(time) = measure.kind
            && !limits.contains(&time)
        {
            limits.push(time);
        }
    }
    let mut days = DayKernel {
        id: run.stream(first),
        day,
        shapes: (
            class.service.shape,
            class.patience.map(|patience| patience.shape),
        ),
        points: run
            .observable_models()
            .map(|model| DayPoint::new(&model, day, &limits))
            .collect(),
        parts: 0,
        times: Box::new([Lanes::ZERO; SPAN]),
        waits: Box::new([Lanes::ZERO; SPAN]),
        cancelled,
    };
    for _ in 0..run.warmup_days(day) {
        days.pass()?;
    }
    let backlogs: Vec<Lanes> = days
        .points
        .iter_mut()
        .map(DayPoint::start_measuring)
        .collect();
    let (mut results, mut done) = (vec![<[Replication; WIDTH]>::default(); backlogs.len()], 0);
    for &checkpoint in &run.checkpoints {
        for _ in done..day.days_for(checkpoint) {
            days.pass()?;
        }
        done = day.days_for(checkpoint);
        for ((point, replications), &before) in days.points.iter().zip(&mut results).zip(&backlogs)
        {
            for (lane, replication) in replications.iter_mut().enumerate() {
                let observe = |&measure: &Measure| {
                    let totals = point.duty.sums.totals(measure, &limits, done as f64, lane);
                    totals.observed(measure.kind)
                };
                let (values, counts) = run.measures.iter().map(observe).unzip();
                replication.observations.push(Observation {
                    values,
                    counts,
                    controls: [0.0; 2],
                });
                replication.growth = vec![(point.backlog() - before).0[lane]];
            }
        }
    }
    Ok(results)
}

struct DayKernel<'a> {
    id: StreamId,
    day: &'a Day<f64>,
    /// The shapes of service and of patience.
    shapes: (Shape, Option<Shape>),
    points: Vec<DayPoint>,
    /// How many sets of streams have been used.
    parts: u64,
    times: Box<[Lanes; SPAN]>,
    waits: Box<[Lanes; SPAN]>,
    cancelled: &'a AtomicBool,
}

/// Some customers who come in one period. Their works and patiences have mean 1.
#[derive(Clone, Copy)]
struct PeriodSpan<'a> {
    /// How many could be expected to have come by the time that each does.
    times: &'a [Lanes; SPAN],
    works: &'a [[f64; WIDTH]],
    patiences: &'a [[f64; WIDTH]],
    period: usize,
    /// If so, this many are there at the start, and `times` numbers them.
    present: Option<f64>,
}

impl DayKernel<'_> {
    fn pass(&mut self) -> Result<(), SimulationError> {
        self.serve(0, Some(self.day.present.into()))?;
        for period in 0..self.day.periods {
            self.serve(period, None)?;
            for point in &mut self.points {
                point.duty.reach(period + 1, point.pool.times_mut());
            }
        }
        for point in &mut self.points {
            point.duty.begin_day(point.pool.times_mut());
        }
        Ok(())
    }

    /// Serves a period's arrivals, or those `present` at the start.
    fn serve(&mut self, period: usize, present: Option<f64>) -> Result<(), SimulationError> {
        let expected = |point: &DayPoint| present.unwrap_or(point.periods[period].arrivals);
        let most = self.points.iter().map(expected).fold(0.0, f64::max);
        self.parts += 1;
        if most == 0.0 {
            return Ok(());
        }
        let (id, mut now) = (self.id.part(self.parts), Lanes::ZERO);
        let mut gaps = StreamLanes::new(
            id,
            Purpose::Arrival,
            present.map_or(Shape::Exponential, |_| Shape::Deterministic),
        );
        let mut works = StreamLanes::new(id, Purpose::Service, self.shapes.0);
        let mut patiences = self
            .shapes
            .1
            .map(|shape| StreamLanes::new(id, Purpose::Patience, shape));
        while now.at_most(Lanes::splat(most)).any() {
            if self.cancelled.load(Ordering::Relaxed) {
                return Err(SimulationError::Cancelled);
            }
            for (time, &gap) in self.times.iter_mut().zip(gaps.take(SPAN)) {
                now += Lanes(gap);
                *time = now;
            }
            let works = works.take(SPAN);
            let span = PeriodSpan {
                times: &self.times,
                works,
                // Without patience these only scale an infinite mean.
                patiences: patiences
                    .as_mut()
                    .map_or(&[[1.0; WIDTH]; SPAN], |p| p.take(SPAN)),
                period,
                present,
            };
            vectorised(
                #[inline(always)]
                || {
                    for point in &mut self.points {
                        point.serve(span, &mut self.waits);
                    }
                },
            );
        }
        Ok(())
    }
}

/// One period of one model, with times in periods.
#[derive(Clone, Copy)]
struct Period {
    /// How many are expected.
    arrivals: f64,
    service: f64,
    /// Infinite if nobody gives up.
    patience: f64,
}

struct DayPoint {
    periods: Vec<Period>,
    /// The times of the service levels.
    limits: Vec<f64>,
    pool: Pool,
    duty: Duty,
}

impl DayPoint {
    fn new(model: &Model<f64>, day: &Day<f64>, limits: &[f64]) -> Self {
        let queues = model.station_by_period(0);
        let period = |queue: &fuzzyq_queue::Queue<f64>| Period {
            arrivals: queue.classes[0].arrival.rate() * day.period,
            service: queue.classes[0].service.mean() / day.period,
            patience: queue.classes[0]
                .patience
                .map_or(f64::INFINITY, |p| p.mean() / day.period),
        };
        let servers: Vec<usize> = queues
            .iter()
            .map(|queue| queue.server_count() as usize)
            .collect();
        let mut pool = Pool::whole(servers.iter().copied().fold(1, usize::max));
        let sums = DaySums::new(day.period, &servers, limits.len());
        Self {
            periods: queues.iter().map(period).collect(),
            limits: limits
                .iter()
                .map(|time| time / day.period + INSTANT)
                .collect(),
            duty: Duty::new(servers, day.repeats, sums, pool.times_mut()),
            pool,
        }
    }

    /// Forgets the sums, and gives the backlog.
    fn start_measuring(&mut self) -> Lanes {
        self.duty.sums.clear();
        self.backlog()
    }

    /// Roughly how many wait at the start of a day.
    fn backlog(&self) -> Lanes {
        let arrivals: f64 = self.periods.iter().map(|period| period.arrivals).sum();
        self.duty.lead() * Lanes::splat(arrivals / self.periods.len() as f64)
    }

    #[inline(always)]
    fn serve(&mut self, span: PeriodSpan, waits_of_served: &mut [Lanes; SPAN]) {
        let Period {
            arrivals,
            service,
            patience,
        } = self.periods[span.period];
        let (last, scale) = span
            .present
            .map_or((arrivals, arrivals.recip()), |count| (count, 0.0));
        let last = Lanes::splat(last);
        let count = span.times.partition_point(|time| time.at_most(last).any());
        if count == 0 {
            return;
        }
        let [start, scale, service, patience, instant] =
            [span.period as f64, scale, service, patience, INSTANT].map(Lanes::splat);
        let end = start + Lanes::ONE - instant;
        let (works, patiences) = (&span.works[..SPAN], &span.patiences[..SPAN]);
        let (mut pool, mut sums) = (self.pool.open(start), ArrivalSums::default());
        let mut started = self.duty.started;
        let count = count.next_multiple_of(FRONT).min(SPAN);
        for first in (0..count).step_by(FRONT) {
            for i in (first..first + FRONT).map(|i| i % SPAN) {
                let comes = span.times[i].at_most(last);
                let (now, patience) = (
                    start + span.times[i] * scale,
                    Lanes(patiences[i]) * patience,
                );
                if (comes & end.at_most(pool.earliest())).any() {
                    self.duty.started = started;
                    let (now, patience) = (comes.select(now, Lanes::splat(f64::NAN)), patience);
                    pool.lend(|times| self.duty.carry_over(span.period, now, patience, times));
                    started = self.duty.started;
                }
                let free = pool.earliest();
                let begins = free.max(now);
                let offered = begins - now;
                let is_served = comes & offered.at_most(patience + instant);
                let work = is_served.keep(Lanes(works[i]) * service);
                pool.replace_earliest(is_served.select(begins + work, free));

                waits_of_served[i] = is_served.select(offered, Lanes::INFINITY);
                started += work;
                sums.services += work;
                sums.arrivals += comes.keep(Lanes::ONE);
                sums.served += is_served.keep(Lanes::ONE);
                sums.delayed += (comes & instant.at_most(offered)).keep(Lanes::ONE);
                sums.waits += comes.keep(offered.min(patience));
            }
            pool.merge();
        }
        pool.close();
        self.duty.started = started;

        let page = self.duty.sums.page(span.period);
        page.waiting += sums.waits;
        if span.present.is_none() {
            page.customers += sums;
            for (within, &limit) in page.within.iter_mut().zip(&self.limits) {
                let mut count_within = Lanes::ZERO;
                for wait in &waits_of_served[..count] {
                    count_within += wait.at_most(Lanes::splat(limit)).keep(Lanes::ONE);
                }
                *within += count_within;
            }
        }
    }
}
