//! The choice between solving and simulating. Quantities that can be solved only at some cost are solved
//! for as long as an allowance lasts, and simulated if that is not enough. Costs are counted and not
//! timed, so the choice is the same on every machine.

use fuzzyq_cost::budget;
use fuzzyq_fuzzy::Side;
use fuzzyq_study::Simulation;

use super::finder::{CutFinder, End, Located, Width};
use super::simulated::Simulator;
use super::solved::Exact;
use crate::family::{Family, Quantity, Solver};
use crate::results::{Answer, Effort};
use crate::workers::Workers;
use crate::{Error, ErrorKind};

/// How long solving may take before it gives way to simulation.
#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    /// As long as the simulation would.
    AsSimulation,
    /// Several times as long, for values that will be compared with those of other servers. Descents
    /// get so many seconds more.
    ForComparison { descent: f64 },
    /// No time at all, since values like these have been simulated already.
    Spent,
}

impl Allowance {
    /// The seconds allowed for work whose simulation would take so many.
    pub(crate) fn seconds(self, to_simulate: f64) -> Option<f64> {
        match self {
            Self::AsSimulation => Some(to_simulate.max(budget::LEAST_TO_SOLVE)),
            Self::ForComparison { .. } => {
                Some(budget::SOLVING_A_DAY.max(budget::SOLVING_A_DAY_TIMES * to_simulate))
            }
            Self::Spent => None,
        }
    }
}

/// Quick formulas if they give all the quantities, and else whichever is quicker of solving and simulating.
pub(crate) fn best<'a>(
    family: &'a Family,
    quantities: &[Quantity<'a>],
    effort: Simulation,
    seed: u64,
    workers: Workers<'a>,
) -> Box<dyn CutFinder<'a> + 'a> {
    if quantities.iter().all(|&q| family.is_solvable(q)) {
        Box::new(Exact::new(family, quantities, workers))
    } else {
        Box::new(SolveOrSimulate::new(
            family, quantities, effort, seed, workers,
        ))
    }
}

pub(crate) struct SolveOrSimulate<'a> {
    family: &'a Family,
    quantities: Vec<Quantity<'a>>,
    effort: Simulation,
    seed: u64,
    workers: Workers<'a>,
    allowance: Allowance,
    /// Made once solving has given up.
    simulator: Option<Simulator<'a>>,
    /// The quantities whose exact search did not finish.
    unfinished: Vec<Quantity<'a>>,
    /// What the solves that gave an answer have cost.
    seconds_solving: f64,
}

impl<'a> SolveOrSimulate<'a> {
    pub(crate) fn new(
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
            allowance: Allowance::AsSimulation,
            simulator: None,
            unfinished: Vec::new(),
            seconds_solving: 0.0,
        }
    }

    pub(crate) fn allowing(self, allowance: Allowance) -> Self {
        Self { allowance, ..self }
    }

    pub(crate) fn has_simulated(&self) -> bool {
        self.simulator.is_some()
    }

    /// Does a job whose simulation would take about so many seconds.
    fn run<T>(
        &mut self,
        to_simulate: f64,
        job: impl Fn(&mut dyn CutFinder<'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(simulator) = &mut self.simulator {
            return job(simulator);
        }
        let (family, quantities) = (self.family, &self.quantities);
        if let Some(seconds) = self.allowance.seconds(to_simulate)
            && quantities.iter().all(|&q| family.has_exact_method(q))
        {
            let mut exact = Exact::new(family, quantities, self.workers).within(seconds);
            if let Allowance::ForComparison { descent } = self.allowance {
                exact = exact.descending_for(descent);
            }
            if let Some(done) = unless_refused(job(&mut exact))? {
                self.unfinished.extend(exact.unfinished());
                self.seconds_solving += exact.seconds_spent();
                return Ok(done);
            }
        }
        let simulator = Simulator::new(family, quantities, self.effort, self.seed, self.workers)?;
        job(self.simulator.insert(simulator))
    }

    /// A simulated search adds about four points for each of its inputs.
    fn seconds_for_ends(&self, quantity: Quantity, ends: usize) -> f64 {
        let points = ends + 4 * self.family.searched_inputs(quantity);
        (self.family).seconds_to_simulate(&[quantity], self.effort, points)
    }
}

impl<'a> CutFinder<'a> for SolveOrSimulate<'a> {
    fn ends(&mut self, ends: &[End<'a>]) -> Result<Vec<Located>, Error> {
        let seconds = match (ends, self.allowance) {
            (&[(quantity, ..)], Allowance::AsSimulation) => self.seconds_for_ends(quantity, 1),
            // The quantities share their points, of which each end needs about two.
            _ => {
                let points = 2 * ends.len() / self.quantities.len().max(1);
                (self.family).seconds_to_simulate(&self.quantities, self.effort, points)
            }
        };
        self.run(seconds, |finder| finder.ends(ends))
    }

    fn possibility(&mut self, quantity: Quantity<'a>, side: Side) -> Result<f64, Error> {
        /// The levels that a rough search for a change of sign tries.
        const LEVELS: usize = 6;

        let seconds = self.seconds_for_ends(quantity, LEVELS);
        self.run(seconds, |finder| finder.possibility(quantity, side))
    }

    /// Exact answers have the fields of simulated ones, so a program finds them whichever it gets.
    fn answers(&mut self, levels: usize) -> Result<Vec<Option<Answer>>, Error> {
        let seconds = seconds_for_cuts(self.family, &self.quantities, self.effort);
        let mut answers = self.run(seconds, |finder| finder.answers(levels))?;
        for answer in (answers.iter_mut().flatten()).filter(|_| !self.has_simulated()) {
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
        self.run(seconds, |finder| finder.widths())
    }

    fn seconds_spent(&self) -> f64 {
        self.seconds_solving + (self.simulator.as_ref()).map_or(0.0, Simulator::seconds_spent)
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
pub(crate) fn seconds_for_cuts(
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
    // The core, and two corners at each of the levels below it: six in a rough run, else twelve.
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
pub(crate) fn sampler_should_solve(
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
    (solver.cost(solves, seconds.max(budget::LEAST_TO_SOLVE))).is_ok()
}

/// Nothing in place of an error that a simulation may not meet. It will report any that it does.
pub(crate) fn unless_refused<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Input => Ok(None),
        outcome => outcome.map(Some),
    }
}
