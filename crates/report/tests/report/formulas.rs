//! Formulas with no queue, interval arithmetic and sensitivity.

use fuzzyq::results::Results;
use fuzzyq_report::{IndexEntry, figures, html, terminal};
use serde_json::{Value, json};

use crate::content::{figure, has_row};
use crate::documents::{self, exact, share};
use crate::{rows, saved};

/// The terminal's text on one line.
fn said(results: &Results) -> String {
    let text = terminal(results);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn of(answers: impl IntoIterator<Item = Value>) -> Results {
    documents::document(json!({ "results": Value::from_iter(answers) }))
}

#[test]
fn a_formula_named_like_a_measure_is_not_glossed_as_one() {
    let results = documents::formulas();
    let entry = format!("{:?}", IndexEntry::done(&results, "run"));
    for text in saved(&results)
        .into_values()
        .chain([terminal(&results), entry])
    {
        for gloss in [
            "time present",
            "(min)",
            " min<",
            " min\"",
            "desk ()",
            "class=\"kendall",
        ] {
            assert!(!text.contains(gloss), "{gloss} in {text}");
        }
    }
    assert!(html(&results).contains("<code>W</code> = x - 2"));
}

#[test]
fn interval_arithmetic_is_set_beside_the_exact_cuts() {
    let results = documents::formulas();
    let sentence =
        "inflates W to the range -3 to 6 at α = 0, 3 times as wide as the exact -1 to 2.";
    assert!(said(&results).contains(sentence), "{}", said(&results));
    assert!(html(&results).contains(sentence));
    assert!(has_row(&terminal(&results), "W -1 to 2 -3 to 6 3"));
    let svg = figure(&results, "membership-W");
    assert!(svg.contains("DSW, -3 to 6") && svg.contains(">-2<") && svg.contains(">6<"));

    let mut same = exact("L", [0.1, 0.2, 0.3], |x| x);
    let both = [same.clone(), {
        same["method"] = json!("dsw");
        same
    }];
    assert!(said(&of(both)).contains("gives the exact cuts of L"));
}

#[test]
fn minus_infinity_is_written_and_drawn() {
    let results = of([exact("gain", [0.3, 0.5, 1.2], |x| -x / (1.0 - x).max(0.0))]);
    let files = saved(&results);
    assert_eq!(rows(&files["cuts.csv"])[0]["lower"], "-inf");
    assert_eq!(rows(&files["summary.csv"])[0]["value"], "-inf");
    assert!(files["membership-gain.svg"].contains("to -∞ at α ≤ 0.286"));
    assert!(files["report.html"].contains("Possibly -∞ to -0.429"));
    assert!(files["tables.tex"].contains(r"$-\infty$"));
}

#[test]
fn a_winner_is_named_only_when_it_is_clear() {
    for (shares, half_width, words) in [
        (
            [0.2, 0.5],
            None,
            "measure b better: knowing it exactly would remove 50% of the range, against 20% for a.",
        ),
        ([0.5, 0.5], None, "a and b are equally worth measuring"),
        ([0.0, 0.0], None, "No one input narrows L"),
        ([0.5, 0.4], Some(0.04), "measure a better"),
        (
            [0.5, 0.4],
            Some(0.06),
            "cannot tell which input would narrow L most: a (50.0% ± 6.0%) or b",
        ),
        (
            [0.01, 0.0],
            Some(0.06),
            "does not show that any one input narrows L",
        ),
    ] {
        let results = of([0, 1].map(|i| share("L", ["a", "b"][i], shares[i], half_width)));
        assert!(said(&results).contains(words), "{}", said(&results));
        let svg = figure(&results, "sensitivity-L");
        assert_eq!(svg.contains("95% interval"), half_width.is_some());
    }
}

#[test]
fn shares_are_not_taken_for_values_of_the_measure() {
    let results = documents::formulas();
    assert!(!terminal(&results).contains("Sensitivity"));
    let files = saved(&results);
    let summary = rows(&files["summary.csv"]);
    let inputs: Vec<&str> = summary.iter().map(|row| row["input"].as_str()).collect();
    assert_eq!(inputs, ["", "", "x", "y"]);
    assert_eq!(rows(&files["references.csv"]).len(), 2);
    let plain = fuzzyq_report::summary_csv(&documents::paper());
    assert!(
        plain
            .lines()
            .next()
            .unwrap()
            .ends_with(",overload_possibility")
    );
}

#[test]
fn a_sweep_counts_the_cases_that_each_input_leads() {
    let case = |(n, a): (u32, f64)| {
        [share("L", "a", a, None), share("L", "b", 0.4, None)].map(|mut answer| {
            answer["case"] = json!({ "n": n });
            answer
        })
    };
    let results = of((1..).zip([0.1, 0.2, 0.4, 0.7]).flat_map(case));
    let words = "is b in 2 and a in 1 of the 4 cases. In 1 none stands out.";
    assert!(said(&results).contains(words), "{}", said(&results));
    assert!(has_row(&terminal(&results), "4 70% 40% a"));
    assert_eq!(figures(&results)[0].name, "sensitivity-L");
}
