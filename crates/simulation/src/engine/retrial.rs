//! The orbit, where customers who find every server taken wait to try again.
//!
//! In general each customer has a clock, and most attempts fail. Exponential clocks forget, so one
//! clock at the sum of their rates can stand for them all, and need only run while a server is idle.

use fuzzyq_queue::Queue;
use rand::RngExt;

use super::calendar::{Action, Ticket};
use super::customers::Customers;
use super::station::Station;

#[derive(Default)]
pub(super) struct Orbit {
    shares_clock: bool,
    /// Those on the shared clock. One who has given up stays until picked, and the attempt is void.
    members: Vec<Ticket>,
    /// The stamp of the shared clock, and whether it is running.
    stamp: u32,
    running: bool,
}

impl Orbit {
    pub(super) fn new(queue: &Queue<f64>) -> Self {
        Self {
            shares_clock: queue.retrial.is_some_and(|r| r.shape.is_memoryless()),
            ..Self::default()
        }
    }

    /// Whether a planned attempt still stands.
    pub(super) fn awaits(&self, ticket: Ticket, customers: &Customers) -> bool {
        if self.shares_clock {
            ticket.stamp == self.stamp
        } else {
            customers.still_waits(ticket)
        }
    }

    fn stop_clock(&mut self) {
        (self.stamp, self.running) = (self.stamp.wrapping_add(1), false);
    }
}

impl Station<'_> {
    #[inline]
    pub(super) fn join_orbit(&mut self, customer: Ticket) {
        if self.orbit.shares_clock {
            self.orbit.members.push(customer);
            self.orbit.stop_clock();
        } else {
            self.plan_attempt(customer, 1);
        }
    }

    /// Runs the shared clock if an attempt could succeed.
    #[inline]
    pub(super) fn listen_to_orbit(&mut self) {
        if !self.orbit.members.is_empty() && !self.orbit.running && !self.idle.is_empty() {
            self.orbit.running = true;
            self.plan_attempt(
                Ticket {
                    index: 0,
                    stamp: self.orbit.stamp,
                },
                self.orbit.members.len(),
            );
        }
    }

    #[inline]
    fn plan_attempt(&mut self, ticket: Ticket, clocks: usize) {
        if let Some(retrial) = &mut self.draws.retrial {
            self.calendar.plan(
                self.now + retrial.draw() / clocks as f64,
                Action::Retry,
                ticket,
            );
        }
    }

    #[inline]
    pub(super) fn retry(&mut self, ticket: Ticket) {
        if !self.orbit.awaits(ticket, &self.customers) {
            return;
        }
        if !self.orbit.shares_clock {
            return match self.claim_server() {
                Some(server) => self.assign(server, ticket.index),
                None => self.plan_attempt(ticket, 1),
            };
        }
        self.orbit.stop_clock();
        if let Some(&server) = self.idle.last() {
            let picked = self
                .draws
                .orbit
                .random_range(0..self.orbit.members.len() as u32);
            let customer = self.orbit.members.swap_remove(picked as usize);
            if self.customers.still_waits(customer) {
                self.idle.pop();
                self.assign(server, customer.index);
            }
            self.listen_to_orbit();
        }
    }
}
