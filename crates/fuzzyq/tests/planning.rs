//! Staffing and sweeps against a plain Erlang calculator written here.

mod common;

use common::*;
use fuzzyq::Scenario;
use fuzzyq::results::Method::Staffing;
use fuzzyq::results::Results;

fn erlang_b(load: f64, servers: u32) -> f64 {
    (1..=servers).fold(1.0, |b, n| load * b / (f64::from(n) + load * b))
}

fn erlang_c(load: f64, servers: u32) -> f64 {
    let (blocked, rho) = (erlang_b(load, servers), load / f64::from(servers));
    (blocked / (1.0 - rho * (1.0 - blocked))).min(1.0)
}

fn staff(queue: &str, staffing: &str) -> Results {
    run(&format!(
        "measures = ['Wq']\nqueue = {{ service.mean = 1, {queue} }}\nstaffing = {{ {staffing} }}"
    ))
}

fn servers(results: &Results) -> f64 {
    answer(results, Staffing, "servers").value
}

#[test]
fn credibility_picks_the_load_to_plan_for() {
    for (credibility, load) in [(0.25, 9.0), (0.5, 10.0), (0.75, 13.0), (1.0, 16.0)] {
        let results = staff(
            "arrival.rate = [8, 10, 16]",
            &format!("target = 'p_wait <= 20%', credibility = {credibility}"),
        );
        let enough = (load as u32 + 1..).find(|&c| erlang_c(load, c) <= 0.2);
        assert_eq!(results.staffing[0].servers, enough);
        for option in &results.staffing[0].options {
            assert_eq!(
                option.credibility.unwrap() >= credibility,
                Some(option.servers) >= enough
            );
        }
    }
}

#[test]
fn shrinkage_does_not_round_a_whole_number_up() {
    let results = staff(
        "arrival.rate = 21",
        "target = 'traffic <= 1', shrinkage = 0.3",
    );
    assert_eq!(
        (
            servers(&results),
            answer(&results, Staffing, "scheduled").value
        ),
        (21.0, 30.0)
    );
}

#[test]
fn the_cheapest_number_is_that_of_a_full_search() {
    let cheapest = |cost: &dyn Fn(u32) -> f64| {
        (1..60)
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
            .map(f64::from)
    };
    let waiting = |c: u32| {
        if c > 10 {
            f64::from(c) + 8.0 * erlang_c(10.0, c) * 10.0 / f64::from(c - 10)
        } else {
            f64::INFINITY
        }
    };
    assert_eq!(
        Some(servers(&staff(
            "arrival.rate = 10",
            "server_cost = 1, waiting_cost = 8"
        ))),
        cheapest(&waiting)
    );

    let blocking = |c: u32| f64::from(c) + 3.0 * 10.0 * erlang_b(10.0, c);
    let loss = staff(
        "arrival.rate = 10, servers = 5, capacity = 5",
        "server_cost = 1, blocking_cost = 3",
    );
    assert_eq!(Some(servers(&loss)), cheapest(&blocking));
}

#[test]
fn the_cheapest_of_two_valleys_is_found() {
    // A full room of 80 costs 40 an hour in waiting, which is less than clearing it would.
    let results = staff(
        "arrival.rate = [40, 50, 60], capacity = 80",
        "server_cost = 1, waiting_cost = 0.5",
    );
    assert_eq!(servers(&results), 1.0);
    let results = staff(
        "arrival.rate = 20, capacity = 100",
        "server_cost = 3, waiting_cost = 1",
    );
    assert_eq!(servers(&results), 22.0);
}

#[test]
fn a_target_that_more_servers_would_break_is_still_met() {
    let queue = "arrival.rate = 10, capacity = 12, patience.rate = 5";
    assert_eq!(
        servers(&staff(
            queue,
            "target = ['p_block <= 0.05', 'p_abandon <= 0.45']"
        )),
        6.0
    );
}

#[test]
fn simulation_staffs_as_the_formula_does() {
    let target = "target = 'p_wait <= 0.2'";
    let no_formula = "arrival.rate = [3, 4, 5], patience = { dist = 'deterministic', mean = 1e6 }";
    assert_eq!(
        servers(&staff(no_formula, target)),
        servers(&staff("arrival.rate = [3, 4, 5]", target))
    );
}

#[test]
fn a_target_that_cannot_be_met_says_why() {
    for (target, reason) in [
        ("'W <= 0.9'", "time in service"),
        (
            "['p_wait <= 0.01', 'utilization >= 0.9']",
            "`utilization >= 0.9` fails",
        ),
    ] {
        let results = staff("arrival.rate = 10", &format!("target = {target}"));
        assert_eq!(
            (servers(&results), results.staffing[0].doubt),
            (f64::INFINITY, None)
        );
        let warning = &results.warnings[0].message;
        assert!(
            warning.contains("cannot be met") && warning.contains(reason),
            "{warning}"
        );
    }
}

