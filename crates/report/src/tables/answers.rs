//! The answers of a single case.

use fuzzyq::results::{Answer, Cut, Method, Results};
use fuzzyq_text::with_thousands;

use super::table::{Builder, Cell, Table};
use crate::cases::{self, Answers};
use crate::glossary::Measure;
use crate::parts::Part;
use crate::{digits, staffing, text};

/// Ranges are wide, so only a few fit across a page.
const MEASURES_ACROSS: usize = 3;
/// Eight tables of cuts are as many as a paper would print, and cuts.csv has the rest.
const MOST_MEASURES_WITH_CUTS: usize = 24;
/// Levels in steps of 0.05.
const MOST_LEVELS: usize = 21;
/// Each has six measures, which makes as many as have tables of cuts.
const MOST_TRACE_TABLES: usize = 4;

/// Every method's value side by side, and the ranges.
pub(super) fn values(results: &Results, case: Answers) -> Vec<Table> {
    let measures = case.measures();
    let methods = case.methods();
    let over = if results.days.is_empty() {
        ""
    } else {
        " over the day"
    };

    let has_cuts = |m: &&str| case.best_with_cuts(m).is_some();
    let with_cuts: Vec<&str> = measures.iter().copied().filter(has_cuts).collect();
    let start = |title: &str, rows| {
        let mut table = Builder::<&str>::new(&format!("{title}{over}"), rows, "summary.csv");
        table.column("Measure", |m| Cell::text(Measure::of(results, m).heading()));
        table
    };
    let fuzzy = case.of_measures().any(cases::is_fuzzy);
    let expected = fuzzy || methods.contains(&Method::Sampling);
    let title = if expected {
        "Expected values"
    } else {
        "Values"
    };
    let mut table = start(title, &measures);
    for &method in &methods {
        let heading = text::capitalised(&cases::method_name(method));
        table.numbers(&heading, |m| case.by(method, m).map(digits::value));
    }
    for note in methods
        .iter()
        .filter_map(|&m| method_note(results, case, m))
    {
        table.note(&note);
    }
    if let ([only], None) = (
        &results.staffing[..],
        results.scenario["queue"].get("servers"),
    ) {
        (only.servers.iter())
            .for_each(|&n| table.note(&format!("With the {} found.", staffing::servers(n))));
    }
    let mut tables = Vec::new();
    if fuzzy {
        if methods.len() > 1 {
            tables.extend(std::mem::replace(&mut table, start("Ranges", &with_cuts)).finish());
        }
        let cut = |m: &str, end: fn(&Answer) -> Option<&Cut>| {
            case.best_with_cuts(m).and_then(end).map(digits::cut)
        };
        // The parts share their rows, and each has these ranges at levels of its own.
        let heading = |words: &str, alpha| match results.grades.is_empty() {
            true => format!("{words} ({})", Part::of(results).at(alpha)),
            false => words.to_owned(),
        };
        table.numbers(&heading("Most plausible", 1.0), |m| cut(m, cases::core));
        table.numbers(&heading("Possible", 0.0), |m| cut(m, cases::support));
    }
    tables.extend(table.finish());
    tables
}

