//! Any valid document can be shown: infinite, zero, tiny, all alike or empty.

use fuzzyq::results::Results;
use fuzzyq_report::{IndexEntry, terminal};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::documents::{document, number};
use crate::{rows, saved};

const EXTREMES: &[f64] = &[
    0.0,
    5e-324,
    1e-300,
    1e-9,
    0.3,
    0.300_000_000_000_000_04,
    1.0,
    7.0,
    1e15,
    1e300,
    f64::MAX,
    f64::INFINITY,
];

fn signed() -> impl Strategy<Value = f64> {
    (select(EXTREMES), select(vec![1.0, 1.0, -1.0])).prop_map(|(size, sign)| sign * size)
}

fn finite() -> impl Strategy<Value = f64> {
    select(&EXTREMES[..EXTREMES.len() - 1])
}

fn case() -> impl Strategy<Value = Value> {
    let key = prop_oneof![
        finite().prop_map(|x| json!(x)),
        finite().prop_map(|x| json!(-x)),
        select(vec![
            json!(""),
            json!("inf"),
            json!([1, 2]),
            json!({ "a": 1 })
        ]),
    ];
    let pairs = vec((select(vec!["period", "servers"]), key), 0..3);
    pairs.prop_map(|pairs| pairs.into_iter().collect())
}

prop_compose! {
    fn answer()(
        method in select(vec!["exact", "ranking", "sampling", "simulation", "staffing", "dsw", "sensitivity"]),
        input in select(vec!["a", "b"]),
        measure in select(vec!["L", "W", "p(0)", "p(1)", "a.p(0)", ""]),
        value in signed(),
        half_width in option::of(select(EXTREMES)),
        overload in option::of(select(vec![0.0, 1e-300, 0.5, 1.0])),
        mut ends in vec(signed(), 0..9),
        end_half_width in option::of(finite()),
        work in select(vec!["iterations", "customers"]),
        trace in vec((select(vec![0, 1, 100, u64::MAX]), select(EXTREMES), select(EXTREMES)), 0..4),
    ) -> Value {
        ends.sort_by(f64::total_cmp);
        let levels = if ends.len() < 4 { 0 } else { ends.len() / 2 };
        let cut = |i: usize| json!({
            "alpha": i as f64 / (levels - 1) as f64, "upper_half_width": end_half_width,
            "lower": number(ends[i]), "upper": number(ends[ends.len() - 1 - i]),
        });
        let point = |(n, a, b): (u64, f64, f64)| json!({
            work: n, "value": number(a), "low": number(a.min(b)), "high": number(a.max(b)),
        });
        json!({
            "method": method, "measure": measure, "value": number(value),
            "input": (method == "sensitivity").then_some(input),
            "half_width": half_width.map(number), "overload_possibility": overload,
            "cuts": (0..levels).map(cut).collect::<Value>(),
            "trace": trace.into_iter().map(point).collect::<Value>(),
        })
    }
}

fn servers() -> impl Strategy<Value = u32> {
    select(vec![0, 1, 2, 100_000, u32::MAX])
}

prop_compose! {
    fn staffing()(
        case in case(),
        answers in [option::of(servers()), option::of(servers())],
        credibility in option::of(select(vec![0.0, 0.9, 1.0])),
        options in vec((servers(), option::of(select(EXTREMES)), vec(answer(), 0..2)), 0..3),
    ) -> Value {
        let option = |(servers, cost, measures): (u32, Option<f64>, Vec<Value>)| json!({
            "servers": servers, "scheduled": servers, "credibility": credibility,
            "cost": cost.map(number), "measures": measures,
        });
        json!({
            "case": case, "target": Vec::from_iter(credibility.map(|_| "L <= 1e308")),
            "credibility": credibility, "servers": answers[0], "single_rate_servers": answers[1],
            "options": options.into_iter().map(option).collect::<Value>(),
        })
    }
}

prop_compose! {
    fn results()(
        cases in vec((case(), vec(answer(), 0..6)), 0..4),
        staffing in vec(staffing(), 0..3),
        printed in vec((option::of(select(vec![0, 100])), finite()), 0..3),
    ) -> Results {
        let mut answers = Vec::new();
        for (case, of_case) in cases {
            for mut answer in of_case {
                answer["case"] = case.clone();
                answers.push(answer);
            }
        }
        let reference = |(n, value)| json!({ "measure": "L", "iterations": n, "value": value });
        let references: Value = printed.into_iter().map(reference).collect();
        document(json!({ "results": answers, "staffing": staffing, "references": references }))
    }
}

proptest! {
    #[test]
    fn every_file_is_well_formed(results in results()) {
        prop_assert!(!terminal(&results).contains("NaN"));
        let entry = format!("{:?}", IndexEntry::done(&results, "run"));
        prop_assert!(!entry.contains("NaN"));
        prop_assert!(fuzzyq_report::figures(&results).iter().all(|figure| figure.pdf().is_ok()));
        let files = saved(&results);
        prop_assert_eq!(rows(&files["summary.csv"]).len(), results.answers.len());
        for (name, text) in files {
            prop_assert!(!text.contains("NaN"), "{name}: {text}");
            if name.ends_with(".svg") {
                let svg = roxmltree::Document::parse(&text).unwrap();
                let mut attributes = svg.descendants().flat_map(|node| node.attributes());
                prop_assert!(attributes.all(|a| !a.value().contains("inf")), "{name}: {text}");
            }
        }
    }
}
