//! Exact values, through the extension principle.

use fuzzyq_convergence::Estimate;
use fuzzyq_fuzzy::{Extension, Level, Side, Trend, evenly_spaced};

use super::analysis::{self, Analysis, End, Width};
use super::{Findings, labels, quicker};
use crate::family::{Family, Quantity, Solver};
use crate::results::{Answer, Cut, Method};
use crate::study::{Question, Study};
use crate::workers::{Workers, in_parallel};
use crate::{Error, ErrorKind};

/// The seconds that `[exact]` may take when another method will answer if it gives up.
const ASKED_FOR: f64 = 30.0;

pub(super) fn run(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let [mut solved, others] = analysis::by_solvability(&study.questions, family);
    let (mut costly, unsolved): (Vec<&Question>, Vec<&Question>) = others
        .iter()
        .partition(|&&question| family.has_exact_method(question.into()));
    if !unsolved.is_empty() {
        findings.warn(format!(
            "There is no formula for {} in this model; only [simulation] can give a value.",
            labels(&unsolved)
        ));
    }
    if study.simulation.is_none() && study.staffing.is_none() {
        solved.append(&mut costly);
    }
    let mut exact = Exact::new(family, &analysis::quantities(&solved), workers);
    let mut answers = analysis::answer(&mut exact, &solved, family, study.levels, findings)?;

    // The means need not go without because a quantile is too dear.
    let groups: [Vec<&Question>; 2] = costly
        .iter()
        .partition(|&&q| !family.needs_own_solve(q.into()))
        .into();
    for questions in groups.iter().filter(|group| !group.is_empty()) {
        let quantities = analysis::quantities(questions);
        let seconds = match study.simulation {
            Some(effort) if !study.names_methods => {
                quicker::seconds_for_cuts(family, &quantities, effort)
            }
            _ => ASKED_FOR,
        };
        let mut exact = Exact::new(family, &quantities, workers).within(seconds);
        match analysis::answer(&mut exact, questions, family, study.levels, findings) {
            Ok(found) => answers.extend(found),
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            // Nobody asked for it, and a day is simulated as a matter of course.
            Err(_) if !study.names_methods && !study.system.periods.is_empty() => {}
            Err(error) => findings.warn(format!(
                "There is no exact value for {}: {}.",
                labels(questions),
                error.cause()
            )),
        }
    }
    findings
        .answers
        .extend(analysis::in_order_of(study, answers));
    Ok(())
}

pub(super) struct Exact<'a> {
    family: &'a Family,
    quantities: Vec<Quantity<'a>>,
    workers: Workers<'a>,
    /// What it may cost before it gives up.
    seconds: Option<f64>,
}

/// The extension of one quantity.
type Extended<'e> = Extension<'e, &'e mut dyn FnMut(&[f64]) -> Result<f64, Error>>;

