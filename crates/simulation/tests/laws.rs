//! Random models against laws; `fuzzyq-markov` holds them to exact values.
//! A statistical check fails at six standard errors of 32 replications, which has a false-alarm rate
//! of about one in a million.

use std::sync::atomic::AtomicBool;

use fuzzyq_convergence::RunningMean;
use fuzzyq_queue::{
    Class, Duration, Feature, Kind, Measure, Queue, Servers, Shape, Stability, arbitrary,
};
use fuzzyq_simulation::{Replication, Run};

use Kind::*;

fn run(queue: &Queue<f64>, measures: &[Measure], replications: u32, customers: u64) -> Run {
    let (measures, models) = (measures.to_vec(), vec![queue.clone().into()]);
    Run {
        seed: 1,
        study: 0,
        pairs_periods: false,
        replications: 0..replications,
        warmup: 2000,
        checkpoints: vec![customers],
        measures,
        models,
    }
}

fn by_events(run: &Run) -> Vec<Replication> {
    run.simulate_events(&AtomicBool::new(false))
        .unwrap()
        .remove(0)
}

#[track_caller]
fn assert_mean(values: &[f64], expected: f64, about: &dyn std::fmt::Debug) {
    let found: RunningMean = values.iter().copied().collect();
    // Ratios over a run of n customers have a bias of order 1/n.
    let allowed = 6.0 * found.standard_error() + 2e-4 * expected;
    assert!(
        (found.mean() - expected).abs() <= allowed,
        "{} for {expected}: {about:?}",
        found.mean()
    );
}

/// Random queues that forget their start well within the warm-up.
fn brisk_queues(count: usize) -> impl Iterator<Item = Queue<f64>> {
    arbitrary::queues(2)
        .filter(|q| q.worst_stability() != Stability::Undecided && q.relaxation_time() < 150.0)
        .take(count)
}

#[test]
fn littles_law_holds_and_customers_are_conserved() {
    let measures = [
        Present,
        Waiting,
        Sojourn,
        Wait,
        Throughput,
        Blocked,
        Abandoned,
        FactorialMoment(1),
    ]
    .map(Measure::from);
    for queue in brisk_queues(100)
        .filter(|q| q.worst_stability() == Stability::Stable && q.population.is_none())
    {
        let losses = (0..queue.classes.len())
            .flat_map(|k| [Blocked, Abandoned].map(|kind| Measure::of(kind, Some(k))));
        let measures = Vec::from_iter(measures.into_iter().chain(losses));
        let mut gaps = [const { Vec::new() }; 3];
        for replication in by_events(&run(&queue, &measures, 32, 6000)) {
            let [
                l,
                lq,
                w,
                wq,
                throughput,
                blocked,
                abandoned,
                by_state,
                ref losses @ ..,
            ] = replication.observations[0].values[..]
            else {
                unreachable!()
            };
            assert!((l - by_state).abs() <= 1e-7 * l, "{queue:?}");
            // A class's attempts are its fresh customers, and those of its lost attempts who come back.
            let attempts = |(class, lost): (&Class<f64>, &[f64])| match class.redial_chance() {
                0.0 => class.flow(),
                chance => class.flow() / (1.0 - chance * (lost[0] + lost[1])),
            };
            let flow: f64 = queue
                .classes
                .iter()
                .zip(losses.chunks(2))
                .map(attempts)
                .sum();
            let admitted = flow * (1.0 - blocked);
            let misses = [
                l / (admitted * w),
                (1.0 + lq) / (1.0 + admitted * wq),
                throughput / (admitted - flow * abandoned),
            ];
            gaps.iter_mut()
                .zip(misses)
                .for_each(|(gaps, miss)| gaps.push(miss));
        }
        gaps.iter().for_each(|gaps| assert_mean(gaps, 1.0, &queue));
    }
}

#[test]
fn both_ways_of_timing_retrials_agree() {
    let class = Class {
        patience: Some(Duration::exponential(0.2)),
        ..Class::new(Duration::exponential(2.7), Duration::exponential(1.0))
    };
    let with_retrials = |shape| {
        let retrial = Some(Duration {
            shape,
            ..Duration::exponential(1.5)
        });
        let queue = Queue::new(vec![class.clone()])
            .with_servers(Servers::Finite(3))
            .with(|queue| queue.retrial = retrial);
        by_events(&run(&queue, &[Waiting.into()], 32, 20_000))
            .into_iter()
            .map(|r| r.observations[0].values[0])
    };
    let shared = with_retrials(Shape::Exponential);
    let ratios: Vec<_> = shared
        .zip(with_retrials(Shape::gamma(1.000_001).unwrap()))
        .map(|(a, b)| a / b)
        .collect();
    assert_mean(&ratios, 1.0, &"retrials");
}

/// `AllBusy` must hear of each change as it happens, so with it every abandonment is a scheduled event.
#[test]
fn both_ways_of_timing_abandonment_agree() {
    use Feature::{Classes, Patience, Priority};
    let measures = [
        Present,
        Waiting,
        Sojourn,
        Wait,
        Abandoned,
        ServiceLevel(0.5),
        AllBusy,
    ]
    .map(Measure::from);
    let in_line = |q: &Queue<f64>| q.has(Patience) && q.has_only(&[Classes, Patience, Priority]);
    for queue in arbitrary::queues(3).filter(in_line).take(60) {
        let [noticed_late, by_alarm] = [&measures[..6], &measures].map(|measures| {
            let mut replication = by_events(&run(&queue, measures, 1, 40_000)).remove(0);
            (
                replication.observations.remove(0).values,
                replication.growth,
                replication.cut_short,
            )
        });
        assert_eq!((noticed_late.1, noticed_late.2), (by_alarm.1, by_alarm.2));
        for (a, b) in noticed_late.0.into_iter().zip(by_alarm.0) {
            assert!(
                a == b || (a - b).abs() <= 1e-9 * b,
                "{a} and {b}: {queue:?}"
            );
        }
    }
}

#[test]
fn a_queue_gives_the_same_results_alone_as_with_others_that_share_its_draws() {
    let measures = [Present, Wait, Abandoned, AllBusyAt(1.0)].map(Measure::from);
    for queue in arbitrary::queues(4).take(25) {
        // With the first class's rate alone changed, the queues drift far apart in their streams.
        let queues = [1.0, 0.1, 0.99, 3.0].map(|factor| {
            let mut queue = queue.clone();
            queue.classes[0].arrival.value *= factor;
            queue
        });
        let alone = |queue| Run {
            checkpoints: vec![5000, 60_000],
            ..run(queue, &measures, 1, 0)
        };
        let together = Run {
            models: queues.clone().map(Into::into).into(),
            ..alone(&queue)
        };
        let together = together.simulate_events(&AtomicBool::new(false)).unwrap();
        for (queue, found) in queues.iter().zip(together) {
            assert_eq!(found, by_events(&alone(queue)), "{queue:?}");
        }
    }
}
