//! One first-come queue whose servers change by period.
//!
//! A service is never cut short, and none begins while as many are busy as are scheduled. Services
//! then begin in the order of arrival, so each customer's fate follows from those before: the
//! Kiefer-Wolfowitz recursion, with no calendar of events.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::customers::{Customer, Day};
use crate::plan::{DAY, Grid};

/// Times are in seconds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fate {
    /// Until served or giving up; infinite for one who outlasts the last server.
    pub(crate) wait: f64,
    /// `None` for one who was never served.
    pub(crate) service: Option<f64>,
}

impl Fate {
    pub(crate) fn sojourn(&self) -> f64 {
        self.wait + self.service.unwrap_or(0.0)
    }
}

/// One period of one day.
#[derive(Debug, Clone, Default)]
pub(crate) struct Period {
    /// Of those who arrived in it.
    pub(crate) fates: Vec<Fate>,
    /// In server-seconds, overtime included.
    pub(crate) serving: f64,
    pub(crate) on_duty: f64,
}

/// Each day's periods. A day starts afresh, unless the plan repeats and the log has the day before.
pub(crate) fn serve(days: &[Day], grid: Grid, servers: &[u32]) -> Vec<Vec<Period>> {
    let mut served = Vec::new();
    for run in days.chunk_by(|a, b| grid.repeats && a.number + 1 == b.number) {
        let mut queue = Queue {
            grid,
            servers,
            now: 0.0,
            period: 0,
            ends: BinaryHeap::new(),
            periods: vec![Period::default(); run.len() * grid.periods],
        };
        for (index, day) in run.iter().enumerate() {
            for customer in &day.present {
                queue.admit(customer, 0.0);
            }
            for customer in &day.customers {
                let fate = queue.admit(customer, index as f64 * f64::from(DAY));
                queue.periods[index * grid.periods + customer.period(grid)]
                    .fates
                    .push(fate);
            }
        }
        while queue.period < queue.periods.len() {
            queue.step(f64::INFINITY);
        }
        let mut periods = queue.periods.into_iter();
        served.extend(
            run.iter()
                .map(|_| periods.by_ref().take(grid.periods).collect()),
        );
    }
    served
}

struct Queue<'a> {
    grid: Grid,
    servers: &'a [u32],
    /// No later customer can begin before this.
    now: f64,
    /// That of `now`, counted on through the days.
    period: usize,
    /// When the services under way end, all after `now`. Times that are not negative are in the
    /// order of their bits.
    ends: BinaryHeap<Reverse<u64>>,
    periods: Vec<Period>,
}

impl Queue<'_> {
    /// `origin` is the start of the customer's day.
    fn admit(&mut self, customer: &Customer, origin: f64) -> Fate {
        let arrival = origin + customer.arrival;
        while self.now < arrival {
            self.step(arrival);
        }
        // Waiting on past this customer's patience is harmless: nobody behind could begin sooner.
        while self.ends.len() >= self.scheduled() as usize && self.now.is_finite() {
            self.step(f64::INFINITY);
        }
        let wait = self.now - arrival;
        if wait > customer.patience || wait.is_infinite() {
            return Fate {
                wait: customer.patience,
                service: None,
            };
        }
        self.ends
            .push(Reverse((self.now + customer.service).to_bits()));
        Fate {
            wait,
            service: Some(customer.service),
        }
    }

    /// After a day that does not repeat, the last period's servers stay.
    fn scheduled(&self) -> u32 {
        if self.grid.repeats {
            self.servers[self.period % self.grid.periods]
        } else {
            self.servers[self.period.min(self.grid.periods - 1)]
        }
    }

    fn next_end(&self) -> Option<f64> {
        self.ends.peek().map(|end| f64::from_bits(end.0))
    }

    /// Moves to the next end of a service or of a period, or to `limit` if that is sooner.
    fn step(&mut self, limit: f64) {
        let has_next = self.grid.repeats || self.period < self.grid.periods;
        let boundary = has_next.then(|| (self.period + 1) as f64 * f64::from(self.grid.period));
        let next = boundary
            .into_iter()
            .chain(self.next_end())
            .fold(limit, f64::min);
        let (busy, scheduled) = (self.ends.len() as f64, f64::from(self.scheduled()));
        if let Some(period) = self.periods.get_mut(self.period) {
            period.serving += busy * (next - self.now);
            period.on_duty += busy.max(scheduled) * (next - self.now);
        }
        self.now = next;
        self.period += usize::from(boundary == Some(next));
        while self.next_end().is_some_and(|end| end <= next) {
            self.ends.pop();
        }
    }
}
