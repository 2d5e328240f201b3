//! Cuts and expected values by simulation.
//!
//! Each end of a quantity's cut is a [`Curve`] over α. A pilot study finds where in each box that
//! end lies, and the main study measures it there with fresh draws, so choosing does not bias it.

mod bank;
mod curve;
mod locate;
mod point;
mod series;
mod trust;
mod warmup;

use fuzzyq_convergence::{Estimate, replications_needed};
use fuzzyq_fuzzy::{Level, Side, evenly_spaced};
use fuzzyq_queue::Measure;
use fuzzyq_simulation::{LANES, Run, suits_kernel};

use super::quantity::Quantity;
use super::{Family, Findings};
use crate::results::{Answer, Cut, Method, TracePoint, rounded};
use crate::study::{Simulation, Study};
use crate::workers::Workers;
use crate::{Error, limits};
use bank::Bank;
use curve::{Curve, Integral};
use locate::Locator;
pub(super) use trust::RELAXATION_TIMES_TO_TRUST;

/// The studies of one scenario, each with draws of its own.
#[derive(Clone, Copy)]
enum Draws {
    Main,
    Pilot,
    Warmup,
    Sampling,
}

/// The most times that levels are added to shrink the error of integrating over α.
const REFINEMENTS: usize = 4;

pub(super) fn run(
    study: &Study,
    settings: Simulation,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let quantities: Vec<_> = study
        .questions
        .iter()
        .map(|question| Quantity::Measure(question.measure))
        .collect();
    let mut simulator = Simulator::new(family, &quantities, settings, study.seed, workers)?;
    for (question, answer) in study
        .questions
        .iter()
        .zip(simulator.answers(&quantities, study.levels)?)
    {
        match answer {
            Some(answer) => findings.answers.push(answer.to(question, family)),
            None => findings.warn(format!("The simulation never saw what {} speaks of, so it has no value; raise `customers`.", question.label)),
        }
    }
    simulator
        .warnings()
        .into_iter()
        .for_each(|warning| findings.warn(warning));
    Ok(())
}

/// The measures of one crisp queue from one short run. Every queue gets the same draws for the
/// same `number`, so comparing them adds little noise.
pub(super) fn once(
    member: &Family,
    measures: &[Measure],
    customers: u64,
    seed: u64,
    number: u32,
    workers: Workers,
) -> Result<Vec<f64>, Error> {
    // The kernel's other lanes come free.
    let count = if suits_kernel(member.shape(), measures) {
        LANES as u32
    } else {
        1
    };
    let run = Run {
        seed,
        study: Draws::Sampling as u8,
        replications: number * count..(number + 1) * count,
        warmup: ((10.0 * member.shape().relaxation_time()) as u64).min(customers),
        checkpoints: vec![customers],
        measures: measures.to_vec(),
        queues: Vec::new(),
    };
    let mut bank = Bank::new(member, run, workers);
    let point = bank.add(&[]);
    bank.fill()?;
    let observed = |&measure: &Measure| match bank.latest(point, Quantity::Measure(measure)).mean()
    {
        value if value.is_nan() => Err(Error::input(
            "a simulation was too short to observe a measure",
        )
        .help("raise `customers` under [sampling]")),
        value => Ok(value),
    };
    measures.iter().map(observed).collect()
}

/// Simulates the members of one family as they are needed, each at most once.
pub(super) struct Simulator<'a> {
    family: &'a Family,
    settings: Simulation,
    main: Bank<'a>,
    locator: Locator<'a>,
    missed_precision: bool,
}

impl<'a> Simulator<'a> {
    /// A simulator for these quantities and no others.
    pub(super) fn new(
        family: &'a Family,
        quantities: &[Quantity],
        settings: Simulation,
        seed: u64,
        workers: Workers<'a>,
    ) -> Result<Self, Error> {
        let mut measures = Vec::new();
        for measure in quantities
            .iter()
            .flat_map(|quantity| quantity.measures(family.shape()))
        {
            if !measures.contains(&measure) {
                measures.push(measure);
            }
        }
        let Simulation {
            customers,
            replications,
            ..
        } = settings;
        let warmup = match settings.warmup {
            Some(warmup) => warmup,
            None => warmup::automatic(family, customers, seed, workers)?,
        };
        let run = |draws: Draws, replications, warmup, checkpoints| Run {
            seed,
            study: draws as u8,
            replications: 0..replications,
            warmup,
            checkpoints,
            measures: measures.clone(),
            queues: Vec::new(),
        };
        let halvings = (0..8)
            .rev()
            .map(|halvings| customers >> halvings)
            .filter(|&n| n >= 100 || n == customers);
        // Each point of the pilot costs a thirty-second of one of the main study.
        let brief = (customers * u64::from(replications) / (32 * LANES as u64))
            .max(2000)
            .min(customers);
        let pilot = run(Draws::Pilot, LANES as u32, warmup.min(brief), vec![brief]);
        Ok(Self {
            family,
            settings,
            main: Bank::new(
                family,
                run(Draws::Main, replications, warmup, halvings.collect()),
                workers,
            ),
            locator: Locator::new(family, Bank::new(family, pilot, workers)),
            missed_precision: false,
        })
    }

