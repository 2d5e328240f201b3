//! Lines that may grow without bound.

use fuzzyq_model::{ClassAtStation, StructuralAnalysis};
use fuzzyq_queue::Stability;

use super::Station;
use crate::engine::tally::Stay;
use crate::engine::world::{Journey, World};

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
                has_one_line: !queue.discipline.ranks_classes(),
            })
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Whether an arrival is only counted. One whose wait would never end is recorded now, and no
    /// longer `followed`.
    #[inline(always)]
    pub(super) fn sheds(
        &mut self,
        world: &World,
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
}
