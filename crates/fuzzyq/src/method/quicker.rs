//! Quantities that can be solved only at some cost are solved for as long as simulating them would
//! take, and simulated if that is not enough. Costs are counted and not timed, so the choice is the
//! same on every machine.

use fuzzyq_convergence::Estimate;
use fuzzyq_cost::budget;
use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_study::Simulation;

use super::analysis::{CutFinder, Width};
use super::exact::Exact;
use super::simulation::Simulator;
use crate::family::{Family, Quantity, Solver};
use crate::results::{Answer, Effort};
use crate::workers::Workers;
use crate::{Error, ErrorKind};

pub(super) struct Quicker<'a> {
    family: &'a Family,
    quantities: Vec<Quantity<'a>>,
    effort: Simulation,
    seed: u64,
    workers: Workers<'a>,
    /// Made once solving has given up.
    simulator: Option<Simulator<'a>>,
    /// The quantities whose exact search did not finish.
    unfinished: Vec<Quantity<'a>>,
}

impl<'a> Quicker<'a> {
    pub(super) fn new(
        family: &'a Family,
        quantities: &[Quantity<'a>],
        effort: Simulation,
        seed: u64,
        workers: Workers<'a>,
    ) -> Self {
        Self {
            family,
            quantities: quantities.to_vec(),
            effort,
            seed,
            workers,
            simulator: None,
            unfinished: Vec::new(),
        }
    }

    /// Does a job whose simulation would take about `seconds`.
    fn run<T>(
        &mut self,
        seconds: f64,
        job: impl Fn(&mut dyn CutFinder<'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self {
            family,
            effort,
            seed,
            workers,
            ..
        } = *self;
        let simulator = match &mut self.simulator {
            Some(simulator) => simulator,
            none => {
                let mut exact = Exact::new(family, &self.quantities, workers).within(seconds);
                if let Some(done) = unless_refused(job(&mut exact))? {
                    self.unfinished.extend(exact.unfinished());
                    return Ok(done);
                }
                none.insert(Simulator::new(
                    family,
                    &self.quantities,
                    effort,
                    seed,
                    workers,
                )?)
            }
        };
        job(simulator)
    }

    fn seconds_for_ends(&self, quantity: Quantity, ends: usize) -> f64 {
        let points = ends + 4 * self.family.searched_inputs(quantity);
        (self
            .family
            .seconds_to_simulate(&[quantity], self.effort, points))
        .max(budget::LEAST_TO_SOLVE)
    }
}

impl<'a> CutFinder<'a> for Quicker<'a> {
    fn end(&mut self, quantity: Quantity<'a>, level: Level, side: Side) -> Result<Estimate, Error> {
        self.run(self.seconds_for_ends(quantity, 1), |analysis| {
            analysis.end(quantity, level, side)
        })
    }

    fn possibility(&mut self, quantity: Quantity<'a>, side: Side) -> Result<f64, Error> {
        self.run(self.seconds_for_ends(quantity, 6), |analysis| {
            analysis.possibility(quantity, side)
        })
    }

    /// Exact answers have the fields of simulated ones, so a program finds them whichever it gets.
    fn answers(&mut self, levels: usize) -> Result<Vec<Option<Answer>>, Error> {
        let seconds = seconds_for_cuts(self.family, &self.quantities, self.effort);
        let mut answers = self.run(seconds, |analysis| analysis.answers(levels))?;
        for answer in answers
            .iter_mut()
            .flatten()
            .filter(|_| self.simulator.is_none())
        {
            answer.half_width = Some(0.0);
            answer.effort = Some(Effort {
                customers: 0,
                replications: 0,
                warmup: 0,
                days: None,
                split_points: None,
            });
            for cut in &mut answer.cuts {
                (cut.lower_half_width, cut.upper_half_width) = (Some(0.0), Some(0.0));
            }
        }
        Ok(answers)
    }

    fn widths(&mut self) -> Result<Vec<Width>, Error> {
        let seconds = seconds_for_cuts(self.family, &self.quantities, self.effort);
        self.run(seconds, |analysis| analysis.widths())
    }

    fn doubts(&self) -> Vec<String> {
        (self.simulator.as_ref()).map_or_else(Vec::new, Simulator::doubts)
    }

    fn unfinished(&self) -> Vec<Quantity<'a>> {
        let simulated = self.simulator.iter().flat_map(Simulator::unfinished);
        self.unfinished.iter().copied().chain(simulated).collect()
    }
}

/// Roughly what it takes to simulate the cuts and expected values of some quantities.
pub(super) fn seconds_for_cuts(
    family: &Family,
    quantities: &[Quantity],
    effort: Simulation,
) -> f64 {
    // A search's pilot and its further points, as a multiple of the corners.
    let with_search = |&quantity: &Quantity| match family.searched_inputs(quantity) {
        0 => 1,
        _ if family.is_descended(quantity) => 6,
        _ => 2,
    };
    let points = match (family.inputs().len(), effort.is_rough) {
        (0, _) => 1,
        (_, true) => 13,
        (_, false) => 25,
    } * quantities.iter().map(with_search).max().unwrap_or(1);
    family
        .seconds_to_simulate(quantities, effort, points)
        .max(budget::LEAST_TO_SOLVE)
}

/// Whether so many `solves` are quicker than runs of so many `customers` at so many `points`.
pub(super) fn sampler_should_solve(
    family: &Family,
    quantities: &[Quantity],
    solves: f64,
    points: f64,
    customers: u64,
    workers: Workers,
) -> bool {
    if quantities.is_empty() || !quantities.iter().all(|&q| family.has_exact_method(q)) {
        return false;
    }
    let run = Simulation {
        customers,
        replications: 1,
        ..Simulation::default()
    };
    let seconds = points * family.seconds_to_simulate(quantities, run, 1);
    let solver = Solver::new(family, quantities, workers);
    solver
        .cost(solves, seconds.max(budget::LEAST_TO_SOLVE))
        .is_ok()
}

/// Nothing in place of an error that a simulation may not meet. It will report any that it does.
pub(super) fn unless_refused<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Input => Ok(None),
        outcome => outcome.map(Some),
    }
}
