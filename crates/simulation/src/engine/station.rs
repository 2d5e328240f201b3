//! One station: customers are given to servers, served, and leave.

use std::ops::Range;

use fuzzyq_queue::{Class, Discipline, Measure, Queue, Stability};

use super::calendar::{Action, Alarm, Calendar, Event};
use super::customers::{Customer, Customers, Place};
use super::draws::Draws;
use super::line::Line;
use super::preemption::Interruptible;
use super::probes::Stay;
use super::retrial::Orbit;
use super::tally::Tally;
use crate::run::{INSTANT, time_scale};

pub(super) struct Server {
    pub(super) alarm: Alarm,
    pub(super) customer: u32,
    /// When the present spell of serving began.
    pub(super) since: f64,
    /// The serving time left before the next failure.
    pub(super) uptime: f64,
    /// Changes when a spell of serving ends.
    pub(super) stamp: u32,
}

/// Whether a queue has more than classes, priority, patience and retrials, or may be overloaded.
pub(super) fn has_extras(queue: &Queue<f64>) -> bool {
    queue.most_present().is_some()
        || queue.vacation.is_some()
        || queue.start_at > 1
        || queue.breakdown.is_some()
        || queue.discipline == Discipline::Preemptive
        || !queue.classes.iter().all(Class::arrives_singly)
        || queue.worst_stability() != Stability::Stable
}

pub(super) const FULL: bool = true;
pub(super) const LEAN: bool = false;

/// `EXTRAS` may be [`LEAN`] unless the queue [`has_extras`] or a measure needs a probe. The checks for
/// those then compile away, which saves a fifth of the time.
pub(super) struct Station<'a, const EXTRAS: bool> {
    pub(super) queue: &'a Queue<f64>,
    pub(super) draws: &'a mut Draws,
    pub(super) calendar: Calendar,
    pub(super) tally: Tally<'a, EXTRAS>,
    pub(super) now: f64,
    /// The time that passed before the clock was last set back to zero.
    epoch: f64,
    pub(super) rewind_at: f64,
    instant: f64,
    pub(super) events: u64,

    pub(super) customers: Customers,
    pub(super) arrived: u64,
    /// The numbers of the arrivals to follow.
    pub(super) measured: Range<u64>,
    /// How many of those are present.
    pub(super) followed: u64,
    pub(super) stability: Vec<Stability>,
    /// The alarms of a finite source's members who are present.
    pub(super) home: Vec<Alarm>,

    /// Servers are made when first needed, since there may be no end to them.
    pub(super) servers: Vec<Server>,
    unmade: u64,
    pub(super) idle: Vec<u32>,
    pub(super) line: Line,
    /// Whether service waits for `start_at` customers to gather.
    pub(super) dormant: bool,
    pub(super) orbit: Orbit,
    /// Servers on vacation whom nobody awaits, each with the end of a past or present vacation.
    pub(super) resting: Vec<(u32, f64)>,
    pub(super) interruptible: Interruptible,
}

impl<'a, const EXTRAS: bool> Station<'a, EXTRAS> {
    /// An empty station at time zero.
    pub(super) fn new(
        queue: &'a Queue<f64>,
        measures: &'a [Measure],
        draws: &'a mut Draws,
    ) -> Self {
        let instant = INSTANT * time_scale(queue);
        let mut calendar = Calendar::new(instant);
        let orbit = Orbit::new(queue, &mut calendar);
        let mut station = Self {
            queue,
            draws,
            calendar,
            tally: Tally::new(queue, measures, instant),
            now: 0.0,
            epoch: 0.0,
            rewind_at: 0.0,
            instant,
            events: 0,
            customers: Customers::default(),
            arrived: 0,
            measured: 0..0,
            followed: 0,
            stability: (0..queue.classes.len())
                .map(|k| queue.stability(k))
                .collect(),
            home: Vec::new(),
            servers: Vec::new(),
            unmade: queue.servers.count() as u64,
            idle: Vec::new(),
            line: Line::new(queue),
            dormant: queue.start_at > 1,
            orbit,
            resting: Vec::new(),
            interruptible: Interruptible::new(queue),
        };
        station.plan_first_arrivals();
        station.send_all_on_vacation();
        station
    }

    pub(super) fn next_event_time(&mut self) -> f64 {
        self.epoch + self.calendar.peek().time
    }

    /// Handles the next event.
    #[inline(always)]
    pub(super) fn step(&mut self) {
        let Event {
            time,
            action,
            alarm,
        } = self.calendar.pop();
        let subject = alarm.subject();
        self.events += 1;
        self.now = if time > self.now { time } else { self.now };
        // Asking for the common actions one by one predicts better than a table of jumps.
        if action == Action::Arrive {
            self.arrive(subject as u16, alarm);
        } else if action == Action::Depart {
            self.depart(subject);
        } else {
            self.handle_feature(action, subject);
        }
    }

    #[inline(never)]
    fn handle_feature(&mut self, action: Action, subject: u32) {
        match action {
            Action::Abandon => self.abandon(subject),
            Action::Retry => self.retry(subject),
            Action::Fail => self.fail(subject),
            Action::Resume => self.resume(subject),
            Action::Return => self.release(subject),
            Action::Arrive | Action::Depart => unreachable!("`step` handles these"),
        }
    }

