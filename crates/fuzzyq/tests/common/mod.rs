//! What the tests share.
#![allow(dead_code, reason = "each test file uses its own part")]

use fuzzyq::Scenario;
use fuzzyq::results::{Answer, Method, Results};

pub(crate) fn try_run(text: &str) -> Result<Results, fuzzyq::Error> {
    let results = fuzzyq::run(&Scenario::from_toml("test", text)?)?;
    let mut warnings = results.warnings.iter();
    assert!(
        warnings.all(|own| !own.message.contains("taken as proven")),
        "a claimed direction is false in\n{text}"
    );
    Ok(results)
}

#[track_caller]
pub(crate) fn run(text: &str) -> Results {
    try_run(text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub(crate) fn answer<'a>(results: &'a Results, method: Method, measure: &str) -> &'a Answer {
    results
        .answer(method, measure)
        .expect("the answer is there")
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} for {expected}"
    );
}

/// Every simulated number lies within 2.5 half-widths, five standard errors, of the exact one.
#[track_caller]
pub(crate) fn assert_simulation_agrees(results: &Results) {
    assert!(!results.comparisons().is_empty());
    for c in results.comparisons() {
        assert!(
            c.difference().abs() <= 2.5 * c.half_width + 1e-9,
            "{c:?} in {}",
            results.scenario
        );
    }
}

/// A value for one period of a day.
#[track_caller]
pub(crate) fn in_period(results: &Results, method: Method, measure: &str, period: &str) -> f64 {
    let mut answers = results.answers.iter();
    let found = answers.find(|a| {
        a.method == method && a.measure == measure && a.period.as_deref() == Some(period)
    });
    found.expect("the answer is there").value
}

/// The scenario is refused with these words, at the first line that holds `place`.
#[track_caller]
pub(crate) fn assert_refused(scenario: &str, words: &str, place: &str) {
    let error = try_run(scenario).expect_err(words).to_string();
    let line = 1 + scenario
        .lines()
        .position(|line| line.contains(place))
        .unwrap();
    assert!(
        error.contains(words) && error.contains(&format!(":{line}:")),
        "{words} at {line}: {error}"
    );
}

/// Every way to give `places` numbers from `counts`.
pub(crate) fn every_choice(places: usize, counts: std::ops::RangeInclusive<u32>) -> Vec<Vec<u32>> {
    let longer = |start: &Vec<u32>| {
        counts
            .clone()
            .map(|n| [&start[..], &[n]].concat())
            .collect::<Vec<_>>()
    };
    (0..places).fold(vec![Vec::new()], |all, _| {
        all.iter().flat_map(longer).collect()
    })
}
