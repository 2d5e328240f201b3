//! Groups of servers: who may serve whom, how fast, and how many at once.

use serde::{Deserialize, Serialize};

use crate::{Discipline, Queue, Servers};

/// The most groups that a queue may have.
pub const MOST_GROUPS: usize = 100;

/// Servers who are alike.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Group<T> {
    /// How many there are, which may be none.
    pub servers: u32,
    /// The classes that they serve, each once and in their order.
    pub skills: Vec<Skill<T>>,
    /// For chats: with k customers, a server takes the k-th of these times as long over each one's work,
    /// and holds no more than there are numbers. Empty for one customer at a time.
    pub slowdowns: Vec<T>,
}

/// How a group serves one class.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Skill<T> {
    /// The class.
    pub class: usize,
    /// A freed server takes a customer of the lowest rank.
    pub rank: u32,
    /// How long a customer must have waited before the group may serve them.
    pub after: f64,
    /// What the customer's work is divided by.
    pub speed: T,
}

/// Which of the free servers that may serve an arrival gets them. In its group, it is a least loaded one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Choose {
    /// One of the first group listed.
    #[default]
    First,
    /// The least loaded, and of those the one whose load has stood longest.
    LongestIdle,
    /// Each server that has room is as likely to have its group chosen.
    Random,
}

impl<T> Group<T> {
    /// How many customers each server can hold.
    pub fn concurrency(&self) -> usize {
        self.slowdowns.len().max(1)
    }

    /// How many customers they can hold together.
    pub fn places(&self) -> f64 {
        f64::from(self.servers) * self.concurrency() as f64
    }

    /// Whether it serves a class, and has anyone to do so.
    pub fn has_server_for(&self, class: usize) -> bool {
        self.servers > 0 && self.skill(class).is_some()
    }

    /// How it serves a class, if it does.
    pub fn skill(&self, class: usize) -> Option<&Skill<T>> {
        let place = self
            .skills
            .binary_search_by_key(&class, |skill| skill.class);
        place.ok().map(|place| &self.skills[place])
    }
}

impl Group<f64> {
    /// How many times as long each one's work takes at a server that holds so many, from 1.
    pub fn slowdown(&self, held: usize) -> f64 {
        self.slowdowns.get(held - 1).copied().unwrap_or(1.0)
    }

    /// The most work that one server does in a unit of time, at a speed of 1, whatever it holds.
    pub fn best_pace(&self) -> f64 {
        let paces = (1..=self.concurrency()).map(|held| held as f64 / self.slowdown(held));
        paces.fold(0.0, f64::max)
    }

    /// The work that one full server does in a unit of time, at a speed of 1.
    pub fn pace_when_full(&self) -> f64 {
        self.concurrency() as f64 / self.slowdown(self.concurrency())
    }
}

impl<T> Queue<T> {
    /// The groups, in their order. Empty where all servers are alike and hold one customer each; chats
    /// among such servers are one group.
    #[inline]
    pub fn groups(&self) -> &[Group<T>] {
        &self.groups
    }

    /// Makes these its servers.
    pub fn set_groups(&mut self, groups: Vec<Group<T>>) {
        self.groups = groups;
        self.count_servers();
    }

    /// Changes one group.
    pub fn change_group(&mut self, group: usize, change: impl FnOnce(&mut Group<T>)) {
        change(&mut self.groups[group]);
        self.count_servers();
    }

    fn count_servers(&mut self) {
        self.servers = Servers::Finite(self.groups.iter().map(|group| group.servers).sum());
    }

    /// How many customers can be in service at once, which may be infinite.
    pub fn places(&self) -> f64 {
        match self.groups.is_empty() {
            true => self.server_count(),
            false => self.groups.iter().map(Group::places).sum(),
        }
    }

    /// What orders the classes for a freed server, lowest first. Among equals, the longest waiting is taken.
    pub fn precedence(&self, skill: &Skill<T>) -> (u32, usize) {
        (
            skill.rank,
            if self.discipline == Discipline::Priority {
                skill.class
            } else {
                0
            },
        )
    }
}
