//! Splitting against closed forms where events are rare, and against the engine where they are not.
//! Each comparison allows five standard errors, so the 200 or so here raise a false alarm in
//! a few seeds of 1,000, allowing for the skew of 48 replications.

use std::sync::atomic::AtomicBool;

use fuzzyq_convergence::RunningMean;
use fuzzyq_queue::Kind::{self, *};
use fuzzyq_queue::{
    Batch, Breakdown, Class, ClosedForm, Duration, Evaluator, Measure, Queue, Servers, Shape,
    arbitrary,
};
use fuzzyq_simulation::{Run, SimulationError, SplittingPlan, can_split};

static GO_ON: AtomicBool = AtomicBool::new(false);

fn duration(shape: Shape, rate: f64) -> Duration<f64> {
    Duration {
        shape,
        ..Duration::exponential(rate)
    }
}

fn queue(load: f64, service: Shape, servers: u32, capacity: Option<u32>) -> Queue<f64> {
    let class = Class::new(Duration::exponential(load), duration(service, 1.0));
    Queue::new(vec![class])
        .with_servers(Servers::Finite(servers))
        .with(|queue| queue.capacity = capacity)
}

fn run(queue: &Queue<f64>, kinds: &[Kind]) -> Run {
    Run {
        seed: 1,
        study: 0,
        pairs_periods: false,
        replications: 0..48,
        warmup: 600,
        checkpoints: vec![2000],
        measures: kinds.iter().map(|&kind| kind.into()).collect(),
        models: vec![queue.clone().into()],
    }
}

fn plans(run: &Run) -> Vec<SplittingPlan> {
    run.survey(2_000_000, &GO_ON).unwrap().plans
}

fn split(run: &Run) -> Vec<(Measure, RunningMean)> {
    let mut found = Vec::new();
    for plan in plans(run) {
        let replications = run.split(&plan, u64::MAX, &GO_ON).unwrap().unwrap();
        for (index, &measure) in plan.measures.iter().enumerate() {
            found.push((measure, replications.iter().map(|r| r[0][index]).collect()));
        }
    }
    found
}

/// The measures of `queue` are those that a formula gives for `like`.
#[track_caller]
fn assert_exact(queue: &Queue<f64>, like: &Queue<f64>, kinds: &[Kind]) {
    let found = split(&run(queue, kinds));
    assert_eq!(found.len(), kinds.len(), "{queue:?}");
    for (measure, values) in found {
        let mut exact = [0.0];
        ClosedForm.evaluate(like, &[measure], &mut exact).unwrap();
        let (mean, noise, [exact]) = (values.mean(), values.standard_error(), exact);
        assert!(
            exact < 1e-4 && noise < 0.15 * exact && (mean - exact).abs() < 5.0 * noise,
            "{measure:?}: {mean:e} ± {noise:e} for {exact:e} in {queue:?}"
        );
    }
}

#[test]
fn rare_events_match_their_formulas() {
    let markov = |load, servers, capacity| queue(load, Shape::Exponential, servers, capacity);
    let mut impatient = markov(5.0, 20, None);
    impatient.classes[0].patience = Some(Duration::exponential(0.5));
    let finite_source = markov(0.05, 10, Some(12)).with(|queue| queue.population = Some(30));
    let waits = [Wait, Waiting, Delayed, AllBusy];
    let table: [(Queue<f64>, &[Kind]); 8] = [
        (markov(2.0, 14, None), &waits),
        (markov(0.9, 1, None), &[MoreThan(100)]),
        (markov(1.5, 3, Some(30)), &[Blocked, Exactly(25)]),
        (markov(30.0, 50, None), &[Exactly(0), Exactly(80)]),
        (impatient, &[Abandoned, Wait]),
        (finite_source, &[Blocked, Delayed]),
        (queue(0.5, Shape::Deterministic, 1, None), &[MoreThan(16)]),
        (
            queue(0.5, Shape::lognormal(0.7).unwrap(), 1, None),
            &[MoreThan(25)],
        ),
    ];
    for (queue, kinds) in table {
        assert_exact(&queue, &queue, kinds);
    }
}

