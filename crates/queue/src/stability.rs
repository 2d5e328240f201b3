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
        let rivals = if in_order {
            &self.classes[..]
        } else {
            &self.classes[..=class]
        };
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

    /// Roughly how many customers pass while the queue forgets its past: the relaxation time of
    /// reflected Brownian motion (Whitt, 1989), shortened by whatever bounds the line.
    pub fn memory(&self) -> f64 {
        let stable =
            (0..self.classes.len()).filter(|&k| self.stability(k) != Stability::Overloaded);
        let classes: Vec<_> = stable.map(|k| &self.classes[k]).collect();
        let members = self.population.map_or(1.0, f64::from);
        let demand = members * self.demand(classes.iter().copied());
        let greatest =
            |of: fn(&Class<f64>) -> f64| classes.iter().map(|c| of(c)).fold(0.0, f64::max);
        let variability = greatest(|c| {
            (c.arrival.shape.variability() + c.service.shape.variability())
                * (1.0 + c.batch.mean_ahead())
        });
        let flow = members * classes.iter().map(|class| class.flow()).sum::<f64>();
        let patience = greatest(|class| class.patience.map_or(f64::INFINITY, |p| p.mean()));
        let room = self.most_present().map_or(f64::INFINITY, f64::from);

        let diffusion = 2.0 * variability * demand.powi(2) / (1.0 - demand).powi(2).max(1e-30);
        // An overloaded room must first fill.
        let filling = if demand > 1.0 {
            room * demand / (demand - 1.0)
        } else {
            0.0
        };
        let line = (diffusion + filling)
            .min(room * room * demand.max(1.0))
            .min(flow * patience);
        let in_service = members
            * classes
                .iter()
                .map(|c| c.load() * c.service.shape.moment(2))
                .sum::<f64>();
        let orbit = self
            .retrial
            .map_or(0.0, |r| flow * r.mean() / (1.0 - demand).max(0.01));
        let away = self.vacation.map_or(0.0, |vacation| flow * vacation.mean());
        line + (in_service + orbit + away).min(room) + f64::from(self.start_at)
    }
}