#[test]
fn a_search_that_gives_up_proves_nothing() {
    let queue = "arrival.rate = 2, patience = { dist = 'lognormal', cv = 1, mean = 50 }";
    let results = staff(queue, "target = 'W <= 0.5'");
    assert_eq!(servers(&results), f64::INFINITY);
    assert_eq!(results.staffing[0].doubt.unwrap().most, None);
    assert!(results.warnings[0].message.contains("does not prove"));
}

#[test]
fn a_target_beyond_the_ample_number_is_found() {
    // Each server is away for about 1 at a time, so a customer waits about 1 / c for one to return.
    let results = run("
        measures = ['W']
        staffing.target = 'W <= 1.07'
        simulation = { customers = 2000, replications = 8 }
        [queue]
        arrival.rate = 0.3
        service = { dist = 'deterministic', mean = 1 }
        patience.mean = 1e6
        vacation.mean = 1");
    assert!(
        (14.0..=16.0).contains(&servers(&results)),
        "{:?}",
        results.staffing[0].servers
    );
}

#[test]
fn a_decision_within_the_noise_states_its_range() {
    let enough = (101..).find(|&c| erlang_c(100.0, c) <= 0.3).unwrap();
    let results = run("
        measures = ['p_wait']
        queue = { arrival.rate = 100, service = { dist = 'gamma', cv = 1.0001, mean = 1 } }
        staffing.target = 'p_wait <= 0.3'
        simulation = { customers = 2000, replications = 8 }");
    let doubt = results.staffing[0].doubt.unwrap();
    assert!(
        (doubt.least..=doubt.most.unwrap()).contains(&enough),
        "{doubt:?} for {enough}"
    );
    let range = format!("from {} to {}", doubt.least, doubt.most.unwrap());
    assert!(results.warnings.iter().any(|w| w.message.contains(&range)));
}

#[test]
fn simulated_credibilities_and_costs_are_those_of_the_formula() {
    let goal = "target = 'p_wait <= 0.3', credibility = 0.7, server_cost = 1, waiting_cost = 9";
    let [solved, simulated] = ["", ", patience = { dist = 'deterministic', mean = 1e6 }"]
        .map(|more| staff(&format!("arrival.rate = [3, 4, 5] {more}"), goal));
    assert_eq!(servers(&simulated), servers(&solved));
    for found in &simulated.staffing[0].options {
        let mut options = solved.staffing[0].options.iter();
        let expected = options
            .find(|option| option.servers == found.servers)
            .unwrap();
        let gap = found.credibility.unwrap() - expected.credibility.unwrap();
        assert!(gap.abs() < 0.02, "{found:?}");
    }
}

#[test]
fn a_sweep_runs_every_combination_in_order() {
    let results = run("
        measures = ['p_wait']
        queue = { arrival.rate = 1, service.rate = 1 }
        [sweep]
        queue.servers = [2, 3]
        'queue.arrival.rate' = { from = 0.1, to = 0.3, step = 0.1 }");
    let cases = [2, 3]
        .into_iter()
        .flat_map(|c| [0.1, 0.2, 0.3].map(|load| (c, load)));
    assert_eq!(results.answers.len(), 6);
    for (answer, (servers, load)) in results.answers.iter().zip(cases) {
        assert_eq!(
            (
                &answer.case["queue.servers"],
                &answer.case["queue.arrival.rate"]
            ),
            (&servers.into(), &load.into())
        );
        assert_close(answer.value, erlang_c(load, servers), 1e-11);
    }
}

#[test]
fn a_table_of_cases_is_read_as_people_save_it() {
    let folder = tempfile::tempdir().unwrap();
    let with_table = |table: &[u8]| {
        std::fs::write(folder.path().join("cases.csv"), table).unwrap();
        let scenario = "measures = ['traffic']\nqueue = { arrival.rate = 1, service.rate = 10 }\nsweep.table = 'cases.csv'";
        std::fs::write(folder.path().join("s.toml"), scenario).unwrap();
        fuzzyq::run(&Scenario::open(folder.path().join("s.toml")).unwrap())
    };
    let clean = with_table(b"day,queue.arrival.rate\nMon,\"[1, 2, 5]\"\nTue,\n").unwrap();
    assert_eq!(
        clean.answers.iter().map(|a| a.value).collect::<Vec<_>>(),
        [0.25, 0.1]
    );
    assert_eq!(clean.answers[0].case["day"], "Mon");
    for saved in [
        &b"\xEF\xBB\xBFForecast\r\n\r\nday;Arrival.Rate\r\nMon;(1/2/5)\r\n;\r\nTue;\r\n"[..],
        b"day\tqueue.arrival.rate\t\nMon\t (1, 2, 5) \t\nTue\t\t\n",
    ] {
        assert_eq!(with_table(saved).unwrap().answers, clean.answers);
    }
    for (bad, words) in [
        (
            &b"day;arrival.rate\nMon;1\nTue;1,5\n"[..],
            ["cases.csv:3", "decimal comma"],
        ),
        (
            b"day,arrival.rate\nMon,[1, 2, 5]\n",
            ["cases.csv:2", "4 cells"],
        ),
        (
            b"servers,arrival_rate\n1,2\n",
            ["cases.csv:1", "queue.arrival.rate"],
        ),
    ] {
        let message = with_table(bad).unwrap_err().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}
