//! Days and rosters, against closed forms, between methods, and by brute force.

mod common;

use common::*;
use fuzzyq::results::Method;

const METHODS: [Method; 2] = [Method::Exact, Method::Simulation];
const MEASURES: &str =
    "['L', 'Lq', 'W', 'Wq', 'p_wait', 'p_abandon', 'service_level(5)', 'utilization']";

/// Half hours from 08:00, in minutes.
fn day(head: &str, queue: &str, periods: &str) -> String {
    format!(
        "time_unit = 'min'\n{head}\n[queue]\n{queue}\n[day]\nstart = '08:00'\nperiod = '30 min'\n{periods}\n"
    )
    .replace("; ", "\n")
}

fn both(measures: &str) -> String {
    format!("measures = {measures}; exact = {{}}; simulation.days = 8000")
}

#[test]
fn a_day_with_a_closed_counter_has_the_values_of_a_separate_solver() {
    let results = run(&day(
        &both(MEASURES),
        "service.mean = 10; patience.mean = 20",
        "queue.arrival.rate = [0.2, 0.5, 0.3, 0.1]; queue.servers = [2, 5, 0, 1]",
    ));
    for (measure, period, value) in [
        ("L", "08:00", 1.459_018_540_61),
        ("Wq", "09:00", 14.675_399_037_3),
        ("service_level(5)", "08:30", 0.799_827_272_456),
        ("utilization", "09:30", 0.912_610_804_974),
    ] {
        assert_close(
            in_period(&results, Method::Exact, measure, period),
            value,
            1e-8,
        );
    }
    assert_simulation_agrees(&results);
}

#[test]
fn kernel_and_engine_simulate_to_the_chain() {
    for (queue, more) in [
        ("", "present = 6"),
        ("patience.mean = 15", "repeat = true"),
        ("capacity = 6", ""),
        (
            "patience.mean = 15; balking = { 2 = 0.2, 4 = 0.5 }",
            "present = 5",
        ),
    ] {
        let periods = "queue.arrival.rate = [0.3, 0, 0.5, 0.2]; queue.servers = [2, 4, 5, 2]";
        let results = run(&day(
            &both(MEASURES),
            &format!("service.mean = 10; {queue}"),
            &format!("{periods}; {more}"),
        ));
        assert_simulation_agrees(&results);
        let busy = results
            .answers
            .iter()
            .filter(|a| a.measure == "utilization");
        assert!(busy.clone().count() == 10 && busy.into_iter().all(|a| a.value <= 1.0));
    }
}

#[test]
fn a_steady_day_round_the_clock_is_the_steady_state() {
    let queue = "service.mean = 10; patience.mean = 20";
    let head = format!("measures = {MEASURES}; exact = {{}}");
    let periodic = run(&day(
        &head,
        queue,
        "repeat = true; queue.arrival.rate = [0.3, 0.3]; queue.servers = [3, 3]",
    ));
    let steady = run(
        &format!("{head}; [queue]; servers = 3; arrival.rate = 0.3; {queue}").replace("; ", "\n"),
    );
    for expected in &steady.answers {
        assert_close(
            answer(&periodic, Method::Exact, &expected.measure).value,
            expected.value,
            1e-7,
        );
    }
}

#[test]
fn a_short_burst_is_not_skipped_and_long_stays_carry_over() {
    let results = run(&day(
        &both("['L']"),
        "servers = inf; service = { dist = 'deterministic', mean = 45 }",
        "queue.arrival.rate = [0, 2, 0, 0, 0]",
    ));
    // Sixty come evenly in the second period, and go evenly from 09:15 to 09:45.
    for (period, value) in [
        ("08:00", 0.0),
        ("08:30", 30.0),
        ("09:00", 52.5),
        ("09:30", 7.5),
        ("10:00", 0.0),
    ] {
        assert!(
            (in_period(&results, Method::Exact, "L", period) - value).abs() < 1e-8,
            "{period}"
        );
    }
    assert_simulation_agrees(&results);
}

#[test]
fn added_servers_take_those_who_wait_at_once_and_follow_them_past_closing() {
    let results = run(&day(
        &both("['Wq', 'W']"),
        "service.mean = 100",
        "queue.arrival.rate = [0.2, 0]; queue.servers = [0, 60]",
    ));
    for (method, tolerance) in METHODS.into_iter().zip([1e-8, 0.03]) {
        assert_close(answer(&results, method, "Wq").value, 15.0, tolerance);
        assert_close(answer(&results, method, "W").value, 115.0, tolerance);
    }
}

