//! The model, described once for any type of number.

use fuzzyq_queue::{Input, Queue};
use serde::{Deserialize, Serialize};

use crate::{Day, Network};

/// A system whose rates, means and shares are of type `T`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model<T> {
    /// At least one. Their arrivals are those from outside.
    pub stations: Vec<Queue<T>>,
    /// Without it, there is one station.
    pub network: Option<Network<T>>,
    /// Without it, nothing changes with time.
    pub day: Option<Day<T>>,
}

/// The place of one number in a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A number of this station, at all times or in one period.
    Station(usize, Input),
    /// A share of the routes out of this station, for this one of its classes.
    Route(usize, usize),
}

impl Role {
    /// Whether a greater number means more congestion.
    pub fn adds_congestion(self) -> bool {
        match self {
            Self::Station(_, input) => input.adds_congestion(),
            Self::Route(..) => true,
        }
    }
}

impl<T> From<Queue<T>> for Model<T> {
    fn from(queue: Queue<T>) -> Self {
        Self {
            stations: vec![queue],
            network: None,
            day: None,
        }
    }
}

impl<T> Model<T> {
    /// The queue, if the model is just one in its steady state. The pattern has no `..`, so what
    /// handles only queues declines any new kind of model.
    #[inline]
    pub fn as_queue(&self) -> Option<&Queue<T>> {
        match self {
            Self {
                stations,
                network: None,
                day: None,
            } => stations.first(),
            _ => None,
        }
    }

    /// The network, if the model is one in its steady state.
    pub fn as_network(&self) -> Option<&Network<T>> {
        self.network.as_ref().filter(|_| self.day.is_none())
    }

    /// The same model with each number converted, in the order of [`Self::for_each_mut`].
    pub fn map<U>(&self, mut convert: impl FnMut(Role, &T) -> U) -> Model<U> {
        let stations = (self.stations.iter().enumerate())
            .map(|(s, queue)| queue.map(|input, value| convert(Role::Station(s, input), value)))
            .collect();
        Model {
            stations,
            network: (self.network.as_ref()).map(|network| network.map(&mut convert)),
            day: self.day.as_ref().map(|day| day.map(&mut convert)),
        }
    }

    /// Visits each number, in the order of [`Self::map`], so that a hot loop need not allocate.
    #[inline(always)]
    pub fn for_each_mut(&mut self, mut visit: impl FnMut(&mut T)) {
        for queue in &mut self.stations {
            queue.for_each_mut(&mut visit);
        }
        if let Some(network) = &mut self.network {
            let routes = network.nodes.iter_mut().flat_map(|node| &mut node.routes);
            routes.flatten().for_each(|route| visit(&mut route.share));
        }
        if let Some(day) = &mut self.day {
            let schedules = day.schedules.iter_mut();
            schedules.flat_map(|own| &mut own.values).for_each(visit);
        }
    }

    /// How many independent copies there are of it.
    #[inline]
    pub fn lines(&self) -> u32 {
        self.stations[0].lines
    }
}
