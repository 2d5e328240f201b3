//! The stationary law of a network's chain, and the measures read from it.

use fuzzyq_model::Network;
use fuzzyq_queue::{Average, Kind, Measure};

use super::space::{Happening, NetworkSpace};
use crate::form::ClassId;
use crate::moves::{CustomerEvent, sharing};

pub(super) struct NetworkLaw<'a> {
    space: &'a NetworkSpace,
    network: &'a Network<f64>,
    /// For each state, the share of time in it. That of a vanishing state is its rate instead.
    mass: Vec<f64>,
    /// How often each of the space's happenings happens.
    rates: Vec<f64>,
}

/// The customers at a station that a measure covers.
#[derive(Clone, Copy)]
struct Count {
    present: f64,
    waiting: f64,
    serving: f64,
}

impl<'a> NetworkLaw<'a> {
    /// `mass` is in proportion to the law, and `rates` are those of the space's timings.
    pub(super) fn new(
        space: &'a NetworkSpace,
        network: &'a Network<f64>,
        mut mass: Vec<f64>,
        rates: &[f64],
    ) -> Self {
        let lasting = mass
            .iter()
            .zip(&space.graph.is_vanishing)
            .filter(|(_, is_vanishing)| !**is_vanishing);
        let total: f64 = lasting.map(|(mass, _)| mass).sum();
        mass.iter_mut().for_each(|mass| *mass /= total);
        let rate = |(_, edges): &(_, Vec<crate::graph::Edge>)| {
            edges
                .iter()
                .map(|edge| mass[edge.state as usize] * edge.rate(rates))
                .sum()
        };
        Self {
            space,
            network,
            rates: space.happenings.iter().map(rate).collect(),
            mass,
        }
    }

    /// The rate of all happenings, each times its `weight`.
    pub(super) fn rate_of(&self, weight: impl Fn(Happening) -> f64) -> f64 {
        (self
            .space
            .happenings
            .iter()
            .zip(&self.rates)
            .map(|((happening, _), rate)| weight(*happening) * rate))
        .sum()
    }

    /// The mean over time of a function of the customers at one station that `covers` counts.
    fn mean_at(
        &self,
        station: usize,
        covers: impl Fn(usize) -> bool,
        of: impl Fn(Count) -> f64,
    ) -> f64 {
        let (form, counts) = (&self.space.forms[station], |class: ClassId| {
            covers(class.into())
        });
        let count = |state: &crate::state::State| {
            let serving = state
                .busy
                .count(|busy| busy.repair.is_none() && counts(busy.job.class));
            Count {
                present: state.present(counts).into(),
                waiting: state.line.count(|waiter| counts(waiter.class)).into(),
                serving: sharing::servers_for(serving, form, state),
            }
        };
        let by_state: Vec<Count> = self.space.station_states[station]
            .iter()
            .map(count)
            .collect();
        let states = self
            .space
            .states
            .iter()
            .zip(&self.mass)
            .zip(&self.space.graph.is_vanishing);
        let term = |((state, mass), _): ((&super::space::Joint, &f64), _)| {
            let held = state
                .held_up
                .iter()
                .filter(|held| held.from.0 == station && counts(held.from.1));
            let mut count = by_state[state.stations[station] as usize];
            count.present += held.count() as f64;
            mass * of(count)
        };
        states
            .filter(|(_, is_vanishing)| !**is_vanishing)
            .map(term)
            .sum()
    }

    pub(super) fn measure(&self, measure: Measure) -> Option<f64> {
        let (network, at_station) = (self.network, measure.station.map(usize::from));
        // A time through the whole network is that of the customers who enter it.
        let is_of_journeys =
            at_station.is_none() && measure.kind.traits().average == Average::OverCustomers;
        let covers = |station: usize, k: usize| {
            network.covers(measure, station, k)
                && !(is_of_journeys && network.is_closed(station, k))
        };
        let mean = |of: &dyn Fn(Count) -> f64| -> f64 {
            let stations = at_station.map_or(0..network.nodes.len(), |at_station| {
                at_station..at_station + 1
            });
            stations
                .map(|s| self.mean_at(s, |k| covers(s, k), of))
                .sum()
        };
        let rate = |events: &[CustomerEvent], counts_within: bool| {
            self.rate_of(|h| {
                f64::from(
                    covers(h.station, h.class)
                        && events.contains(&h.event)
                        && (counts_within || !h.is_from_within),
                )
            })
        };
        let admitted = || {
            rate(
                &[CustomerEvent::Starts, CustomerEvent::Joins],
                at_station.is_some(),
            )
        };
        let arrivals = || admitted() + rate(&[CustomerEvent::IsBlocked], at_station.is_some());
        let servers = self.space.forms[at_station.unwrap_or(0)].servers.count();
        Some(match (measure.kind, at_station) {
            (Kind::Present, _) => mean(&|count| count.present),
            (Kind::Waiting, _) => mean(&|count| count.waiting),
            (Kind::Sojourn, _) => mean(&|count| count.present) / admitted(),
            (Kind::Wait, _) => mean(&|count| count.waiting) / admitted(),
            (Kind::Blocked, _) => rate(&[CustomerEvent::IsBlocked], true) / arrivals(),
            (Kind::Abandoned, _) => rate(&[CustomerEvent::GivesUp], true) / arrivals(),
            (Kind::Throughput, Some(_)) => rate(&[CustomerEvent::IsServed], true),
            (Kind::Throughput, None) => self.rate_of(|h| {
                let is_done = covers(h.station, h.class) && h.event == CustomerEvent::IsServed;
                f64::from(is_done) * network.nodes[h.station].leaving(h.class)
            }),
            (Kind::Delayed, Some(_)) => {
                let waits = rate(&[CustomerEvent::Joins], true)
                    - rate(&[CustomerEvent::StartsAfterAll], true);
                waits.max(0.0) / admitted()
            }
            (Kind::Utilization, Some(_)) => mean(&|count| count.serving) / servers,
            (Kind::AllBusy, Some(_)) => mean(&|count| f64::from(count.serving >= servers)),
            (Kind::Exactly(n), Some(_)) => mean(&|count| f64::from(count.present == f64::from(n))),
            (Kind::MoreThan(n), Some(_)) => mean(&|count| f64::from(count.present > f64::from(n))),
            _ => return None,
        })
    }
}
