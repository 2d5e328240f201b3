//! Preemptive-resume priority. The service interrupted is the latest begun of the lowest class.

use super::Station;
use crate::engine::world::World;

/// A server's spell of serving.
#[derive(Clone, Copy)]
struct Spell {
    server: u32,
    number: u32,
}

pub(super) struct Preemption {
    /// For each class, its spells in the order begun. Ended ones are cleared out lazily.
    spells: Vec<Vec<Spell>>,
    /// For each server, how many of its spells have ended.
    ended: Vec<u32>,
}

impl Preemption {
    pub(super) fn new(classes: usize) -> Self {
        Self {
            spells: vec![Vec::new(); classes],
            ended: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn begin_spell(&mut self, class: u16, server: u32) {
        if self.ended.len() <= server as usize {
            self.ended.resize(server as usize + 1, 0);
        }
        let spells = &mut self.spells[usize::from(class)];
        if spells.len() > 2 * self.ended.len() + 16 {
            spells.retain(|spell| self.ended[spell.server as usize] == spell.number);
        }
        let number = self.ended[server as usize];
        spells.push(Spell { server, number });
    }

    #[inline(always)]
    pub(super) fn end_spell(&mut self, server: u32) {
        let ended = &mut self.ended[server as usize];
        *ended = ended.wrapping_add(1);
    }

    /// The server that last began on the lowest class below `class`.
    #[inline(always)]
    fn take_below(&mut self, class: usize) -> Option<u32> {
        for spells in self.spells[class + 1..].iter_mut().rev() {
            while let Some(Spell { server, number }) = spells.pop() {
                if self.ended[server as usize] == number {
                    return Some(server);
                }
            }
        }
        None
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Gives the head of the line the server of a lower class, if any has one.
    #[inline(always)]
    pub(super) fn preempt(&mut self, world: &mut World) {
        while let Some(preemption) = &mut self.preemption
            && !self.servers.has_surplus()
            && let Some(class) = self.line.first_rank()
            && let Some(server) = preemption.take_below(class.into())
        {
            self.interrupt(world, server);
        }
    }

    fn interrupt(&mut self, world: &mut World, server: u32) {
        let customer = self.pause(world, server);
        let ticket = world.customers.ticket(customer);
        self.line.rejoin(world.customers[customer].class, ticket);
        self.release(world, server);
    }
}
