//! The future events, in order of time.
//!
//! Simultaneous events happen in the order of [`Action`]: what frees a server comes before what
//! wants one, so departures come before arrivals. To keep rounding from overturning that, each
//! action is filed one instant later than the one before it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What an event does, and to which subject.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    /// A server finishes a service.
    Depart,
    /// A server fails.
    Fail,
    /// A server's repair ends.
    Resume,
    /// A server's vacation ends.
    Return,
    /// A customer tries again from the orbit.
    Retry,
    /// A customer gives up.
    Abandon,
    /// A class's next batch arrives.
    Arrive,
}

/// A server, customer or class, with the stamp it had when the event was planned. An event is
/// cancelled by changing its subject's stamp.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket {
    pub(super) index: u32,
    pub(super) stamp: u32,
}

/// Time, action, index and stamp, from the highest bits down. Times are never negative, so their
/// bits sort as they do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u128);

const INDEX_BITS: u32 = 29;

impl Entry {
    fn filed(self) -> f64 {
        f64::from_bits((self.0 >> 64) as u64)
    }

    fn refiled(self, time: f64) -> Self {
        Self(u128::from(time.to_bits()) << 64 | u128::from(self.0 as u64))
    }

    fn event(self) -> (Action, Ticket) {
        use Action::*;
        let word = (self.0 >> 32) as u32;
        let action = [Depart, Fail, Resume, Return, Retry, Abandon, Arrive, Arrive]
            [(word >> INDEX_BITS) as usize];
        (
            action,
            Ticket {
                index: word & ((1 << INDEX_BITS) - 1),
                stamp: self.0 as u32,
            },
        )
    }
}

pub(super) struct Calendar {
    entries: BinaryHeap<Reverse<Entry>>,
    instant: f64,
}

impl Calendar {
    pub(super) fn new(instant: f64) -> Self {
        Self {
            entries: BinaryHeap::new(),
            instant,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    fn delay(&self, action: Action) -> f64 {
        f64::from(action as u8) * self.instant
    }

    #[inline]
    pub(super) fn plan(&mut self, time: f64, action: Action, ticket: Ticket) {
        let word = (action as u32) << INDEX_BITS | ticket.index;
        let entry = Entry(u128::from(word) << 32 | u128::from(ticket.stamp));
        self.entries
            .push(Reverse(entry.refiled(time + self.delay(action))));
    }

    /// The time of the next event; infinite when there is none.
    pub(super) fn next_time(&self) -> f64 {
        self.entries.peek().map_or(f64::INFINITY, |entry| {
            entry.0.filed() - self.delay(entry.0.event().0)
        })
    }

    #[inline]
    pub(super) fn pop(&mut self) -> (f64, Action, Ticket) {
        let Reverse(entry) = self
            .entries
            .pop()
            .expect("an arrival or a departure is always planned");
        let (action, ticket) = entry.event();
        (entry.filed() - self.delay(action), action, ticket)
    }

    pub(super) fn retain(&mut self, keep: impl Fn(Action, Ticket) -> bool) {
        self.entries.retain(|entry| {
            let (action, ticket) = entry.0.event();
            keep(action, ticket)
        });
    }

    /// Counts time from `origin`.
    pub(super) fn rewind(&mut self, origin: f64) {
        let mut entries = std::mem::take(&mut self.entries).into_vec();
        for Reverse(entry) in &mut entries {
            *entry = entry.refiled((entry.filed() - origin).max(0.0));
        }
        self.entries = entries.into();
    }
}
