//! Formulas, through the extension principle.

use fuzzyq_fuzzy::{Extension, evenly_spaced};
use fuzzyq_queue::{Measure, Queue};

use super::quantity::Quantity;
use super::{Family, Findings};
use crate::Error;
use crate::results::{Answer, Cut, Method};
use crate::study::{Question, Study};
use crate::workers::{Workers, in_parallel};

pub(super) fn run(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let (solved, unsolved): (Vec<_>, Vec<_>) = study
        .questions
        .iter()
        .partition(|q| family.shape().has_formula(q.measure));
    if !unsolved.is_empty() {
        let labels: Vec<_> = unsolved
            .iter()
            .map(|question| question.label.as_str())
            .collect();
        findings.warn(format!(
            "There is no formula for {} in this model; only [simulation] can give a value.",
            labels.join(", ")
        ));
    }
    let solve = |question: &Question| {
        Ok(answer(
            Quantity::Measure(question.measure),
            family,
            study.levels,
            workers,
        )?
        .to(question, family))
    };
    findings.answers.extend(in_parallel(solved, solve)?);
    Ok(())
}

/// The cuts and the expected value.
pub(super) fn answer(
    quantity: Quantity,
    family: &Family,
    levels: usize,
    workers: Workers,
) -> Result<Answer, Error> {
    let (mut extension, alphas) = (extension(quantity, family, workers), evenly_spaced(levels));
    let cuts = alphas
        .iter()
        .zip(extension.cuts(&alphas)?)
        .map(|(&alpha, cut)| Cut::exact(alpha, cut))
        .collect();
    Ok(Answer {
        cuts,
        ..Answer::new(Method::Exact, "", extension.expected_value()?)
    })
}

pub(super) fn extension<'a>(
    quantity: Quantity<'a>,
    family: &'a Family,
    workers: Workers<'a>,
) -> Extension<'a, impl FnMut(&[f64]) -> Result<f64, Error>> {
    let mut member = family.shape().clone();
    // Crisp inputs and flat cores ask for the same point again and again.
    let mut last: (Vec<f64>, Option<f64>) = Default::default();
    Extension::with_trends(
        &family.inputs,
        quantity.trends(family),
        move |point: &[f64]| {
            if let (true, Some(value)) = (last.0 == point, last.1) {
                return Ok(value);
            }
            workers.check_cancelled()?;
            family.move_to(&mut member, point);
            let value = quantity.value(&member, |measure| formula(&member, measure))?;
            point.clone_into(&mut last.0);
            Ok(*last.1.insert(value))
        },
    )
}

#[inline]
pub(super) fn formula(queue: &Queue<f64>, measure: Measure) -> Result<f64, Error> {
    queue
        .exact(measure)
        .map_err(|error| Error::input(error).help("use [simulation] instead"))
}
