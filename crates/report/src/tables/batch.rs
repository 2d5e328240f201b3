//! The tables of a batch: printed values by source, and simulations against formulas.

use fuzzyq_text::with_thousands;

use super::table::{Builder, Cell, Table};
use crate::batch::{self, IndexEntry, Printed};
use crate::references::Verdict;
use crate::{cases, text};

/// The iteration counts that fit across a terminal, beside the exact value.
const COUNTS_ACROSS: usize = 6;

/// One source's values: a convergence table for each row of iteration counts, as papers print them,
/// and then a table of the rest.
pub(crate) fn of_source(printed: &[&Printed]) -> Vec<Table> {
    let (counted, plain): (Vec<&Printed>, Vec<_>) =
        printed.iter().partition(|each| each.iterations.is_some());
    let rows = counted.chunk_by(|a, b| {
        (&a.folder, &a.measure) == (&b.folder, &b.measure)
            && a.iterations < b.iterations
            && (a.by == b.by || a.by.is_none() || b.by.is_none())
    });
    let pages = rows.flat_map(|row| row.chunks(COUNTS_ACROSS));
    pages
        .map(convergence)
        .chain([values("", &plain)])
        .flatten()
        .collect()
}

fn convergence(printed: &[&Printed]) -> Option<Table> {
    type Row = (&'static str, fn(&Printed) -> Option<String>);
    const OURS: &str = "Ours";

    let all: [Row; 5] = [
        ("Printed", |each| Some(each.value.clone())),
        (OURS, |each| each.ours.clone()),
        ("95% of our runs, from", |each| {
            Some(each.band.as_ref()?[0].clone())
        }),
        ("95% of our runs, to", |each| {
            Some(each.band.as_ref()?[1].clone())
        }),
        ("Reproduced", |each| Some(each.verdict.word().to_owned())),
    ];
    let rows = Vec::from_iter(
        (all.into_iter()).filter(|(_, cell)| printed.iter().any(|each| cell(each).is_some())),
    );
    let first = printed[0];
    let by = printed.iter().find_map(|each| each.by.as_ref());
    let title = format!(
        "{}: {}{}",
        first.scenario,
        first.measure,
        by.map_or(String::new(), |by| format!(" by {by}"))
    );
    let mut table = Builder::new(&title, &rows, "references.csv");
    table.column("Iterations", |&(heading, _)| {
        match heading == OURS && first.band.is_some() {
            true => Cell::text("Ours, mean of runs"),
            false => Cell::text(heading),
        }
    });
    for each in printed {
        table.numbers(&each.iterations.map(with_thousands)?, |(_, cell)| {
            cell(each)
        });
    }
    let exact = printed.iter().find_map(|each| each.exact.as_ref());
    table.numbers("Exact", |&(heading, _)| {
        exact.filter(|_| heading == OURS).cloned()
    });
    reasons(
        printed,
        |each| format!("at {}", with_thousands(each.iterations.unwrap_or(0))),
        &mut table,
    );
    table.finish()
}

/// A printed value to a row.
pub(crate) fn values(title: &str, printed: &[&Printed]) -> Option<Table> {
    let mut table = Builder::new(title, printed, "each scenario's references.csv");
    table.column("Scenario", |each| Cell::name(&each.scenario));
    table.column("Measure", |each| Cell::text(&each.measure));
    table.numbers("Iterations", |each| each.iterations.map(with_thousands));
    table.numbers("Printed", |each| Some(each.value.clone()));
    table.numbers("Ours", |each| each.ours.clone());
    table.column("By", |each| {
        Cell::text(each.by.as_deref().unwrap_or_default())
    });
    table.column("Reproduced", |each| Cell::text(each.verdict.word()));
    table.numbers("Off by", |each| each.off_by.clone());
    reasons(
        printed,
        |each| format!("for {} = {}", each.measure, each.value),
        &mut table,
    );
    table.finish()
}

/// Notes on why values are not reproduced. Each names its values by `place`, unless it is of them all.
fn reasons<R>(printed: &[&Printed], place: impl Fn(&Printed) -> String, table: &mut Builder<R>) {
    /// More values than this are counted and not named.
    const MOST_NAMED: usize = 3;

    let missed = printed
        .iter()
        .filter(|each| each.verdict != Verdict::Reproduced);
    for reason in cases::distinct(missed.clone().map(|each| &each.reason)) {
        let places = Vec::from_iter(
            missed
                .clone()
                .filter(|each| &each.reason == reason)
                .map(|each| place(each)),
        );
        let which = match places.len() == printed.len() {
            true => String::new(),
            false => format!(
                " {}",
                text::listed(cases::distinct(places.into_iter()), MOST_NAMED)
            ),
        };
        table.note(&match reason {
            Some(reason) => format!("Why not{which}: {reason}"),
            None => {
                format!("No reason is given{which}; a `note` in the [[reference]] can say why.")
            }
        });
    }
}

/// A source to a row.
pub(crate) fn sources(sources: &[Vec<&Printed>]) -> Option<Table> {
    let mut table = Builder::new("By source", sources, "the index");
    table.column("Source", |printed| {
        Cell::text(text::shortened(&printed[0].source, text::MEASURE_COLUMNS))
    });
    table.numbers("Reproduced", |printed| {
        let [some, all] = [
            batch::count_of(printed, Verdict::Reproduced),
            printed.len() as u64,
        ]
        .map(with_thousands);
        Some(format!("{some} of {all}"))
    });
    for (heading, verdict) in [
        ("Within 1%", Verdict::Close),
        ("Differ", Verdict::Differs),
        ("Not known", Verdict::Open),
    ] {
        table.numbers(heading, |printed| {
            Some(batch::count_of(printed, verdict))
                .filter(|&n| n > 0)
                .map(with_thousands)
        });
    }
    table.finish()
}

/// A scenario to a row: at most `most_rows`, and then those that agree least.
pub(crate) fn simulations(entries: &[IndexEntry], most_rows: usize) -> Option<Table> {
    let rows =
        batch::ran(entries).filter_map(|(title, done)| Some((title, done.simulated.as_ref()?)));
    let mut rows: Vec<_> = rows.collect();
    let of = |[some, all]: [u64; 2]| format!("{} of {}", with_thousands(some), with_thousands(all));
    let total = [
        rows.iter().map(|row| row.1.agreeing).sum(),
        rows.iter().map(|row| row.1.count).sum(),
    ];
    let left_out = rows.len().saturating_sub(most_rows);
    if left_out > 0 {
        rows.sort_by(|(_, a), (_, b)| (a.agreeing * b.count).cmp(&(b.agreeing * a.count)));
        rows.truncate(most_rows);
    }
    let title = format!(
        "Simulated against analytic: {} exact numbers lie in the simulation's 95% interval",
        of(total)
    );
    let mut table = Builder::new(&title, &rows, "each scenario's comparison.csv");
    table.column("Scenario", |(title, _)| Cell::name(title));
    table.column("Measure", |(_, run)| Cell::text(&run.measure));
    table.numbers("Exact", |(_, run)| Some(run.exact.clone()));
    table.numbers("Simulated", |(_, run)| Some(run.simulated.clone()));
    table.numbers("In all", |(_, run)| Some(of([run.agreeing, run.count])));
    table.note("In all: every measure and end of a cut. By chance 1 in 20 is outside, often several together.");
    if left_out > 0 {
        table.note(&format!(
            "These agree least, and the index has {left_out} more."
        ));
    }
    table.finish()
}
