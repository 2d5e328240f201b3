//! Staffing a day over a network, against a price on congestion, and as steady periods.

mod common;

use common::*;
use fuzzyq::results::{Method, Results};

const RATES: [f64; 3] = [0.5, 1.1, 0.4];

/// Three hours of one queue, with `more` keys in its `[day]` and after it.
fn desk(measures: &str, more: &str) -> String {
    format!(
        "time_unit = 'min'
        {measures}
        queue = {{ service = {{ mean = 3 }}, patience = {{ mean = 10 }} }}
        [day]
        start = '08:00'
        period = '1 h'
        queue.arrival.rate = {RATES:?}
        {more}"
    )
}

fn rostered(results: &Results) -> Vec<u32> {
    let periods = results.rosters[0].periods.iter();
    periods.map(|period| period.servers).collect()
}

#[test]
fn a_priced_roster_is_the_cheapest_of_all_that_brute_force_tries() {
    let customers = 60.0 * RATES.iter().sum::<f64>();
    for (waiting, abandonment) in [(0.2, 0.0), (1.5, 0.0), (0.1, 8.0)] {
        let total = |servers: &Vec<u32>| {
            let given = format!("queue.servers = {servers:?}\n[exact]");
            let results = run(&desk("measures = ['Wq', 'p_abandon']", &given));
            let of = |measure| customers * answer(&results, Method::Exact, measure).value;
            let wages = 0.5 * 60.0 * f64::from(servers.iter().sum::<u32>());
            wages + waiting * of("Wq") + abandonment * of("p_abandon")
        };
        let least = (every_choice(3, 0..=6).iter().map(total)).fold(f64::INFINITY, f64::min);
        let prices = format!(
            "[staffing]\nserver_cost = 0.5\nwaiting_cost = {waiting}\nabandonment_cost = {abandonment}"
        );
        let results = run(&desk("", &prices));
        let roster = &results.rosters[0];
        assert_close(roster.cost, least, 1e-8);
        assert_close(roster.cost, total(&rostered(&results)), 1e-8);
        assert_close(
            roster.cost - roster.congestion_cost.unwrap(),
            30.0 * roster.hours,
            1e-8,
        );
        assert!(roster.lower_bound <= roster.cost);
        assert!(results.warnings[0].message.contains("not proven cheapest"));
    }
}

#[test]
fn a_priced_roster_still_meets_its_target() {
    let staffing = "[staffing]\nserver_cost = 0.5\nwaiting_cost = 0.2";
    let cheap = run(&desk("", staffing));
    let held = run(&desk("", &format!("{staffing}\ntarget = 'p_wait <= 0.1'")));
    assert!(held.rosters[0].cost > cheap.rosters[0].cost);
    for period in &held.rosters[0].periods {
        assert!(period.measures[0].deciding <= 0.1);
    }
}

/// Two stations in a line through three hours.
fn clinic(more: &str) -> String {
    format!(
        "time_unit = 'min'
        simulation = {{ days = 400, replications = 8 }}
        measures = ['Wq', 'doctor.Wq']
        [[station]]
        name = 'triage'
        service = {{ mean = 2 }}
        next = {{ doctor = 1 }}
        [[station]]
        name = 'doctor'
        service = {{ mean = 4 }}
        [day]
        start = '08:00'
        period = '1 h'
        station.triage.arrival.rate = {RATES:?}
        {more}"
    )
}

#[test]
fn a_network_is_staffed_by_station_and_period_and_no_server_is_spare() {
    let results = run(&clinic("[staffing]\ntarget = 'Wq <= 2'"));
    let roster = &results.rosters[0];
    let mut servers = [Vec::new(), Vec::new()];
    for period in &roster.periods {
        assert!(in_period(&results, Method::Simulation, "Wq", &period.period) <= 2.0);
        for (all, station) in servers.iter_mut().zip(&period.stations) {
            let row = format!("{}.servers", station.station);
            let stated = in_period(&results, Method::Staffing, &row, &period.period);
            assert_eq!(stated, f64::from(station.servers));
            all.push(station.servers);
        }
    }
    assert_eq!(roster.cost, f64::from(servers.concat().iter().sum::<u32>()));
    for (station, period) in (0..2).flat_map(|s| (0..3).map(move |p| (s, p))) {
        let mut fewer = servers.clone();
        fewer[station][period] -= 1;
        let [triage, doctor] = &fewer;
        let given =
            format!("station.triage.servers = {triage:?}\nstation.doctor.servers = {doctor:?}");
        let misses = |results: Results| {
            let mut by_period = results.answers.iter().filter(|a| a.period.is_some());
            by_period.any(|a| a.measure == "Wq" && a.value > 2.0)
        };
        // With nobody at closing, the day is refused.
        assert!(try_run(&clinic(&given)).map_or(true, misses), "{fewer:?}");
    }
}

