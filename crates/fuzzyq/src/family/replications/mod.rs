//! Simulated values at every point asked for so far. All points share their draws.

mod delta;
mod estimate;
mod quantile;
mod rare;
mod sample;
mod series;
mod split;
mod trust;
mod warmup;

use std::collections::HashMap;

use fuzzyq_expression::Fault;
use fuzzyq_fuzzy::Level;
use fuzzyq_model::StructuralAnalysis;
use fuzzyq_queue::Measure;
use fuzzyq_simulation::{
    LANES, Replication, Run, SimulationError, seconds_per_customer, suits_kernel,
};
use fuzzyq_study::{Simulation, Undefined};

use super::{Family, Member, Quantity};
use crate::Error;
use crate::results::Effort;
use crate::workers::{Job, Workers};
use delta::{Part, delta_method};
use rare::Rare;
use sample::Sample;
pub(crate) use series::Series;
pub(crate) use split::{Splitting, SplittingPilot};

/// Replications are cheapest in multiples of this many.
pub(crate) const BLOCK: u32 = LANES as u32;

/// The studies of one scenario, each with draws of its own.
#[derive(Clone, Copy)]
pub(crate) enum Draws {
    Main,
    Pilot,
    Warmup,
    Sampling,
}

/// How much to simulate at each point, and on which draws.
pub(crate) struct Design {
    pub(crate) seed: u64,
    pub(crate) draws: Draws,
    pub(crate) replications: std::ops::Range<u32>,
    pub(crate) warmup: u64,
    /// Whether a point that settles more slowly than most gets a longer warm-up.
    pub(crate) adapts_warmup: bool,
    /// The rising counts of measured customers at which to observe. The last ends the run.
    pub(crate) checkpoints: Vec<u64>,
}

pub(crate) struct Replications<'a> {
    family: &'a Family,
    /// Everything about the study but its queues.
    template: Run,
    adapts_warmup: bool,
    workers: Workers<'a>,
    /// Each point's member, and the number of its sample.
    points: Vec<(Member, usize)>,
    /// One for each distinct queue: points that differ only in a price have the same.
    samples: Vec<Sample>,
    points_by_key: HashMap<Vec<u64>, usize>,
    samples_by_key: HashMap<Vec<u64>, usize>,
    rare: Rare,
}

impl Job for Run {
    const KIND: &str = "replications";

    type Output = Vec<Vec<Replication>>;

    fn seconds(&self) -> Option<f64> {
        let customers = (self.warmup + self.checkpoints.last()?) as f64;
        let each = seconds_per_customer(
            &StructuralAnalysis::new(self.models.first()?.clone()),
            &self.measures,
            self.models.len(),
        );
        Some(each * customers * self.replications.len() as f64)
    }

    fn perform(&self, workers: Workers) -> Result<Self::Output, Error> {
        self.simulate(workers.cancelled)
            .map_err(|error| match error {
                SimulationError::Cancelled => Error::cancelled(),
                error => Error::input(error),
            })
    }
}

impl<'a> Replications<'a> {
    /// Replications that observe these quantities and no others.
    pub(crate) fn new(
        family: &'a Family,
        quantities: &[Quantity],
        design: Design,
        workers: Workers<'a>,
    ) -> Self {
        let mut measures = family.measures(quantities);
        for probe in measures.clone().into_iter().flat_map(quantile::probes) {
            if !measures.contains(&probe) {
                measures.push(probe);
            }
        }
        Self {
            family,
            adapts_warmup: design.adapts_warmup,
            template: Run {
                seed: design.seed,
                study: design.draws as u8,
                pairs_periods: matches!(design.draws, Draws::Pilot),
                replications: design.replications,
                warmup: design.warmup,
                checkpoints: design.checkpoints,
                measures,
                models: Vec::new(),
            },
            workers,
            points: Vec::new(),
            samples: Vec::new(),
            points_by_key: HashMap::new(),
            samples_by_key: HashMap::new(),
            rare: Rare::default(),
        }
    }

    pub(crate) fn count(&self) -> u32 {
        self.template.replications.len() as u32
    }

