//! Lines that may grow without bound.

use std::collections::VecDeque;

use fuzzyq_model::{ClassAtStation, StructuralAnalysis};
use fuzzyq_queue::Stability;

use super::Station;
use super::pick_customer::ServiceOrder;
use crate::engine::tally::Stay;
use crate::engine::world::{Customer, Journey, World};

/// A line this long in a class that may be overloaded never empties, so further arrivals are only
/// counted. That bounds memory and changes nothing for the other classes.
const ENDLESS: f64 = 100_000.0;

pub(super) struct Overload {
    stability: Vec<Stability>,
    /// Classes that share one line are cut off together, which keeps their mix in it.
    has_one_line: bool,
}

impl Overload {
    pub(super) fn new(analysis: &StructuralAnalysis, station: usize) -> Option<Self> {
        let queue = &analysis.model().stations[station];
        let stability: Vec<Stability> = (0..queue.classes.len())
            .map(|class| analysis.stability(ClassAtStation { station, class }))
            .collect();
        stability
            .iter()
            .any(|&line| line != Stability::Stable)
            .then(|| Self {
                stability,
                has_one_line: !queue.discipline.ranks_classes() && queue.groups().is_empty(),
            })
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Whether an arrival is only counted. One whose wait would never end is recorded now, and no
    /// longer `followed`.
    #[inline(always)]
    pub(super) fn sheds(
        &mut self,
        world: &mut World,
        class: u16,
        followed: &mut bool,
        journey: &mut Journey,
    ) -> bool {
        let Some(overload) = &self.overload else {
            return false;
        };
        let stability = overload.stability[usize::from(class)];
        let line = if overload.has_one_line {
            f64::from(self.present) - self.servers.len() as f64
        } else {
            self.tally.waiting(class)
        };
        let endless = stability != Stability::Stable && line >= ENDLESS;
        if self.order == ServiceOrder::LastCome {
            if endless {
                self.shed_oldest(world);
            }
            return false;
        }
        if endless || stability == Stability::Overloaded {
            let stay = Stay::endless(class, world.period);
            if std::mem::take(followed) {
                self.tally.record(if self.is_shared() {
                    stay.begun_at_once()
                } else {
                    stay
                });
            }
            self.end_journey_at_once(world, class, *journey, stay);
            journey.followed = false;
        }
        if endless {
            self.tally.shed(class);
        }
        endless
    }

    /// Last come first serves the newest, so it is the oldest who is only counted from now on.
    #[cold]
    fn shed_oldest(&mut self, world: &mut World) {
        let Some(index) = self.line.take(0, VecDeque::pop_front) else {
            return;
        };
        self.line.close_up(0, &world.customers);
        let customer = world.customers[index];
        self.record_unfinished(&customer, world.now());
        self.cancel_abandonment(world, index);
        world.customers.remove(index);
        self.present -= 1;
    }

    /// Whether a customer who has long been waiting is buried for good, in an overloaded line that is served
    /// last come first.
    pub(super) fn is_never_reached(&self, customer: &Customer) -> bool {
        let is_overloaded = |overload: &Overload| {
            overload.stability[usize::from(customer.class)] == Stability::Overloaded
        };
        self.order == ServiceOrder::LastCome
            && customer.wait.is_nan()
            && self.overload.as_ref().is_some_and(is_overloaded)
    }
}
