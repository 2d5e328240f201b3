//! Networks: formulas, chains and simulation against closed forms, each other and brute force.

mod common;

use common::*;
use fuzzyq::results::{Method, Results};

const BOTH: &str = "exact = {}\nsimulation.customers = 10_000\n";

fn station(name: &str, keys: &str) -> String {
    format!(
        "[[station]]\nname = '{name}'\n{}\n",
        keys.replace("; ", "\n")
    )
}

fn network(head: &str, stations: &[(&str, &str)]) -> String {
    let stations = stations.iter().map(|(name, keys)| station(name, keys));
    format!("{head}\n{}", stations.collect::<String>())
}

fn exact(results: &Results, measure: &str) -> f64 {
    answer(results, Method::Exact, measure).value
}

#[test]
fn an_open_network_with_feedback_has_jacksons_form() {
    let results = run(&network(
        &format!("{BOTH}measures = ['W', 'L', 'throughput', 'a.L', 'b.W', 'b.p_wait']"),
        &[
            (
                "a",
                "arrival.rate = 1; service.rate = 4; next = { b = 0.5, a = 0.25 }",
            ),
            ("b", "service.rate = 2; next.a = 0.5"),
        ],
    ));
    // The flows are 2 and 1, so each station is half busy.
    for (measure, value) in [("W", 2.0), ("a.L", 1.0), ("b.W", 1.0), ("throughput", 1.0)] {
        assert_close(exact(&results, measure), value, 1e-10);
    }
    assert_simulation_agrees(&results);
    let flows = &results.networks[0].flows;
    assert_close(
        flows
            .iter()
            .filter(|f| f.to.is_none())
            .map(|f| f.rate)
            .sum(),
        1.0,
        1e-10,
    );
}

