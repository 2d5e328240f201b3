//! `index.html`: the scenarios of a batch.

use fuzzyq::results::Results;
use fuzzyq_text::with_thousands;
use maud::html;

use super::shell::page;
use crate::glossary::Measure;
use crate::names;
use crate::{cases, findings, references, text};

/// The measures that fit on one line of the index.
const MOST_MEASURES: usize = 4;

/// One scenario's line in the index of a batch. It is small, so the results need not be kept.
#[derive(Debug, Clone, PartialEq)]
pub struct IndexEntry {
    title: String,
    outcome: Outcome,
}

#[derive(Debug, Clone, PartialEq)]
enum Outcome {
    Done {
        folder: String,
        kendall: String,
        gist: String,
        warnings: usize,
        /// Printed values reproduced, and in all; then simulated numbers that agree, and in all.
        checks: [[usize; 2]; 2],
    },
    Failed(String),
}

impl IndexEntry {
    /// A scenario that was saved in `folder`, a name from [`folder_names`](crate::folder_names).
    pub fn done(results: &Results, folder: &str) -> Self {
        let comparisons = results.comparisons();
        let agreeing = comparisons
            .iter()
            .filter(|comparison| comparison.agrees())
            .count();
        let outcome = Outcome::Done {
            folder: folder.to_owned(),
            kendall: text::plain(&results.model.kendall),
            gist: gist(results),
            warnings: results.warnings.len(),
            checks: [
                references::reproduced(results),
                [agreeing, comparisons.len()],
            ],
        };
        let title = findings::title(results);
        Self { title, outcome }
    }

    /// A scenario that gave no results, and why.
    pub fn failed(name: &str, message: &str) -> Self {
        Self {
            title: text::plain(name),
            outcome: Outcome::Failed(text::plain_lines(message)),
        }
    }
}

fn gist(results: &Results) -> String {
    if let Some(decision) = findings::staffing(results).into_iter().next() {
        return decision;
    }
    let cases = cases::split(results);
    let [case] = cases[..] else {
        return format!("A sweep of {} cases.", with_thousands(cases.len() as u64));
    };
    let answers = case
        .measures()
        .into_iter()
        .filter_map(|name| case.best(name));
    let stated = answers.take(MOST_MEASURES).map(|answer| {
        let value = Measure::of(results, &answer.measure).spoken(answer.value);
        format!("{} = {value}", text::plain(&answer.measure))
    });
    let stated = stated.collect::<Vec<_>>().join(", ");
    match findings::about_the_ranges(results, &cases)
        .into_iter()
        .next()
    {
        Some(finding) if stated.is_empty() => finding,
        Some(finding) => format!("{stated}. {finding}"),
        None => stated,
    }
}

/// What a batch came to, in a few sentences.
pub fn batch_summary(entries: &[IndexEntry]) -> Vec<String> {
    let done = entries.iter().filter_map(|entry| match entry.outcome {
        Outcome::Done { checks, .. } => Some(checks),
        Outcome::Failed(_) => None,
    });
    let share = |check: usize| {
        let [some, all] = [0, 1].map(|i| done.clone().map(|checks| checks[check][i] as u64).sum());
        (all > 0).then(|| format!("{} of {}", with_thousands(some), with_thousands(all)))
    };
    let ran = format!(
        "{} of {} scenarios ran.",
        done.clone().count(),
        entries.len()
    );
    let printed = share(0).map(|share| {
        format!("{share} printed values are reproduced, to 1% or within the scatter of our runs.")
    });
    let simulated = share(1)
        .map(|share| format!("{share} exact numbers lie in their simulation's 95% interval."));
    [Some(ran), printed, simulated]
        .into_iter()
        .flatten()
        .collect()
}

/// The page that lists the scenarios of a batch, and links to their reports.
pub fn index_html(entries: &[IndexEntry]) -> String {
    let is_failed = |entry: &IndexEntry| matches!(entry.outcome, Outcome::Failed(_));
    let body = html! {
        p {
            (batch_summary(entries).join(" "))
            @if entries.iter().any(is_failed) { " Any folder of one that failed is from an earlier run." }
        }
        ul.runs { @for entry in entries { "\n" li { (line(entry)) } } }
    };
    page("fuzzyq results", body)
}

fn line(IndexEntry { title, outcome }: &IndexEntry) -> maud::Markup {
    match outcome {
        Outcome::Done {
            folder,
            kendall,
            gist,
            warnings,
            ..
        } => html! {
            a href=[link(folder)] { strong { (title) } }
            @if !kendall.is_empty() { " " span.kendall { (kendall) } }
            p { (gist) }
            p.note {
                (text::plain(folder)) "/"
                @if *warnings > 0 { " · " (warnings) " warning" @if *warnings > 1 { "s" } }
            }
        },
        Outcome::Failed(message) => html! {
            strong { (title) " failed" }
            pre.caution { (message) }
        },
    }
}

fn link(folder: &str) -> Option<String> {
    let encoded = folder.bytes().map(|byte| match byte {
        b'-' | b'_' | b'.' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    names::is_plain(folder).then(|| encoded.collect::<String>() + "/report.html")
}
