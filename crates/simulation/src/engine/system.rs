//! A world with stations in it, and the loop that hands each event to its station.

use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_model::StructuralAnalysis;
use fuzzyq_queue::Measure;

use super::router::Router;
use super::station::Station;
use super::whole_network::WholeNetwork;
use super::world::{Action, Draws, World};
use crate::run::{INSTANT, time_scale};
use crate::{Observation, SimulationError};

/// Cancellation is noticed within so many events, which take well under a millisecond.
const EVENTS_BETWEEN_CHECKS: u64 = 4096;
/// The limit on events counts this many customers more than have come, so that a slow start passes.
const HEAD_START: u64 = 10_000;

/// The most events for each customer: 1,000, or 20 for each station of a large network. Only a model
/// whose retrials, vacations or loops far outpace its arrivals has more.
pub(crate) fn most_events_a_customer(stations: usize) -> u64 {
    (20 * stations as u64).max(1000)
}

/// When a run of events stops. It is plain data, so that each loop is compiled once.
#[derive(Clone, Copy)]
pub(super) enum Until {
    /// So many have arrived.
    Arrivals(u64),
    /// Every followed customer has left, or so many have arrived.
    Drained(u64),
    /// The next event is no earlier than this time from the very start.
    Time(f64),
}

impl Until {
    #[inline(always)]
    fn is_ahead(self, world: &World) -> bool {
        match self {
            Self::Arrivals(count) => world.customers.arrived() < count,
            Self::Drained(count) => {
                world.customers.any_followed() && world.customers.arrived() < count
            }
            Self::Time(time) => world.next_event_time() < time,
        }
    }
}

/// The whole state of one replication.
pub(super) struct System<const EXTRAS: bool> {
    pub(super) world: World,
    pub(super) stations: Vec<Station<EXTRAS>>,
    /// A queue has none.
    pub(super) router: Option<Box<Router<EXTRAS>>>,
    /// For each station, which class of the network each of its own is.
    classes: Vec<Vec<usize>>,
    /// The events so far, which [`most_events_a_customer`] limits.
    pub(super) events: u64,
}

impl<const EXTRAS: bool> System<EXTRAS> {
    /// At time zero, with nobody there but those who circulate.
    pub(super) fn new(analysis: &StructuralAnalysis, measures: &[Measure], draws: Draws) -> Self {
        let model = analysis.model();
        let scale = analysis
            .stations()
            .iter()
            .map(time_scale)
            .fold(f64::INFINITY, f64::min);
        let longest = model.day().map_or(f64::MAX, |day| day.period);
        Self::in_world(
            World::new(INSTANT * scale.min(longest), draws),
            analysis,
            measures,
        )
    }

    /// A [new](Self::new) system in a world that has been made for it.
    pub(super) fn in_world(
        mut world: World,
        analysis: &StructuralAnalysis,
        measures: &[Measure],
    ) -> Self {
        let model = analysis.model();
        let of = |station: Option<u16>| -> Vec<Measure> {
            measures
                .iter()
                .copied()
                .filter(|m| m.station == station)
                .collect()
        };
        let station = |id: u16| {
            let asked = of(model.station_id(id.into()));
            Station::new(&mut world, id, analysis, &asked)
        };
        let mut stations: Vec<_> = (0..model.stations.len() as u16).map(station).collect();
        let router = model.network().map(|network| {
            let router = Router::new(&mut world, analysis, network, &of(None));
            router.populate(&mut world, &mut stations, analysis);
            Box::new(router)
        });
        let nodes = model
            .network()
            .into_iter()
            .flat_map(|network| &network.nodes);
        Self {
            world,
            stations,
            router,
            classes: nodes.map(|node| node.classes.clone()).collect(),
            events: 0,
        }
    }

    /// Brings every tally up to date.
    fn catch_up(&mut self) {
        for station in 0..self.stations.len() {
            self.stations[station].tally(&mut self.world);
            if let Some(router) = &mut self.router {
                router.record_endings(&mut self.stations, station);
            }
        }
    }

    /// Forgets the time so far.
    pub(super) fn start_measuring(&mut self) {
        let now = self.world.now();
        (self.stations.iter_mut()).for_each(|station| station.tally(&mut self.world).start(now));
        (self.router.iter_mut()).for_each(|router| router.journeys.start(now));
    }

