//! Whether the line grows without bound.

use crate::{Batch, Class, Discipline, Queue, Shape};

/// The long-run fate of one class.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stability {
    /// Its line settles.
    Stable,
    /// It depends on how many customers of higher classes give up, which no formula tells.
    Undecided,
    /// Its line grows without bound.
    Overloaded,
}

/// A load this near 1 is 1: `0.1 * 10` must not pass for stable by a rounding error.
const ROUNDING: f64 = 1e-14;

impl Queue<f64> {
    /// The time a server is held for each unit of work, repairs included.
    pub fn stretch(&self) -> f64 {
        self.breakdown
            .map_or(1.0, |b| 1.0 + b.uptime.rate() * b.repair.mean())
    }

    /// The share of the servers' time that `classes` ask for.
    pub fn demand<'a>(&self, classes: impl IntoIterator<Item = &'a Class<f64>>) -> f64 {
        classes.into_iter().map(Class::load).sum::<f64>() * self.stretch() / self.servers.count()
    }

    /// The fate of one class.
    pub fn stability(&self, class: usize) -> Stability {
        if self.most_present().is_some() || self.classes[class].gives_up() {
            return Stability::Stable;
        }
        let in_order = self.discipline == Discipline::Fcfs;
        let rivals = self.rivals(class);
        let full = if self.is_clockwork() {
            1.0 + ROUNDING
        } else {
            1.0 - ROUNDING
        };
        if self.demand(rivals.iter().filter(|rival| !rival.gives_up())) >= full {
            Stability::Overloaded
        } else if !in_order && self.demand(rivals) >= full {
            Stability::Undecided
        } else {
            Stability::Stable
        }
    }

    /// The worst fate of any class.
    pub fn worst_stability(&self) -> Stability {
        (0..self.classes.len())
            .map(|k| self.stability(k))
            .max()
            .unwrap_or(Stability::Stable)
    }

    /// With nothing random, a queue can work at exactly full load.
    fn is_clockwork(&self) -> bool {
        let regular = |class: &Class<f64>| {
            [class.arrival.shape, class.service.shape] == [Shape::Deterministic; 2]
                && matches!(class.batch, Batch::Fixed(_))
        };
        self.classes.iter().all(regular) && self.retrial.is_none() && self.breakdown.is_none()
    }

    /// The classes that a customer of `class` can find ahead in the line.
    pub(crate) fn rivals(&self, class: usize) -> &[Class<f64>] {
        match self.discipline {
            Discipline::Fcfs => &self.classes,
            _ => &self.classes[..=class],
        }
    }
}
