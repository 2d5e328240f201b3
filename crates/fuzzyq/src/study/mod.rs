//! One case of a scenario, checked and in plain data: a fuzzy system, and what to ask of it.

mod formula;
mod roster;
mod staffing;

use fuzzyq_fuzzy::{FuzzyNumber, Index};
use fuzzyq_model::Model;
use fuzzyq_queue::Measure;
use fuzzyq_sampling::Scheme;
use serde::{Deserialize, Serialize};

use crate::results::Case;
use crate::workers::as_json;
pub(crate) use formula::{Formula, Symbol, Undefined, brief};
pub(crate) use roster::{Rostering, ShiftLabel};
pub(crate) use staffing::{Condition, Costs, Post, Relation, Staffing};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Study {
    #[serde(with = "as_json")]
    pub(crate) case: Case,
    pub(crate) seed: u64,
    pub(crate) levels: usize,
    pub(crate) system: System,
    pub(crate) questions: Vec<Question>,
    pub(crate) exact: bool,
    /// Whether the scenario has a table for any method. If not, it gets what is quick.
    pub(crate) names_methods: bool,
    pub(crate) dsw: bool,
    pub(crate) sensitivity: bool,
    pub(crate) ranking: Option<Index>,
    pub(crate) sampling: Option<Sampling>,
    pub(crate) simulation: Option<Simulation>,
    pub(crate) staffing: Option<Staffing>,
    /// For a day that is to be staffed, or whose servers are to be put on shifts.
    pub(crate) rostering: Option<Rostering>,
}

/// Some parameters, and the model whose numbers they decide.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct System {
    /// Those of `[parameters]`, and then the fuzzy numbers written in the model itself.
    pub(crate) parameters: Vec<Parameter>,
    /// Without one, formulas stand alone.
    pub(crate) model: Option<Model<Term>>,
    /// The names of a network's stations, and the clock times of a day's periods.
    pub(crate) stations: Vec<String>,
    pub(crate) periods: Vec<String>,
}

/// A number that has one value wherever it is used.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Parameter {
    /// Its name, or the dotted key at which it is written.
    pub(crate) name: String,
    pub(crate) number: FuzzyNumber,
    /// Whether the queue or any question depends on it.
    pub(crate) is_used: bool,
}

/// What a rate, a mean or a chance of the queue holds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Term {
    Constant(f64),
    Parameter(usize),
    /// A formula of parameters alone, and the least and the greatest value that its field allows.
    Formula(Box<Formula>, [f64; 2]),
}

/// A measure as it was asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Question {
    pub(crate) label: String,
    pub(crate) subject: Subject,
    /// The power of the expected value that is the answer, where that is asked for instead.
    pub(crate) power: Option<u32>,
    /// The period of a day that it is asked of.
    pub(crate) period: Option<u16>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Subject {
    Measure(Measure),
    Formula(Box<Formula>),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Sampling {
    pub(crate) scheme: Scheme,
    /// Rising.
    pub(crate) iterations: Vec<u64>,
    pub(crate) repeats: u32,
    /// The length of each evaluation, when it is a simulation.
    pub(crate) customers: Option<u64>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Simulation {
    pub(crate) customers: u64,
    pub(crate) replications: u32,
    pub(crate) warmup: Option<u64>,
    pub(crate) precision: Option<f64>,
    /// Whether an expected value good to about 1% will do, from fewer levels and a shorter search.
    pub(crate) is_rough: bool,
}

impl Simulation {
    /// Enough for a check, or for one row of a table.
    pub(crate) const ROUGH: Self = Self {
        customers: 20_000,
        replications: 16,
        warmup: None,
        precision: None,
        is_rough: true,
    };

    /// The rough run that is no longer than this one.
    pub(crate) fn rough(self) -> Self {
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
    /// Whether no method runs at a number of servers that the scenario names.
    pub(crate) fn seeks_servers(&self) -> bool {
        let alone = !self.exact
            && !self.sensitivity
            && self.ranking.is_none()
            && self.sampling.is_none()
            && self.simulation.is_none();
        self.staffing
            .as_ref()
            .is_some_and(|goal| goal.sets_servers || alone)
    }

    /// What a simulated decision on a number of servers starts with.
    pub(crate) fn decision_effort(&self) -> Simulation {
        self.simulation.unwrap_or(match self.system.periods[..] {
            [] => Simulation {
                customers: 50_000,
                is_rough: false,
                ..Simulation::ROUGH
            },
            _ => self.system.usual_effort(),
        })
    }

    /// What a method that must simulate does.
    pub(crate) fn effort(&self) -> Simulation {
        self.simulation
            .unwrap_or_else(|| self.system.usual_effort())
    }

    /// The questions of the target, and then those of `measures`.
    pub(crate) fn every_question(&self) -> impl Iterator<Item = &Question> {
        let target = self.staffing.iter().flat_map(|goal| &goal.target);
        (target.map(|condition| &condition.question)).chain(&self.questions)
    }
}

impl System {
    /// Whether it is neither a network nor a day.
    pub(crate) fn is_one_steady_queue(&self) -> bool {
        self.stations.is_empty() && self.periods.is_empty()
    }

    /// That of a scenario that does not say. However busy a day is, a replication has several.
    pub(crate) fn usual_effort(&self) -> Simulation {
        const DAYS: std::ops::RangeInclusive<u64> = 10..=3125;

        let mut effort = Simulation::default();
        if let Some(day) = self.model.as_ref().and_then(|model| model.day()) {
            let days = day
                .days_for(effort.customers)
                .clamp(*DAYS.start(), *DAYS.end());
            effort.customers = days * day.customers;
        }
        effort
    }
}

impl Question {
    /// The same question, of one period.
    pub(crate) fn in_period(&self, period: u16) -> Self {
        let period = Some(period);
        let subject = match &self.subject {
            &Subject::Measure(measure) => Subject::Measure(Measure { period, ..measure }),
            Subject::Formula(formula) => Subject::Formula(Box::new(formula.in_period(period))),
        };
        Self {
            label: self.label.clone(),
            subject,
            power: self.power,
            period,
        }
    }

    /// Every measure that it is made of.
    pub(crate) fn measures(&self) -> Vec<Measure> {
        match &self.subject {
            Subject::Measure(measure) => vec![*measure],
            Subject::Formula(formula) => formula.measures().collect(),
        }
    }

    pub(crate) fn formula(&self) -> Option<&Formula> {
        match &self.subject {
            Subject::Formula(formula) => Some(formula),
            Subject::Measure(_) => None,
        }
    }
}

impl Term {
    pub(crate) fn parameters(&self) -> Vec<usize> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Parameter(p) => vec![*p],
            Self::Formula(formula, _) => formula.parameters().collect(),
        }
    }

    pub(crate) fn is_crisp(&self, parameters: &[Parameter]) -> bool {
        match self {
            Self::Constant(_) => true,
            Self::Parameter(p) => parameters[*p].number.is_crisp(),
            Self::Formula(formula, _) => {
                (formula.parameters()).all(|p| parameters[p].number.is_crisp())
            }
        }
    }
}
