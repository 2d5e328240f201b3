//! Abandonment: customers who give up. Patience ends for good when service first starts.
//!
//! In general a waiting customer has a scheduled abandonment. In the line of a lean station, though, nothing
//! depends on how many wait. There one who gives up is noticed only on reaching a server, and is
//! tallied as having left at their deadline.

use fuzzyq_queue::Class;

use super::Station;
use crate::engine::per_class::PerClass;
use crate::engine::tally::{Outcome, Stay};
use crate::engine::world::{Action, Countdown, Timer, Timers, World};
use crate::random::Purpose;

/// The line is searched for those who have given up when it has doubled and grown by this many.
/// That bounds memory when they never reach a server.
const SLACK: u32 = 32;

pub(super) struct Patience {
    timers: PerClass<Option<Timer>>,
    /// The number present at which the line is next searched.
    search_at: u32,
}

impl Patience {
    pub(super) fn new(timers: &mut Timers, classes: &[Class<f64>]) -> Self {
        let timer = |(k, class): (u16, &Class<f64>)| {
            let patience = class.patience.filter(|_| class.gives_up())?;
            Some(timers.open(Purpose::Patience, k, patience))
        };
        Self {
            timers: (0..).zip(classes).map(timer).collect(),
            search_at: 0,
        }
    }

    #[inline(always)]
    pub(super) fn draw(&self, world: &mut World, class: u16) -> Option<f64> {
        Some(world.draws.draw(self.timers[class]?))
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    #[inline(always)]
    fn schedules_abandonments(&self) -> bool {
        EXTRAS || self.orbit.is_some()
    }

    #[inline(always)]
    pub(super) fn plan_abandonment(&mut self, world: &mut World, customer: u32, patience: f64) {
        if self.schedules_abandonments() {
            let event = self.event(Action::Abandon, customer);
            world.start_countdown(Countdown::Patience, patience, event);
        } else {
            world.customers[customer].deadline = world.now() + patience;
            if self.present >= self.patience.search_at {
                self.notice_abandonments(world);
            }
        }
    }

    #[inline(always)]
    pub(super) fn cancel_abandonment(&mut self, world: &mut World, customer: u32) {
        if self.schedules_abandonments() {
            world.stop_countdown(Countdown::Patience, customer);
        }
    }

    /// A customer's patience runs out.
    #[inline(always)]
    pub(super) fn abandon(&mut self, world: &mut World, customer: u32) {
        world.customers.withdraw(customer);
        world.stop_countdown(Countdown::Retrial, customer);
        let class = self.leave_unserved(world, customer, world.now());
        self.line.close_up(class, &world.customers);
        self.cancel_abandonment(world, customer);
        if EXTRAS && let Some(groups) = &mut self.groups {
            groups.close_up(world, class);
        }
        self.plan_redial(world, class);
    }

    /// Whether a customer who reaches the server of a lean station has given up, and so is tallied now.
    #[inline(always)]
    pub(super) fn notice_abandonment(&mut self, world: &mut World, customer: u32) -> bool {
        let has_gone = has_given_up(world, customer);
        if has_gone {
            self.leave_unserved(world, customer, world.customers[customer].deadline);
        }
        has_gone
    }

    /// Tallies all who have given up unnoticed.
    #[cold]
    pub(super) fn notice_abandonments(&mut self, world: &mut World) {
        if self.schedules_abandonments() {
            return;
        }
        for customer in self
            .line
            .remove_if(|customer| has_given_up(world, customer))
        {
            self.leave_unserved(world, customer, world.customers[customer].deadline);
        }
        self.patience.search_at = self.present + self.line.len() as u32 + SLACK;
    }

    #[inline(always)]
    fn leave_unserved(&mut self, world: &mut World, customer: u32, time: f64) -> u16 {
        if self.is_routed {
            let customer = &world.customers[customer];
            self.end_journey(customer, Stay::of(customer, Outcome::Abandoned, time));
        }
        let class = self.leave(world, customer, Outcome::Abandoned, time);
        self.tally.change_waiting(class, -1, time);
        class
    }
}

#[inline(always)]
fn has_given_up(world: &World, customer: u32) -> bool {
    world.would_have_come(world.customers[customer].deadline, Action::Abandon)
}
