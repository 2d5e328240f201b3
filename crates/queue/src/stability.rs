//! Whether the line grows without bound.

use crate::{Batch, Class, Feature, Features, Queue, Shape};

/// The features under which a line is stable just when the work that stays in it leaves the servers
/// some time. With any other, a simulation must judge.
pub(crate) const DECIDED_BY_LOAD: Features = Features::of(&[
    Feature::Classes,
    Feature::Priority,
    Feature::Preemption,
    Feature::Sharing,
    Feature::Reordering,
    Feature::Batches,
    Feature::Patience,
    Feature::Capacity,
    Feature::Balking,
    Feature::Population,
    Feature::Retrial,
    Feature::Vacation,
    Feature::Threshold,
    Feature::Breakdown,
    Feature::Groups,
    Feature::Redial,
]);

/// Whether one class's line settles in the long run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stability {
    /// Its line settles.
    Stable,
    /// No formula tells, as when it depends on how many customers of higher classes give up.
    Undecided,
    /// Its line grows without bound.
    Overloaded,
}

/// A load below this is stable, by a margin far above any rounding of the flows that make it up.
pub const SURELY_STABLE: f64 = 0.999;

/// A load this near 1 is 1: `0.1 * 10` must not pass for stable by a rounding error.
pub(crate) const ROUNDING: f64 = 1e-14;

impl Queue<f64> {
    /// The completion time of one unit of work: how long it holds a server, repairs included.
    pub fn completion_factor(&self) -> f64 {
        self.breakdown
            .map_or(1.0, |b| 1.0 + b.uptime.rate() * b.repair.mean())
    }

    /// The servers that would be kept busy if nobody waited or was lost.
    pub fn offered_load(&self) -> f64 {
        let offered = self.classes.iter().map(Class::load).sum::<f64>() * self.completion_factor()
            / self.mean_pace();
        self.population
            .map_or(offered, |members| f64::from(members) * offered.min(1.0))
    }

    /// A number of servers with which almost nobody waits.
    pub fn ample_servers(&self) -> f64 {
        /// Standard deviations of the number in service.
        const SAFETY: f64 = 6.0;

        let load = self.offered_load();
        let batches = self.classes.iter().map(|class| class.batch.mean());
        let batch = batches.fold(1.0, f64::max);
        let away = (self.vacation).map_or(0.0, |vacation| self.flow() * vacation.mean());
        load + away + SAFETY * ((load * batch).sqrt() + batch)
    }

    /// The share of the servers' time that `classes` ask for when the line is long, and balking has
    /// thinned them.
    pub fn demand<'a>(&self, classes: impl IntoIterator<Item = &'a Class<f64>>) -> f64 {
        if self.classes.iter().all(|class| class.redial.is_none()) {
            return self.offered_demand(classes) * (1.0 - self.last_balking_chance());
        }
        (classes
            .into_iter()
            .map(|class| self.offered_demand([class]) * self.joining(class)))
        .sum()
    }

    /// The share of a class who join a long line in the end; at most that, if they also give up and redial.
    pub(crate) fn joining(&self, class: &Class<f64>) -> f64 {
        let balks = self.last_balking_chance();
        match class.redial_chance() {
            chance if chance > 0.0 && (class.gives_up() || chance == 1.0) => 1.0,
            chance => (1.0 - balks) / (1.0 - balks * chance),
        }
    }

    /// The [demand](Self::demand) that there would be if nobody balked.
    pub(crate) fn offered_demand<'a>(
        &self,
        classes: impl IntoIterator<Item = &'a Class<f64>>,
    ) -> f64 {
        classes.into_iter().map(Class::load).sum::<f64>() * self.completion_factor()
            / self.pooled_pace()
    }

    /// The share of the servers' time asked for by a class and its rivals, less any who give up.
    pub fn patient_demand(&self, class: usize) -> f64 {
        if !self.groups.is_empty() {
            return self.demand_on_groups(class);
        }
        self.demand(self.rivals(class).iter().filter(|rival| !rival.gives_up()))
    }

    /// Whether enough load would make the whole line grow without bound.
    pub fn has_unbounded_line(&self) -> bool {
        self.room().is_infinite() && !self.has(Feature::Patience)
    }

    /// The stability of one class.
    pub fn stability(&self, class: usize) -> Stability {
        if self.room().is_finite() || self.classes[class].gives_up() {
            return Stability::Stable;
        }
        if !self.features().are_within(DECIDED_BY_LOAD) {
            return Stability::Undecided;
        }
        if !self.groups.is_empty() {
            return self.stability_in_groups(class);
        }
        let in_order = !self.discipline.ranks_classes();
        let full = if self.is_deterministic() {
            1.0 + ROUNDING
        } else {
            1.0 - ROUNDING
        };
        if self.patient_demand(class) >= full {
            Stability::Overloaded
        } else if !in_order && self.demand(self.rivals(class)) >= full {
            Stability::Undecided
        } else {
            Stability::Stable
        }
    }

    /// The worst stability of any class.
    pub fn worst_stability(&self) -> Stability {
        (0..self.classes.len())
            .map(|k| self.stability(k))
            .max()
            .unwrap_or(Stability::Stable)
    }

    /// Whether it is D/D/c. With nothing random, a queue can work at exactly full load.
    pub(crate) fn is_deterministic(&self) -> bool {
        self.has_regular_work() && self.groups.is_empty()
    }

    /// Whether nothing is random in when work comes, and in how long it takes.
    pub(crate) fn has_regular_work(&self) -> bool {
        let regular = |class: &Class<f64>| {
            [class.arrival.shape, class.service.shape] == [Shape::Deterministic; 2]
                && matches!(class.batch, Batch::Fixed(_))
        };
        self.classes.iter().all(regular)
            && self.last_balking_chance() == 0.0
            && self.retrial.is_none()
            && self.breakdown.is_none()
            && !self.has(Feature::Redial)
    }

    /// The classes that a customer of `class` can find ahead in the line.
    pub(crate) fn rivals(&self, class: usize) -> &[Class<f64>] {
        if self.discipline.ranks_classes() {
            &self.classes[..=class]
        } else {
            &self.classes
        }
    }
}
