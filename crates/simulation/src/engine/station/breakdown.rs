//! Servers that fail while serving. The customer stays with the server, and service resumes after
//! the repair. A server ages only while it serves, and is as new once repaired.

use fuzzyq_queue::Breakdown;

use super::{Station, remainder};
use crate::engine::world::{Action, Timer, Timers, World};
use crate::random::Purpose;

pub(super) struct Breakdowns {
    uptime: Timer,
    repair: Timer,
    /// For each server, the serving time left before it fails.
    lives: Vec<f64>,
}

impl Breakdowns {
    pub(super) fn new(timers: &mut Timers, breakdown: Breakdown<f64>) -> Option<Self> {
        let Breakdown { uptime, repair } = breakdown;
        uptime.mean().is_finite().then(|| Self {
            uptime: timers.open(Purpose::Uptime, 0, uptime),
            repair: timers.open(Purpose::Repair, 0, repair),
            lives: Vec::new(),
        })
    }

    #[cold]
    pub(super) fn add_server(&mut self, world: &mut World) {
        self.lives.push(world.draws.draw(self.uptime));
    }

    #[inline(always)]
    pub(super) fn age(&mut self, server: u32, served: f64) {
        let life = &mut self.lives[server as usize];
        *life = remainder(*life, served);
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// How long the server will last, if that is too short for `work`.
    #[inline(always)]
    pub(super) fn failure_within(&self, world: &World, server: u32, work: f64) -> Option<f64> {
        let life = self.breakdowns.as_ref().filter(|_| EXTRAS)?.lives[server as usize];
        (work > life + world.instant()).then_some(life)
    }

    pub(super) fn fail(&mut self, world: &mut World, server: u32) {
        self.pause(world, server);
        if let Some(breakdowns) = &self.breakdowns {
            let repair = world.draws.draw(breakdowns.repair);
            world.set(
                self.servers.slot(server),
                repair,
                self.event(Action::Resume, server),
            );
        }
    }

    pub(super) fn resume(&mut self, world: &mut World, server: u32) {
        if let Some(breakdowns) = &mut self.breakdowns {
            breakdowns.lives[server as usize] = world.draws.draw(breakdowns.uptime);
        }
        self.serve(world, server, self.servers.customer(server));
        // Someone more urgent may have come during the repair.
        self.preempt(world);
    }
}
