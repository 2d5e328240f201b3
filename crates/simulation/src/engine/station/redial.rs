//! Redials: one who gives up or is turned away may come back later, as a new arrival.

use fuzzyq_queue::Class;

use super::Station;
use crate::engine::per_class::PerClass;
use crate::engine::world::{Action, Event, EventSlot, Timer, Timers, UNIFORM, World};
use crate::random::Purpose;

#[derive(Clone, Copy)]
struct Habit {
    chance: f64,
    decision: Timer,
    after: Timer,
}

pub(super) struct Redials {
    habits: PerClass<Option<Habit>>,
    /// A slot and a class for each who is to come back. Those of `vacant` are unused.
    callers: Vec<(EventSlot, u16)>,
    vacant: Vec<u32>,
    /// Whether the day is over, so that nobody comes back.
    is_closed: bool,
}

impl Redials {
    pub(super) fn new(timers: &mut Timers, classes: &[Class<f64>]) -> Option<Box<Self>> {
        let habit = |(k, class): (u16, &Class<f64>)| {
            class.redial.map(|redial| Habit {
                chance: redial.chance,
                decision: timers.open(Purpose::Redial, k, UNIFORM),
                after: timers.open(Purpose::RedialAfter, k, redial.after),
            })
        };
        let habits: PerClass<_> = (0..).zip(classes).map(habit).collect();
        let any = habits.iter().any(Option::is_some);
        any.then(|| {
            Box::new(Self {
                habits,
                callers: Vec::new(),
                vacant: Vec::new(),
                is_closed: false,
            })
        })
    }

    pub(super) fn open(&mut self) {
        self.is_closed = false;
    }

    /// Ends the day, with all who were still to come back.
    pub(super) fn close(&mut self, world: &mut World) {
        self.is_closed = true;
        self.callers
            .iter()
            .for_each(|&(slot, _)| world.cancel(slot));
        self.vacant = (0..self.callers.len() as u32).collect();
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// A customer has just been lost.
    #[inline(always)]
    pub(super) fn plan_redial(&mut self, world: &mut World, class: u16) {
        let Some(redials) = self
            .redials
            .as_mut()
            .filter(|redials| EXTRAS && !redials.is_closed)
        else {
            return;
        };
        let Some(habit) = redials.habits[class] else {
            return;
        };
        if world.draws.draw(habit.decision) < habit.chance || habit.chance >= 1.0 {
            let caller = redials.vacant.pop().unwrap_or_else(|| {
                redials.callers.push((world.add_slot(), class));
                redials.callers.len() as u32 - 1
            });
            redials.callers[caller as usize].1 = class;
            let (slot, after) = (
                redials.callers[caller as usize].0,
                world.draws.draw(habit.after),
            );
            world.set(slot, after, Event::new(self.id, Action::Redial, caller));
        }
    }

    pub(super) fn redial(&mut self, world: &mut World, caller: u32) {
        let Some(redials) = &mut self.redials else {
            return;
        };
        let (slot, class) = redials.callers[caller as usize];
        world.cancel(slot);
        redials.vacant.push(caller);
        let (followed, journey) = self.count_arrival(world);
        self.receive(world, class, followed, journey);
    }
}
