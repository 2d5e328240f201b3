//! The replications of one study at every point asked for so far. All points share their draws.

use std::collections::HashMap;
use std::convert::Infallible;

use fuzzyq_convergence::controlled;
use fuzzyq_queue::{Kind, Measure};
use fuzzyq_simulation::{LANES, Replication, Run, SimulationError, suits_kernel};

use super::point::Point;
use super::series::Series;
use super::trust;
use crate::Error;
use crate::method::Family;
use crate::method::quantity::Quantity;
use crate::results::Effort;
use crate::workers::{Job, Workers};

impl Job for Run {
    const KIND: &str = "replications";

    type Output = Vec<Vec<Replication>>;

    fn perform(&self, workers: Workers) -> Result<Self::Output, Error> {
        self.simulate(workers.cancelled)
            .map_err(|error| match error {
                SimulationError::Cancelled => Error::cancelled(),
                error => Error::input(error),
            })
    }
}

pub(super) struct Bank<'a> {
    family: &'a Family,
    /// Everything about the study but its queues.
    template: Run,
    workers: Workers<'a>,
    points: Vec<Point>,
    by_coordinates: HashMap<Vec<u64>, usize>,
}

impl<'a> Bank<'a> {
    pub(super) fn new(family: &'a Family, template: Run, workers: Workers<'a>) -> Self {
        Self {
            family,
            template,
            workers,
            points: Vec::new(),
            by_coordinates: HashMap::new(),
        }
    }

    pub(super) fn replications(&self) -> u32 {
        self.template.replications.len() as u32
    }

    pub(super) fn effort(&self) -> Effort {
        Effort {
            customers: self.checkpoints()[self.checkpoints().len() - 1],
            replications: self.replications(),
            warmup: self.template.warmup,
        }
    }

    pub(super) fn checkpoints(&self) -> &[u64] {
        &self.template.checkpoints
    }

    /// Asks for this many replications at every point.
    pub(super) fn replicate(&mut self, count: u32) {
        self.template.replications.end = self.template.replications.start + count;
    }

    /// Asks for a point, and gives its number.
    pub(super) fn add(&mut self, coordinates: &[f64]) -> usize {
        *self
            .by_coordinates
            .entry(coordinates.iter().map(|x| x.to_bits()).collect())
            .or_insert_with(|| {
                let queue = self.family.at(coordinates);
                let is_simulated = self
                    .template
                    .measures
                    .iter()
                    .any(|&measure| queue.structural_value(measure).is_none());
                self.points.push(Point {
                    queue,
                    is_simulated,
                    replications: Vec::new(),
                });
                self.points.len() - 1
            })
    }

    /// Simulates all that has been asked for and is not yet done.
    pub(super) fn fill(&mut self) -> Result<(), Error> {
        let all = self.template.replications.clone();
        let done = |&point: &usize| self.points[point].replications.len();
        let mut due: Vec<usize> = (0..self.points.len())
            .filter(|p| self.points[*p].is_simulated && done(p) < all.len())
            .collect();
        due.sort_by_key(done);

        let (points_a_unit, replications_a_unit) = self.unit_size();
        let (mut runs, mut owners) = (Vec::new(), Vec::new());
        for points in due
            .chunk_by(|a, b| done(a) == done(b))
            .flat_map(|alike| alike.chunks(points_a_unit))
        {
            for first in all
                .clone()
                .skip(done(&points[0]))
                .step_by(replications_a_unit)
            {
                runs.push(Run {
                    replications: first..all.end.min(first + replications_a_unit as u32),
                    queues: points
                        .iter()
                        .map(|&point| self.points[point].queue.clone())
                        .collect(),
                    ..self.template.clone()
                });
                owners.push(points);
            }
        }
        for (points, results) in owners.into_iter().zip(self.workers.map(runs)?) {
            for (&point, replications) in points.iter().zip(results) {
                self.points[point].replications.extend(replications);
            }
        }
        Ok(())
    }

    /// The points and the replications in one unit of work. Neither affects the results.
    fn unit_size(&self) -> (usize, usize) {
        let shape = self.family.shape();
        if !suits_kernel(shape, &self.template.measures) {
            return (
                1,
                (200_000 / (self.effort().customers + self.effort().warmup)).clamp(1, 4) as usize,
            );
        }
        // Sharing draws saves little once the servers' state is the main cost.
        (
            if (100.0..f64::INFINITY).contains(&shape.servers.count()) {
                1
            } else {
                64
            },
            LANES,
        )
    }

    pub(super) fn latest(&self, point: usize, quantity: Quantity) -> Series {
        self.series(point, quantity, self.checkpoints().len() - 1)
    }

    /// A quantity at a point. It need not be linear in the measures, so it is taken at their means,
    /// and each replication's pull on it is found by a small step towards that replication.
    pub(super) fn series(&self, point: usize, quantity: Quantity, checkpoint: usize) -> Series {
        const STEP: f64 = 1.0 / 4096.0;
        let point = &self.points[point];
        let with_mean = |measure| {
            let series = self.of_measure(point, measure, checkpoint);
            (measure, series.mean(), series)
        };
        let parts: Vec<_> = quantity.measures(&point.queue).map(with_mean).collect();
        let value_at = |shift: &dyn Fn(f64, &Series) -> f64| {
            let of = |measure: Measure| {
                let part = parts.iter().find(|part| part.0 == measure);
                let per_line = part.map_or(f64::NAN, |(_, mean, series)| {
                    if mean.is_finite() {
                        mean + STEP * shift(*mean, series)
                    } else {
                        *mean
                    }
                });
                Ok::<_, Infallible>(measure.kind.across_lines(per_line, point.queue.lines))
            };
            let Ok(value) = quantity.value(&point.queue, of);
            value
        };
        let (centre, count) = (value_at(&|_, _| 0.0), self.replications() as usize);
        if !centre.is_finite() {
            return Series::constant(centre, count);
        }
        Series {
            values: (0..count)
                .map(|r| {
                    centre + (value_at(&|mean, series| series.values[r] - mean) - centre) / STEP
                })
                .collect(),
            resolution: (value_at(&|_, series| series.resolution) - centre).abs() / STEP,
        }
    }

    /// One line's measure at a point.
    fn of_measure(&self, point: &Point, measure: Measure, checkpoint: usize) -> Series {
        let count = self.replications() as usize;
        let known = point.queue.structural_value(measure).or_else(|| {
            point
                .queue
                .overload_limit(measure, |class| point.is_overloaded(class))
        });
        let (None, Some(index)) = (
            known,
            self.template.measures.iter().position(|&m| m == measure),
        ) else {
            return Series::constant(known.unwrap_or(f64::NAN), count);
        };
        let observations = || {
            point
                .replications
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
            Kind::WaitQuantile(q) => (point.queue.relaxation_time()
                / (2.0 * (1.0 - q) * (-(1.0 - q).ln()).max(1.0)))
            .max(2.0),
            _ => 2.0,
        };
        let resolution = (bias * mean).max(unseen) / self.checkpoints()[checkpoint] as f64;
        Series {
            values: controlled(&values, &controls),
            resolution,
        }
    }

    /// Whether the simulation itself found overload where no formula could tell.
    pub(super) fn found_overload(&self, point: usize, measure: Measure) -> bool {
        let point = &self.points[point];
        (0..point.queue.classes.len())
            .any(|class| measure.covers(class) && point.found_overloaded(class))
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let simulated: Vec<&Point> = self
            .points
            .iter()
            .filter(|point| point.is_simulated)
            .collect();
        trust::warnings(&simulated, self.effort())
    }
}
