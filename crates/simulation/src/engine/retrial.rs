//! The orbit, where customers who find every server taken wait to try again.
//!
//! In general each customer has a clock, and most attempts fail. Exponential clocks forget, so one
//! clock at the sum of their rates can stand for them all, and need only run while a server is idle.

use fuzzyq_queue::Queue;
use rand::RngExt;

use super::calendar::{Action, Alarm, Calendar};
use super::customers::Ticket;
use super::station::Station;

pub(super) struct Orbit {
    shared_clock: Option<Alarm>,
    /// Those on the shared clock. One who has given up stays until picked, and the attempt is void.
    members: Vec<Ticket>,
}

impl Orbit {
    pub(super) fn new(queue: &Queue<f64>, calendar: &mut Calendar) -> Self {
        let forgets = queue
            .retrial
            .is_some_and(|retrial| retrial.shape.is_memoryless());
        Self {
            shared_clock: forgets.then(|| calendar.add(0)),
            members: Vec::new(),
        }
    }
}

impl<const EXTRAS: bool> Station<'_, EXTRAS> {
    #[inline(always)]
    pub(super) fn join_orbit(&mut self, customer: Ticket) {
        match self.orbit.shared_clock {
            Some(_) => self.orbit.members.push(customer),
            None => self.plan_own_attempt(customer.index),
        }
    }

    fn plan_own_attempt(&mut self, customer: u32) {
        let alarm = *self.customers[customer]
            .retrial
            .get_or_insert_with(|| self.calendar.add(customer));
        self.plan_attempt(alarm, 1);
    }

    /// Starts the shared clock afresh, now that a server is idle. The orbit only grows while none
    /// is, so a clock that is left running at an old rate can do no harm.
    #[inline(always)]
    pub(super) fn listen_to_orbit(&mut self) {
        if let (Some(alarm), clocks @ 1..) = (self.orbit.shared_clock, self.orbit.members.len()) {
            self.plan_attempt(alarm, clocks as u32);
        }
    }

    #[inline(always)]
    fn plan_attempt(&mut self, alarm: Alarm, clocks: u32) {
        if let Some(retrial) = &mut self.draws.retrial {
            self.calendar.set(
                alarm,
                self.now + retrial.draw() / f64::from(clocks),
                Action::Retry,
            );
        }
    }

    #[inline(always)]
    pub(super) fn retry(&mut self, customer: u32) {
        if self.orbit.shared_clock.is_none() {
            match self.claim_server() {
                Some(server) => self.assign(server, customer),
                None => self.plan_own_attempt(customer),
            }
        } else if let Some(&server) = self.idle.last() {
            let picked = self
                .draws
                .orbit
                .random_range(0..self.orbit.members.len() as u32);
            let picked = self.orbit.members.swap_remove(picked as usize);
            if self.customers.still_waits(picked) {
                self.idle.pop();
                self.assign(server, picked.index);
            }
            if !self.idle.is_empty() {
                self.listen_to_orbit();
            }
        }
    }
}
