//! The orbit, where customers who find every server taken wait to try again.
//!
//! In general each customer has a clock, and most attempts fail. Exponential clocks forget, so one
//! clock at the sum of their rates can stand for them all, and need only run while a server is idle.

use fuzzyq_queue::Queue;

use super::Station;
use crate::engine::world::{Action, Countdown, Customer, EventSlot, Ticket, Timer, World};
use crate::random::Purpose;

pub(super) struct Orbit {
    retrial: Timer,
    shared_clock: Option<EventSlot>,
    /// Those on the shared clock. One who has given up stays until picked, and the attempt is void.
    members: Vec<Ticket>,
}

impl Orbit {
    pub(super) fn new(world: &mut World, station: u16, queue: &Queue<f64>) -> Option<Self> {
        let retrial = queue.retrial?;
        // In groups, a server who is idle for one customer is not for another.
        let shares_clock = retrial.shape.is_memoryless() && queue.groups().is_empty();
        Some(Self {
            retrial: world
                .draws
                .of_station(station)
                .open(Purpose::Retrial, 0, retrial),
            shared_clock: shares_clock.then(|| world.add_slot()),
            members: Vec::new(),
        })
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    #[inline(always)]
    pub(super) fn join_orbit(&mut self, world: &mut World, customer: u32) {
        let Some(orbit) = &mut self.orbit else { return };
        if orbit.shared_clock.is_some() {
            orbit.members.push(world.customers.ticket(customer));
        } else {
            let after = world.draws.draw(orbit.retrial);
            let event = self.event(Action::Retry, customer);
            world.start_countdown(Countdown::Retrial, after, event);
        }
    }

    /// Starts the shared clock afresh, now that a server is idle, and says whether it runs. The
    /// orbit only grows while none is, so a clock that is left running at an old rate does no harm.
    #[inline(always)]
    pub(super) fn restart_orbit_clock(&mut self, world: &mut World) -> bool {
        let Some(orbit) = &self.orbit else {
            return false;
        };
        let (Some(slot), clocks @ 1..) = (orbit.shared_clock, orbit.members.len()) else {
            return false;
        };
        let after = world.draws.draw(orbit.retrial) / f64::from(clocks as u32);
        world.set(slot, after, self.event(Action::Retry, 0));
        true
    }

    #[inline(always)]
    pub(super) fn retry(&mut self, world: &mut World, customer: u32) {
        let Some(orbit) = &mut self.orbit else {
            if EXTRAS {
                self.widen(world, customer);
            }
            return;
        };
        let Some(shared_clock) = orbit.shared_clock else {
            return self.retry_alone(world, customer);
        };
        if self.servers.any_idle() {
            let picked = world.draws.pick(orbit.members.len());
            let picked = orbit.members.swap_remove(picked);
            if world.customers.is_valid(picked)
                && let Some(server) = self.take_idle_server(world)
            {
                self.assign(world, server, picked.customer);
            }
        }
        if !(self.servers.any_idle() && self.restart_orbit_clock(world)) {
            world.cancel(shared_clock);
        }
    }

    fn retry_alone(&mut self, world: &mut World, customer: u32) {
        let Customer { class, arrived, .. } = world.customers[customer];
        match self.pick_server(world, class, world.now() - arrived) {
            Some(server) => {
                self.assign(world, server, customer);
                world.stop_countdown(Countdown::Retrial, customer);
            }
            None => self.join_orbit(world, customer),
        }
    }
}
