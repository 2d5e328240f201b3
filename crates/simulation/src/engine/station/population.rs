//! A finite source. Its members are of one class, and each comes again some time after leaving.

use super::Station;
use crate::engine::world::{EventSlot, World};

pub(super) struct Population {
    size: u32,
    slots: Vec<EventSlot>,
    /// The members who are at the station. They are alike, so any may stand for one who leaves.
    present: Vec<u32>,
}

impl Population {
    pub(super) fn new(size: u32) -> Self {
        Self {
            size,
            slots: Vec::new(),
            present: Vec::new(),
        }
    }

    /// A member comes to the station.
    #[inline(always)]
    pub(super) fn take(&mut self, world: &mut World, member: u32) {
        world.cancel(self.slots[member as usize]);
        self.present.push(member);
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    pub(super) fn plan_first_requests(&mut self, world: &mut World) {
        while let Some(population) = &mut self.population
            && let member = population.slots.len() as u32
            && member < population.size
        {
            let slot = world.add_slot();
            population.slots.push(slot);
            self.plan_arrival(world, 0, slot, member);
        }
    }

    /// A member who leaves or is turned away will come again.
    #[inline(always)]
    pub(super) fn return_to_population(&mut self, world: &mut World) {
        if let Some(population) = &mut self.population
            && let Some(member) = population.present.pop()
        {
            let slot = population.slots[member as usize];
            self.plan_arrival(world, 0, slot, member);
        }
    }
}
