//! A station over a day: its rates and its servers change at the start of each period.

use fuzzyq_queue::Queue;

use super::{Patience, Station};
use crate::engine::world::World;

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Becomes `queue`. Those who are present keep their services and their patience.
    pub(in crate::engine) fn open_period(
        &mut self,
        world: &mut World,
        queue: &Queue<f64>,
        keeps_durations: bool,
    ) {
        self.tally(world).open_period(queue.places(), world.now());
        self.redials.iter_mut().for_each(|redials| redials.open());
        for (k, class) in (0..).zip(&queue.classes) {
            self.services[k] = self.services[k].with_mean(class.service.mean());
            self.restart_arrivals(world, k, class.arrival.rate());
        }
        if !keeps_durations {
            self.patience = Patience::new(&mut world.draws.of_station(self.id), &queue.classes);
        }
        self.capacity = queue.capacity;
        self.set_threshold(world, queue.start_at);

        if self.has_groups() {
            return self.schedule_groups(world, queue);
        }
        let surplus = self.servers.schedule(queue.server_count() as u64);
        self.tally.change_overtime(surplus, world.now());
        while self.servers.has_surplus()
            && let Some(server) = self.vacations.as_mut().and_then(|v| v.take_resting())
        {
            self.goes_off_duty(world, server);
        }
        // Those who have come on duty take whoever waits.
        let waiting = (0..)
            .zip(&queue.classes)
            .map(|(k, _)| self.tally.waiting(k));
        let wanted = waiting.sum::<f64>() as usize + self.line.len();
        let free: Vec<u32> = (0..wanted)
            .map_while(|_| self.take_idle_server(world))
            .collect();
        free.into_iter()
            .for_each(|server| self.release(world, server));
        self.send_all_on_vacation(world);
        if self.line.first_rank().is_some() {
            self.plan_returns(world);
            self.preempt(world);
        }
    }

    /// Stops the arrivals, and serves those who are left however few they are.
    pub(in crate::engine) fn close(&mut self, world: &mut World, classes: usize) {
        (0..classes as u16).for_each(|class| self.restart_arrivals(world, class, 0.0));
        (self.redials.iter_mut()).for_each(|redials| redials.close(world));
        self.set_threshold(world, 1);
    }

    /// Sends a server with no customer home, if there are more on duty than are scheduled.
    #[inline(always)]
    pub(super) fn goes_off_duty(&mut self, world: &mut World, server: u32) -> bool {
        let goes = self.servers.has_surplus();
        if goes {
            self.servers.send_home(server);
            self.tally.change_overtime(-1, world.now());
            world.cancel(self.servers.slot(server));
        }
        goes
    }
}
