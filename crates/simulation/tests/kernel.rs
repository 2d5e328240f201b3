//! The kernel against the engine on the same draws, and against the formulas. A statistical check
//! fails at six standard errors of 32 replications, a false-alarm rate of about one in a million.

use std::sync::atomic::AtomicBool;

use Kind::*;
use fuzzyq_convergence::{RunningMean, controlled};
use fuzzyq_queue::{Batch, Class, Duration, Kind, Queue, Scale, Servers, Shape, Stability};
use fuzzyq_simulation::{Replication, Run, suits_kernel};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const OVER_CUSTOMERS: [Kind; 10] = [
    Sojourn,
    Wait,
    Delayed,
    Blocked,
    Abandoned,
    ServiceLevel(0.0),
    ServiceLevel(0.3),
    WaitQuantile(0.9),
    SojournQuantile(0.8),
    SojournMoment(2),
];

/// These are the times between two arrivals, so both methods give them exactly.
fn shares_of_time(servers: u32) -> [Kind; 5] {
    [
        Exactly(0),
        Exactly(servers),
        MoreThan(1),
        MoreThan(servers + 2),
        AllBusy,
    ]
}

fn run(queues: &[Queue<f64>], kinds: &[Kind], customers: u64) -> Run {
    Run {
        seed: 1,
        study: 0,
        pairs_periods: false,
        replications: 2..5,
        warmup: 1000,
        checkpoints: vec![customers / 3, customers],
        measures: kinds.iter().map(|&kind| kind.into()).collect(),
        models: queues.iter().cloned().map(Into::into).collect(),
    }
}

fn by_kernel(run: &Run) -> Vec<Vec<Replication>> {
    assert!(suits_kernel(&run.models[0], &run.measures));
    run.simulate(&AtomicBool::new(false)).unwrap()
}

fn lasting(mean: f64, shape: Shape) -> Duration<f64> {
    Duration {
        shape,
        scale: Scale::Mean,
        value: mean,
    }
}

fn markov(servers: u32, load: f64) -> Queue<f64> {
    let arrival = Duration::exponential(load * f64::from(servers));
    Queue::new(vec![Class::new(arrival, Duration::exponential(1.0))])
        .with_servers(Servers::Finite(servers))
}

fn impatient(mut queue: Queue<f64>, mean: f64) -> Queue<f64> {
    queue.classes[0].patience = Some(lasting(mean, Shape::Exponential));
    queue
}

fn batched(mut queue: Queue<f64>, batch: Batch<f64>) -> Queue<f64> {
    queue.classes[0].batch = batch;
    queue.classes[0].arrival.value /= batch.mean();
    queue
}

fn with_room(queue: Queue<f64>, capacity: u32) -> Queue<f64> {
    let capacity = Some(capacity);
    queue.with(|queue| queue.capacity = capacity)
}

/// Times are tenths, so that with deterministic shapes many events are simultaneous.
fn random_queue(rng: &mut Xoshiro256PlusPlus, shapes: &[Shape]) -> Queue<f64> {
    let servers: u32 = *[1, 1, 2, 3, 5, 20, 37, 150].choose(rng).unwrap();
    let batches = [
        Batch::Fixed(3),
        Batch::Geometric(2.5),
        Batch::Geometric(1.0),
    ];
    let batch = *batches
        .get(rng.random_range(0..7))
        .unwrap_or(&Batch::Fixed(1));
    let gap = 0.1 * f64::from(rng.random_range(1..4));
    let full = 10.0 * gap * f64::from(servers) / batch.mean();
    let service = 0.1 * (full * [0.0, 0.5, 0.8, 0.9, 1.0, 1.5].choose(rng).unwrap()).floor();
    let patience = *[0.0, 0.1, 0.3, 2.0, f64::INFINITY].choose(rng).unwrap();
    let [gap, service, patience] =
        [gap, service, patience].map(|mean| lasting(mean, *shapes.choose(rng).unwrap()));
    let class = Class {
        batch,
        patience: rng.random_bool(0.6).then_some(patience),
        ..Class::new(gap, service)
    };
    let line = [0, 1, 7, 40].get(rng.random_range(0..8));
    Queue::new(vec![class])
        .with_servers(if rng.random_ratio(1, 12) {
            Servers::Infinite
        } else {
            Servers::Finite(servers)
        })
        .with(|queue| queue.capacity = line.map(|line| servers + line))
}

