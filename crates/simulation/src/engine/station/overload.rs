//! Lines that may grow without bound.

use fuzzyq_queue::{Queue, Stability};

use super::Station;
use crate::engine::tally::Stay;

/// A line this long in a class that may be overloaded never empties, so further arrivals are only
/// counted. That bounds memory and changes nothing for the other classes.
const ENDLESS: f64 = 100_000.0;

#[derive(Clone)]
pub(super) struct Overload {
    stability: Vec<Stability>,
    /// Classes that share one line are cut off together, which keeps their mix in it.
    has_one_line: bool,
}

impl Overload {
    pub(super) fn new(queue: &Queue<f64>) -> Option<Self> {
        (queue.worst_stability() != Stability::Stable).then(|| Self {
            stability: (0..queue.classes.len())
                .map(|k| queue.stability(k))
                .collect(),
            has_one_line: !queue.discipline.ranks_classes(),
        })
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Whether an arrival is only counted. One whose wait would never end is recorded now, and no
    /// longer `followed`.
    #[inline(always)]
    pub(super) fn sheds(&mut self, class: u16, followed: &mut bool) -> bool {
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
        if (endless || stability == Stability::Overloaded) && std::mem::take(followed) {
            self.tally.record(Stay::endless(class));
        }
        if endless {
            self.tally.shed(class);
        }
        endless
    }
}