#[test]
fn a_station_that_the_target_ignores_still_carries_its_load() {
    let results = run(&clinic("[staffing]\ntarget = 'doctor.Wq <= 2'"));
    for (period, rate) in results.rosters[0].periods.iter().zip(RATES) {
        assert!(f64::from(period.stations[0].servers) >= 2.0 * rate);
    }
    let mut warnings = results.warnings.iter();
    assert!(warnings.any(|w| w.message.contains("of the waits at triage")));
}

#[test]
fn shifts_cover_each_station_at_which_they_may_be_worked() {
    let day = "station.triage.servers = [1, 3, 1]
        station.doctor.servers = [3, 5, 2]
        [[shift]]
        name = 'anywhere'
        length = '3 h'
        starts = ['08:00']
        [[shift]]
        name = 'locum'
        station = 'doctor'
        length = '1 h'
        starts = ['08:00', '09:00']";
    let results = run(&clinic(day));
    let shifts = results.rosters[0].shifts.iter();
    let at = |station: &str| {
        let there = shifts
            .clone()
            .filter(|s| s.station.as_deref() == Some(station));
        there.map(|shift| shift.cost).sum::<f64>()
    };
    assert_eq!([at("triage"), at("doctor")], [9.0, 10.0]);
    assert_refused(
        &clinic(&day.replace("= 'doctor'", "= 'docter'")),
        "did you mean `doctor`",
        "docter",
    );
}

#[test]
fn a_formula_may_use_the_servers_of_one_station() {
    let given = "station.triage.servers = [1, 3, 2]\nstation.doctor.servers = [3, 5, 7]
        [formulas]\nwages = '10 * doctor.servers + triage.servers + 0 * L'";
    let results = run(&clinic(given).replace("['Wq', 'doctor.Wq']", "['wages']"));
    assert_eq!(answer(&results, Method::Simulation, "wages").value, 52.0);
    assert_eq!(
        in_period(&results, Method::Simulation, "wages", "09:00"),
        53.0
    );
}

const TARGET: &str = "[staffing]\ntarget = 'service_level(30 s) >= 0.8'\nshrinkage = 0.2";

#[test]
fn steady_periods_give_the_rows_of_a_sweep_over_clock_times() {
    let day = run(&desk("", &format!("carry_over = false\n{TARGET}")));
    let case = |(rate, hour)| format!("{{ period = '{hour:02}:00', queue.arrival.rate = {rate} }}");
    let cases = Vec::from_iter(RATES.into_iter().zip(8..).map(case)).join(", ");
    let sweep = run(&format!(
        "time_unit = 'min'
        queue = {{ service = {{ mean = 3 }}, patience = {{ mean = 10 }} }}
        sweep.cases = [{cases}]
        {TARGET}"
    ));
    assert_eq!(
        (&day.answers, &day.staffing),
        (&sweep.answers, &sweep.staffing)
    );
    let again = fuzzyq::Scenario::from_json("again", &day.to_json()).unwrap();
    assert_eq!(fuzzyq::run(&again).unwrap(), day);
}

#[test]
fn shifts_cover_what_steady_periods_need_and_nobody_where_none_come() {
    let shift = "[[shift]]\nname = 'early'\nlength = '2 h'\nstarts = ['08:00']";
    let scenario = desk("", &format!("carry_over = false\n{TARGET}\n{shift}"));
    let results = run(&scenario.replace(", 0.4]", ", 0]"));
    let peak = results.staffing[1].servers.unwrap();
    assert_eq!(rostered(&results), [peak, peak, 0]);
    assert_eq!(results.rosters[0].shifts[0].people, (5 * peak).div_ceil(4));
    assert!(
        run(&scenario).warnings[0]
            .message
            .contains("no shift works then")
    );
}

