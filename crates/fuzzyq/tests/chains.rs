//! When the methods use a Markov chain or a recurrence, and when they simulate instead.

mod common;

use common::{answer, assert_close, assert_simulation_agrees, run, try_run};
use fuzzyq::results::Method;

const RETRIAL: &str = r#"measures = ["Lq"]
    [queue]
    servers = 3
    arrival.rate = [1.5, 1.8, 2.25]
    service.rate = 1
    retrial.rate = 1.5
    "#;

/// By a separate solver of the truncated chain.
const EXPECTED_ORBIT: f64 = 1.326_184_326_12;

const VAST: &str = r#"measures = ["L"]
    [queue]
    servers = 100
    arrival.rate = 50
    service = { dist = "erlang", phases = 6, mean = 1 }
    "#;

#[test]
fn with_no_method_table_exact_rows_stand_beside_simulated_ones() {
    let regular = r#"measures = ["Wq"]
        queue = { servers = 2, arrival.rate = 1, service = { dist = "deterministic", mean = 1 } }"#;
    for scenario in [regular, &RETRIAL.replace("[1.5, 1.8, 2.25]", "1.8")] {
        assert_simulation_agrees(&run(scenario));
    }
}

#[test]
fn a_chain_past_the_limit_is_refused_only_when_nothing_else_answers() {
    let error = try_run(&format!("{VAST}[exact]")).unwrap_err().to_string();
    for part in ["about", "states", "1,000,000", "[simulation]"] {
        assert!(error.contains(part), "{error}");
    }
    let results = run(&format!(
        "{VAST}[exact]\n[ranking]\n[simulation]\ncustomers = 5000"
    ));
    assert!(results.answer(Method::Exact, "L").is_none());
    assert!(
        results
            .warnings
            .iter()
            .any(|w| w.message.contains("states"))
    );
    assert!(
        answer(&results, Method::Ranking, "L")
            .effort
            .unwrap()
            .customers
            > 0
    );
}

#[test]
fn the_other_methods_solve_a_small_chain() {
    let results = run(&format!(
        "{RETRIAL}[exact]\n[ranking]\n[sampling]\n[sensitivity]"
    ));
    assert_close(
        answer(&results, Method::Exact, "Lq").value,
        EXPECTED_ORBIT,
        1e-8,
    );
    assert_close(
        answer(&results, Method::Sampling, "Lq").value,
        EXPECTED_ORBIT,
        1e-2,
    );
    assert!(
        answer(&results, Method::Sampling, "Lq")
            .half_width
            .is_some()
    );
    assert_eq!(answer(&results, Method::Sensitivity, "Lq").half_width, None);
    assert_eq!(results.warnings, []);

    let ranked = answer(&results, Method::Ranking, "Lq");
    let crisp = run(&format!(
        "{}[exact]",
        RETRIAL.replace("[1.5, 1.8, 2.25]", "1.8375")
    ));
    assert_close(
        ranked.value,
        answer(&crisp, Method::Exact, "Lq").value,
        1e-9,
    );
    assert_eq!(ranked.half_width, Some(0.0));
    assert_eq!(ranked.effort.map(|effort| effort.customers), Some(0));
}

/// The bounds are a millionth to either side of the orbit at 3 servers, which no simulation resolves.
#[test]
fn staffing_decides_by_the_chain() {
    let crisp = RETRIAL.replace("[1.5, 1.8, 2.25]", "1.8");
    for (bound, servers) in [(1.051_887, 3.0), (1.051_886, 4.0)] {
        let results = run(&format!("{crisp}[staffing]\ntarget = 'Lq <= {bound}'"));
        assert_eq!(answer(&results, Method::Staffing, "servers").value, servers);
    }
}

#[test]
fn a_support_that_crosses_overload_has_its_answers() {
    let scenario = RETRIAL
        .replace("2.25", "3.5")
        .replace(r#""Lq""#, r#""Lq", "p_wait""#);
    let results = run(&format!("{scenario}[exact]"));
    assert_eq!(answer(&results, Method::Exact, "Lq").value, f64::INFINITY);
    let delayed = answer(&results, Method::Exact, "p_wait");
    assert!(delayed.cuts[0].upper == 1.0 && delayed.value < 1.0);
}
