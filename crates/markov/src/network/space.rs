//! The states of a network: one of each station's, who is held up, and who is on their way.

use fuzzyq_model::{Model, Network};
use fuzzyq_queue::SolveError;

use super::station::{StationChain, StationStep};
use crate::budget::Budget;
use crate::form::{ClassId, Form};
use crate::graph::{Edge, Graph, Numbering};
use crate::moves::CustomerEvent;
use crate::point::Clock;
use crate::state::State;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Joint {
    /// The number of each station's state.
    pub(super) stations: Vec<u32>,
    /// By the station that they wait for, and then in the order in which they were held up.
    pub(super) held_up: Vec<Transfer>,
    /// The station and the class of one who has just been served, and is yet to choose a way.
    served: Option<(usize, ClassId)>,
    /// Whether the arrival who may yet balk came from another station.
    is_from_within: bool,
    /// The station and the class of one who has just joined a line whose servers are held up. The place
    /// that they left may free one of those in the same instant.
    joined: Option<(usize, ClassId)>,
}

/// A customer's way from one station to another, with their class at each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Transfer {
    pub(super) from: (usize, ClassId),
    to: (usize, ClassId),
}

/// What gives the rate of a transition, or its chance.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Timing {
    Station(usize, Clock),
    /// One of the routes of a class at a station; past the last, the way out.
    Route(usize, ClassId, usize),
}

/// Something that befalls a customer of one class at one station.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Happening {
    pub(super) event: CustomerEvent,
    pub(super) station: usize,
    pub(super) class: usize,
    /// For an arrival, whether it is from another station.
    pub(super) is_from_within: bool,
}

pub(super) struct NetworkSpace {
    pub(super) forms: Vec<Form>,
    pub(super) bounds: Vec<Vec<u32>>,
    pub(super) states: Numbering<Joint>,
    pub(super) station_states: Vec<Numbering<State>>,
    pub(super) graph: Graph,
    pub(super) timings: Numbering<Timing>,
    /// For each, the states in which it happens and at what rates.
    pub(super) happenings: Vec<(Happening, Vec<Edge>)>,
}

struct Builder<'a> {
    model: &'a Model<f64>,
    network: &'a Network<f64>,
    stations: Vec<StationChain<'a>>,
    states: Numbering<Joint>,
    graph: Graph,
    timings: Numbering<Timing>,
    happenings: Vec<(Happening, Vec<Edge>)>,
}

impl Joint {
    pub(super) fn held_at(&self, station: usize) -> u32 {
        self.held_up
            .iter()
            .filter(|held| held.from.0 == station)
            .count() as u32
    }
}

impl NetworkSpace {
    pub(super) fn new(
        model: &Model<f64>,
        network: &Network<f64>,
        forms: Vec<Form>,
        bounds: Vec<Vec<u32>>,
        budget: &Budget,
    ) -> Result<Self, SolveError> {
        let station = |s: usize| {
            StationChain::new(
                &forms[s],
                &bounds[s],
                &network.nodes[s].enters,
                network.can_be_blocked(s),
            )
        };
        let mut builder = Builder {
            model,
            network,
            stations: (0..forms.len()).map(station).collect(),
            states: Numbering::default(),
            graph: Graph::default(),
            timings: Numbering::default(),
            happenings: Vec::new(),
        };
        let first = builder.first_state();
        builder.states.insert(first);
        while let Some(state) = builder.states.get_index(builder.graph.len()).cloned() {
            let is_vanishing = builder.list_from(&state);
            builder.graph.close(is_vanishing);
            if builder.states.len() as f64 > budget.most_states {
                return Err(budget.too_large(budget.most_states));
            }
        }
        let Builder {
            stations,
            states,
            graph,
            timings,
            happenings,
            ..
        } = builder;
        let station_states = stations.into_iter().map(|station| station.states).collect();
        Ok(Self {
            forms,
            bounds,
            states,
            station_states,
            graph,
            timings,
            happenings,
        })
    }
}

