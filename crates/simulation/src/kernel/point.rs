//! One queue of a run: its clock, its sums, and the totals that they come to.

use fuzzyq_queue::{Kind, Measure, Queue};

use super::arrivals::Arrivals;
use super::probes::Probes;
use super::span::{CustomerSums, SPAN, SpanCustomers, SpanOutcomes};
use super::station::KernelStation;
use crate::Observation;
use crate::lanes::{Lanes, WIDTH};
use crate::run::INSTANT;
use crate::totals::{Reading, Totals};

/// Where a service is shorter than this share of a gap, the gaps would drown its digits.
const SPARSE: f64 = 1e-3;

/// The draws of one span that every queue shares, apart from the arrivals.
#[derive(Clone, Copy)]
pub(super) struct Demands<'a> {
    pub(super) works: &'a [[f64; WIDTH]],
    /// The works less 1 each, and the sum of those.
    pub(super) excesses: &'a [Lanes],
    pub(super) excess_work: Lanes,
    pub(super) patiences: &'a [[f64; WIDTH]],
}

pub(super) struct QueuePoint<'a> {
    queue: Queue<f64>,
    measures: &'a [Measure],
    station: KernelStation,
    probes: Probes<'a>,
    sums: CustomerSums,
    /// The time of the last arrival. It is set back to zero, so that it loses no digits.
    now: Lanes,
    since_rewind: usize,
    /// Setting it back visits everyone present, so a crowded queue does it less often.
    rewind_after: usize,
    sparse: Option<Box<Sparse>>,
    /// The mean wait of the last span's arrivals.
    recent_wait: Lanes,
    backlog_before: Lanes,
}

impl<'a> QueuePoint<'a> {
    pub(super) fn new(queue: Queue<f64>, measures: &'a [Measure]) -> Self {
        let (class, station) = (&queue.classes[0], KernelStation::new(&queue));
        let most = station.outer_pool().map_or(0, |pool| pool.size());
        let fills = class.load() >= queue.server_count() && !class.gives_up();
        let sparse = || Sparse {
            workload: Lanes::ZERO,
            times: [Lanes::ZERO; SPAN],
        };
        Self {
            measures,
            probes: Probes::new(measures, class.arrival.mean()),
            sums: CustomerSums::default(),
            now: Lanes::ZERO,
            since_rewind: 0,
            rewind_after: (4 * SPAN).max(if fills {
                most
            } else {
                most.min(class.load() as usize)
            }),
            sparse: (station.scales.instant < SPARSE * INSTANT).then(|| Box::new(sparse())),
            recent_wait: Lanes::ZERO,
            backlog_before: Lanes::ZERO,
            station,
            queue,
        }
    }

    pub(super) fn start_measuring(&mut self) {
        (self.sums, self.backlog_before) = (CustomerSums::default(), self.backlog());
        self.probes.start_measuring(self.station.scales);
    }

    /// Summing each span apart keeps the sums accurate over billions of customers.
    #[inline(always)]
    pub(super) fn serve(
        &mut self,
        arrivals: &Arrivals,
        demands: Demands,
        outcomes: &mut SpanOutcomes,
    ) {
        let (count, scales) = (demands.works.len(), self.station.scales);
        let mut times = &arrivals.times[..count];
        if let Some(sparse) = &mut self.sparse {
            times = sparse.skip_idle_time(times, demands.works, scales.service);
        }
        let customers = SpanCustomers {
            origin: self.now,
            times,
            lateness: &arrivals.lateness[..count],
            works: demands.works,
            excesses: demands.excesses,
            patiences: demands.patiences,
        };
        let sums = self.station.serve(customers, demands.excess_work, outcomes);
        if outcomes.are_read {
            self.probes.record(customers, scales, outcomes);
        }
        self.sums += sums;
        self.recent_wait = sums.waits * Lanes::splat((count as f64).recip());

        self.now += times[count - 1];
        self.since_rewind += count;
        if self.since_rewind >= self.rewind_after {
            self.station.rewind(self.now);
            self.probes.rewind(self.now);
            (self.now, self.since_rewind) = (Lanes::ZERO, 0);
        }
    }

