//! Balking against the models that it contains, and against sums done by hand.

use fuzzyq_queue::Kind::{self, *};
use fuzzyq_queue::{BalkingStep, Class, Duration, Queue, Servers, Stability, arbitrary};

fn markov(arrival_rate: f64, servers: u32, steps: &[(u32, f64)]) -> Queue<f64> {
    let [arrival, service] = [arrival_rate, 1.0].map(Duration::exponential);
    let step = |&(from, chance)| BalkingStep { from, chance };
    Queue::new(vec![Class::new(arrival, service)])
        .with_servers(Servers::Finite(servers))
        .with(|queue| queue.balking = steps.iter().map(step).collect())
}

#[track_caller]
fn assert_exact(queue: &Queue<f64>, kind: Kind, expected: f64, tolerance: f64) {
    let found = queue.exact(kind.into()).unwrap();
    assert!(
        found == expected || (found - expected).abs() <= tolerance * expected,
        "{found} for {expected}: {kind:?} of {queue:?}"
    );
}

#[test]
fn a_chance_of_one_is_a_room_and_a_room_never_filled_is_none() {
    let with_room = |room, queue: Queue<f64>| queue.with(|queue| queue.capacity = Some(room));
    let (rising, uneven) = ([(1, 0.2), (6, 0.6)], [(0, 0.1), (2, 0.9), (5, 0.4)]);
    for (queue, same) in [
        (
            markov(5.0, 3, &[(7, 1.0), (9, 0.0)]),
            with_room(7, markov(5.0, 3, &[])),
        ),
        (
            markov(5.0, 3, &rising),
            with_room(900, markov(5.0, 3, &rising)),
        ),
        (
            markov(4.0, 3, &uneven),
            with_room(900, markov(4.0, 3, &uneven)),
        ),
    ] {
        for kind in arbitrary::KINDS {
            if let Ok(expected) = same.exact(kind.into()) {
                assert_exact(&queue, kind, expected, 1e-11);
            }
        }
    }
}

#[test]
fn discouraged_arrivals_leave_a_poisson_number_present() {
    let steps = Vec::from_iter((1..60).map(|n| (n, f64::from(n) / f64::from(n + 1))));
    let queue = markov(3.0, 1, &steps);
    assert_exact(&queue, Present, 3.0, 1e-13);
    assert_exact(&queue, Blocked, 1.0 + (-3f64).exp_m1() / 3.0, 1e-13);
}

#[test]
fn two_peaks_count_alike_across_a_valley_too_deep_for_a_float() {
    let queue = markov(2.0, 1, &[(0, 0.75), (2000, 0.0), (4000, 1.0)]);
    assert_exact(&queue, Present, 2000.0, 1e-9);
    assert_exact(&queue, Exactly(4000), 0.25, 1e-9);
}

#[test]
fn the_thinned_load_decides_stability() {
    let near = markov(2.0 - 2f64.powi(-29), 1, &[(0, 0.5)]);
    let spare = 2f64.powi(-30);
    assert_exact(&near, Present, 1.0 / spare - 1.0, 1e-12);
    let in_time = 1.0 - (1.0 - spare) * (-3.0 * spare).exp();
    assert_exact(&near, ServiceLevel(3.0), 0.5 * in_time, 1e-6);

    let over = markov(5.0, 2, &[(1, 0.9), (4, 0.25)]);
    assert_eq!(over.stability(0), Stability::Overloaded);
    for (kind, limit) in [(Present, f64::INFINITY), (Blocked, 0.25), (Throughput, 2.0)] {
        assert_exact(&over, kind, limit, 1e-14);
    }
}