    /// One end of one cut.
    pub(super) fn end(
        &mut self,
        quantity: Quantity,
        level: Level,
        side: Side,
    ) -> Result<Estimate, Error> {
        let spot = self.locator.locate(quantity, level, side, None)?;
        let points: Vec<usize> = spot
            .candidates()
            .map(|point| self.main.add(point))
            .collect();
        self.main.fill()?;
        let estimates = points
            .into_iter()
            .map(|point| self.main.latest(point, quantity).estimate(spot.doubt));
        let score = |estimate: &Estimate| side.sign() * estimate.value;
        Ok(estimates
            .min_by(|a, b| score(a).total_cmp(&score(b)))
            .expect("a spot is its own candidate"))
    }

    /// For each quantity its cuts and expected value, unless it was never observed.
    pub(super) fn answers(
        &mut self,
        quantities: &[Quantity],
        levels: usize,
    ) -> Result<Vec<Option<Answer>>, Error> {
        let alphas = evenly_spaced(levels);
        let both_sides = |&quantity| {
            [Side::Lower, Side::Upper].map(|side| Curve::new(quantity, side, self.family, &alphas))
        };
        let mut curves: Vec<[Curve; 2]> = quantities.iter().map(both_sides).collect();
        let mut refinements = 0;
        loop {
            for curve in curves.iter_mut().flatten() {
                curve.place(&mut self.locator, &mut self.main)?;
            }
            self.main.fill()?;

            let (done, mut needed, mut refined) = (self.main.replications(), 0, false);
            for pair in &mut curves {
                let integrals = pair
                    .each_ref()
                    .map(|curve| curve.integral(&self.main, self.main.checkpoints().len() - 1));
                let noise = Integral::mean(&integrals).series.estimate(0.0);
                if refinements < REFINEMENTS {
                    let allowed = (0.5 * noise.half_width).max(1e-5 * noise.value.abs());
                    (pair.iter_mut().zip(&integrals))
                        .for_each(|(curve, integral)| refined |= curve.refine(integral, allowed));
                }
                if let (Some(precision), true) = (self.settings.precision, noise.value.is_finite())
                {
                    needed = needed.max(replications_needed(
                        Integral::mean(&integrals).estimate(),
                        done,
                        precision,
                    ));
                }
            }
            if refined {
                refinements += 1;
            } else if needed > done && done < limits::REPLICATIONS {
                self.main.replicate(
                    needed
                        .next_multiple_of(LANES as u32)
                        .min(limits::REPLICATIONS),
                );
                refinements = refinements.min(REFINEMENTS - 1);
            } else {
                self.missed_precision |= needed > done;
                return Ok(curves
                    .iter()
                    .map(|pair| self.answer(pair, &alphas))
                    .collect());
            }
        }
    }

    fn answer(&self, pair: &[Curve; 2], alphas: &[f64]) -> Option<Answer> {
        let is_share =
            matches!(pair[0].quantity, Quantity::Measure(measure) if measure.kind.is_probability());
        let possible =
            |value: f64| rounded(value.clamp(0.0, if is_share { 1.0 } else { f64::INFINITY }));
        let at_checkpoint = |checkpoint| {
            Integral::mean(
                &pair
                    .each_ref()
                    .map(|curve| curve.integral(&self.main, checkpoint)),
            )
            .estimate()
        };
        let estimates: Vec<Estimate> = (0..self.main.checkpoints().len())
            .map(at_checkpoint)
            .collect();
        let last = estimates
            .last()
            .filter(|estimate| !estimate.value.is_nan())?;

        let [lowers, uppers] = pair.each_ref().map(|curve| curve.ends(&self.main));
        // Each end is found apart, so noise can cross the two ends of a narrow cut.
        let core = f64::midpoint(
            lowers[alphas.len() - 1].value,
            uppers[alphas.len() - 1].value,
        );
        let cut = |((&alpha, lower), upper): ((&f64, Estimate), Estimate)| Cut {
            alpha: rounded(alpha),
            lower: possible(lower.value.min(core)),
            upper: possible(upper.value.max(core)),
            lower_half_width: Some(rounded(lower.half_width)),
            upper_half_width: Some(rounded(upper.half_width)),
        };
        let trace_point =
            |(&customers, &Estimate { value, half_width }): (&u64, &Estimate)| TracePoint {
                iterations: None,
                customers: Some(customers),
                value: possible(value),
                low: possible(value - half_width),
                high: possible(value + half_width),
            };
        let cuts: Vec<Cut> = alphas.iter().zip(lowers).zip(uppers).map(cut).collect();
        // What follows from the model alone has nothing to converge.
        let varies = estimates.iter().any(|estimate| estimate != last);
        let observed = self
            .main
            .checkpoints()
            .iter()
            .zip(&estimates)
            .filter(|(_, estimate)| varies && !estimate.value.is_nan());
        Some(Answer {
            half_width: Some(rounded(last.half_width)),
            overload_possibility: pair
                .iter()
                .filter_map(|curve| curve.overload_seen(&self.main))
                .reduce(f64::max),
            effort: Some(self.main.effort()),
            trace: observed.map(trace_point).collect(),
            cuts,
            ..Answer::new(Method::Simulation, "", possible(last.value))
        })
    }

    /// The reasons to distrust what has been simulated so far.
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.main.warnings();
        if self.missed_precision {
            warnings.push(format!("`precision` was not reached within the limit of {} replications; raise `customers`.", limits::REPLICATIONS));
        }
        warnings
    }
}
