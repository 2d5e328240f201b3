//! The tallies that only some measures need, taken from the outcomes of each span.

use fuzzyq_queue::{Kind, Measure};

use super::pool::{FRONT, Pool};
use super::span::{SPAN, Scales, SpanCustomers, SpanOutcomes};
use crate::lanes::{Lanes, WIDTH, end_turn};
use crate::quantiles::Quantiles;
use crate::totals::Reading;

/// The numbers n for which these measures need the time with more than n present, in order.
pub(crate) fn thresholds(measures: &[Measure]) -> Vec<u32> {
    let of = |measure: &Measure| match measure.kind {
        Kind::Exactly(n) => [n.checked_sub(1), Some(n)],
        Kind::MoreThan(n) => [None, Some(n)],
        _ => [None; 2],
    };
    let mut all: Vec<u32> = measures.iter().flat_map(of).flatten().collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// More than n are present until the (n + 1)th latest departure of those who have come.
struct Crowding {
    n: u32,
    /// The n + 1 latest departures.
    latest: Pool,
    time: Lanes,
}

pub(super) struct Probes<'a> {
    measures: &'a [Measure],
    /// The kernel's unit of time, in the scenario's.
    mean_gap: f64,
    /// For each measure that is a sum over customers, that sum.
    sums: Vec<Lanes>,
    crowdings: Vec<Crowding>,
    waits: Option<Quantiles<WIDTH>>,
    sojourns: Option<Quantiles<WIDTH>>,
}

impl<'a> Probes<'a> {
    pub(super) fn new(measures: &'a [Measure], mean_gap: f64) -> Self {
        let crowding = |n| Crowding {
            n,
            latest: Pool::new(n as usize + 1),
            time: Lanes::ZERO,
        };
        Self {
            measures,
            mean_gap,
            sums: Vec::new(),
            crowdings: thresholds(measures).into_iter().map(crowding).collect(),
            waits: None,
            sojourns: None,
        }
    }

    /// Until this, only what the future depends on is kept.
    pub(super) fn start_measuring(&mut self, scales: Scales) {
        let quantiles_if = |is_asked: fn(&Measure) -> bool| {
            (self.measures.iter().any(is_asked))
                .then(|| Quantiles::new(scales.instant * self.mean_gap))
        };
        self.sums = vec![Lanes::ZERO; self.measures.len()];
        self.waits = quantiles_if(|m| matches!(m.kind, Kind::WaitQuantile(_)));
        self.sojourns = quantiles_if(|m| matches!(m.kind, Kind::SojournQuantile(_)));
        for crowding in &mut self.crowdings {
            crowding.time = Lanes::ZERO;
        }
    }

    /// What has been recorded for the measure at this `index`, in the time `elapsed`.
    pub(super) fn reading(&self, index: usize, elapsed: f64, lane: usize) -> Reading {
        let above = |n: u32| {
            let crowding = self.crowdings.iter().find(|crowding| crowding.n == n);
            crowding.map_or(f64::NAN, |crowding| crowding.time.0[lane] / elapsed)
        };
        match self.measures[index].kind {
            Kind::MoreThan(n) => Reading::Value(above(n)),
            Kind::Exactly(n) => {
                Reading::Value((n.checked_sub(1).map_or(1.0, above) - above(n)).max(0.0))
            }
            Kind::WaitQuantile(q) => Quantiles::reading(self.waits.as_ref(), lane, q),
            Kind::SojournQuantile(q) => Quantiles::reading(self.sojourns.as_ref(), lane, q),
            _ => Reading::Sum(self.sums[index].0[lane]),
        }
    }

    /// Counts time from `origin`.
    #[inline(always)]
    pub(super) fn rewind(&mut self, origin: Lanes) {
        for crowding in &mut self.crowdings {
            crowding.latest.rewind(origin);
        }
    }

