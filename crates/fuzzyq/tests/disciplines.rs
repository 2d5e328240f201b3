//! Last come first and random order, against first come and against their own closed forms.

mod common;

use common::*;
use fuzzyq::results::{Method, Results};

const ORDERS: [&str; 2] = ["last", "random"];

fn with(order: &str, measures: &str, keys: &str) -> Results {
    run(&format!(
        "measures = [{measures}]\nsimulation = {{ customers = 40000 }}\nexact = {{}}
        [queue]\ndiscipline = '{order}'\n{keys}"
    ))
}

#[track_caller]
fn assert_simulated(results: &Results, measure: &str, expected: f64) {
    let found = answer(results, Method::Simulation, measure);
    let noise = found.half_width.unwrap();
    assert!(
        (found.value - expected).abs() <= 2.5 * noise && noise < 0.1 * expected,
        "{found:?} for {expected}"
    );
}

#[test]
fn exact_means_are_those_of_first_come_and_the_simulation_bears_them_out() {
    for keys in [
        "arrival.rate = [0.4, 0.6, 0.7]\nservice = { mean = 1, dist = 'lognormal', cv = 0.7 }",
        "arrival.rate = 4\nservice.mean = 1\nservers = 3\npatience.mean = 2\ncapacity = 9",
        "arrival = { rate = 0.2, batch = 3 }\nservice.mean = 1\nvacation.mean = 2",
        "class = [{ name = 'a', arrival.rate = 0.3, service.mean = 0.5 }, { name = 'b', arrival.rate = 0.2, service.mean = 2 }]",
    ] {
        let exact = |results: &Results| {
            let answers = results.answers.iter().filter(|a| a.method == Method::Exact);
            answers.cloned().collect::<Vec<_>>()
        };
        let measures = "'L', 'W', 'Wq', 'p_wait', 'p_abandon'";
        let first_come = exact(&with("fcfs", measures, keys));
        for order in ORDERS {
            let results = with(order, measures, keys);
            assert_eq!(exact(&results), first_come);
            assert_simulation_agrees(&results);
        }
    }
}

/// In M/G/1 the second moment of the wait is that of first come over 1 - ρ for last come, and over
/// 1 - ρ/2 for random order (Takács, 1963).
#[test]
fn second_moments_are_those_of_takacs() {
    let load: f64 = 0.6;
    let (mean_wait, of_first_come) = (load / (1.0 - load), 2.0 * load / (1.0 - load).powi(2));
    for (order, divisor) in ORDERS.into_iter().zip([1.0 - load, 1.0 - load / 2.0]) {
        let results = with(
            order,
            "'W_moment(2)'",
            "arrival.rate = 0.6\nservice.mean = 1",
        );
        assert!(results.answer(Method::Exact, "W_moment(2)").is_none());
        assert_simulated(
            &results,
            "W_moment(2)",
            of_first_come / divisor + 2.0 * mean_wait + 2.0,
        );
    }
}

#[test]
fn nothing_is_exact_where_the_order_changes_the_means() {
    for (measure, keys) in [
        (
            "'Wq'",
            "arrival.rate = 2\npatience = { mean = 2, dist = 'erlang', phases = 2 }\ncapacity = 4",
        ),
        (
            "'a.Wq'",
            "class = [{ name = 'a', arrival = { rate = 0.1, batch = 3 } }, { name = 'b', arrival.rate = 0.2 }]\ncapacity = 4",
        ),
        ("'p_wait'", "arrival.rate = 0.5\nstart_at = 3"),
    ] {
        let keys = format!("service.mean = 1\n{keys}");
        let [first, last] = ["fcfs", "last"].map(|order| with(order, measure, &keys));
        assert_eq!(
            (first.answers[0].method, last.answers[0].method),
            (Method::Exact, Method::Simulation)
        );
        let gap = (first.answers[0].value - last.answers[0].value).abs();
        assert!(gap > 2.5 * last.answers[0].half_width.unwrap(), "{keys}");
    }
}

/// Each arrival waits for a busy period, which at a load of 2 ends with a chance of a half.
#[test]
fn an_overloaded_line_served_last_come_first_serves_some_soon_and_the_rest_never() {
    let measures = "'service_level(500)', 'wait_quantile(0.25)', 'wait_quantile(0.75)', 'Wq'";
    let keys = "arrival.rate = 2\nservice.mean = 1";
    let results = run(&format!(
        "measures = [{measures}]\nsimulation = {{ customers = 150000, replications = 8 }}
        [queue]\ndiscipline = 'last'\n{keys}"
    ));
    assert_simulated(&results, "service_level(500)", 0.5);
    let value = |measure| answer(&results, Method::Simulation, measure).value;
    // The first departure alone, within this time and before any arrival, serves a quarter.
    assert!(value("wait_quantile(0.25)") < 4f64.ln() / 3.0);
    assert_eq!(
        [value("wait_quantile(0.75)"), value("Wq")],
        [f64::INFINITY; 2]
    );
    let random = with("random", "'service_level(500)'", keys);
    assert_eq!(
        answer(&random, Method::Simulation, "service_level(500)").value,
        0.0
    );
}

#[test]
fn a_day_and_a_network_keep_the_means_that_the_order_cannot_change() {
    for order in ORDERS {
        let day = run(&format!(
            "time_unit = 'min'\nmeasures = ['Lq', 'Wq', 'p_wait']\nexact = {{}}\nsimulation = {{ days = 3200 }}
            queue = {{ discipline = '{order}', service.mean = 3, patience.mean = 20 }}
            day = {{ period = 30, queue.arrival.rate = [1.5, 0.5], queue.servers = [3, 2] }}"
        ));
        assert_simulation_agrees(&day);
        let mut exact = day.answers.iter().filter(|a| a.method == Method::Exact);
        assert!(exact.all(|a| a.measure != "Wq" || a.period.is_none()));
        assert_simulation_agrees(&run(&format!(
            "measures = ['W', 'b.Wq', 'b.p_wait']\nexact = {{}}\nsimulation = {{ customers = 20000 }}
            [[station]]\nname = 'a'\narrival.rate = 0.4\nservice.mean = 1\nnext.b = 1\ndiscipline = '{order}'
            [[station]]\nname = 'b'\nservice.mean = 1\nnext.a = 0.3\ndiscipline = '{order}'"
        )));
    }
    let orbit =
        "[queue]\narrival.rate = 1\nservice.rate = 2\ndiscipline = 'last'\nretrial.mean = 1";
    assert_refused(orbit, "no line to order", "retrial");
}