    /// By how many the number present grew while it was measured.
    pub(super) fn growth(&self) -> Lanes {
        self.backlog() - self.backlog_before
    }

    /// The number present. An endless line is not kept, so its length is taken from Little's law.
    fn backlog(&self) -> Lanes {
        let pool = self.station.outer_pool();
        let held = pool.map_or(Lanes::ZERO, |pool| pool.taken(self.now));
        let most_served = self.queue.server_count() / self.station.scales.service;
        let flow = self.queue.classes[0].batch.mean().min(most_served);
        match self.queue.capacity {
            Some(_) => held,
            None => held + self.recent_wait * Lanes::splat(flow),
        }
    }

    pub(super) fn observe(&self, arrivals: &Arrivals, customers: u64, lane: usize) -> Observation {
        let (class, sums, customers) = (&self.queue.classes[0], &self.sums, customers as f64);
        let (mean_gap, mean_service) = (class.arrival.mean(), self.station.scales.service);
        let servers = self.queue.server_count();
        let [admitted, served, waits, excess_work, elapsed] = [
            sums.admitted,
            sums.served,
            sums.waits,
            sums.excess_work,
            arrivals.elapsed,
        ]
        .map(|sum| sum.0[lane]);
        let serving = (served + excess_work).max(0.0) * mean_service;
        // Little's law is best used with the known arrival rate (Glynn and Whitt, 1989). But a full
        // room holds as many however fast they come.
        let time_present = match self.queue.capacity {
            Some(_) => elapsed,
            None => customers / class.batch.mean(),
        };
        let totals = Totals {
            time_unit: mean_gap,
            elapsed,
            completed: served,
            present: waits + serving,
            waiting: waits,
            occupancy_time: time_present,
            serving: serving / elapsed,
            on_duty: servers,
            arrivals: customers,
            admitted,
            blocked: customers - admitted,
            abandoned: Reading::Sum(admitted - served),
            waits,
            sojourns: waits + serving,
            ..Totals::NONE
        };
        let never_fills = self.queue.capacity.is_some_and(|k| f64::from(k) < servers);
        let value = |(index, measure): (usize, &Measure)| {
            let probe = match measure.kind {
                Kind::AllBusy if never_fills => Reading::Sum(0.0),
                _ => self.probes.reading(index, elapsed, lane),
            };
            let delayed = probe;
            Totals {
                delayed,
                probe,
                ..totals
            }
            .value(measure.kind)
        };
        // A mean service holds back the line for this many gaps.
        let share = if servers.is_finite() {
            mean_service / servers
        } else {
            class.batch.mean().recip()
        };
        let control = |work: Lanes, lateness: Lanes| {
            (share * work.0[lane] - lateness.0[lane]) * mean_gap / customers
        };
        Observation {
            counts: Vec::new(),
            values: self.measures.iter().enumerate().map(value).collect(),
            controls: [
                control(sums.excess_work, arrivals.total_lateness),
                control(sums.weighted_work, sums.weighted_lateness) * mean_gap,
            ],
        }
    }
}

/// A clock for rare arrivals, which skips the time when nobody can be present.
struct Sparse {
    /// How long one server would need for everyone so far.
    workload: Lanes,
    times: [Lanes; SPAN],
}

impl Sparse {
    #[inline(always)]
    fn skip_idle_time(
        &mut self,
        times: &[Lanes],
        works: &[[f64; WIDTH]],
        service: f64,
    ) -> &[Lanes] {
        let (service, mut before, mut now) = (Lanes::splat(service), Lanes::ZERO, Lanes::ZERO);
        for ((short, &time), &work) in self.times.iter_mut().zip(times).zip(works) {
            let gap = (time - before).min(self.workload + service);
            self.workload = (self.workload - gap).max(Lanes::ZERO) + Lanes(work) * service;
            (before, now) = (time, now + gap);
            *short = now;
        }
        &self.times[..times.len()]
    }
}
