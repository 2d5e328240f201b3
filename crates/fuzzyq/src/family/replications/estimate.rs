//! From what each replication observed to a series whose interval can be believed.

use fuzzyq_convergence::{Running, controlled};
use fuzzyq_queue::Measure;
use fuzzyq_simulation::{Observation, Run};

use super::sample::Sample;
use super::{Series, quantile};

/// An event never seen may still happen this many times in such a run, at the 97.5% level.
const UNSEEN_EPISODES: f64 = 3.7;
/// With this many episodes seen, their own spread shows the error.
const MANY_EPISODES: f64 = 100.0;

/// One line's measure, which is the run's at `index`.
pub(super) fn series(sample: &Sample, run: &Run, index: usize, checkpoint: usize) -> Series {
    let (measure, count) = (run.measures[index], run.replications.len());
    let observations: Vec<&Observation> = (sample.replications.iter())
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
            sample,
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

/// A sum of a few episodes looks surer than it is whenever it falls short. This widening, by the
/// square of its relative error, holds 95% from ten compound Poisson episodes upwards. `clearance` is
/// how far the mean of `values` is from its nearest bound.
pub(super) fn widening(values: impl Iterator<Item = f64>, clearance: f64) -> f64 {
    let relative_error = (values.collect::<Running>().standard_error() / clearance).min(1.0);
    if clearance > 0.0 {
        1.0 + 4.0 * relative_error.powi(2)
    } else {
        1.0
    }
}

/// The error that the spread of the replications cannot show. They measured `each` so many customers,
/// of whom the measure speaks of `own` in all, if that was counted.
fn unseen(
    sample: &Sample,
    measure: Measure,
    [mean, clearance]: [f64; 2],
    each: f64,
    replications: f64,
    own: Option<f64>,
) -> f64 {
    let (analysis, customers) = (&sample.analysis, each * replications);
    // A ratio over n customers is biased by about 1/n.
    let of_ratio = 2.0 * mean / own.map_or(each, |own| own.min(each));
    let among_all = analysis.episode(measure).map(|size| size / customers);
    let among_own = own.and_then(|own| Some(analysis.episode_among_its_customers(measure)? / own));
    let episode = among_all.into_iter().chain(among_own).fold(0.0, f64::max);
    let of_episodes = if clearance < MANY_EPISODES * episode {
        UNSEEN_EPISODES * episode
    } else {
        0.0
    };
    let of_spells = analysis.owed_to_unseen_holdups(measure, mean, customers);
    of_ratio.max(of_episodes).hypot(of_spells)
}
