//! Processor sharing: all who are present are served at once, each at a speed of c/n or at most 1.
//!
//! So all gain service alike, and one clock of service gained times them. A customer leaves when it
//! has moved on by their work, and the order of leaving never changes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Station, remainder};
use crate::engine::tally::Outcome;
use crate::engine::world::{Action, EventSlot, World};

pub(super) struct Sharing {
    servers: f64,
    /// Holds the next departure.
    slot: EventSlot,
    /// The service that a customer who never left would have gained by the time `since`.
    gained: f64,
    since: f64,
    /// Each customer, after the `gained` at which they leave. It is never negative, so its bits sort.
    ends: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Sharing {
    pub(super) fn new(world: &mut World, servers: f64) -> Self {
        Self {
            servers,
            slot: world.add_slot(),
            gained: 0.0,
            since: 0.0,
            ends: BinaryHeap::new(),
        }
    }

    /// How long a unit of service takes.
    fn slowdown(&self) -> f64 {
        (self.ends.len() as f64 / self.servers).max(1.0)
    }

    /// Whether one of those present is all that keeps some server busy.
    fn has_server_each(&self) -> bool {
        self.ends.len() as f64 <= self.servers
    }

    /// Counts time from `origin`, and service from none.
    pub(super) fn rewind(&mut self, origin: f64) {
        self.since -= origin;
        let gained = std::mem::take(&mut self.gained);
        let earlier = |Reverse((end, customer))| {
            Reverse((remainder(f64::from_bits(end), gained).to_bits(), customer))
        };
        self.ends = self.ends.drain().map(earlier).collect();
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    #[inline(always)]
    pub(super) fn is_shared(&self) -> bool {
        EXTRAS && self.sharing.is_some()
    }

    /// Brings the service gained up to now. It must come before any change in who is present.
    pub(super) fn advance_sharing(&mut self, now: f64) {
        if let Some(sharing) = &mut self.sharing {
            let gain = (now - sharing.since) / sharing.slowdown();
            (sharing.gained, sharing.since) = (sharing.gained + gain, now);
            self.tally.share_out_serving(gain);
        }
    }

    /// Starts the service of a customer who is not yet tallied as present.
    pub(super) fn start_sharing(&mut self, world: &mut World, customer: u32) {
        self.advance_sharing(world.now());
        let Some(sharing) = &mut self.sharing else {
            return;
        };
        world.customers[customer].wait = 0.0;
        let end = sharing.gained + world.customers[customer].work;
        sharing.ends.push(Reverse((end.to_bits(), customer)));
        if sharing.has_server_each() {
            self.tally.change_shared_serving(1, world.now());
        }
        self.plan_shared_departure(world);
    }

    /// The customer whose shared service ends next.
    pub(super) fn first_to_finish(&self) -> Option<u32> {
        Some(self.sharing.as_ref()?.ends.peek()?.0.1)
    }

    pub(super) fn finish_sharing(&mut self, world: &mut World) {
        self.advance_sharing(world.now());
        let Some(sharing) = &mut self.sharing else {
            return;
        };
        if sharing.has_server_each() {
            self.tally.change_shared_serving(-1, world.now());
        }
        let Some(Reverse((_, customer))) = sharing.ends.pop() else {
            return;
        };
        self.plan_shared_departure(world);
        let class = self.leave(world, customer, Outcome::Served, world.now());
        self.tally.complete(class);
    }

    fn plan_shared_departure(&self, world: &mut World) {
        let Some(sharing) = &self.sharing else { return };
        match sharing.ends.peek() {
            Some(&Reverse((end, _))) => {
                let after = remainder(f64::from_bits(end), sharing.gained) * sharing.slowdown();
                world.set(sharing.slot, after, self.event(Action::Depart, 0));
            }
            None => world.cancel(sharing.slot),
        }
    }
}
