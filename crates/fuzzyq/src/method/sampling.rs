//! Expected values by Monte Carlo sampling of the inputs.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use fuzzyq_convergence::RunningMean;
use fuzzyq_fuzzy::FuzzyNumber;
use fuzzyq_sampling::{Sampler, Scheme};
use fuzzyq_study::{Question, Sampling, Study, System};
use serde::{Deserialize, Serialize};

use super::answers::{self, answer_to};
use super::cuts::{divergent_as_infinite, sampler_should_solve, unless_refused};
use super::findings::Findings;
use crate::Error;
use crate::family::Replications;
use crate::family::replications::{Design, Draws};
use crate::family::{Family, Quantity, Solver};
use crate::results::{Answer, Method, TracePoint, rounded};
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
    // Only the very edge may be overloaded, which no sample hits, yet the expected value diverges.
    let diverges = |question: &Question| family.pole(question.into())?.expected_value;
    let [solved, others] = answers::by_solvability(&study.questions, family).map(|group| {
        let finite = group.into_iter().filter(|q| diverges(q).is_none());
        finite.cloned().collect::<Vec<_>>()
    });

    let (points, customers) = simulated_points_and_customers(settings, family);
    let sample = |solved: &[Question], simulated: &[Question]| {
        let repeat = |number| Repeat {
            system: family.system().clone(),
            solved: solved.to_vec(),
            simulated: simulated.to_vec(),
            scheme: settings.scheme,
            iterations: settings.iterations.clone(),
            customers,
            seed: study.seed,
            number,
        };
        workers.map((0..settings.repeats).map(repeat).collect())
    };
    let costly: Vec<Quantity> = others.iter().map(Quantity::from).collect();
    let solves = settings.iterations.iter().sum::<u64>() as f64;
    let exactly = sampler_should_solve(family, &costly, solves, points, customers, workers)
        .then(|| sample(&[&solved[..], &others].concat(), &[]));
    let (repeats, is_simulated) = match exactly.map(unless_refused).transpose()?.flatten() {
        Some(repeats) => (repeats, false),
        None => (sample(&solved, &others)?, !others.is_empty()),
    };

    if is_simulated && !family.settles_within(customers) {
        findings.warn("The sampler's simulations are too short to trust where the queue is most congested, so values may be low; raise `customers` under [sampling].");
    }

    for question in &study.questions {
        let index = solved.iter().chain(&others).position(|q| q == question);
        let across_repeats = |count: usize| -> Vec<f64> {
            let value =
                |values: &Vec<Vec<f64>>| index.map(|i| values[count][i]).or(diverges(question));
            repeats
                .iter()
                .filter_map(value)
                .map(divergent_as_infinite)
                .collect()
        };
        let trace: Vec<_> = (settings.iterations.iter().enumerate())
            .map(|(count, &n)| band(n, across_repeats(count)))
            .collect();
        let last = trace.len() - 1;
        let mut answer = Answer::new(Method::Sampling, "", trace[last].value);
        if index.is_some_and(|i| i >= solved.len()) {
            let noise = across_repeats(last)
                .into_iter()
                .collect::<RunningMean>()
                .estimate()
                .half_width;
            answer.half_width = noise.is_finite().then(|| rounded(noise));
        }
        if is_simulated && others.contains(question) {
            findings.warn(format!(
                "With no formula, [sampling] simulates {customers} customers at each point; its half-width covers the spread of the repeats alone. [simulation] is more precise for the same work."
            ));
        }
        findings
            .answers
            .push(answer_to(question, family, Answer { trace, ..answer }));
    }
    Ok(())
}

/// The most points that one repeat simulates, if it must, and the length of each run.
pub(crate) fn simulated_points_and_customers(settings: &Sampling, family: &Family) -> (f64, u64) {
    let points = (settings.iterations.iter().sum::<u64>() as f64)
        .min((STEPS + 1.0).powi(family.inputs().len() as i32));
    let affordable = (BUDGET / points / f64::from(settings.repeats)).clamp(4000.0, 200_000.0);
    (points, settings.customers.unwrap_or(affordable as u64))
}

