//! Refuses a formula of measures that has no value somewhere in the supports. Formulas of
//! parameters alone were checked when they were read.

use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_study::{Operand, Question, Simulation, Study};

use super::cuts::{CutFinder, Simulator};
use super::findings::Findings;
use crate::Error;
use crate::family::{Family, Quantity};
use crate::workers::Workers;

/// The half-widths by which a simulated value must lie beyond zero for that to count as shown.
const CLEARLY: f64 = 2.5;

pub(super) fn check(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let formulas = study.every_question().filter_map(Question::formula);
    for formula in formulas.filter(|formula| !formula.is_of_parameters_alone()) {
        for operand in family.check_domain(formula, workers)? {
            findings.warn_of_all(simulate(&operand, family, study.seed, workers)?);
        }
    }
    Ok(())
}

/// Refuses an operand that is clearly at fault, and gives a warning for one that may be.
fn simulate(
    operand: &Operand,
    family: &Family,
    seed: u64,
    workers: Workers,
) -> Result<Option<String>, Error> {
    let quantity = Quantity::Formula(&operand.formula);
    let mut simulator = Simulator::new(family, &[quantity], Simulation::ROUGH, seed, workers)?;
    let (least, at_least) = simulator.end(quantity, Level::At(0.0), Side::Lower)?;
    let (most, at_most) = simulator.end(quantity, Level::At(0.0), Side::Upper)?;
    let is_negative = least.value < -CLEARLY * least.half_width;
    let is_positive = most.value > CLEARLY * most.half_width;
    let is_continuous = !family.inputs().iter().any(|input| input.is_discrete());
    let may_be_negative = least.value < least.half_width;
    let may_be_zero = least.value <= least.half_width && most.value >= -most.half_width;

    let fault = match (operand.if_negative, operand.if_zero) {
        (Some(fault), _) if is_negative => return Err(family.breach(operand, fault, &at_least)),
        (_, Some(fault)) if is_negative && is_positive && is_continuous => {
            return Err(family.crossing(operand, fault, [&at_least, &at_most]));
        }
        (Some(fault), _) if may_be_negative => fault,
        (_, Some(fault)) if may_be_zero => fault,
        _ => return Ok(None),
    };
    Ok(Some(format!(
        "A simulation cannot rule out {fault} in `{}`, so its cuts may be wider than they seem, or have no end.",
        operand.formula.key
    )))
}