    /// For each line, those present and those shed from an endless line.
    pub(super) fn backlog(&mut self) -> Vec<f64> {
        let backlog = |station: &mut Station<EXTRAS>| station.tally(&mut self.world).backlog();
        self.stations.iter_mut().flat_map(backlog).collect()
    }

    /// The measures now, after so many measured customers.
    pub(super) fn observe(&mut self, measures: &[Measure], customers: u64) -> Observation {
        self.catch_up();
        let now = self.world.now();
        let tallies: Vec<_> = self.stations.iter().map(Station::tally_so_far).collect();
        let totals = |&measure: &Measure| match (measure.station, &self.router) {
            (None, Some(router)) => WholeNetwork {
                journeys: &router.journeys,
                stations: &tallies,
                classes: &self.classes,
                now,
            }
            .totals(measure),
            (station, _) => tallies[station.map_or(0, usize::from)].totals(measure, now),
        };
        let (values, counts) = (measures.iter())
            .map(|measure| totals(measure).observed(measure.kind))
            .unzip();
        let control = |i: usize| tallies.iter().map(|tally| tally.controls()[i]).sum::<f64>();
        Observation {
            values,
            counts,
            controls: [0, 1].map(|i| control(i) / customers as f64),
        }
    }

    /// Records the stay so far of each followed customer who has not left.
    pub(super) fn record_those_present(&mut self) {
        self.catch_up();
        for customer in self.world.customers.followed() {
            self.stations[usize::from(customer.station)]
                .record_unfinished(customer, self.world.now());
        }
    }

    pub(super) fn run(
        &mut self,
        until: Until,
        cancelled: &AtomicBool,
    ) -> Result<(), SimulationError> {
        let most_events = most_events_a_customer(self.stations.len());
        while until.is_ahead(&self.world) {
            if cancelled.load(Ordering::Relaxed) {
                return Err(SimulationError::Cancelled);
            }
            if self.events > most_events * (self.world.customers.arrived() + HEAD_START) {
                return Err(SimulationError::TooManyEvents);
            }
            self.events += match (&self.router, until) {
                (Some(_), _) => self.run_network(until),
                (None, Until::Arrivals(count)) => {
                    self.run_queue(|world| Until::Arrivals(count).is_ahead(world))
                }
                (None, _) => self.run_queue(|world| until.is_ahead(world)),
            };
            if self.world.now().is_infinite() {
                return Err(SimulationError::Stuck);
            }
        }
        Ok(())
    }

    /// Handles some events, and says how many.
    #[inline(never)]
    fn run_queue(&mut self, going: impl Fn(&World) -> bool) -> u64 {
        let (world, stations, mut events) = (&mut self.world, &mut self.stations[..1], 0);
        while events < EVENTS_BETWEEN_CHECKS && going(world) {
            let event = world.advance();
            // The clock is set back at arrivals, which end the long idle periods.
            if world.is_due_to_rewind() && event.is(Action::Arrive) {
                rewind(world, stations, None);
            }
            stations[0].handle(world, event);
            events += 1;
        }
        events
    }

    #[inline(never)]
    fn run_network(&mut self, until: Until) -> u64 {
        let (world, stations, mut events) = (&mut self.world, &mut self.stations[..], 0);
        let Some(router) = &mut self.router else {
            return 0;
        };
        while events < EVENTS_BETWEEN_CHECKS && until.is_ahead(world) {
            let event = world.advance();
            if world.is_late() {
                if world.now().is_infinite() {
                    break;
                }
                if world.is_due_to_rewind() {
                    rewind(world, stations, Some(router));
                }
            }
            router.handle(world, stations, event);
            events += 1;
        }
        events
    }

    /// Counts time from now, as the very start.
    pub(super) fn restart_clock(&mut self) {
        rewind(
            &mut self.world,
            &mut self.stations,
            self.router.as_deref_mut(),
        );
        self.world.forget_epoch();
    }
}

#[cold]
fn rewind<const EXTRAS: bool>(
    world: &mut World,
    stations: &mut [Station<EXTRAS>],
    router: Option<&mut Router<EXTRAS>>,
) {
    let origin = world.rewind();
    stations
        .iter_mut()
        .for_each(|station| station.rewind(origin));
    if let Some(router) = router {
        router.journeys.rewind(origin);
    }
}