#[test]
fn a_network_through_a_day_keeps_the_law_of_unlimited_servers() {
    let results = run("time_unit = 'min'
        measures = ['b.L', 'W']
        simulation.days = 4000
        [[station]]
        name = 'a'
        servers = inf
        service = { dist = 'deterministic', mean = 30 }
        next.b = 1
        [[station]]
        name = 'b'
        servers = inf
        service = { dist = 'deterministic', mean = 30 }
        [day]
        start = '08:00'
        period = '30 min'
        station.a.arrival.rate = [1, 0, 0]");
    assert_close(answer(&results, Method::Simulation, "W").value, 60.0, 1e-9);
    for (period, value) in [("08:00", 0.0), ("08:30", 15.0), ("09:00", 15.0)] {
        assert_close(
            in_period(&results, Method::Simulation, "b.L", period),
            value,
            0.02,
        );
    }
}

/// Each shift's periods, and its cost.
const SHIFTS: [([u32; 4], f64); 3] = [
    ([1, 1, 0, 0], 2.0),
    ([0, 0, 1, 1], 2.0),
    ([1, 0, 1, 1], 2.5),
];
const MENU: &str =
    "[[shift]]; name = 'short'; length = '1 h'; starts = ['08:00', '09:00']; cost = 2
    [[shift]]; name = 'split'; length = '2 h'; starts = ['08:00']; cost = 2.5
    breaks = [{ after = '30 min', length = '30 min' }]";

/// Each roster's cost and servers.
fn every_roster(most: u32) -> Vec<(f64, Vec<u32>)> {
    let roster = |people: Vec<u32>| {
        let worked = || people.iter().zip(SHIFTS);
        let servers = (0..4).map(|period| worked().map(|(n, shift)| n * shift.0[period]).sum());
        (
            worked().map(|(&n, shift)| f64::from(n) * shift.1).sum(),
            servers.collect(),
        )
    };
    let mut all: Vec<(f64, Vec<u32>)> = every_choice(3, 0..=most).into_iter().map(roster).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all
}

#[test]
fn given_numbers_are_covered_at_the_least_cost() {
    let all = every_roster(6);
    for needs in [[3, 1, 4, 2], [0, 5, 0, 1], [6, 2, 6, 6]] {
        let scenario =
            format!("[day]; start = '08:00'; period = '30 min'; queue.servers = {needs:?}; {MENU}");
        let results = run(&format!("time_unit = 'min'; {scenario}").replace("; ", "\n"));
        let covers =
            |own: &&(f64, Vec<u32>)| own.1.iter().zip(needs).all(|(&have, need)| have >= need);
        let roster = &results.rosters[0];
        assert_eq!(
            [roster.cost, roster.lower_bound],
            [all.iter().find(covers).unwrap().0; 2]
        );
    }
}

#[test]
fn a_roster_for_a_target_is_the_cheapest_of_all() {
    const QUEUE: &str = "service.mean = 15; patience.mean = 30";
    const RATES: &str =
        "queue.arrival.rate = ['0.2 * demand', '0.1 * demand', '0.25 * demand', '0.05 * demand']";
    let levels = |servers: &[u32]| {
        let head = "measures = ['service_level(5)']; exact = {}; parameters.demand = 1.2";
        let results = run(&day(
            head,
            QUEUE,
            &format!("{RATES}; queue.servers = {servers:?}"),
        ));
        Vec::from_iter(results.answers.iter().map(|a| a.value))
    };
    let all = every_roster(6).into_iter().filter(|own| own.1[3] > 0);
    let all: Vec<_> = all
        .map(|(cost, servers)| (cost, levels(&servers)))
        .collect();
    for (over, judged) in [("period", 1..5), ("day", 0..1)] {
        for bound in [0.6, 0.8, 0.9] {
            let head = format!(
                "parameters.demand = [0.8, 1, 1.2]
                 staffing = {{ target = 'service_level(5) >= {bound}', credibility = 1, over = '{over}' }}"
            );
            let roster = &run(&day(&head, QUEUE, &format!("{RATES}; {MENU}"))).rosters[0];
            let least = all
                .iter()
                .find(|own| own.1[judged.clone()].iter().all(|&level| level >= bound));
            assert_eq!(roster.cost, least.unwrap().0, "{over} {bound}");
            assert!(roster.lower_bound <= roster.cost);
        }
    }
}

#[test]
fn shrinkage_and_a_most_are_honoured_and_a_hopeless_period_is_named() {
    let scenario = |most: u32, starts: &str| {
        run(&day(
            "staffing = { target = 'service_level(5) >= 0.8', shrinkage = 0.25 }",
            "service.mean = 10; patience.mean = 20",
            &format!(
                "queue.arrival.rate = [0.1, 0.6]; [[shift]]; name = 'a'; length = '30 min'; starts = {starts}; most = {most}"
            ),
        ))
    };
    for period in &scenario(50, "['08:00', '08:30']").rosters[0].periods {
        assert_eq!(period.servers, period.scheduled * 3 / 4);
        assert!(period.measures[0].deciding >= 0.8);
    }
    for (results, reason) in [
        (scenario(4, "['08:00', '08:30']"), "most"),
        (scenario(50, "['08:00']"), "no shift"),
    ] {
        assert_eq!(results.rosters[0].cost, f64::INFINITY);
        let warning = &results.warnings[0].message;
        assert!(
            warning.contains("08:30") && warning.contains(reason),
            "{warning}"
        );
    }
}

#[test]
fn faulty_days_and_shifts_are_refused_at_their_line() {
    let refused = |periods: &str, words: &str, place: &str| {
        let scenario = day(
            "staffing.target = 'Wq <= 1'",
            "service.mean = 1",
            &format!("queue.arrival.rate = [1, 2, 1]; {periods}"),
        );
        assert_refused(&scenario, words, place);
    };
    let shift = |keys: &str| format!("[[shift]]; name = 'a'; {keys}");
    refused("[sweep]; arrival.rate = [5, 600]", "no effect", "600");
    refused("queue.patience.mean = [1, 2]", "3", "patience");
    refused(
        &shift("length = '1 h'; starts = ['08:10']"),
        "period",
        "starts",
    );
    refused(
        &shift("length = '45 min'; starts = ['08:00']"),
        "period",
        "length",
    );
    refused(
        &shift("length = '1 h'; starts = ['09:00']"),
        "day",
        "starts",
    );
    refused(
        &shift(
            "length = '1 h'; starts = ['08:00']; breaks = [{ after = '1 h', length = '30 min' }]",
        ),
        "break",
        "breaks",
    );
}

#[test]
fn a_stored_roster_runs_again_to_the_same_results() {
    let first = run(&day(
        "staffing.target = 'Wq <= 1'",
        "service.mean = 5",
        "queue.arrival.rate = [1, [1, 2, 3]]",
    ));
    assert!(first.model.kendall.starts_with("FM/M/c"));
    let stored = fuzzyq::Scenario::from_json("test", &first.scenario.to_string()).unwrap();
    assert_eq!(fuzzyq::run(&stored).unwrap(), first);
}

const STATES: &str = "['p(0)', 'p(3)', 'p_more_than(4)', 'p_all_busy', 'p_wait']";

#[test]
fn the_shares_of_time_in_each_state_simulate_to_the_chain() {
    for (queue, servers, more) in [
        ("", "[2, 4, 5, 2]", "present = 6"),
        ("patience.mean = 15", "[2, 5, 0, 3]", "repeat = true"),
        ("patience.mean = 15", "[2, 'inf', 3, 1]", ""),
    ] {
        let results = run(&day(
            &both(STATES),
            &format!("service.mean = 10; {queue}"),
            &format!(
                "queue.arrival.rate = [0.3, 0.4, 0.5, 0.2]; queue.servers = {servers}; {more}"
            ),
        ));
        assert_simulation_agrees(&results);
        // Poisson arrivals see time averages.
        for period in ["08:00", "08:30", "09:00", "09:30"] {
            let exact = |measure| in_period(&results, Method::Exact, measure, period);
            assert_close(exact("p_all_busy"), exact("p_wait"), 1e-9);
        }
    }
}

#[test]
fn with_a_server_for_everyone_the_number_present_is_poisson() {
    let results = run(&day(
        &both(STATES),
        "service.mean = 10; servers = 'inf'",
        "queue.arrival.rate = [0, 0.3]",
    ));
    // From empty, the mean is 3(1 - exp(-t/10)). The midpoint rule averages its chance of 3.
    let chance = |step: u32| {
        let mean = 3.0 * (1.0 - (-(f64::from(step) + 0.5) * 3e-4).exp());
        (-mean).exp() * mean.powi(3) / 6.0
    };
    let expected = (0..10_000).map(chance).sum::<f64>() / 1e4;
    assert_close(
        in_period(&results, Method::Exact, "p(3)", "08:30"),
        expected,
        1e-7,
    );
    assert_close(
        answer(&results, Method::Exact, "p(3)").value,
        expected / 2.0,
        1e-7,
    );
    assert_eq!(in_period(&results, Method::Exact, "p(0)", "08:00"), 1.0);
    assert_simulation_agrees(&results);
}

#[test]
fn a_period_with_a_server_for_everyone_is_one_with_more_than_are_ever_needed() {
    let with = |servers: &str| {
        run(&day(
            &both(MEASURES),
            "service.mean = 10",
            &format!(
                "queue.arrival.rate = [0.5, 0.4, 0.3]; queue.servers = [{servers}, 2, {servers}]; repeat = true"
            ),
        ))
    };
    let (unlimited, ample) = (with("'inf'"), with("150"));
    for measure in ["L", "Wq", "service_level(5)"] {
        let [found, expected] =
            [&unlimited, &ample].map(|results| in_period(results, Method::Exact, measure, "08:30"));
        assert_close(found, expected, 1e-8);
    }
    for measure in ["utilization", "Lq", "p_wait"] {
        assert_eq!(in_period(&unlimited, Method::Exact, measure, "09:00"), 0.0);
    }
    assert_simulation_agrees(&unlimited);
}

#[test]
fn what_needs_a_number_of_servers_refuses_a_period_with_one_for_everyone() {
    let periods = "queue.arrival.rate = [0.5, 0.4]; queue.servers = [2, 'inf']";
    assert_refused(
        &day("", "service.mean = 10; vacation.mean = 1", periods),
        "`vacation` cannot go with",
        "vacation",
    );
    let shift = "[[shift]]; name = 'all'; length = '1 h'; starts = ['08:00']";
    assert_refused(
        &day("", "service.mean = 10", &format!("{periods}; {shift}")),
        "no shifts can cover",
        "queue.servers",
    );
}