/// Erlang's loss depends only on the mean time for which a customer holds a server.
#[test]
fn losses_are_erlangs_whatever_the_distributions() {
    let erlang = |load| queue(load, Shape::Exponential, 14, Some(14));
    let shapes = [
        Ok(Shape::Deterministic),
        Shape::gamma(0.5),
        Shape::lognormal(1.5),
        Shape::weibull(1.5),
        Shape::hyperexponential(2.0),
        Shape::uniform(0.5),
    ];
    for shape in shapes.map(Result::unwrap) {
        let mut loss = queue(2.0, shape, 14, Some(14));
        assert_exact(&loss, &erlang(2.0), &[Blocked]);
        loss.breakdown = Some(Breakdown {
            uptime: Duration::exponential(0.5),
            repair: duration(shape, 2.0),
        });
        assert_exact(&loss, &erlang(2.5), &[Blocked]);
    }
}

#[test]
fn every_feature_behaves_as_in_the_engine() {
    let kinds = [
        Waiting,
        Wait,
        Delayed,
        Blocked,
        Abandoned,
        AllBusy,
        Exactly(0),
        MoreThan(5),
    ];
    let allowed =
        |queue: &Queue<f64>| can_split(queue, MoreThan(5).into()) && queue.relaxation_time() < 60.0;
    // Here a service ends just as patience does, and just as the next batch comes.
    let deterministic = |rate| duration(Shape::Deterministic, rate);
    let ties = Queue::new(vec![Class {
        batch: Batch::Geometric(2.0),
        patience: Some(deterministic(5.0)),
        ..Class::new(deterministic(10.0 / 3.0), deterministic(10.0))
    }]);
    let mut in_pairs = queue(0.3, Shape::Exponential, 1, Some(7));
    in_pairs.classes[0].batch = Batch::Fixed(2);
    let queues = arbitrary::queues(3).filter(allowed).take(30);
    let mut compared = 0;
    for queue in queues.chain([ties, in_pairs]) {
        let is_open = |&kind: &Kind| {
            can_split(&queue, kind.into()) && queue.structural_value(kind.into()).is_none()
        };
        let run = run(&queue, &Vec::from_iter(kinds.into_iter().filter(is_open)));
        let plain = run.simulate_events(&GO_ON).unwrap().concat();
        for (measure, values) in split(&run) {
            let index = run.measures.iter().position(|&m| m == measure).unwrap();
            let seen: RunningMean =
                (plain.iter().map(|r| r.observations[0].values[index])).collect();
            let noise = seen.standard_error().hypot(values.standard_error());
            if seen.mean() > 10.0 * seen.standard_error() {
                compared += 1;
                assert!(
                    (seen.mean() - values.mean()).abs() < 5.0 * noise + 1e-3 * seen.mean(),
                    "{measure:?}: {} for {} in {queue:?}",
                    values.mean(),
                    seen.mean()
                );
            }
        }
    }
    assert!(compared > 120, "{compared}");
}

#[test]
fn a_replication_is_the_same_in_any_block() {
    let mut run = run(&queue(0.5, Shape::Deterministic, 1, None), &[MoreThan(9)]);
    let plan = &plans(&run)[0];
    let mut block = |replications| {
        run.replications = replications;
        run.split(plan, u64::MAX, &GO_ON).unwrap().unwrap()
    };
    assert_eq!(block(0..3)[2..], block(2..3));
}

#[test]
fn work_is_bounded_and_can_be_cancelled() {
    let queue = queue(0.9, Shape::Exponential, 1, None);
    let run = run(&queue, &[MoreThan(1_000_000), MoreThan(50)]);
    let plans = plans(&run);
    assert_eq!(plans[0].measures, [MoreThan(50).into()]);
    assert_eq!(run.split(&plans[0], 100, &GO_ON), Ok(None));
    assert_eq!(
        run.survey(u64::MAX, &AtomicBool::new(true)),
        Err(SimulationError::Cancelled)
    );
}
