//! Each format says what the results say.

use fuzzyq::results::Results;
use fuzzyq_report::{Formats, IndexEntry, figures, html, save, save_index, terminal, warnings};
use serde_json::{Value, json};

use crate::{contents, documents, rows, saved};

/// Whether some line has these words, in order and with nothing between.
pub(crate) fn has_row(text: &str, words: &str) -> bool {
    let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    text.lines().any(|line| squeezed(line).contains(words))
}

pub(crate) fn figure(results: &Results, name: &str) -> String {
    let found = figures(results).into_iter().find(|f| f.name == name);
    found.unwrap_or_else(|| panic!("no figure {name}")).svg()
}

#[test]
fn the_terminal_sets_methods_and_printed_values_side_by_side() {
    let text = terminal(&documents::paper());
    for row in [
        "Measure Exact Ranking Sampling Simulation",
        "L 1.39257 1.105 1.393 1.406 ± 0.042",
        "L 1 0.428571 to 4",
        "L 1.09 1.105 ranking no -1.4%",
        "L 1.39257 1.406 ± 0.042 0.014 yes 22 of 22",
    ] {
        assert!(has_row(&text, row), "no {row:?} in\n{text}");
    }
}

#[test]
fn overload_is_stated_and_warnings_are_kept_off_standard_output() {
    let results = documents::overloaded();
    let (text, page) = (terminal(&results), html(&results));
    assert!(
        has_row(&text, "L inf inf") && text.contains("possibility 0.286"),
        "{text}"
    );
    assert!(!text.contains("too short") && page.contains("too short"));
    assert!(figure(&results, "membership-L").contains("to ∞ at α ≤ 0.286"));
}

#[test]
fn staffing_leads_with_the_decision() {
    let text = terminal(&documents::trade_off());
    let decision = "Staff 21 servers to keep the share served within 20 s at or above 80%, with";
    assert!(text.lines().nth(2).unwrap().starts_with(decision), "{text}");
    assert!(text.contains("schedule 30 people") && text.contains("would say 16 servers"));
    let svg = figure(&documents::trade_off(), "staffing");
    assert!(svg.contains("answer, 21") && svg.contains("single rate, 16"));
}

#[test]
fn a_day_plan_has_a_row_for_each_period() {
    let results = documents::day_plan();
    let plan = rows(&saved(&results)["plan.csv"]);
    let fields = |row: usize| ["period", "servers", "scheduled"].map(|key| &plan[row][key]);
    assert_eq!(plan.len(), 16);
    assert_eq!(fields(3), ["10:00", "19", "28"]);
    assert_eq!(fields(15), ["22:00", "", ""]);
    assert!(terminal(&results).contains("In 1 of 16 periods no number of servers is enough."));
    assert!(figure(&results, "plan").contains("no number is enough"));
}

#[test]
fn files_keep_every_digit() {
    for results in [
        documents::paper(),
        documents::overloaded(),
        documents::sweep(8, 2),
    ] {
        let files = saved(&results);
        assert_eq!(
            serde_json::from_str::<Results>(&files["results.json"]).unwrap(),
            results
        );
        let column = |file: &str, name: &str| -> Vec<f64> {
            rows(&files[file])
                .iter()
                .map(|row| row[name].parse().unwrap())
                .collect()
        };
        let answers = results.answers.iter();
        let values: Vec<f64> = answers.clone().map(|answer| answer.value).collect();
        let uppers: Vec<f64> = answers.flat_map(|a| &a.cuts).map(|cut| cut.upper).collect();
        assert_eq!(column("summary.csv", "value"), values);
        assert_eq!(column("cuts.csv", "upper"), uppers);
    }
}

#[test]
fn a_printed_value_meets_the_trace_at_its_own_iteration_count() {
    let results = documents::paper();
    let references = rows(&saved(&results)["references.csv"]);
    let sampled = results
        .answer(fuzzyq::results::Method::Sampling, "L")
        .unwrap();
    assert_eq!(references[0]["value"].parse(), Ok(sampled.trace[0].value));
    let svg = figure(&results, "convergence-sampling-L");
    assert!(
        [">printed<", ">exact, ", ">95% of runs<"]
            .iter()
            .all(|key| svg.contains(key))
    );
}

#[test]
fn state_probabilities_share_a_figure() {
    let names: Vec<String> = figures(&documents::paper())
        .into_iter()
        .map(|f| f.name)
        .collect();
    assert_eq!(
        names[..3],
        [
            "membership-L",
            "membership-states",
            "convergence-sampling-L"
        ]
    );
}

#[test]
fn a_large_sweep_stays_readable_and_says_where_the_rest_is() {
    let results = documents::sweep(300, 10);
    let (text, files) = (terminal(&results), saved(&results));
    assert!(
        text.lines().count() < 40 && text.contains("20 of 3,000 rows, evenly spread; summary.csv")
    );
    assert!(files["report.html"].len() < 60_000);
    assert!(files["report.html"].contains("Shows 1,200 of 3,000 cases"));
    assert_eq!(rows(&files["summary.csv"]).len(), 3000);
}