/// The mean of the repeats, and the range of their middle 95%.
fn band(iterations: u64, mut values: Vec<f64>) -> TracePoint {
    values.sort_unstable_by(f64::total_cmp);
    let outside = values.len() / 40;
    TracePoint {
        iterations: Some(iterations),
        customers: None,
        value: rounded(divergent_as_infinite(
            values.iter().sum::<f64>() / values.len() as f64,
        )),
        low: rounded(values[outside]),
        high: rounded(values[values.len() - 1 - outside]),
    }
}

/// One independent run of the sampler at every iteration count.
#[derive(Serialize, Deserialize)]
pub(crate) struct Repeat {
    system: System,
    solved: Vec<Question>,
    simulated: Vec<Question>,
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

    /// For each iteration count, the value of each solved question and then of each simulated one.
    type Output = Vec<Vec<f64>>;

    fn perform(&self, workers: Workers) -> Result<Self::Output, Error> {
        let (family, known) = (&Family::new(&self.system)?, &Simulated::default());
        let solved: Vec<Quantity> = self.solved.iter().map(Quantity::from).collect();
        let mut solver = Solver::new(family, &solved, workers);
        let evaluate = move |point: &[f64], values: &mut [f64]| {
            let (solved, simulated) = values.split_at_mut(self.solved.len());
            solver.values(point, solved)?;
            if !simulated.is_empty() {
                simulated.copy_from_slice(&self.simulate_near(family, point, known, workers)?);
            }
            Ok(())
        };
        let outputs = self.solved.len() + self.simulated.len();
        let at_count = |&iterations: &u64| {
            let sampler = Sampler {
                scheme: self.scheme,
                iterations,
                seed: self.seed,
                repeat: self.number,
            };
            sampler.expected_values(family.inputs(), outputs, evaluate.clone())
        };
        self.iterations.iter().map(at_count).collect()
    }
}

impl Repeat {
    fn simulate_near(
        &self,
        family: &Family,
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
        let point: Vec<f64> = point.iter().zip(family.inputs()).map(nearest).collect();
        let key: Vec<u64> = point.iter().map(|x| x.to_bits()).collect();
        let known = || simulated.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(values) = known().get(&key) {
            return Ok(values.clone());
        }
        let values = simulate_once(
            &family.fixing(point.into_iter().enumerate())?,
            &self
                .simulated
                .iter()
                .map(Quantity::from)
                .collect::<Vec<_>>(),
            self.customers,
            self.seed,
            self.number,
            workers,
        )?;
        known().insert(key, values.clone());
        Ok(values)
    }
}

/// The quantities of one crisp system from one short run. Every system gets the same draws for the
/// same `number`, so comparing them adds little noise.
fn simulate_once(
    member: &Family,
    quantities: &[Quantity],
    customers: u64,
    seed: u64,
    number: u32,
    workers: Workers,
) -> Result<Vec<f64>, Error> {
    let count = member.free_replications(quantities);
    let design = Design {
        seed,
        draws: Draws::Sampling,
        replications: number * count..(number + 1) * count,
        warmup: ((10.0 * member.relaxation_time()) as u64).min(customers),
        adapts_warmup: false,
        checkpoints: vec![customers],
    };
    let mut replications = Replications::new(member, quantities, design, workers);
    let point = replications.add(&[])?;
    replications.fill()?;
    let too_short = || {
        Error::input("a simulation was too short to observe a measure")
            .help("raise `customers` under [sampling]")
    };
    let observed = |&quantity: &Quantity| match replications.latest(point, quantity).mean() {
        value if value.is_nan() => Err(replications.fault(quantity).unwrap_or_else(too_short)),
        value => Ok(value),
    };
    quantities.iter().map(observed).collect()
}
