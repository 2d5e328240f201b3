//! Cuts and rosters that lie away from the obvious corner, against the values of separate solvers,
//! and what a run says where it cannot be sure.

mod common;

use common::*;
use fuzzyq::results::{Cut, Method, Results};

fn lines(scenario: &str) -> String {
    format!("time_unit = 'min'; levels = 3; {scenario}").replace("; ", "\n")
}

fn widest(results: &Results, method: Method, measure: &str, period: Option<&str>) -> Cut {
    let mut answers = results.answers.iter().filter(|a| a.method == method);
    let found = answers.find(|a| a.measure == measure && a.period.as_deref() == period);
    found.expect("the answer is there").cuts[0]
}

#[test]
fn extremes_against_the_grain_are_found_by_both_methods() {
    for (measure, period, model, ends) in [
        (
            "W",
            Some("00:30"),
            "parameters.d = [0.8, 1, 1.2]; [queue]; service.mean = 5; patience.mean = 2; [day]; period = '30 min'
             queue.arrival.rate = ['1 * d', '1.5 * d']; queue.servers = [5, 7]",
            [4.18449, 4.67608],
        ),
        (
            "throughput",
            Some("00:15"),
            "[queue]; service.mean = [4, 5, 6]; [day]; period = '15 min'
             queue.arrival.rate = [1.5, 0.3]; queue.servers = [8, 8]",
            [0.62687, 0.74919],
        ),
        (
            "service_level(0.75)",
            None,
            "[queue]; service.mean = 5; [day]; period = '30 min'
             queue.arrival.rate = [1, [0.1, 0.5, 0.9]]; queue.servers = [5, 10]",
            [0.62719, 0.76444],
        ),
        (
            "Lq",
            None,
            "[[station]]; name = 'a'; discipline = 'shared'; arrival.rate = 1; service.mean = [0.5, 1.25, 2]
             next.b = 1; [[station]]; name = 'b'; service.mean = 0.8",
            [4.0 / 15.0, 3.2],
        ),
    ] {
        let head = format!("measures = ['{measure}']; exact = {{}}; simulation.customers = 10000");
        let results = run(&lines(&format!("{head}; {model}")));
        let cut = widest(&results, Method::Exact, measure, period);
        assert_close(cut.lower, ends[0], 1e-4);
        assert_close(cut.upper, ends[1], 1e-4);
        assert_simulation_agrees(&results);
    }
}

/// With no queue to carry over, each period's `W` is its own mean service, and the day's is their mean
/// weighted by the rates. It is greatest with much demand in the slow periods and little in the quick.
#[test]
fn a_day_of_five_hundred_fuzzy_rates_is_searched() {
    let list = |of: &dyn Fn(usize) -> &'static str| Vec::from_iter((0..500).map(of)).join(", ");
    let results = run(&lines(&format!(
        "measures = ['W']; exact = {{}}; [queue]; servers = inf; [day]; period = '1 min'
         queue.arrival.rate = [{}]; queue.service.mean = [{}]",
        list(&|_| "[1, 2, 3]"),
        list(&|period| if period % 2 == 0 { "1" } else { "5" }),
    )));
    let cut = widest(&results, Method::Exact, "W", None);
    assert_close(cut.lower, 2.0, 1e-6);
    assert_close(cut.upper, 4.0, 1e-6);
}

#[test]
fn blocking_on_a_cycle_and_losses_behind_an_overload_have_their_values() {
    for (measure, model, value) in [
        (
            "a.p_wait",
            "network.population = 4; [[station]]; name = 'a'; servers = 2; service.rate = 1.17; next.b = 1
             [[station]]; name = 'b'; capacity = 2; when_full = 'block'; service.rate = 1.21; next.a = 1",
            0.285_118,
        ),
        (
            "p_block",
            "[[station]]; name = 'a'; arrival.rate = 2; service.rate = 1; next.b = 1
             [[station]]; name = 'b'; capacity = 1; service.rate = 1",
            0.25,
        ),
    ] {
        let head = format!("measures = ['{measure}']; exact = {{}}; simulation.customers = 10000");
        let results = run(&lines(&format!("{head}; {model}")));
        assert_close(answer(&results, Method::Exact, measure).value, value, 1e-5);
        assert_simulation_agrees(&results);
    }
}

