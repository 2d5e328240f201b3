//! Balking: an arrival sees how many are present, and may turn away.

use fuzzyq_queue::BalkingStep;

use super::Station;
use crate::engine::per_class::PerClass;
use crate::engine::world::{Timer, Timers, UNIFORM, World};
use crate::random::Purpose;

pub(super) struct Balking {
    steps: Vec<BalkingStep<f64>>,
    willingness: PerClass<Timer>,
}

impl Balking {
    pub(super) fn new(
        timers: &mut Timers,
        steps: &[BalkingStep<f64>],
        classes: usize,
    ) -> Option<Self> {
        (!steps.is_empty()).then(|| Self {
            steps: steps.to_vec(),
            willingness: (0..classes as u16)
                .map(|class| timers.open(Purpose::Balking, class, UNIFORM))
                .collect(),
        })
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Every arrival draws, so that all queues on one seed meet the same customers.
    #[inline(always)]
    pub(super) fn balks(&self, world: &mut World, class: u16) -> bool {
        self.balking.as_ref().is_some_and(|balking| {
            let chance = BalkingStep::chance_at(&balking.steps, self.present.into());
            world.draws.draw(balking.willingness[class]) < chance || chance >= 1.0
        })
    }
}
