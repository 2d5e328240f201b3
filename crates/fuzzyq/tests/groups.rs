//! Groups of servers, chats and redials, against the simpler queues that they come to and against laws.

mod common;

use common::{answer, assert_refused, assert_simulation_agrees, run};
use fuzzyq::results::{Method, Results};

const SIMULATE: &str = "simulation.customers = 20000\n";
const CLASSES: &str = "
[[queue.class]]
name = 'a'
arrival.rate = 1.5
service.rate = 1
[[queue.class]]
name = 'b'
arrival.rate = 0.5
service.rate = 1
";

fn group(name: &str, keys: &str) -> String {
    format!("[[queue.group]]\nname = '{name}'\n{keys}\n")
}

fn exactly(measure: &str, queue: &str) -> f64 {
    let results = run(&format!(
        "measures = ['{measure}']\nexact = {{}}\n[queue]\n{queue}"
    ));
    answer(&results, Method::Exact, measure).value
}

/// Within five standard errors.
#[track_caller]
fn assert_simulated(results: &Results, measure: &str, expected: f64) {
    let found = answer(results, Method::Simulation, measure);
    let slack = 2.5 * found.half_width.unwrap() + 1e-9;
    assert!(
        (found.value - expected).abs() <= slack,
        "{found:?} for {expected}"
    );
}

#[test]
fn groups_that_all_serve_everyone_are_one_pool() {
    let measures = ["L", "Wq", "p_wait", "service_level(0.5)", "utilization"];
    for choose in ["first", "longest idle", "random"] {
        let groups = group("x", "servers = 1") + &group("y", "servers = 2");
        let results = run(&format!(
            "measures = {measures:?}\n{SIMULATE}[queue]\nchoose = '{choose}'\n{CLASSES}{groups}"
        ));
        for measure in measures {
            assert_simulated(
                &results,
                measure,
                exactly(measure, "servers = 3\narrival.rate = 2\nservice.rate = 1"),
            );
        }
    }
}

#[test]
fn groups_with_one_class_each_are_separate_queues() {
    let groups = group("x", "servers = 2\nserves = ['a']")
        + &group("y", "servers = 1\nspeed = 2\nserves = ['b']");
    let results = run(&format!(
        "measures = ['a.Wq', 'b.Wq', 'x.utilization', 'y.throughput']\n{SIMULATE}{CLASSES}{groups}"
    ));
    assert_simulated(
        &results,
        "a.Wq",
        exactly("Wq", "servers = 2\narrival.rate = 1.5\nservice.rate = 1"),
    );
    assert_simulated(&results, "b.Wq", 0.25 / 1.5);
    assert_simulated(&results, "x.utilization", 0.75);
    assert_simulated(&results, "y.throughput", 0.5);
}

#[test]
fn a_set_of_classes_overloads_its_groups_alone() {
    let groups =
        group("x", "servers = 1\nserves = ['a']") + &group("y", "servers = 1\nserves = ['b']");
    let results = run(&format!(
        "measures = ['a.Wq', 'b.Wq']\n{SIMULATE}{CLASSES}{groups}"
    ));
    assert_eq!(
        answer(&results, Method::Simulation, "a.Wq").value,
        f64::INFINITY
    );
    assert_simulated(&results, "b.Wq", 1.0);
    let [full, half] = &results.routings[0].groups[..] else {
        panic!("{:?}", results.routings)
    };
    assert_eq!((full.utilization, full.serves[0].throughput), (1.0, 1.0));
    assert!(
        half.utilization_half_width
            .is_none_or(|half_width| half_width < 0.05),
        "{half:?}"
    );
}

#[test]
fn a_fast_group_passes_on_enough_to_overload_the_next_station() {
    let results = run(&format!(
        "measures = ['s.traffic', 't.W']\n{SIMULATE}
        [[station]]\nname = 's'\narrival.rate = 1.5\nservice.mean = 1\nnext.t = 1\ngroup = [{{ name = 'x', servers = 1, speed = 2 }}]
        [[station]]\nname = 't'\nservice.mean = 0.9"
    ));
    assert_eq!(
        answer(&results, Method::Simulation, "s.traffic").value,
        0.75
    );
    assert_eq!(
        answer(&results, Method::Simulation, "t.W").value,
        f64::INFINITY
    );
}

#[test]
fn a_line_that_grows_until_an_after_is_not_called_overloaded() {
    let classes = CLASSES.replace("rate = 0.5", "rate = 6\npatience.mean = 0.1");
    let groups = group("x", "servers = 1\nserves = ['a']")
        + &group(
            "y",
            "servers = 6\nserves = ['b', { class = 'a', rank = 2, after = 1e5 }]",
        );
    let results = run(&format!("measures = ['a.W']\n{SIMULATE}{classes}{groups}"));
    assert!(
        answer(&results, Method::Simulation, "a.W")
            .value
            .is_finite()
    );
    assert!(
        results
            .warnings
            .iter()
            .any(|warning| warning.message.contains("inconclusive"))
    );
}

#[test]
fn a_group_with_nothing_random_keeps_up_at_full_load() {
    let queue = "[queue]\narrival = { rate = 2, dist = 'deterministic' }\nservice = { mean = 1, dist = 'deterministic' }\n";
    let results = run(&format!(
        "measures = ['W']\n{SIMULATE}{queue}{}",
        group("x", "servers = 1\nspeed = 2")
    ));
    assert_simulated(&results, "W", 0.5);
}

