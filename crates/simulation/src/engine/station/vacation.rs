//! Multiple vacations: servers go away again and again until they return to find work.
//!
//! A return matters only while someone waits. Until then a server merely rests, and the vacations
//! it has missed are drawn when a customer needs to know.

use fuzzyq_queue::Duration;

use super::Station;
use crate::engine::world::{Action, Event, Timer, Timers, World};
use crate::random::Purpose;

/// Only the last so many missed vacations are drawn; earlier ones count at their mean. That is
/// exact for exponential and deterministic vacations, and by then others have forgotten their phase.
const DRAWN: f64 = 256.0;

pub(super) struct Vacations {
    length: Timer,
    /// Servers whom nobody awaits, each with the end of a past or present vacation.
    resting: Vec<(u32, f64)>,
}

impl Vacations {
    pub(super) fn new(timers: &mut Timers, length: Duration<f64>) -> Option<Self> {
        (length.mean() > 0.0).then(|| Self {
            length: timers.open(Purpose::Vacation, 0, length),
            resting: Vec::new(),
        })
    }

    #[inline(always)]
    pub(super) fn begin(&mut self, world: &mut World, server: u32) {
        let back = world.now() + world.draws.draw(self.length);
        self.resting.push((server, back));
    }

    /// Takes a server whom nobody awaits.
    pub(super) fn take_resting(&mut self) -> Option<u32> {
        self.resting.pop().map(|(server, _)| server)
    }

    /// The same, of those who meet a condition.
    pub(super) fn take_resting_if(&mut self, condition: impl Fn(u32) -> bool) -> Option<u32> {
        let at = self
            .resting
            .iter()
            .rposition(|&(server, _)| condition(server))?;
        Some(self.resting.remove(at).0)
    }

    /// Counts time from `origin`.
    pub(super) fn rewind(&mut self, origin: f64) {
        for (_, back) in &mut self.resting {
            *back -= origin;
        }
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    pub(super) fn send_all_on_vacation(&mut self, world: &mut World) {
        if self.has_groups() {
            return self.fill_all(world);
        }
        while self.vacations.is_some()
            && let Some(server) = self.take_idle_server(world)
        {
            self.release(world, server);
        }
    }

    /// Plans the next return of every resting server, now that someone waits.
    #[inline(always)]
    pub(super) fn plan_returns(&mut self, world: &mut World) {
        let (false, Some(vacations)) = (self.is_dormant(), &mut self.vacations) else {
            return;
        };
        let mean = vacations.length.mean();
        for (server, back) in vacations.resting.drain(..) {
            let missed = (world.now() - back) / mean;
            let mut ahead = -mean * missed.min(DRAWN + missed.fract());
            while ahead < 0.0 {
                ahead += world.draws.draw(vacations.length);
            }
            let event = Event::new(self.id, Action::Return, server);
            world.set(self.servers.slot(server), ahead, event);
        }
    }
}
