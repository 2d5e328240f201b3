//! Servers that fail while serving. The customer stays with the server, and service resumes after
//! the repair. A server ages only while it serves, and is as new once repaired.

use super::calendar::{Action, Ticket};
use super::draws::Timer;
use super::station::Station;

impl Station<'_> {
    pub(super) fn draw_uptime(&mut self) -> f64 {
        self.draws
            .uptime
            .as_mut()
            .map_or(f64::INFINITY, Timer::draw)
    }

    pub(super) fn fail(&mut self, server: Ticket) {
        if self.pause(server).is_some() {
            let repair = self.draws.repair.as_mut().map_or(0.0, Timer::draw);
            self.calendar
                .plan(self.now + repair, Action::Resume, server);
        }
    }

    pub(super) fn resume(&mut self, server: u32) {
        self.servers[server as usize].uptime = self.draw_uptime();
        self.serve(server);
        // Someone more urgent may have come during the repair.
        self.preempt();
    }
}
