//! Models with no closed form here, against a law or another route; and the limits.

use fuzzyq_queue::{Batch, Discipline, SolveError};

use super::*;

fn retrial(load: f64, servers: u32, rate: f64) -> Queue<f64> {
    let retrial = Some(Duration::exponential(rate));
    mmc(load * f64::from(servers), 1.0, servers).with(|queue| queue.retrial = retrial)
}

/// A room too large to matter has its levels listed, where an endless one has its tail summed.
#[test]
fn a_summed_tail_agrees_with_a_listed_one() {
    let mut phased = mmc(2.97, 1.0, 3);
    phased.classes[0].service.shape = Shape::hyperexponential(2.0).unwrap();
    let mut batched = mmc(0.66, 1.0, 2);
    batched.classes[0].batch = Batch::Fixed(3);
    batched.vacation = Some(Duration::exponential(0.5));
    let counts = [
        Kind::Present,
        Kind::Delayed,
        Kind::Exactly(2),
        Kind::FactorialMoment(3),
    ];
    let times = [
        Kind::ServiceLevel(2.0),
        Kind::WaitQuantile(0.8),
        Kind::SojournMoment(2),
    ];
    let all = [&counts[..], &times].concat();
    for (queue, kinds) in [
        (phased, &all[..]),
        (batched, &all),
        (retrial(0.997, 4, 0.3), &counts),
    ] {
        let asked: Vec<_> = kinds.iter().map(|&kind| kind.into()).collect();
        let listed = solve(
            &queue.clone().with(|queue| queue.capacity = Some(100_000)),
            &asked,
        );
        for ((summed, listed), kind) in solve(&queue, &asked).into_iter().zip(listed).zip(kinds) {
            assert!(
                is_close(summed, listed, 1e-8),
                "{kind:?}: {summed} for {listed}"
            );
        }
    }
}

/// In heavy traffic (1 - ρ) times the orbit tends to 1 + μ/θ (Falin and Templeton, 1997).
#[test]
fn a_large_orbit_nears_its_limit() {
    for (servers, rate) in [(2, 1.0), (10, 0.2), (5, 30.0)] {
        let orbit = solve(&retrial(1.0 - 1e-8, servers, rate), &[Kind::Waiting.into()])[0];
        assert!(is_close(orbit * 1e-8, 1.0 + 1.0 / rate, 1e-5), "{orbit}");
    }
}

/// With one rate of service and preemption, the first class has M/M/c to itself, and so have both.
#[test]
fn preemption_at_several_servers_splits_erlang_c() {
    for low in [0.5, 1.47, 1.5 - 1e-6, 2.0] {
        let mut queue = mmc(0.5, 1.0, 2).with(|queue| queue.discipline = Discipline::Preemptive);
        queue.classes.push(mmc(low, 1.0, 2).classes.remove(0));
        let found = solve(
            &queue,
            &[Some(0), None].map(|class| Measure::of(Kind::Present, class)),
        );
        for (found, arrival) in found.into_iter().zip([0.5, 0.5 + low]) {
            let expected = mmc(arrival, 1.0, 2).exact(Kind::Present.into()).unwrap();
            assert!(is_close(found, expected, 3e-8), "{found} for {expected}");
        }
    }
}

/// Under preemption the impatient class leaves the server idle for p(0) of the time, by Erlang A.
#[test]
fn the_chain_decides_overload_below_an_impatient_class() {
    let mut alone = mmc(1.5, 1.0, 1);
    alone.classes[0].patience = Some(Duration::exponential(2.0));
    let idle = alone.exact(Kind::Exactly(0).into()).unwrap();
    for (share, is_stable) in [(0.999, true), (1.001, false)] {
        let mut queue = alone
            .clone()
            .with(|queue| queue.discipline = Discipline::Preemptive);
        queue
            .classes
            .push(mmc(share * idle, 1.0, 1).classes.remove(0));
        let found = solve(
            &queue,
            &[Kind::Present, Kind::Throughput].map(|kind| Measure::of(kind, Some(1))),
        );
        assert_eq!(found[0].is_finite(), is_stable);
        assert!(is_close(found[1], idle * f64::min(share, 1.0), 1e-8));
    }
}

#[test]
fn a_value_does_not_depend_on_the_points_before_it() {
    let asked = [Kind::Waiting.into(), Kind::ServiceLevel(1.0).into()];
    let (mut chain, mut values) = (MarkovChain::default(), [0.0; 2]);
    for load in [0.9, 0.3, 0.31, 1.2, 0.0, 0.9] {
        let queue = retrial(load, 3, 2.0);
        chain.evaluate(&queue, &asked, &mut values).unwrap();
        assert_eq!(values[..], solve(&queue, &asked));
    }
}

#[test]
fn thousands_of_servers_do_not_overflow() {
    let queue = mmc(6000.0, 1.0, 5000).with(|queue| {
        queue.capacity = Some(9000);
        queue.lines = 2;
    });
    let asked = [
        Kind::Present,
        Kind::Blocked,
        Kind::Exactly(8000),
        Kind::AllBusy,
    ]
    .map(Measure::from);
    for (found, measure) in solve(&queue, &asked).into_iter().zip(asked) {
        assert!(
            is_close(found, queue.exact(measure).unwrap(), 1e-8),
            "{measure:?}: {found}"
        );
    }
}

#[test]
fn too_many_states_are_refused_with_their_count() {
    let mut queue = mmc(90.0, 1.0, 100).with(|queue| queue.capacity = Some(100));
    queue.classes[0].service.shape = Shape::Erlang { phases: 5 };
    let refusal = MarkovChain::default().evaluate(&queue, &[Kind::Present.into()], &mut [0.0]);
    // There are C(105, 5) = 96,560,646 ways for 100 servers to be idle or in one of five phases.
    let Err(SolveError::ChainTooLarge { states, .. }) = refusal else {
        panic!("{refusal:?}");
    };
    assert!(is_close(states, 96_560_646.0, 0.05), "{states}");

    queue.classes[0].service.shape = Shape::Deterministic;
    assert!(!MarkovChain::default().supports(&queue, Kind::Present.into()));
}