#[track_caller]
fn assert_agree(queue: &Queue<f64>, kinds: &[Kind], customers: u64, tolerance: f64) {
    let run = run(std::slice::from_ref(queue), kinds, customers);
    let by_events = run.simulate_events(&AtomicBool::new(false)).unwrap();
    for (kernel, engine) in by_kernel(&run)[0].iter().zip(&by_events[0]) {
        let [kernel, engine] = [kernel, engine].map(|r| &r.observations[1].values);
        for ((a, b), kind) in kernel.iter().zip(engine).zip(kinds) {
            assert!(
                (a - b).abs() <= tolerance * (b.abs() + 0.1),
                "{kind:?}: {a} and {b} for {queue:?}"
            );
        }
    }
}

fn assert_random_queues_agree(shapes: &[Shape]) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let queues = std::iter::repeat_with(|| random_queue(&mut rng, shapes));
    let stable = queues.filter(|queue| queue.worst_stability() == Stability::Stable);
    for queue in stable.take(300) {
        assert_agree(&queue, &OVER_CUSTOMERS, 4000, 1e-7);
        let shares = shares_of_time(queue.server_count().min(9.0) as u32);
        assert_agree(&queue, &shares, 4000, 1e-7);
    }
}

#[test]
fn the_kernel_and_the_engine_agree_on_the_same_draws() {
    let shapes = [
        Shape::gamma(0.7),
        Shape::lognormal(1.2),
        Shape::weibull(0.6),
        Shape::hyperexponential(2.0),
        Shape::uniform(0.5),
        Ok(Shape::Erlang { phases: 2 }),
        Ok(Shape::Exponential),
        Ok(Shape::Deterministic),
    ];
    assert_random_queues_agree(&shapes.map(Result::unwrap));
}

#[test]
fn they_agree_on_the_order_of_simultaneous_events() {
    assert_random_queues_agree(&[Shape::Deterministic]);
}

#[test]
fn they_agree_on_pools_that_grow_as_they_fill() {
    let kinds = [OVER_CUSTOMERS.as_slice(), &shares_of_time(700)].concat();
    for queue in [
        markov(700, 0.98),
        with_room(markov(700, 1.1), 1300),
        with_room(markov(700, 1.0), 700),
        with_room(impatient(markov(3, 1.5), 100.0), 1_000_000),
        markov(1_000_000, 7e-4),
    ] {
        assert_agree(&queue, &kinds, 30_000, 1e-7);
    }
}

#[test]
fn they_agree_on_batches_that_almost_never_come() {
    let mut queue = with_room(batched(markov(1, 0.0), Batch::Fixed(6)), 5);
    queue.classes[0].service = lasting(0.1, Shape::Deterministic);
    queue.classes[0].patience = Some(lasting(0.3, Shape::Deterministic));
    assert_agree(&queue, &OVER_CUSTOMERS, 3000, 1e-7);
    assert_agree(
        &batched(markov(2, 1e-5), Batch::Geometric(3.0)),
        &OVER_CUSTOMERS,
        3000,
        1e-7,
    );
}

/// The kernel counts a stay whole when it begins, so the two differ at the ends of a run.
#[test]
fn they_agree_on_time_averages_but_for_the_ends() {
    let queue = with_room(impatient(markov(3, 1.2), 2.0), 8);
    let kinds = [Present, Waiting, Utilization, Throughput];
    assert_agree(&queue, &kinds, 100_000, 1e-3);
}

