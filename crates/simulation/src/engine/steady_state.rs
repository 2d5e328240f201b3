//! Long-run averages of one model, from a run that can be paused.

use std::sync::atomic::AtomicBool;

use fuzzyq_model::StructuralAnalysis;

use super::station::{FULL, LEAN, can_be_lean};
use super::system::{System, Until};
use super::world::Draws;
use crate::totals::counts_customers;
use crate::{Observation, Replication, Run, SimulationError};

/// Measured customers are followed until they leave, but for no more arrivals than the run has had,
/// and this many more.
const EXTRA_DRAIN: u64 = 5000;

/// A replication under way, at a lean station or a full one.
pub(super) trait SteadyState {
    /// Carries on until so many have arrived, or to the last checkpoint.
    fn advance_to(&mut self, arrivals: u64) -> Result<(), SimulationError>;

    /// How many customers and scheduled events it has room for.
    fn size(&self) -> usize;

    /// Runs to the end, and gives back the draws.
    fn finish(self: Box<Self>) -> Result<(Replication, Draws), SimulationError>;
}

pub(super) fn begin<'a>(
    run: &'a Run,
    analysis: &StructuralAnalysis,
    draws: Draws,
    cancelled: &'a AtomicBool,
) -> Box<dyn SteadyState + 'a> {
    if can_be_lean(analysis, &run.measures) {
        Box::new(Progress::<LEAN>::new(run, analysis, draws, cancelled))
    } else {
        Box::new(Progress::<FULL>::new(run, analysis, draws, cancelled))
    }
}

struct Progress<'a, const EXTRAS: bool> {
    run: &'a Run,
    cancelled: &'a AtomicBool,
    system: System<EXTRAS>,
    /// Each line's backlog at the end of the warm-up, once that has come.
    first_backlog: Option<Vec<f64>>,
    observations: Vec<Observation>,
}

impl<'a, const EXTRAS: bool> Progress<'a, EXTRAS> {
    fn new(
        run: &'a Run,
        analysis: &StructuralAnalysis,
        draws: Draws,
        cancelled: &'a AtomicBool,
    ) -> Self {
        let mut system = System::new(analysis, &run.measures, draws);
        system
            .world
            .customers
            .follow(run.warmup..run.warmup + measured(run));
        Self {
            run,
            cancelled,
            system,
            first_backlog: None,
            observations: Vec::new(),
        }
    }

    /// Runs until `goal` arrivals but stops at `limit`, and says whether the goal was within it.
    fn reach(&mut self, goal: u64, limit: u64) -> Result<bool, SimulationError> {
        self.system
            .run(Until::Arrivals(goal.min(limit)), self.cancelled)?;
        Ok(goal <= limit)
    }

    fn observe(&mut self, customers: u64) -> Observation {
        self.system.observe(&self.run.measures, customers)
    }

    /// Follows the measured customers to their end, and mends the last observation's averages over
    /// customers. Says whether some had still not left.
    fn drain(&mut self) -> Result<bool, SimulationError> {
        let measures = &self.run.measures;
        if !measures
            .iter()
            .any(|measure| counts_customers(measure.kind))
        {
            return Ok(false);
        }
        let last_arrival = 2 * self.system.world.customers.arrived() + EXTRA_DRAIN;
        self.system
            .run(Until::Drained(last_arrival), self.cancelled)?;
        self.system.record_those_present();
        let drained = self.observe(measured(self.run)).values;
        let last = self.observations.len() - 1;
        for (index, measure) in measures.iter().enumerate() {
            if counts_customers(measure.kind) {
                self.observations[last].values[index] = drained[index];
            }
        }
        Ok(self.system.world.customers.any_followed())
    }
}

impl<const EXTRAS: bool> SteadyState for Progress<'_, EXTRAS> {
    fn advance_to(&mut self, arrivals: u64) -> Result<(), SimulationError> {
        if self.first_backlog.is_none() {
            if !self.reach(self.run.warmup, arrivals)? {
                return Ok(());
            }
            self.system.start_measuring();
            self.first_backlog = Some(self.system.backlog());
        }
        while let Some(&checkpoint) = self.run.checkpoints.get(self.observations.len())
            && self.reach(self.run.warmup + checkpoint, arrivals)?
        {
            let observation = self.observe(checkpoint);
            self.observations.push(observation);
        }
        Ok(())
    }

    fn size(&self) -> usize {
        self.system.world.size()
    }

    fn finish(mut self: Box<Self>) -> Result<(Replication, Draws), SimulationError> {
        self.advance_to(u64::MAX)?;
        let growth = (self.system.backlog().iter())
            .zip(self.first_backlog.iter().flatten())
            .map(|(after, before)| after - before)
            .collect();
        let cut_short = self.drain()?;
        let replication = Replication {
            observations: self.observations,
            growth,
            cut_short,
        };
        Ok((replication, self.system.world.draws))
    }
}

/// How many arrivals a run measures.
pub(super) fn measured(run: &Run) -> u64 {
    run.checkpoints[run.checkpoints.len() - 1]
}
