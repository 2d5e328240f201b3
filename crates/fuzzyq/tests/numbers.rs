//! Pentagons, hexagons, and intuitionistic and neutrosophic numbers.

mod common;

use common::{answer, assert_close, assert_refused, run};
use fuzzyq::Scenario;
use fuzzyq::fuzzy::FuzzyNumber;
use fuzzyq::results::{Method, Results};

fn desk(arrival: &str) -> String {
    format!("measures = ['L']\n[queue]\narrival.rate = {arrival}\nservice.rate = 10\n")
}

/// The part and the widest cut of each answer for a whole day, or for a queue.
fn supports(results: &Results) -> Vec<(&str, [f64; 2])> {
    let wholes = results
        .answers
        .iter()
        .filter(|a| a.period.is_none() && a.method == Method::Exact);
    (wholes.map(|a| {
        (
            a.case["grade"].as_str().unwrap(),
            [a.cuts[0].lower, a.cuts[0].upper],
        )
    }))
    .collect()
}

#[test]
fn pentagons_and_hexagons_have_their_shoulders_at_a_half() {
    for (arrival, shape, shoulders, core) in [
        (
            "[1, 2, 4, 5, 8]",
            "a pentagon, with grades 0, ½, 1, ½, 0",
            [2.0, 5.0],
            [4.0, 4.0],
        ),
        (
            "'(1,2,4,5,6,8)'",
            "a hexagon, with grades 0, ½, 1, 1, ½, 0",
            [2.0, 6.0],
            [4.0, 5.0],
        ),
    ] {
        let results = run(&desk(arrival));
        assert!(results.model.description.contains(shape));
        let cuts = &answer(&results, Method::Exact, "L").cuts;
        for (cut, [low, high]) in [(cuts[5], shoulders), (cuts[10], core)] {
            assert_close(cut.lower, low / (10.0 - low), 1e-10);
            assert_close(cut.upper, high / (10.0 - high), 1e-10);
        }
    }
}

#[test]
fn each_part_has_its_closed_form() {
    // The integral of λ / (10 − λ) over a side of the triangle, for each unit of α.
    let side = |end: f64| 10.0 * ((10.0 - end) / 6.0).ln() / (4.0 - end) - 1.0;
    let expected = |[low, high]: [f64; 2]| side(low).midpoint(side(high));
    let ends = [[3.0, 5.0], [2.0, 6.0], [3.5, 8.0]];
    for (arrival, grades) in [
        ("'(3,4,5; 2,4,6)'", &["membership", "non_membership"][..]),
        (
            "{ non_membership = '4 ± 2', membership = [3, 4, 5] }",
            &["membership", "non_membership"],
        ),
        // The parts of a neutrosophic number are independent, and need not nest.
        (
            "'(3,4,5; 2,4,6; 3.5,4,8)'",
            &["truth", "indeterminacy", "falsity"],
        ),
    ] {
        let results = run(&desk(arrival));
        assert_eq!(results.grades, grades);
        assert_eq!(results.answers.len(), grades.len());
        for ((answer, grade), ends) in results.answers.iter().zip(grades).zip(ends) {
            assert_eq!(answer.case["grade"], *grade);
            assert_close(answer.value, expected(ends), 1e-8);
        }
        let again = Scenario::from_json("test", &results.to_json()).unwrap();
        assert_eq!(fuzzyq::run(&again).unwrap().answers, results.answers);
    }
}

#[test]
fn in_a_day_a_number_with_parts_holds_all_day_and_a_list_has_one_for_each_period() {
    let day = |rates: &str| {
        let results = run(&format!(
            "time_unit = 'h'\nmeasures = ['L']\nexact = {{}}\nqueue = {{ servers = 'inf', service.mean = 1 }}\n\
             [day]\nperiod = '1 h'\nperiods = 2\nrepeat = true\nqueue.arrival.rate = {rates}"
        ));
        Vec::from_iter(supports(&results).into_iter().flat_map(|(_, ends)| ends))
    };
    // With a server for everyone, L over a repeating day is the mean rate.
    for (rates, ends) in [
        (
            "{ membership = [3, 5], non_membership = [2, 6] }",
            [3.0, 5.0, 2.0, 6.0],
        ),
        ("['(3,4,5; 2,4,6)', 1]", [2.0, 3.0, 1.5, 3.5]),
    ] {
        let found = day(rates);
        assert_eq!(found.len(), 4);
        found
            .into_iter()
            .zip(ends)
            .for_each(|(found, end)| assert_close(found, end, 1e-6));
    }
}

#[test]
fn an_ordinary_case_of_a_sweep_is_the_same_in_all_parts() {
    let results = run(&(desk("1") + "[sweep]\narrival.rate = [[2, 5], '(2, 5; 0, 8)']"));
    let (plain, wide) = ([0.25, 1.0], [0.0, 4.0]);
    let (first, second) = ("membership", "non_membership");
    assert_eq!(
        supports(&results),
        [
            (first, plain),
            (second, plain),
            (first, plain),
            (second, wide)
        ]
    );
}

#[test]
fn names_and_text_that_only_look_like_parts_stay_what_they_are() {
    let results = run(
        "title = '(3,4,5; 2,4,6)'\nparameters = { truth = 1, falsity = 2 }\nformulas.x = 'truth + falsity'",
    );
    assert!(results.grades.is_empty());
    assert_eq!(results.answers[0].value, 3.0);
}

#[test]
fn what_has_no_one_meaning_is_refused_at_its_line() {
    for (arrival, words) in [
        (
            "[1, 2, 3, 4, 5, 6, 7, 8]",
            "{ points = [[value, grade], ...] }",
        ),
        ("'(2,4,6; 3,4,5)'", "do not nest"),
        (
            "{ membership = [3, 4, 5], non_membership = [2, 4.5, 6] }",
            "do not nest",
        ),
        ("{ membership = [3, 4, 5] }", "`non_membership` is missing"),
        (
            "{ membership = 4, non_membership = 4, falsity = 4 }",
            "do not mix",
        ),
        (
            "{ membership = [3, 4, 5], non_membership = [-1, 4, 6] }",
            "negative",
        ),
        ("'(1,5; 2,5; 3,5)'", "decimal comma"),
    ] {
        assert_refused(&desk(arrival), words, "arrival");
    }
    let mixed =
        desk("'(3,4,5; 2,4,6)'") + "patience.mean = { truth = 1, indeterminacy = 1, falsity = 1 }";
    assert_refused(&mixed, "do not mix", "patience");
    let labelled = desk("'(3,4,5; 2,4,6)'") + "[sweep]\ncases = [{ grade = 'A', servers = 2 }]";
    assert_refused(&labelled, "label of that name", "[sweep]");
}

#[test]
fn a_part_is_a_fuzzy_number_of_its_own() {
    let text = "(3,4,5; 2,4,6)";
    let wide = FuzzyNumber::part(text, "non_membership").unwrap();
    assert_eq!(wide, FuzzyNumber::new(&[2.0, 4.0, 6.0]).unwrap());
    assert_eq!(wide.to_toml().parse::<FuzzyNumber>().unwrap(), wide);
    for error in [
        text.parse::<FuzzyNumber>(),
        FuzzyNumber::part(text, "truth"),
    ] {
        assert!(
            error
                .unwrap_err()
                .to_string()
                .contains("membership, non_membership")
        );
    }
}
