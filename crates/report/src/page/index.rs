//! `index.html`: what a batch came to, by source, and then each of its scenarios.

use maud::{Markup, html};

use super::blocks::{figure, figures, is_wide, untitled};
use super::shell::page;
use crate::batch::{self, Done, IndexEntry, Printed};
use crate::{cases, names, references, tables, text};

/// Each figure adds some 10 kB, and nobody scrolls past more scenarios than this to look at them.
const MOST_FIGURES: usize = 60;

/// The page that sums up a batch, and links to its reports.
pub fn index_html(entries: &[IndexEntry]) -> String {
    let entries = &batch::told_apart(entries);
    let failed = entries
        .iter()
        .filter_map(|entry| Some((&entry.title, entry.outcome.as_ref().err()?)));
    let body = html! {
        @if let Some(verdict) = batch::verdict(entries) {
            p.lead { (verdict) }
            p.note { (references::RULE) }
        }
        p {
            (batch::count(entries))
            @if failed.clone().next().is_some() { " Any folder of one that failed is from an earlier run." }
        }
        @for (title, message) in failed { div.caution { strong { (title) " failed" } pre { (message) } } }
        @let sources = batch::by_source(entries);
        @if let Some(table) = tables::batch::sources(&sources).filter(|_| sources.len() > 1) { (untitled(&table)) }
        @for printed in &sources { (source(printed)) }
        @if let Some(table) = tables::batch::simulations(entries, usize::MAX) {
            @let (heading, tally) = table.title.split_once(": ").unwrap_or_default();
            h2 { (heading) }
            p { strong { (tally) "." } }
            (untitled(&table))
        }
        h2 { "Scenarios" }
        ul.runs {
            @for (i, (title, done)) in batch::ran(entries).enumerate() {
                @let shown = done.figure.as_ref().filter(|_| i < MOST_FIGURES);
                "\n" li.wide[shown.is_some_and(is_wide)] { (scenario(title, done)) @if let Some(shown) = shown { (figure(shown)) } }
            }
        }
    };
    page("fuzzyq results", body)
}

fn source(printed: &[&Printed]) -> Markup {
    let reports = cases::distinct(printed.iter().map(|each| (&each.scenario, &each.folder)));
    html! {
        h2 { (printed[0].source) }
        p { strong { (batch::tally(printed)) "." } }
        @for table in tables::batch::of_source(printed) {
            @if !table.title.is_empty() { h3 { (table.title) } }
            (untitled(&table))
        }
        (figures(printed.iter().filter_map(|each| each.figure.as_ref())))
        p.note {
            "In full: "
            @for (i, (title, folder)) in reports.iter().enumerate() {
                @if i > 0 { " · " }
                a href=[link(folder)] { (title) }
            }
        }
    }
}

fn scenario(title: &str, done: &Done) -> Markup {
    html! {
        a href=[link(&done.folder)] { strong { (title) } }
        @if !done.kendall.is_empty() { " " span.kendall { (done.kendall) } }
        p { (done.gist) }
        p.note {
            (text::plain(&done.folder)) "/"
            @if done.warnings > 0 { " · " (done.warnings) " warning" @if done.warnings > 1 { "s" } }
        }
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
