//! Whether a formula of measures has a value throughout the supports.

use fuzzyq_expression::Fault;
use fuzzyq_study::{Formula, Operand};

use super::trend::Along;
use super::{Family, Quantity, Solver};
use crate::Error;
use crate::workers::Workers;

impl Family {
    /// Refuses a formula that has no value somewhere. Gives the operands that could not be
    /// checked, because only a simulation finds their values.
    pub(crate) fn check_domain(
        &self,
        formula: &Formula,
        workers: Workers,
    ) -> Result<Vec<Operand>, Error> {
        let mut unchecked = Vec::new();
        for operand in formula.operands_in_doubt(|symbol| self.symbol_range(symbol)) {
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
        let value = |point: &[f64]| solver.value(quantity, point);
        let trends = (0..self.inputs.len()).map(|input| self.trend(quantity, Along::Input(input)));
        match operand.find_fault(&self.inputs, &Vec::from_iter(trends), value)? {
            Some((fault, point)) => Err(self.breach(operand, fault, &point)),
            None => Ok(()),
        }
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
            [Ok(negative), Ok(positive)] => Error::refused(operand.formula.error(format!(
                "there is {fault}, since the simulated operand is negative{negative} and positive{positive}"))),
            [Err(error), _] | [_, Err(error)] => error,
        }
    }
}
