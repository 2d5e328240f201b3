//! Abandonment: customers who give up. Patience ends for good when service first starts.

use fuzzyq_queue::Duration;

use super::Station;
use crate::engine::per_class::PerClass;
use crate::engine::tally::Outcome;
use crate::engine::world::{Action, Countdown, Timer, World};
use crate::random::Purpose;

#[derive(Clone, Default)]
pub(super) struct Patience(PerClass<Option<Timer>>);

impl Patience {
    pub(super) fn set(&mut self, world: &mut World, class: u16, patience: Option<Duration<f64>>) {
        self.0[class] = patience
            .filter(|patience| patience.mean().is_finite())
            .map(|patience| world.draws.timer(Purpose::Patience, class, patience));
    }

    #[inline(always)]
    pub(super) fn draw(&self, world: &mut World, class: u16) -> Option<f64> {
        Some(world.draws.draw(self.0[class]?))
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    #[inline(always)]
    pub(super) fn plan_abandonment(&mut self, world: &mut World, customer: u32, patience: f64) {
        let event = self.event(Action::Abandon, customer);
        world.start_countdown(Countdown::Patience, patience, event);
    }

    #[inline(always)]
    pub(super) fn cancel_abandonment(&mut self, world: &mut World, customer: u32) {
        world.stop_countdown(Countdown::Patience, customer);
    }

    #[inline(always)]
    pub(super) fn abandon(&mut self, world: &mut World, customer: u32) {
        world.customers.withdraw(customer);
        world.stop_countdown(Countdown::Retrial, customer);
        let class = self.leave(world, customer, Outcome::Abandoned, world.now());
        self.line.close_up(class, &world.customers);
        self.tally.change_waiting(class, -1, world.now());
        self.cancel_abandonment(world, customer);
    }
}
