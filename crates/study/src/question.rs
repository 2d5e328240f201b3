//! What is asked of a system.

use fuzzyq_model::Model;
use fuzzyq_queue::{Average, Measure};
use serde::{Deserialize, Serialize};

use crate::formula::Formula;

/// A measure as it was asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Question {
    /// Its name in the results.
    pub label: String,
    /// What it asks for.
    pub subject: Subject,
    /// The power of the expected value that is the answer, where that is asked for instead.
    pub power: Option<u32>,
    /// The period of a day that it is asked of.
    pub period: Option<u16>,
}

/// What a question asks for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Subject {
    /// One of the model's measures.
    Measure(Measure),
    /// A formula of the scenario, or a parameter.
    Formula(Box<Formula>),
}

impl Question {
    /// The question of each period that has an answer to it, in a day whose most congested model is
    /// `worst_case`. A period in which nobody can come has no waits.
    pub fn by_period(&self, worst_case: &Model<f64>) -> Vec<Self> {
        let Some(day) = worst_case.day().filter(|_| !self.measures().is_empty()) else {
            return Vec::new();
        };
        let has_customers = |measure: Measure| {
            let period = measure.period.map_or(0, usize::from);
            let has_arrivals = |station: usize| {
                let classes = worst_case.station_in(station, period).classes;
                (classes.iter().enumerate())
                    .any(|(k, class)| worst_case.covers(measure, station, k) && class.flow() > 0.0)
            };
            // A station may be reached long after its customers entered.
            measure.kind.traits().average != Average::OverCustomers
                || measure.station.is_some()
                || (0..worst_case.stations.len()).any(has_arrivals)
        };
        (0..day.periods as u16)
            .map(|period| self.in_period(period))
            .filter(|question| question.measures().into_iter().all(has_customers))
            .collect()
    }

    fn in_period(&self, period: u16) -> Self {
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
    pub fn measures(&self) -> Vec<Measure> {
        match &self.subject {
            Subject::Measure(measure) => vec![*measure],
            Subject::Formula(formula) => formula.measures().collect(),
        }
    }

    /// Its formula, unless it asks for a plain measure.
    pub fn formula(&self) -> Option<&Formula> {
        match &self.subject {
            Subject::Formula(formula) => Some(formula),
            Subject::Measure(_) => None,
        }
    }
}
