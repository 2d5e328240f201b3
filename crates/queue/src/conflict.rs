//! Combinations of features that have no meaning.

use crate::{Discipline, Feature, Queue, Servers};

/// The simulation's line keeps a bit for each class that it ranks, in one word.
const MOST_RANKED: usize = 64;

/// Two features that cannot go together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Conflict {
    /// The scenario key to point at.
    pub key: &'static str,
    /// Both features, and why they clash.
    pub reason: &'static str,
}

impl<T> Queue<T> {
    /// The first combination of this queue's features that has no meaning.
    pub fn conflict(&self) -> Option<Conflict> {
        let (retrial, source) = (self.retrial.is_some(), self.population.is_some());
        let by_class = self.discipline.ranks_classes();
        let shared = self.discipline == Discipline::Shared;
        let (grouped, chats) = (
            self.has(Feature::Groups),
            self.groups.iter().any(|group| group.concurrency() > 1),
        );
        let rules = [
            (
                grouped && !matches!(self.discipline, Discipline::Fcfs | Discipline::Priority),
                "discipline",
                "this `discipline` cannot go with groups or `concurrency`: a freed server takes the lowest `rank` and then the longest waiting, and keeps them to the end",
            ),
            (
                by_class && !grouped && self.classes.len() > MOST_RANKED,
                "discipline",
                "this `discipline` is past its limit of 64 classes; give a group's classes a `rank` instead",
            ),
            (
                chats && self.breakdown.is_some(),
                "breakdown",
                "`breakdown` cannot go with `concurrency`: a server ages by one customer's service, and here it has several",
            ),
            (
                chats && self.vacation.is_some(),
                "vacation",
                "`vacation` cannot go with `concurrency`: a server with room for more is neither idle nor busy",
            ),
            (
                retrial
                    && self
                        .groups
                        .iter()
                        .flat_map(|group| &group.skills)
                        .any(|skill| skill.rank != 1),
                "retrial",
                "`retrial` cannot go with `rank`: an orbit has no line to order",
            ),
            (
                source && self.has(Feature::Redial),
                "redial",
                "`redial` cannot go with `population`: its members come back as it is",
            ),
            (
                matches!((self.servers, self.capacity), (Servers::Finite(c), Some(room)) if room < c && !grouped),
                "capacity",
                "`capacity` is less than `servers`, but it counts the customers in service too",
            ),
            (
                self.most_present().is_some_and(|most| most < self.start_at),
                "start_at",
                "`start_at` is more than `capacity` or `population` lets in, so service would never start",
            ),
            (
                by_class && self.classes.len() < 2,
                "discipline",
                "this `discipline` ranks classes, so it needs at least two [[queue.class]] tables",
            ),
            (
                shared && self.classes.iter().any(|class| class.patience.is_some()),
                "patience",
                "`patience` cannot go with `discipline = \"shared\"`: service starts on arrival, so nobody waits and gives up",
            ),
            (
                shared && retrial,
                "retrial",
                "`retrial` cannot go with `discipline = \"shared\"`: service starts on arrival, so nobody has to try again",
            ),
            (
                shared && self.vacation.is_some(),
                "vacation",
                "`vacation` cannot go with `discipline = \"shared\"`: service starts on arrival, so no server can be away",
            ),
            (
                shared && self.start_at > 1,
                "start_at",
                "`start_at` cannot go with `discipline = \"shared\"`: service starts on arrival, so it cannot wait for others",
            ),
            (
                shared && self.breakdown.is_some(),
                "breakdown",
                "`breakdown` cannot go with `discipline = \"shared\"`: a failed server keeps its own customer, and a shared one has none",
            ),
            (
                retrial && by_class,
                "retrial",
                "`retrial` cannot go with a priority `discipline`: an orbit has no line to order",
            ),
            (
                retrial && self.has(Feature::Reordering),
                "retrial",
                "`retrial` cannot go with this `discipline`: an orbit has no line to order",
            ),
            (
                retrial && self.vacation.is_some(),
                "retrial",
                "`retrial` cannot go with `vacation`: with no line, a returning server never finds work",
            ),
            (
                retrial && self.start_at > 1,
                "retrial",
                "`retrial` cannot go with `start_at`: there is no line in which to gather",
            ),
            (
                self.vacation.is_some() && self.servers == Servers::Infinite,
                "vacation",
                "`vacation` cannot go with `servers = \"inf\"`: one of them is always just returning",
            ),
            (
                source && self.classes.len() > 1,
                "population",
                "`population` cannot go with several classes: it does not say how many are of each",
            ),
            (
                source && self.classes.iter().any(|class| !class.arrives_singly()),
                "population",
                "`population` cannot go with `batch`: its members arrive one by one",
            ),
        ];
        let (_, key, reason) = rules.into_iter().find(|rule| rule.0)?;
        Some(Conflict { key, reason })
    }
}
