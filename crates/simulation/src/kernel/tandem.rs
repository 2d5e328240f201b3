//! Single first-come servers in a line, by Lindley's recursion at each in turn.
//!
//! What passes from one to the next is the gaps between departures. So no clock is kept, and none
//! loses digits, even behind a station that is overloaded.

use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_model::Model;
use fuzzyq_queue::{Kind, Measure, Queue};

use super::span::{Results, SPAN};
use crate::lanes::{Lanes, WIDTH, end_turn, vectorised};
use crate::quantiles::Quantiles;
use crate::random::{Purpose, StreamLanes};
use crate::run::{INSTANT, time_scale};
use crate::totals::{Reading, Totals};
use crate::{Observation, Replication, Run, SimulationError};

type LaneDraws = [[f64; WIDTH]];

pub(super) fn suits(model: &Model<f64>, measures: &[Measure]) -> bool {
    use Kind::*;
    let is_known = |measure: &Measure| {
        measure.kind.is_mean_congestion()
            || measure.kind.quantile().is_some()
            || matches!(
                measure.kind,
                Traffic
                    | Utilization
                    | Throughput
                    | Blocked
                    | Abandoned
                    | Delayed
                    | ServiceLevel(_)
            )
    };
    let is_plain = |queue: &Queue<f64>| queue.has_only(&[]) && queue.server_count() == 1.0;
    model
        .as_network()
        .is_some_and(|network| network.as_tandem().is_some())
        && model.stations.iter().all(is_plain)
        && measures.iter().all(is_known)
}

pub(super) fn simulate(
    run: &Run,
    first: u32,
    cancelled: &AtomicBool,
) -> Result<Results, SimulationError> {
    let (id, form) = (run.stream(first), &run.models[0]);
    let order = form
        .network()
        .and_then(|network| network.as_tandem())
        .unwrap_or_default();
    let class = |station: usize| &form.stations[station].classes[0];
    let mut gaps = StreamLanes::of_station(
        id,
        Purpose::Arrival,
        order[0],
        class(order[0]).arrival.shape,
    );
    let stream =
        |&s: &usize| StreamLanes::of_station(id, Purpose::Service, s, class(s).service.shape);
    let mut works: Vec<StreamLanes> = order.iter().map(stream).collect();
    let mut lines: Vec<Tandem> = run
        .observable_models()
        .map(|model| Tandem::new(&model, &order))
        .collect();
    let mut results = vec![<[Replication; WIDTH]>::default(); lines.len()];

    let (mut arrived, mut span) = (0, Box::new(TandemSpan::EMPTY));
    for checkpoint in [None]
        .into_iter()
        .chain(run.checkpoints.iter().copied().map(Some))
    {
        let last = run.warmup + checkpoint.unwrap_or(0);
        while arrived < last {
            if cancelled.load(Ordering::Relaxed) {
                return Err(SimulationError::Cancelled);
            }
            let count = (last - arrived).min(SPAN as u64 - arrived % SPAN as u64) as usize;
            let (gaps, works) = (
                gaps.take(count),
                Vec::from_iter(works.iter_mut().map(|w| w.take(count))),
            );
            vectorised(
                #[inline(always)]
                || {
                    for line in &mut lines {
                        line.serve(gaps, &works, &mut span);
                    }
                },
            );
            arrived += count as u64;
        }
        for (line, replications) in lines.iter_mut().zip(&mut results) {
            let Some(customers) = checkpoint else {
                line.start_measuring(&run.measures);
                continue;
            };
            for (lane, replication) in replications.iter_mut().enumerate() {
                replication
                    .observations
                    .push(line.observe(&run.measures, customers as f64, lane));
                replication.growth = line.growth(lane);
            }
        }
    }
    Ok(results)
}

/// The customers of one span, as they pass down the line.
struct TandemSpan {
    gaps: [Lanes; SPAN],
    /// At the last station passed.
    waits: [Lanes; SPAN],
    sojourns: [Lanes; SPAN],
    /// At all stations so far.
    total_waits: [Lanes; SPAN],
    total_sojourns: [Lanes; SPAN],
}

impl TandemSpan {
    const EMPTY: Self = Self {
        gaps: [Lanes::ZERO; SPAN],
        waits: [Lanes::ZERO; SPAN],
        sojourns: [Lanes::ZERO; SPAN],
        total_waits: [Lanes::ZERO; SPAN],
        total_sojourns: [Lanes::ZERO; SPAN],
    };
}

