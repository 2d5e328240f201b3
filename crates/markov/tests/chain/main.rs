//! The chain against closed forms, against simulation, and against itself by another route.

mod formulas;
mod groups;
mod hard_cases;
mod simulation;

use fuzzyq_markov::MarkovChain;
use fuzzyq_queue::{Class, Duration, Evaluator, Kind, Measure, Queue, Servers, Shape, arbitrary};

/// Random queues whose durations have phases, each with a new mix of features.
fn queues(seed: u64) -> impl Iterator<Item = Queue<f64>> {
    let mut seen = Vec::new();
    let queues = with_chains(seed).take(20_000);
    queues.filter(move |queue| {
        let mix = (queue.features(), queue.servers());
        let is_new = !seen.contains(&mix);
        seen.extend(is_new.then_some(mix));
        is_new
    })
}

/// The random queues whose features the chain knows.
fn with_chains(seed: u64) -> impl Iterator<Item = Queue<f64>> {
    let has_chain =
        |queue: &Queue<f64>| MarkovChain::default().supports(queue, Kind::Present.into());
    arbitrary::queues(seed).map(with_phases).filter(has_chain)
}

fn with_phases(mut queue: Queue<f64>) -> Queue<f64> {
    let of_classes = (queue.classes.iter_mut()).flat_map(|c| {
        [
            Some(&mut c.arrival),
            Some(&mut c.service),
            c.patience.as_mut(),
        ]
    });
    let (uptime, repair) = (queue.breakdown.as_mut())
        .map(|b| (&mut b.uptime, &mut b.repair))
        .unzip();
    let others = [
        queue.retrial.as_mut(),
        queue.vacation.as_mut(),
        uptime,
        repair,
    ];
    for duration in of_classes.chain(others).flatten() {
        duration.shape = match duration.shape {
            Shape::Deterministic => Shape::Erlang { phases: 3 },
            Shape::Lognormal { .. } => Shape::Erlang { phases: 2 },
            Shape::Weibull { .. } | Shape::Uniform { .. } => Shape::Exponential,
            other => other,
        };
    }
    queue
}

/// Every kind of measure, for all customers and for the last class, the means of each class, and
/// the measures of each group.
fn measures(queue: &Queue<f64>) -> Vec<Measure> {
    let mut measures: Vec<_> = arbitrary::measures(queue).collect();
    if let class @ Some(1..) = queue.classes.len().checked_sub(1) {
        let is_of_servers =
            |kind: &Kind| kind.traits().spans_lines || matches!(kind, Kind::Transition(..));
        let kinds = arbitrary::KINDS
            .into_iter()
            .filter(|kind| !is_of_servers(kind));
        measures.extend(kinds.map(|kind| Measure::of(kind, class)));
    }
    for group in (0..queue.groups().len() as u16).map(Some) {
        let of_class = Measure::of(Kind::Throughput, Some(queue.classes.len() - 1));
        let of_group = [Kind::Utilization.into(), Kind::Throughput.into(), of_class];
        measures.extend(of_group.map(|measure| Measure { group, ..measure }));
    }
    measures
}

/// The queue with its arrivals scaled to ask for this share of the servers' time.
fn loaded(mut queue: Queue<f64>, load: f64) -> Queue<f64> {
    let offered = queue.classes.iter().map(Class::load).sum::<f64>() * queue.completion_factor()
        / queue.server_count();
    // Balking thins the demand of a long line, unless it rules one out.
    let demand = Some(queue.demand(&queue.classes))
        .filter(|&demand| demand > 0.0)
        .unwrap_or(offered);
    let factor = load / (queue.members() * demand);
    (queue.classes.iter_mut()).for_each(|class| class.arrival.value *= factor);
    queue
}

/// Whether the chain takes no more than about `seconds`.
fn is_quick(queue: &Queue<f64>, measures: &[Measure], seconds: f64) -> bool {
    MarkovChain::default()
        .cost(queue, measures, 1.0, seconds)
        .is_ok()
}

#[track_caller]
fn solve(queue: &Queue<f64>, measures: &[Measure]) -> Vec<f64> {
    let mut values = vec![0.0; measures.len()];
    let solved = MarkovChain::default().evaluate(queue, measures, &mut values);
    assert_eq!(solved, Ok(()), "{measures:?} of {queue:?}");
    values
}

fn mmc(arrival: f64, service: f64, servers: u32) -> Queue<f64> {
    let class = Class::new(
        Duration::exponential(arrival),
        Duration::exponential(service),
    );
    Queue::new(vec![class]).with_servers(Servers::Finite(servers))
}

fn is_close(found: f64, expected: f64, tolerance: f64) -> bool {
    found == expected || (found - expected).abs() <= tolerance * expected.abs()
}
