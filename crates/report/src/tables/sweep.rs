//! The answers of a sweep, a case to a row.

use fuzzyq::results::{Method, Results};

use super::table::{Builder, Cell, Table};
use crate::cases::{self, Answers};
use crate::digits;
use crate::glossary::Measure;

/// More tables would bury the findings, and summary.csv has the rest.
const MOST_TABLES: usize = 6;
/// The columns of numbers that fit across a page beside the swept keys.
const COLUMNS_ACROSS: usize = 5;

pub(super) fn tables(results: &Results, cases: &[Answers]) -> Vec<Table> {
    let keys = cases::keys_of(cases);
    let all = Answers(&results.answers);
    let (measures, methods) = (all.measures(), all.methods());
    let fuzzy = all.of_measures().any(cases::is_fuzzy);
    // Each measure takes a column for each method, and a wide one for its range.
    let across = (COLUMNS_ACROSS / (methods.len() + usize::from(fuzzy)).max(1)).max(1);

    let table = |measures: &[&str]| {
        let title = if fuzzy { "Expected values" } else { "Values" };
        let mut table = Builder::new(&format!("{title} by case"), cases, "summary.csv");
        for key in &keys {
            table.column(key, |case| Cell::swept(case.key(key)));
        }
        for measure in measures {
            let name = Measure::of(results, measure).heading();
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
