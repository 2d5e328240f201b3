//! The formulas against closed forms, against each other, and against laws.

use fuzzyq_queue::{
    Class, Duration, Kind, Part, Queue, Response, Servers, Shape, SolveError, Stability, arbitrary,
};

use Kind::*;

fn markov(arrival_rate: f64, servers: u32) -> Queue<f64> {
    let class = Class::new(
        Duration::exponential(arrival_rate),
        Duration::exponential(1.0),
    );
    Queue::new(vec![class]).with_servers(Servers::Finite(servers))
}

fn exact(queue: &Queue<f64>, kind: Kind) -> f64 {
    queue.exact(kind.into()).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} for {expected}"
    );
}

#[test]
fn every_family_agrees_where_it_meets_another() {
    let nearly_memoryless = Shape::gamma(1.0 + 1e-10).unwrap();
    let vary = |servers, change: &dyn Fn(&mut Queue<f64>)| {
        let mut queue = markov(0.7 * f64::from(servers), servers);
        change(&mut queue);
        (markov(0.7 * f64::from(servers), servers), queue)
    };
    for (plain, varied) in [
        vary(1, &|q| q.classes[0].service.shape = nearly_memoryless),
        vary(1, &|q| q.classes[0].arrival.shape = nearly_memoryless),
        vary(1, &|q| q.retrial = Some(Duration::exponential(1e12))),
        vary(3, &|q| q.capacity = Some(500)),
        vary(3, &|q| {
            q.classes[0].patience = Some(Duration::exponential(1e-12))
        }),
    ] {
        for kind in arbitrary::KINDS
            .into_iter()
            .filter(|kind| !matches!(kind, Blocked | Abandoned))
        {
            if let (Ok(found), Ok(expected)) = (varied.exact(kind.into()), plain.exact(kind.into()))
            {
                assert_close(found, expected, 1e-8);
            }
        }
    }
}

#[test]
fn a_hundred_thousand_servers_follow_erlangs_recurrence() {
    let (load, servers) = (99_500.0, 100_000);
    let blocked = (1..=servers).fold(1.0, |b, n| load * b / (f64::from(n) + load * b));
    let loss = markov(load, servers).with(|queue| queue.capacity = Some(servers));
    assert_close(exact(&loss, Blocked), blocked, 1e-11);
    let delayed = blocked / (1.0 - 0.995 * (1.0 - blocked));
    assert_close(exact(&markov(load, servers), Delayed), delayed, 1e-11);
}

#[test]
fn edges_have_their_limits() {
    let full_load = markov(1.0, 1).with(|queue| queue.capacity = Some(9));
    assert_close(exact(&full_load, Exactly(3)), 0.1, 1e-14);
    assert_eq!(
        [Present, Sojourn, Exactly(0)].map(|kind| exact(&markov(0.0, 3), kind)),
        [0.0, 1.0, 1.0]
    );
    let overloaded =
        [Present, Delayed, Exactly(2), Throughput].map(|kind| exact(&markov(3.0, 3), kind));
    assert_eq!(overloaded, [f64::INFINITY, 1.0, 0.0, 3.0]);
}

#[test]
fn the_far_tail_of_m_d_1_decays_at_its_known_rate() {
    let mut queue = markov(0.5, 1);
    queue.classes[0].service.shape = Shape::Deterministic;
    // Far out, p(n) falls by the root z > 1 of z = exp(ρ(z - 1)), and so does the tail.
    let z = (0..200).fold(3.0f64, |z, _| 1.0 + z.ln() / 0.5);
    assert_close(
        exact(&queue, Exactly(300)) / exact(&queue, Exactly(301)),
        z,
        1e-11,
    );
    assert_close(
        exact(&queue, MoreThan(300)),
        exact(&queue, Exactly(300)) / (z - 1.0),
        1e-11,
    );
}

