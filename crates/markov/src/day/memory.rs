//! The periods that have been solved lately.
//!
//! A search changes one period's rate or servers at a time. The periods before it are then as they
//! were, and a few later the queue has forgotten the change. So most of a day is recalled, and only
//! a short stretch is solved.

use std::sync::Arc;

use fuzzyq_queue::SolveError;

use super::mass::Mass;
use super::period::{Course, PeriodOutcome, Wanted};
use crate::budget::Budget;

/// The passes kept of each period: one for the day in hand, and those of changes to the last few.
const KEPT: usize = 16;

#[derive(Default)]
pub(super) struct Memory {
    /// The rates that hold all day, which every pass shares.
    rates: Vec<f64>,
    /// For each period, the most recently used first.
    periods: Vec<Vec<Pass>>,
    /// The queue at the end of the last day that repeated.
    pub(super) settled: Option<Arc<Mass>>,
}

struct Pass {
    arrivals: f64,
    /// The servers of the period, and of as many after it as its customers waited through.
    servers: Vec<usize>,
    wanted: Wanted,
    start: Arc<Mass>,
    end: Arc<Mass>,
    outcome: Arc<PeriodOutcome>,
}

impl Memory {
    /// Forgets all that was solved at other rates than those of this day.
    pub(super) fn turn_to(&mut self, course: &Course) {
        let rates = &course.rates;
        let steps = (rates.balking.iter()).flat_map(|step| [step.from.into(), step.chance]);
        let latest = [
            rates.service,
            rates.patience,
            rates.room as f64,
            course.repeats.into(),
        ];
        let latest: Vec<f64> = latest.into_iter().chain(steps).collect();
        // The long line of an overloaded day would be slow to die away in a calm one.
        self.settled.take_if(|_| latest != self.rates);
        if latest != self.rates || self.periods.len() != course.servers.len() {
            self.rates = latest;
            self.periods = course.servers.iter().map(|_| Vec::new()).collect();
        }
    }

    /// Takes the queue from the start of a period to its end.
    pub(super) fn pass(
        &mut self,
        course: &Course,
        period: usize,
        queue: &mut Arc<Mass>,
        wanted: &Wanted,
        budget: &mut Budget,
    ) -> Result<Arc<PeriodOutcome>, SolveError> {
        let passes = &mut self.periods[period];
        let servers = |count| (period..period + count).map(|later| course.servers_in(later));
        let is_alike = |pass: &Pass| {
            pass.arrivals == course.arrivals[period]
                && (pass.wanted == *wanted || *wanted == Wanted::default())
                && servers(pass.servers.len()).eq(pass.servers.iter().copied())
                && (Arc::ptr_eq(&pass.start, queue) || pass.start.is_close_to(queue))
        };
        match passes.iter().position(is_alike) {
            Some(known) => passes[..=known].rotate_right(1),
            None => {
                let (end, outcome) = course.pass(period, queue, wanted, budget)?;
                passes.truncate(KEPT - 1);
                let pass = Pass {
                    arrivals: course.arrivals[period],
                    servers: servers(outcome.periods_seen).collect(),
                    wanted: wanted.clone(),
                    start: Arc::clone(queue),
                    end: Arc::new(end),
                    outcome: Arc::new(outcome),
                };
                passes.insert(0, pass);
            }
        }
        *queue = Arc::clone(&passes[0].end);
        Ok(Arc::clone(&passes[0].outcome))
    }
}
