//! Events too rare for a plain run to see.

mod common;

use common::{answer, assert_simulation_agrees, run};
use fuzzyq::results::Method::{Simulation, Staffing};
use fuzzyq::results::Results;
use fuzzyq::{Error, Runner, Scenario, work};

fn scenario(measure: &str, queue: &str, rest: &str) -> String {
    format!("measures = ['{measure}']\nqueue = {{ {queue} }}\n{rest}")
}

fn split_points(results: &Results, measure: &str) -> Option<u32> {
    let effort = answer(results, Simulation, measure).effort;
    effort.expect("it was simulated").split_points
}

const BOTH: &str = "exact = {}\nsimulation.customers = 20_000";
const LIGHT: &str = "arrival.rate = 2, service.rate = 1, servers = 14";

#[test]
fn unseen_events_are_estimated_closely() {
    let fuzzy = "arrival.rate = [0, 2, 3], service.rate = 4, servers = 10, capacity = 10";
    for (measure, queue) in [
        ("Wq", LIGHT),
        ("p_more_than(100)", "arrival.rate = 0.9, service.rate = 1"),
        ("p(0)", "arrival.rate = 30, service.rate = 1, servers = 50"),
        ("p_block", fuzzy),
    ] {
        let results = run(&scenario(measure, queue, BOTH));
        let found = answer(&results, Simulation, measure);
        assert!(found.half_width.unwrap() < 0.3 * found.value, "{found:?}");
        assert!(split_points(&results, measure).is_some() && results.warnings.is_empty());
        let exact = results.comparisons();
        assert!(
            exact
                .iter()
                .all(|c| c.difference().abs() <= 2.5 * c.half_width)
        );
    }
}

#[test]
fn a_formula_is_split_for_only_where_the_event_matters_to_it() {
    let with_price = |price: f64| {
        let rest = format!("formulas.cost = 'L + {price:e} * p_wait'\n{BOTH}");
        let results = run(&scenario("cost", LIGHT, &rest));
        assert_simulation_agrees(&results);
        split_points(&results, "cost")
    };
    assert_eq!([1.0, 1e9].map(with_price), [None, Some(1)]);
}

#[test]
fn a_light_corner_is_split_only_for_precision() {
    let queue = "arrival.rate = [3, 8, 10], service.rate = 1, servers = 14";
    let [plain, precise] = ["", "simulation.precision = 0.05"]
        .map(|more| run(&scenario("p_wait", queue, &format!("{BOTH}\n{more}"))));
    assert!(split_points(&plain, "p_wait").is_none() && plain.warnings.is_empty());
    let widest = &answer(&precise, Simulation, "p_wait").cuts[0];
    assert!(widest.lower_half_width.unwrap() < 0.3 * widest.lower);
    assert_simulation_agrees(&precise);
}

/// Erlang's loss at a load of 10 × 1.1 is 1.4e-9 with 36 servers, and 4.1e-10 with 37. No proof
/// says which end of the cut decides, and no pilot sees a loss at either.
#[test]
fn a_target_of_one_in_a_billion_is_staffed_for() {
    let results = run("
        staffing.target = 'p_block <= 1e-9'
        sweep.seed = [1]
        [queue]
        servers = 1
        capacity = 1
        arrival.rate = [8, 10, 10]
        service.rate = 1
        breakdown.rate = 0.1
        repair = { dist = 'lognormal', mean = 1, cv = 1 }
    ");
    assert_eq!(answer(&results, Staffing, "servers").value, 37.0);
}

#[test]
fn what_splitting_cannot_find_is_said_to_be_unknown() {
    let (one, two) = (
        "arrival.rate = 0.5, service.rate = 1",
        "{ name = 'a', arrival.rate = 1, service.rate = 1 }, { name = 'b', arrival.rate = 1, service.rate = 2 }",
    );
    for (measure, queue, reason) in [
        ("p_more_than(1000000)", one, "did not reach"),
        (
            "p_wait",
            &format!("servers = 20, class = [{two}]"),
            "does not apply",
        ),
    ] {
        let results = run(&scenario(measure, queue, "simulation.customers = 5000"));
        assert!(answer(&results, Simulation, measure).half_width.unwrap() > 0.0);
        assert!(
            results.warnings[0].message.contains(reason),
            "{:?}",
            results.warnings
        );
    }
}

#[test]
fn splitting_gives_the_same_bytes_on_an_executor() {
    struct Backwards;
    impl work::Executor for Backwards {
        fn execute(&self, units: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, Error> {
            let outputs: Vec<_> = units.iter().rev().map(|unit| work::perform(unit)).collect();
            outputs.into_iter().rev().collect()
        }
    }
    let scenario = Scenario::from_toml("test", &scenario("Wq", LIGHT, BOTH)).unwrap();
    let remote = Runner::new().executor(&Backwards).run(&scenario).unwrap();
    assert_eq!(remote, fuzzyq::run(&scenario).unwrap());
}

/// With 200 seeds a share has a standard error of 1.5%, so at a true 95% each case raises a false
/// alarm about once in 900 runs.
#[test]
#[ignore = "slow"]
fn intervals_cover_or_the_run_warns() {
    const SEEDS: u32 = 200;

    let loss = "arrival.rate = 1, servers = 12, capacity = 12";
    for (measure, queue, service) in [
        ("Wq", "arrival.rate = 2, servers = 14", "rate = 1"),
        ("Wq", "arrival.rate = 2, servers = 9", "rate = 1"),
        ("p_more_than(100)", "arrival.rate = 0.9", "rate = 1"),
        (
            "p_more_than(16)",
            "arrival.rate = 0.5",
            "dist = 'deterministic', rate = 1",
        ),
        ("p_block", loss, "dist = 'deterministic', rate = 1"),
        (
            "p_more_than(60)",
            "arrival.rate = 0.5",
            "dist = 'lognormal', rate = 1, cv = 1",
        ),
    ] {
        let queue = format!("{queue}, service = {{ {service} }}");
        let outcome = |seed| {
            let results = run(&scenario(
                measure,
                &queue,
                &format!("seed = {seed}\n{BOTH}"),
            ));
            let is_warned = !results.warnings.is_empty();
            (results.comparisons()[0].agrees(), is_warned)
        };
        let outcomes: Vec<(bool, bool)> = (0..SEEDS).map(outcome).collect();
        let count = |of: fn(&&(bool, bool)) -> bool| outcomes.iter().filter(of).count();
        println!(
            "{measure} of {queue}: {} covered, {} warned",
            count(|o| o.0),
            count(|o| o.1)
        );
        assert!(count(|o| o.0 || o.1) as f64 >= 0.9 * f64::from(SEEDS));
    }
}
