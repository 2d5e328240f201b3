//! What joins the stations of a network: it sends each customer on, holds up those who find a full
//! station, and keeps the tally of whole journeys.

use std::collections::VecDeque;

use fuzzyq_model::{ClassAtStation, Network, StructuralAnalysis};
use fuzzyq_queue::{Measure, Stability};

use super::station::{Ending, Station};
use super::tally::{Outcome, Stay, Tally};
use super::world::{Action, Event, Journey, Timer, UNIFORM, World};
use crate::random::Purpose;

/// A station and a class there.
#[derive(Clone, Copy, PartialEq)]
struct Destination {
    station: u16,
    class: u16,
}

/// Stands for the way out.
const EXIT: Destination = Destination {
    station: u16::MAX,
    class: 0,
};

/// The ways on for one class at one station.
#[derive(Clone, Copy)]
struct Fork {
    /// Where they start among all the ways, and how many have a share of their own. The one after
    /// those takes the rest.
    first: u32,
    choices: u32,
    draws: Option<Timer>,
    class_of_network: u16,
}

/// A customer who has been served, and waits with the server for a place at the next station.
#[derive(Clone, Copy)]
struct HeldUp {
    station: u16,
    server: u32,
    to: Destination,
}

/// Which visits are recorded, and what a run counts.
#[derive(Clone, Copy, PartialEq)]
enum Counting {
    /// Arrivals from outside are counted, and visits are recorded while those are.
    Arrivals,
    /// There are none, so every visit is counted.
    Visits,
    /// Every visit of a recorded journey is recorded.
    Days,
}

pub(super) struct Router<const EXTRAS: bool> {
    /// For each station, where its classes' forks start.
    first_forks: Vec<u32>,
    forks: Vec<Fork>,
    /// Each with the sum of the shares up to its own.
    ways: Vec<(f64, Destination)>,
    /// For each station that blocks, those who wait for it, in order.
    held_up: Vec<Option<VecDeque<HeldUp>>>,
    counting: Counting,
    pub(super) journeys: Tally<EXTRAS>,
}

impl<const EXTRAS: bool> Router<EXTRAS> {
    pub(super) fn new(
        world: &mut World,
        analysis: &StructuralAnalysis,
        network: &Network<f64>,
        measures: &[Measure],
    ) -> Self {
        let (model, classes) = (analysis.model(), network.population.len());
        let periods = model.day().map(|day| day.periods);
        let is_overloaded = analysis.worst_stability() == Stability::Overloaded;
        let mut router = Self {
            first_forks: Vec::new(),
            forks: Vec::new(),
            ways: Vec::new(),
            held_up: (network
                .nodes
                .iter()
                .map(|node| node.blocks.then(VecDeque::new)))
            .collect(),
            counting: match model.stations.iter().any(|queue| queue.flow() > 0.0) {
                // No journey is recorded past an overloaded line, but the visits behind it must be.
                _ if periods.is_some() && is_overloaded => Counting::Arrivals,
                _ if periods.is_some() => Counting::Days,
                true => Counting::Arrivals,
                false => Counting::Visits,
            },
            journeys: Tally::new(1.0, classes, measures, world.instant(), periods),
        };
        for (station, node) in (0..).zip(&network.nodes) {
            router.first_forks.push(router.forks.len() as u32);
            for (k, routes) in node.routes.iter().enumerate() {
                let (first, mut sum) = (router.ways.len(), 0.0);
                for route in routes {
                    sum += route.share;
                    let (station, class) = (route.to as u16, route.class as u16);
                    router.ways.push((sum, Destination { station, class }));
                }
                if node.leaving(k) > 0.0 && !network.is_closed(station.into(), k) {
                    router.ways.push((1.0, EXIT));
                }
                let choices = (router.ways.len() - first - 1) as u32;
                let mut timers = world.draws.of_station(station);
                router.forks.push(Fork {
                    first: first as u32,
                    choices,
                    draws: (choices > 0).then(|| timers.open(Purpose::Route, k as u16, UNIFORM)),
                    class_of_network: node.classes[k] as u16,
                });
            }
        }
        router
    }