    #[inline(always)]
    pub(super) fn record(
        &mut self,
        customers: SpanCustomers,
        scales: Scales,
        outcomes: &SpanOutcomes,
    ) {
        let span = ServedSpan {
            customers,
            scales,
            outcomes,
        };
        for (measure, sum) in self.measures.iter().zip(&mut self.sums) {
            *sum += span.total(measure.kind, self.mean_gap);
        }
        if let Some(quantiles) = &mut self.waits {
            let mean_gap = Lanes::splat(self.mean_gap);
            let waits = outcomes.waits[..customers.times.len()].iter();
            quantiles.extend(waits.map(|&wait| (wait * mean_gap).0));
        }
        if let Some(quantiles) = &mut self.sojourns {
            let mean_gap = Lanes::splat(self.mean_gap);
            let waits = outcomes.waits[..customers.times.len()].iter().enumerate();
            // The wait's NaN leaves out those who are turned away.
            quantiles.extend(waits.map(|(i, &wait)| ((wait + span.service(i)) * mean_gap).0));
        }
        if !self.crowdings.is_empty() {
            let mut departures = [Lanes::ZERO; SPAN];
            for (i, (departure, &time)) in departures.iter_mut().zip(customers.times).enumerate() {
                *departure = customers.origin + time + span.sojourn(i);
                end_turn();
            }
            for crowding in &mut self.crowdings {
                crowding.record(customers, &departures);
            }
        }
    }
}

impl Crowding {
    #[inline(always)]
    fn record(&mut self, customers: SpanCustomers, departures: &[Lanes]) {
        let (mut latest, mut before) = (self.latest.open(customers.origin), customers.origin);
        let mut total = Lanes::ZERO;
        for (times, departures) in customers.times.chunks(FRONT).zip(departures.chunks(FRONT)) {
            for (&time, &departure) in times.iter().zip(departures) {
                let (now, until) = (customers.origin + time, latest.earliest());
                total += (until.min(now) - before).max(Lanes::ZERO);
                latest.replace_earliest(until.max(departure));
                before = now;
            }
            latest.merge();
        }
        latest.close();
        self.time += total;
    }
}

#[derive(Clone, Copy)]
struct ServedSpan<'a> {
    customers: SpanCustomers<'a>,
    scales: Scales,
    outcomes: &'a SpanOutcomes,
}

impl ServedSpan<'_> {
    /// Zero for a customer who is turned away.
    #[inline(always)]
    fn sojourn(self, i: usize) -> Lanes {
        self.outcomes.waits[i].max(Lanes::ZERO) + self.service(i)
    }

    /// Zero for a customer who is not served.
    #[inline(always)]
    fn service(self, i: usize) -> Lanes {
        let (offer, wait) = (self.outcomes.offers[i], self.outcomes.waits[i]);
        let service = Lanes(self.customers.works[i]) * Lanes::splat(self.scales.service);
        self.scales.is_served(offer, wait).keep(service)
    }

    #[inline(always)]
    fn total(self, kind: Kind, mean_gap: f64) -> Lanes {
        let (times, instant) = (self.customers.times, self.scales.instant);
        let outcomes = self.outcomes.offers.iter().zip(&self.outcomes.waits);
        let (outcomes, mut total) = (outcomes.take(times.len()), Lanes::ZERO);
        match kind {
            Kind::Delayed => {
                let longer = Lanes::splat(instant.next_up());
                for (&offer, &wait) in outcomes {
                    total += (longer.at_most(offer) & Lanes::ZERO.at_most(wait)).keep(Lanes::ONE);
                }
            }
            Kind::ServiceLevel(time) => {
                let limit = Lanes::splat(time / mean_gap + instant);
                for (&offer, &wait) in outcomes {
                    let in_time = self.scales.is_served(offer, wait) & wait.at_most(limit);
                    total += in_time.keep(Lanes::ONE);
                }
            }
            Kind::SojournMoment(order) => {
                for i in 0..times.len() {
                    let sojourn = self.sojourn(i) * Lanes::splat(mean_gap);
                    let mut power = sojourn;
                    for _ in 1..order {
                        power = power * sojourn;
                    }
                    total += power;
                }
            }
            // All are busy from one arrival until the time offered to the next.
            Kind::AllBusy => {
                let mut before = Lanes::ZERO;
                for (&offer, &now) in self.outcomes.offers.iter().zip(times) {
                    total += (now - before + offer.min(Lanes::ZERO)).max(Lanes::ZERO);
                    before = now;
                }
            }
            _ => {}
        }
        total
    }
}