#[test]
fn a_divisor_that_crosses_zero_in_a_narrow_trench_is_refused() {
    let scenario = "parameters = { x = [-1.63, -0.83, 2.5], y = [0.09, 0.96, 2.84] }; formulas.f = '(3 + x) / min(y, x)'";
    assert_refused(&lines(scenario), "division by zero", "formulas");
}

fn shift(name: &str, hours: u32, starts: &str, cost: f64) -> String {
    format!(
        "[[shift]]; name = '{name}'; length = '{hours} h'; starts = {starts}; cost = {cost:?}; "
    )
}

#[test]
fn rosters_are_judged_at_their_own_worst_point_and_proven_only_with_grounds() {
    let hours = "{ from = '00:00', to = '02:00' }";
    for (model, shifts, cost) in [
        (
            "staffing = { target = 'service_level(1.5) >= 0.8', over = 'day', credibility = 1 }
             queue.service.mean = 5; [day]; period = '1 h'; queue.arrival.rate = [1, [0.1, 0.5, 0.9]]",
            shift("early", 1, "['00:00']", 10.0) + &shift("late", 1, "['01:00']", 1.0),
            76.0,
        ),
        (
            "staffing.target = 'utilization <= 0.7'; queue.service.mean = 10
             [day]; period = '1 h'; queue.arrival.rate = [0, 0, 0.15]",
            shift("hour", 1, hours, 1.0),
            2.0,
        ),
    ] {
        let roster = &run(&lines(&format!("{model}; {shifts}"))).rosters[0];
        assert_eq!([roster.cost, roster.lower_bound], [cost; 2]);
    }

    // A simulation proves nothing, and with such patience no theorem says that servers help.
    let roster = &run(&lines(
        "staffing.target = 'Wq <= 0.5'; [queue]; service = { mean = 5, dist = 'deterministic' }
         patience.mean = 3; [day]; period = '1 h'; queue.arrival.rate = [1, [1, 2, 3]]",
    ))
    .rosters[0];
    assert_eq!(
        (roster.lower_bound, roster.likely_bound),
        (0.0, Some(roster.cost))
    );
}

#[test]
fn a_measure_with_no_value_for_want_of_servers_meets_no_target() {
    let results = run(&lines(
        "formulas.f = 'Lq + 3 * utilization'; staffing = { target = 'f <= 4', over = 'day' }; simulation.days = 640
         queue.service = { mean = 10, dist = 'lognormal', cv = 0.6 }
         [day]; period = '1 h'; repeat = true; queue.arrival.rate = [0.1, 0.2]",
    ));
    // The day's load is 1.5, so no fewer keep up.
    assert!((4.0..10.0).contains(&results.rosters[0].cost));
}

/// Nobody waits at either station, so 3 · 3/4 are served at the first: 56% of four servers.
#[test]
fn a_closed_network_may_need_more_servers_than_it_has_customers() {
    let results = run(&lines(
        "staffing.target = 'a.utilization <= 0.6'; network.population = 3
         [[station]]; name = 'a'; service.mean = 3; next.b = 1
         [[station]]; name = 'b'; servers = 3; service.mean = 1; next.a = 1",
    ));
    assert_eq!(results.allocations[0].stations[0].servers, 4);
}

#[test]
fn a_very_dear_shift_hides_no_cheaper_cover_whether_or_not_it_is_needed() {
    let (shifts, needs) = ([(3, 2.5), (2, 2.0), (1, 1.25)], [3, 7, 4]);
    let cheap = |(length, cost)| {
        shift(
            &format!("s{length}"),
            length,
            &format!("{{ from = '00:00', to = '0{}:00' }}", 3 - length),
            cost,
        )
    };
    // The people on the shifts of three hours, of two from each start, and of one from each start.
    let cost = |n: &[u32]| 2.5 * f64::from(n[0]) + 2.0 * f64::from(n[1] + n[2]);
    let singly = |n: &[u32]| {
        let on_duty = [n[0] + n[1], n[0] + n[1] + n[2], n[0] + n[2]];
        1.25 * f64::from(
            needs
                .iter()
                .zip(on_duty)
                .map(|(need, have): (&u32, u32)| need.saturating_sub(have))
                .sum::<u32>(),
        )
    };
    let least =
        (every_choice(3, 0..=7).iter().map(|n| cost(n) + singly(n))).fold(f64::INFINITY, f64::min);
    for (dear, late) in [(2e9, 0), (2e9, 1), (1e12, 0)] {
        let menu = shift("agency", 1, "{ from = '00:00', to = '03:00' }", dear)
            + &shifts.map(cheap).concat();
        let scenario = format!("[day]; period = '1 h'; queue.servers = [3, 7, 4, {late}]; {menu}");
        let roster = &run(&lines(&scenario)).rosters[0];
        assert_eq!(
            [roster.cost, roster.lower_bound],
            [least + dear * f64::from(late); 2]
        );
    }
}

