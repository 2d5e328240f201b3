//! A world with stations in it, and the loop that hands each event to its station.

use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_queue::{Measure, Queue};

use super::station::Station;
use super::tally::Tally;
use super::world::{Action, Draws, Event, World};
use crate::SimulationError;
use crate::run::time_scale;

const EVENTS_BETWEEN_CHECKS: u64 = 4096;

/// The whole state of one replication. A clone has the same future.
#[derive(Clone)]
pub(super) struct System<const EXTRAS: bool> {
    pub(super) world: World,
    /// A queue is a system of one.
    stations: [Station<EXTRAS>; 1],
    events: u64,
}

impl<const EXTRAS: bool> System<EXTRAS> {
    /// An empty queue at time zero.
    pub(super) fn new(queue: &Queue<f64>, measures: &[Measure], draws: Draws) -> Self {
        let mut world = World::new(time_scale(queue), draws);
        let stations = [Station::new(&mut world, 0, queue, measures)];
        Self {
            world,
            stations,
            events: 0,
        }
    }

    /// The queue's tally, up to date.
    pub(super) fn tally(&mut self) -> &mut Tally<EXTRAS> {
        self.stations[0].tally(&mut self.world)
    }

    /// Records the stay so far of each followed customer who has not left.
    pub(super) fn record_those_present(&mut self) {
        for station in &mut self.stations {
            station.record_those_present(&mut self.world);
        }
    }

    #[inline(never)]
    pub(super) fn run_while(
        &mut self,
        cancelled: &AtomicBool,
        going: impl Fn(&World) -> bool,
    ) -> Result<(), SimulationError> {
        while going(&self.world) {
            if cancelled.load(Ordering::Relaxed) {
                return Err(SimulationError::Cancelled);
            }
            if self.events > 1000 * (self.world.customers.arrived() + 10_000) {
                return Err(SimulationError::TooManyEvents);
            }
            let mut events = 0;
            while events < EVENTS_BETWEEN_CHECKS && going(&self.world) {
                let event = self.world.advance();
                if self.world.is_due_to_rewind() {
                    self.rewind_before(event);
                }
                self.stations[event.station()].handle(&mut self.world, event);
                events += 1;
            }
            self.events += events;
        }
        Ok(())
    }

    /// The clock is set back at arrivals, which end the long idle spells.
    #[cold]
    fn rewind_before(&mut self, event: Event) {
        if event.is(Action::Arrive) {
            let origin = self.world.rewind();
            for station in &mut self.stations {
                station.rewind(origin);
            }
        }
    }
}
