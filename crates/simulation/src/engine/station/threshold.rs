//! The N-policy: once the station empties, service waits until `start_at` customers have gathered.

use super::Station;
use crate::engine::world::World;

pub(super) struct Threshold {
    start_at: u32,
    is_dormant: bool,
}

impl Threshold {
    pub(super) fn new(start_at: u32) -> Option<Self> {
        (start_at > 1).then_some(Self {
            start_at,
            is_dormant: true,
        })
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Whether service waits for more customers.
    #[inline(always)]
    pub(super) fn is_dormant(&self) -> bool {
        EXTRAS && self.threshold.as_ref().is_some_and(|t| t.is_dormant)
    }

    #[inline(always)]
    pub(super) fn stop_if_empty(&mut self) {
        if let Some(threshold) = &mut self.threshold {
            threshold.is_dormant |= self.present == 0;
        }
    }

    #[inline(always)]
    pub(super) fn start_if_threshold_met(&mut self, world: &mut World) {
        if let Some(threshold) = &mut self.threshold
            && threshold.is_dormant
            && self.present >= threshold.start_at
        {
            threshold.is_dormant = false;
            self.start_idle_servers(world);
        }
    }

    /// Sets `start_at`, as when the day is over and those who are left must be served.
    pub(super) fn set_threshold(&mut self, world: &mut World, start_at: u32) {
        if let Some(threshold) = &mut self.threshold {
            threshold.start_at = start_at;
            self.start_if_threshold_met(world);
            self.stop_if_empty();
            if self.present > 0 {
                self.plan_returns(world);
            }
        }
    }

    fn start_idle_servers(&mut self, world: &mut World) {
        self.fill_all(world);
        while self.line.first_rank().is_some()
            && let Some(server) = self.take_idle_server(world)
        {
            self.release(world, server);
        }
    }
}
