//! Arrivals from outside: for each class, a renewal stream of batches.

use fuzzyq_queue::{Batch, Class, Duration, Scale, Shape};

use super::Station;
use crate::engine::world::{Action, EventSlot, Journey, Timer, Timers, World};
use crate::random::{Purpose, geometric_scale};

pub(super) struct ArrivalStream {
    slot: EventSlot,
    /// Whether a day has given it its slot in the calendar yet.
    has_slot: bool,
    gap: Timer,
    /// The mean work in a batch.
    mean_work: f64,
    fixed_batch: u64,
    /// A geometric size is one more than the whole part of an exponential duration.
    geometric: Option<Timer>,
}

impl ArrivalStream {
    /// The pattern has no `..`, so a new field of a class must be met here.
    pub(super) fn new(timers: &mut Timers, k: u16, class: &Class<f64>) -> Self {
        let &Class {
            arrival,
            batch,
            service,
            patience: _,
            redial: _,
        } = class;
        let geometric = match batch {
            Batch::Fixed(_) => None,
            Batch::Geometric(mean) => Some(Duration {
                shape: Shape::Exponential,
                scale: Scale::Mean,
                value: geometric_scale(mean),
            }),
        };
        Self {
            slot: EventSlot::default(),
            has_slot: false,
            gap: timers.open(Purpose::Arrival, k, arrival),
            mean_work: batch.mean() * service.mean(),
            fixed_batch: batch.mean() as u64,
            geometric: geometric.map(|size| timers.open(Purpose::Batch, k, size)),
        }
    }

    #[inline(always)]
    fn draw_batch(&self, world: &mut World) -> u64 {
        match self.geometric {
            Some(timer) => 1 + world.draws.draw(timer) as u64,
            None => self.fixed_batch,
        }
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// In a day, each period plans its own.
    pub(super) fn plan_first_arrivals(&mut self, world: &mut World, classes: usize, is_day: bool) {
        for class in 0..classes as u16 {
            if self.sources[class].gap.mean().is_infinite() || is_day {
                continue;
            }
            if self.population.is_some() {
                self.plan_first_requests(world);
            } else {
                self.sources[class].slot = world.add_slot();
                self.plan_arrival(world, class, self.sources[class].slot, class.into());
            }
        }
    }

    /// Lets a class arrive at this rate from now on. Poisson arrivals forget the wait so far.
    pub(super) fn restart_arrivals(&mut self, world: &mut World, class: u16, rate: f64) {
        let source = &mut self.sources[class];
        if rate > 0.0 && !std::mem::replace(&mut source.has_slot, true) {
            source.slot = world.add_slot();
        }
        source.gap = source.gap.with_mean(rate.recip());
        match source.slot {
            slot if rate > 0.0 => self.plan_arrival(world, class, slot, class.into()),
            slot if source.has_slot => world.cancel(slot),
            _ => {}
        }
    }

    /// The `subject` is the class, or else the member of a finite population.
    #[inline(always)]
    pub(super) fn plan_arrival(
        &mut self,
        world: &mut World,
        class: u16,
        slot: EventSlot,
        subject: u32,
    ) {
        let source = &self.sources[class];
        let gap = world.draws.draw_unscaled(source.gap);
        world.set(
            slot,
            gap * source.gap.mean(),
            self.event(Action::Arrive, subject),
        );
        self.tally
            .control((1.0 - gap) * source.mean_work, self.present);
    }

    #[inline(always)]
    pub(super) fn arrive(&mut self, world: &mut World, subject: u32) {
        let class = if EXTRAS && let Some(population) = &mut self.population {
            population.take(world, subject);
            0
        } else {
            let class = subject as u16;
            self.plan_arrival(world, class, self.sources[class].slot, subject);
            class
        };
        let source = &self.sources[class];
        let size = if EXTRAS { source.draw_batch(world) } else { 1 };
        let (present, mut excess) = (self.present, -source.mean_work);
        for _ in 0..size {
            let (followed, journey) = self.count_arrival(world);
            excess += self.admit(world, class, followed, journey);
        }
        self.tally.control(excess, present);
    }

    /// Whether one who comes from outside now is followed, and the start of their journey.
    #[inline(always)]
    pub(super) fn count_arrival(&self, world: &mut World) -> (bool, Journey) {
        let followed = world.customers.count_arrival();
        let journey = Journey {
            entered: world.now(),
            waited: 0.0,
            period: world.period,
            log_period: 0,
            followed: followed & self.is_routed,
            is_new: true,
        };
        (followed, journey)
    }
}