    /// An idle server, unless there is none or service is waiting for a crowd.
    #[inline(always)]
    pub(super) fn claim_server(&mut self) -> Option<u32> {
        if EXTRAS && self.dormant {
            return None;
        }
        if self.unmade > 0 && self.idle.is_empty() {
            self.make_server();
        }
        self.idle.pop()
    }

    #[cold]
    fn make_server(&mut self) {
        let (index, uptime) = (self.servers.len() as u32, self.draw_uptime());
        let alarm = self.calendar.add(index);
        self.servers.push(Server {
            alarm,
            customer: 0,
            since: 0.0,
            uptime,
            stamp: 0,
        });
        self.idle.push(index);
        self.unmade -= 1;
    }

    /// Gives a server to a customer from the line or the orbit.
    #[inline(always)]
    pub(super) fn assign(&mut self, server: u32, index: u32) {
        let place = &mut self.customers[index];
        if place.customer.wait.is_nan() {
            place.customer.wait = self.now - place.customer.arrived;
            self.tally
                .change_waiting(place.customer.class, -1.0, self.now);
            if let Some(patience) = place.patience {
                self.calendar.cancel(patience);
            }
        }
        self.serve(server, index);
    }

    /// Begins a spell of serving, which ends in a departure, a failure or an interruption.
    #[inline(always)]
    pub(super) fn serve(&mut self, index: u32, customer: u32) {
        let server = &mut self.servers[index as usize];
        let Customer { work, class, .. } = self.customers[customer].customer;
        (server.customer, server.since) = (customer, self.now);
        let lasts = !EXTRAS || work <= server.uptime + self.instant;
        let (length, end) = if lasts {
            (work, Action::Depart)
        } else {
            (server.uptime, Action::Fail)
        };
        self.calendar.set(server.alarm, self.now + length, end);
        self.tally.change_serving(class, 1.0, self.now);
        if EXTRAS {
            self.interruptible.add(class, index, &self.servers);
        }
    }

    /// Ends a spell of serving, and gives its customer.
    #[inline(always)]
    pub(super) fn pause(&mut self, server: u32) -> u32 {
        let server = &mut self.servers[server as usize];
        let (customer, served) = (
            &mut self.customers[server.customer].customer,
            self.now - server.since,
        );
        let less_served = |time: f64| if time > served { time - served } else { 0.0 };
        if EXTRAS {
            server.stamp = server.stamp.wrapping_add(1);
            (server.uptime, customer.work) =
                (less_served(server.uptime), less_served(customer.work));
        }
        self.tally.change_serving(customer.class, -1.0, self.now);
        server.customer
    }

    #[inline(always)]
    fn depart(&mut self, server: u32) {
        let customer = self.pause(server);
        let class = self.leave(customer);
        self.tally.complete(class);
        self.release(server);
    }

    /// A server with no customer takes the next, or else goes on vacation or idles.
    #[inline(always)]
    pub(super) fn release(&mut self, server: u32) {
        if !(EXTRAS && self.dormant)
            && let Some(customer) = self.line.take(&self.customers)
        {
            self.assign(server, customer);
        } else if !(EXTRAS && self.take_vacation(server)) {
            self.idle.push(server);
            self.listen_to_orbit();
        }
    }

    /// A customer goes, served or not. Gives their class.
    #[inline(always)]
    pub(super) fn leave(&mut self, index: u32) -> u16 {
        let customer = &self.customers[index].customer;
        let class = customer.class;
        self.tally.leave(class, self.now);
        if customer.followed {
            self.followed -= 1;
            self.tally.record(Stay::of(customer, self.now));
        }
        self.customers.vacate(index);
        if EXTRAS && self.queue.start_at > 1 && self.customers.len() == 0 {
            self.dormant = true;
        }
        self.return_to_source();
        class
    }

    /// Records the stay so far of each followed customer who has not left.
    pub(super) fn record_those_present(&mut self) {
        for Place { customer, .. } in self.customers.places.iter().filter(|p| p.customer.followed) {
            self.tally.record(Stay {
                abandoned: false,
                ..Stay::of(customer, self.now)
            });
        }
    }

    /// Sets the clock back to zero, so that a late service is timed as finely as an early one.
    /// That visits everything, so a crowded station does it less often.
    #[cold]
    pub(super) fn rewind(&mut self) {
        let origin = std::mem::take(&mut self.now);
        self.epoch += origin;
        self.calendar.rewind(origin);
        self.tally.rewind(origin);
        self.customers
            .places
            .iter_mut()
            .for_each(|place| place.customer.arrived -= origin);
        self.servers
            .iter_mut()
            .for_each(|server| server.since -= origin);
        self.resting
            .iter_mut()
            .for_each(|(_, back)| *back -= origin);
        let size = self.calendar.len() + self.customers.places.len();
        self.rewind_at = self.instant / INSTANT * (32_768 + size) as f64;
    }
}
