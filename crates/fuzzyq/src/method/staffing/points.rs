//! Some quantities at a few fixed points, again and again for one choice of servers after another. Their
//! values will be compared, so they are solved, however slow beside a simulation, until that is refused.

use fuzzyq_study::Simulation;

use super::judge::Judge;
use crate::Error;
use crate::family::{Quantity, Solver};
use crate::method::cuts::{Allowance, CutFinder, Simulator, unless_refused};

pub(super) struct Points<'a> {
    judge: &'a Judge<'a>,
    quantities: Vec<Quantity<'a>>,
    effort: Simulation,
    /// Each has a solver of its own, which remembers what other servers have left unchanged.
    points: Vec<(Vec<f64>, Solver<'a>)>,
    /// Once set, it stays so.
    pub(super) is_simulated: bool,
    /// Roughly what all its work has taken, by a count of operations.
    pub(super) seconds_spent: f64,
}

impl<'a> Points<'a> {
    pub(super) fn new(
        judge: &'a Judge<'a>,
        quantities: Vec<Quantity<'a>>,
        effort: Simulation,
    ) -> Self {
        Self {
            judge,
            quantities,
            effort,
            points: Vec::new(),
            is_simulated: false,
            seconds_spent: 0.0,
        }
    }

    /// Adds a point, and says whether it is new.
    pub(super) fn add(&mut self, point: Vec<f64>) -> bool {
        let is_new = self.number_of(&point).is_none();
        if is_new {
            let solver = Solver::new(self.judge.family, &self.quantities, self.judge.workers);
            self.points.push((point, solver));
        }
        is_new
    }

    pub(super) fn number_of(&self, point: &[f64]) -> Option<usize> {
        self.points.iter().position(|(known, _)| known == point)
    }

    /// How long solving may take, with so many seconds more for a `descent`.
    pub(super) fn allowance(&self, descent: f64) -> Allowance {
        match self.is_simulated {
            true => Allowance::Spent,
            false => Allowance::ForComparison { descent },
        }
    }

    /// For each point, the value of each quantity with these servers.
    pub(super) fn values(&mut self, servers: &[u32]) -> Result<Vec<Vec<f64>>, Error> {
        let (judge, quantities) = (self.judge, &self.quantities);
        let to_simulate = (judge.family).seconds_to_simulate(quantities, self.effort, 2);
        if let Some(seconds) = self.allowance(0.0).seconds(to_simulate)
            && quantities.iter().all(|&q| judge.family.has_exact_method(q))
        {
            let solve = |(point, solver): &mut (Vec<f64>, Solver)| {
                let (before, mut values) = (solver.seconds_spent(), vec![0.0; quantities.len()]);
                solver.restaff(judge.staff(servers));
                solver.allow(seconds);
                solver.values(point, &mut values)?;
                self.seconds_spent += solver.seconds_spent() - before;
                Ok(values)
            };
            if let Some(values) = unless_refused(self.points.iter_mut().map(solve).collect())? {
                return Ok(values);
            }
        }
        self.is_simulated = true;
        let staffed = judge.staffed(servers);
        let mut simulator = Simulator::new(
            &staffed,
            quantities,
            self.effort,
            judge.study.seed,
            judge.workers,
        )?;
        let points = Vec::from_iter(self.points.iter().map(|(point, _)| &point[..]));
        let values = simulator.values(&points)?;
        self.seconds_spent += simulator.seconds_spent();
        Ok(values)
    }
}
