//! A station as a part of a network: customers come from other stations, may be held up after their
//! service, and may end their journeys here unserved.

use super::Station;
use crate::engine::tally::{Outcome, Stay};
use crate::engine::world::{Customer, Journey, World};

/// The end of a followed journey, other than by leaving after service.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Ending {
    pub(in crate::engine) class: u16,
    pub(in crate::engine) journey: Journey,
    /// When the last visit began, and how it went; `None` if the journey never began.
    pub(in crate::engine) visit: Option<(f64, Stay)>,
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Takes a customer who is not an arrival from outside.
    #[inline(always)]
    pub(in crate::engine) fn receive(
        &mut self,
        world: &mut World,
        class: u16,
        followed: bool,
        journey: Journey,
    ) {
        let present = self.present;
        let work = self.admit(world, class, followed, journey);
        self.tally
            .control(work - self.services[class].mean(), present);
    }

    /// Puts in place one who is there at the start, and so neither balks nor is recorded.
    pub(in crate::engine) fn place(&mut self, world: &mut World, class: u16) {
        let balking = self.balking.take();
        self.receive(world, class, false, Journey::default());
        self.balking = balking;
    }

    /// The customer whose departure is this server's scheduled event.
    #[inline(always)]
    pub(in crate::engine) fn departing(&self, server: u32) -> u32 {
        (self.is_shared().then(|| self.first_to_finish()).flatten())
            .unwrap_or_else(|| self.servers.customer(server))
    }

    /// Ends a service, but leaves its customer with the server.
    pub(in crate::engine) fn hold_up(&mut self, world: &mut World, server: u32) {
        self.pause(world, server);
        world.cancel(self.servers.slot(server));
    }

    /// Lets go a customer who was held up.
    pub(in crate::engine) fn let_go(&mut self, world: &mut World, server: u32) {
        let customer = self.servers.customer(server);
        self.release(world, server);
        let class = self.leave(world, customer, Outcome::Served, world.now());
        self.complete(server, class);
    }

    #[inline(always)]
    pub(in crate::engine) fn take_ending(&mut self) -> Option<Ending> {
        self.endings.pop()
    }

    pub(super) fn end_journey(&mut self, customer: &Customer, stay: Stay) {
        self.endings
            .extend(customer.journey.followed.then_some(Ending {
                class: customer.class,
                journey: customer.journey,
                visit: Some((customer.arrived, stay)),
            }));
    }

    /// Ends the journey of a customer who arrives now, and is never let in.
    pub(super) fn end_journey_at_once(
        &mut self,
        world: &World,
        class: u16,
        journey: Journey,
        stay: Stay,
    ) {
        let customer = Customer {
            arrived: world.now(),
            class,
            journey,
            ..Customer::default()
        };
        self.end_journey(&customer, stay);
    }

    pub(super) fn turn_journey_away(&mut self, world: &World, class: u16, journey: Journey) {
        if journey.followed {
            let stay = Stay::of(&Customer::default(), Outcome::Lost, 0.0);
            self.endings.push(Ending {
                class,
                journey,
                visit: (!journey.is_new).then_some((world.now(), stay)),
            });
        }
    }
}
