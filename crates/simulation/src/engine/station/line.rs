//! The waiting line: one rank for each class under a priority rule, else one for all.

use std::collections::VecDeque;

use crate::engine::per_class::PerClass;
use crate::engine::world::{Customers, Ticket};

/// A void ticket is left in place until those ahead have gone, and [`WaitingLine::close_up`] then clears it.
pub(super) struct WaitingLine {
    ranks: PerClass<VecDeque<Ticket>>,
    last_rank: u16,
    /// One bit for each rank that has customers.
    occupied: u64,
}

impl WaitingLine {
    pub(super) fn new(ranks: usize) -> Self {
        Self {
            ranks: (0..ranks).map(|_| VecDeque::new()).collect(),
            last_rank: ranks as u16 - 1,
            occupied: 0,
        }
    }

    #[inline(always)]
    fn rank(&self, class: u16) -> u16 {
        class.min(self.last_rank)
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

    /// Takes the customer whose ticket `pick` takes from a rank.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        rank: u16,
        pick: impl FnOnce(&mut VecDeque<Ticket>) -> Option<Ticket>,
    ) -> Option<u32> {
        let ticket = pick(&mut self.ranks[rank])?;
        self.note_if_empty(rank);
        Some(ticket.customer)
    }

    /// Clears the head of a class's rank of those who have left.
    #[inline(always)]
    pub(super) fn close_up(&mut self, class: u16, customers: &Customers) {
        let rank = self.rank(class);
        let is_void = |ticket: &mut Ticket| !customers.is_valid(*ticket);
        while self.ranks[rank].pop_front_if(is_void).is_some() {}
        self.note_if_empty(rank);
    }

    /// Takes out and gives the customers who meet a condition.
    pub(super) fn remove_if(&mut self, condition: impl Fn(u32) -> bool) -> Vec<u32> {
        let mut removed = Vec::new();
        for rank in 0..=self.last_rank {
            self.ranks[rank].retain(|ticket| {
                let goes = condition(ticket.customer);
                removed.extend(goes.then_some(ticket.customer));
                !goes
            });
            self.note_if_empty(rank);
        }
        removed
    }

    pub(super) fn len(&self) -> usize {
        self.ranks.iter().map(VecDeque::len).sum()
    }

    #[inline(always)]
    fn note_if_empty(&mut self, rank: u16) {
        self.occupied &= !(u64::from(self.ranks[rank].is_empty()) << rank);
    }
}
