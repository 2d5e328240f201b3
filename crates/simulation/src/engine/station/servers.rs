//! The pool of servers: who is idle, and whom each of the others has.

use fuzzyq_queue::Servers;

use crate::engine::world::{EventSlot, World};

struct Server {
    slot: EventSlot,
    customer: u32,
    /// When the present service period began.
    since: f64,
}

/// Servers are made when first needed, since there may be no end to them.
pub(super) struct ServerPool {
    made: Vec<Server>,
    unmade: u64,
    idle: Vec<u32>,
    /// How many more are on duty than are scheduled.
    surplus: u64,
    scheduled: u64,
    off_duty: Vec<u32>,
}

impl ServerPool {
    pub(super) fn new(servers: Servers) -> Self {
        Self {
            made: Vec::new(),
            unmade: servers.count() as u64,
            idle: Vec::new(),
            surplus: 0,
            scheduled: servers.count() as u64,
            off_duty: Vec::new(),
        }
    }

    /// Takes an idle server, and calls `when_made` if it is a new one.
    #[inline(always)]
    pub(super) fn claim(
        &mut self,
        world: &mut World,
        when_made: impl FnOnce(&mut World),
    ) -> Option<u32> {
        if self.unmade > 0 && self.idle.is_empty() {
            self.make(world);
            when_made(world);
        }
        self.idle.pop()
    }

    #[cold]
    fn make(&mut self, world: &mut World) {
        self.idle.push(self.made.len() as u32);
        self.add(world);
        self.unmade -= 1;
    }

    /// Makes a server that is never idle here, since groups keep their own lists.
    pub(super) fn add(&mut self, world: &mut World) {
        self.made.push(Server {
            slot: world.add_slot(),
            customer: 0,
            since: 0.0,
        });
    }

    #[inline(always)]
    pub(super) fn make_idle(&mut self, server: u32) {
        self.idle.push(server);
    }

    /// Whether one that has been used is idle.
    #[inline(always)]
    pub(super) fn any_idle(&self) -> bool {
        !self.idle.is_empty()
    }

    /// Changes how many should be on duty, and gives the change in the surplus. Those who have a
    /// customer stay until they have finished.
    pub(super) fn schedule(&mut self, count: u64) -> i64 {
        let before = self.surplus;
        self.surplus += self.scheduled.saturating_sub(count);
        let mut added = count.saturating_sub(std::mem::replace(&mut self.scheduled, count));
        let staying = added.min(self.surplus);
        (self.surplus, added) = (self.surplus - staying, added - staying);

        let returning = self.off_duty.len().min(added as usize);
        self.idle
            .extend(self.off_duty.drain(self.off_duty.len() - returning..));
        self.unmade += added - returning as u64;

        let unmade = self.unmade.min(self.surplus);
        (self.unmade, self.surplus) = (self.unmade - unmade, self.surplus - unmade);
        while self.has_surplus()
            && let Some(server) = self.idle.pop()
        {
            self.send_home(server);
        }
        self.surplus as i64 - before as i64
    }

    #[inline(always)]
    pub(super) fn has_surplus(&self) -> bool {
        self.surplus > 0
    }

    /// Takes one of the surplus off duty.
    pub(super) fn send_home(&mut self, server: u32) {
        self.surplus -= 1;
        self.off_duty.push(server);
    }

    /// How many have been used.
    pub(super) fn len(&self) -> usize {
        self.made.len()
    }

    #[inline(always)]
    pub(super) fn slot(&self, server: u32) -> EventSlot {
        self.made[server as usize].slot
    }

    /// The customer of the latest service period.
    #[inline(always)]
    pub(super) fn customer(&self, server: u32) -> u32 {
        self.made[server as usize].customer
    }

    /// Gives the server's slot, for the end of the service period.
    #[inline(always)]
    pub(super) fn begin_service(&mut self, server: u32, customer: u32, now: f64) -> EventSlot {
        let server = &mut self.made[server as usize];
        (server.customer, server.since) = (customer, now);
        server.slot
    }

    #[inline(always)]
    pub(super) fn time_in_service(&self, server: u32, now: f64) -> f64 {
        now - self.made[server as usize].since
    }

    /// Counts time from `origin`.
    pub(super) fn rewind(&mut self, origin: f64) {
        for server in &mut self.made {
            server.since -= origin;
        }
    }
}
