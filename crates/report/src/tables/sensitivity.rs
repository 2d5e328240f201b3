//! The share of each measure's range that each input accounts for.

use super::table::{Builder, Cell, Table};
use crate::cases::{self, Answers};
use crate::sensitivity::{self, MEANING, Shares};
use crate::text;

/// The shares, each with its half-width, that fit across a page.
const SHARES_ACROSS: usize = 4;
/// More tables would bury the findings, and summary.csv has the rest.
const MOST_TABLES: usize = 6;

pub(super) fn tables(cases: &[Answers]) -> Vec<Table> {
    let (measures, inputs) = (sensitivity::measures(cases), sensitivity::inputs(cases));
    let pages = measures.chunks(if cases.len() == 1 { SHARES_ACROSS } else { 1 });
    let table = |measures: &[&str]| match cases {
        [only] => by_input(*only, measures, &inputs),
        _ => by_case(cases, measures[0], &inputs),
    };
    let mut tables: Vec<Table> = pages.clone().take(MOST_TABLES).filter_map(table).collect();
    if let Some(last) = tables.last_mut() {
        last.notes.push(MEANING.into());
        let mut shares = cases.iter().flat_map(|&case| sensitivity::rows(case));
        if shares.any(sensitivity::is_simulated) {
            last.notes.push("± is the 95% half-width.".into());
        }
        if pages.len() > MOST_TABLES || (cases.len() > 1 && inputs.len() > SHARES_ACROSS) {
            last.notes.push("summary.csv has the other shares.".into());
        }
    }
    tables
}

fn by_input(case: Answers, measures: &[&str], inputs: &[&str]) -> Option<Table> {
    let mut table = Builder::new("Share of the range, by input", inputs, "summary.csv");
    table.column("Input", Cell::text);
    for measure in measures {
        table.numbers(&text::shortened(measure, text::MEASURE_COLUMNS), |input| {
            sensitivity::share(case, measure, input).map(sensitivity::percent)
        });
    }
    table.finish()
}

fn by_case(cases: &[Answers], measure: &str, inputs: &[&str]) -> Option<Table> {
    let title = format!("Share of the range of {measure}, by case and input");
    let mut table = Builder::new(&title, cases, "summary.csv");
    for key in cases::keys_of(cases) {
        table.column(key, |case| Cell::swept(case.key(key)));
    }
    for input in inputs.iter().take(SHARES_ACROSS) {
        table.numbers(&text::shortened(input, text::MEASURE_COLUMNS), |&case| {
            sensitivity::share(case, measure, input).map(sensitivity::percent)
        });
    }
    table.column("Measure first", |&case| {
        let verdict = |shares: Shares| {
            shares
                .winner()
                .map_or("none stands out".into(), sensitivity::input)
        };
        Cell::text(Shares::new(case, measure).map(verdict).unwrap_or_default())
    });
    table.finish()
}
