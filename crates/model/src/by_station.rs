//! A queue's evaluator, put to each station of an open network that behaves as if it stood alone
//! (Jackson, 1957; Kelly, 1979). A model of one queue goes straight to it.

use fuzzyq_queue::{
    Average, Class, Discipline, Duration, Evaluator, Feature, Kind, Measure, Queue, SolveError,
    VANISHING_RATE,
};

use crate::traffic::{self, Equations};
use crate::{Model, Network};

/// The evaluator that solves a model station by station, with `E`.
#[derive(Default)]
pub struct ByStation<E> {
    evaluator: E,
    /// Kept to spare allocations.
    station: Option<Queue<f64>>,
}

/// Whether its classes are one to the servers, so that any customer is of each by its share of the flow.
fn is_pooled(network: &Network<f64>, station: usize, queue: &Queue<f64>) -> bool {
    queue.classes.len() > 1
        && network.nodes[station].serves_alike
        && network.is_quasi_reversible(station, queue)
}

/// Makes `alone` the station as it would be alone with these flows.
fn stand_in(alone: &mut Queue<f64>, queue: &Queue<f64>, flows: &[f64], is_pooled: bool) {
    alone.copy_from(queue);
    if is_pooled {
        let arrival = Duration::exponential(flows.iter().sum());
        alone.classes = vec![Class::new(arrival, queue.classes[0].service)];
    } else {
        traffic::feed(alone, flows);
    }
    if queue.has_infinite_servers()
        && alone.classes.len() > 1
        && queue.has_only(&[Feature::Classes])
    {
        alone.discipline = Discipline::Shared;
    }
}

/// Whether a class's measure is its share of everyone's.
fn is_additive(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::Present | Kind::Waiting | Kind::Traffic | Kind::Utilization | Kind::Throughput
    )
}

/// The station's measure whose sum over the stations gives one of the whole network.
fn summand(kind: Kind) -> Option<Kind> {
    match kind {
        Kind::Present | Kind::Sojourn => Some(Kind::Present),
        Kind::Waiting | Kind::Wait => Some(Kind::Waiting),
        Kind::Throughput | Kind::Blocked | Kind::Abandoned => Some(kind),
        _ => None,
    }
}

/// Where a journey is one visit to the only station, its shares by wait are that station's.
fn at_only_station(network: &Network<f64>, measure: Measure) -> Measure {
    match (&network.nodes[..], measure.station, measure.kind) {
        ([node], None, Kind::Delayed | Kind::ServiceLevel(_))
            if node.routes.iter().all(Vec::is_empty) =>
        {
            let place = |class| node.classes.iter().position(|&k| k == class);
            Measure {
                station: Some(0),
                class: measure.class.and_then(place),
                ..measure
            }
        }
        _ => measure,
    }
}

/// The measures of a station's own that a measure needs.
fn parts(
    network: &Network<f64>,
    station: usize,
    measure: Measure,
) -> impl Iterator<Item = Measure> {
    let is_here = measure.station.map(usize::from) == Some(station);
    let local = is_here.then_some(measure.local());
    let kind = summand(measure.kind).filter(|_| measure.station.is_none());
    let classes = 0..kind.map_or(0, |_| network.nodes[station].classes.len());
    let covered = classes.filter(move |&k| network.covers(measure, station, k));
    let is_one = network.nodes[station].classes.len() == 1;
    let of_classes = covered.flat_map(move |k| {
        // Those turned away on arrival never enter, and so have no time in the network.
        let is_of_admitted = matches!(measure.kind, Kind::Sojourn | Kind::Wait);
        let lost = (is_of_admitted && network.nodes[station].enters[k]).then_some(Kind::Blocked);
        (kind.into_iter().chain(lost)).map(move |kind| Measure::of(kind, (!is_one).then_some(k)))
    });
    local.into_iter().chain(of_classes)
}

impl<E: Evaluator> ByStation<E> {
    fn evaluate_network(
        &mut self,
        model: &Model<f64>,
        network: &Network<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let offered = Equations::new(network).offered(&model.stations);
        let flows = traffic::carried(network, &model.stations, offered);
        let measures = Vec::from_iter(measures.iter().map(|&m| at_only_station(network, m)));
        let mut by_station: Vec<usize> = (0..measures.len()).collect();
        by_station.sort_by_key(|&index| measures[index].station);
        let (whole, mut rest) =
            by_station.split_at(by_station.partition_point(|&i| measures[i].station.is_none()));
        let mut entering = vec![0.0; whole.len()];
        values.fill(0.0);

        let (mut asked, mut needed, mut found) = (Vec::new(), Vec::new(), Vec::new());
        for (station, queue) in model.stations.iter().enumerate() {
            let local;
            (local, rest) = rest
                .split_at(rest.partition_point(|&i| measures[i].station == Some(station as u16)));
            asked.clear();
            for (place, &index) in whole.iter().chain(local).enumerate() {
                asked.extend(
                    parts(network, station, measures[index]).map(|part| (place, index, part)),
                );
            }
            if asked.is_empty() {
                continue;
            }
            let (flows, is_pooled) = (&flows[station], is_pooled(network, station, queue));
            let alone = self.station.get_or_insert_with(|| queue.clone());
            stand_in(alone, queue, flows, is_pooled);
            if alone.flow() == 0.0 {
                alone.classes[0].arrival = Duration::exponential(VANISHING_RATE);
            }
            needed.clear();
            needed.extend(asked.iter().map(|&(.., part)| match is_pooled {
                true => Measure::from(part.kind),
                false => part,
            }));
            found.resize(needed.len(), 0.0);
            self.evaluator.evaluate(alone, &needed, &mut found)?;

            for (&(place, index, part), &value) in asked.iter().zip(&found) {
                let (measure, k) = (measures[index], part.class.unwrap_or(0));
                let value = match part.class {
                    Some(k) if is_pooled && is_additive(part.kind) && flows[k] == 0.0 => 0.0,
                    Some(k) if is_pooled && is_additive(part.kind) => {
                        value * flows[k] / alone.flow()
                    }
                    _ => value,
                };
                if measure.station.is_some() {
                    values[index] =
                        if value < VANISHING_RATE.sqrt() && flows.iter().all(|&f| f == 0.0) {
                            0.0
                        } else {
                            value
                        };
                    continue;
                }
                let outside = queue.classes[k].flow();
                match (measure.kind, part.kind) {
                    (Kind::Sojourn | Kind::Wait, Kind::Blocked) => {
                        entering[place] += outside * (1.0 - value);
                    }
                    (Kind::Blocked | Kind::Abandoned, _) => {
                        values[index] += value * flows[k];
                        entering[place] += outside;
                    }
                    (Kind::Throughput, _) => {
                        values[index] += value * network.nodes[station].leaving(k)
                    }
                    _ if flows[k] > 0.0 => values[index] += value,
                    _ => {}
                }
            }
        }
        for (&index, entering) in whole.iter().zip(entering) {
            if measures[index].kind.traits().average == Average::OverCustomers {
                values[index] /= entering;
            }
        }
        Ok(())
    }
}

