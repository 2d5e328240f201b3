//! Arrivals: streams, batches and finite sources, and who is let in.

use fuzzyq_queue::{Discipline, Stability};

use super::calendar::{Action, Alarm};
use super::customers::{Customer, Ticket};
use super::probes::Stay;
use super::station::Station;

/// A line this long in a class that may be overloaded never empties, so further arrivals are only
/// counted. That bounds memory and changes nothing for the other classes.
const ENDLESS: f64 = 100_000.0;

impl<const EXTRAS: bool> Station<'_, EXTRAS> {
    pub(super) fn plan_first_arrivals(&mut self) {
        for class in 0..self.queue.classes.len() as u16 {
            if self.draws.classes[usize::from(class)]
                .arrival
                .mean
                .is_finite()
            {
                for _ in 0..self.queue.population.unwrap_or(1) {
                    let alarm = self.calendar.add(class.into());
                    self.plan_arrival(class, alarm);
                }
            }
        }
    }

    #[inline(always)]
    fn plan_arrival(&mut self, class: u16, alarm: Alarm) {
        let draws = &mut self.draws.classes[usize::from(class)];
        let gap = draws.arrival.stream.draw();
        self.calendar
            .set(alarm, self.now + gap * draws.arrival.mean, Action::Arrive);
        self.tally
            .control((1.0 - gap) * draws.mean_work, self.customers.len());
    }

    /// A member of a finite source who leaves or is turned away will come again.
    #[inline(always)]
    pub(super) fn return_to_source(&mut self) {
        if EXTRAS && let Some(alarm) = self.home.pop() {
            self.plan_arrival(0, alarm);
        }
    }

    #[inline(always)]
    pub(super) fn arrive(&mut self, class: u16, alarm: Alarm) {
        if self.now > self.rewind_at {
            self.rewind();
        }
        if EXTRAS && self.queue.population.is_some() {
            self.home.push(alarm);
        } else {
            self.plan_arrival(class, alarm);
        }
        let draws = &mut self.draws.classes[usize::from(class)];
        let size = if EXTRAS { draws.batch() } else { 1 };
        let (present, mut excess) = (self.customers.len(), -draws.mean_work);
        for _ in 0..size {
            excess += self.admit(class);
        }
        self.tally.control(excess, present);
    }

    /// Lets one customer in if there is room, and gives the work they brought.
    #[inline(always)]
    fn admit(&mut self, class: u16) -> f64 {
        let draws = &mut self.draws.classes[usize::from(class)];
        let (work, patience) = (
            draws.service.draw(),
            draws.patience.as_mut().map(|timer| timer.draw()),
        );
        let mut followed = self.measured.contains(&self.arrived);
        self.arrived += 1;

        if EXTRAS && self.keeps_out(class, &mut followed) {
            return work;
        }

        let server = self.claim_server();
        let wait = if server.is_some() { 0.0 } else { f64::NAN };
        let ticket = self.customers.add(Customer {
            arrived: self.now,
            work,
            wait,
            class,
            followed,
        });
        self.followed += u64::from(followed);
        self.tally.enter(class, self.now);
        match server {
            Some(server) => self.serve(server, ticket.index),
            None => self.hold(ticket, class, patience),
        }
        work
    }

    /// Whether an arrival is turned away, or only counted. One whose wait would never end is
    /// recorded now, and no longer `followed`.
    #[inline(always)]
    fn keeps_out(&mut self, class: u16, followed: &mut bool) -> bool {
        if self
            .queue
            .capacity
            .is_some_and(|room| self.customers.len() >= room as usize)
        {
            self.tally.block(class, *followed);
            self.return_to_source();
            return true;
        }
        let stability = self.stability[usize::from(class)];
        // Classes that share one line are cut off together, which keeps their mix in it.
        let line = match self.queue.discipline {
            Discipline::Fcfs => self.customers.len() as f64 - self.servers.len() as f64,
            _ => self.tally.waiting(class),
        };
        let endless = stability != Stability::Stable && line >= ENDLESS;
        if (endless || stability == Stability::Overloaded) && std::mem::take(followed) {
            self.tally.record(Stay::endless(class));
        }
        if endless {
            self.tally.shed(class);
        }
        endless
    }

    /// Keeps a customer who found no server.
    #[inline(always)]
    fn hold(&mut self, ticket: Ticket, class: u16, patience: Option<f64>) {
        self.tally.change_waiting(class, 1.0, self.now);
        if let Some(patience) = patience {
            self.run_out_of_patience(ticket.index, patience);
        }
        if self.draws.retrial.is_some() {
            return self.join_orbit(ticket);
        }
        self.line.join(class, ticket);
        if EXTRAS {
            self.wake_if_crowded();
            self.preempt();
            self.await_returns();
        }
    }

    /// Starts the servers once `start_at` customers have gathered.
    #[inline]
    fn wake_if_crowded(&mut self) {
        if self.dormant && self.customers.len() >= self.queue.start_at as usize {
            self.dormant = false;
            while self.line.first_rank().is_some()
                && let Some(server) = self.claim_server()
            {
                self.release(server);
            }
        }
    }
}
