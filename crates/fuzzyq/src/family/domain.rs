//! Whether a formula has a value throughout the supports. A search for its extremes would step
//! over a pole, and report only some large numbers.

use fuzzyq_expression::{Fault, Guard};
use fuzzyq_fuzzy::{Extension, Level, Side, find_zero};

use super::{Family, Quantity, Solver};
use crate::Error;
use crate::study::Formula;
use crate::workers::Workers;

/// A part of a formula that must stay clear of zero, or of negative values.
pub(crate) struct Operand {
    /// It has the key and the place of the whole.
    pub(crate) formula: Formula,
    pub(crate) if_negative: Option<Fault>,
    pub(crate) if_zero: Option<Fault>,
}

impl Family {
    /// Refuses a formula that has no value somewhere. Gives the operands that could not be
    /// checked, because only a simulation finds their values.
    pub(crate) fn check_domain(
        &self,
        formula: &Formula,
        workers: Workers,
    ) -> Result<Vec<Operand>, Error> {
        let mut unchecked = Vec::new();
        for guard in (formula.expression).unproven_guards(|&symbol| self.symbol_range(symbol)) {
            let Guard {
                operand: expression,
                if_negative,
                if_zero,
            } = guard;
            let operand = Operand {
                formula: Formula {
                    expression,
                    ..formula.clone()
                },
                if_negative,
                if_zero,
            };
            if self.is_solvable(Quantity::Formula(&operand.formula)) {
                self.check_operand(&operand, workers)?;
            } else {
                unchecked.push(operand);
            }
        }
        Ok(unchecked)
    }

    fn check_operand(&self, operand: &Operand, workers: Workers) -> Result<(), Error> {
        let quantity = Quantity::Formula(&operand.formula);
        let mut solver = Solver::new(self, &[quantity], workers);
        let mut value = |point: &[f64]| solver.value(quantity, point);
        if let Some(fault) = operand.if_negative {
            let mut extension =
                Extension::with_trends(&self.inputs, self.trends(quantity), &mut value);
            let (least, point) = extension.locate(Level::At(0.0), Side::Lower)?;
            if least < 0.0 {
                return Err(self.breach(operand, fault, &point));
            }
        }
        if let Some(fault) = operand.if_zero {
            let moves: Vec<bool> = (0..self.inputs.len())
                .map(|input| self.moves(quantity, input))
                .collect();
            if let Some(point) = find_zero(&self.inputs, &moves, value)? {
                return Err(self.breach(operand, fault, &point));
            }
        }
        Ok(())
    }

    /// The refusal of an operand that is at fault at a point.
    pub(crate) fn breach(&self, operand: &Operand, fault: Fault, point: &[f64]) -> Error {
        match self.member(point) {
            Ok(member) => self.refusal(operand.formula.undefined(fault), &member),
            Err(error) => error,
        }
    }

    /// The refusal of an operand that is negative at one point and positive at another.
    pub(crate) fn crossing(&self, operand: &Operand, fault: Fault, points: [&[f64]; 2]) -> Error {
        let at = |point| {
            let member = self.member(point)?;
            Ok((operand.formula).at(&self.system.parameters, &member.parameters))
        };
        match points.map(at) {
            [Ok(negative), Ok(positive)] => operand.formula.error(format!(
                "there is {fault}, since the simulated operand is negative{negative} and positive{positive}"
            )),
            [Err(error), _] | [_, Err(error)] => error,
        }
    }
}
