//! Which classes overload the groups that can serve them.
//!
//! No formula decides this for every routing, so there are two sufficient tests,
//! each an argument about the fluid limit, and between them the answer is left to a simulation. While a
//! class's line is long, `after` holds none of it back and every server of its groups is full.

use crate::stability::ROUNDING;
use crate::{Group, Queue, Skill, Stability};

/// Some classes, a bit for each.
type Set = u128;

/// Every set of the classes that never give up is tried, if there are at most this many.
const MOST_ENUMERATED: usize = 10;

fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(set), |&rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

fn set_of(classes: impl Iterator<Item = usize>) -> Set {
    classes.fold(0, |set, class| set | 1 << class)
}

fn skills_in(group: &Group<f64>, set: Set) -> impl Iterator<Item = &Skill<f64>> + Clone {
    // Most sets are of one class, and a group may have a hundred.
    let skills = match set.is_power_of_two() {
        true => group
            .skill(set.trailing_zeros() as usize)
            .map_or(&[][..], std::slice::from_ref),
        false => &group.skills[..],
    };
    skills
        .iter()
        .filter(move |skill| set >> skill.class & 1 == 1)
}

impl Queue<f64> {
    /// The work that a full server does in a unit of time, on average over the groups and their classes.
    #[inline]
    pub(crate) fn mean_pace(&self) -> f64 {
        if self.groups.is_empty() {
            return 1.0;
        }
        let pace = |group: &Group<f64>| {
            let speeds = group.skills.iter().map(|skill| skill.speed);
            group.pace_when_full() * speeds.sum::<f64>() / group.skills.len().max(1) as f64
        };
        match self.server_count() {
            0.0 => self.groups.iter().map(pace).sum::<f64>() / self.groups.len() as f64,
            servers => {
                self.groups
                    .iter()
                    .map(|g| f64::from(g.servers) * pace(g))
                    .sum::<f64>()
                    / servers
            }
        }
    }

    /// The work that all the servers do in a unit of time when full, each at the mean of its speeds.
    #[inline]
    pub fn pooled_pace(&self) -> f64 {
        self.servers.count() * self.mean_pace()
    }

    /// The most work of one class that the servers can do in a unit of time.
    pub fn greatest_pace(&self, class: usize) -> f64 {
        let of = |group: &Group<f64>| {
            Some(f64::from(group.servers) * group.best_pace() * group.skill(class)?.speed)
        };
        match self.groups.is_empty() {
            true => self.servers.count(),
            false => self.groups.iter().filter_map(of).sum(),
        }
    }

    /// How hard a class that never gives up presses on its groups, alone or with the like that share them.
    pub(crate) fn pressure_on_groups(&self, class: usize) -> f64 {
        let together = self.share_asked(self.connected_to(class), self.groups.iter());
        // Where they ask too much together and this class keeps up, it is others who do not.
        let together = if together < 1.0 - ROUNDING {
            together
        } else {
            0.0
        };
        self.demand_on_groups(class).max(together)
    }

    /// The work that some classes bring into a long line.
    fn work_of(&self, set: Set) -> f64 {
        let classes = members(set).map(|k| &self.classes[k]);
        classes
            .map(|class| class.load() * self.joining(class))
            .sum::<f64>()
            * self.completion_factor()
    }

