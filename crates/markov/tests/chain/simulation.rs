//! The chain and the closed forms against the simulation, on every mix of features.
//! A comparison fails at six standard
//! errors of 32 replications, which has a false-alarm rate of about one in a million.

use std::sync::atomic::AtomicBool;

use fuzzyq_convergence::{RunningMean, controlled};
use fuzzyq_queue::Stability;
use fuzzyq_simulation::Run;

use super::*;

const REPLICATIONS: u32 = 32;

/// Gives the exact values of those measures that it can, and drops the others.
type Exact = fn(&Queue<f64>, &mut Vec<Measure>) -> Vec<f64>;

fn by_chain(queue: &Queue<f64>, asked: &mut Vec<Measure>) -> Vec<f64> {
    asked.retain(|&m| MarkovChain::default().supports(queue, m));
    if !is_quick(queue, asked, 0.03) {
        asked.clear();
    }
    solve(queue, asked)
}

fn by_formula(queue: &Queue<f64>, asked: &mut Vec<Measure>) -> Vec<f64> {
    asked.retain(|&measure| queue.exact(measure).is_ok());
    asked
        .iter()
        .flat_map(|&measure| queue.exact(measure))
        .collect()
}

/// Returns how many values were compared.
fn compare(queues: impl Iterator<Item = Queue<f64>>, exact: Exact, customers: u64) -> usize {
    let (mut compared, mut misses) = (0, Vec::new());
    for queue in queues.filter(|queue| queue.relaxation_time() < customers as f64 / 40.0) {
        let mut asked = measures(&queue);
        asked.retain(|&m| queue.structural_value(m).is_none());
        if queue.worst_stability() != Stability::Stable {
            // A finite run cannot show the limits of an endless line, but only of the classes beside it.
            asked.retain(|m| {
                m.class
                    .is_some_and(|k| queue.stability(k) == Stability::Stable)
            });
        }
        let exact_values = exact(&queue, &mut asked);
        if asked.is_empty() {
            continue;
        }
        let run = Run {
            seed: 1,
            study: 0,
            pairs_periods: false,
            replications: 0..REPLICATIONS,
            warmup: customers / 4,
            checkpoints: vec![customers],
            measures: asked.clone(),
            models: vec![queue.clone().into()],
        };
        let replications = run
            .simulate_events(&AtomicBool::new(false))
            .unwrap()
            .remove(0);
        let controls: Vec<_> = replications
            .iter()
            .map(|r| r.observations[0].controls)
            .collect();
        for (index, expected) in exact_values.into_iter().enumerate() {
            let values: Vec<_> = replications
                .iter()
                .map(|r| r.observations[0].values[index])
                .collect();
            let found: RunningMean = controlled(&values, &controls).into_iter().collect();
            let kind = asked[index].kind;
            // What most runs never see has no standard error to speak of. It must be rare, though.
            let is_extreme =
                |value: &f64| *value == 0.0 || (kind.is_probability() && *value == 1.0);
            let unseen = values.iter().copied().filter(is_extreme).count() as u32;
            let allowed = match kind {
                _ if found.mean().is_nan() => continue,
                Kind::AllBusyAt(_) | Kind::Transition(..) if unseen > 0 => continue,
                _ if kind.quantile().is_some() => 0.01 * expected,
                _ if unseen > REPLICATIONS / 2 && expected != 0.0 => 5.0 / customers as f64,
                // Ratios over a run of n customers have a bias of order 1/n.
                _ => 2.0 * expected / customers as f64 + 1e-12,
            };
            if (found.mean() - expected).abs() > 6.0 * found.standard_error() + allowed {
                let (mean, error) = (found.mean(), found.standard_error());
                misses.push(format!(
                    "{mean} ± {error} for {expected}: {:?} of {queue:?}",
                    asked[index]
                ));
            }
            compared += 1;
        }
    }
    assert!(
        misses.is_empty(),
        "{} misses:\n{}",
        misses.len(),
        misses.join("\n")
    );
    compared
}

#[test]
fn the_chain_agrees_on_every_mix_of_features() {
    let compared = compare(queues(1).take(200), by_chain, 4000);
    assert!(compared > 1000, "{compared}");
}

#[test]
#[ignore = "takes minutes"]
fn the_chain_agrees_on_many_more() {
    let compared = compare(queues(2).chain(queues(3)), by_chain, 10_000);
    assert!(compared > 3000, "{compared}");
}

#[test]
fn the_chain_agrees_on_groups_chats_and_redials() {
    let compared = compare(groups::small_queues(1).take(80), by_chain, 4000);
    assert!(compared > 500, "{compared}");
    let compared = compare(groups::mixed_chats(), by_chain, 20_000);
    assert!(compared > 100, "{compared}");
}

#[test]
#[ignore = "takes minutes"]
fn the_chain_agrees_on_many_more_groups() {
    let compared = compare(groups::small_queues(2).take(400), by_chain, 10_000);
    assert!(compared > 2500, "{compared}");
}

#[test]
fn the_chain_agrees_in_heavy_traffic() {
    let is_patient = |queue: &Queue<f64>| queue.serves_everyone() && queue.classes.len() == 1;
    let heavy = queues(4)
        .filter(is_patient)
        .map(|queue| loaded(queue, 0.95));
    let compared = compare(heavy.take(6), by_chain, 100_000);
    assert!(compared > 40, "{compared}");
}

#[test]
fn every_formula_agrees() {
    let regular = [0.5, 0.8].map(|load| {
        let mut queue = mmc(3.0 * load, 1.0, 3);
        queue.classes[0].service.shape = Shape::Deterministic;
        queue
    });
    let compared = compare(
        arbitrary::queues(2).take(160).chain(regular),
        by_formula,
        8000,
    );
    assert!(compared > 400, "{compared}");
}
