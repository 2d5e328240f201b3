//! Every closed form on random models, to a relative 1e-8 however small the value.

use fuzzyq_queue::{Part, Scale};

use super::*;

/// Compares all that has a formula, and returns the values compared.
fn compare(queues: impl Iterator<Item = Queue<f64>>, tolerance: f64) -> Vec<f64> {
    let (mut compared, mut misses) = (Vec::new(), Vec::new());
    for queue in queues {
        let mut asked = measures(&queue);
        asked.extend(
            [
                Kind::Exactly(30),
                Kind::MoreThan(40),
                Kind::WaitQuantile(0.9999),
            ]
            .map(Measure::from),
        );
        asked.retain(|&m| MarkovChain::default().supports(&queue, m));
        asked.retain(|&m| queue.structural_value(m).is_none() && queue.exact(m).is_ok());
        if queue.worst_stability() != fuzzyq_queue::Stability::Stable {
            asked.retain(|m| !matches!(m.kind, Kind::Transition(..)));
        }
        // Flow balance alone is not worth a large chain.
        if !asked.iter().any(|m| m.kind == Kind::Waiting) || !is_quick(&queue, &asked, 0.005) {
            continue;
        }
        for (&measure, found) in asked.iter().zip(solve(&queue, &asked)) {
            let expected = queue.exact(measure).unwrap();
            // One formula takes a share from 1, and keeps only its absolute accuracy.
            let is_rounding =
                matches!(measure.kind, Kind::ServiceLevel(_)) && (found - expected).abs() < 1e-14;
            if !is_close(found, expected, tolerance) && !is_rounding {
                misses.push(format!("{found} for {expected}: {measure:?} of {queue:?}"));
            }
            compared.push(expected);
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

fn random(seed: u64) -> impl Iterator<Item = Queue<f64>> {
    with_chains(seed).take(400)
}

#[test]
fn at_any_load() {
    let compared = compare(random(1), 1e-8);
    assert!(compared.len() > 1000, "{}", compared.len());
}

#[test]
fn in_heavy_traffic() {
    let compared = compare(random(2).map(|queue| loaded(queue, 0.99)), 1e-8);
    assert!(compared.len() > 1000, "{}", compared.len());
}

/// A rounding error in the load alone moves a third moment by 1e-7 here.
#[test]
fn at_the_edge_of_overload() {
    let compared = compare(random(3).map(|queue| loaded(queue, 1.0 - 1e-8)), 1e-5);
    assert!(compared.iter().filter(|&&value| value > 1e7).count() > 200);
}

#[test]
fn with_tiny_probabilities() {
    let compared = compare(random(4).map(|queue| loaded(queue, 0.01)), 1e-8);
    assert!(
        compared
            .iter()
            .filter(|&&value| value > 0.0 && value < 1e-40)
            .count()
            > 50
    );
}

#[test]
fn where_a_rate_or_a_mean_is_zero() {
    let zeroed = random(5).zip(0..).filter_map(|(mut queue, turn)| {
        let mut parts = Vec::new();
        queue.map(|input, _| parts.push(input.part));
        let (duration, scale) = match parts[turn % parts.len()] {
            Part::Arrival(k) => (&mut queue.classes[k].arrival, Scale::Rate),
            Part::Service(k) => (&mut queue.classes[k].service, Scale::Mean),
            Part::Patience(k) => (
                queue.classes[k].patience.as_mut()?,
                [Scale::Rate, Scale::Mean][turn / 7 % 2],
            ),
            Part::Vacation => (queue.vacation.as_mut()?, Scale::Mean),
            Part::Uptime => (&mut queue.breakdown.as_mut()?.uptime, Scale::Rate),
            Part::Repair => (&mut queue.breakdown.as_mut()?.repair, Scale::Mean),
            _ => return None,
        };
        (duration.scale, duration.value) = (scale, 0.0);
        Some(queue)
    });
    let compared = compare(zeroed, 1e-8);
    assert!(compared.len() > 300, "{}", compared.len());
}
