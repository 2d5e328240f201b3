//! What a release stored must open, whole, in every later one. The files in `stored/` are never
//! rewritten; a new format adds one.

use fuzzyq::Scenario;
use fuzzyq::results::{Method, Results};
use serde_json::Value;

const FORMAT_1: &str = include_str!("stored/format-1.json");

#[test]
fn format_1_opens_with_nothing_lost() {
    let reopened = Results::from_json(FORMAT_1).unwrap().to_json();
    let json = |text| serde_json::from_str::<Value>(text).unwrap();
    assert_eq!(json(&reopened), json(FORMAT_1));
}

#[test]
fn the_scenario_of_format_1_still_gives_its_answers() {
    let stored = Results::from_json(FORMAT_1).unwrap();
    let fresh = fuzzyq::run(&Scenario::from_json("stored", FORMAT_1).unwrap()).unwrap();
    assert_eq!(fresh.answers.len(), stored.answers.len());
    for (fresh, stored) in fresh.answers.iter().zip(&stored.answers) {
        let allowed = match stored.method {
            Method::Sampling => 0.02 * stored.value,
            _ => 3.5 * stored.half_width.unwrap_or(0.0) + 1e-8 * stored.value,
        };
        assert_eq!(
            (&fresh.case, &fresh.measure),
            (&stored.case, &stored.measure)
        );
        assert!(
            fresh.value == stored.value || (fresh.value - stored.value).abs() <= allowed,
            "{fresh:?}"
        );
    }
}
