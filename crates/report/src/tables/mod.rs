//! The tables meant for reading, before any format is chosen. CSV, which is meant for programs,
//! is made apart and leaves nothing out.

mod answers;
pub(crate) mod batch;
mod checks;
mod day;
mod network;
mod parts;
mod routing;
mod sensitivity;
mod staffing;
mod sweep;
mod table;

use std::borrow::Cow;

use fuzzyq::results::Results;

use crate::cases;
pub(crate) use table::{Cell, Table};

/// The tables of a run, by what they are for.
pub(crate) struct Tables {
    /// What was asked.
    pub answers: Vec<Table>,
    /// Ours beside printed values, and other methods beside the exact one.
    pub checks: Vec<Table>,
}

impl Tables {
    pub(crate) fn new(results: &Results, parts: &[Cow<Results>]) -> Self {
        let mut checks = parts::merged(parts, |part| {
            Vec::from_iter(checks::interval_arithmetic(part))
        });
        checks.extend(checks::printed(results));
        checks.extend(parts::merged(parts, |part| {
            Vec::from_iter(checks::simulated_against_exact(part, results))
        }));
        Self {
            answers: parts::merged(parts, answers),
            checks,
        }
    }
}

fn answers(results: &Results) -> Vec<Table> {
    let cases = cases::split(results);
    let mut answers = Vec::from_iter(staffing::table(results));
    answers.extend(network::allocation(results));
    answers.extend(day::roster(results));
    if let [only] = cases[..] {
        answers.extend(answers::values(results, only));
        answers.extend(network::stations(results, only));
        answers.extend(routing::tables(results));
        answers.extend(day::periods(results, only));
    } else {
        answers.extend(sweep::tables(results, &cases));
    }
    answers.extend(sensitivity::tables(&cases));
    answers
}

/// The numbers behind the figures, for the page and for papers.
pub(crate) fn details(parts: &[Cow<Results>]) -> Vec<Table> {
    parts::merged(parts, |part| match cases::split(part)[..] {
        [only] => [answers::cuts(part, only), answers::traces(part, only)].concat(),
        _ => Vec::new(),
    })
}
