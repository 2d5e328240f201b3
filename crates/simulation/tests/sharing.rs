//! Processor sharing against what is known of it beyond its insensitive means. A check fails at six
//! standard errors of 32 replications.

use std::sync::atomic::AtomicBool;

use fuzzyq_convergence::RunningMean;
use fuzzyq_queue::{Class, Discipline, Duration, Kind, Measure, Queue, Servers, Shape};
use fuzzyq_simulation::Run;

fn class(arrival_rate: f64, shape: Shape, service_rate: f64) -> Class<f64> {
    let service = Duration {
        shape,
        ..Duration::exponential(service_rate)
    };
    Class::new(Duration::exponential(arrival_rate), service)
}

fn shared(servers: u32, classes: Vec<Class<f64>>) -> Queue<f64> {
    Queue::new(classes)
        .with_servers(Servers::Finite(servers))
        .with(|queue| queue.discipline = Discipline::Shared)
}

#[track_caller]
fn assert_simulates(queue: &Queue<f64>, measure: Measure, expected: f64) {
    let run = Run {
        seed: 1,
        study: 0,
        pairs_periods: false,
        replications: 0..32,
        warmup: 10_000,
        checkpoints: vec![40_000],
        measures: vec![measure],
        models: vec![queue.clone().into()],
    };
    let replications = run.simulate(&AtomicBool::new(false)).unwrap().remove(0);
    let found: RunningMean = replications
        .iter()
        .map(|r| r.observations[0].values[0])
        .collect();
    assert!(
        (found.mean() - expected).abs() <= 6.0 * found.standard_error(),
        "{} for {expected}: {measure:?}",
        found.mean()
    );
}

/// In order of arrival it would be 2 / (1 - ρ)².
#[test]
fn the_time_present_in_m_m_1_has_its_known_second_moment() {
    let queue = shared(1, vec![class(0.6, Shape::Exponential, 1.0)]);
    assert_simulates(
        &queue,
        Kind::SojournMoment(2).into(),
        4.0 / (0.4 * 0.4 * 1.4),
    );
}

#[test]
fn each_class_gets_its_share_of_the_servers_in_overload_or_not() {
    for load in [0.4, 2.0] {
        let short = class(4.0 * load, Shape::lognormal(1.0).unwrap(), 2.0);
        let queue = shared(
            3,
            vec![short, class(0.5 * load, Shape::Deterministic, 0.25)],
        );
        for kind in [Kind::Throughput, Kind::Utilization] {
            for measure in [0, 1].map(|k| Measure::of(kind, Some(k))) {
                assert_simulates(&queue, measure, queue.exact(measure).unwrap());
            }
        }
    }
}
