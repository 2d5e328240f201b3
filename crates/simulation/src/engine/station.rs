//! One station: customers are given to servers, served, and leave.

use std::ops::Range;

use fuzzyq_queue::{Measure, Queue, Stability};

use super::calendar::{Action, Calendar, Ticket};
use super::customers::{Customer, Customers};
use super::draws::Draws;
use super::line::Line;
use super::preemption::Interruptible;
use super::probes::Stay;
use super::retrial::Orbit;
use super::tally::Tally;
use crate::run::{INSTANT, time_scale};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Server {
    pub(super) customer: u32,
    /// When the present spell of serving began.
    pub(super) since: f64,
    /// The serving time left before the next failure.
    pub(super) uptime: f64,
    /// Changes when a spell of serving ends.
    pub(super) stamp: u32,
}

pub(super) struct Station<'a> {
    pub(super) queue: &'a Queue<f64>,
    pub(super) draws: &'a mut Draws,
    pub(super) calendar: Calendar,
    pub(super) tally: Tally<'a>,
    pub(super) now: f64,
    /// The time that passed before the clock was last set back to zero.
    epoch: f64,
    time_scale: f64,
    pub(super) events: u64,

    pub(super) customers: Customers,
    pub(super) arrived: u64,
    /// The numbers of the arrivals to follow.
    pub(super) measured: Range<u64>,
    /// How many of those are present.
    pub(super) followed: u64,
    pub(super) stability: Vec<Stability>,

    /// Servers are made when first needed, since there may be no end to them.
    pub(super) servers: Vec<Server>,
    pub(super) idle: Vec<u32>,
    pub(super) line: Line,
    /// Whether service waits for `start_at` customers to gather.
    pub(super) dormant: bool,
    pub(super) orbit: Orbit,
    /// Servers on vacation whom nobody awaits, each with the end of a past or present vacation.
    pub(super) resting: Vec<(u32, f64)>,
    pub(super) interruptible: Interruptible,
}

impl<'a> Station<'a> {
    /// An empty station at time zero.
    pub(super) fn new(
        queue: &'a Queue<f64>,
        measures: &'a [Measure],
        draws: &'a mut Draws,
    ) -> Self {
        let time_scale = time_scale(queue);
        let mut station = Self {
            queue,
            draws,
            calendar: Calendar::new(INSTANT * time_scale),
            tally: Tally::new(queue, measures, INSTANT * time_scale),
            now: 0.0,
            epoch: 0.0,
            time_scale,
            events: 0,
            customers: Customers::default(),
            arrived: 0,
            measured: 0..0,
            followed: 0,
            stability: (0..queue.classes.len())
                .map(|k| queue.stability(k))
                .collect(),
            servers: Vec::new(),
            idle: Vec::new(),
            line: Line::new(queue),
            dormant: queue.start_at > 1,
            orbit: Orbit::new(queue),
            resting: Vec::new(),
            interruptible: Interruptible::new(queue),
        };
        station.plan_first_arrivals();
        station.send_all_on_vacation();
        station
    }

    pub(super) fn next_event_time(&self) -> f64 {
        self.epoch + self.calendar.next_time()
    }

    /// Handles the next event.
    #[inline]
    pub(super) fn step(&mut self) {
        let (time, action, ticket) = self.calendar.pop();
        self.events += 1;
        if time > self.now {
            self.now = time;
        }
        match action {
            Action::Arrive => self.arrive(ticket.index as u16),
            Action::Depart => self.depart(ticket),
            Action::Abandon => self.abandon(ticket),
            Action::Retry => self.retry(ticket),
            Action::Fail => self.fail(ticket),
            Action::Resume => self.resume(ticket.index),
            Action::Return => self.release(ticket.index),
        }
    }

    /// An idle server, unless there is none or service is waiting for a crowd.
    #[inline]
    pub(super) fn claim_server(&mut self) -> Option<u32> {
        if self.dormant {
            return None;
        }
        if self.idle.is_empty() && (self.servers.len() as f64) < self.queue.servers.count() {
            let uptime = self.draw_uptime();
            self.servers.push(Server {
                uptime,
                ..Server::default()
            });
            return Some(self.servers.len() as u32 - 1);
        }
        self.idle.pop()
    }

    /// Gives a customer to a server.
    #[inline]
    pub(super) fn assign(&mut self, server: u32, index: u32) {
        self.customers.stop_waiting(index);
        let customer = &mut self.customers[index];
        if customer.wait.is_nan() {
            customer.wait = self.now - customer.arrived;
            self.tally.stop_waiting(customer.class, self.now);
        }
        self.servers[server as usize].customer = index;
        self.serve(server);
    }

