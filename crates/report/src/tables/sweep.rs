//! The answers of a sweep, a case to a row.

use fuzzyq::results::{Method, Results};
use serde_json::Value;

use super::{Builder, Cell, Table};
use crate::cases::{self, Answers};
use crate::digits;
use crate::glossary::Measure;

const MOST_TABLES: usize = 6;

pub(super) fn tables(results: &Results, cases: &[Answers]) -> Vec<Table> {
    let keys = cases::keys_of(cases);
    let all = Answers(&results.answers);
    let (measures, methods) = (all.measures(), all.methods());
    let fuzzy = all.of_measures().any(cases::is_fuzzy);
    // Each measure takes a column for each method, and a wide one for its range.
    let across = (5 / (methods.len() + usize::from(fuzzy)).max(1)).max(1);

    let table = |measures: &[&str]| {
        let title = if fuzzy { "Expected values" } else { "Values" };
        let mut table = Builder::new(&format!("{title} by case"), cases, "summary.csv");
        for key in &keys {
            table.column(key, |case| key_cell(case.key(key)));
        }
        for measure in measures {
            let name = Measure::of(results, measure).heading(results.time_unit.as_deref());
            for &method in &methods {
                let heading = match methods[..] {
                    [Method::Exact] => name.clone(),
                    _ => format!("{name}, {}", cases::method_name(method)),
                };
                table.numbers(&heading, |case| case.by(method, measure).map(digits::value));
            }
            table.numbers("Possible", |case| {
                let answer = case.best_with_cuts(measure).filter(|_| fuzzy)?;
                Some(digits::support_beside(answer, cases::support(answer)?))
            });
        }
        table.numbers("Overload possibility", |case| {
            case.overload().map(digits::share)
        });
        table.finish()
    };
    let pages = measures.chunks(across);
    let mut tables: Vec<Table> = pages.clone().take(MOST_TABLES).filter_map(table).collect();
    if let Some(last) = tables.last_mut().filter(|_| pages.len() > MOST_TABLES) {
        last.notes
            .push("summary.csv has the other measures.".into());
    }
    tables
}

pub(super) fn key_cell(value: Option<&Value>) -> Cell {
    match value {
        Some(Value::Number(_)) => Cell::number(cases::shown(value)),
        _ => Cell::text(cases::shown(value)),
    }
}
