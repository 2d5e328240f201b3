//! The policy that picks a customer for a server who has become free: the discipline.

use std::collections::VecDeque;

use fuzzyq_queue::Discipline;

use super::Station;
use crate::engine::world::{Ticket, World};

/// The order of service within one rank of the line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ServiceOrder {
    FirstCome,
    LastCome,
    Random,
}

impl ServiceOrder {
    pub(super) fn of(discipline: Discipline) -> Self {
        match discipline {
            // Shared servers have no line.
            Discipline::Fcfs | Discipline::Shared => Self::FirstCome,
            Discipline::Priority | Discipline::Preemptive => Self::FirstCome,
            Discipline::LastCome => Self::LastCome,
            Discipline::Random => Self::Random,
        }
    }

    /// Takes the next customer's ticket from a rank, whose tickets are in order of arrival unless
    /// the order is random. The first is always valid. Any other may be void, its customer having given
    /// up, and must not be given.
    #[inline(always)]
    fn take(self, tickets: &mut VecDeque<Ticket>, world: &mut World) -> Option<Ticket> {
        loop {
            let ticket = match self {
                Self::FirstCome => return tickets.pop_front(),
                Self::LastCome => tickets.pop_back()?,
                Self::Random => tickets.swap_remove_back(world.draws.pick(tickets.len()))?,
            };
            if world.customers.is_valid(ticket) {
                return Some(ticket);
            }
        }
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Takes from the line the customer whom a server serves next. Outside [groups](super::groups) the
    /// servers are alike, so each takes from the highest rank that has anyone.
    #[inline(always)]
    pub(super) fn pick_customer(&mut self, world: &mut World) -> Option<u32> {
        loop {
            let rank = self.line.first_rank()?;
            let order = if EXTRAS {
                self.order
            } else {
                ServiceOrder::FirstCome
            };
            let customer = self.line.take(rank, |tickets| order.take(tickets, world))?;
            if EXTRAS {
                self.line.close_up(rank, &world.customers);
                return Some(customer);
            }
            if !self.notice_abandonment(world, customer) {
                return Some(customer);
            }
        }
    }
}