    /// Begins a spell of serving, which ends in a departure, a failure or an interruption.
    #[inline]
    pub(super) fn serve(&mut self, index: u32) {
        let server = &mut self.servers[index as usize];
        let Customer { work, class, .. } = self.customers[server.customer];
        let ticket = Ticket {
            index,
            stamp: server.stamp,
        };
        server.since = self.now;
        if work <= server.uptime + INSTANT * self.time_scale {
            self.calendar.plan(self.now + work, Action::Depart, ticket);
        } else {
            self.calendar
                .plan(self.now + server.uptime, Action::Fail, ticket);
        }
        self.tally.change_serving(class, 1.0, self.now);
        self.interruptible.add(class, ticket, &self.servers);
    }

    /// Ends a spell of serving, and gives its customer; `None` if the spell has already ended.
    #[inline]
    pub(super) fn pause(&mut self, ticket: Ticket) -> Option<u32> {
        let server = &mut self.servers[ticket.index as usize];
        if server.stamp != ticket.stamp {
            return None;
        }
        let (customer, served) = (
            &mut self.customers[server.customer],
            self.now - server.since,
        );
        server.stamp = server.stamp.wrapping_add(1);
        server.uptime = (server.uptime - served).max(0.0);
        customer.work = (customer.work - served).max(0.0);
        self.tally.change_serving(customer.class, -1.0, self.now);
        Some(server.customer)
    }

    #[inline]
    fn depart(&mut self, ticket: Ticket) {
        if let Some(customer) = self.pause(ticket) {
            let class = self.customers[customer].class;
            self.leave(customer);
            self.tally.complete(class);
            self.release(ticket.index);
        }
    }

    /// A server with no customer takes the next, or else goes on vacation or idles.
    #[inline]
    pub(super) fn release(&mut self, server: u32) {
        if !self.dormant
            && let Some(customer) = self.line.take(&self.customers)
        {
            self.assign(server, customer);
        } else if !self.take_vacation(server) {
            self.idle.push(server);
            self.listen_to_orbit();
        }
    }

    /// A customer goes, served or not.
    #[inline]
    pub(super) fn leave(&mut self, index: u32) {
        let customer = self.customers.remove(index);
        self.tally.leave(customer.class, self.now);
        if customer.followed {
            self.followed -= 1;
            self.tally.record(Stay::of(&customer, self.now));
        }
        if self.queue.start_at > 1 && self.customers.len() == 0 {
            self.dormant = true;
        }
        self.return_to_source(customer.class);
    }

    /// Records the stay so far of each followed customer who has not left.
    pub(super) fn record_those_present(&mut self) {
        for customer in self.customers.places().filter(|customer| customer.followed) {
            self.tally.record(Stay {
                abandoned: false,
                ..Stay::of(customer, self.now)
            });
        }
    }

    /// Keeps the clock small, so that a late service is timed as finely as an early one. Setting
    /// it back visits everything, so a crowded station does it less often.
    #[inline]
    pub(super) fn keep_clock_small(&mut self) {
        if self.now > self.time_scale * (32_768 + self.calendar.len() + self.customers.len()) as f64
        {
            let origin = std::mem::take(&mut self.now);
            self.epoch += origin;
            self.calendar.rewind(origin);
            self.tally.rewind(origin);
            self.customers
                .places()
                .for_each(|customer| customer.arrived -= origin);
            self.servers
                .iter_mut()
                .for_each(|server| server.since -= origin);
            self.resting
                .iter_mut()
                .for_each(|(_, back)| *back -= origin);
        }
    }

    /// A cancelled event normally waits for its time and is then ignored. Where patience is long,
    /// such events would pile up.
    pub(super) fn drop_stale_events(&mut self) {
        let sources = self.queue.population.unwrap_or(64) as usize;
        if self.calendar.len() > 4 * (self.customers.len() + self.servers.len() + sources) {
            self.calendar.retain(|action, ticket| match action {
                Action::Abandon => self.customers.still_waits(ticket),
                Action::Depart | Action::Fail => {
                    self.servers[ticket.index as usize].stamp == ticket.stamp
                }
                Action::Retry => self.orbit.awaits(ticket, &self.customers),
                Action::Arrive | Action::Resume | Action::Return => true,
            });
        }
    }
}
