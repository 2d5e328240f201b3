//! Servers who take vacations until they return to find work.
//!
//! A return matters only while someone waits. Until then a server merely rests, and the vacations
//! it has missed are drawn when a customer needs to know.

use super::calendar::Action;
use super::station::Station;

/// Only the last so many missed vacations are drawn; earlier ones count at their mean. That is
/// exact for exponential and deterministic vacations, and by then others have forgotten their phase.
const DRAWN: f64 = 256.0;

impl<const EXTRAS: bool> Station<'_, EXTRAS> {
    pub(super) fn send_all_on_vacation(&mut self) {
        if self.draws.vacation.is_some() {
            let dormant = std::mem::take(&mut self.dormant);
            while let Some(server) = self.claim_server() {
                self.take_vacation(server);
            }
            self.dormant = dormant;
        }
    }

    /// Whether the server, having found no work, went away.
    #[inline(always)]
    pub(super) fn take_vacation(&mut self, server: u32) -> bool {
        let Some(vacation) = &mut self.draws.vacation else {
            return false;
        };
        self.resting.push((server, self.now + vacation.draw()));
        true
    }

    /// Plans the next return of every resting server.
    #[inline(always)]
    pub(super) fn await_returns(&mut self) {
        let (Some(vacation), false) = (&mut self.draws.vacation, self.dormant) else {
            return;
        };
        for (index, back) in self.resting.drain(..) {
            let missed = (self.now - back) / vacation.mean;
            let mut ahead = -vacation.mean * missed.min(DRAWN + missed.fract());
            while ahead < 0.0 {
                ahead += vacation.draw();
            }
            self.calendar.set(
                self.servers[index as usize].alarm,
                self.now + ahead,
                Action::Return,
            );
        }
    }
}
