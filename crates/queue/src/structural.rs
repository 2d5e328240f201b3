//! Values that follow from a queue's structure alone, whatever its distributions: what is offered,
//! what cannot happen, and where overload ends. No finite simulation could find the last two.

use std::cell::LazyCell;

use crate::{
    Average, Class, Discipline, Feature, Features, Group, Kind, Measure, Queue, SURELY_STABLE,
    Servers, Stability,
};

/// The features that the rules below take into account.
const ALLOWED: Features = Features::of(&[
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

impl Queue<f64> {
    /// The measure for one line, if the structure alone decides it.
    #[inline]
    pub fn structural_value(&self, measure: Measure) -> Option<f64> {
        self.structural_values(self.features())(measure)
    }

    /// [`Self::structural_value`] for any measure, with the work that they share done once.
    #[inline]
    pub(crate) fn structural_values(&self, features: Features) -> impl Fn(Measure) -> Option<f64> {
        let is_overloaded = |class| self.stability(class) == Stability::Overloaded;
        // A queue with time to spare for everyone needs no closer look.
        let may_be_overloaded = LazyCell::new(|| {
            !self.groups.is_empty() || !(..SURELY_STABLE).contains(&self.demand(&self.classes))
        });
        move |measure| {
            if !features.are_within(ALLOWED) {
                return None;
            }
            let limit =
                || may_be_overloaded.then(|| self.overload_limit(measure, is_overloaded))?;
            self.by_construction(measure).or_else(limit)
        }
    }

    /// Whether the rules of structure, here and for networks and days, allow for all its features.
    pub fn has_known_structure(&self) -> bool {
        self.features().are_within(ALLOWED)
    }

    /// The classes that a measure covers.
    pub fn covered(&self, measure: Measure) -> &[Class<f64>] {
        measure
            .class
            .map_or(&self.classes, |k| &self.classes[k..=k])
    }

    /// The measure, if it would be the same whenever the customers came. Its structure must be
    /// [known](Self::has_known_structure).
    #[inline]
    pub fn by_construction(&self, measure: Measure) -> Option<f64> {
        let classes = self.covered(measure);

        let nobody_comes = || self.start_at <= 1 && classes.iter().all(|class| class.flow() == 0.0);
        let is_shared = self.discipline == Discipline::Shared;
        let has_server_each = || {
            self.room() <= self.servers.count()
                && self.groups.is_empty()
                && self.vacation.is_none()
                && self.start_at <= 1
        };
        let nobody_waits = || is_shared || has_server_each();
        let zero = match measure.kind {
            _ if (measure.group)
                .is_some_and(|group| self.groups[usize::from(group)].servers == 0) =>
            {
                true
            }
            Kind::Traffic => {
                let load: f64 = classes.iter().map(Class::load).sum();
                return Some(load * self.members() / self.pooled_pace());
            }
            Kind::ServiceLevel(_) if is_shared && !self.can_turn_away() => return Some(1.0),
            Kind::Exactly(0) => return nobody_comes().then_some(1.0),
            kind if self.start_at > 1
                && kind.is_unbounded()
                && kind.traits().average == Average::OverCustomers
                && self
                    .classes
                    .iter()
                    .all(|c| c.flow() == 0.0 && !c.gives_up()) =>
            {
                return Some(f64::INFINITY);
            }
            Kind::Present | Kind::Throughput => nobody_comes(),
            Kind::Waiting => nobody_comes() || nobody_waits(),
            kind if kind.traits().is_of_waiting => nobody_waits(),
            Kind::Abandoned => nobody_waits() || !classes.iter().any(Class::gives_up),
            Kind::Blocked => {
                self.balking.iter().all(|step| step.chance == 0.0)
                    && (self.capacity).is_none_or(|room| self.population.is_some_and(|n| n <= room))
            }
            Kind::Utilization => nobody_comes() || self.servers == Servers::Infinite,
            Kind::AllBusy | Kind::AllBusyAt(_) => {
                nobody_comes()
                    || self.servers == Servers::Infinite
                    || self.room() < self.servers.count()
            }
            Kind::Exactly(n) | Kind::FactorialMoment(n) => {
                nobody_comes() || f64::from(n) > self.room()
            }
            Kind::MoreThan(n) => nobody_comes() || f64::from(n) >= self.room(),
            Kind::Transition(from, to) => {
                to + 1 < from && !self.classes.iter().any(Class::gives_up)
            }
            _ => false,
        };
        zero.then_some(0.0)
    }

    /// The limit of a measure when the given classes are `overloaded`, if that alone decides it.
    pub fn overload_limit(
        &self,
        measure: Measure,
        overloaded: impl Fn(usize) -> bool,
    ) -> Option<f64> {
        let is_of_servers = matches!(
            measure.kind,
            Kind::AllBusy | Kind::Utilization | Kind::Throughput
        );
        if is_of_servers && !self.groups.is_empty() {
            return self
                .has_known_structure()
                .then(|| self.limit_of_groups(measure, overloaded))?;
        }
        let every = 0..self.classes.len();
        if !every.clone().any(&overloaded) || !self.has_known_structure() {
            return None;
        }
        let covered = || every.clone().filter(|&k| measure.covers(k));
        let (any, all) = (covered().any(&overloaded), covered().all(&overloaded));
        let served = |of: &dyn Fn(usize) -> f64| {
            let known = !self.classes.iter().any(Class::gives_up) && !self.may_favour_a_class();
            known.then(|| covered().map(of).sum::<f64>())
        };
        let joining = 1.0 - self.last_balking_chance();
        let throughput = |k: usize| self.classes[k].flow() * joining * self.share_served(k);
        let work = |k: usize| self.classes[k].load() * joining * self.share_of_work_done(k);
        let serving = self.completion_factor().recip();
        match measure.kind {
            // What the servers do then depends on how many come back.
            _ if is_of_servers && self.has(Feature::Redial) => None,
            // However long the line, those who come last are served soon.
            Kind::ServiceLevel(_) | Kind::WaitQuantile(_) | Kind::SojournQuantile(_)
                if self.discipline == Discipline::LastCome =>
            {
                None
            }
            kind if kind.quantile().is_some() => all.then_some(f64::INFINITY),
            kind if kind.is_unbounded() => any.then_some(f64::INFINITY),
            Kind::Exactly(_) => any.then_some(0.0),
            Kind::MoreThan(_) => any.then_some(1.0),
            Kind::Delayed => all.then_some(1.0),
            Kind::Blocked => Some(self.last_balking_chance()),
            Kind::ServiceLevel(_) if self.discipline == Discipline::Shared => Some(joining),
            Kind::ServiceLevel(_) => all.then_some(0.0),
            Kind::AllBusy => Some(serving.powf(self.servers.count())),
            Kind::Utilization if measure.class.is_none() => Some(serving),
            Kind::Utilization => served(&work).map(|load| load / self.servers.count()),
            Kind::Throughput => served(&throughput),
            _ => None,
        }
    }

    /// A group that serves an overloaded class is always full. Whom it serves is known if it has no other.
    fn limit_of_groups(&self, measure: Measure, overloaded: impl Fn(usize) -> bool) -> Option<f64> {
        let covered = measure
            .group
            .map_or(&self.groups[..], |g| &self.groups[g.into()..=g.into()]);
        let groups = (covered.iter()).filter(|group| {
            group.servers > 0 && group.skills.iter().any(|skill| measure.covers(skill.class))
        });
        let is_by_class = measure.class.is_some() || measure.kind == Kind::Throughput;
        let is_known = groups.clone().next().is_some()
            && groups
                .clone()
                .all(|group| !is_by_class || group.skills.len() == 1)
            && groups
                .clone()
                .all(|group| group.skills.iter().any(|skill| overloaded(skill.class)));
        let serving = self.completion_factor().recip();
        let throughput = |group: &Group<f64>| {
            let skill = &group.skills[0];
            f64::from(group.servers) * group.pace_when_full() * skill.speed
                / self.classes[skill.class].service.mean()
        };
        // A group that serves nobody is left out above, and is never busy.
        let places =
            |groups: &mut dyn Iterator<Item = &Group<f64>>| groups.map(Group::places).sum::<f64>();
        let share = places(&mut groups.clone()) / places(&mut covered.iter());
        is_known.then(|| match measure.kind {
            Kind::Throughput => serving * groups.map(throughput).sum::<f64>(),
            Kind::Utilization => serving * share,
            _ if share < 1.0 => 0.0,
            _ => serving.powf(self.servers.count()),
        })
    }

    /// Shared servers also work for customers whom they never finish.
    fn share_of_work_done(&self, class: usize) -> f64 {
        match self.discipline {
            Discipline::Shared => self.shares_under_sharing(class).work_done,
            _ => self.share_served(class),
        }
    }

    /// The share of those of a class who join that is ever served, when nobody gives up.
    pub fn share_served(&self, class: usize) -> f64 {
        let (room, demand) = match self.discipline {
            Discipline::Shared => return self.shares_under_sharing(class).finished,
            Discipline::Fcfs | Discipline::LastCome | Discipline::Random => {
                (1.0, self.demand(&self.classes))
            }
            Discipline::Priority | Discipline::Preemptive => (
                1.0 - self.demand(&self.classes[..class]),
                self.demand([&self.classes[class]]),
            ),
        };
        if room <= 0.0 {
            0.0
        } else {
            (room / demand).min(1.0)
        }
    }
}