#[derive(Default)]
struct Stage {
    station: usize,
    service: f64,
    /// What comes to it per unit of time.
    flow: f64,
    /// The last customer's wait and sojourn, and that sojourn when measuring began.
    wait: Lanes,
    sojourn: Lanes,
    first_sojourn: Lanes,
    sums: StageSums,
    probes: TandemProbes,
}

#[derive(Default, Clone, Copy)]
struct StageSums {
    waits: Lanes,
    services: Lanes,
    elapsed: Lanes,
    /// The excess of each service over its mean, less that of the gap between external arrivals; plain, and
    /// weighted by the wait of the customer before.
    controls: [Lanes; 2],
}

/// What only some measures need, at one station or from end to end.
#[derive(Default)]
struct TandemProbes {
    /// Each time, and how many waited no longer.
    within: Vec<(f64, Lanes)>,
    waits: Option<Quantiles<WIDTH>>,
    sojourns: Option<Quantiles<WIDTH>>,
}

struct Tandem {
    gap: f64,
    instant: f64,
    stages: Vec<Stage>,
    /// For each station, its place in the line.
    places: Vec<usize>,
    probes: TandemProbes,
}

impl TandemProbes {
    fn new(measures: &[Measure], station: Option<usize>, instant: f64) -> Self {
        let mut probes = Self::default();
        for measure in measures
            .iter()
            .filter(|m| m.station.map(usize::from) == station)
        {
            match measure.kind {
                Kind::Delayed => probes.within.push((instant, Lanes::ZERO)),
                Kind::ServiceLevel(time) => probes.within.push((time + instant, Lanes::ZERO)),
                Kind::WaitQuantile(_) => probes.waits = Some(Quantiles::new(instant)),
                Kind::SojournQuantile(_) => probes.sojourns = Some(Quantiles::new(instant)),
                _ => {}
            }
        }
        probes
    }

    #[inline(always)]
    fn record(&mut self, waits: &[Lanes], sojourns: &[Lanes]) {
        for (limit, count) in &mut self.within {
            for wait in waits {
                *count += wait.at_most(Lanes::splat(*limit)).keep(Lanes::ONE);
            }
        }
        for (quantiles, times) in [(&mut self.waits, waits), (&mut self.sojourns, sojourns)] {
            if let Some(quantiles) = quantiles {
                quantiles.extend(times.iter().map(|time| time.0));
            }
        }
    }

    fn within(&self, limit: f64, lane: usize) -> f64 {
        (self.within.iter().find(|(time, _)| *time == limit))
            .map_or(f64::NAN, |(_, count)| count.0[lane])
    }
}

impl Tandem {
    fn new(model: &Model<f64>, order: &[usize]) -> Self {
        let arrival = model.stations[order[0]].classes[0].arrival;
        let (mut flow, mut places) = (arrival.rate(), vec![0; order.len()]);
        let stage = |(place, &station): (usize, &usize)| {
            let service = model.stations[station].classes[0].service;
            let stage = Stage {
                station,
                service: service.mean(),
                flow,
                ..Stage::default()
            };
            (flow, places[station]) = (flow.min(service.rate()), place);
            stage
        };
        Self {
            gap: arrival.mean(),
            instant: INSTANT
                * model
                    .stations
                    .iter()
                    .map(time_scale)
                    .fold(f64::INFINITY, f64::min),
            stages: order.iter().enumerate().map(stage).collect(),
            places,
            probes: TandemProbes::default(),
        }
    }

    fn start_measuring(&mut self, measures: &[Measure]) {
        self.probes = TandemProbes::new(measures, None, self.instant);
        for stage in &mut self.stages {
            (stage.sums, stage.first_sojourn) = (StageSums::default(), stage.sojourn);
            stage.probes = TandemProbes::new(measures, Some(stage.station), self.instant);
        }
    }