    /// That work, as a share of the most that some groups could do of it.
    fn share_asked<'a>(&self, set: Set, groups: impl Iterator<Item = &'a Group<f64>>) -> f64 {
        let most = |group: &Group<f64>| {
            let speed = skills_in(group, set)
                .map(|skill| skill.speed)
                .fold(0.0, f64::max);
            // With its line long, a class's groups are full. A server of several classes' groups need not be.

            let pace = if set.is_power_of_two() {
                group.pace_when_full()
            } else {
                group.best_pace()
            };
            f64::from(group.servers) * speed * pace
        };
        match (self.work_of(set), groups.map(most).sum::<f64>()) {
            (_, 0.0) => f64::INFINITY,
            (work, most) => work / most,
        }
    }

    fn patient(&self) -> Set {
        set_of((0..self.classes.len()).filter(|&k| !self.classes[k].gives_up()))
    }

    /// The patient classes that share a server with one, at any remove.
    fn connected_to(&self, class: usize) -> Set {
        let (patient, mut set) = (self.patient(), 1 << class);
        loop {
            let touched = self
                .groups
                .iter()
                .filter(|group| group.servers > 0 && skills_in(group, set).next().is_some());
            let grown = set
                | set_of(
                    touched
                        .flat_map(|group| &group.skills)
                        .map(|skill| skill.class),
                ) & patient;
            if std::mem::replace(&mut set, grown) == grown {
                return set;
            }
        }
    }

    /// The sets worth trying among some classes: all of them, or in a large centre each class alone, each
    /// with those that have no other groups, and the whole.
    fn sets_among(&self, all: Set) -> Vec<Set> {
        if all.count_ones() as usize <= MOST_ENUMERATED {
            let subsets = std::iter::successors(Some(all), |&set| Some(set.wrapping_sub(1) & all));
            return subsets.take_while(|&set| set != 0).collect();
        }
        let serving =
            |k| set_of((0..self.groups.len()).filter(|&g| self.groups[g].skill(k).is_some()));
        let groups: Vec<(usize, Set)> = members(all).map(|k| (k, serving(k))).collect();
        let within = |outer: Set| {
            set_of(
                groups
                    .iter()
                    .filter(|(_, inner)| inner & !outer == 0)
                    .map(|each| each.0),
            )
        };
        let mut sets = Vec::from_iter(
            groups
                .iter()
                .flat_map(|&(k, outer)| [1 << k, within(outer)])
                .chain([all]),
        );
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    /// The patient classes whose lines must grow if this one's does. Its customers then go before all
    /// others of their rank or a later one, so those have only their other groups to keep up with.
    fn dragged_by(&self, class: usize) -> Set {
        let mut set: Set = 1 << class;
        // An orbit has no order.
        while self.retrial.is_none() {
            let is_starved = |&k: &usize| {
                let is_left = |group: &&Group<f64>| {
                    group.skill(k).is_some_and(|skill| {
                        skills_in(group, set)
                            .all(|rival| self.precedence(rival) > self.precedence(skill))
                    })
                };
                self.share_asked(1 << k, self.groups.iter().filter(is_left)) >= 1.0 - ROUNDING
            };
            match set_of(members(self.patient() & !set).filter(is_starved)) {
                0 => break,
                more => set |= more,
            }
        }
        set
    }

    /// The greatest share of their groups' time that is asked for by classes with which this one stands
    /// or falls. From 1 it is overloaded.
    pub(crate) fn demand_on_groups(&self, class: usize) -> f64 {
        if self.classes[class].gives_up() {
            return 0.0;
        }
        let connected = self.connected_to(class);
        let drags = |&k: &usize| match connected.count_ones() as usize {
            _ if k == class => true,
            ..=MOST_ENUMERATED => self.dragged_by(k) >> class & 1 == 1,
            // In a large centre, only the plainest case: it goes no later in every group that serves this class.
            _ => {
                self.retrial.is_none()
                    && self.groups.iter().all(|group| {
                        let place = |class| group.skill(class).map(|skill| self.precedence(skill));
                        place(class)
                            .is_none_or(|later| place(k).is_some_and(|first| first <= later))
                    })
            }
        };
        // Of a set that asks too much, some class's line grows.
        let dragging = set_of(members(connected).filter(drags));
        let shares = self
            .sets_among(dragging)
            .into_iter()
            .map(|set| self.share_asked(set, self.groups.iter()));
        shares.fold(0.0, f64::max)
    }

    /// Whether some groups do more than the work of a set of classes, and of all whom they take before those.
    fn outrun<'a>(
        &self,
        set: Set,
        also_equals: Set,
        groups: impl Iterator<Item = &'a Group<f64>>,
    ) -> bool {
        let (mut ahead, mut least) = (set, 0.0);
        for group in groups.filter(|group| group.servers > 0) {
            let Some(first) = skills_in(group, set)
                .map(|skill| self.precedence(skill))
                .min()
            else {
                continue;
            };
            let taken = group.skills.iter().filter(|skill| {
                let is_equal =
                    (set | also_equals) >> skill.class & 1 == 1 && self.precedence(skill) == first;
                self.precedence(skill) < first || is_equal
            });
            ahead |= set_of(taken.clone().map(|skill| skill.class));
            let speed = taken.map(|skill| skill.speed).fold(f64::INFINITY, f64::min);
            least += f64::from(group.servers) * group.pace_when_full() * speed;
        }
        self.work_of(ahead) < least * (1.0 - ROUNDING)
    }

    /// The stability of a class that never gives up, in an unbounded room.
    pub(crate) fn stability_in_groups(&self, class: usize) -> Stability {
        let (alone, patient) = (1 << class, self.patient());
        // An orbit has no order, so whoever may be served there is a rival.
        let (equals, is_in_order) = match self.retrial {
            Some(_) => (Set::MAX, false),
            None => (patient, true),
        };
        let all = || self.groups.iter();
        let is_its_own = |group: &&Group<f64>| {
            let skill = group.skill(class).map(|skill| self.precedence(skill));
            group
                .skills
                .iter()
                .all(|other| other.class == class || Some(self.precedence(other)) > skill)
        };
        // Whichever classes have waited longest, their groups gain on them.
        let all_are_outrun = || {
            let connected = self.connected_to(class);
            is_in_order
                && connected.count_ones() as usize <= MOST_ENUMERATED
                && self
                    .sets_among(connected)
                    .into_iter()
                    .all(|set| self.outrun(set, 0, all()))
        };
        // With nothing random, exactly full load may be kept up with.
        let full = if self.has_regular_work() {
            1.0 + ROUNDING
        } else {
            1.0 - ROUNDING
        };
        if self.outrun(alone, equals, all())
            || self.outrun(alone, equals, all().filter(is_its_own))
            || all_are_outrun()
        {
            Stability::Stable
        } else if self.demand_on_groups(class) >= full {
            Stability::Overloaded
        } else {
            Stability::Undecided
        }
    }
}
