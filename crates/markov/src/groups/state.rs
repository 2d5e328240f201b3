//! A state of the chain of groups. Servers and customers that are alike are counted, not named.

use super::form::{ClassSet, GroupsForm, first};
use crate::coxian::Phase;
use crate::form::ClassId;
use crate::graph::Numbering;
use crate::row::Row;
use crate::state::{ArrivalPhase, Job};

/// Each set of jobs that a server has held. The first is the empty one.
pub(super) type Workloads = Numbering<Row<Job>>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// One for each pool, under its first class.
    pub(super) sources: Row<ArrivalPhase>,
    /// Those who will redial.
    pub(super) orbit: Row<ArrivalPhase>,
    /// Line by line, each in its order of arrival.
    pub(super) waiting: Row<Waiter>,
    /// In each rotation, those with room by their load and then by how long they have had it.
    pub(super) servers: Row<Server>,
    /// Whether the tagged customer has a geometric number more ahead than are listed.
    pub(super) has_tail: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Waiter {
    /// The classes that they may be of, with chances in proportion to the arrival rates.
    pub(super) classes: ClassSet,
    pub(super) patience: Phase,
    pub(super) is_tagged: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Server {
    pub(super) group: u16,
    /// How many customers it holds.
    pub(super) load: u32,
    /// Their number among the [`Workloads`].
    pub(super) workload: u32,
}

impl Waiter {
    pub(super) fn new(classes: ClassSet) -> Self {
        Self {
            classes,
            patience: 0,
            is_tagged: false,
        }
    }
}

impl Server {
    pub(super) fn has_room(self, form: &GroupsForm) -> bool {
        self.load < form.groups[usize::from(self.group)].concurrency
    }

    pub(super) fn jobs(self, workloads: &Workloads) -> &Row<Job> {
        &workloads[self.workload as usize]
    }

    /// The same server after a `change` to its jobs.
    pub(super) fn with(
        self,
        workloads: &mut Workloads,
        change: impl FnOnce(&mut Row<Job>),
    ) -> Self {
        let mut jobs = self.jobs(workloads).clone();
        change(&mut jobs);
        jobs.tidy(|job| job);
        Self {
            group: self.group,
            load: jobs.len(),
            workload: workloads.insert_full(jobs).0 as u32,
        }
    }
}

impl State {
    /// The queue at time zero, when the first group's servers count as idle the longest.
    pub(super) fn empty(form: &GroupsForm) -> Self {
        let mut state = Self::default();
        for (k, class) in form.classes.iter().enumerate() {
            if first(class.pool) == k && class.pool & form.endless == 0 {
                let class = k as ClassId;
                state.sources.push(ArrivalPhase { class, phase: 0 }, 1);
            }
        }
        for (group, of_group) in (0..).zip(&form.groups) {
            let idle = Server {
                group,
                load: 0,
                workload: 0,
            };
            state.servers.push(idle, of_group.servers);
        }
        state
    }

    pub(super) fn in_service(&self) -> u32 {
        (self.servers.runs().map(|(_, server, n)| server.load * n)).sum()
    }

    pub(super) fn present(&self) -> u32 {
        self.waiting.len() + self.in_service()
    }

    /// The count that is cut off in one dimension. A tagged customer is not in it.
    pub(super) fn level(&self, form: &GroupsForm, dimension: usize) -> u32 {
        match form.lines.get(dimension) {
            Some(line) => (self.waiting).count(|w| w.classes & line != 0 && !w.is_tagged),
            None => (self.orbit).count(|caller| form.orbit_of(caller.class) == dimension),
        }
    }

    /// Writes the state in the one way that all states with its future share.
    pub(super) fn tidy(&mut self, form: &GroupsForm) {
        self.orbit.tidy(|caller| caller);
        self.waiting.tidy(|waiter| form.line_of(waiter.classes));
        self.servers.tidy(|server| {
            let group = usize::from(server.group);
            match server.has_room(form) {
                true => (false, form.groups[group].rotation, server.load),
                false => (true, group, server.workload),
            }
        });
    }
}
