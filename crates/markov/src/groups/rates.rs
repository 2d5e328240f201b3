//! The rates of a chain of groups at one point of a fuzzy queue.

use fuzzyq_queue::{Duration, Queue, VANISHING_RATE};

use super::form::{ClassSet, members};
use crate::form::ClassId;

/// A rate or a chance.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Factor {
    One,
    Arrivals(ClassSet),
    /// At a server of a group that holds so many.
    Service {
        class: ClassId,
        group: u16,
        load: u32,
    },
    Patience(ClassId),
    Redial(ClassId),
    /// That an arrival turns away at this step of balking.
    Balks(u32),
    Stays(u32),
    /// That a lost customer will redial.
    Returns(ClassId),
    Quits(ClassId),
    /// That a customer of the second set of classes is of the first.
    Share(ClassSet, ClassSet),
    /// That a line of geometric length holds one more.
    TailGoesOn,
    TailEnds,
}

/// The rate of a transition: that of its clock, times the chances of what then happens at once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Timing {
    pub(super) clock: Factor,
    pub(super) balking: Factor,
    pub(super) branch: Factor,
}

impl Timing {
    pub(super) fn of(clock: Factor) -> Self {
        Self {
            clock,
            balking: Factor::One,
            branch: Factor::One,
        }
    }

    pub(super) fn then(self, branch: Factor) -> Self {
        Self { branch, ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rates<'a> {
    pub(super) queue: &'a Queue<f64>,
    /// One less the ratio of a geometric tail.
    pub(super) gap: f64,
}

impl<'a> Rates<'a> {
    pub(super) fn new(queue: &'a Queue<f64>) -> Self {
        Self { queue, gap: 1.0 }
    }

    pub(super) fn of_all<'t>(&self, timings: impl IntoIterator<Item = &'t Timing>) -> Vec<f64> {
        let rate = |t: &Timing| self.of(t.clock) * self.of(t.balking) * self.of(t.branch);
        timings.into_iter().map(rate).collect()
    }

    /// First attempts per unit of time.
    pub(super) fn flow(&self, classes: ClassSet) -> f64 {
        (members(classes).map(|k| finite_rate(self.queue.classes[k].arrival))).sum()
    }

    /// The chance that a customer who may be of any of `classes` is of one of `wanted`.
    pub(super) fn share(&self, wanted: ClassSet, classes: ClassSet) -> f64 {
        match wanted & classes {
            0 => 0.0,
            both if both == classes => 1.0,
            both => self.flow(both) / self.flow(classes),
        }
    }

    /// The share of arrivals who do not balk at a very long line.
    pub(super) fn joining(&self) -> f64 {
        1.0 - self.queue.balking.last().map_or(0.0, |step| step.chance)
    }

    fn of(&self, factor: Factor) -> f64 {
        let queue = self.queue;
        let class = |k: ClassId| &queue.classes[usize::from(k)];
        match factor {
            Factor::One => 1.0,
            Factor::Arrivals(classes) => self.flow(classes),
            Factor::Service {
                class: k,
                group,
                load,
            } => {
                let pace = queue.groups().get(usize::from(group)).and_then(|group| {
                    Some(group.skill(k.into())?.speed / group.slowdown(load as usize))
                });
                bounded(class(k).service.rate() * pace.unwrap_or(1.0))
            }
            Factor::Patience(k) => class(k).patience.map_or(0.0, finite_rate),
            Factor::Redial(k) => class(k).redial.map_or(0.0, |r| finite_rate(r.after)),
            Factor::Balks(step) => queue.balking[step as usize].chance,
            Factor::Stays(step) => 1.0 - queue.balking[step as usize].chance,
            Factor::Returns(k) => class(k).redial_chance(),
            Factor::Quits(k) => 1.0 - class(k).redial_chance(),
            Factor::Share(wanted, classes) => self.share(wanted, classes),
            Factor::TailGoesOn => 1.0 - self.gap,
            Factor::TailEnds => self.gap,
        }
    }
}

fn finite_rate(duration: Duration<f64>) -> f64 {
    bounded(duration.rate())
}

/// What takes no time, or never happens, is the limit of what almost does.
fn bounded(rate: f64) -> f64 {
    rate.clamp(VANISHING_RATE, VANISHING_RATE.recip())
}