#[test]
fn a_week_names_the_day_that_no_shift_reaches() {
    let shifts = shift("all", 24, "['00:00']", 1.0);
    let results = run(&lines(&format!(
        "[day]; period = '12 h'; queue.servers = {:?}; {shifts}",
        [1; 14]
    )));
    let warning = &results.warnings[0].message;
    assert!(
        warning.contains("00:00+1 (day 2)") && warning.contains("first day only"),
        "{warning}"
    );
}

#[test]
fn a_key_with_no_effect_is_warned_of() {
    const DAY: &str = "[day]; period = '1 h'; queue.arrival.rate = [1, 2]; queue.servers = [3, 4]";
    const STATION: &str = "[[station]]; name = 'a'; arrival.rate = 1; service.mean = 0.5";
    let shifts = shift("all", 2, "['00:00']", 1.0);
    for (key, scenario) in [
        ("queue.servers", format!("[queue]; service.mean = 1; servers = 9; {DAY}")),
        ("queue.arrival.rate", format!("[queue]; service.mean = 1; arrival.rate = 9; {DAY}")),
        ("simulation.warmup", format!("simulation = {{ days = 64, warmup = 9 }}; queue.service.mean = 1; {DAY}")),
        ("station.a.server_cost", format!("{STATION}; server_cost = 9")),
        ("day.present", format!("[day]; period = '1 h'; queue.servers = [3, 4]; present = 9; {shifts}")),
        ("staffing.server_cost", format!("staffing.server_cost = 9; [day]; period = '1 h'; queue.servers = [3, 4]; {shifts}")),
        ("queue.service", "[queue]; service.mean = 9; [[queue.class]]; name = 'u'; arrival.rate = 1; service.mean = 0.5".to_owned()),
        ("queue.servers", "queue = { arrival.rate = 1, service.mean = 1, servers = 9 }; staffing.target = 'Wq <= 1'".to_owned()),
        (
            "staffing.blocking_cost",
            "queue = { arrival.rate = 1, service.mean = 1 }; staffing = { server_cost = 1, waiting_cost = 1, blocking_cost = 9 }".to_owned(),
        ),
        (
            "staffing.credibility",
            "queue = { arrival.rate = 1, service.mean = 1 }; staffing = { server_cost = 1, waiting_cost = 1, credibility = 0.8 }".to_owned(),
        ),
    ] {
        let named = |scenario: &str| {
            let warnings = run(&lines(scenario)).warnings;
            Vec::from_iter(warnings.into_iter().filter_map(|own| Some(own.message.split_once(" has no effect")?.0.to_owned())))
        };
        assert_eq!(named(&scenario), [format!("`{key}`")]);
    }
    assert_eq!(
        run(&lines(&format!("queue.service.mean = 1; {DAY}"))).warnings,
        []
    );
}

/// A few dozen customers come in the second period, nearly all of whom wait, and hardly anyone is left
/// to finish in the last. At a true 95%, fewer than 33 of 40 seeds cover once in 1,400 tries.
#[test]
fn what_few_customers_show_has_an_honest_interval() {
    let results = run(&lines(
        "measures = ['p_wait', 'throughput']; exact = {}; simulation.days = 3200; sweep.seed = { from = 1, to = 40 }
         queue.service.mean = 2; [day]; period = '15 min'
         queue.arrival.rate = [4, [0, 0.01, 0.02], 0, 0, 0]; queue.servers = [3, 3, 9, 9, 9]",
    ));
    for (measure, period) in [("p_wait", "00:15"), ("throughput", "01:00")] {
        let mut lower = results.comparisons();
        lower.retain(|c| {
            (c.measure, c.period, c.field, c.alpha) == (measure, Some(period), "lower", Some(0.0))
        });
        assert_eq!(lower.len(), 40);
        assert!(
            lower.iter().filter(|c| c.agrees()).count() >= 33,
            "{lower:?}"
        );
    }
}
