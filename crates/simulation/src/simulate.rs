//! The choice between the kernels and the event engine.

use std::sync::atomic::AtomicBool;

use crate::{Replication, Run, SimulationError, engine, kernel};

impl Run {
    /// For each model, its replications, by the fastest means.
    ///
    /// # Errors
    /// When `cancelled` is set, or the model asks for unreasonably many events.
    pub fn simulate(
        &self,
        cancelled: &AtomicBool,
    ) -> Result<Vec<Vec<Replication>>, SimulationError> {
        if kernel::suits_kernel(&self.models[0], &self.measures) {
            kernel::simulate(self, cancelled)
        } else {
            self.simulate_events(cancelled)
        }
    }

    /// For each model, its replications, always by the event engine.
    ///
    /// # Errors
    /// As [`Self::simulate`].
    pub fn simulate_events(
        &self,
        cancelled: &AtomicBool,
    ) -> Result<Vec<Vec<Replication>>, SimulationError> {
        engine::simulate(self, cancelled)
    }
}
