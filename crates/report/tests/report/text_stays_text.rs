//! Whatever users call things, it is shown and never obeyed.

use fuzzyq::results::Results;
use fuzzyq_report::{IndexEntry, save_index, terminal, warnings};
use serde_json::json;

use crate::{contents, documents, rows, saved};

const AWKWARD: &str = "=1|<script>\"&\\input{x}$%\x1b[2J\n/../";

/// Documents with `AWKWARD` wherever users' words go.
fn awkward_documents() -> impl Iterator<Item = Results> {
    let all = [
        documents::paper(),
        documents::sweep(4, 2),
        documents::trade_off(),
        documents::day_plan(),
        documents::formulas(),
    ];
    all.into_iter().map(|mut results| {
        results.warnings = documents::overloaded().warnings;
        let mut text = serde_json::to_string(&results).unwrap();
        for original in [
            "A desk",
            "desk",
            "min",
            "FM/M/1",
            "One server, with one line.",
            "Table 1",
            "L",
            "W",
            "x",
            "x - 2",
            "queue",
            "queue.servers",
            "10:00",
            "service_level(20 s) >= 0.8",
            "The run is too short to trust.",
        ] {
            text = text.replace(&json!(original).to_string(), &json!(AWKWARD).to_string());
        }
        serde_json::from_str(&text).unwrap()
    })
}

fn has_control_codes(text: &str) -> bool {
    text.contains(|c: char| c.is_control() && c != '\n')
}

#[test]
fn in_the_terminal() {
    for results in awkward_documents() {
        let text = terminal(&results) + &warnings(&results).concat();
        assert!(text.contains("<script>") && !has_control_codes(&text));
    }
}

#[test]
fn in_every_file_and_its_name() {
    for (name, text) in awkward_documents().flat_map(|results| saved(&results)) {
        assert!(
            name.chars()
                .all(|c| c.is_alphanumeric() || "-_.".contains(c)),
            "{name}"
        );
        assert!(!has_control_codes(&text), "{name}");
        match name.rsplit('.').next().unwrap() {
            "html" => assert!(!text.contains("<script") && text.contains("&lt;script&gt;")),
            "md" => assert!(!text.contains("<script") && text.contains(r"=1\|&lt;script")),
            "tex" => assert!(!text.contains(r"\input") && text.contains(r"input\{x\}\$\%")),
            "svg" => {
                let svg = roxmltree::Document::parse(&text).unwrap();
                assert!(svg.descendants().all(|node| !node.has_tag_name("script")));
            }
            "csv" => {
                let mut cells = rows(&text)
                    .into_iter()
                    .flatten()
                    .flat_map(<[String; 2]>::from);
                assert!(cells.all(|cell| !cell.starts_with('=')), "{name}");
            }
            _ => {}
        }
    }
}

#[test]
fn in_the_index() {
    let out = tempfile::tempdir().unwrap();
    let done = awkward_documents().map(|results| IndexEntry::done(&results, AWKWARD));
    let entries: Vec<_> = done.chain([IndexEntry::failed(AWKWARD, AWKWARD)]).collect();
    save_index(out.path(), &entries).unwrap();
    let page = &contents(out.path())["index.html"];
    assert!(!page.contains("<script") && !page.contains("href") && !has_control_codes(page));
}
