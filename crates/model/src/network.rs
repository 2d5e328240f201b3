//! The routes between stations.

use fuzzyq_queue::Measure;
use serde::{Deserialize, Serialize};

use crate::Role;

/// Shares whose sum is this near 1 send everyone on: a third, thrice, must leave nobody out.
pub const WHOLE: f64 = 1e-9;

/// What joins the stations. A customer keeps their class throughout.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Network<T> {
    /// One for each station.
    pub nodes: Vec<Node<T>>,
    /// For each class of the network, how many circulate; 0 for one that comes from outside.
    pub population: Vec<u32>,
    /// Whether every share is 1, and could be no other.
    pub has_sure_routes: bool,
}

/// A station's place in the network. Each list has an item for each of the station's own classes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Node<T> {
    /// Which class of the network each is.
    pub classes: Vec<usize>,
    /// Whether any come from outside.
    pub enters: Vec<bool>,
    /// Where those served go next. The rest leave.
    pub routes: Vec<Vec<Route<T>>>,
    /// Whether, when it is full, those who come from other stations wait where they are.
    pub blocks: bool,
    /// Whether all its classes have one and the same service.
    pub serves_alike: bool,
}

/// One way on from a station.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Route<T> {
    /// The next station.
    pub to: usize,
    /// The number of the customer's class there.
    pub class: usize,
    /// The share of those served who take it.
    pub share: T,
}

impl<T> Network<T> {
    pub(crate) fn map<U>(&self, convert: &mut impl FnMut(Role, &T) -> U) -> Network<U> {
        let node = |(station, node): (usize, &Node<T>)| {
            let of_class = |(k, routes): (usize, &Vec<Route<T>>)| {
                let route = |route: &Route<T>| Route {
                    to: route.to,
                    class: route.class,
                    share: convert(Role::Route(station, k), &route.share),
                };
                routes.iter().map(route).collect()
            };
            Node {
                classes: node.classes.clone(),
                enters: node.enters.clone(),
                routes: node.routes.iter().enumerate().map(of_class).collect(),
                blocks: node.blocks,
                serves_alike: node.serves_alike,
            }
        };
        Network {
            nodes: self.nodes.iter().enumerate().map(node).collect(),
            population: self.population.clone(),
            has_sure_routes: self.has_sure_routes,
        }
    }

    /// How many customers circulate for ever.
    pub fn circulating(&self) -> u64 {
        self.population.iter().copied().map(u64::from).sum()
    }

    /// Whether one of a station's classes circulates.
    pub fn is_closed(&self, station: usize, class: usize) -> bool {
        self.population[self.nodes[station].classes[class]] > 0
    }

    /// Whether any of a station's classes comes from outside the network.
    pub fn has_open_visitors(&self, station: usize) -> bool {
        (0..self.nodes[station].classes.len()).any(|class| !self.is_closed(station, class))
    }

    /// Whether a measure counts one class at one station.
    pub fn covers(&self, measure: Measure, station: usize, class: usize) -> bool {
        match measure.station {
            Some(measured) => usize::from(measured) == station && measure.covers(class),
            None => measure.covers(self.nodes[station].classes[class]),
        }
    }

    /// Each station and each of its classes.
    pub fn lines(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (self.nodes.iter().enumerate())
            .flat_map(|(station, node)| (0..node.classes.len()).map(move |class| (station, class)))
    }
}

impl Node<f64> {
    /// The share of one class that leaves the network when served.
    pub fn leaving(&self, class: usize) -> f64 {
        let rest = 1.0 - self.routes[class].iter().map(|r| r.share).sum::<f64>();
        if rest.abs() < WHOLE { 0.0 } else { rest }
    }
}
