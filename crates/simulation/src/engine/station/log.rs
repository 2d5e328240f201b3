//! A log as a source: its customers come at their own times, with their own work and patience.

use super::Station;
use crate::engine::tally::{Outcome, Stay};
use crate::engine::world::{Journey, World};

/// A customer whose times are given. They are in seconds.
#[derive(Debug, Clone, Copy)]
pub struct LoggedCustomer {
    /// From the start of the day.
    pub arrival: f64,
    /// Its place among the queue's classes.
    pub class: u16,
    /// The work that they bring.
    pub service: f64,
    /// Infinite for one who never gives up.
    pub patience: f64,
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// A customer comes now, in this period of the log.
    pub(in crate::engine) fn arrive_from_log(
        &mut self,
        world: &mut World,
        customer: &LoggedCustomer,
        log_period: u32,
    ) {
        let journey = Journey {
            log_period,
            ..Journey::default()
        };
        self.admit_from_log(world, customer, true, journey);
    }

    /// Puts in place one who is there at the start, and so neither balks nor is recorded.
    pub(in crate::engine) fn place_from_log(
        &mut self,
        world: &mut World,
        customer: &LoggedCustomer,
    ) {
        let balking = self.balking.take();
        self.admit_from_log(world, customer, false, Journey::default());
        self.balking = balking;
    }

    fn admit_from_log(
        &mut self,
        world: &mut World,
        customer: &LoggedCustomer,
        followed: bool,
        journey: Journey,
    ) {
        world.customers.count_arrival();
        let patience = Some(customer.patience).filter(|patience| patience.is_finite());
        self.admit_with(
            world,
            customer.class,
            followed,
            journey,
            customer.service,
            patience,
        );
    }

    /// Records those who have outlasted the last server, as waiting for ever and never served.
    pub(in crate::engine) fn record_never_served(&mut self, world: &World) {
        for customer in world.customers.followed() {
            self.tally
                .record(Stay::of(customer, Outcome::Abandoned, f64::INFINITY));
        }
    }
}