#[test]
fn a_closed_network_of_ten_thousand_is_the_machine_repair_queue() {
    let closed = run(&network(
        "measures = ['shop.L', 'shop.Wq']\nnetwork.population = 10_000\nexact = {}",
        &[
            ("work", "servers = inf; service.mean = 50; next.shop = 1"),
            ("shop", "servers = 195; service.mean = 1; next.work = 1"),
        ],
    ));
    let queue = run("measures = ['L', 'Wq']
        queue = { servers = 195, population = 10_000, arrival.mean = 50, service.mean = 1 }");
    for measure in ["L", "Wq"] {
        assert_close(
            exact(&closed, &format!("shop.{measure}")),
            exact(&queue, measure),
            1e-8,
        );
    }
}

#[test]
fn a_mixed_network_simulates_to_its_product_form() {
    let class = |name: &str, keys: &str| format!("[[station.class]]; name = '{name}'; {keys}");
    let cpu = [
        "discipline = 'shared'".to_owned(),
        class(
            "batch",
            "service = { dist = 'erlang', phases = 2, mean = 0.5 }; next.disk = 1",
        ),
        class(
            "web",
            "arrival.rate = 1; service.mean = 0.3; next.disk = 0.5",
        ),
    ];
    let disk = [
        "servers = 2".to_owned(),
        class("batch", "service.mean = 0.8; next.cpu = 1"),
        class("web", "service.mean = 0.8"),
    ];
    let results = run(&network(
        &format!(
            "{BOTH}measures = ['web.W', 'cpu.batch.L', 'disk.Wq']\nnetwork.population.batch = 3"
        ),
        &[("cpu", &cpu.join("; ")), ("disk", &disk.join("; "))],
    ));
    assert_eq!(
        results
            .comparisons()
            .iter()
            .filter(|c| c.alpha.is_none())
            .count(),
        3
    );
    assert_simulation_agrees(&results);
    assert!(results.networks[0].flows.iter().all(|flow| flow.rate > 0.0));
}

#[test]
fn two_machines_with_no_buffer_lose_a_third_to_blocking() {
    // Hunt (1956): a saturated line of two like machines puts out 2/3 of their rate.
    let results = run(&network(
        "measures = ['throughput']",
        &[
            (
                "a",
                "capacity = 1; arrival.rate = 1e9; service.rate = 1; next.b = 1",
            ),
            ("b", "capacity = 1; when_full = 'block'; service.rate = 1"),
        ],
    )
    .replace("measures", "exact = {}\nmeasures"));
    assert_close(exact(&results, "throughput"), 2.0 / 3.0, 1e-8);
}

#[test]
fn each_feature_of_a_station_simulates_to_the_chain() {
    for keys in [
        "capacity = 2",
        "capacity = 2; when_full = 'block'",
        "servers = 2; capacity = 3; when_full = 'block'; patience.mean = 1",
        "capacity = 3; when_full = 'block'; vacation.mean = 1",
        "capacity = 3; breakdown.mean = 5; repair.mean = 1",
        "capacity = 3; discipline = 'shared'",
        "capacity = 3; balking.1 = 0.5",
    ] {
        let measures = "['L', 'W', 'throughput', 'p_block', 'p_abandon', 'a.utilization', 'b.L']";
        let results = run(&network(
            &format!("{BOTH}measures = {measures}"),
            &[
                (
                    "a",
                    "servers = 2; capacity = 3; arrival.rate = 1; service.rate = 1; next.b = 0.8",
                ),
                (
                    "b",
                    &format!(
                        "{keys}; service = {{ dist = 'erlang', phases = 2, mean = 1 }}; next.b = 0.1"
                    ),
                ),
            ],
        ));
        assert_simulation_agrees(&results);
    }
}

#[test]
fn a_line_in_the_kernel_has_the_sojourn_of_burkes_theorem() {
    let results = run(&network(
        &format!("{BOTH}measures = ['W', 'L', 'b.Wq', 'c.utilization']"),
        &[
            (
                "a",
                "arrival.rate = [0.4, 0.5, 0.6]; service.rate = 1; next.b = 1",
            ),
            ("b", "service.rate = 1; next.c = 1"),
            ("c", "service.rate = 1"),
        ],
    ));
    assert_close(
        answer(&results, Method::Exact, "W").cuts[0].upper,
        3.0 / 0.4,
        1e-10,
    );
    assert_simulation_agrees(&results);
}

#[test]
fn nobody_is_lost_or_doubled_by_ties_and_zero_durations() {
    let fixed = |mean: f64| format!("{{ dist = 'deterministic', mean = {mean} }}");
    let results = run(&network(
        "measures = ['throughput', 'p_block', 'W', 'sojourn_quantile(0.9)']\nsimulation.customers = 30_000",
        &[
            (
                "a",
                &format!(
                    "capacity = 1; arrival = {}; service = {}; next.b = 1",
                    fixed(1.0),
                    fixed(0.0)
                ),
            ),
            (
                "b",
                &format!(
                    "capacity = 1; when_full = 'block'; service = {}; next.c = 1",
                    fixed(2.0)
                ),
            ),
            (
                "c",
                &format!(
                    "capacity = 1; when_full = 'block'; service = {}",
                    fixed(0.0)
                ),
            ),
        ],
    ));
    // Every other arrival finds its way barred. The rest are held up for 2, and served for 2.
    for (measure, value) in [
        ("throughput", 0.5),
        ("p_block", 0.5),
        ("W", 4.0),
        ("sojourn_quantile(0.9)", 4.0),
    ] {
        assert_close(
            answer(&results, Method::Simulation, measure).value,
            value,
            1e-3,
        );
    }
}

#[test]
fn an_overloaded_station_shields_those_behind_it() {
    let results = run(&network(
        "measures = ['a.L', 'b.L']",
        &[
            ("a", "arrival.rate = 3; service.rate = 1; next.b = 1"),
            ("b", "service.rate = 2"),
        ],
    ));
    assert_eq!(exact(&results, "a.L"), f64::INFINITY);
    assert_close(exact(&results, "b.L"), 1.0, 1e-10);
    let overloads: Vec<_> = results.networks[0]
        .stations
        .iter()
        .map(|s| s.overload_possibility)
        .collect();
    assert_eq!(overloads, [Some(1.0), None]);
}

#[test]
fn the_least_time_and_a_new_bottleneck_lie_inside_a_routing_share() {
    let results = run(&network(
        "measures = ['W']\nparameters.p = [0.2, 0.3, 0.7]",
        &[
            (
                "desk",
                "servers = inf; arrival.rate = 1; service.mean = 1; next = { a = 'p', b = '1 - p' }",
            ),
            ("a", "service.rate = 1"),
            ("b", "service.rate = 1"),
        ],
    ));
    // An even split is best, and p = 0.5 has possibility 0.5.
    assert_close(
        answer(&results, Method::Exact, "W").cuts[0].lower,
        3.0,
        1e-8,
    );
    let stations = &results.networks[0].stations;
    assert_eq!(
        Vec::from_iter(stations.iter().map(|s| s.bottleneck_possibility)),
        [None, Some(0.5), Some(1.0)]
    );
}

#[test]
fn the_servers_chosen_are_the_cheapest_of_all_choices() {
    const COSTS: [u32; 3] = [2, 5, 3];
    let clinic = |head: &str, keys: &dyn Fn(usize) -> String| {
        network(
            &format!("levels = 2\nmeasures = ['W', 'c.Wq']\n{head}"),
            &[
                (
                    "a",
                    &format!(
                        "{}; arrival.rate = [1, 1.2, 1.5]; service.rate = 1; next.b = 1",
                        keys(0)
                    ),
                ),
                (
                    "b",
                    &format!("{}; service.rate = [0.9, 1, 1.1]; next.c = 0.4", keys(1)),
                ),
                (
                    "c",
                    &format!("{}; service.rate = 0.8; next.b = 0.5", keys(2)),
                ),
            ],
        )
    };
    let worst = |servers: Vec<u32>| {
        let results = run(&clinic("", &|i| format!("servers = {}", servers[i])));
        let cost: u32 = servers.iter().zip(COSTS).map(|(n, cost)| n * cost).sum();
        (
            cost,
            ["W", "c.Wq"].map(|m| answer(&results, Method::Exact, m).cuts[0].upper),
        )
    };
    let all: Vec<_> = every_choice(3, 1..=6).into_iter().map(worst).collect();
    for (total, wait) in [(3.2, 9.0), (4.0, 9.0), (7.0, 0.1), (20.0, 50.0)] {
        let target = format!(
            "staffing = {{ target = ['W <= {total}', 'c.Wq <= {wait}'], credibility = 1 }}"
        );
        let results = run(&clinic(&target, &|i| format!("server_cost = {}", COSTS[i])));
        let enough = all
            .iter()
            .filter(|(_, found)| found[0] <= total && found[1] <= wait);
        let allocation = &results.allocations[0];
        assert_eq!(
            allocation.cost,
            f64::from(enough.map(|own| own.0).min().unwrap())
        );
        assert!(allocation.proven);
    }
}

#[test]
fn faulty_networks_are_refused_at_their_line() {
    const DOOR: &str = "arrival.rate = 1; service.rate = 4";
    let refused = |head: &str, a: &str, b: &str, words: &str, place: &str| {
        assert_refused(
            &network(head, &[("a", a), ("b", &format!("service.rate = 4; {b}"))]),
            words,
            place,
        );
    };
    let to_b = format!("{DOOR}; next.b = 1");
    refused("", &format!("{DOOR}; next.bb = 1"), "", "bb", "next.bb");
    refused(
        "",
        &format!("{DOOR}; next = {{ a = 0.5, b = [0.3, 0.4, 0.6] }}"),
        "",
        "1.1",
        "next",
    );
    refused("", DOOR, "", "reach", "'b'");
    refused("", &to_b, "next.a = 1", "leave", "next.b");
    refused(
        "network.population = 2",
        "service.rate = 1; next.b = 1",
        "next.a = 0.9",
        "closed",
        "next.a",
    );
    let blocks = "capacity = 1; when_full = 'block'";
    refused(
        "",
        &format!("{to_b}; {blocks}"),
        &format!("next.a = 0.5; {blocks}"),
        "deadlock",
        "when_full",
    );
    refused(
        "",
        &format!("[[station.class]]; name = \"b\"; {to_b}"),
        "",
        "name",
        "\"b\"",
    );
    let many: String = (0..1001).map(|n| station(&format!("s{n}"), DOOR)).collect();
    assert_refused(&many, "limit of 1000", "[[station]]");
}

/// Within five standard errors.
#[track_caller]
fn assert_simulated(results: &Results, measure: &str, expected: f64) {
    let found = answer(results, Method::Simulation, measure);
    assert!(
        (found.value - expected).abs() <= 2.5 * found.half_width.unwrap() + 1e-9,
        "{found:?} for {expected}"
    );
}

#[test]
fn a_journey_waits_unless_it_finds_every_station_free() {
    // The first is empty with chance 1/2. The second then holds a geometric number, of ratio 1/3,
    // and each of them leaves during the service at the first with chance 3/5.
    let never_waits = 0.5 * (2.0 / 3.0) / (1.0 - 0.6 / 3.0);
    // A room that never fills takes the line from the kernel to the event engine.
    for room in ["", "; capacity = 500"] {
        let run_for = |measures: &str| {
            run(&network(
                &format!("simulation.customers = 50_000\nmeasures = [{measures}]"),
                &[
                    ("a", "arrival.rate = 1; service.rate = 2; next.b = 1"),
                    ("b", &format!("service.rate = 3{room}")),
                ],
            ))
        };
        let results = run_for("'p_wait', 'service_level(0)', 'wait_quantile(0.9)'");
        assert_simulated(&results, "p_wait", 1.0 - never_waits);
        assert_simulated(&results, "service_level(0)", never_waits);
        let quantile = answer(&results, Method::Simulation, "wait_quantile(0.9)").value;
        let level = format!("service_level({quantile})");
        assert_simulated(&run_for(&format!("'{level}'")), &level, 0.9);
    }
}

#[test]
fn a_journey_that_is_lost_on_the_way_has_not_waited_and_is_not_served_in_time() {
    // The first station's departures are Poisson, so the second loses Erlang's B of 1/3.
    let results = run(&network(
        "simulation.customers = 20_000\nmeasures = ['p_wait', 'service_level(1)']",
        &[
            (
                "a",
                "arrival.rate = 1; service.rate = 1; servers = 'inf'; next.b = 1",
            ),
            ("b", "service.rate = 2; capacity = 1"),
        ],
    ));
    assert_eq!(answer(&results, Method::Simulation, "p_wait").value, 0.0);
    assert_simulated(&results, "service_level(1)", 2.0 / 3.0);
}

#[test]
fn a_network_of_one_station_waits_as_that_queue_does() {
    let head = format!("{BOTH}measures = ['p_wait', 'service_level(0.5)']");
    let keys = "arrival.rate = [1.5, 2, 2.5]; service.rate = 1; servers = 2; capacity = 5; patience.mean = 2";
    let whole = run(&network(&head, &[("a", keys)]));
    let queue = run(&format!("{head}\n[queue]\n{}", keys.replace("; ", "\n")));
    for measure in ["p_wait", "service_level(0.5)"] {
        assert_close(exact(&whole, measure), exact(&queue, measure), 1e-6);
    }
    assert_simulation_agrees(&whole);
}
