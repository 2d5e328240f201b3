//! What sets a queue apart from G/G/c.
//!
//! Every formula, proof and kernel names the features that it allows. So one that has never heard
//! of a new feature declines the queue, and cannot answer for a simpler one.

use crate::{Batch, Class, Discipline, Queue};

/// One departure from G/G/c: one class, arriving singly and all served in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    /// There is more than one class.
    Classes,
    /// Higher classes go first, without interrupting a service.
    Priority,
    /// Higher classes interrupt lower ones.
    Preemption,
    /// All who are present share the servers.
    Sharing,
    /// The line is served last come first, or in random order.
    Reordering,
    /// Customers arrive in groups.
    Batches,
    /// Waiting customers may give up.
    Patience,
    /// The room is finite.
    Capacity,
    /// Arrivals may turn away at the sight of those present.
    Balking,
    /// The source is finite.
    Population,
    /// Blocked customers try again from an orbit.
    Retrial,
    /// Idle servers go away.
    Vacation,
    /// Service waits for several to gather (N-policy).
    Threshold,
    /// Servers fail.
    Breakdown,
    /// The servers are in groups, each with its own classes and speeds, or hold several customers at once.
    Groups,
    /// Lost customers may come back as new arrivals.
    Redial,
}

impl Feature {
    const ALL: [Self; 16] = {
        use Feature::*;
        [
            Classes, Priority, Preemption, Sharing, Reordering, Batches, Patience, Capacity,
            Balking, Population, Retrial, Vacation, Threshold, Breakdown, Groups, Redial,
        ]
    };
}

/// A set of features.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Features(u32);

impl Features {
    /// The set of these.
    pub const fn of(features: &[Feature]) -> Self {
        match features {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    /// Whether `feature` is one of them.
    #[inline]
    pub fn contains(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u32 != 0
    }

    /// Whether they are all `allowed`.
    #[inline]
    pub fn are_within(self, allowed: Self) -> bool {
        self.0 & !allowed.0 == 0
    }

    /// Whether each of them passes a test. One that the list of all features lacks fails it.
    pub fn all(self, passes: impl Fn(Feature) -> bool) -> bool {
        let mut passing = Self::of(&[]);
        for feature in Feature::ALL {
            passing.add_if(feature, passes(feature));
        }
        self.are_within(passing)
    }

    #[inline]
    fn add_if(&mut self, feature: Feature, is_present: bool) {
        self.0 |= u32::from(is_present) << feature as u32;
    }
}

/// The features under which all who come are served.
pub(crate) const SERVE_EVERYONE: Features = Features::of(&[
    Feature::Classes,
    Feature::Priority,
    Feature::Preemption,
    Feature::Sharing,
    Feature::Reordering,
    Feature::Batches,
    Feature::Retrial,
    Feature::Vacation,
    Feature::Threshold,
    Feature::Breakdown,
]);

impl<T> Queue<T> {
    /// The features of this queue. The patterns have no `..`, so a new field must be listed here.
    #[inline]
    pub fn features(&self) -> Features {
        let Self {
            classes,
            discipline,
            servers: _,
            groups,
            choose: _,
            lines: _,
            capacity,
            balking,
            population,
            retrial,
            vacation,
            start_at,
            breakdown,
        } = self;
        let mut features = Features::of(&[]);
        match discipline {
            Discipline::Fcfs => {}
            Discipline::Priority => features.add_if(Feature::Priority, true),
            Discipline::Preemptive => features.add_if(Feature::Preemption, true),
            Discipline::Shared => features.add_if(Feature::Sharing, true),
            Discipline::LastCome | Discipline::Random => features.add_if(Feature::Reordering, true),
        }
        features.add_if(Feature::Classes, classes.len() > 1);
        features.add_if(Feature::Groups, !groups.is_empty());
        features.add_if(Feature::Capacity, capacity.is_some());
        features.add_if(Feature::Balking, !balking.is_empty());
        features.add_if(Feature::Population, population.is_some());
        features.add_if(Feature::Retrial, retrial.is_some());
        features.add_if(Feature::Vacation, vacation.is_some());
        features.add_if(Feature::Threshold, *start_at > 1);
        features.add_if(Feature::Breakdown, breakdown.is_some());
        for class in classes {
            let Class {
                arrival: _,
                batch,
                service: _,
                patience,
                redial,
            } = class;
            features.add_if(Feature::Redial, redial.is_some());
            features.add_if(Feature::Batches, !matches!(batch, Batch::Fixed(1)));
            features.add_if(Feature::Patience, patience.is_some());
        }
        features
    }

    /// Whether arrivals are unaffected by the queue, and all stay until served.
    pub fn serves_everyone(&self) -> bool {
        self.features().are_within(SERVE_EVERYONE) && !self.may_favour_a_class()
    }

    /// Last come first never reaches some of an overloaded line, and their classes need not be in proportion.
    pub(crate) fn may_favour_a_class(&self) -> bool {
        self.discipline == Discipline::LastCome && self.classes.len() > 1
    }

    /// Whether it has this feature.
    #[inline]
    pub fn has(&self, feature: Feature) -> bool {
        self.features().contains(feature)
    }

    /// Whether it has no feature but those `allowed`.
    #[inline]
    pub fn has_only(&self, allowed: &[Feature]) -> bool {
        let mut set = Features::of(&[]);
        allowed
            .iter()
            .for_each(|&feature| set.add_if(feature, true));
        self.features().are_within(set)
    }
}