    pub(crate) fn effort(&self) -> Effort {
        let customers = self.checkpoints()[self.last_checkpoint()];
        let day = self.family.form().and_then(|model| model.day());
        Effort {
            customers,
            replications: self.count(),
            warmup: self.template.warmup * u64::from(day.is_none_or(|day| day.repeats)),
            days: day.map(|day| day.days_for(customers)),
            split_points: None,
        }
    }

    pub(crate) fn checkpoints(&self) -> &[u64] {
        &self.template.checkpoints
    }

    pub(crate) fn last_checkpoint(&self) -> usize {
        self.checkpoints().len() - 1
    }

    /// Asks for this many replications at every point.
    pub(crate) fn replicate(&mut self, count: u32) {
        self.template.replications.end = self.template.replications.start + count;
    }

    /// Asks for a point, and gives its number.
    pub(crate) fn add(&mut self, point: &[f64]) -> Result<usize, Error> {
        let key = key_of(point);
        if let Some(&known) = self.points_by_key.get(&key) {
            return Ok(known);
        }
        let (mut member, mut queue_key) = (self.family.member(point)?, Vec::new());
        member.write_key(&mut queue_key);
        let model = (member.model.as_ref()).ok_or_else(|| Error::input("there is no queue"))?;
        let (usual, customers) = (self.template.warmup, self.effort().customers);
        let sample = *self.samples_by_key.entry(queue_key).or_insert_with(|| {
            let analysis = StructuralAnalysis::new(model.clone());
            let warmup = match self.adapts_warmup {
                true => warmup::adapted(usual, &analysis, customers),
                false => usual,
            };
            (self.samples).push(Sample::new(analysis, &self.template.measures, warmup));
            self.samples.len() - 1
        });
        self.points_by_key.insert(key, self.points.len());
        self.points.push((member, sample));
        Ok(self.points.len() - 1)
    }

    /// Whether a point has been asked for.
    pub(crate) fn knows(&self, point: &[f64]) -> bool {
        self.points_by_key.contains_key(&key_of(point))
    }

    /// How many distinct models have been asked for.
    pub(crate) fn models(&self) -> usize {
        self.samples.len()
    }

    /// Whether a point has all its replications.
    pub(crate) fn is_ready(&self, point: usize) -> bool {
        let sample = &self.samples[self.points[point].1];
        !sample.is_simulated || sample.replications.len() == self.template.replications.len()
    }

    /// Simulates all that has been asked for and is not yet done.
    pub(crate) fn fill(&mut self) -> Result<(), Error> {
        let all = self.template.replications.clone();
        let done = |&sample: &usize| self.samples[sample].replications.len();
        let mut due: Vec<usize> = (0..self.samples.len())
            .filter(|s| self.samples[*s].is_simulated && done(s) < all.len())
            .collect();
        let kind = |sample: &usize| (done(sample), self.samples[*sample].warmup);
        due.sort_unstable_by_key(kind);

        let (samples_a_unit, replications_a_unit) = self.unit_size();
        let (mut runs, mut owners) = (Vec::new(), Vec::new());
        for samples in
            (due.chunk_by(|a, b| kind(a) == kind(b))).flat_map(|alike| alike.chunks(samples_a_unit))
        {
            let model = |&sample: &usize| self.samples[sample].analysis.model().clone();
            for first in (all.clone().skip(done(&samples[0]))).step_by(replications_a_unit) {
                runs.push(Run {
                    replications: first..all.end.min(first + replications_a_unit as u32),
                    warmup: self.samples[samples[0]].warmup,
                    models: samples.iter().map(model).collect(),
                    ..self.template.clone()
                });
                owners.push(samples);
            }
        }
        for (samples, results) in owners.into_iter().zip(self.workers.map(runs)?) {
            for (&sample, replications) in samples.iter().zip(results) {
                self.samples[sample].replications.extend(replications);
            }
        }
        Ok(())
    }

    /// The queues and the replications in one unit of work. Neither affects the results.
    fn unit_size(&self) -> (usize, usize) {
        let in_lanes = |model: &_| suits_kernel(model, &self.template.measures);
        let Some(model) = self.family.form().filter(|model| in_lanes(model)) else {
            return (16, 1);
        };
        // A quantile's histogram, or thousands of servers, take half a megabyte a queue.
        let is_quantile = |measure: &Measure| measure.kind.quantile().is_some();
        let is_large = self.template.measures.iter().any(is_quantile)
            || (5000.0..f64::INFINITY).contains(&model.servers_in(None));
        (if is_large { 24 } else { 64 }, LANES)
    }

