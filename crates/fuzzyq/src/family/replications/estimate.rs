//! From what each replication observed to a series whose interval can be believed.

use fuzzyq_convergence::controlled;
use fuzzyq_model::StructuralAnalysis;
use fuzzyq_queue::Measure;
use fuzzyq_simulation::{Observation, Replication, Run};

use super::quantile;
use super::series::{Series, widening};

/// An event never seen may still happen this many times in such a run, at the 97.5% level.
const UNSEEN_EPISODES: f64 = 3.7;
/// With this many episodes seen, their own spread shows the error.
const MANY_EPISODES: f64 = 100.0;

/// One line's measure, which is the run's at `index`.
pub(super) fn series(
    analysis: &StructuralAnalysis,
    replications: &[Replication],
    run: &Run,
    index: usize,
    checkpoint: usize,
) -> Series {
    let (measure, count) = (run.measures[index], run.replications.len());
    let observations: Vec<&Observation> = (replications.iter())
        .map(|r| &r.observations[checkpoint])
        .collect();
    let values = || observations.iter().map(|o| o.values[index]);
    let counts: Option<Vec<f64>> = (observations.iter())
        .map(|o| o.counts.get(index).copied().flatten())
        .collect();
    let observed: Vec<f64> = (quantile::pooled(measure, &run.measures, &observations))
        .or_else(|| ratio_of_totals(values(), counts.as_ref()?))
        .unwrap_or_else(|| values().collect());
    let seen = || observed.iter().copied().filter(|value| !value.is_nan());
    let seeing = seen().count();
    let mean = seen().sum::<f64>() / seeing as f64;
    if !mean.is_finite() || seeing < count.min(2) {
        return Series::constant(if mean.is_infinite() { mean } else { f64::NAN }, count);
    }

    let clearance = if measure.kind.is_probability() {
        mean.min(1.0 - mean)
    } else {
        mean
    };
    let widening = widening(seen(), clearance);
    // A replication that saw nothing counts as the mean, and the others count for more.
    let stretch = count as f64 / seeing as f64;
    let filled = |&value: &f64| {
        if value.is_nan() {
            mean
        } else {
            mean + (value - mean) * stretch
        }
    };
    let controls: Vec<[f64; 2]> = observations.iter().map(|o| o.controls).collect();
    let mut series = Series {
        values: controlled(&observed.iter().map(filled).collect::<Vec<_>>(), &controls),
        resolution: unseen(
            analysis,
            measure,
            [mean, clearance],
            run.checkpoints[checkpoint] as f64,
            count as f64,
            counts.map(|counts| counts.iter().sum()),
        ),
    };
    series.widen(widening);
    series
}

/// One value for each replication, whose mean is the average over all their customers together and
/// whose spread is its error. The mean of their own averages would be biased where each has few.
fn ratio_of_totals(values: impl Iterator<Item = f64> + Clone, counts: &[f64]) -> Option<Vec<f64>> {
    let total: f64 = counts.iter().sum();
    let weighted = values.zip(counts).map(|(value, &count)| match count {
        0.0 => (0.0, 0.0),
        _ => (value, count / total),
    });
    let ratio: f64 = weighted.clone().map(|(value, weight)| value * weight).sum();
    let seeing = counts.iter().filter(|&&count| count > 0.0).count();
    let is_uneven = counts.iter().any(|&count| count != counts[0]);
    let pseudo_value =
        |(value, weight): (f64, f64)| ratio + (value - ratio) * weight * counts.len() as f64;
    (is_uneven && seeing >= 2 && ratio.is_finite()).then(|| weighted.map(pseudo_value).collect())
}

/// The error that the spread of the replications cannot show. They measured `each` so many customers,
/// and `counted` is how many in all the measure speaks of, if that is known.
fn unseen(
    analysis: &StructuralAnalysis,
    measure: Measure,
    [mean, clearance]: [f64; 2],
    each: f64,
    replications: f64,
    counted: Option<f64>,
) -> f64 {
    let customers = each * replications;
    // A ratio over n customers is biased by about 1/n.
    let of_ratio = 2.0 * mean / counted.map_or(each, |counted| counted.min(each));
    let among_all = analysis.episode(measure).map(|size| size / customers);
    let among_counted =
        counted.and_then(|counted| Some(analysis.episode_among_its_customers(measure)? / counted));
    let episode = among_all
        .into_iter()
        .chain(among_counted)
        .fold(0.0, f64::max);
    let of_episodes = if clearance < MANY_EPISODES * episode {
        UNSEEN_EPISODES * episode
    } else {
        0.0
    };
    let of_holdups = analysis.owed_to_unseen_holdups(measure, mean, customers);
    of_ratio.max(of_episodes).hypot(of_holdups)
}