impl<'a> Exact<'a> {
    pub(super) fn new(
        family: &'a Family,
        quantities: &[Quantity<'a>],
        workers: Workers<'a>,
    ) -> Self {
        Self {
            family,
            quantities: quantities.to_vec(),
            workers,
            seconds: None,
        }
    }

    /// The same, but one that gives up on any job that costs more than about `seconds`.
    pub(super) fn within(self, seconds: f64) -> Self {
        Self {
            seconds: Some(seconds),
            ..self
        }
    }

    /// A solver for one of so many `parts` of a job.
    fn solver(&self, quantities: &[Quantity<'a>], parts: usize) -> Solver<'a> {
        let solver = Solver::new(self.family, quantities, self.workers);
        match self.seconds {
            Some(seconds) => solver.within(seconds / parts as f64),
            None => solver,
        }
    }

    /// Some ends, from as few solves as they can share.
    pub(super) fn ends(&self, ends: &[End<'a>]) -> Result<Vec<Estimate>, Error> {
        let (family, mut solver) = (self.family, self.solver(&self.quantities, 1));
        let end = |&(quantity, level, side): &End| {
            let value = |point: &[f64]| solver.value(quantity, point);
            let mut extension =
                Extension::with_trends(family.inputs(), family.trends(quantity), value);
            Ok(Estimate {
                value: extension.end(level, side)?,
                half_width: 0.0,
            })
        };
        ends.iter().map(end).collect()
    }

    /// Refuses at once if the cuts of all the quantities are sure to cost too much.
    fn afford_cuts(&self) -> Result<(), Error> {
        /// The fewest solves for the corners of the cuts, and for each input that is searched.
        const CORNERS: usize = 40;
        const SEARCH: usize = 60;

        let Some(seconds) = self.seconds.filter(|_| !self.family.inputs().is_empty()) else {
            return Ok(());
        };
        let searched = self
            .quantities
            .iter()
            .map(|&q| self.family.searched_inputs(q));
        let solves = CORNERS + SEARCH * searched.max().unwrap_or(0).pow(2);
        self.solver(&self.quantities, 1)
            .cost(solves as f64, seconds)?;
        Ok(())
    }

    /// An extension of which many cuts will be asked. A formula of parameters alone costs little,
    /// and may have any shape, so each of its cuts is searched in full.
    fn extended<'e>(
        &'e self,
        quantity: Quantity,
        trends: Vec<Trend>,
        value: &'e mut dyn FnMut(&[f64]) -> Result<f64, Error>,
    ) -> Extended<'e> {
        let extension = Extension::with_trends(self.family.inputs(), trends, value);
        if self.family.is_observable(quantity) {
            extension.tracking()
        } else {
            extension
        }
    }

    /// Applies `work` to the extension of each quantity. Those whose cuts end at corners visit the
    /// same points, and so share a solver. A search goes its own way, where the rest would be waste,
    /// unless the solves are costly and give them all at once.
    fn for_each<T: Send>(
        &self,
        work: impl Fn(&mut Extended) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        self.afford_cuts()?;
        let family = self.family;
        let mut groups = vec![Vec::new(), Vec::new()];
        for (index, &quantity) in self.quantities.iter().enumerate() {
            let trends = family.trends(quantity);
            let is_searched = trends.contains(&Trend::Unknown);
            let is_costly = !family.inputs().is_empty() && !family.is_solvable(quantity);
            let member = (index, quantity, trends);
            match (is_costly, is_searched) {
                (true, _) if !family.needs_own_solve(quantity) => groups[1].push(member),
                (_, true) => groups.push(vec![member]),
                (_, false) => groups[0].push(member),
            }
        }
        groups.retain(|group| !group.is_empty());
        let parts = groups.len();
        let outputs = in_parallel(groups, |group| {
            let quantities: Vec<Quantity> = group.iter().map(|member| member.1).collect();
            let mut solver = self.solver(&quantities, parts);
            let of_member = |(index, quantity, trends)| {
                let mut value = |point: &[f64]| solver.value(quantity, point);
                Ok((
                    index,
                    work(&mut self.extended(quantity, trends, &mut value))?,
                ))
            };
            group
                .into_iter()
                .map(of_member)
                .collect::<Result<Vec<_>, _>>()
        })?;
        let mut in_order: Vec<Option<T>> = self.quantities.iter().map(|_| None).collect();
        for (index, output) in outputs.into_iter().flatten() {
            in_order[index] = Some(output);
        }
        Ok(in_order.into_iter().flatten().collect())
    }
}

impl<'a> Analysis<'a> for Exact<'a> {
    fn end(&mut self, quantity: Quantity<'a>, level: Level, side: Side) -> Result<Estimate, Error> {
        let alone = Self {
            quantities: vec![quantity],
            ..*self
        };
        Ok(alone.ends(&[(quantity, level, side)])?[0])
    }

    fn possibility(&mut self, quantity: Quantity<'a>, side: Side) -> Result<f64, Error> {
        let mut solver = self.solver(&[quantity], 1);
        let mut value = |point: &[f64]| solver.value(quantity, point);
        let mut extended = self.extended(quantity, self.family.trends(quantity), &mut value);
        analysis::level_of_sign_change(side, 1e-11, |level| extended.end(level, side))
    }

    fn answers(&mut self, levels: usize) -> Result<Vec<Option<Answer>>, Error> {
        let alphas = evenly_spaced(levels);
        self.for_each(|extended| {
            let cuts = alphas.iter().zip(extended.cuts(&alphas)?);
            Ok(Some(Answer {
                cuts: cuts.map(|(&alpha, cut)| Cut::exact(alpha, cut)).collect(),
                ..Answer::new(
                    Method::Exact,
                    "",
                    divergent_as_infinite(extended.expected_value()?),
                )
            }))
        })
    }

    fn widths(&mut self) -> Result<Vec<Width>, Error> {
        self.for_each(|extended| {
            let [lower, upper] = extended.integrals()?;
            Ok(Width::Exact(divergent_as_infinite(upper - lower)))
        })
    }

    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// An integral that diverges both ways has no value, and is reported like any other that diverges.
pub(super) fn divergent_as_infinite(integral: f64) -> f64 {
    if integral.is_nan() {
        f64::INFINITY
    } else {
        integral
    }
}