impl<E: Evaluator> Evaluator<Model<f64>> for ByStation<E> {
    fn supports(&self, model: &Model<f64>, measure: Measure) -> bool {
        if let Some(queue) = model.as_queue() {
            return self.evaluator.supports(queue, measure);
        }
        let Some(network) = model.as_network() else {
            return false;
        };
        let measure = at_only_station(network, measure);
        let stands_alone = network.stand_alone(&model.stations);
        let supports_station = |(station, queue): (usize, &Queue<f64>)| {
            let is_pooled = is_pooled(network, station, queue);
            parts(network, station, measure).all(|part| {
                let average = part.kind.traits().average;
                // Product form gives what customers find, but not how a stay unfolds when those who
                // leave can return to it.
                let is_shared_stay = queue.discipline == Discipline::Shared
                    && matches!(part.kind, Kind::SojournQuantile(_) | Kind::SojournMoment(_));
                let is_known = match (part.class, average) {
                    (_, Average::OverDepartures | Average::OverHistories) => false,
                    (Some(_), Average::OverTime) => !is_pooled || is_additive(part.kind),
                    _ => !is_shared_stay,
                };
                let mut alone = queue.clone();
                let flows: Vec<f64> = queue.classes.iter().map(|class| class.flow()).collect();
                stand_in(&mut alone, queue, &flows, is_pooled);
                let part = if is_pooled { part.kind.into() } else { part };
                stands_alone[station] && is_known && self.evaluator.supports(&alone, part)
            })
        };
        // The whole network's sums take the arrivals for all the attempts.
        let is_sum = summand(measure.kind).is_some()
            && !(model.stations.iter()).any(|queue| queue.has(Feature::Redial));
        (measure.station.is_some() || is_sum)
            && model.stations.iter().enumerate().all(supports_station)
    }

    fn cost(
        &self,
        model: &Model<f64>,
        measures: &[Measure],
        solves: f64,
        most: f64,
    ) -> Result<f64, SolveError> {
        if let Some(queue) = model.as_queue() {
            return self.evaluator.cost(queue, measures, solves, most);
        }
        let network = model.as_network().ok_or(SolveError::Unknown)?;
        let offered = Equations::new(network).offered(&model.stations);
        let mut seconds = 0.0;
        for (station, flows) in traffic::carried(network, &model.stations, offered)
            .iter()
            .enumerate()
        {
            let queue = &model.stations[station];
            let (mut alone, is_pooled) = (queue.clone(), is_pooled(network, station, queue));
            stand_in(&mut alone, queue, flows, is_pooled);
            let local = (measures.iter())
                .flat_map(|&m| parts(network, station, at_only_station(network, m)));
            let local: Vec<Measure> = local
                .map(|m| if is_pooled { m.kind.into() } else { m })
                .collect();
            if !local.is_empty() {
                seconds += self
                    .evaluator
                    .cost(&alone, &local, solves, most - seconds)?;
            }
        }
        Ok(seconds)
    }

    fn allow(&mut self, seconds: f64) {
        self.evaluator.allow(seconds);
    }

    fn seconds_spent(&self) -> f64 {
        self.evaluator.seconds_spent()
    }

    #[inline]
    fn evaluate(
        &mut self,
        model: &Model<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        if let Some(queue) = model.as_queue() {
            return self.evaluator.evaluate(queue, measures, values);
        }
        let network = model.as_network().ok_or(SolveError::Unknown)?;
        self.evaluate_network(model, network, measures, values)?;
        if values.iter().any(|value| value.is_nan()) {
            self.evaluate_network(
                &model.with_vanishing_arrivals(VANISHING_RATE),
                network,
                measures,
                values,
            )?;
        }
        Ok(())
    }
}

impl Model<f64> {
    /// The same network, with this rate for any external arrivals whose rate is zero.
    pub fn with_vanishing_arrivals(&self, rate: f64) -> Self {
        let mut model = self.clone();
        let nodes = self
            .network()
            .into_iter()
            .flat_map(|network| &network.nodes);
        for (queue, node) in model.stations.iter_mut().zip(nodes) {
            for (class, _) in
                (queue.classes.iter_mut().zip(&node.enters)).filter(|(_, enters)| **enters)
            {
                if class.arrival.rate() == 0.0 {
                    class.arrival.value = rate;
                }
            }
        }
        model
    }
}
