//! Short runs with draws of their own, by which searches compare points.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use fuzzyq_cost::simulating;

use crate::Error;
use crate::family::replications::Series;
use crate::family::{Quantity, Replications};

/// Why a search stopped short. Run again, it retraces its steps for nothing, and goes further.
pub(super) enum Halt {
    /// It has asked for points that are yet to be simulated.
    Pending,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Gathers the outputs of steps that all get their turn, even after one has halted.
pub(super) fn all_of<T>(steps: impl Iterator<Item = Result<T, Halt>>) -> Result<Vec<T>, Halt> {
    let outputs: Vec<_> = steps.collect();
    outputs.into_iter().collect()
}

pub(super) struct Pilot<'a> {
    replications: Replications<'a>,
    /// Each quantity's series at the points where it has been asked for.
    known: Vec<(Quantity<'a>, HashMap<usize, Rc<Series>>)>,
    budget: Budget,
    /// How many series have been worked out, and the points that searches have ended at.
    series: usize,
    chosen: HashSet<usize>,
}

/// What a pilot's work costs, and may cost, in seconds by a count of operations.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) for_a_point: f64,
    /// What the main study will spend on a point that a search ends at.
    pub(super) for_a_choice: f64,
    pub(super) most: f64,
}

impl<'a> Pilot<'a> {
    pub(super) fn new(replications: Replications<'a>, budget: Budget) -> Self {
        Self {
            replications,
            known: Vec::new(),
            budget,
            series: 0,
            chosen: HashSet::new(),
        }
    }

    pub(super) fn seconds_spent(&self) -> f64 {
        self.replications.models() as f64 * self.budget.for_a_point
            + self.series as f64 * simulating::ESTIMATE
    }

    /// Whether it has been asked for a point already, or has the time to simulate it.
    pub(super) fn affords(&self, point: &[f64]) -> bool {
        self.seconds_spent() < self.budget.most || self.replications.knows(point)
    }

    /// Whether the main study can afford to measure at one of its points, beside those chosen before.
    pub(super) fn chooses(&mut self, point: &[f64]) -> Result<bool, Error> {
        let point = self.replications.add(point)?;
        if self.chosen.len() as f64 * self.budget.for_a_choice < self.budget.most {
            self.chosen.insert(point);
        }
        Ok(self.chosen.contains(&point))
    }

    pub(super) fn fill(&mut self) -> Result<(), Error> {
        self.replications.fill()
    }

    pub(super) fn series(
        &mut self,
        quantity: Quantity<'a>,
        point: &[f64],
    ) -> Result<Rc<Series>, Halt> {
        let point = self.replications.add(point)?;
        if !self.replications.is_ready(point) {
            return Err(Halt::Pending);
        }
        let index = self.known.iter().position(|known| known.0 == quantity);
        let index = index.unwrap_or_else(|| {
            self.known.push((quantity, HashMap::new()));
            self.known.len() - 1
        });
        let series = self.known[index].1.entry(point);
        Ok(Rc::clone(series.or_insert_with(|| {
            self.series += 1;
            Rc::new(self.replications.latest(point, quantity))
        })))
    }
}