#[test]
fn labels_do_not_take_the_names_of_columns() {
    let answer = json!({ "case": { "value": "x" }, "method": "exact", "measure": "L", "value": 2 });
    let csv = fuzzyq_report::summary_csv(&documents::document(json!({ "results": [answer] })));
    assert!(csv.starts_with("case.value,method,measure,value,"));
}

#[test]
fn repeated_warnings_fold() {
    let each = |n: u32| {
        [
            json!({ "case": { "n": n }, "message": "Too short." }),
            json!({ "case": { "n": n }, "message": format!("The load is 1.{n}.") }),
        ]
    };
    let all: Value = (1..=50).flat_map(each).collect();
    assert_eq!(
        warnings(&documents::document(json!({ "warnings": all }))),
        [
            "n = 1: Too short. (the same in 49 more cases)",
            "n = 1: The load is 1.1. (much the same in 49 more cases)",
        ]
    );
}

#[test]
fn every_format_is_the_same_each_time() {
    let (results, formats) = (
        documents::overloaded(),
        Formats {
            png: true,
            pdf: true,
        },
    );
    let [first, second] = [(); 2].map(|()| {
        let out = tempfile::tempdir().unwrap();
        save(&results, &out.path().join("run"), &formats).unwrap();
        contents(&out.path().join("run"))
    });
    assert!(first == second);
    assert!(first.contains_key("membership-L.png") && first.contains_key("membership-L.pdf"));
}

#[test]
fn the_index_links_to_reports_and_lists_failures() {
    let out = tempfile::tempdir().unwrap();
    let entries = [
        IndexEntry::done(&documents::paper(), "café"),
        IndexEntry::failed("typo", "unknown key `severs`"),
    ];
    save_index(out.path(), &entries).unwrap();
    let page = &contents(out.path())["index.html"];
    assert!(page.contains(r#"href="caf%C3%A9/report.html""#));
    assert!(page.contains("1 of 2 scenarios ran") && page.contains("unknown key `severs`"));
}

#[test]
fn a_day_plan_opens_with_its_hours_and_peak_and_then_the_figure() {
    let mut results = documents::day_plan();
    results.staffing.truncate(3);
    // 7, 12 and 16 servers, or 10, 18 and 23 people, for 45 minutes each with a break between.
    for (period, start) in results.staffing.iter_mut().zip(["07:00", "7:45", "13:00"]) {
        period.case["period"] = json!(start);
    }
    let lead = "The day takes 26.25 agent-hours, with a peak of 16 servers at 13:00.";
    let (text, page) = (terminal(&results), html(&results));
    assert_eq!(text.lines().nth(2), Some(lead), "{text}");
    assert!(text.contains("schedule 38.25 hours, with up to 23 people"));
    let place = |words| page.find(words).unwrap();
    assert!(place(lead) < place("<svg") && place("<svg") < place("One server, with one line."));

    let mut twice = results.staffing.clone();
    twice.iter_mut().for_each(|period| period.servers = Some(4));
    twice
        .iter_mut()
        .for_each(|period| _ = period.case.insert("day".into(), json!("Sunday")));
    results.staffing.extend(twice);
    assert!(terminal(&results).contains("; 9 (day = Sunday)."));
}

#[test]
fn accents_get_a_marked_copy_for_excel_and_the_plain_file_stays_plain() {
    let mut results = documents::day_plan();
    assert!(saved(&results).keys().all(|name| !name.contains("excel")));
    results.staffing[0].case["period"] = json!("matinée");
    let files = saved(&results);
    assert!(files["plan.csv"].starts_with("period,") && files["plan.csv"].contains("matinée"));
    assert_eq!(
        files["plan.excel.csv"],
        format!("\u{feff}{}", files["plan.csv"])
    );
}

#[test]
fn a_card_says_why_its_expected_value_is_not_the_most_plausible() {
    let page = |load, f: fn(f64) -> f64| {
        html(&documents::document(
            json!({ "results": [documents::exact("L", load, f)] }),
        ))
    };
    assert!(page([0.3, 0.4, 0.9], |x| x).contains("lie mostly above."));
    assert!(page([0.1, 0.5, 0.9], |x| x.min(0.5)).contains("lower values, and none gives more"));
    assert!(!page([0.3, 0.4, 0.5], |x| x).contains("because"));
}

#[test]
fn a_search_that_is_in_doubt_is_not_told_as_a_proof() {
    let doubt = |range: Value| Some(serde_json::from_value(range).unwrap());
    let mut results = documents::trade_off();
    results.staffing[0].doubt = doubt(json!({ "least": 20, "most": 22 }));
    assert!(html(&results).contains("the right number is 20 to 22."));
    results.staffing[0].servers = None;
    results.staffing[0].doubt = doubt(json!({ "least": 20 }));
    assert!(html(&results).contains("is 20 or more."));

    let mut plan = documents::day_plan();
    plan.staffing[15].doubt = doubt(json!({ "least": 9 }));
    assert!(has_row(&terminal(&plan), "22:00 9 or more"));
    for page in [html(&results), html(&plan)] {
        assert!(page.contains("was shown to be enough") && !page.contains(" is enough"));
    }
}