#[test]
fn the_transient_matches_two_states_and_ends_stationary() {
    let two_states = markov(2.0, 1).with(|queue| queue.capacity = Some(1));
    assert_close(
        exact(&two_states, AllBusyAt(0.4)),
        2.0 / 3.0 * -(-1.2f64).exp_m1(),
        1e-12,
    );
    assert_close(
        exact(&markov(2.1, 3), AllBusyAt(1e9)),
        exact(&markov(2.1, 3), AllBusy),
        1e-10,
    );
    assert_close(exact(&markov(9.0, 3), AllBusyAt(1e9)), 1.0, 1e-12);
}

#[test]
fn state_probabilities_add_up_to_the_mean() -> Result<(), SolveError> {
    let mut checked = 0;
    for queue in arbitrary::queues(1)
        .take(150)
        .filter(|q| q.worst_stability() == Stability::Stable)
    {
        if queue
            .exact(MoreThan(80).into())
            .is_ok_and(|tail| tail < 1e-12)
            && queue.exact(Exactly(0).into()).is_ok()
        {
            let masses: Vec<f64> = (0..=80).map(|n| exact(&queue, Exactly(n))).collect();
            let mean = masses.iter().enumerate().map(|(n, p)| n as f64 * p).sum();
            assert_close(mean, queue.exact(Present.into())?, 1e-8);
            assert_close(
                masses[3..].iter().sum(),
                queue.exact(MoreThan(2).into())?,
                1e-8,
            );
            checked += 1;
        }
    }
    assert!(checked > 20, "{checked}");
    Ok(())
}

#[test]
fn every_claimed_response_holds() {
    let mut checked = 0;
    for queue in arbitrary::queues(1).take(1500) {
        let mut inputs = Vec::new();
        queue.map(|input, _| inputs.push(input));
        let measures = arbitrary::measures(&queue);
        for (measure, input) in measures.flat_map(|m| inputs.iter().map(move |&input| (m, input))) {
            let eased = |factor: f64| {
                let factor = if input.adds_congestion() {
                    factor
                } else {
                    factor.recip()
                };
                queue
                    .map(|at, value| match at.part {
                        _ if at != input => *value,
                        Part::Balking(_) => (value * factor).min(1.0),
                        _ => value * factor,
                    })
                    .exact(measure)
            };
            let response = queue.response(measure, input);
            let response = if input.adds_congestion() {
                response
            } else {
                response.reversed()
            };
            if response == Response::Unknown {
                continue;
            }
            let (Ok(a), Ok(b), Ok(c)) = (eased(0.7), eased(0.85), eased(1.0)) else {
                continue;
            };
            let at_most = |x: f64, y: f64| x <= y * (1.0 + 1e-10);
            let (rises, falls) = (
                at_most(a, b) && at_most(b, c),
                at_most(c, b) && at_most(b, a),
            );
            let holds = match response {
                Response::Rises => rises,
                Response::Falls => falls,
                _ => rises || falls,
            };
            assert!(
                holds,
                "{measure:?} {response:?} with {input:?}: {a} {b} {c} in {queue:?}"
            );
            checked += 1;
        }
    }
    assert!(checked > 10_000, "{checked}");
}

#[test]
fn every_claimed_response_to_servers_holds() {
    let mut checked = 0;
    for queue in arbitrary::queues(1).take(1500) {
        let with = |servers| queue.clone().with_servers(Servers::Finite(servers));
        for measure in arbitrary::measures(&queue) {
            for servers in 1..4 {
                let [Ok(few), Ok(more)] = [0, 1].map(|i| with(servers + i).exact(measure)) else {
                    continue;
                };
                let (low, high) = match queue.response_to_servers(measure) {
                    Response::Rises => (few, more),
                    Response::Falls => (more, few),
                    _ => continue,
                };
                assert!(
                    low <= high * (1.0 + 1e-10),
                    "{measure:?}: {few} {more} in {queue:?}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 3000, "{checked}");
}
