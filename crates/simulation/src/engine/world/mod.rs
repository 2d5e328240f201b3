//! What all stations share: the clock, the calendar, the customers and the draws.

mod calendar;
mod customers;
mod draws;
mod shared_draws;

use crate::run::INSTANT;
use calendar::Calendar;

pub(super) use calendar::{Action, Event, EventSlot};
pub(super) use customers::{Countdown, Customer, Customers, Journey, Ticket};
pub(super) use draws::{Draws, Timer, Timers, UNIFORM};
pub(super) use shared_draws::SharedDraws;

/// After so many of its shortest mean times, the clock still resolves a hundredth of an instant.
const SCALES_BETWEEN_REWINDS: usize = 32_768;

pub(super) struct World {
    pub(super) customers: Customers,
    pub(super) draws: Draws,
    /// The period of the day, if there is one.
    pub(super) period: u16,
    calendar: Calendar,
    now: f64,
    /// The time that passed before the clock was last set back to zero.
    epoch: f64,
    /// The time, and the count of arrivals, that must both pass before it is set back again.
    rewind_at: f64,
    rewind_after: u64,
    instant: f64,
}

impl World {
    /// A world at time zero with nobody in it, where times an `instant` apart are simultaneous.
    pub(super) fn new(instant: f64, draws: Draws) -> Self {
        Self {
            customers: Customers::default(),
            draws,
            period: 0,
            calendar: Calendar::new(instant),
            now: 0.0,
            epoch: 0.0,
            rewind_at: 0.0,
            rewind_after: 0,
            instant,
        }
    }

    #[inline(always)]
    pub(super) fn now(&self) -> f64 {
        self.now
    }

    /// Times this close are simultaneous.
    #[inline(always)]
    pub(super) fn instant(&self) -> f64 {
        self.instant
    }

    /// A new slot, with no event scheduled.
    pub(super) fn add_slot(&mut self) -> EventSlot {
        self.calendar.add()
    }

    /// Plans an event `after` this long, in place of any that the slot held.
    #[inline(always)]
    pub(super) fn set(&mut self, slot: EventSlot, after: f64, event: Event) {
        self.calendar.set(slot, self.now + after, event);
    }

    #[inline(always)]
    pub(super) fn cancel(&mut self, slot: EventSlot) {
        self.calendar.cancel(slot);
    }

    /// Schedules an event in a slot of the customer who is the event's subject.
    #[inline(always)]
    pub(super) fn start_countdown(&mut self, countdown: Countdown, after: f64, event: Event) {
        let slot = self.customers.slot(event.subject(), countdown);
        let slot = *slot.get_or_insert_with(|| self.calendar.add());
        self.set(slot, after, event);
    }

    #[inline(always)]
    pub(super) fn stop_countdown(&mut self, countdown: Countdown, customer: u32) {
        if let Some(slot) = *self.customers.slot(customer, countdown) {
            self.cancel(slot);
        }
    }

    /// Whether an event scheduled for this `time` and `action` would have come before a departure now.
    #[inline(always)]
    pub(super) fn would_have_come(&self, time: f64, action: Action) -> bool {
        time + self.calendar.delay(action) < self.now
    }

    /// The time from the very start to the next event.
    pub(super) fn next_event_time(&self) -> f64 {
        self.epoch + self.calendar.first().0
    }

    /// Moves the clock on to this time from the very start, which must come before the next event.
    pub(super) fn pass_time_to(&mut self, time: f64) {
        self.now = self.now.max(time - self.epoch);
    }

    /// Takes the last setting back of the clock for the very start.
    pub(super) fn forget_epoch(&mut self) {
        self.epoch = 0.0;
    }

    /// Moves the clock to the next event, and gives it. Its handler must set or cancel its slot.
    #[inline(always)]
    pub(super) fn advance(&mut self) -> Event {
        let (time, event) = self.calendar.first();
        self.now = if time > self.now { time } else { self.now };
        event
    }

    /// How many customers and scheduled events it has room for.
    pub(super) fn size(&self) -> usize {
        self.calendar.len() + self.customers.places()
    }

    /// Whether the clock has run so far that it times things coarsely.
    #[inline(always)]
    pub(super) fn is_late(&self) -> bool {
        self.now > self.rewind_at
    }

    #[inline(always)]
    pub(super) fn is_due_to_rewind(&self) -> bool {
        self.is_late() && self.customers.arrived() >= self.rewind_after
    }

    /// Sets the clock back to zero, so that a late service is timed as finely as an early one, and
    /// gives the time that it showed. That visits everything, so a crowded world does it less often.
    pub(super) fn rewind(&mut self) -> f64 {
        let origin = std::mem::take(&mut self.now);
        self.epoch += origin;
        self.calendar.rewind(origin);
        self.customers.rewind(origin);
        self.rewind_at = self.instant / INSTANT * (SCALES_BETWEEN_REWINDS + self.size()) as f64;
        self.rewind_after = self.customers.arrived() + self.size() as u64 / 64;
        origin
    }
}
