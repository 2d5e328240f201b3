//! Cuts and expected values from solved values.

use std::cell::Cell;

use fuzzyq_convergence::Estimate;
use fuzzyq_cost::budget;
use fuzzyq_fuzzy::{Extension, Side, evenly_spaced};

use super::finder::{CutFinder, End, Located, Width, divergent_as_infinite, level_of_sign_change};
use crate::Error;
use crate::family::{Family, Quantity, Solver};
use crate::results::{Answer, Cut, Method};
use crate::workers::{Workers, in_parallel};

pub(crate) struct Exact<'a> {
    family: &'a Family,
    quantities: Vec<Quantity<'a>>,
    workers: Workers<'a>,
    /// What it may cost before it gives up.
    seconds: Option<f64>,
    /// What descents may cost besides, before they settle for the best so far. Without it they count
    /// towards `seconds`, like any other search.
    to_descend: Option<f64>,
    unfinished: Vec<Quantity<'a>>,
    seconds_spent: f64,
}

/// The extension of one quantity.
type Extended<'e> = Extension<'e, &'e mut dyn FnMut(&[f64]) -> Result<f64, Error>>;

impl<'a> Exact<'a> {
    pub(crate) fn new(
        family: &'a Family,
        quantities: &[Quantity<'a>],
        workers: Workers<'a>,
    ) -> Self {
        Self {
            family,
            quantities: quantities.to_vec(),
            workers,
            seconds: None,
            to_descend: Some(budget::EXACT_DESCENT),
            unfinished: Vec::new(),
            seconds_spent: 0.0,
        }
    }

    /// The same, but one that gives up on any job that costs more than about `seconds`.
    pub(crate) fn within(self, seconds: f64) -> Self {
        Self {
            seconds: Some(seconds),
            to_descend: None,
            ..self
        }
    }

    /// The same, but one whose descents get so many seconds more, and never make it give up.
    pub(crate) fn descending_for(self, seconds: f64) -> Self {
        Self {
            to_descend: Some(seconds),
            ..self
        }
    }

    /// Refuses at once if the cuts of all the quantities are sure to cost too much.
    fn afford_cuts(&self) -> Result<(), Error> {
        /// The fewest solves for the corners of the cuts, and for each input that is searched.
        const CORNERS: usize = 40;
        const SEARCH: usize = 60;

        let family = self.family;
        let Some(seconds) = self.seconds.filter(|_| !family.inputs().is_empty()) else {
            return Ok(());
        };
        let by_lattice = self.quantities.iter().filter(|&&q| !family.is_descended(q));
        let searched = by_lattice.map(|&q| family.searched_inputs(q)).max();
        let solves = CORNERS + SEARCH * searched.unwrap_or(0).pow(2);
        Solver::new(family, &self.quantities, self.workers).cost(solves as f64, seconds)?;
        Ok(())
    }

    /// The numbers of the quantities that share each solver. Those whose cuts end at corners visit the
    /// same points. A search goes its own way, where the rest would be waste, unless the solves are
    /// costly and give them all at once, and it keeps mostly to the points of the others.
    fn sharing_solvers(&self, quantities: &[Quantity]) -> Vec<Vec<usize>> {
        let family = self.family;
        let mut groups = vec![Vec::new(), Vec::new()];
        for (index, &quantity) in quantities.iter().enumerate() {
            let is_costly = !family.inputs().is_empty() && !family.is_solvable(quantity);
            match (is_costly, family.searched_inputs(quantity) > 0) {
                (_, true) if family.strays_from_others(quantity) => groups.push(vec![index]),
                (true, _) if !family.needs_own_solve(quantity) => groups[1].push(index),
                (false, true) if family.is_of_a_period(quantity) => groups[0].push(index),
                (_, true) => groups.push(vec![index]),
                (_, false) => groups[0].push(index),
            }
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// Applies `work` to the extension of each quantity.
    fn for_each<T: Send>(
        &mut self,
        quantities: &[Quantity<'a>],
        work: impl Fn(&mut Extended) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        self.in_groups(
            quantities,
            self.sharing_solvers(quantities),
            |_, extended| work(extended),
        )
    }

    /// The same with a solver for each of these groups. `work` is also given the quantity's number.
    fn in_groups<T: Send>(
        &mut self,
        quantities: &[Quantity<'a>],
        groups: Vec<Vec<usize>>,
        work: impl Fn(usize, &mut Extended) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let parts = groups.len() as f64;
        let outputs = in_parallel(groups, |group| {
            let shared = Vec::from_iter(group.iter().map(|&index| quantities[index]));
            let mut solver = Solver::new(self.family, &shared, self.workers);
            let descends = shared.iter().any(|&q| self.family.is_descended(q));
            match (self.seconds, self.to_descend.filter(|_| descends)) {
                // Past its time, a descent still tries a few corners of each cut.
                (Some(seconds), Some(more)) => solver.allow(4.0 * seconds + 2.0 * more),
                (Some(seconds), None) => solver.allow(seconds / parts),
                (None, _) => {}
            }
            let of_member = |index: usize| {
                let done = self.extend(&mut solver, quantities[index], |extended| {
                    work(index, extended)
                })?;
                Ok((index, done))
            };
            let outputs = group
                .into_iter()
                .map(of_member)
                .collect::<Result<Vec<_>, Error>>()?;
            Ok((outputs, solver.seconds_spent()))
        })?;
        self.seconds_spent += outputs.iter().map(|group| group.1).sum::<f64>();
        let mut outputs: Vec<_> = outputs.into_iter().flat_map(|group| group.0).collect();
        outputs.sort_by_key(|output| output.0);
        let unfinished = outputs.iter().filter(|output| !output.1.1);
        (self.unfinished).extend(unfinished.map(|output| quantities[output.0]));
        Ok(outputs.into_iter().map(|output| output.1.0).collect())
    }

    /// Applies `work` to the extension of one quantity, and says whether its search was finished. A
    /// formula of parameters alone costs little, and may have any shape, so each of its cuts is searched
    /// in full.
    fn extend<T>(
        &self,
        solver: &mut Solver<'a>,
        quantity: Quantity<'a>,
        work: impl FnOnce(&mut Extended) -> Result<T, Error>,
    ) -> Result<(T, bool), Error> {
        let (family, layout) = (self.family, self.family.layout(quantity));
        let spent = Cell::new(solver.seconds_spent());
        let has_time = || self.to_descend.is_none_or(|seconds| spent.get() < seconds);
        let mut value = |point: &[f64]| {
            let value = solver.value(quantity, point);
            if layout.is_some() {
                spent.set(solver.seconds_spent());
            }
            value
        };
        let extended: Extended =
            Extension::with_trends(family.inputs(), family.trends(quantity), &mut value);
        let mut extended = match &layout {
            Some(layout) => extended.descending(layout, &has_time),
            None if family.is_observable(quantity) => extended.tracking(),
            None => extended,
        };
        Ok((work(&mut extended)?, !extended.was_cut_short()))
    }
}

impl<'a> CutFinder<'a> for Exact<'a> {
    fn ends(&mut self, ends: &[End<'a>]) -> Result<Vec<Located>, Error> {
        let quantities = Vec::from_iter(ends.iter().map(|end| end.0));
        // Different ends share few points, so they may as well go to different threads.
        let mut groups = Vec::new();
        for mut group in self.sharing_solvers(&quantities) {
            while let Some((_, level, side)) = group.first().map(|&index| ends[index]) {
                let is_alike =
                    |index: &mut usize| (ends[*index].1, ends[*index].2) == (level, side);
                groups.push(group.extract_if(.., is_alike).collect());
            }
        }
        self.in_groups(&quantities, groups, |index, extended| {
            let (value, point) = extended.locate(ends[index].1, ends[index].2)?;
            let half_width = 0.0;
            Ok((Estimate { value, half_width }, point))
        })
    }

    fn possibility(&mut self, quantity: Quantity<'a>, side: Side) -> Result<f64, Error> {
        let possibility = |extended: &mut Extended| {
            level_of_sign_change(side, 1e-11, |level| extended.end(level, side))
        };
        Ok(self.for_each(&[quantity], possibility)?[0])
    }

    fn answers(&mut self, levels: usize) -> Result<Vec<Option<Answer>>, Error> {
        self.afford_cuts()?;
        let (alphas, family) = (evenly_spaced(levels), self.family);
        self.for_each(&self.quantities.clone(), |extended| {
            let summary = extended.summary(&alphas)?;
            if summary.refutes_a_trend {
                family.refute();
            }
            let value = divergent_as_infinite(summary.expected_value);
            let cuts = alphas.iter().zip(summary.cuts);
            let cuts = cuts.map(|(&alpha, cut)| Cut::exact(alpha, cut));
            Ok(Some(
                Answer::new(Method::Exact, "", value).with_cuts(cuts.collect()),
            ))
        })
    }

    fn widths(&mut self) -> Result<Vec<Width>, Error> {
        self.afford_cuts()?;
        self.for_each(&self.quantities.clone(), |extended| {
            let [lower, upper] = extended.integrals()?;
            Ok(Width::Exact(divergent_as_infinite(upper - lower)))
        })
    }

    fn seconds_spent(&self) -> f64 {
        self.seconds_spent
    }

    fn doubts(&self) -> Vec<String> {
        Vec::new()
    }

    fn unfinished(&self) -> Vec<Quantity<'a>> {
        self.unfinished.clone()
    }
}
