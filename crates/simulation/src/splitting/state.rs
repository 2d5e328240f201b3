//! What a path consists of: states, and the steps between them.

use serde::{Deserialize, Serialize};

/// What can be under way. Those that end at one instant end in this order, as in the engine.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Activity {
    Service,
    Uptime,
    Repair,
    Vacation,
    Retrial,
    Patience,
    Arrival,
}

use Activity::{Arrival, Patience, Repair, Retrial, Service, Uptime, Vacation};

pub(super) const ACTIVITIES: [Activity; 7] = [
    Service, Uptime, Repair, Vacation, Retrial, Patience, Arrival,
];

#[derive(Clone, Copy)]
pub(super) struct ActivityClock {
    pub(super) activity: Activity,
    pub(super) start: f64,
    /// Later by as many instants as the activity's place in the order.
    pub(super) due: f64,
    /// For a repair, the age of the service that it interrupts.
    pub(super) served: f64,
}

#[derive(Default)]
pub(super) struct PathState {
    pub(super) now: f64,
    pub(super) present: u32,
    pub(super) waiting: u32,
    pub(super) serving: u32,
    pub(super) idle: u32,
    /// Whether a geometric batch may have more members.
    pub(super) in_batch: bool,
    /// For each activity, the sum of the rates of those that have no clock.
    pub(super) rates: [f64; 7],
    pub(super) counts: [u32; 7],
    /// In the order begun.
    pub(super) clocks: Vec<ActivityClock>,
}

impl PathState {
    /// Becomes the same as another, without allocating.
    pub(super) fn copy(&mut self, other: &Self) {
        let mut clocks = std::mem::take(&mut self.clocks);
        clocks.clone_from(&other.clocks);
        *self = Self { clocks, ..*other };
    }

    #[inline(always)]
    pub(super) fn first_clock(&self) -> usize {
        let (mut first, mut due) = (0, f64::INFINITY);
        for (index, clock) in self.clocks.iter().enumerate() {
            if clock.due < due {
                (first, due) = (index, clock.due);
            }
        }
        first
    }

    /// Counts time from now, so that rounding stays far below an instant.
    pub(super) fn rewind(&mut self) {
        for clock in &mut self.clocks {
            clock.start -= self.now;
            clock.due -= self.now;
        }
        self.now = 0.0;
    }
}

/// What happened from one event to the end of the next.
#[derive(Default)]
pub(super) struct PathStep {
    pub(super) time: f64,
    /// During that time.
    pub(super) present: u32,
    pub(super) waiting: u32,
    pub(super) is_all_busy: bool,
    /// At its end.
    pub(super) arrived: u32,
    pub(super) blocked: u32,
    pub(super) delayed: u32,
    /// With memoryless patience this is the expected number, which varies less.
    pub(super) abandoned: f64,
    /// How much likelier all this is without the tilt.
    pub(super) likelihood: f64,
}

/// Factors on the rates of the memoryless events that add a customer, and that remove one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Tilt {
    pub(super) up: f64,
    pub(super) down: f64,
}

impl Tilt {
    pub(super) const NONE: Self = Self { up: 1.0, down: 1.0 };

    #[inline(always)]
    pub(super) fn factors(self) -> [f64; 7] {
        ACTIVITIES.map(|activity| match activity {
            Arrival => self.up,
            Service | Patience => self.down,
            Uptime | Repair | Vacation | Retrial => 1.0,
        })
    }
}
