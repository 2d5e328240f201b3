//! Many ends of cuts at once, again and again for systems that differ only in their servers. Their
//! values will be compared, so it keeps to solving, however slow beside a simulation, until that is
//! refused.

use fuzzyq_cost::budget;
use fuzzyq_study::Simulation;

use super::analysis::{CutFinder, End, Located};
use super::exact::Exact;
use super::quicker::unless_refused;
use super::simulation::Simulator;
use crate::Error;
use crate::family::{Family, Quantity, Solver, Staff};
use crate::workers::Workers;

pub(super) struct Ends<'a> {
    effort: Simulation,
    seed: u64,
    workers: Workers<'a>,
    pub(super) simulates: bool,
    /// The reasons to distrust the values of the last search, and the ends that it did not finish.
    pub(super) doubts: Vec<String>,
    pub(super) unfinished: Vec<usize>,
    /// Roughly what all its work has taken, by a count of operations.
    pub(super) seconds_spent: f64,
}

/// Some quantities, and the points at which they are wanted for one choice of servers after another.
pub(super) struct Points<'a> {
    family: &'a Family,
    quantities: Vec<Quantity<'a>>,
    /// Each has a solver of its own, which remembers what other servers have left unchanged.
    points: Vec<(Vec<f64>, Solver<'a>)>,
}

impl<'a> Points<'a> {
    pub(super) fn new(family: &'a Family, quantities: Vec<Quantity<'a>>) -> Self {
        Self {
            family,
            quantities,
            points: Vec::new(),
        }
    }

    /// Adds a point, and says whether it is new.
    pub(super) fn add(&mut self, point: Vec<f64>, ends: &Ends<'a>) -> bool {
        let is_new = self.points.iter().all(|known| known.0 != point);
        if is_new {
            (self.points).push((
                point,
                Solver::new(self.family, &self.quantities, ends.workers),
            ));
        }
        is_new
    }
}

impl<'a> Ends<'a> {
    pub(super) fn new(effort: Simulation, seed: u64, workers: Workers<'a>) -> Self {
        Self {
            effort,
            seed,
            workers,
            simulates: false,
            doubts: Vec::new(),
            unfinished: Vec::new(),
            seconds_spent: 0.0,
        }
    }

    /// The seconds that solving at so many points may take, unless it is not to be tried.
    fn allowance(&self, family: &Family, quantities: &[Quantity], points: usize) -> Option<f64> {
        (!self.simulates && quantities.iter().all(|&q| family.has_exact_method(q))).then(|| {
            budget::SOLVING_A_DAY.max(
                budget::SOLVING_A_DAY_TIMES
                    * family.seconds_to_simulate(quantities, self.effort, points),
            )
        })
    }

    /// Searches for each end. A descent by solving may take so many seconds.
    pub(super) fn find(
        &mut self,
        family: &Family,
        ends: &[End],
        to_descend: f64,
    ) -> Result<Vec<Located>, Error> {
        let mut quantities: Vec<Quantity> = ends.iter().map(|end| end.0).collect();
        quantities.dedup();
        let points = 2 * ends.len() / quantities.len().max(1);
        if let Some(seconds) = self.allowance(family, &quantities, points) {
            let exact = Exact::new(family, &quantities, self.workers);
            let mut exact = exact.within(seconds).descending_for(to_descend);
            if let Some(found) = unless_refused(exact.ends(ends))? {
                self.seconds_spent += exact.seconds_spent();
                self.note(&exact, ends);
                return Ok(found);
            }
        }
        self.simulates = true;
        let mut simulator =
            Simulator::new(family, &quantities, self.effort, self.seed, self.workers)?;
        let found = simulator.ends(ends)?;
        self.seconds_spent += simulator.seconds_spent();
        self.note(&simulator, ends);
        Ok(found)
    }

    fn note<'e>(&mut self, analysis: &dyn CutFinder<'e>, ends: &[End<'e>]) {
        let unfinished = analysis.unfinished();
        self.doubts = analysis.doubts();
        self.unfinished = (0..ends.len())
            .filter(|&i| unfinished.contains(&ends[i].0))
            .collect();
    }

    /// For each of the points, the value of each quantity with these servers.
    pub(super) fn at(&mut self, points: &mut Points, staff: Staff) -> Result<Vec<Vec<f64>>, Error> {
        let Points {
            family,
            quantities,
            points,
        } = points;
        if let Some(seconds) = self.allowance(family, quantities, 2) {
            let solve = |(point, solver): &mut (Vec<f64>, Solver)| {
                let (before, mut values) = (solver.seconds_spent(), vec![0.0; quantities.len()]);
                solver.restaff(&staff);
                solver.allow(seconds);
                solver.values(point, &mut values)?;
                self.seconds_spent += solver.seconds_spent() - before;
                Ok(values)
            };
            if let Some(values) = unless_refused(points.iter_mut().map(solve).collect())? {
                return Ok(values);
            }
        }
        self.simulates = true;
        let staffed = family.with_servers(staff);
        let mut simulator =
            Simulator::new(&staffed, quantities, self.effort, self.seed, self.workers)?;
        let values = simulator.values(&Vec::from_iter(points.iter().map(|own| &own.0[..])))?;
        self.seconds_spent += simulator.seconds_spent();
        Ok(values)
    }
}
