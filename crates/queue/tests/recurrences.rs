//! M/D/c and M/G/1/K against the closed forms that they extend, and against brute force.

use fuzzyq_queue::Kind::*;
use fuzzyq_queue::{
    Class, ClosedForm, Duration, Evaluator, Kind, Queue, Recurrence, Servers, Shape,
};

fn queue(load: f64, shape: Shape, servers: u32, capacity: Option<u32>) -> Queue<f64> {
    let service = Duration {
        shape,
        ..Duration::exponential(0.5)
    };
    let arrival = Duration::exponential(0.5 * load * f64::from(servers));
    Queue::new(vec![Class::new(arrival, service)])
        .with_servers(Servers::Finite(servers))
        .with(|queue| queue.capacity = capacity)
}

fn by(mut evaluator: impl Evaluator, queue: &Queue<f64>, kind: Kind) -> f64 {
    let mut value = [0.0];
    evaluator
        .evaluate(queue, &[kind.into()], &mut value)
        .unwrap();
    value[0]
}

fn by_recurrence(queue: &Queue<f64>, kind: Kind) -> f64 {
    by(Recurrence::default(), queue, kind)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, about: impl std::fmt::Debug) {
    assert!(
        (found - expected).abs() <= 1e-9 * expected,
        "{found} for {expected}: {about:?}"
    );
}

const SHARED: [Kind; 10] = [
    Present,
    Waiting,
    Sojourn,
    Wait,
    Delayed,
    Exactly(0),
    Exactly(3),
    Exactly(30),
    MoreThan(25),
    FactorialMoment(3),
];

#[test]
fn one_regular_server_is_m_g_1() {
    for load in [0.0, 1e-4, 0.3, 0.99, 0.99999] {
        let queue = queue(load, Shape::Deterministic, 1, None);
        for kind in SHARED.into_iter().chain([SojournMoment(3)]) {
            assert_close(
                by_recurrence(&queue, kind),
                by(ClosedForm, &queue, kind),
                (load, kind),
            );
        }
        // Erlang's distribution of the wait, between one service time and two.
        let [x, y] = [1.5 * load, 0.5 * load];
        let within = (1.0 - load) * (x.exp() - y * y.exp());
        assert_close(by_recurrence(&queue, ServiceLevel(3.0)), within, load);
    }
}

#[test]
fn several_regular_servers_agree_with_stepping_the_chain() {
    for (servers, load) in [(2, 0.05), (3, 0.7), (40, 0.9)] {
        let mean = load * servers as f64;
        let mut arrivals = vec![(-mean).exp()];
        (1..200).for_each(|k| arrivals.push(arrivals[k - 1] * mean / k as f64));
        let mut present = vec![0.0; 400];
        present[0] = 1.0;
        for _ in 0..600 {
            let mut next = vec![0.0; 400];
            for (n, p) in present.iter().enumerate() {
                let left = n.saturating_sub(servers);
                (next[left..].iter_mut().zip(&arrivals)).for_each(|(to, a)| *to += p * a);
            }
            present = next;
        }
        let queue = queue(load, Shape::Deterministic, servers as u32, None);
        let mean = present.iter().zip(0..).map(|(p, n)| p * f64::from(n)).sum();
        for (kind, expected) in [
            (Present, mean),
            (Delayed, present[servers..].iter().sum()),
            (Exactly(60), present[60]),
        ] {
            assert_close(by_recurrence(&queue, kind), expected, (servers, kind));
        }
    }
}

/// The mean wait comes from the ladder heights, and the distribution from Franx's formula.
#[test]
fn the_waits_of_regular_servers_add_up_to_their_mean() {
    for (servers, load) in [(3, 0.8), (200, 0.97), (5, 1.0 - 1e-8)] {
        let queue = queue(load, Shape::Deterministic, servers, None);
        let far = by_recurrence(&queue, WaitQuantile(1.0 - 1e-7));
        let late =
            |i: u32| 1.0 - by_recurrence(&queue, ServiceLevel(far * (f64::from(i) + 0.5) / 200.0));
        let ratio = (0..200).map(late).sum::<f64>() * far / 200.0 / by_recurrence(&queue, Wait);
        // The midpoint rule is out by a step squared over 24.
        assert!((ratio - 1.0).abs() < 1e-3, "{servers}: {ratio}");
    }
}

#[test]
fn a_finite_room_is_m_m_1_k_or_nears_m_g_1() {
    for (load, room) in [
        (0.0, 4),
        (1e-3, 40),
        (0.9, 2),
        (1.0, 40),
        (3.0, 2000),
        (1e4, 40),
    ] {
        let queue = queue(load, Shape::Exponential, 1, Some(room));
        for kind in SHARED.into_iter().chain([Blocked, Throughput, Utilization]) {
            assert_close(
                by_recurrence(&queue, kind),
                by(ClosedForm, &queue, kind),
                (load, kind),
            );
        }
    }
    let shape = Shape::weibull(0.6).unwrap();
    for kind in SHARED.into_iter().chain([Transition(2, 3)]) {
        let [large, endless] = [Some(150), None].map(|room| queue(0.7, shape, 1, room));
        assert_close(
            by_recurrence(&large, kind),
            by(ClosedForm, &endless, kind),
            kind,
        );
    }
}
