//! Preemptive-resume priority. The service interrupted is the latest begun of the lowest class.

use super::Station;
use crate::engine::world::World;

/// A server's service period: from when it begins or resumes a service until it stops.
#[derive(Clone, Copy)]
struct ServicePeriod {
    server: u32,
    number: u32,
}

pub(super) struct Preemption {
    /// For each class, its service periods in the order begun. Ended ones are cleared out lazily.
    periods: Vec<Vec<ServicePeriod>>,
    /// For each server, how many of its service periods have ended.
    ended: Vec<u32>,
}

impl Preemption {
    pub(super) fn new(classes: usize) -> Self {
        Self {
            periods: vec![Vec::new(); classes],
            ended: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn begin_service(&mut self, class: u16, server: u32) {
        if self.ended.len() <= server as usize {
            self.ended.resize(server as usize + 1, 0);
        }
        let periods = &mut self.periods[usize::from(class)];
        if periods.len() > 2 * self.ended.len() + 16 {
            periods.retain(|period| self.ended[period.server as usize] == period.number);
        }
        let number = self.ended[server as usize];
        periods.push(ServicePeriod { server, number });
    }

    #[inline(always)]
    pub(super) fn end_service(&mut self, server: u32) {
        let ended = &mut self.ended[server as usize];
        *ended = ended.wrapping_add(1);
    }

    /// The server that last began on the lowest class below `class`.
    #[inline(always)]
    fn take_below(&mut self, class: usize) -> Option<u32> {
        for periods in self.periods[class + 1..].iter_mut().rev() {
            while let Some(ServicePeriod { server, number }) = periods.pop() {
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
