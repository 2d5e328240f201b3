//! Each method against closed forms, printed values and the other methods.

mod common;

use common::*;
use fuzzyq::results::Method::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const BRIEFLY: &str = "exact = {}\nsimulation = { customers = 4000 }";

#[test]
fn the_bank_example_has_its_closed_forms() {
    let results = run(r#"
        measures = ["busy_product", "utilization", "L"]
        queue = { lines = 5, arrival.rate = "(0.5/1/1.5)", service.rate = "(1/2/3)" }
        exact = {}
        sampling = {}"#);
    let product = (3f64.ln() - 0.5).powi(5);
    assert_close(answer(&results, Exact, "busy_product").value, product, 1e-9);
    assert_close(
        answer(&results, Sampling, "busy_product").value,
        product,
        1e-4,
    );
    // The upper end has a kink at α = 1/3, where ρ reaches 1.
    assert_close(
        answer(&results, Exact, "utilization").value,
        2.0 * 1.5f64.ln() - 0.25,
        1e-9,
    );
    assert_close(
        answer(&results, Exact, "L").overload_possibility.unwrap(),
        1.0 / 3.0,
        1e-9,
    );
}

#[test]
fn overload_at_the_very_edge_is_infinite_by_every_method() {
    let results = run(&format!(
        "measures = ['W']\nqueue = {{ arrival.rate = 0.1, service.mean = [2, 5, 10] }}\nsampling = {{}}\n{BRIEFLY}"
    ));
    for method in [Exact, Sampling, Simulation] {
        let answer = answer(&results, method, "W");
        assert_eq!(
            (answer.value, answer.overload_possibility),
            (f64::INFINITY, Some(0.0))
        );
    }
    assert!(results.to_json().contains(r#""value":"inf""#));
}

#[test]
fn the_peak_of_p1_lies_inside_li_and_lees_core() {
    let results = run(
        "measures = ['p(1)']\nqueue = { arrival.rate = 0.1, service = { dist = 'deterministic', mean = [2, 4, 6, 8] } }",
    );
    // (1-ρ)(e^ρ-1) peaks where ρe^ρ = 1.
    let omega = (0..100).fold(0.5f64, |rho, _| (-rho).exp());
    assert_close(
        answer(&results, Exact, "p(1)").cuts[10].upper,
        (1.0 - omega) * omega.exp_m1(),
        1e-10,
    );
}

#[test]
fn ranking_gives_the_retrial_papers_equations() {
    let results = run(
        "queue = { arrival.rate = [15, 16, 18], service.rate = [19, 20, 22], retrial.rate = [1, 8, 22] }\nranking = {}",
    );
    assert_close(
        answer(&results, Ranking, "W").value,
        16.25 / 4.0 * (1.0 / 16.25 + 1.0 / 9.75),
        1e-11,
    );
}

#[test]
fn levels_never_limit_an_expected_value() {
    for levels in [2, 7, 41] {
        let results = run(&format!(
            "levels = {levels}\nmeasures = ['L']\nqueue = {{ arrival.rate = [1, 2, 3], service.rate = 4 }}\n{BRIEFLY}"
        ));
        assert_close(
            answer(&results, Exact, "L").value,
            2.0 * 3f64.ln() - 1.0,
            1e-10,
        );
        assert_simulation_agrees(&results);
    }
}

#[test]
fn simulated_cuts_are_right_in_awkward_places() {
    for (measures, queue) in [
        (
            "'p(2)'",
            "capacity = 5, arrival.rate = [0.5, 1, 1.5], service.rate = [0.9, 1, 1.1]",
        ),
        ("'p(3)'", "arrival.rate = [0.18, 0.6], service.rate = 0.3"),
        // Peaks that are narrow, and lie just short of overload.
        ("'p(3)'", "arrival.rate = [0.72, 1000], service.rate = 2"),
        (
            "'p(14)'",
            "servers = 10, arrival.rate = [2, 40], service.rate = [0.9, 1.1]",
        ),
        (
            "'Wq'",
            "start_at = 4, arrival.rate = [0.3, 0.6, 0.8], service.rate = 1",
        ),
        (
            "'L', 'W', 'p(0)'",
            "arrival.rate = [0, 1, 2], service.rate = 4",
        ),
        (
            "'L', 'p(1)'",
            "arrival.rate = { values = [1, 2, 3], grades = [0.3, 1, 0.6] }, service.rate = 4",
        ),
        (
            "'a.W', 'b.W', 'b.throughput'",
            "discipline = 'priority', service.rate = 1, class = [{ name = 'a', arrival.rate = [0.2, 0.4] }, { name = 'b', arrival.rate = 1.2 }]",
        ),
    ] {
        assert_simulation_agrees(&run(&format!(
            "measures = [{measures}]\nqueue = {{ {queue} }}\n{BRIEFLY}"
        )));
    }
}

#[test]
fn overload_that_no_formula_can_tell_is_found_by_simulation() {
    let wait_of_patient_class = |rate: f64| {
        let results = run(&format!(
            "measures = ['b.W']
            simulation.customers = 10_000
            [queue]
            discipline = 'preemptive'
            service.rate = 1
            class = [{{ name = 'a', arrival.rate = 1, patience.mean = 0 }}, {{ name = 'b', arrival.rate = {rate} }}]"
        ));
        answer(&results, Simulation, "b.W").value
    };
    // The first class is a loss system that holds the server half of the time.
    assert!(wait_of_patient_class(0.3).is_finite());
    assert_eq!(wait_of_patient_class(0.6), f64::INFINITY);
}

#[test]
fn a_test_of_stability_that_cannot_tell_says_so() {
    // The first class leaves the server free for 1/e of the time, which is 0.368.
    let results = run("
        measures = ['b.L']
        simulation.customers = 10_000
        [queue]
        discipline = 'preemptive'
        service.rate = 1
        class = [{ name = 'a', arrival.rate = 1, patience.rate = 1 }, { name = 'b', arrival.rate = 0.365 }]");
    assert!(answer(&results, Simulation, "b.L").value.is_finite());
    assert!(
        results
            .warnings
            .iter()
            .any(|w| w.message.contains("inconclusive"))
    );
}

#[test]
fn an_end_that_is_infinite_may_have_a_finite_integral_by_every_method() {
    for (measure, queue, is_finite) in [
        ("L", "arrival.rate = 1, patience.rate = [0, 1, 2]", true),
        ("root", "arrival.rate = [0.2, 0.4, 1]", true),
        ("L", "arrival.rate = 1.1, patience.rate = [0, 1, 2]", false),
        (
            "L_factorial_moment(2)",
            "arrival.rate = 1, patience.rate = [0, 1, 2]",
            false,
        ),
    ] {
        let results = run(&format!(
            "measures = ['{measure}']\nformulas.root = 'sqrt(L)'\nqueue = {{ service.rate = 1, {queue} }}\nsampling = {{}}\nexact = {{}}\nsimulation.customers = 20_000"
        ));
        let [exact, sampled, simulated] =
            [Exact, Sampling, Simulation].map(|m| answer(&results, m, measure));
        assert_eq!(
            (exact.value.is_finite(), exact.cuts[0].upper),
            (is_finite, f64::INFINITY)
        );
        if is_finite {
            assert_close(sampled.value, exact.value, 0.05);
            // No run settles at a load of all but 1, and one that leans on such a point must say so.
            let warns = (results.warnings.iter()).any(|w| w.message.contains("too short to trust"));
            let error = (simulated.value - exact.value).abs();
            assert!(warns || error < 2.5 * simulated.half_width.unwrap());
            assert_close(simulated.value, exact.value, 0.05);
        } else {
            assert_eq!([sampled.value, simulated.value], [f64::INFINITY; 2]);
        }
    }
}

#[test]
fn what_is_possible_never_has_a_half_width_of_zero() {
    let results = run("
        measures = ['a.Wq', 'Lq', 'p_wait']
        simulation.customers = 1000
        [queue]
        servers = 30
        discipline = 'preemptive'
        service.rate = 1
        class = [{ name = 'a', arrival.rate = 1 }, { name = 'b', arrival.rate = 1 }]");
    assert!(
        results
            .answers
            .iter()
            .all(|answer| answer.half_width.unwrap() > 0.0),
        "{:?}",
        results.answers
    );
}

#[test]
fn an_automatic_warm_up_is_never_called_too_short() {
    for top in [0.9, 0.95, 0.97, 1.0, 1.03, 1.1, 1.2] {
        let results = run(&format!(
            "measures = ['p_wait', 'p(2)']\nqueue = {{ arrival.rate = [0.2, 0.4, {top}], service.rate = 1 }}\nsimulation = {{ customers = 30_000, replications = 8 }}"
        ));
        assert!(
            results.warnings.iter().all(|w| !w.message.contains("warm")),
            "{top}"
        );
    }
}

#[test]
fn ranking_and_sampling_simulate_where_there_is_no_formula() {
    // Patience this long changes nothing but the lack of a formula.
    let scenario = |patience| {
        format!(
            "measures = ['W']\nqueue = {{ arrival.rate = [0.3, 0.5, 0.6], service.rate = 1 {patience} }}\nranking = {{}}\nsampling = {{ iterations = 300, customers = 4000 }}"
        )
    };
    let (solved, simulated) = (
        run(&scenario("")),
        run(&scenario(
            ", patience = { dist = 'deterministic', mean = 1e6 }",
        )),
    );
    for method in [Ranking, Sampling] {
        let (expected, found) = (
            answer(&solved, method, "W"),
            answer(&simulated, method, "W"),
        );
        assert!(
            (found.value - expected.value).abs() < 2.5 * found.half_width.unwrap(),
            "{found:?}"
        );
    }
}

#[test]
fn precision_adds_replications_and_a_short_run_is_flagged() {
    let results = run(
        "measures = ['W']\nqueue = { arrival.rate = 0.95, service.rate = 1 }\nsimulation = { customers = 2000, precision = 0.02 }",
    );
    let answer = answer(&results, Simulation, "W");
    assert!(answer.half_width.unwrap() <= 0.02 * answer.value);
    assert!(answer.effort.unwrap().replications > 32);
    assert!(results.warnings[0].message.contains("too short"));
}

#[test]
fn what_a_run_is_too_short_to_see_is_flagged_or_covered() {
    let rare_failures =
        "arrival.rate = 0.5, service.rate = 1, breakdown.mean = 1e6, repair.mean = 5000";
    let results = run(&format!("queue = {{ {rare_failures} }}\n{BRIEFLY}"));
    assert!(results.warnings[0].message.contains("rare, long"));
    assert_simulation_agrees(&run(&format!(
        "measures = ['wait_quantile(0.9999)']\nqueue = {{ arrival.rate = 0.5, service.rate = 1 }}\n{BRIEFLY}"
    )));
}

#[test]
fn an_endless_line_keeps_its_mix_of_classes() {
    let results = run("
        measures = ['a.throughput']
        simulation = { customers = 300_000, replications = 4, warmup = 700_000 }
        [queue]
        service.rate = 1
        class = [{ name = 'a', arrival.rate = 3 }, { name = 'b', arrival.rate = 1 }, { name = 'c', arrival.rate = 0.1, patience.rate = 1 }]");
    let found = answer(&results, Simulation, "a.throughput");
    assert!(
        (found.value - 0.75).abs() < 2.5 * found.half_width.unwrap(),
        "{found:?}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(24) })]

    #[test]
    fn cuts_nest_and_the_methods_agree(
        feature in prop::sample::select(vec![
            "servers = 2", "capacity = 4", "start_at = 3", "patience.mean = [1, 2, 4]", "retrial.rate = [1, 2]",
            "vacation.mean = [0, 1, 2]", "breakdown.rate = [0, 0.1], repair.mean = 1", "arrival.batch.mean = [1, 1.5]",
        ]),
        measure in prop::sample::select(vec!["L", "Wq", "W", "p_wait", "utilization"]),
        load in 0.2..0.5f64,
        spread in 0..25u32,
    ) {
        let results = run(&format!(
            "measures = ['{measure}']\nqueue = {{ arrival.rate = '{load} ± {spread}%', service.mean = [0.8, 1, 1.1], {feature} }}\n{BRIEFLY}"
        ));
        assert_simulation_agrees(&results);
        for answer in &results.answers {
            prop_assert!(answer.cuts.array_windows().all(|[a, b]| a.lower <= b.lower && b.lower <= b.upper && b.upper <= a.upper));
            prop_assert!((answer.cuts[0].lower..=answer.cuts[0].upper).contains(&answer.value));
        }
    }
}
