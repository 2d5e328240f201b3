//! The future events: slots that each hold one scheduled event, and a tournament tree that knows
//! which is first.
//!
//! Simultaneous events happen in the order of [`Action`]: what frees a server comes before what
//! wants one, so departures come before arrivals. To keep rounding from overturning that, each
//! action is filed one instant later than the one before it.

use std::hint::select_unpredictable;

/// What an event does, and to which subject.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) enum Action {
    /// A server finishes a service.
    Depart,
    /// A server fails.
    Fail,
    /// A server's repair ends.
    Resume,
    /// A server's vacation ends.
    Return,
    /// A customer tries again: from the orbit, or in a line once another group may serve them.
    Retry,
    /// A customer gives up.
    Abandon,
    /// A class's next batch arrives.
    Arrive,
    /// A customer who was lost comes back.
    Redial,
}

const ACTION_BITS: u32 = 3;
// A new action must be decoded in `Event::action`, and fit in those bits.
const _: () = assert!(Action::Redial as u32 == 7);

/// An action at a station, and the server, customer or class that is its subject. They are packed in
/// one word, which the tree moves with one instruction.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::engine) struct Event(u64);

impl Event {
    #[inline(always)]
    pub(in crate::engine) fn new(station: u16, action: Action, subject: u32) -> Self {
        Self(u64::from(subject) << 32 | u64::from(station) << 16 | action as u64)
    }

    #[inline(always)]
    pub(in crate::engine) fn station(self) -> usize {
        usize::from((self.0 >> 16) as u16)
    }

    #[inline(always)]
    pub(in crate::engine) fn subject(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub(in crate::engine) fn action(self) -> Action {
        use Action::*;
        match self.code() {
            0 => Depart,
            1 => Fail,
            2 => Resume,
            3 => Return,
            4 => Retry,
            5 => Abandon,
            6 => Arrive,
            _ => Redial,
        }
    }

    /// The same as comparing [`Self::action`], in one instruction.
    #[inline(always)]
    pub(in crate::engine) fn is(self, action: Action) -> bool {
        self.0 as u8 == action as u8
    }

    #[inline(always)]
    fn code(self) -> usize {
        self.0 as usize % (1 << ACTION_BITS)
    }
}

/// A leaf of the tree, which holds at most one event. That event stays due until the slot is set
/// again or cancelled.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::engine) struct EventSlot(u32);

/// Times are never negative, so their bits sort as they do.
const NEVER: u64 = f64::INFINITY.to_bits();

pub(super) struct Calendar {
    /// The earliest filing time below each node. The second half are the leaves, and nodes `2n` and
    /// `2n + 1` are below node `n`.
    times: Vec<u64>,
    /// The event of each of those times.
    events: Vec<Event>,
    /// The root, kept apart so that reading it takes no pointer.
    first: (u64, Event),
    slots: usize,
    /// How much later than its time each action is filed.
    delays: [f64; 1 << ACTION_BITS],
}

impl Calendar {
    pub(super) fn new(instant: f64) -> Self {
        let delays = std::array::from_fn(|action| action as f64 * instant);
        Self {
            times: vec![NEVER; 4],
            events: vec![Event::default(); 4],
            first: (NEVER, Event::default()),
            slots: 0,
            delays,
        }
    }

    /// A new slot, with no event scheduled.
    #[cold]
    pub(super) fn add(&mut self) -> EventSlot {
        let leaves = self.times.len() / 2;
        if self.slots == leaves {
            self.times.resize(4 * leaves, NEVER);
            self.events.resize(4 * leaves, Event::default());
            self.times.copy_within(leaves..2 * leaves, 2 * leaves);
            self.events.copy_within(leaves..2 * leaves, 2 * leaves);
            for node in (1..2 * leaves).rev() {
                let winner =
                    2 * node + usize::from(self.times[2 * node + 1] < self.times[2 * node]);
                (self.times[node], self.events[node]) = (self.times[winner], self.events[winner]);
            }
            self.first = (self.times[1], self.events[1]);
        }
        self.slots += 1;
        EventSlot(self.slots as u32 - 1)
    }

    /// Plans an event, in place of any that the slot held.
    #[inline(always)]
    pub(super) fn set(&mut self, slot: EventSlot, time: f64, event: Event) {
        self.file(slot, (time + self.delays[event.code()]).to_bits(), event);
    }

    #[inline(always)]
    pub(super) fn cancel(&mut self, slot: EventSlot) {
        self.file(slot, NEVER, Event::default());
    }

    /// Replays the matches from one leaf to the root, with no branch to mispredict.
    #[inline(always)]
    fn file(&mut self, slot: EventSlot, mut time: u64, mut winner: Event) {
        // The length is a power of two, so the mask changes no index. It spares the bounds checks.
        let mask = self.times.len() - 1;
        let (times, events) = (&mut self.times[..=mask], &mut self.events[..=mask]);
        let mut node = times.len() / 2 + slot.0 as usize;
        loop {
            let (this, other) = (node & mask, (node ^ 1) & mask);
            (times[this], events[this]) = (time, winner);
            winner = select_unpredictable(times[other] < time, events[other], winner);
            time = time.min(times[other]);
            node /= 2;
            if node == 1 {
                break;
            }
        }
        self.first = (time, winner);
    }

    /// The next event and its time. Some event is always planned.
    #[inline(always)]
    pub(super) fn first(&self) -> (f64, Event) {
        let (filed, event) = self.first;
        (f64::from_bits(filed) - self.delays[event.code()], event)
    }

    /// How much later than its time an action is filed.
    #[inline(always)]
    pub(super) fn delay(&self, action: Action) -> f64 {
        self.delays[action as usize]
    }

    pub(super) fn len(&self) -> usize {
        self.slots
    }

    /// Counts time from `origin`. Subtraction keeps the order, so every winner stays one.
    pub(super) fn rewind(&mut self, origin: f64) {
        for time in self.times.iter_mut().chain([&mut self.first.0]) {
            *time = (f64::from_bits(*time) - origin).max(0.0).to_bits();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn events_come_in_order_as_slots_are_added_reset_and_cancelled() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut calendar, mut slots, mut times) = (Calendar::new(0.0), Vec::new(), Vec::new());
        for newest in 0..300 {
            slots.push(calendar.add());
            times.push(f64::INFINITY);
            let cancelled = rng.random_range(0..=newest);
            calendar.cancel(slots[cancelled]);
            times[cancelled] = f64::INFINITY;
            for set in [newest, rng.random_range(0..=newest)] {
                times[set] = rng.random();
                calendar.set(
                    slots[set],
                    times[set],
                    Event::new(7, Action::Retry, set as u32),
                );
            }
            let (time, event) = calendar.first();
            assert_eq!((event.station(), event.action()), (7, Action::Retry));
            assert_eq!(time, times.iter().copied().fold(1.0, f64::min));
            let first = event.subject() as usize;
            assert_eq!(time, std::mem::replace(&mut times[first], f64::INFINITY));
            calendar.cancel(slots[first]);
        }
    }
}