#[test]
fn a_chat_that_does_not_slow_is_more_servers() {
    let queue = "arrival.rate = 5\nservice.rate = 1\npatience.mean = 2\n";
    let measures = ["L", "p_abandon", "utilization"];
    let results = run(&format!(
        "measures = {measures:?}\n{SIMULATE}[queue]\nservers = 2\nconcurrency = 3\n{queue}"
    ));
    for measure in measures {
        assert_simulated(
            &results,
            measure,
            exactly(measure, &format!("servers = 6\n{queue}")),
        );
    }
}

#[test]
fn with_ample_servers_everyone_waits_just_until_after() {
    let groups = group("x", "servers = 50\nserves = [{ after = 0.3 }]");
    let results = run(&format!(
        "measures = ['Wq', 'L']\n{SIMULATE}[queue]\narrival.rate = 2\nservice.rate = 1\n{groups}"
    ));
    assert_simulated(&results, "Wq", 0.3);
    assert_simulated(&results, "L", 2.6);
}

#[test]
fn customers_are_conserved_with_redials() {
    // Each fresh customer is served in the end, or is lost and does not come back.
    let results = run(&format!(
        "measures = ['fresh']\n{SIMULATE}
        formulas.fresh = 'throughput * (1 + 0.4 * (p_block + p_abandon) / (1 - p_block - p_abandon))'
        [queue]\nservers = 2\ncapacity = 4\narrival.rate = 3\nservice = {{ mean = 1, dist = 'lognormal', cv = 1.5 }}
        patience.mean = 1\nredial = {{ chance = 0.6, after = {{ mean = 2, dist = 'deterministic' }} }}"
    ));
    assert_simulated(&results, "fresh", 3.0);
}

#[test]
fn those_who_balk_and_redial_are_solved_exactly() {
    assert_simulation_agrees(&run(&format!(
        "measures = ['L', 'p_block']\nexact = {{}}\n{SIMULATE}[queue]\narrival.rate = 0.6\nservice.mean = 1
        balking = {{ 2 = 0.5 }}\nredial = {{ chance = 0.5, after.mean = 1 }}"
    )));
}

#[test]
fn who_serves_whom_adds_up_to_each_class_and_each_group() {
    let groups = group("x", "servers = 1\nserves = ['a']")
        + &group(
            "y",
            "servers = 2\nserves = ['b', { class = 'a', rank = 2, after = 0.2 }]",
        );
    let results = run(&format!("measures = ['L']\n{SIMULATE}{CLASSES}{groups}"));
    let [routing] = &results.routings[..] else {
        panic!("{:?}", results.routings)
    };
    let skills = || routing.groups.iter().flat_map(|group| &group.serves);
    let slack: f64 = 2.5
        * skills()
            .flat_map(|skill| skill.throughput_half_width)
            .sum::<f64>();
    for (class, rate) in [("a", 1.5), ("b", 0.5)] {
        let own = skills().filter(|skill| skill.class.as_deref() == Some(class));
        assert!((own.map(|skill| skill.throughput).sum::<f64>() - rate).abs() <= slack);
    }
    for group in &routing.groups {
        let work: f64 = group.serves.iter().map(|skill| skill.throughput).sum();
        assert!((work - group.utilization * f64::from(group.servers)).abs() <= slack);
    }
    assert_eq!(
        Results::from_json(&results.to_json()).unwrap().routings,
        results.routings
    );
}

#[test]
fn what_has_no_meaning_is_refused_at_its_line() {
    let one = group("x", "servers = 3");
    let many: String = (0..101)
        .map(|n| group(&format!("g{n}"), "servers = 1"))
        .collect();
    for (queue, groups, words, place) in [
        (
            "",
            group("x", "servers = 3\nserves = ['a']"),
            "nobody serves class `b`",
            "'b'",
        ),
        (
            "",
            group("x", "servers = 3\nserves = ['a', 'c']"),
            "no class `c`",
            "serves",
        ),
        (
            "",
            group("b", "servers = 3").replace("'b'", "\"b\""),
            "both a group and a class",
            "\"b\"",
        ),
        (
            "servers = 2",
            one.clone(),
            "each has its own `servers`",
            "servers = 2",
        ),
        (
            "patience.mean = 1\nredial = { chance = 1, after.mean = 1 }",
            one.clone(),
            "chance",
            "redial",
        ),
        ("discipline = 'shared'", one.clone(), "group", "discipline"),
        ("", many, "100", "[[queue.group]]"),
    ] {
        assert_refused(
            &format!("[queue]\n{queue}\n{CLASSES}{groups}"),
            words,
            place,
        );
    }
    assert_refused(
        &format!("measures = ['z.utilization']\n{CLASSES}{one}"),
        "`z`",
        "measures",
    );
}

#[test]
fn keys_without_effect_are_pointed_out() {
    let results = run(
        "[queue]\nchoose = 'random'\narrival.rate = 1\nservice.rate = 2\nredial = { chance = 0.5, after.mean = 1 }",
    );
    for key in [
        "`queue.choose` has no effect",
        "`queue.redial` has no effect",
    ] {
        assert!(
            results
                .warnings
                .iter()
                .any(|warning| warning.message.contains(key)),
            "{key}"
        );
    }
}
