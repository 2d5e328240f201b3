//! `report.html`: one run, the answer first.

use fuzzyq::results::Results;
use maud::{Markup, PreEscaped, html};

use super::cards::cards;
use super::shell::page;
use crate::chart::PAGE_WIDTH;
use crate::contents::Contents;
use crate::figures::Figure;
use crate::tables::{Cell, Table};
use crate::warnings::warnings;
use crate::{cases, digits, findings, staffing, text};

/// A scenario with a large table of cases is no use on a page.
const MOST_SCENARIO_BYTES: usize = 20_000;

/// The results as one self-contained page.
pub fn html(results: &Results) -> String {
    report(results, &Contents::new(results))
}

pub(crate) fn report(results: &Results, contents: &Contents) -> String {
    let Contents {
        cases,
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
    let is_day = results.staffing.len() > 1 && staffing::is_day_plan(&results.staffing);
    // A network takes too many words to come before the answer.
    let model_last = is_day || !results.networks.is_empty();
    let body = html! {
        @if !model_last { (model(results)) h2 { "Answer" } }
        @for (i, sentence) in findings::staffing(results).iter().enumerate() {
            p.lead[i == 0] { (sentence) }
        }
        @if is_day { (figures(leading)) }
        @if has_credibility(results) {
            p.note {
                "Credibility says how sure the target is: 100% if it holds at every possible rate, \
                 about 50% if it only just holds at the most plausible ones."
            }
        }
        (cards(results, cases))
        @for sentence in findings::about_the_ranges(results, cases) { p { strong { (sentence) } } }
        @if let Some(overload) = findings::overload(cases) { p { strong { (overload) } } }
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

fn is_wide(figure: &Figure) -> bool {
    figure.drawing.width >= PAGE_WIDTH
}

fn figures(figures: &[Figure]) -> Markup {
    /// Small text is 9 pixels high at this scale. A figure scrolls rather than shrink further.
    const LEAST_SCALE: f64 = 0.72;

    html! {
        @if !figures.is_empty() {
            div.figures {
                @for figure in figures {
                    figure.wide[is_wide(figure)] {
                        @let least = is_wide(figure).then(|| format!("--least: {:.0}px", LEAST_SCALE * figure.drawing.width));
                        div.scroll style=[least] { (PreEscaped(figure.svg())) }
                        figcaption { (figure.caption) }
                    }
                }
            }
        }
    }
}

fn table(table: &Table) -> Markup {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => html! { td { (text) } },
        Cell::Number(number) => html! { td.number { (digits::with_infinity_sign(number)) } },
    };
    html! {
        h3 { (table.title) }
        div.scroll tabindex="0" {
            table {
                thead { tr {
                    @for column in &table.columns {
                        @if column.is_numeric() { th.number { (column.heading) } }
                        @else { th { (column.heading) } }
                    }
                } }
                tbody { @for row in table.rows() { "\n" tr { @for each in row { (cell(each)) } } } }
            }
        }
        @for note in &table.notes { p.note { (note) } }
    }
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
