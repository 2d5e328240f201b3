//! Balking, shared servers and the quantile of the time present, from the scenario to the answer.

mod common;

use common::*;
use fuzzyq::results::Method;

fn scenario(top: &str, rest: &str) -> String {
    format!("{top}\n[queue]\narrival = {{ rate = 1 }}\nservice = {{ rate = 1 }}\n{rest}")
}

#[test]
fn a_fuzzy_chance_is_the_same_however_it_is_written() {
    // With room for two, p_block = 1 / (3 - b), whose mean over the two ends of [0.2, 0.6] is known.
    for (top, chance) in [
        ("", "[0.2, 0.6]"),
        ("", "['20%', '60%']"),
        ("parameters.stay = [0.4, 0.8]", "'1 - stay'"),
    ] {
        let results = run(&scenario(
            top,
            &format!("balking = {{ 2 = '100%', 1 = {chance} }}"),
        ));
        let found = answer(&results, Method::Exact, "p_block").value;
        assert_close(found, 0.5 / 2.8 + 0.5 / 2.4, 1e-9);
    }
}

#[test]
fn simulation_agrees_with_the_formulas() {
    for (measure, rest) in [
        ("sojourn_quantile(0.9)", "servers = 2\ncapacity = 5"),
        (
            "sojourn_quantile(0.9)",
            "balking = { 1 = [0.7, 0.8], 3 = 0.4 }",
        ),
        (
            "p_block",
            "discipline = 'shared'\nbalking = { 2 = [0.4, 0.5, 0.7] }",
        ),
    ] {
        let top = format!("measures = ['W', '{measure}']");
        let rest = format!("{rest}\n[exact]\n[simulation]\ncustomers = 10_000");
        assert_simulation_agrees(&run(&scenario(&top, &rest)));
    }
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    for (rest, cause) in [
        ("balking = { 3 = 50 }", "between 0 and 1"),
        (
            "balking = { 3 = '2 * p' }\n[parameters]\np = [0.3, 0.6]",
            "between 0 and 1",
        ),
        ("balking = { 0 = [0.5, 1] }", "nobody would ever join"),
        ("balking = { 2 = 1 }\nstart_at = 3", "`start_at`"),
        ("balking = { many = 1 }", "not a number present"),
        ("balking = { 3 = 0.5, 03 = 1 }", "already a chance"),
        ("balking = 0.5", "a table"),
        (
            "discipline = 'shared'\npatience = { mean = 1 }",
            "`patience` cannot go with",
        ),
        (
            "discipline = 'shared'\n[staffing]\ntarget = 'Wq <= 1'",
            "nobody waits",
        ),
    ] {
        let error = try_run(&scenario("", rest)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
