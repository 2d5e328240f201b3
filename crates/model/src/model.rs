//! The model, described once for any type of number.

use fuzzyq_queue::{Measure, Queue, Servers};
use serde::{Deserialize, Serialize};

use crate::{Day, GroupStaff, Network, Node, Role};

/// A system whose rates, means and shares are of type `T`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model<T> {
    /// At least one. Their arrivals are those from outside.
    pub stations: Vec<Queue<T>>,
    /// What joins them, and how they change with time.
    pub shape: ModelShape<T>,
}

/// Every shape of model.
///
/// A formula, a proof or a kernel asks for the one shape that it knows, by [`Model::as_queue`],
/// [`Model::as_network`] or [`Model::as_day`], and so declines a new one. Code that serves every
/// shape asks for a part, such as [`Model::day`], and each of those is a match with no wildcard.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum ModelShape<T> {
    /// One station in its steady state.
    Queue,
    /// Stations with routes between them, in their steady state.
    Network(Network<T>),
    /// One station through a day.
    Day(Day<T>),
    /// A network through a day.
    NetworkDay(Network<T>, Day<T>),
}

impl<T> From<Queue<T>> for Model<T> {
    fn from(queue: Queue<T>) -> Self {
        Self::new(vec![queue], None, None)
    }
}

impl<T> Model<T> {
    /// The model with these parts. Without a network there is one station.
    pub fn new(stations: Vec<Queue<T>>, network: Option<Network<T>>, day: Option<Day<T>>) -> Self {
        let shape = match (network, day) {
            (None, None) => ModelShape::Queue,
            (Some(network), None) => ModelShape::Network(network),
            (None, Some(day)) => ModelShape::Day(day),
            (Some(network), Some(day)) => ModelShape::NetworkDay(network, day),
        };
        Self { stations, shape }
    }

    /// The queue, if the model is just one in its steady state.
    #[inline]
    pub fn as_queue(&self) -> Option<&Queue<T>> {
        matches!(self.shape, ModelShape::Queue).then(|| &self.stations[0])
    }

    /// The network, if the model is one in its steady state.
    pub fn as_network(&self) -> Option<&Network<T>> {
        match &self.shape {
            ModelShape::Network(network) => Some(network),
            _ => None,
        }
    }

    /// The queue and its day, if the model is one station through a day.
    pub fn as_day(&self) -> Option<(&Queue<T>, &Day<T>)> {
        match &self.shape {
            ModelShape::Day(day) => Some((&self.stations[0], day)),
            _ => None,
        }
    }

    /// The routes, in a steady state or through a day.
    #[inline]
    pub fn network(&self) -> Option<&Network<T>> {
        match &self.shape {
            ModelShape::Network(network) | ModelShape::NetworkDay(network, _) => Some(network),
            ModelShape::Queue | ModelShape::Day(_) => None,
        }
    }

    /// The day, of a queue or of a network.
    #[inline]
    pub fn day(&self) -> Option<&Day<T>> {
        match &self.shape {
            ModelShape::Day(day) | ModelShape::NetworkDay(_, day) => Some(day),
            ModelShape::Queue | ModelShape::Network(_) => None,
        }
    }

    /// The day, to be changed.
    pub fn day_mut(&mut self) -> Option<&mut Day<T>> {
        match &mut self.shape {
            ModelShape::Day(day) | ModelShape::NetworkDay(_, day) => Some(day),
            ModelShape::Queue | ModelShape::Network(_) => None,
        }
    }

    /// A station's place in the network, if there is one.
    pub fn node(&self, station: usize) -> Option<&Node<T>> {
        Some(&self.network()?.nodes[station])
    }

    /// A station's servers in each period, if they change.
    pub fn staff(&self, station: usize) -> Option<&[Servers]> {
        self.day()?.staff[station].as_deref()
    }

    /// Gives one group of a day these servers, and its station their sum with those of its other groups.
    pub fn set_group_staff(&mut self, staff: GroupStaff) {
        let queue = &mut self.stations[staff.station];
        queue.change_group(staff.group, |group| group.servers = staff.servers[0]);
        let mut all = Vec::from_iter(queue.groups().iter().map(|group| group.servers));
        let Some(day) = self.day_mut() else { return };
        let (station, group) = (staff.station, staff.group);
        (day.group_staff).retain(|old| (old.station, old.group) != (station, group));
        day.group_staff.push(staff);
        let sum = |period: usize| {
            for staff in day
                .group_staff
                .iter()
                .filter(|staff| staff.station == station)
            {
                all[staff.group] = staff.servers[period];
            }
            Servers::Finite(all.iter().sum())
        };
        day.staff[station] = Some((0..day.periods).map(sum).collect());
    }

    /// Whether it is a day that does not repeat, and so has no long run.
    pub fn is_terminating(&self) -> bool {
        self.day().is_some_and(|day| !day.repeats)
    }

    /// How many customers circulate for ever in a closed network.
    pub fn circulating(&self) -> u64 {
        self.network().map_or(0, Network::circulating)
    }

    /// What a [`Measure`] calls a station. A queue that stands alone has no number.
    pub fn station_id(&self, station: usize) -> Option<u16> {
        self.network().map(|_| station as u16)
    }

    /// Whether a measure counts one class at one station.
    pub fn covers(&self, measure: Measure, station: usize, class: usize) -> bool {
        match self.network() {
            Some(network) => network.covers(measure, station, class),
            None => measure.covers(class),
        }
    }

    /// The same model with each number converted, in the order of [`Self::for_each_mut`].
    pub fn map<U>(&self, mut convert: impl FnMut(Role, &T) -> U) -> Model<U> {
        let stations = (self.stations.iter().enumerate())
            .map(|(s, queue)| queue.map(|input, value| convert(Role::Station(s, input), value)))
            .collect();
        let shape = match &self.shape {
            ModelShape::Queue => ModelShape::Queue,
            ModelShape::Network(network) => ModelShape::Network(network.map(&mut convert)),
            ModelShape::Day(day) => ModelShape::Day(day.map(&mut convert)),
            ModelShape::NetworkDay(network, day) => {
                ModelShape::NetworkDay(network.map(&mut convert), day.map(&mut convert))
            }
        };
        Model { stations, shape }
    }

    /// Visits each number, in the order of [`Self::map`], so that a hot loop need not allocate.
    #[inline(always)]
    pub fn for_each_mut(&mut self, mut visit: impl FnMut(&mut T)) {
        for queue in &mut self.stations {
            queue.for_each_mut(&mut visit);
        }
        let (network, day) = match &mut self.shape {
            ModelShape::Queue => return,
            ModelShape::Network(network) => (Some(network), None),
            ModelShape::Day(day) => (None, Some(day)),
            ModelShape::NetworkDay(network, day) => (Some(network), Some(day)),
        };
        if let Some(network) = network {
            let routes = network.nodes.iter_mut().flat_map(|node| &mut node.routes);
            routes.flatten().for_each(|route| visit(&mut route.share));
        }
        if let Some(day) = day {
            let values = day.schedules.iter_mut().flat_map(|list| &mut list.values);
            values.for_each(visit);
        }
    }

    /// How many independent copies there are of it.
    #[inline]
    pub fn lines(&self) -> u32 {
        self.stations[0].lines
    }
}
