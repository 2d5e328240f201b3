//! A day of equal periods, in each of which the rates and the servers stay the same.

use fuzzyq_queue::{Class, Duration, Input, Part, Queue, Scale, Servers};
use serde::{Deserialize, Serialize};

use crate::{Model, Role};

/// How a model changes over a day.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Day<T> {
    /// The length of a period.
    pub period: f64,
    /// How many there are.
    pub periods: usize,
    /// The customers at the first station when the day starts, all of its first class.
    pub present: u32,
    /// Whether each day carries on from the last. If not, it runs until all have gone.
    pub repeats: bool,
    /// The rates and means that change.
    pub schedules: Vec<Schedule<T>>,
    /// For each station whose servers change, their number in each period.
    pub staff: Vec<Option<Vec<Servers>>>,
    /// How many customers a day counts for in the length of a run.
    pub customers: u64,
}

/// One number of a station, period by period.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Schedule<T> {
    /// The station.
    pub station: usize,
    /// An arrival, a service or a patience.
    pub input: Input,
    /// One for each period.
    pub values: Vec<T>,
}

impl<T> Day<T> {
    pub(crate) fn map<U>(&self, convert: &mut impl FnMut(Role, &T) -> U) -> Day<U> {
        let schedule = |own: &Schedule<T>| {
            let role = Role::Station(own.station, own.input);
            Schedule {
                station: own.station,
                input: own.input,
                values: own
                    .values
                    .iter()
                    .map(|value| convert(role, value))
                    .collect(),
            }
        };
        Day {
            period: self.period,
            periods: self.periods,
            present: self.present,
            repeats: self.repeats,
            schedules: self.schedules.iter().map(schedule).collect(),
            staff: self.staff.clone(),
            customers: self.customers,
        }
    }

    /// Whether only arrivals and servers change.
    pub fn keeps_durations(&self) -> bool {
        (self.schedules.iter()).all(|own| matches!(own.input.part, Part::Arrival(_)))
    }

    /// The days that so many customers stand for.
    pub fn days_for(&self, customers: u64) -> u64 {
        customers.div_ceil(self.customers)
    }
}

impl Model<f64> {
    /// A station as it is in one period. Its servers may be none.
    pub fn station_in(&self, station: usize, period: usize) -> Queue<f64> {
        let mut queue = self.stations[station].clone();
        let Some(day) = self.day() else { return queue };
        for schedule in day.schedules.iter().filter(|own| own.station == station) {
            let duration = match schedule.input.part {
                Part::Arrival(k) => Some(&mut queue.classes[k].arrival),
                Part::Service(k) => Some(&mut queue.classes[k].service),
                Part::Patience(k) => queue.classes[k].patience.as_mut(),
                _ => None,
            };
            if let Some(duration) = duration {
                duration.value = schedule.values[period];
            }
        }
        if let Some(staff) = &day.staff[station] {
            queue.set_servers(staff[period]);
        }
        queue
    }

    /// Whether anybody may come from outside in a period, or is there at the start of the first.
    pub(crate) fn has_arrivals_in(&self, period: usize) -> bool {
        let Some(day) = self.day() else { return true };
        let comes = |station: usize, k: usize, class: &Class<f64>| {
            let is_own =
                |own: &&Schedule<f64>| (own.station, own.input.part) == (station, Part::Arrival(k));
            let value = (day.schedules.iter().find(is_own))
                .map_or(class.arrival.value, |own| own.values[period]);
            Duration {
                value,
                ..class.arrival
            }
            .rate()
                > 0.0
        };
        let mut stations = self.stations.iter().enumerate();
        (period == 0 && day.present > 0)
            || stations.any(|(s, queue)| {
                queue
                    .classes
                    .iter()
                    .enumerate()
                    .any(|(k, c)| comes(s, k, c))
            })
    }

    /// A station in each period.
    pub fn station_by_period(&self, station: usize) -> Vec<Queue<f64>> {
        let periods = self.day().map_or(1, |day| day.periods);
        (0..periods).map(|p| self.station_in(station, p)).collect()
    }

    /// The servers of all stations: in one period, or else on average.
    pub fn servers_in(&self, period: Option<u16>) -> f64 {
        let of_station =
            |(station, queue): (usize, &Queue<f64>)| match (self.staff(station), period) {
                (Some(staff), Some(period)) => staff[usize::from(period)].count(),
                (Some(staff), None) => {
                    staff.iter().map(|servers| servers.count()).sum::<f64>() / staff.len() as f64
                }
                (None, _) => queue.server_count(),
            };
        self.stations.iter().enumerate().map(of_station).sum()
    }

    /// How many are there at the start of a day, or are expected to come in it.
    pub fn customers_a_day(&self) -> f64 {
        let queues = (0..self.stations.len()).flat_map(|station| self.station_by_period(station));
        let flows: f64 = queues.map(|queue| queue.flow()).sum();
        (self.day()).map_or(0.0, |day| f64::from(day.present) + flows * day.period)
    }

    /// The work that comes to all stations in one period, in servers that it would keep busy.
    pub fn load_in(&self, period: usize) -> f64 {
        let mut steady = self.in_period(period);
        // With no servers, nothing would go on.
        (steady.stations.iter_mut()).for_each(|queue| queue.set_servers(Servers::Infinite));
        crate::StructuralAnalysis::new(steady)
            .stations()
            .iter()
            .map(Queue::offered_load)
            .sum()
    }

    /// The steady model that one period would be, if it lasted.
    pub fn in_period(&self, period: usize) -> Self {
        let stations = (0..self.stations.len()).map(|s| self.station_in(s, period));
        self.with_steady(stations.collect())
    }

    /// A steady model with the day's mean load on each station's mean number of servers. Being whole,
    /// the servers are as many as at the peak, and the services are longer to match.
    pub(crate) fn averaged(&self) -> Self {
        let stations = (0..self.stations.len()).map(|s| average(&self.station_by_period(s)));
        self.with_steady(stations.collect())
    }

    fn with_steady(&self, stations: Vec<Queue<f64>>) -> Self {
        Self::new(stations, self.network().cloned(), None)
    }
}

fn average(periods: &[Queue<f64>]) -> Queue<f64> {
    let mean = |of: &dyn Fn(&Queue<f64>) -> f64| {
        periods.iter().map(of).sum::<f64>() / periods.len() as f64
    };
    let most = periods.iter().map(|q| q.server_count()).fold(1.0, f64::max);
    let mut queue = periods[0].clone();
    let stretch = if most.is_finite() {
        queue.set_servers(Servers::Finite(most as u32));
        most / mean(&|q| q.server_count()).max(1e-9)
    } else {
        queue.set_servers(Servers::Infinite);
        1.0
    };
    for (k, class) in queue.classes.iter_mut().enumerate() {
        let weight = |q: &Queue<f64>| q.classes[k].arrival.rate().max(1e-100);
        let service = mean(&|q| weight(q) * q.classes[k].service.mean()) / mean(&weight);
        class.arrival = Duration::exponential(mean(&|q| q.classes[k].arrival.rate()));
        (class.service.scale, class.service.value) = (Scale::Mean, stretch * service);
        let patiences = periods.iter().filter_map(|q| q.classes[k].patience);
        class.patience = patiences.min_by(|a, b| a.rate().total_cmp(&b.rate()));
    }
    queue
}
