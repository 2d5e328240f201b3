//! Interval arithmetic at each level (Dong, Shah and Wong, 1985), as many papers compute their
//! cuts. A parameter that occurs twice varies twice, so these can be wider than the true ones.

use std::convert::Infallible;

use fuzzyq_fuzzy::{Level, Side, breakpoints, evenly_spaced, highest_level, integrate};
use fuzzyq_study::{Formula, Study};

use super::answers::labels;
use super::cuts::divergent_as_infinite;
use super::findings::Findings;
use crate::family::Family;
use crate::results::{Answer, Cut, Method};

pub(super) fn run(study: &Study, family: &Family, findings: &mut Findings) {
    let mut others = Vec::new();
    for question in &study.questions {
        match question.formula().filter(|f| f.is_of_parameters_alone()) {
            Some(formula) => {
                let answer = answer(formula, &question.label, study.levels, family, findings);
                findings.answers.push(answer);
            }
            None => others.push(question),
        }
    }
    if !others.is_empty() {
        findings.warn(format!(
            "[dsw] takes formulas of parameters alone, so it leaves out {}.",
            labels(&others)
        ));
    }
}

fn answer(
    formula: &Formula,
    label: &str,
    levels: usize,
    family: &Family,
    findings: &mut Findings,
) -> Answer {
    let parameters = &family.system().parameters;
    let cut = |level| {
        let Ok(cut) = formula.of_parameters(&mut Vec::new(), |p| parameters[p].number.cut(level));
        cut
    };
    let is_unbounded =
        |level| Ok::<_, Infallible>((cut(level).upper - cut(level).lower).is_infinite());
    if let Ok(Some(level)) = highest_level(30, is_unbounded) {
        findings.warn(format!(
            "Up to α = {level:.3}, interval arithmetic lets an operand of {label} reach zero, which it never does, so [dsw] has no bound there and no expected value."
        ));
    }

    let integral = |side| {
        let end = |level| Ok::<_, Infallible>(cut(level).end(side));
        let Ok(integral) = integrate(&breakpoints(family.inputs()), end);
        integral
    };
    let value = divergent_as_infinite(0.5 * (integral(Side::Lower) + integral(Side::Upper)));
    let at = |alpha| Cut::exact(alpha, cut(Level::At(alpha)));
    Answer::new(Method::Dsw, label, value)
        .with_cuts(evenly_spaced(levels).into_iter().map(at).collect())
}
