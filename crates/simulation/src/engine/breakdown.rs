//! Servers that fail while serving. The customer stays with the server, and service resumes after
//! the repair. A server ages only while it serves, and is as new once repaired.

use super::calendar::Action;
use super::draws::Timer;
use super::station::Station;

impl<const EXTRAS: bool> Station<'_, EXTRAS> {
    pub(super) fn draw_uptime(&mut self) -> f64 {
        self.draws
            .uptime
            .as_mut()
            .map_or(f64::INFINITY, Timer::draw)
    }

    pub(super) fn fail(&mut self, server: u32) {
        self.pause(server);
        let repair = self.draws.repair.as_mut().map_or(0.0, Timer::draw);
        self.calendar.set(
            self.servers[server as usize].alarm,
            self.now + repair,
            Action::Resume,
        );
    }

    pub(super) fn resume(&mut self, server: u32) {
        self.servers[server as usize].uptime = self.draw_uptime();
        self.serve(server, self.servers[server as usize].customer);
        // Someone more urgent may have come during the repair.
        self.preempt();
    }
}