#[test]
fn steady_periods_refuse_what_needs_a_whole_day() {
    for (keys, place) in [
        ("present = 3", "present"),
        (
            "[staffing]\ntarget = 'Wq <= 1'\nover = 'day'",
            "over = 'day'",
        ),
    ] {
        let scenario = desk("", &format!("carry_over = false\n{keys}"));
        assert_refused(&scenario, "each period stands alone", place);
    }
    assert_refused(
        &desk("", "carry_over = 'no'"),
        "true or false",
        "carry_over",
    );
}

#[test]
fn shrinkage_changes_the_price_of_a_server_and_not_the_search() {
    let priced = |staffing: &str| {
        run(&format!(
            "queue = {{ service = {{ rate = 0.1 }}, patience = {{ rate = 0.03 }} }}
            time_unit = 'min'
            day = {{ period = '30 min', queue.arrival.rate = [0.042, 0.095, 0.143] }}
            staffing = {{ abandonment_cost = 100, {staffing} }}"
        ))
    };
    let (halved, whole) = (
        priced("server_cost = 0.5, shrinkage = 0.5"),
        priced("server_cost = 1"),
    );
    assert_eq!(rostered(&halved), rostered(&whole));
    assert_close(halved.rosters[0].cost, whole.rosters[0].cost, 1e-9);
}

#[test]
fn a_simulated_day_on_which_nobody_comes_costs_only_its_people() {
    let priced = |least: f64| {
        run(&format!(
            "time_unit = 'min'
            parameters.d = [{least}, 2]
            queue.service = {{ mean = 2, dist = 'deterministic' }}
            day = {{ period = '30 min', queue.arrival.rate = ['0.2 * d', '0.4 * d'] }}
            staffing = {{ server_cost = 1, waiting_cost = 2 }}
            simulation.days = 200"
        ))
    };
    let (none, few) = (priced(0.0), priced(0.01));
    assert_eq!(rostered(&none), rostered(&few));
    assert_close(none.rosters[0].cost, few.rosters[0].cost, 0.01);
}

/// A staffed station before another, with `more` keys in `[day]`.
fn line_of_two(first: &str, second: &str, more: &str, target: &str) -> Results {
    run(&format!(
        "time_unit = 'min'
        station = [
            {{ name = 'a', service.mean = 2, next.b = 1, {first} }},
            {{ name = 'b', {second} }},
        ]
        staffing.target = '{target}'
        simulation.days = 100
        [day]
        period = '30 min'
        {more}"
    ))
}

fn servers_at(results: &Results, station: usize) -> Vec<u32> {
    let periods = results.rosters[0].periods.iter();
    periods.map(|p| p.stations[station].servers).collect()
}

#[test]
fn a_slow_station_does_not_delay_the_load_of_one_before_it() {
    let before = |mean: u32| {
        let second = format!("service.mean = {mean}, servers = 'inf'");
        let rates = "station.a.arrival.rate = [5.25, 5.25, 5.25]";
        servers_at(&line_of_two("", &second, rates, "b.Wq <= 1"), 0)
    };
    assert_eq!(before(120), before(3));
    assert_eq!(before(120)[2], 11);
}

#[test]
fn no_roster_leaves_customers_to_wait_for_ever() {
    let day = "repeat = true\nstation.a.arrival.rate = [0.2, 0.4]";
    let results = line_of_two("", "service.mean = 3, capacity = 5", day, "L <= 9");
    assert!(servers_at(&results, 1).iter().sum::<u32>() > 0);
}

#[test]
fn a_roster_that_lets_everyone_give_up_says_so() {
    let (second, day) = (
        "service.mean = 3, servers = 4",
        "station.a.arrival.rate = [0.2, 0.4]",
    );
    let results = line_of_two("patience.mean = 2", second, day, "W <= 8");
    assert_eq!(servers_at(&results, 0), [0, 0]);
    let warnings = format!("{:?}", results.warnings);
    assert!(warnings.contains("nobody on duty at a all day"));
}
