//! The replications of one crisp queue, and what they show of its measures and of its fate.

use fuzzyq_convergence::{Running, controlled};
use fuzzyq_queue::{Kind, Measure, Queue, Stability};
use fuzzyq_simulation::{Replication, Run};

use super::Series;

/// A backlog that grows by more than this many standard errors is taken to grow for good.
const CLEAR_GROWTH: f64 = 4.0;

pub(super) struct Sample {
    pub(super) queue: Queue<f64>,
    /// Whether any measure here needs simulating.
    pub(super) is_simulated: bool,
    pub(super) replications: Vec<Replication>,
}

impl Sample {
    pub(super) fn new(queue: Queue<f64>, measures: &[Measure]) -> Self {
        Self {
            is_simulated: (measures.iter())
                .any(|&measure| queue.structural_value(measure).is_none()),
            queue,
            replications: Vec::new(),
        }
    }

    /// One line's measure, from a run of this queue.
    pub(super) fn series(&self, run: &Run, measure: Measure, checkpoint: usize) -> Series {
        let count = run.replications.len();
        let known = self.queue.structural_value(measure).or_else(|| {
            self.queue
                .overload_limit(measure, |class| self.is_overloaded(class))
        });
        let (None, Some(index)) = (known, run.measures.iter().position(|&m| m == measure)) else {
            return Series::constant(known.unwrap_or(f64::NAN), count);
        };
        let observations = || {
            self.replications
                .iter()
                .map(|replication| &replication.observations[checkpoint])
        };
        let seen: Vec<f64> = observations()
            .map(|o| o.values[index])
            .filter(|value| !value.is_nan())
            .collect();
        let mean = seen.iter().sum::<f64>() / seen.len() as f64;
        if !mean.is_finite() || seen.len() < count.min(2) {
            return Series::constant(if mean.is_infinite() { mean } else { f64::NAN }, count);
        }
        // A replication that saw nothing counts as the mean, and the others count for more.
        let stretch = count as f64 / seen.len() as f64;
        let filled = |value: f64| {
            if value.is_nan() {
                mean
            } else {
                mean + (value - mean) * stretch
            }
        };
        let values: Vec<f64> = observations().map(|o| filled(o.values[index])).collect();
        let controls: Vec<[f64; 2]> = observations().map(|o| o.controls).collect();

        // A ratio over n customers is biased by about 1/n, and an event never seen in N trials may
        // still have probability 3/N.
        let unseen = if measure.kind.is_probability() {
            3.0 / count as f64
        } else {
            0.0
        };
        let bias = match measure.kind {
            // A far quantile rests on the few congested spells that reach it.
            Kind::WaitQuantile(q) => (self.queue.relaxation_time()
                / (2.0 * (1.0 - q) * (-(1.0 - q).ln()).max(1.0)))
            .max(2.0),
            _ => 2.0,
        };
        let resolution = (bias * mean).max(unseen) / run.checkpoints[checkpoint] as f64;
        Series {
            values: controlled(&values, &controls),
            resolution,
        }
    }

    fn grows(&self, class: usize) -> bool {
        let growth: Running = self
            .replications
            .iter()
            .filter_map(|r| r.growth.get(class).copied())
            .collect();
        // A single replication has no spread to judge by, so its growth must be large in itself.
        let noise = if self.replications.len() < 2 {
            50.0
        } else {
            growth.standard_error()
        };
        growth.mean() > CLEAR_GROWTH * noise + 10.0
    }

    pub(super) fn found_overloaded(&self, class: usize) -> bool {
        self.queue.stability(class) == Stability::Undecided && self.grows(class)
    }

    fn is_overloaded(&self, class: usize) -> bool {
        self.queue.stability(class) == Stability::Overloaded || self.found_overloaded(class)
    }

    pub(super) fn is_unsettled(&self) -> bool {
        let stable = |&class: &usize| self.queue.stability(class) == Stability::Stable;
        let cut_short = self
            .replications
            .iter()
            .any(|replication| replication.cut_short);
        let classes = || 0..self.queue.classes.len();
        classes().filter(stable).any(|class| self.grows(class))
            || (cut_short && !classes().any(|class| self.is_overloaded(class)))
    }
}
