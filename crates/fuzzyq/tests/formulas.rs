//! Parameters, formulas, interval arithmetic and sensitivity, against closed forms and each other.

mod common;

use common::*;
use fuzzyq::results::Method::*;
use fuzzyq::results::{Answer, Results};
use fuzzyq::{ErrorKind, Runner, Scenario};

const RATES: &str = "parameters = { lambda = [1, 2, 2.5], mu = [3.5, 4, 8] }";
const QUEUE: &str = "queue = { arrival.rate = 'lambda', service.rate = 'mu' }";
const BOTH_WAYS: &str = "exact = {}\nsimulation = { customers = 8000 }";

fn ends(answer: &Answer, level: usize) -> [f64; 2] {
    [answer.cuts[level].lower, answer.cuts[level].upper]
}

#[track_caller]
fn assert_ends(answer: &Answer, level: usize, expected: [f64; 2]) {
    for (found, expected) in ends(answer, level).into_iter().zip(expected) {
        assert_close(found, expected, 1e-9);
    }
}

#[track_caller]
fn share<'a>(results: &'a Results, measure: &str, input: &str) -> &'a Answer {
    let is_it = |a: &&Answer| a.measure == measure && a.input.as_deref() == Some(input);
    results.answers.iter().find(is_it).expect("it has a share")
}

#[test]
fn a_formula_alone_gives_what_its_queue_gives_by_every_method() {
    let methods = "measures = ['Lq']\nexact = {}\nranking = {}\nsampling = {}\nsensitivity = {}";
    let alone = run(&format!(
        "{RATES}\nformulas = {{ Lq = 'rho^2 / (1 - rho)', rho = 'lambda / mu' }}\n{methods}"
    ));
    let queue = run(&format!("{RATES}\n{QUEUE}\n{methods}"));
    assert_eq!((alone.answers.len(), queue.answers.len()), (5, 5));
    for (found, expected) in alone.answers.iter().zip(&queue.answers) {
        assert_eq!(
            (found.method, &found.input),
            (expected.method, &expected.input)
        );
        assert_close(found.value, expected.value, 1e-7);
    }
    assert_close(answer(&alone, Exact, "Lq").value, 0.554265334822, 1e-9);
}

#[test]
fn a_named_number_gives_the_bytes_of_one_written_in_place() {
    let methods = format!("{BOTH_WAYS}\nsampling.iterations = 500");
    let in_place = "queue = { arrival.rate = [1, 2, 2.5], service.rate = [3.5, 4, 8] }";
    assert_eq!(
        run(&format!("{RATES}\n{QUEUE}\n{methods}")).answers,
        run(&format!("{in_place}\n{methods}")).answers
    );
}

#[test]
fn a_cost_has_its_least_value_inside_a_cut() {
    let results = run(&format!(
        "measures = ['cost']
        parameters.mu = [1.5, 3, 6]
        formulas.cost = '8 * L + 2 * mu'
        queue = {{ arrival.rate = 1, service.rate = 'mu' }}
        {BOTH_WAYS}"
    ));
    // 8 / (mu - 1) + 2 mu is least at mu = 3.
    assert_ends(answer(&results, Exact, "cost"), 0, [10.0, 19.0]);
    assert_simulation_agrees(&results);
}

#[test]
fn a_shared_parameter_puts_an_extreme_or_an_overload_inside_the_cut() {
    let with = |base: f64| {
        run(&format!(
            "measures = ['L']
            parameters.x = [0.5, 0.7, 1.6]
            queue = {{ arrival.rate = '2 * x', service.rate = '{base} + x^2' }}
            sampling = {{}}
            {BOTH_WAYS}"
        ))
    };
    // The load 2x / (base + x²) peaks at 1 / √base, and is 1 at x = 1 ± √(1 - base).
    let stable = with(1.3);
    let peak = answer(&stable, Exact, "L");
    assert_close(peak.cuts[0].upper, 1.0 / (1.3f64.sqrt() - 1.0), 1e-9);
    assert_eq!(peak.overload_possibility, None);
    assert_simulation_agrees(&stable);
    for (base, possibility) in [(0.96, (1.6 - 0.8) / 0.9), (1.0, (1.6 - 1.0) / 0.9)] {
        let overloaded = with(base);
        for method in [Exact, Sampling, Simulation] {
            let found = answer(&overloaded, method, "L");
            assert_eq!(found.value, f64::INFINITY, "{method} with {base}");
            assert_close(found.overload_possibility.unwrap(), possibility, 1e-6);
        }
    }
}

