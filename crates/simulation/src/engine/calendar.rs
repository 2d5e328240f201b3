//! The future events: a set of alarms, and a tournament tree that knows which rings first.
//!
//! Simultaneous events happen in the order of [`Action`]: what frees a server comes before what
//! wants one, so departures come before arrivals. To keep rounding from overturning that, each
//! action is filed one instant later than the one before it.

use std::hint::select_unpredictable;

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

/// The handle of one alarm, which holds at most one event. From the highest bits down it packs the
/// alarm's leaf of the tree, the server, customer or class that owns it, and room for an action.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Alarm(u64);

const ACTION_BITS: u32 = 3;

impl Alarm {
    const NONE: Self = Self(u64::MAX);

    pub(super) fn subject(self) -> u32 {
        self.0 as u32 >> ACTION_BITS
    }

    fn leaf(self) -> usize {
        (self.0 >> 32) as usize
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Event {
    pub(super) time: f64,
    pub(super) action: Action,
    pub(super) alarm: Alarm,
}

/// Times are never negative, so their bits sort as they do.
const NEVER: u64 = f64::INFINITY.to_bits();

pub(super) struct Calendar {
    /// Node 1 is the root, and the second half are the leaves. Each node holds the earliest filing
    /// time below it, with its alarm and action.
    nodes: Vec<(u64, u64)>,
    alarms: usize,
    /// The alarm that rang last. Most are set again at once, so it is silenced only if it is not.
    ringing: Alarm,
    /// How much later than its time each action is filed.
    delays: [f64; 1 << ACTION_BITS],
}

impl Calendar {
    pub(super) fn new(instant: f64) -> Self {
        let delays = std::array::from_fn(|action| action as f64 * instant);
        Self {
            nodes: vec![(NEVER, 0); 2],
            alarms: 0,
            ringing: Alarm::NONE,
            delays,
        }
    }

    /// A new alarm, not yet set.
    #[cold]
    pub(super) fn add(&mut self, subject: u32) -> Alarm {
        let leaves = self.nodes.len() / 2;
        if self.alarms == leaves {
            let old = std::mem::replace(&mut self.nodes, vec![(NEVER, 0); 4 * leaves]);
            self.nodes[2 * leaves..3 * leaves].copy_from_slice(&old[leaves..]);
            for node in (1..2 * leaves).rev() {
                self.nodes[node] = self.nodes[2 * node].min(self.nodes[2 * node + 1]);
            }
        }
        self.alarms += 1;
        Alarm((self.alarms as u64 - 1) << 32 | u64::from(subject << ACTION_BITS))
    }

    /// Plans an event, in place of any that the alarm held.
    #[inline(always)]
    pub(super) fn set(&mut self, alarm: Alarm, time: f64, action: Action) {
        self.file(
            alarm,
            (time + self.delays[action as usize]).to_bits(),
            action,
        );
    }

    #[inline(always)]
    pub(super) fn cancel(&mut self, alarm: Alarm) {
        self.file(alarm, NEVER, Action::Depart);
    }

    /// Replays the matches from one leaf to the root, with no branch to mispredict.
    #[inline(always)]
    fn file(&mut self, alarm: Alarm, mut time: u64, action: Action) {
        self.ringing = select_unpredictable(self.ringing == alarm, Alarm::NONE, self.ringing);
        let (pairs, _) = self.nodes.as_chunks_mut::<2>();
        let (mut node, mut winner) = (pairs.len() + alarm.leaf(), alarm.0 | action as u64);
        while node > 1 {
            let pair = &mut pairs[node / 2];
            let (other_time, other) = pair[!node & 1];
            pair[node & 1] = (time, winner);
            winner = select_unpredictable(other_time < time, other, winner);
            time = time.min(other_time);
            node /= 2;
        }
        pairs[0][1] = (time, winner);
    }

    /// The next event, left in place.
    #[inline(always)]
    pub(super) fn peek(&mut self) -> Event {
        use Action::*;
        if self.ringing != Alarm::NONE {
            self.cancel(self.ringing);
        }
        let (filed, winner) = self.nodes[1];
        let code = winner as usize % self.delays.len();
        let action = match code {
            0 => Depart,
            1 => Fail,
            2 => Resume,
            3 => Return,
            4 => Retry,
            5 => Abandon,
            _ => Arrive,
        };
        Event {
            time: f64::from_bits(filed) - self.delays[code],
            action,
            alarm: Alarm(winner - code as u64),
        }
    }

    /// Takes the next event. An arrival or a departure is always planned.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Event {
        let event = self.peek();
        self.ringing = event.alarm;
        event
    }

    pub(super) fn len(&self) -> usize {
        self.alarms
    }

    /// Counts time from `origin`. Subtraction keeps the order, so every winner stays one.
    pub(super) fn rewind(&mut self, origin: f64) {
        for (time, _) in &mut self.nodes {
            *time = (f64::from_bits(*time) - origin).max(0.0).to_bits();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn events_come_in_order_as_alarms_are_added_reset_and_cancelled() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut calendar, mut alarms, mut times) = (Calendar::new(0.0), Vec::new(), Vec::new());
        for newest in 0..300 {
            alarms.push(calendar.add(newest as u32));
            times.push(f64::INFINITY);
            let cancelled = rng.random_range(0..=newest);
            calendar.cancel(alarms[cancelled]);
            times[cancelled] = f64::INFINITY;
            for set in [newest, rng.random_range(0..=newest)] {
                times[set] = rng.random();
                calendar.set(alarms[set], times[set], Action::Retry);
            }
            let Event {
                time,
                action,
                alarm,
            } = calendar.pop();
            assert_eq!(
                (time, action),
                (times.iter().copied().fold(1.0, f64::min), Action::Retry)
            );
            assert_eq!(
                time,
                std::mem::replace(&mut times[alarm.subject() as usize], f64::INFINITY)
            );
        }
    }
}
