//! Roughly how fast closed classes circulate, by Schweitzer's approximation (1979), with Seidmann's
//! for several servers. It scales the exact constants and sizes warm-ups, and is never a result.

use fuzzyq_queue::Queue;

use crate::Network;
use crate::traffic::{ByLine, load};

pub(crate) struct Estimate {
    /// For each class, its visits to all stations per unit of time; zero if it is open.
    pub(crate) rates: Vec<f64>,
    /// The mean numbers present.
    pub(crate) present: ByLine,
}

/// The mean service, but for so small a floor that no class circulates in no time.
pub(super) fn service(queue: &Queue<f64>, class: usize) -> f64 {
    (queue.classes[class].service.mean() * queue.completion_factor()).max(1e-40)
}

/// `open` holds the flows of the open classes.
pub(crate) fn estimate(
    network: &Network<f64>,
    stations: &[Queue<f64>],
    visits: &ByLine,
    open: &ByLine,
) -> Estimate {
    const MOST_ROUNDS: usize = 500;

    let class_of = |station: usize, k: usize| network.nodes[station].classes[k];
    let population = |class: usize| f64::from(network.population[class]);
    let spare: Vec<f64> = (stations.iter().zip(open))
        .map(|(queue, flows)| (1.0 - load(queue, flows)).max(1e-12))
        .collect();
    let (mut present, mut rates) = (visits.clone(), vec![0.0; network.population.len()]);
    for _ in 0..MOST_ROUNDS {
        let mut cycles = vec![0.0; rates.len()];
        for (station, by_class) in present.iter_mut().enumerate() {
            let (queue, total) = (&stations[station], by_class.iter().sum::<f64>());
            for (k, here) in by_class.iter_mut().enumerate() {
                let class = class_of(station, k);
                let found = total - *here / population(class).max(1.0);
                let stretch = ((1.0 + found) / spare[station] - 1.0) / queue.server_count();
                *here = visits[station][k] * service(queue, k) * (1.0 + stretch);
                cycles[class] += *here;
            }
        }
        let mut has_settled = true;
        for (class, rate) in rates.iter_mut().enumerate() {
            let new = population(class) / cycles[class].max(f64::MIN_POSITIVE);
            has_settled &= (new - std::mem::replace(rate, new)).abs() <= 1e-9 * new;
        }
        (network.lines()).for_each(|(s, k)| present[s][k] *= rates[class_of(s, k)]);
        if has_settled {
            break;
        }
    }
    let share_of_spare = |(station, queue): (usize, &Queue<f64>)| {
        let visits = visits[station].iter().enumerate();
        let flows: Vec<f64> = visits
            .map(|(k, v)| v * rates[class_of(station, k)])
            .collect();
        load(queue, &flows) / spare[station]
    };
    let excess = stations
        .iter()
        .enumerate()
        .map(share_of_spare)
        .fold(1.0, f64::max);
    rates.iter_mut().for_each(|rate| *rate /= excess);
    Estimate { rates, present }
}
