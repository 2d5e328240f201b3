//! Arrivals who see how many are present, and turn away.

use crate::{BalkingStep, Queue};

impl BalkingStep<f64> {
    /// The chance that an arrival who finds so many `present` turns away, under these steps.
    #[inline]
    pub fn chance_at(steps: &[Self], present: f64) -> f64 {
        let passed = steps.partition_point(|step| f64::from(step.from) <= present);
        steps[..passed].last().map_or(0.0, |step| step.chance)
    }
}

impl Queue<f64> {
    /// The number present at which every arrival turns away.
    #[inline]
    pub(crate) fn balking_limit(&self) -> Option<u32> {
        let certain = self.balking.iter().find(|step| step.chance >= 1.0);
        certain.map(|step| step.from)
    }

    /// The chance that an arrival turns away from a line as long as any can be.
    #[inline]
    pub(crate) fn last_balking_chance(&self) -> f64 {
        match self.balking.last() {
            None => 0.0,
            Some(_) if self.balking_limit().is_some() => 1.0,
            Some(step) => step.chance,
        }
    }

    /// Whether a longer line never puts off fewer, however much any of the chances is raised.
    pub(crate) fn balking_must_rise(&self) -> bool {
        self.balking.get(1).is_none_or(|step| step.chance >= 1.0)
    }
}
