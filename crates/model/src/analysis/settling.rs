//! How slowly a model forgets its past, and what a run of it has not seen. These are orders of
//! magnitude, which size warm-ups, warnings and half-widths, and never enter a value.

use fuzzyq_queue::{Class, Dimension, Kind, Measure, Queue, Stability};

use super::{ClassAtStation, StructuralAnalysis};
use crate::Day;

/// Keeps the relaxation time finite at a station that customers all but never leave.
const MOST_RETURNS: f64 = 1e12;

impl StructuralAnalysis {
    /// The customers per unit of time by which a run is counted: those who come from outside or, in a
    /// network that has none, all who come to a station.
    pub fn counted_rate(&self) -> f64 {
        let flow =
            |stations: &[Queue<f64>]| stations.iter().map(|q| q.members() * q.flow()).sum::<f64>();
        match (self.model.day(), flow(&self.model.stations)) {
            (Some(day), _) => day.customers as f64 / (day.period * day.periods as f64),
            (None, 0.0) => flow(self.stations()),
            (None, outside) => outside,
        }
    }

    /// The visits to stations for each customer by which a run is counted.
    pub fn visits(&self) -> f64 {
        let flows = self.stations().iter().map(|queue| queue.flow());
        (flows.sum::<f64>() / self.counted_rate()).max(1.0)
    }

    /// The customers by which a run is counted, for each visit to a station.
    fn customers_a_visit(&self, station: usize) -> f64 {
        match self.stations()[station].flow() {
            _ if self.whole.is_none() => 1.0,
            0.0 => 0.0,
            flow => self.counted_rate() / flow,
        }
    }

    /// That of a station alone, in visits.
    fn relaxation_of(&self, station: usize) -> f64 {
        let queues = self.stations();
        match queues[station].groups() {
            [] => queues[station].relaxation_time(),
            _ => (self.of_groups.relaxation)
                .get_or_init(|| queues.iter().map(Queue::relaxation_time).collect())[station],
        }
    }

    /// The relaxation time, in customers. Overloaded lines never settle, and are left out.
    pub fn relaxation_time(&self) -> f64 {
        if self.model.is_terminating() {
            return 0.0;
        }
        let Some(network) = self.model.network() else {
            return self.relaxation_of(0);
        };
        let by_load = |a: &usize, b: &usize| self.load_of(*a).total_cmp(&self.load_of(*b));
        let bottleneck = (0..network.nodes.len()).max_by(by_load);
        let of_station = |(station, queue): (usize, &Queue<f64>)| {
            let visits = match network.has_open_visitors(station) {
                true => self.relaxation_of(station),
                // It holds whoever is nowhere else, and so settles when the others do.
                false if Some(station) == bottleneck => queue.offered_load(),
                false => {
                    let most = u32::try_from(network.circulating()).ok();
                    let capacity = queue.capacity.into_iter().chain(most).min();
                    queue
                        .clone()
                        .with(|queue| queue.capacity = capacity)
                        .relaxation_time()
                }
            };
            // Those who come back make a station's line move as if they had never left.
            let returns = if network.circulating() == 0 {
                1.0 / self.customers_a_visit(station)
            } else {
                1.0
            };
            visits * self.customers_a_visit(station) * returns.clamp(1.0, MOST_RETURNS)
        };
        let slowest = self
            .stations()
            .iter()
            .enumerate()
            .map(of_station)
            .fold(0.0, f64::max);
        slowest + self.in_service() + network.circulating() as f64
    }

    /// Roughly how many are being served at once.
    pub fn in_service(&self) -> f64 {
        let of = |queue: &Queue<f64>| {
            (queue.classes.iter().map(Class::load).sum::<f64>()).min(queue.server_count())
        };
        self.stations().iter().map(of).sum()
    }

    /// The number present whose settling shows the model's: that of everyone, or else that of the
    /// lowest class that settles, at the busiest station where one does.
    pub fn warmup_measure(&self) -> Option<Measure> {
        let is_stable = |line: &ClassAtStation| self.stability(*line) == Stability::Stable;
        let by_load = |a: &ClassAtStation, b: &ClassAtStation| {
            self.load_of(a.station).total_cmp(&self.load_of(b.station))
        };
        let ClassAtStation { station, class } = self.lines().filter(is_stable).max_by(by_load)?;
        let class = (self.worst_stability() != Stability::Stable).then_some(class);
        Some(Measure {
            station: self.model.station_id(station),
            ..Measure::of(Kind::Present, class)
        })
    }

