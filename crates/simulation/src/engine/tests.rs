//! Runs with nothing random, which can be followed by hand, and what holds of a system's state.

use fuzzyq_queue::{
    Batch, Breakdown, Class, Discipline, Duration, Kind, Queue, Scale, Servers, Shape,
};

use super::station::LEAN;
use super::system::{System, Until};
use super::*;
use crate::random::StreamId;

fn fixed(mean: f64) -> Duration<f64> {
    Duration {
        shape: Shape::Deterministic,
        scale: Scale::Mean,
        value: mean,
    }
}

fn regular(gap: f64, service: f64) -> Queue<f64> {
    Queue::new(vec![Class::new(fixed(gap), fixed(service))])
}

#[track_caller]
fn assert_measures(queue: &Queue<f64>, expected: &[(Measure, f64)]) {
    let measures = expected.iter().map(|pair| pair.0).collect();
    let run = Run {
        seed: 1,
        study: 0,
        pairs_periods: false,
        replications: 0..1,
        warmup: 60,
        checkpoints: vec![120_000],
        measures,
        models: vec![queue.clone().into()],
    };
    let found = &simulate(&run, &AtomicBool::new(false)).unwrap()[0][0];
    for (found, (measure, expected)) in found.observations[0].values.iter().zip(expected) {
        assert!(
            (found - expected).abs() < 1e-8,
            "{measure:?}: {found} for {expected}"
        );
    }
}

#[test]
fn a_departure_makes_room_for_an_arrival_at_the_same_instant() {
    let queue = regular(0.1, 0.3)
        .with_servers(Servers::Finite(3))
        .with(|queue| queue.capacity = Some(3));
    assert_measures(
        &queue,
        &[(Kind::Blocked.into(), 0.0), (Kind::Utilization.into(), 1.0)],
    );
}

#[test]
fn service_starts_for_a_customer_whose_patience_ends_at_that_instant() {
    let mut queue = regular(1.0, 0.1);
    queue.classes[0].batch = Batch::Fixed(5);
    queue.classes[0].patience = Some(fixed(0.3));
    assert_measures(
        &queue,
        &[
            (Kind::Abandoned.into(), 0.2),
            (Kind::ServiceLevel(0.3).into(), 0.8),
        ],
    );
}

#[test]
fn zero_durations_take_no_time() {
    let mut queue = regular(1.0, 0.0);
    queue.classes[0].batch = Batch::Fixed(3);
    queue.vacation = Some(fixed(0.0));
    assert_measures(
        &queue,
        &[
            (Kind::Sojourn.into(), 0.0),
            (Kind::Delayed.into(), 0.0),
            (Kind::Throughput.into(), 3.0),
        ],
    );

    let mut queue = regular(1.0, 1.5);
    queue.classes[0].patience = Some(fixed(0.0));
    assert_measures(
        &queue,
        &[(Kind::Abandoned.into(), 0.5), (Kind::Wait.into(), 0.0)],
    );
}

#[test]
fn interrupted_service_resumes() {
    let breakdown = Some(Breakdown {
        uptime: fixed(1.0),
        repair: fixed(0.5),
    });
    assert_measures(
        &regular(10.0, 3.0).with(|queue| queue.breakdown = breakdown),
        &[(Kind::Sojourn.into(), 4.5), (Kind::Utilization.into(), 0.3)],
    );

    // The routine job comes with an urgent one, starts at 1, is interrupted at 3, and ends at 5.
    let classes = vec![
        Class::new(fixed(3.0), fixed(1.0)),
        Class::new(fixed(6.0), fixed(3.0)),
    ];
    let queue = Queue::new(classes).with(|queue| queue.discipline = Discipline::Preemptive);
    let routine = |kind| Measure::of(kind, Some(1));
    assert_measures(
        &queue,
        &[(routine(Kind::Wait), 1.0), (routine(Kind::Sojourn), 5.0)],
    );
}

#[test]
fn customers_present_at_the_end_are_followed_until_they_leave() {
    let queue = regular(1.0, 50.0).with_servers(Servers::Infinite);
    assert_measures(
        &queue,
        &[(Kind::Sojourn.into(), 50.0), (Kind::Present.into(), 50.0)],
    );
}

fn markov(arrival: f64) -> Class<f64> {
    Class::new(Duration::exponential(arrival), Duration::exponential(1.0))
}

#[test]
fn those_who_give_up_without_ever_reaching_a_server_do_not_pile_up() {
    let patience = Some(Duration::exponential(1.0));
    // The first class always has about a hundred waiting, so the second is never served.
    let classes = [100.0, 20.0].map(|rate| Class {
        patience,
        ..markov(rate)
    });
    let queue = Queue::new(classes.into()).with(|queue| queue.discipline = Discipline::Priority);
    let id = StreamId {
        seed: 1,
        study: 0,
        replication: 0,
    };
    let mut system = System::<LEAN>::new(
        &StructuralAnalysis::new(queue.into()),
        &[],
        Draws::new(id, None),
    );
    system
        .run(Until::Arrivals(200_000), &AtomicBool::new(false))
        .unwrap();
    assert!(system.world.size() < 500, "{}", system.world.size());
}
