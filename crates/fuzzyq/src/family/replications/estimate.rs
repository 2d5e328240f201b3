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
    let observed: Vec<f64> = match quantile::pooled(measure, &run.measures, &observations) {
        Some(pseudo_values) => pseudo_values,
        None => observations.iter().map(|o| o.values[index]).collect(),
    };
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
        ),
    };
    series.widen(widening);
    series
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

/// The error that the spread of the replications cannot show.
fn unseen(
    sample: &Sample,
    measure: Measure,
    [mean, clearance]: [f64; 2],
    each: f64,
    replications: f64,
) -> f64 {
    let customers = each * replications;
    // A ratio over n customers is biased by about 1/n.
    let of_ratio = 2.0 * mean / each;
    let episode = sample
        .outlook
        .episode(measure)
        .map_or(0.0, |episode| episode / customers);
    let of_episodes = if clearance < MANY_EPISODES * episode {
        UNSEEN_EPISODES * episode
    } else {
        0.0
    };
    let of_spells = sample
        .outlook
        .owed_to_unseen_spells(measure, mean, customers);
    of_ratio.max(of_episodes).hypot(of_spells)
}