    #[inline(always)]
    fn serve(&mut self, gaps: &LaneDraws, works: &[&LaneDraws], span: &mut TandemSpan) {
        let (count, mean_gap) = (gaps.len().min(SPAN), Lanes::splat(self.gap));
        for (i, &gap) in gaps[..count].iter().enumerate() {
            (span.gaps[i], span.total_waits[i], span.total_sojourns[i]) =
                (Lanes(gap) * mean_gap, Lanes::ZERO, Lanes::ZERO);
            end_turn();
        }
        for (stage, works) in self.stages.iter_mut().zip(works) {
            let (mean, mut sums) = (Lanes::splat(stage.service), StageSums::default());
            let (mut wait, mut sojourn) = (stage.wait, stage.sojourn);
            for (i, (&work, &gap)) in works[..count].iter().zip(gaps).enumerate() {
                let service = Lanes(work) * mean;
                let excess = (service - mean) - (Lanes(gap) - Lanes::ONE) * mean_gap;
                sums.controls[0] += excess;
                sums.controls[1] += excess * wait;
                let ahead = sojourn - span.gaps[i];
                wait = ahead.max(Lanes::ZERO);
                sojourn = wait + service;
                span.gaps[i] = service + (wait - ahead);
                (span.waits[i], span.sojourns[i]) = (wait, sojourn);
                span.total_waits[i] += wait;
                span.total_sojourns[i] += sojourn;
                sums.waits += wait;
                sums.services += service;
                sums.elapsed += span.gaps[i];
            }
            (stage.wait, stage.sojourn) = (wait, sojourn);
            stage.sums.waits += sums.waits;
            stage.sums.services += sums.services;
            stage.sums.elapsed += sums.elapsed;
            stage.sums.controls[0] += sums.controls[0];
            stage.sums.controls[1] += sums.controls[1];
            stage
                .probes
                .record(&span.waits[..count], &span.sojourns[..count]);
        }
        (self.probes).record(&span.total_waits[..count], &span.total_sojourns[..count]);
    }

    fn growth(&self, lane: usize) -> Vec<f64> {
        let growth = |stage: &Stage| stage.flow * (stage.sojourn - stage.first_sojourn).0[lane];
        self.places
            .iter()
            .map(|&place| growth(&self.stages[place]))
            .collect()
    }

    fn observe(&self, measures: &[Measure], customers: f64, lane: usize) -> Observation {
        let value = |measure: &Measure| {
            let (stages, probes) = match measure.station.map(|s| self.places[usize::from(s)]) {
                Some(place) => (&self.stages[place..=place], &self.stages[place].probes),
                None => (&self.stages[..], &self.probes),
            };
            let sum = |of: &dyn Fn(&Stage) -> f64| stages.iter().map(of).sum::<f64>();
            let waits = |stage: &Stage| stage.sums.waits.0[lane];
            let sojourns = |stage: &Stage| waits(stage) + stage.sums.services.0[lane];
            let last = stages[stages.len() - 1].sums;
            let totals = Totals {
                time_unit: 1.0,
                elapsed: last.elapsed.0[lane],
                completed: customers,
                // Little's law is best used with the known flow (Glynn and Whitt, 1989). Each
                // station has its own, so time is counted in its mean gaps.
                present: sum(&|stage| stage.flow * sojourns(stage)),
                waiting: sum(&|stage| stage.flow * waits(stage)),
                occupancy_time: customers,
                serving: last.services.0[lane],
                on_duty: last.elapsed.0[lane],
                arrivals: customers,
                admitted: customers,
                blocked: 0.0,
                abandoned: Reading::Sum(0.0),
                delayed: Reading::AllBut(probes.within(self.instant, lane)),
                waits: sum(&waits),
                sojourns: sum(&sojourns),
                probe: match measure.kind {
                    Kind::ServiceLevel(time) => {
                        Reading::Sum(probes.within(time + self.instant, lane))
                    }
                    Kind::WaitQuantile(q) => Quantiles::reading(probes.waits.as_ref(), lane, q),
                    Kind::SojournQuantile(q) => {
                        Quantiles::reading(probes.sojourns.as_ref(), lane, q)
                    }
                    _ => Reading::NONE,
                },
            };
            totals.value(measure.kind)
        };
        // The luck of the draws counts for most where the load is highest: the mean wait has a slope
        // of 1/(1 - ρ)² in the load, which is capped so that one station cannot drown the others.
        let weight = |stage: &Stage| (1.0 - stage.flow * stage.service).max(0.01).powi(-2);
        let stable = || {
            self.stages
                .iter()
                .filter(|stage| stage.flow * stage.service < 1.0)
        };
        let control = |i: usize| {
            stable()
                .map(|s| weight(s) * s.sums.controls[i].0[lane])
                .sum::<f64>()
        };
        Observation {
            counts: Vec::new(),
            values: measures.iter().map(value).collect(),
            controls: [0, 1].map(|i| control(i) / customers),
        }
    }
}
