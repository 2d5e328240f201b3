//! What the tests share.
#![allow(dead_code, reason = "each test file uses its own part")]

use fuzzyq::Scenario;
use fuzzyq::results::{Answer, Method, Results};

pub(crate) fn try_run(text: &str) -> Result<Results, fuzzyq::Error> {
    fuzzyq::run(&Scenario::from_toml("test", text)?)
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
