//! `report.html`: one run, the answer first.

use fuzzyq::results::Results;
use maud::{Markup, html};

use super::blocks::{figures, is_wide, table};
use super::cards::cards;
use super::shell::page;
use crate::contents::Contents;
use crate::warnings::warnings;
use crate::{cases, findings, parts, staffing, text};

/// A scenario with a large table of cases is no use on a page.
const MOST_SCENARIO_BYTES: usize = 20_000;

/// The results as one self-contained page.
pub fn html(results: &Results) -> String {
    report(results, &Contents::new(results))
}

pub(crate) fn report(results: &Results, contents: &Contents) -> String {
    let Contents {
        parts,
        tables,
        details,
        gallery,
    } = contents;
    let warnings = warnings(results);
    // One row of figures comes before the tables, and the others after.
    let in_a_row = if gallery.answers.first().is_some_and(is_wide) {
        1
    } else {
        2
    };
    let (leading, others) = gallery
        .answers
        .split_at(gallery.answers.len().min(in_a_row));
    // The model's description is of the first case, which in a day is only its first period.
    let is_day = parts[0].staffing.len() > 1 && staffing::is_day_plan(&results.staffing);
    // A network takes too many words to come before the answer.
    let model_last = is_day || !results.networks.is_empty();
    let body = html! {
        @if !model_last { (model(results)) h2 { "Answer" } }
        @for paragraph in parts::paragraphs(parts, findings::staffing) {
            @for (i, sentence) in paragraph.iter().enumerate() { p.lead[i == 0] { (sentence) } }
        }
        @if is_day { (figures(leading)) }
        @if has_credibility(results) {
            p.note {
                "Credibility says how sure the target is: 100% if it holds at every possible rate, \
                 about 50% if it only just holds at the most plausible ones."
            }
        }
        (cards(parts))
        @for sentences in [findings::about_the_ranges, findings::overload] {
            @for sentence in parts::paragraphs(parts, sentences).concat() { p { strong { (sentence) } } }
        }
        @if !warnings.is_empty() {
            div.caution {
                strong { "Warnings" }
                ul { @for warning in &warnings { li { (warning) } } }
            }
        }
        @if !is_day { (figures(leading)) }
        @for each in &tables.answers { (table(each)) }
        (figures(others))
        @if gallery.is_capped {
            p.note { "Some measures have no figure; the CSV files have their numbers." }
        }
        @if !details.is_empty() {
            details {
                summary { "The numbers behind the figures" }
                @for each in details { (table(each)) }
            }
        }
        @if !(tables.checks.is_empty() && gallery.convergence.is_empty()) {
            h2 { "Checks" }
            @for each in &tables.checks { (table(each)) }
            (figures(&gallery.convergence))
        }
        @if model_last {
            h2 { (if is_day { "The queue in each period" } else { "The network" }) }
            (model(results))
        }
        h2 { "How to reproduce" }
        (reproduction(results))
    };
    page(&findings::title(results), body)
}

fn model(results: &Results) -> Markup {
    html! {
        p {
            @if cases::has_queue(results) {
                span.kendall title="Kendall's notation; F marks a fuzzy part" {
                    (text::plain(&results.model.kendall))
                }
                " "
            }
            (text::plain(&results.model.description))
        }
    }
}

fn has_credibility(results: &Results) -> bool {
    results
        .staffing
        .iter()
        .any(|staffing| staffing.credibility.is_some())
        || results
            .allocations
            .iter()
            .any(|allocation| allocation.credibility.is_some())
        || results
            .rosters
            .iter()
            .any(|roster| roster.credibility.is_some())
}

fn reproduction(results: &Results) -> Markup {
    let scenario = toml::to_string(&results.scenario).ok();
    let scenario = scenario.filter(|text| text.len() <= MOST_SCENARIO_BYTES);
    html! {
        p {
            "Made by fuzzyq " (text::plain(&results.version)) " with seed " (results.seed) ". "
            "The same version and scenario give the same numbers on any number of threads."
        }
        @if let Some(scenario) = scenario {
            p {
                "Save this as " code { "scenario.toml" } " and run "
                code { "fuzzyq run scenario.toml" } ":"
            }
            pre { (text::plain_lines(&scenario)) }
        } @else {
            p { "The whole scenario is under " code { "scenario" } " in results.json." }
        }
    }
}