#[test]
fn a_replication_is_the_same_whatever_shares_its_run() {
    let queues = [
        with_room(impatient(markov(1, 0.9), 1.0), 1),
        with_room(impatient(markov(20, 1.1), f64::INFINITY), 20),
        with_room(impatient(markov(600, 0.3), 0.0), 900),
        batched(impatient(markov(4, 0.9), 2.0), Batch::Geometric(2.0)),
        batched(impatient(markov(5, 0.9), 2.0), Batch::Geometric(3.0)),
    ];
    let kinds = [OVER_CUSTOMERS.as_slice(), &shares_of_time(5), &[Present]].concat();
    let together = by_kernel(&run(&queues, &kinds, 5000));
    for (queue, together) in queues.into_iter().zip(together) {
        let alone = Run {
            replications: 4..5,
            ..run(&[queue], &kinds, 5000)
        };
        assert_eq!(by_kernel(&alone)[0][0], together[2]);
    }
}

fn thirty_two(queue: &Queue<f64>, kinds: &[Kind]) -> Vec<Replication> {
    let block = |first| Run {
        replications: first..first + 8,
        warmup: 5000,
        ..run(std::slice::from_ref(queue), kinds, 100_000)
    };
    let blocks = [0, 8, 16, 24].map(|first| by_kernel(&block(first)).remove(0));
    blocks.concat()
}

#[test]
fn the_kernel_meets_the_formulas_and_its_controls_have_mean_zero() {
    let mut erlang_b = with_room(markov(10, 0.9), 10);
    erlang_b.classes[0].service.shape = Shape::lognormal(1.2).unwrap();
    let means = [Present, Waiting, Utilization, Throughput];
    let kinds = [OVER_CUSTOMERS.as_slice(), &shares_of_time(8), &means].concat();
    for queue in [
        markov(10, 0.8),
        impatient(markov(20, 0.95), 2.0),
        impatient(markov(200, 1.02), 0.5),
        with_room(markov(3, 1.1), 10),
        with_room(impatient(markov(5, 1.3), 1.0), 12),
        erlang_b,
        batched(markov(1, 0.6), Batch::Fixed(4)),
        batched(markov(1, 0.6), Batch::Geometric(2.5)),
    ] {
        let replications = thirty_two(&queue, &kinds);
        let last = || replications.iter().map(|r| &r.observations[1]);
        let controls: Vec<_> = last().map(|o| o.controls).collect();
        let assert_mean = |values: Vec<f64>, expected: f64, about: &dyn std::fmt::Debug| {
            let found: RunningMean = values.into_iter().collect();
            // A ratio over n customers has a bias of order 1/n.
            let allowed = 6.0 * found.standard_error() + 1e-4 * expected + 1e-6;
            let miss = found.mean() - expected;
            assert!(miss.abs() <= allowed, "{about:?} by {miss}: {queue:?}");
        };
        for k in 0..2 {
            assert_mean(controls.iter().map(|c| c[k]).collect(), 0.0, &k);
        }
        let mut checked = 0;
        for (i, kind) in kinds.iter().enumerate() {
            if let Ok(exact) = queue.exact((*kind).into()) {
                let values: Vec<_> = last().map(|o| o.values[i]).collect();
                assert_mean(controlled(&values, &controls), exact, kind);
                checked += 1;
            }
        }
        assert!(checked >= 8, "{checked}: {queue:?}");
    }
}

#[test]
fn a_line_that_has_not_settled_shows_its_growth() {
    let growth = |queue| {
        let replications = thirty_two(&queue, &[Wait]);
        replications.iter().map(|r| r.growth[0]).sum::<f64>() / 32.0
    };
    // Of 100,000 arrivals at twice full load, half are left over.
    for queue in [
        with_room(markov(2, 2.0), 1_000_000),
        impatient(markov(2, 2.0), 1e12),
    ] {
        assert!((growth(queue) - 50_000.0).abs() < 400.0);
    }
    assert!(growth(impatient(markov(2, 2.0), 3.0)).abs() < 5.0);
}
