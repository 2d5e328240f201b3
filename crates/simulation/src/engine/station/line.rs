//! The waiting line: one rank for each class under a priority rule, else one for all.

use std::collections::VecDeque;

use crate::engine::per_class::PerClass;
use crate::engine::world::{Customers, Ticket};

/// A customer who gives up is left in place until those ahead have gone, so the head of each rank
/// is always still waiting.
#[derive(Clone, Default)]
pub(super) struct Line {
    ranks: PerClass<VecDeque<Ticket>>,
    /// The bits of a class that are its rank: all or none.
    rank_mask: u16,
    /// One bit for each rank that has customers.
    occupied: u64,
}

impl Line {
    pub(super) fn in_order() -> Self {
        Self::default()
    }

    pub(super) fn by_class() -> Self {
        Self {
            rank_mask: u16::MAX,
            ..Self::default()
        }
    }

    #[inline(always)]
    fn rank(&self, class: u16) -> u16 {
        class & self.rank_mask
    }

    /// The highest rank that has customers.
    #[inline(always)]
    pub(super) fn first_rank(&self) -> Option<u16> {
        (self.occupied != 0).then(|| self.occupied.trailing_zeros() as u16)
    }

    #[inline(always)]
    pub(super) fn join(&mut self, class: u16, ticket: Ticket) {
        let rank = self.rank(class);
        self.ranks[rank].push_back(ticket);
        self.occupied |= 1 << rank;
    }

    /// Puts an interrupted customer at the head of their rank.
    pub(super) fn rejoin(&mut self, class: u16, ticket: Ticket) {
        let rank = self.rank(class);
        self.ranks[rank].push_front(ticket);
        self.occupied |= 1 << rank;
    }

    /// Takes the next customer to be served.
    #[inline(always)]
    pub(super) fn take(&mut self, customers: &Customers) -> Option<u32> {
        let rank = self.first_rank()?;
        let head = self.ranks[rank].pop_front()?;
        self.close_up(rank, customers);
        Some(head.customer)
    }

    /// Clears the head of a class's rank of those who have left.
    #[inline(always)]
    pub(super) fn close_up(&mut self, class: u16, customers: &Customers) {
        let rank = self.rank(class);
        let tickets = &mut self.ranks[rank];
        while tickets
            .pop_front_if(|ticket| !customers.is_valid(*ticket))
            .is_some()
        {}
        self.occupied &= !(u64::from(tickets.is_empty()) << rank);
    }
}