/// What a reader must know to take a method's column rightly.
fn method_note(results: &Results, case: Answers, method: Method) -> Option<String> {
    let setting = |pointer| results.scenario.pointer(pointer)?.as_str();
    let mut answers = case.of_measures().filter(|a| a.method == method);
    match method {
        Method::Ranking => Some(format!(
            "Ranking: the crisp {} at the inputs' {} index, which is not an expected value.",
            if cases::has_queue(results) {
                "queue"
            } else {
                "formula"
            },
            setting("/ranking/index").unwrap_or("ranking")
        )),
        Method::Dsw => Some(
            "DSW: interval arithmetic at each level. It lets a parameter take another value at \
             each mention, so its cuts can be too wide."
                .into(),
        ),
        Method::Sampling => {
            let iterations = answers.find_map(|a| a.trace.last()?.iterations)?;
            let scheme = setting("/sampling/scheme").map(|name| format!(" of the {name} scheme"));
            let (iterations, scheme) = (with_thousands(iterations), scheme.unwrap_or_default());
            let repeats = results.scenario["sampling"]["repeats"]
                .as_u64()
                .filter(|&n| n > 1);
            let repeats = repeats.map_or(String::new(), |n| {
                format!(", the mean of {} runs", with_thousands(n))
            });
            Some(format!(
                "Sampling: {iterations} iterations{scheme}{repeats}."
            ))
        }
        Method::Simulation => {
            let efforts: Vec<_> = answers.filter_map(|a| a.effort).collect();
            let effort = efforts.first()?;
            let is_split = efforts.iter().any(|effort| effort.split_points.is_some());
            let rare = if is_split {
                ", and rare events by splitting"
            } else {
                ""
            };
            let length = match effort.days {
                Some(days) => format!("{} days", with_thousands(days)),
                None => format!(
                    "{} customers after a warm-up of {}",
                    with_thousands(effort.customers),
                    with_thousands(effort.warmup)
                ),
            };
            Some(format!(
                "Simulation: {} replications of {length}{rare}; ± is the 95% half-width.",
                with_thousands(effort.replications.into()),
            ))
        }
        _ => None,
    }
}

/// The cuts, a level to a row, as papers print them.
pub(super) fn cuts(results: &Results, case: Answers) -> Vec<Table> {
    let measures = case.measures();
    let best = measures.iter().filter_map(|m| case.best_with_cuts(m));
    let best = best.filter(|answer| answer.method != Method::Dsw);
    let by_dsw = measures.iter().filter_map(|m| case.by(Method::Dsw, m));
    let fuzzy: Vec<&Answer> = best.chain(by_dsw).filter(|a| cases::is_fuzzy(a)).collect();
    let shown = &fuzzy[..fuzzy.len().min(MOST_MEASURES_WITH_CUTS)];
    let groups = shown.chunk_by(|a, b| a.method == b.method);
    let table = |answers: &[&Answer]| {
        let levels: Vec<_> = answers[0].cuts.iter().enumerate().collect();
        let mut rows: Vec<_> = cases::spread(&levels, MOST_LEVELS).collect();
        let part = Part::of(results);
        if part.is_inverted() {
            rows.reverse();
        }
        let title = format!("Cuts ({})", cases::method_name(answers[0].method));
        let mut table = Builder::new(&title, &rows, "cuts.csv");
        table.numbers(part.symbol(), |(_, cut)| {
            Some(digits::significant(part.grade(cut.alpha), 4))
        });
        for answer in answers {
            let heading = Measure::of(results, &answer.measure).heading();
            table.numbers(&heading, |(i, _)| answer.cuts.get(*i).map(digits::cut));
        }
        if rows.len() < levels.len() || shown.len() < fuzzy.len() {
            table.note("cuts.csv has every level of every measure.");
        }
        if part.is_inverted() {
            table.note(&format!(
                "{} is 1 − α, where α is the level in cuts.csv.",
                part.symbol()
            ));
        }
        table.finish()
    };
    let pages = groups.flat_map(|group| group.chunks(MEASURES_ACROSS));
    pages.filter_map(table).collect()
}

/// The sampler's estimate at each iteration count.
pub(super) fn traces(results: &Results, case: Answers) -> Vec<Table> {
    let sampled = case.of_measures().filter(|a| a.method == Method::Sampling);
    let sampled: Vec<&Answer> = sampled.filter(|a| a.trace.len() > 1).collect();
    let table = |answers: &[&Answer]| {
        let rows: Vec<_> = answers[0].trace.iter().enumerate().collect();
        let mut table = Builder::new("Sampling, by iterations", &rows, "convergence.csv");
        table.numbers("Iterations", |(_, p)| p.iterations.map(with_thousands));
        for answer in answers {
            let heading = Measure::of(results, &answer.measure).short_name();
            let value = |i: usize| {
                answer
                    .trace
                    .get(i)
                    .map(|p| digits::sampled(p.value, Some(p)))
            };
            table.numbers(&heading, |&(i, _)| value(i));
        }
        table.finish()
    };
    let pages = sampled.chunks(2 * MEASURES_ACROSS);
    pages.take(MOST_TRACE_TABLES).filter_map(table).collect()
}