impl Builder<'_> {
    /// Empty, but for the closed classes, each at the first of its stations that have room.
    fn first_state(&mut self) -> Joint {
        let mut state = Joint {
            stations: vec![0; self.stations.len()],
            held_up: Vec::new(),
            served: None,
            is_from_within: false,
            joined: None,
        };
        let mut left = self.network.population.clone();
        for (station, k) in self.network.lines() {
            let left = &mut left[self.network.nodes[station].classes[k]];
            while *left > 0 && !self.is_full(&state, station) {
                let steps =
                    self.stations[station].steps(state.stations[station], 0, Some(k as ClassId));
                (state.stations[station], *left) = (steps.0[0].to, *left - 1);
            }
        }
        state
    }

    fn is_full(&self, state: &Joint, station: usize) -> bool {
        let present = self.stations[station]
            .state(state.stations[station])
            .present(|_| true);
        (self.model.stations[station].capacity)
            .is_some_and(|room| present + state.held_at(station) >= room)
    }

    /// Lists the moves out of a state, and says whether they take no time. What has begun at one
    /// station ends first; then the customer just served goes on; then those who were held up.
    fn list_from(&mut self, state: &Joint) -> bool {
        let of_station = |builder: &mut Self, s: usize| {
            builder.stations[s].steps(state.stations[s], state.held_at(s), None)
        };
        let all: Vec<_> = (0..self.stations.len())
            .map(|s| of_station(self, s))
            .collect();
        if let Some(station) = all.iter().position(|steps| steps.1) {
            self.add_steps(state, station, &all[station].0, None, state.is_from_within);
        } else if let Some(from) = state.served {
            self.choose_way(state, from);
        } else if let Some(first) =
            (state.held_up.iter()).position(|held| !self.is_full(state, held.to.0))
        {
            let mut next = state.clone();
            let transfer = next.held_up.remove(first);
            self.transfer(next, transfer.from.0, Some(transfer.to), None);
        } else if let Some(joined) = state.joined {
            self.end_instant(state, joined);
        } else {
            for (station, steps) in all.iter().enumerate() {
                self.add_steps(state, station, &steps.0, None, false);
            }
            return false;
        }
        true
    }

    /// One who has just joined is the last of their class in line, so they have started if all have.
    fn end_instant(&mut self, state: &Joint, (station, class): (usize, ClassId)) {
        let line = &self.stations[station].state(state.stations[station]).line;
        let has_started = line.count(|waiter| waiter.class == class) == 0;
        let happening = has_started.then_some(Happening {
            event: CustomerEvent::StartsAfterAll,
            station,
            class: class.into(),
            is_from_within: true,
        });
        let next = Joint {
            joined: None,
            ..state.clone()
        };
        self.link(
            next,
            1.0,
            Timing::Station(station, Clock::Certain),
            happening,
        );
    }

    fn choose_way(&mut self, state: &Joint, from @ (station, class): (usize, ClassId)) {
        let (network, k) = (self.network, usize::from(class));
        let routes = network.nodes[station].routes[k]
            .iter()
            .map(|r| Some((r.to, r.class as ClassId)));
        let way_out = (!network.is_closed(station, k)).then_some(None);
        for (way, to) in routes.chain(way_out).enumerate() {
            let (mut next, timing) = (state.clone(), Timing::Route(station, class, way));
            next.served = None;
            match to {
                // One who returns to the same station keeps their place.
                Some(to)
                    if to.0 != station
                        && network.nodes[to.0].blocks
                        && self.is_full(state, to.0) =>
                {
                    let place = next.held_up.partition_point(|held| held.to.0 <= to.0);
                    next.held_up.insert(place, Transfer { from, to });
                    self.link(next, 1.0, timing, None);
                }
                _ => self.transfer(next, station, to, Some(timing)),
            }
        }
    }

    /// A customer lets go their server at one station, and comes to another or leaves.
    fn transfer(
        &mut self,
        mut state: Joint,
        from: usize,
        to: Option<(usize, ClassId)>,
        timing: Option<Timing>,
    ) {
        let held = state.held_at(from);
        state.stations[from] = self.stations[from].released(state.stations[from], held);
        match to {
            Some((to, class)) => {
                let steps =
                    self.stations[to].steps(state.stations[to], state.held_at(to), Some(class));
                self.add_steps(&state, to, &steps.0, timing, true);
            }
            None => self.link(
                state,
                1.0,
                timing.unwrap_or(Timing::Station(from, Clock::Certain)),
                None,
            ),
        }
    }

    /// Adds the moves of one station, with their own timings unless another is given.
    fn add_steps(
        &mut self,
        state: &Joint,
        station: usize,
        steps: &[StationStep],
        timing: Option<Timing>,
        is_from_within: bool,
    ) {
        for step in steps {
            let mut next = state.clone();
            next.stations[station] = step.to;
            next.is_from_within =
                is_from_within && self.stations[station].state(step.to).hesitant.is_some();
            match step.event {
                Some((CustomerEvent::IsServed, class)) => next.served = Some((station, class)),
                Some((CustomerEvent::Joins, class))
                    if is_from_within && state.held_at(station) > 0 =>
                {
                    next.joined.get_or_insert((station, class));
                }
                _ => {}
            }
            let happening = step.event.map(|(event, class)| Happening {
                event,
                station,
                class: class.into(),
                is_from_within,
            });
            self.link(
                next,
                step.weight,
                timing.unwrap_or(Timing::Station(station, step.clock)),
                happening,
            );
        }
    }

    fn link(&mut self, to: Joint, weight: f64, timing: Timing, happening: Option<Happening>) {
        let (from, to) = (
            self.graph.len() as u32,
            self.states.insert_full(to).0 as u32,
        );
        let clock = self.timings.insert_full(timing).0 as u32;
        let edge = |state| Edge {
            state,
            clock,
            weight,
        };
        self.graph
            .edges
            .items
            .extend((to != from).then(|| edge(to)));
        if let Some(happening) = happening {
            match self
                .happenings
                .iter_mut()
                .find(|(known, _)| *known == happening)
            {
                Some((_, edges)) => edges.push(edge(from)),
                None => self.happenings.push((happening, vec![edge(from)])),
            }
        }
    }
}
