//! Arrivals: streams, batches and finite sources, and who is let in.

use fuzzyq_queue::Stability;

use super::calendar::{Action, Ticket};
use super::customers::Customer;
use super::probes::Stay;
use super::station::Station;

/// A line this long in a class that may be overloaded never empties, so further arrivals are only
/// counted. That bounds memory and changes nothing for the other classes.
const ENDLESS: f64 = 100_000.0;

impl Station<'_> {
    pub(super) fn plan_first_arrivals(&mut self) {
        for class in 0..self.queue.classes.len() as u16 {
            if self.draws.classes[usize::from(class)]
                .arrival
                .mean
                .is_finite()
            {
                (0..self.queue.population.unwrap_or(1)).for_each(|_| self.plan_arrival(class));
            }
        }
    }

    #[inline]
    fn plan_arrival(&mut self, class: u16) {
        let draws = &mut self.draws.classes[usize::from(class)];
        let gap = draws.arrival.stream.draw();
        let ticket = Ticket {
            index: class.into(),
            stamp: 0,
        };
        self.calendar
            .plan(self.now + gap * draws.arrival.mean, Action::Arrive, ticket);
        self.tally.control(
            (1.0 - gap) * draws.mean_batch * draws.service.mean,
            self.customers.len(),
        );
    }

    /// A member of a finite source who leaves or is turned away will come again.
    #[inline]
    pub(super) fn return_to_source(&mut self, class: u16) {
        if self.queue.population.is_some() {
            self.plan_arrival(class);
        }
    }

    #[inline]
    pub(super) fn arrive(&mut self, class: u16) {
        self.keep_clock_small();
        if self.queue.population.is_none() {
            self.plan_arrival(class);
        }
        let draws = &mut self.draws.classes[usize::from(class)];
        let (size, present) = (draws.batch(), self.customers.len());
        let mut excess = -draws.mean_batch * draws.service.mean;
        for _ in 0..size {
            excess += self.admit(class);
        }
        self.tally.control(excess, present);
    }

    /// Lets one customer in if there is room, and gives the work they brought.
    #[inline]
    fn admit(&mut self, class: u16) -> f64 {
        let draws = &mut self.draws.classes[usize::from(class)];
        let (work, patience) = (
            draws.service.draw(),
            draws.patience.as_mut().map(|timer| timer.draw()),
        );
        let mut followed = self.measured.contains(&self.arrived);
        self.arrived += 1;

        if self
            .queue
            .capacity
            .is_some_and(|room| self.customers.len() >= room as usize)
        {
            self.tally.block(class, followed);
            self.return_to_source(class);
            return work;
        }
        let stability = self.stability[usize::from(class)];
        if stability != Stability::Stable {
            let endless = self.tally.waiting(class) >= ENDLESS;
            if (endless || stability == Stability::Overloaded) && std::mem::take(&mut followed) {
                self.tally.record(Stay::endless(class));
            }
            if endless {
                self.tally.shed(class);
                return work;
            }
        }

        let index = self.customers.add(Customer {
            arrived: self.now,
            work,
            wait: f64::NAN,
            class,
            followed,
        });
        self.followed += u64::from(followed);
        self.tally.enter(class, self.now);
        match self.claim_server() {
            Some(server) => self.assign(server, index),
            None => self.hold(index, patience),
        }
        work
    }

    /// Keeps a customer who found no server.
    #[inline]
    fn hold(&mut self, index: u32, patience: Option<f64>) {
        let ticket = self.customers.ticket(index);
        if self.draws.retrial.is_some() {
            self.join_orbit(ticket);
        } else {
            self.line.join(self.customers[index].class, ticket);
            self.wake_if_crowded();
            self.preempt();
            self.await_returns();
        }
        if let Some(patience) = patience {
            self.run_out_of_patience(ticket, patience);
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
