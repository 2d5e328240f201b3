//! A system, its questions, and the methods that are to answer them.

use fuzzyq_fuzzy::Index;
use fuzzyq_sampling::Scheme;
use serde::{Deserialize, Serialize};

use crate::question::Question;
use crate::refusal::Case;
use crate::roster::Rostering;
use crate::staffing::Staffing;
use crate::system::System;

/// One case of a scenario.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Study {
    /// What tells it from the other cases.
    pub case: Case,
    /// Whether it is one part of an intuitionistic or neutrosophic case, which `case` then names.
    pub is_part: bool,
    /// The seed of every random stream.
    pub seed: u64,
    /// How many cuts to report.
    pub levels: usize,
    /// What is studied.
    pub system: System,
    /// Over a day, each is asked of the whole and then of each period.
    pub questions: Vec<Question>,
    /// Whether the scenario has a table for any method. If not, it gets what is quick.
    pub names_methods: bool,
    /// Whether `[exact]` runs.
    pub exact: bool,
    /// Whether `[dsw]` runs.
    pub dsw: bool,
    /// Whether `[sensitivity]` runs.
    pub sensitivity: bool,
    /// The index of `[ranking]`.
    pub ranking: Option<Index>,
    /// The settings of `[sampling]`.
    pub sampling: Option<Sampling>,
    /// The settings of `[simulation]`.
    pub simulation: Option<Simulation>,
    /// The goal of `[staffing]`.
    pub staffing: Option<Staffing>,
    /// For a day that is to be staffed, or whose servers are to be put on shifts.
    pub rostering: Option<Rostering>,
}

/// How to sample the inputs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Sampling {
    /// How points are chosen.
    pub scheme: Scheme,
    /// The rising numbers of evaluations at which to report.
    pub iterations: Vec<u64>,
    /// Independent runs.
    pub repeats: u32,
    /// The length of each evaluation, when it is a simulation.
    pub customers: Option<u64>,
}

/// How much to simulate at each point.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Simulation {
    /// Those measured in each replication.
    pub customers: u64,
    /// Independent replications; with `precision`, the fewest.
    pub replications: u32,
    /// The customers to discard first, unless that is automatic.
    pub warmup: Option<u64>,
    /// The half-width to reach, as a share of the value.
    pub precision: Option<f64>,
    /// Whether an expected value good to about 1% will do, from fewer levels and a shorter search.
    pub is_rough: bool,
}

impl Simulation {
    /// Enough for a check, or for one row of a table.
    pub const ROUGH: Self = Self {
        customers: 20_000,
        replications: 16,
        warmup: None,
        precision: None,
        is_rough: true,
    };

    /// That of a scenario that does not say. However busy a day is, a replication has several.
    pub fn usual_for(system: &System) -> Self {
        /// From enough for a ratio of totals, up to 100,000 in all the replications together.
        const DAYS: std::ops::RangeInclusive<u64> = 10..=3125;

        let mut effort = Self::default();
        if let Some(day) = system.day() {
            let days = (day.days_for(effort.customers)).clamp(*DAYS.start(), *DAYS.end());
            effort.customers = days * day.customers;
        }
        effort
    }

    /// The rough run that is no longer than this one.
    #[must_use]
    pub fn rough(self) -> Self {
        Self {
            customers: self.customers.min(Self::ROUGH.customers),
            ..Self::ROUGH
        }
    }
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            customers: 100_000,
            replications: 32,
            warmup: None,
            precision: None,
            is_rough: false,
        }
    }
}

impl Study {
    /// How many keys and labels tell it from the other cases, its part aside. Outside a sweep, none.
    pub fn swept_keys(&self) -> usize {
        self.case.len() - usize::from(self.is_part)
    }

    /// Whether no method runs at a number of servers that the scenario names.
    pub fn seeks_servers(&self) -> bool {
        let alone = !self.exact
            && !self.sensitivity
            && self.ranking.is_none()
            && self.sampling.is_none()
            && self.simulation.is_none();
        self.staffing
            .as_ref()
            .is_some_and(|goal| goal.sets_servers || alone)
    }

    /// Whether the servers of some group are sought.
    pub fn sizes_groups(&self) -> bool {
        self.staffing.as_ref().is_some_and(Staffing::sizes_groups)
    }

    /// What a simulated decision on a number of servers starts with.
    pub fn decision_effort(&self) -> Simulation {
        self.simulation.unwrap_or(match self.system.grid {
            None => Simulation {
                customers: 50_000,
                is_rough: false,
                ..Simulation::ROUGH
            },
            Some(_) if self.system.stations.is_empty() && !self.sizes_groups() => {
                Simulation::usual_for(&self.system)
            }
            // The day of a network or of groups has no kernel, and its search tries each pool in turn.
            Some(_) => Simulation {
                replications: Simulation::ROUGH.replications,
                ..Simulation::usual_for(&self.system)
            },
        })
    }

    /// What a method that must simulate does.
    pub fn effort(&self) -> Simulation {
        (self.simulation).unwrap_or_else(|| Simulation::usual_for(&self.system))
    }

    /// The questions of the target, and then those of `measures`.
    pub fn every_question(&self) -> impl Iterator<Item = &Question> {
        let target = self.staffing.iter().flat_map(|goal| &goal.target);
        (target.map(|condition| &condition.question)).chain(&self.questions)
    }
}