#[test]
fn units_scale_an_expression_and_classes_share_a_number() {
    let results = run("
        time_unit = 'min'
        measures = ['traffic', 'twice']
        parameters = { calls = [6, 12, 18], third = '1/3' }
        formulas = { each = 'calls * third', twice = '2 * servers * a.traffic' }
        [queue]
        servers = 2
        service.mean = [1, 2, 3]
        class = [{ name = 'a', arrival = { rate = 'each', per = 'h' } }, { name = 'b', arrival = { rate = '2 * each', per = 'h' } }]");
    assert_ends(answer(&results, Exact, "traffic"), 0, [0.05, 0.45]);
    assert_ends(answer(&results, Exact, "twice"), 0, [0.2 / 3.0, 0.6]);
}

#[test]
fn a_loss_can_be_without_bound_and_is_stored_so() {
    let results = run(&format!(
        "measures = ['profit']
        formulas.profit = '10 * throughput - Lq'
        queue = {{ arrival.rate = [0.2, 0.5, 1], service.rate = 1 }}
        sampling = {{}}
        {BOTH_WAYS}"
    ));
    for method in [Exact, Sampling, Simulation] {
        assert_eq!(answer(&results, method, "profit").value, f64::NEG_INFINITY);
    }
    assert_eq!(Results::from_json(&results.to_json()), Ok(results));
}

#[test]
fn interval_arithmetic_counts_a_parameter_twice() {
    let results = run(&format!(
        "{RATES}\nformulas = {{ L = 'lambda / (mu - lambda)', W = 'L / lambda', once = '1 / (mu - lambda)' }}\ndsw = {{}}"
    ));
    assert_ends(answer(&results, Dsw, "W"), 0, [1.0 / 7.0 / 2.5, 2.5]);
    assert_ends(answer(&results, Exact, "W"), 0, [1.0 / 7.0, 1.0]);
    let [by_intervals, exact] = [Dsw, Exact].map(|method| answer(&results, method, "once"));
    assert_eq!(by_intervals.cuts, exact.cuts);
    assert_close(by_intervals.value, exact.value, 1e-9);

    let inflated = run("parameters.x = [1, 2, 3]\nformulas.y = '1 / (x - x + 1)'\ndsw = {}");
    assert_eq!(
        ends(answer(&inflated, Dsw, "y"), 0),
        [f64::NEG_INFINITY, f64::INFINITY]
    );
    assert!(inflated.warnings[0].message.contains("α = 0.500"));
}

#[test]
fn the_shares_of_a_sum_are_those_of_its_terms() {
    let results = run("
        measures = ['y', 'flat']
        parameters = { a = [0, 1, 2], b = [5, 6], c = [1, 2, 3], d = 7 }
        formulas = { y = '3 * a - b + d', flat = 'd', unasked = 'c' }
        sensitivity = {}");
    // The areas under the terms' membership functions are 3 and 1.
    let shares = ["a", "b", "c"].map(|input| share(&results, "y", input).value);
    assert_eq!((shares, results.answers.len()), ([0.75, 0.25, 0.0], 3));
    assert!(
        results.warnings[0]
            .message
            .contains("No fuzzy input moves flat")
    );
}

#[test]
fn simulated_shares_agree_with_exact_ones() {
    // Patience this long changes nothing but the lack of a formula.
    let [solved, simulated] =
        ["", ", patience = { dist = 'deterministic', mean = 1e6 }"].map(|more| {
            run(&format!(
                "measures = ['Lq']
            queue = {{ arrival.rate = [1, 2, 2.5], service.rate = [3.5, 4, 8] {more} }}
            sensitivity = {{}}
            simulation.customers = 4000"
            ))
        });
    for input in ["queue.arrival.rate", "queue.service.rate"] {
        let (expected, found) = (share(&solved, "Lq", input), share(&simulated, "Lq", input));
        let half_width = found.half_width.unwrap();
        assert!(
            half_width < 0.05 && (found.value - expected.value).abs() < 2.5 * half_width,
            "{found:?}"
        );
    }
}

/// With a true coverage of 95%, fewer than 178 of 200 has a chance below one in a thousand.
#[test]
fn a_formulas_interval_covers_even_at_a_kink() {
    let mut covered = [0; 2];
    for seed in 0..200 {
        let results = run(&format!(
            "seed = {seed}
            measures = ['smooth', 'kinked']
            formulas = {{ smooth = 'exp(Lq) / W - 3 * p_wait', kinked = 'max(L - 0.999, 0)' }}
            queue = {{ arrival.rate = 1, service.rate = 2 }}
            exact = {{}}
            simulation = {{ customers = 1000, replications = 16 }}"
        ));
        for (count, comparison) in covered.iter_mut().zip(results.comparisons()) {
            *count += u32::from(comparison.agrees());
        }
    }
    assert!(covered.iter().all(|&count| count >= 178), "{covered:?}");
}

#[test]
fn a_formula_is_a_target_like_any_measure() {
    let servers = |target: &str| {
        run(&format!(
            "formulas = {{ delay = '60 * L / throughput - 60', spare = 'servers - 9 * W' }}
            queue = {{ arrival.rate = [6, 8, 11], service.rate = 1 }}
            staffing.target = '{target}'"
        ))
        .staffing[0]
            .servers
    };
    assert_eq!(servers("delay <= 6"), servers("Wq <= 0.1"));
    assert_eq!(servers("spare >= -1"), Some(12));
}

#[test]
fn parameters_are_swept_and_set_by_their_own_names() {
    let text = "parameters = { Mu = 2, k = 1 }\nformulas.y = 'Mu * k'\nsweep.parameters.k = [1, '(1/2/5)']";
    let mut scenario = Scenario::from_toml("test", text).unwrap();
    scenario.set("parameters.Mu", "10").unwrap();
    let values: Vec<f64> = fuzzyq::run(&scenario)
        .unwrap()
        .answers
        .iter()
        .map(|a| a.value)
        .collect();
    assert_eq!(values, [10.0, 25.0]);
    scenario.set("parameters.mu", "10").unwrap();
    assert!(
        scenario
            .check()
            .unwrap_err()
            .to_string()
            .contains("did you mean `Mu`")
    );
}

#[test]
fn each_fault_is_refused_at_its_line_with_the_values() {
    let queue = "\nqueue = { arrival.rate = 'x', service.rate = 4 }";
    let simulated = "\nqueue = { arrival.rate = 'x', servers = 2, service = { rate = 2, dist = 'lognormal', cv = 1 } }";
    let table = [
        ("formulas.y = '2 * xx'", "", "unknown name `xx`"),
        ("formulas.y = 'log(x)'", "", "`ln`"),
        ("formulas.y = 'x(1 - x)'", "", "`x * (...)`"),
        ("formulas.y = '5 * Lqq'", queue, "did you mean `Lq`"),
        ("formulas.y = 'L'", "", "unknown name `L`"),
        ("formulas.L = 'x'", queue, "already a measure"),
        ("formulas.x = '1'", "", "already a parameter"),
        ("formulas.y = '(1/2/3)'", "", "[parameters]"),
        (
            "formulas = { a = 'b', b = 'c + 1', c = 'a' }",
            "",
            "a uses b uses c uses a",
        ),
        (
            "formulas.y = '1 / (x - 2.7)'",
            "",
            "division by zero at x = 2.7",
        ),
        (
            "formulas.y = '(x - 2.7)^-2'",
            "",
            "division by zero at x = 2.7",
        ),
        (
            "formulas.y = '1 / (3 - x)'",
            "",
            "division by zero at x = 3",
        ),
        (
            "formulas.y = 'sqrt((x - 2.5)^2 - 0.01)'",
            "",
            "root of a negative number at x = 2.5",
        ),
        (
            "formulas.y = 'ln(x - 1)'",
            "",
            "logarithm of zero or of a negative number at x = 1",
        ),
        ("formulas.y = 'exp(400 * x)'", "", "too large"),
        (
            "formulas.y = '1 / (L - 1.5)'",
            queue,
            "division by zero at x = 2.4",
        ),
        (
            "formulas.y = '1 / (L - 1.5)'",
            simulated,
            "negative at x = 1 and positive at x = 3",
        ),
        (
            "formulas.y = 'sqrt(L - 1.5)'",
            simulated,
            "root of a negative number at x = 1",
        ),
        (
            "formulas.y = 'L - Lq'",
            "\nqueue = { arrival.rate = 'x', service.rate = 2.5 }",
            "overload",
        ),
        (
            "queue = { arrival.rate = '2.5 - x', service.rate = 4 }",
            "",
            "-0.5 at x = 3, which is negative",
        ),
        (
            "queue = { arrival.rate = 1, service.rate = '(x - 2.2)^2' }",
            "",
            "at x = 2.2, and at zero",
        ),
        (
            "queue = { arrival = { rate = 1, batch.mean = 'x / 2' }, service.rate = 9 }",
            "",
            "0.5 at x = 1",
        ),
        (
            "queue = { arrival.rate = 'x / L', service.rate = 4 }",
            "",
            "circular",
        ),
        (
            "queue = { arrival.rate = '100 / h', service.rate = 4 }",
            "",
            "`per`",
        ),
        (
            "queue = { arrival.rate = 'x * (1/2/3)', service.rate = 4 }",
            "",
            "fuzzy number",
        ),
        ("parameters.z = '2 * x'", queue, "[formulas]"),
        ("dsw = {}", queue, "parameters alone"),
        ("simulation = {}", "\nformulas.y = 'x'", "needs a [queue]"),
        ("sweep.cases = [{ x = 1 }]", queue, "`parameters.x`"),
    ];
    for (line, more, words) in table {
        let error = try_run(&format!("parameters.x = [1, 2, 3]\n{line}{more}")).expect_err(line);
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(
            message.contains(words) && message.contains("test:2:"),
            "{message}"
        );
    }
}

#[test]
fn a_parallel_run_reports_the_first_error_in_order() {
    // The first case to fail is the slowest to get there.
    let text = "
        measures = ['y']
        parameters.k = 1
        formulas.y = 'L - Lq'
        queue = { arrival.rate = 'k', service.rate = 1 }
        simulation = {}
        sweep.cases = [{ parameters.k = '(0.1/0.5/2)' }, { parameters.k = 3 }, { parameters.k = 4 }]";
    let scenario = Scenario::from_toml("test", text).unwrap();
    let [alone, parallel] = [1, 3].map(|n| Runner::new().threads(n).run(&scenario).unwrap_err());
    assert!(alone.to_string().contains("(0.1/0.5/2)"), "{alone}");
    assert_eq!(alone, parallel);
}
