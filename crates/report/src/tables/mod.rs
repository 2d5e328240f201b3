//! The tables meant for reading, before any format is chosen. CSV, which is meant for programs,
//! is made apart and leaves nothing out.

mod answers;
mod checks;
mod day;
mod network;
mod sensitivity;
mod staffing;
mod sweep;
mod table;

use fuzzyq::results::Results;

use crate::cases::Answers;
pub(crate) use table::{Cell, Table};

/// The tables of a run, by what they are for.
pub(crate) struct Tables {
    /// What was asked.
    pub answers: Vec<Table>,
    /// Ours beside printed values, and other methods beside the exact one.
    pub checks: Vec<Table>,
}

impl Tables {
    pub(crate) fn new(results: &Results, cases: &[Answers]) -> Self {
        let mut answers = Vec::from_iter(staffing::table(results));
        answers.extend(network::allocation(results));
        answers.extend(day::roster(results));
        answers.extend(match cases {
            [only] => answers::values(results, *only),
            _ => sweep::tables(results, cases),
        });
        if let [only] = cases {
            answers.extend(network::stations(results, *only));
            answers.extend(day::periods(results, *only));
        }
        answers.extend(sensitivity::tables(cases));
        let checks = [
            checks::interval_arithmetic(cases),
            checks::printed(results, cases),
            checks::simulated_against_exact(results),
        ];
        Self {
            answers,
            checks: checks.into_iter().flatten().collect(),
        }
    }
}

/// The numbers behind the figures, for the page and for papers.
pub(crate) fn details(results: &Results, cases: &[Answers]) -> Vec<Table> {
    match cases {
        [only] => [
            answers::cuts(results, *only),
            answers::traces(results, *only),
        ]
        .concat(),
        _ => Vec::new(),
    }
}
