//! Expected values by Monte Carlo sampling of the inputs.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use fuzzyq_convergence::Running;
use fuzzyq_fuzzy::FuzzyNumber;
use fuzzyq_queue::Measure;
use fuzzyq_sampling::{Sampler, Scheme};
use serde::{Deserialize, Serialize};

use super::exact::formula;
use super::{Family, Findings, simulation};
use crate::Error;
use crate::results::{Answer, Method, TracePoint, rounded};
use crate::study::{Sampling, Study};
use crate::workers::{Job, Workers};

/// A simulated evaluator moves each input to the nearest of this many steps across its support,
/// so that one simulation serves all the iterations that fall there.
const STEPS: f64 = 64.0;
/// The customers that a simulated evaluator spends in all, by default.
const BUDGET: f64 = 2e8;

pub(super) fn run(
    study: &Study,
    settings: &Sampling,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let shape = family.shape();
    // Only the very edge may be overloaded, which no sample hits, yet the expected value diverges.
    let diverges = |measure| shape.structural_value(measure) == Some(f64::INFINITY);
    let mut measures: Vec<_> = study
        .questions
        .iter()
        .map(|question| question.measure)
        .filter(|&m| !diverges(m))
        .collect();
    measures.sort_by_key(|&measure| !shape.has_formula(measure));
    let solved = measures
        .iter()
        .filter(|&&measure| shape.has_formula(measure))
        .count();

    let points = (settings.iterations.iter().sum::<u64>() as f64)
        .min((STEPS + 1.0).powi(family.inputs.len() as i32));
    let affordable = (BUDGET / points / f64::from(settings.repeats)).clamp(4000.0, 200_000.0);
    let customers = settings.customers.unwrap_or(affordable as u64);
    let repeat = |number| Repeat {
        family: family.clone(),
        measures: measures.clone(),
        solved,
        scheme: settings.scheme,
        iterations: settings.iterations.clone(),
        customers,
        seed: study.seed,
        number,
    };
    let repeats = workers.map((0..settings.repeats).map(repeat).collect())?;

    if solved < measures.len()
        && (customers as f64) < simulation::RELAXATION_TIMES_TO_TRUST * shape.relaxation_time()
    {
        findings.warn("The sampler's simulations are too short to trust where the queue is most congested, so values may be low; raise `customers` under [sampling].");
    }

    for question in &study.questions {
        let index = measures
            .iter()
            .position(|&measure| measure == question.measure);
        let across_repeats = |count: usize| -> Vec<f64> {
            repeats
                .iter()
                .map(|values| index.map_or(f64::INFINITY, |i| values[count][i]))
                .collect()
        };
        let trace: Vec<_> = (settings.iterations.iter().enumerate())
            .map(|(count, &n)| band(n, across_repeats(count)))
            .collect();
        let last = trace.len() - 1;
        let mut answer = Answer::new(Method::Sampling, "", trace[last].value);
        if index.is_some_and(|i| i >= solved) {
            let noise = across_repeats(last)
                .into_iter()
                .collect::<Running>()
                .estimate()
                .half_width;
            answer.half_width = noise.is_finite().then(|| rounded(noise));
            findings.warn(format!(
                "With no formula, [sampling] simulates {customers} customers at each point; its half-width covers the spread of the repeats alone. [simulation] is more precise for the same work."
            ));
        }
        findings
            .answers
            .push(Answer { trace, ..answer }.to(question, family));
    }
    Ok(())
}

/// The mean of the repeats, and the range of their middle 95%.
fn band(iterations: u64, mut values: Vec<f64>) -> TracePoint {
    values.sort_by(f64::total_cmp);
    let outside = values.len() / 40;
    TracePoint {
        iterations: Some(iterations),
        customers: None,
        value: rounded(values.iter().sum::<f64>() / values.len() as f64),
        low: rounded(values[outside]),
        high: rounded(values[values.len() - 1 - outside]),
    }
}

/// One independent run of the sampler at every iteration count.
#[derive(Serialize, Deserialize)]
pub(crate) struct Repeat {
    family: Family,
    measures: Vec<Measure>,
    /// How many of the measures, from the first, have a formula.
    solved: usize,
    scheme: Scheme,
    iterations: Vec<u64>,
    /// The length of each simulation.
    customers: u64,
    seed: u64,
    number: u32,
}

type Simulated = Mutex<HashMap<Vec<u64>, Vec<f64>>>;

impl Job for Repeat {
    const KIND: &str = "repeat";

    /// For each iteration count, the value of each measure.
    type Output = Vec<Vec<f64>>;

    fn perform(&self, workers: Workers) -> Result<Self::Output, Error> {
        let (mut member, simulated) = (self.family.shape().clone(), &Simulated::default());
        let evaluate = move |point: &[f64], values: &mut [f64]| {
            workers.check_cancelled()?;
            self.family.move_to(&mut member, point);
            let (solved, unsolved) = values.split_at_mut(self.solved);
            for (value, &measure) in solved.iter_mut().zip(&self.measures) {
                *value = formula(&member, measure)?;
            }
            if !unsolved.is_empty() {
                unsolved.copy_from_slice(&self.simulate_near(point, simulated, workers)?);
            }
            Ok(())
        };
        let at_count = |&iterations: &u64| {
            let sampler = Sampler {
                scheme: self.scheme,
                iterations,
                seed: self.seed,
                repeat: self.number,
            };
            sampler.expected_values(&self.family.inputs, self.measures.len(), evaluate.clone())
        };
        self.iterations.iter().map(at_count).collect()
    }
}

impl Repeat {
    fn simulate_near(
        &self,
        point: &[f64],
        simulated: &Simulated,
        workers: Workers,
    ) -> Result<Vec<f64>, Error> {
        let nearest = |(&x, input): (&f64, &FuzzyNumber)| {
            let support = input.support();
            let share =
                ((x - support.lower) / (support.upper - support.lower) * STEPS).round() / STEPS;
            if input.is_discrete() {
                x
            } else {
                support.along(share)
            }
        };
        let point: Vec<f64> = point.iter().zip(&self.family.inputs).map(nearest).collect();
        let key: Vec<u64> = point.iter().map(|x| x.to_bits()).collect();
        let known = || simulated.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(values) = known().get(&key) {
            return Ok(values.clone());
        }
        let values = simulation::once(
            &self.family.only(&point),
            &self.measures[self.solved..],
            self.customers,
            self.seed,
            self.number,
            workers,
        )?;
        known().insert(key, values.clone());
        Ok(values)
    }
}
