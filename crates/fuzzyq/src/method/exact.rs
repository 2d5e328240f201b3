//! Exact values, through the extension principle.

use fuzzyq_convergence::Estimate;
use fuzzyq_fuzzy::{Extension, Level, Side, Trend, evenly_spaced};

use super::analysis::{self, Analysis, Width};
use super::{Findings, labels};
use crate::Error;
use crate::family::{Family, Quantity, Solver};
use crate::results::{Answer, Cut, Method};
use crate::study::Study;
use crate::workers::{Workers, in_parallel};

pub(super) fn run(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let [solved, unsolved] = analysis::by_solvability(&study.questions, family);
    if !unsolved.is_empty() {
        findings.warn(format!(
            "There is no formula for {} in this model; only [simulation] can give a value.",
            labels(&unsolved)
        ));
    }
    let mut exact = Exact::new(family, &analysis::quantities(&solved), workers);
    let answers = analysis::answer(&mut exact, &solved, family, study.levels, findings)?;
    findings.answers.extend(answers);
    Ok(())
}

pub(super) struct Exact<'a> {
    family: &'a Family,
    quantities: Vec<Quantity<'a>>,
    workers: Workers<'a>,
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
        }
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
    /// same points, and so share a solver. A search goes its own way, where the rest would be waste.
    fn for_each<T: Send>(
        &self,
        work: impl Fn(&mut Extended) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let (family, workers) = (self.family, self.workers);
        let mut groups = vec![Vec::new()];
        for (index, &quantity) in self.quantities.iter().enumerate() {
            let trends = family.trends(quantity);
            if trends.contains(&Trend::Unknown) {
                groups.push(vec![(index, quantity, trends)]);
            } else {
                groups[0].push((index, quantity, trends));
            }
        }
        let outputs = in_parallel(groups, |group| {
            let quantities: Vec<Quantity> = group.iter().map(|member| member.1).collect();
            let mut solver = Solver::new(family, &quantities, workers);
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
    fn end(&mut self, quantity: Quantity, level: Level, side: Side) -> Result<Estimate, Error> {
        let (family, mut solver) = (
            self.family,
            Solver::new(self.family, &[quantity], self.workers),
        );
        let value = |point: &[f64]| solver.value(quantity, point);
        let mut extension = Extension::with_trends(family.inputs(), family.trends(quantity), value);
        Ok(Estimate {
            value: extension.end(level, side)?,
            half_width: 0.0,
        })
    }

    fn possibility(&mut self, quantity: Quantity, side: Side) -> Result<f64, Error> {
        let mut solver = Solver::new(self.family, &[quantity], self.workers);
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