    /// Roughly how many customers it takes to see one of the long service periods that decide the mean wait.
    pub fn customers_per_long_holdup(&self) -> f64 {
        let of_station = |(station, queue): (usize, &Queue<f64>)| {
            queue.customers_per_long_holdup() * self.customers_a_visit(station)
        };
        (self.stations().iter().enumerate().map(of_station)).fold(0.0, f64::max)
    }

    /// How much of a measure, whose value is about `value`, is owed to long service periods that so many customers
    /// may well not meet. A day is too short for one of those to hold up a long line.
    pub fn owed_to_unseen_holdups(&self, measure: Measure, value: f64, customers: f64) -> f64 {
        let Some(station) = self
            .station_of(measure)
            .filter(|_| self.model.day().is_none())
        else {
            return 0.0;
        };
        let (local, visits) = (
            Measure::of(measure.kind, measure.class),
            customers / self.customers_a_visit(station),
        );
        self.stations()[station].owed_to_unseen_holdups(local, value, visits)
    }

    /// What one episode of congestion adds to a measure, times the customers by which the run is
    /// counted, for a measure that is nothing between episodes.
    pub fn episode(&self, measure: Measure) -> Option<f64> {
        let of_station = |station: usize| {
            let local = self.stations()[station]
                .episode(measure.kind.into(), self.relaxation_of(station))?;
            let is_of_network = measure.station.is_none();
            Some(
                local
                    * if is_of_network {
                        1.0
                    } else {
                        self.customers_a_visit(station)
                    },
            )
        };
        match (self.station_of(measure), self.model.day()) {
            (_, Some(day)) => {
                (self.episode_of_a_day(measure, day)).map(|size| size * day.customers as f64)
            }
            (Some(station), None) => of_station(station),
            (None, None) => (0..self.stations().len())
                .filter_map(of_station)
                .reduce(f64::max),
        }
    }

    /// The station whose congestion decides a measure of a day, as it is in the measure's period.
    fn station_for(&self, measure: Measure) -> Queue<f64> {
        let station = self.station_of(measure).unwrap_or(0);
        match (measure.period, self.model.network()) {
            (Some(period), None) => self.model.station_in(station, period.into()),
            _ => self.stations()[station].clone(),
        }
    }

    /// What one episode adds to the sum of a measure over its own customers, for a measure that is
    /// nothing, or all, between episodes. In a day, a stretch with every server busy, or one with some
    /// free, takes in about as many as the number in service strays by. Each waits about one departure.
    pub fn episode_among_its_customers(&self, measure: Measure) -> Option<f64> {
        let traits = measure.kind.traits();
        let Some(day) = self.model.day() else {
            return (traits.dimension == Dimension::Share && self.episode(measure).is_some())
                .then_some(1.0);
        };
        let queue = self.station_for(measure);
        let (service, load) = (queue.classes[0].service.mean(), queue.offered_load());
        let batch = (queue.classes.iter().map(|class| class.batch.mean())).fold(1.0, f64::max);
        let customers = (batch * (2.0 + load.sqrt())).min(batch + queue.flow() * day.period);
        match (measure.kind, traits.dimension) {
            (Kind::Wait, _) => Some(customers * service / load.max(1.0)),
            (_, Dimension::Share) => Some(customers),
            _ => None,
        }
        .filter(|size| size.is_normal())
    }

    /// What one episode adds to one day's average over time. In a period that is all but empty, that
    /// is a single customer.
    fn episode_of_a_day(&self, measure: Measure, day: &Day<f64>) -> Option<f64> {
        let time = day.period * measure.period.map_or(day.periods as f64, |_| 1.0);
        let queue = self.station_for(measure);
        let stay = (queue.classes[0].service.mean() / time).min(1.0);
        let waits = Measure {
            kind: Kind::Wait,
            ..measure
        };
        match measure.kind {
            Kind::Throughput => Some(time.recip()),
            Kind::Present | Kind::Exactly(_) | Kind::MoreThan(_) | Kind::AllBusy => Some(stay),
            Kind::Utilization => Some(stay / queue.server_count().max(1.0)),
            Kind::Waiting => Some(self.episode_among_its_customers(waits)? / time),
            _ => None,
        }
        .filter(|size| size.is_normal())
    }
}