    /// Puts the closed classes where they usually are, as far as there is room.
    pub(super) fn populate(
        &self,
        world: &mut World,
        stations: &mut [Station<EXTRAS>],
        analysis: &StructuralAnalysis,
    ) {
        let Some(network) = analysis.model().network() else {
            return;
        };
        let lines_of = |class: usize| {
            (analysis.lines())
                .filter(move |line| network.nodes[line.station].classes[line.class] == class)
        };
        let room = |&class: &usize| -> u64 {
            let room = |line: ClassAtStation| {
                analysis.model().stations[line.station]
                    .capacity
                    .unwrap_or(u32::MAX)
            };
            lines_of(class).map(room).map(u64::from).sum()
        };
        // Those with the least choice go first.
        let mut classes: Vec<usize> = (0..network.population.len()).collect();
        classes.sort_by_key(room);
        for class in classes {
            let mut left = network.population[class];
            for is_last_round in [false, true] {
                for line in lines_of(class) {
                    let usual = analysis.usually_present(line).round() as u32;
                    for _ in 0..if is_last_round { left } else { usual.min(left) } {
                        if stations[line.station].is_full() {
                            break;
                        }
                        stations[line.station].place(world, line.class as u16);
                        left -= 1;
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn handle(
        &mut self,
        world: &mut World,
        stations: &mut [Station<EXTRAS>],
        event: Event,
    ) {
        let station = event.station();
        if event.is(Action::Depart) {
            self.send_on(world, stations, station, event.subject());
        } else {
            handle_within(&mut stations[station], world, event);
        }
        self.record_endings(stations, station);
        if EXTRAS
            && self.held_up[station]
                .as_ref()
                .is_some_and(|held| !held.is_empty())
        {
            self.make_way(world, stations, station);
        }
    }

    #[inline(always)]
    fn fork(&self, station: usize, class: u16) -> Fork {
        self.forks[self.first_forks[station] as usize + usize::from(class)]
    }

    #[inline(always)]
    fn choose(&self, world: &mut World, fork: Fork) -> Destination {
        let ways = &self.ways[fork.first as usize..][..=fork.choices as usize];
        let Some(draws) = fork.draws else {
            return ways[0].1;
        };
        let (draw, choices) = (world.draws.draw(draws), &ways[..fork.choices as usize]);
        ways[choices.partition_point(|way| way.0 <= draw)].1
    }

    #[inline(always)]
    fn send_on(
        &mut self,
        world: &mut World,
        stations: &mut [Station<EXTRAS>],
        from: usize,
        server: u32,
    ) {
        let customer = world.customers[stations[from].departing(server)];
        let fork = self.fork(from, customer.class);
        let to = self.choose(world, fork);
        // One who returns to the same station keeps their place.
        if EXTRAS
            && to != EXIT
            && usize::from(to.station) != from
            && let Some(held_up) = &mut self.held_up[usize::from(to.station)]
            && stations[usize::from(to.station)].is_full()
        {
            held_up.push_back(HeldUp {
                station: from as u16,
                server,
                to,
            });
            return stations[from].hold_up(world, server);
        }
        stations[from].depart(world, server);
        if to == EXIT {
            self.journeys.complete(fork.class_of_network);
            if customer.journey.followed {
                let stay = Stay::of(&customer, Outcome::Served, world.now());
                (self.journeys).record(stay.after(
                    customer.journey,
                    customer.arrived,
                    fork.class_of_network,
                ));
            }
        } else {
            self.deliver(world, stations, to, customer.journey, customer.wait);
        }
    }

    /// Brings a customer to their next station, after a visit with this `wait`.
    #[inline(always)]
    fn deliver(
        &mut self,
        world: &mut World,
        stations: &mut [Station<EXTRAS>],
        to: Destination,
        journey: Journey,
        wait: f64,
    ) {
        let followed = match self.counting {
            Counting::Arrivals => world.customers.is_measuring(),
            Counting::Visits => world.customers.count_arrival(),
            Counting::Days => journey.followed,
        };
        let journey = Journey {
            waited: journey.waited + wait,
            is_new: false,
            ..journey
        };
        stations[usize::from(to.station)].receive(world, to.class, followed, journey);
        self.record_endings(stations, to.station.into());
    }

    /// Moves in those who wait for a station, while it has room. Each leaves room behind in turn.
    #[inline(never)]
    fn make_way(&mut self, world: &mut World, stations: &mut [Station<EXTRAS>], station: usize) {
        let (mut next, mut later) = (Some(station), Vec::new());
        while let Some(station) = next.take().or_else(|| later.pop()) {
            while !stations[station].is_full()
                && let Some(held) = self.held_up[station].as_mut().and_then(VecDeque::pop_front)
            {
                let from = usize::from(held.station);
                let customer = world.customers[stations[from].departing(held.server)];
                stations[from].let_go(world, held.server);
                self.deliver(world, stations, held.to, customer.journey, customer.wait);
                later.extend(next.replace(from));
            }
        }
    }

    /// Records the journeys that have ended at a station unserved.
    #[inline(always)]
    pub(super) fn record_endings(&mut self, stations: &mut [Station<EXTRAS>], station: usize) {
        while let Some(ending) = stations[station].take_ending() {
            self.record(station, ending);
        }
    }

    #[inline(never)]
    fn record(
        &mut self,
        station: usize,
        Ending {
            class,
            journey,
            visit,
        }: Ending,
    ) {
        let class = self.fork(station, class).class_of_network;
        match visit {
            Some((arrived, stay)) => self.journeys.record(stay.after(journey, arrived, class)),
            None => self.journeys.block(class, journey.period, true),
        }
    }
}

/// Kept out of line, so that the loop over departures stays small.
#[inline(never)]
fn handle_within<const EXTRAS: bool>(
    station: &mut Station<EXTRAS>,
    world: &mut World,
    event: Event,
) {
    if !event.is(Action::Depart) {
        station.handle(world, event);
    }
}