    pub(crate) fn latest(&self, point: usize, quantity: Quantity) -> Series {
        self.series(point, quantity, self.last_checkpoint())
    }

    /// A quantity at a point; NaN where what was observed gives it no value.
    pub(crate) fn series(&self, point: usize, quantity: Quantity, checkpoint: usize) -> Series {
        (self.try_series(point, quantity, checkpoint))
            .unwrap_or_else(|_| Series::constant(f64::NAN, self.count() as usize))
    }

    fn try_series<'q>(
        &self,
        point: usize,
        quantity: Quantity<'q>,
        checkpoint: usize,
    ) -> Result<Series, Undefined<'q>> {
        let (member, sample) = &self.points[point];
        let part = |measure| {
            let series = self.best_series(*sample, measure, checkpoint);
            Part::new(measure, series)
        };
        let parts: Vec<Part> = self
            .family
            .measures(&[quantity])
            .into_iter()
            .map(part)
            .collect();
        if parts.iter().any(Part::is_unobserved) {
            // A day on which nobody came has no mean wait, but its waits cost nothing.
            let is_free = matches!(quantity, Quantity::Cost(_))
                && (member.model.as_ref())
                    .is_some_and(|model| model.day().is_some() && model.customers_a_day() < 1.0);
            let value = if is_free { 0.0 } else { f64::NAN };
            return Ok(Series::constant(value, self.count() as usize));
        }
        delta_method(quantity, member, &parts, self.count() as usize)
    }

    /// The refusal of a formula that overload leaves without a value at some point.
    pub(crate) fn fault(&self, quantity: Quantity) -> Option<Error> {
        (0..self.points.len()).find_map(|point| {
            let undefined = (self.try_series(point, quantity, self.last_checkpoint())).err()?;
            (undefined.fault == Fault::Indeterminate)
                .then(|| self.family.refusal(undefined, &self.points[point].0))
        })
    }

    /// Whether the simulation itself found overload where no formula could tell.
    pub(crate) fn found_overload(&self, point: usize, quantity: Quantity) -> bool {
        let (sample, measures) = (
            &self.samples[self.points[point].1],
            self.family.measures(&[quantity]),
        );
        sample.analysis.lines().any(|line| {
            measures
                .iter()
                .any(|&measure| sample.analysis.covers(measure, line))
                && sample.found_overloaded(line)
        })
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let simulated: Vec<&Sample> = self.samples.iter().filter(|s| s.is_simulated).collect();
        let mut warnings = trust::warnings(&simulated, self.effort());
        warnings.extend_from_slice(&self.rare.warnings);
        warnings
    }
}

fn key_of(point: &[f64]) -> Vec<u64> {
    point.iter().map(|x| x.to_bits()).collect()
}

impl Family {
    /// Roughly how long some quantities take to simulate at so many points, on the benchmark's
    /// processor. It is a formula and not a timing, so a result may depend on it.
    pub(crate) fn seconds_to_simulate(
        &self,
        quantities: &[Quantity],
        effort: Simulation,
        points: usize,
    ) -> f64 {
        let Some(analysis) = &self.heaviest(Level::At(0.0)) else {
            return 0.0;
        };
        let customers = effort.customers as f64;
        let automatic = || {
            warmup::proposed(self.relaxation_time(), effort)
                .min(warmup::longest(analysis, effort.customers) as f64)
        };
        let warmup = effort.warmup.map_or_else(automatic, |warmup| warmup as f64);
        let replications =
            (effort.replications).next_multiple_of(self.free_replications(quantities));
        let each = seconds_per_customer(analysis, &self.measures(quantities), points);
        each * (customers + warmup) * f64::from(replications)
    }

    /// The replications of one point that cost no more than a single one.
    pub(crate) fn free_replications(&self, quantities: &[Quantity]) -> u32 {
        let measures = self.measures(quantities);
        let in_lanes = (self.form()).is_some_and(|model| suits_kernel(model, &measures));
        if in_lanes { BLOCK } else { 1 }
    }
}
