//! A model as it is in each period of its day, and on average over them.

use fuzzyq_queue::{Class, Duration, Part, Queue, Scale, Servers, VANISHING_RATE};

use crate::{Model, Schedule};

impl Model<f64> {
    /// A station as it is in one period. Its servers may be none.
    pub fn station_in(&self, station: usize, period: usize) -> Queue<f64> {
        let mut queue = self.stations[station].clone();
        let Some(day) = self.day() else { return queue };
        for schedule in day
            .schedules
            .iter()
            .filter(|schedule| schedule.station == station)
        {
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
        for staff in day
            .group_staff
            .iter()
            .filter(|staff| staff.station == station)
        {
            queue.change_group(staff.group, |group| group.servers = staff.servers[period]);
        }
        queue
    }

    /// Whether anybody may come from outside in a period, or is there at the start of the first.
    pub(crate) fn has_arrivals_in(&self, period: usize) -> bool {
        let Some(day) = self.day() else { return true };
        let comes = |station: usize, k: usize, class: &Class<f64>| {
            let is_of_class = |schedule: &&Schedule<f64>| {
                (schedule.station, schedule.input.part) == (station, Part::Arrival(k))
            };
            let value = (day.schedules.iter().find(is_of_class))
                .map_or(class.arrival.value, |schedule| schedule.values[period]);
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

    /// The steady model that one period would be, if it lasted.
    pub fn in_period(&self, period: usize) -> Self {
        let stations = (0..self.stations.len()).map(|s| self.station_in(s, period));
        self.with_steady(stations.collect())
    }

    /// A steady model with the day's mean load on each station's mean number of servers. Being whole,
    /// the servers are as many as at the peak, and the services are longer, or a group slower, to match.
    pub(crate) fn averaged(&self) -> Self {
        let stations = (0..self.stations.len()).map(|s| average(&self.station_by_period(s)));
        self.with_steady(stations.collect())
    }

    fn with_steady(&self, stations: Vec<Queue<f64>>) -> Self {
        Self::new(stations, self.network().cloned(), None)
    }
}

/// Stands for a mean of no servers, so that the averaged services stay finite.
const FEWEST_SERVERS: f64 = 1e-9;

fn average(periods: &[Queue<f64>]) -> Queue<f64> {
    let mean = |of: &dyn Fn(&Queue<f64>) -> f64| {
        periods.iter().map(of).sum::<f64>() / periods.len() as f64
    };
    let most = periods.iter().map(|q| q.server_count()).fold(1.0, f64::max);
    let mut queue = periods[0].clone();
    let stretch = if !queue.groups().is_empty() {
        for g in 0..queue.groups().len() {
            let most = periods
                .iter()
                .map(|q| q.groups()[g].servers)
                .max()
                .unwrap_or(0);
            let share = mean(&|q| q.groups()[g].servers.into()) / f64::from(most.max(1));
            queue.change_group(g, |group| {
                group.servers = most;
                (group.skills.iter_mut().filter(|_| most > 0))
                    .for_each(|skill| skill.speed *= share);
            });
        }
        1.0
    } else if most.is_finite() {
        queue.set_servers(Servers::Finite(most as u32));
        most / mean(&|q| q.server_count()).max(FEWEST_SERVERS)
    } else {
        queue.set_servers(Servers::Infinite);
        1.0
    };
    for (k, class) in queue.classes.iter_mut().enumerate() {
        let weight = |q: &Queue<f64>| q.classes[k].arrival.rate().max(VANISHING_RATE);
        let service = mean(&|q| weight(q) * q.classes[k].service.mean()) / mean(&weight);
        class.arrival = Duration::exponential(mean(&|q| q.classes[k].arrival.rate()));
        (class.service.scale, class.service.value) = (Scale::Mean, stretch * service);
        let patiences = periods.iter().filter_map(|q| q.classes[k].patience);
        class.patience = patiences.min_by(|a, b| a.rate().total_cmp(&b.rate()));
    }
    queue
}
