//! What a plan over the periods of a day warns of.

mod common;

use common::*;

/// The warnings of a plan with these arrivals an hour, in periods of six hours from midnight.
fn warnings(rates: [&str; 4], service_hours: f64, extra: &str) -> Vec<String> {
    let case = |(i, rate)| {
        let hour = 6 * i;
        format!(r#"{{ period = "{hour:02}:00", queue.arrival.rate = {rate} }}"#)
    };
    let cases: Vec<String> = rates.into_iter().enumerate().map(case).collect();
    let results = run(&format!(
        r#"time_unit = "h"
        measures = ["Wq"]
        queue = {{ arrival = {{ rate = 1 }}, service = {{ mean = {service_hours} }} }}
        staffing = {{ target = "p_wait <= 0.3", credibility = 0.6 }}
        sweep.cases = [{}]
        {extra}"#,
        cases.join(", ")
    ));
    results.warnings.into_iter().map(|w| w.message).collect()
}

/// The load swings between 6 and 60 each six hours, which is one lag. So it closes each period
/// 54 / (e + 1) short of where it is heading, and its mean is off by 54 (e - 1) / (e + 1) = 24.95.
#[test]
fn long_service_is_warned_of_with_the_size_and_direction_of_the_error() {
    for extra in ["", "sweep.staffing.shrinkage = [0.1, 0.2]"] {
        let warnings = warnings(["1", "10", "1", "10"], 6.0, extra);
        let [warning] = &warnings[..] else {
            panic!("{warnings:?}")
        };
        for words in [
            "(6 h against 6 h)",
            "25 too few as demand falls",
            "6.0 in service, where there would be 31.0",
            "25 too many as demand rises",
        ] {
            assert!(warning.contains(words), "{warning}");
        }
    }
}

#[test]
fn short_service_and_steady_demand_need_no_warning() {
    assert_eq!(warnings(["1", "100", "1", "100"], 0.5, ""), [""; 0]);
    assert_eq!(warnings(["5"; 4], 6.0, ""), [""; 0]);
}

#[test]
fn overload_is_warned_of_only_where_a_measure_is_shown() {
    let rates = ["[5, 10, 90]"; 4];
    assert_eq!(warnings(rates, 0.5, ""), [""; 0]);
    assert!(warnings(rates, 0.5, "[exact]")[0].starts_with("Overload"));
}
