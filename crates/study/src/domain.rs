//! Whether a formula has a value throughout the supports. A search for its extremes would step
//! over a pole, and report only some large numbers.

use fuzzyq_expression::{Fault, Guard};
use fuzzyq_fuzzy::{Extension, FuzzyNumber, Interval, Level, Side, Trend, find_zero};

use crate::formula::{Formula, Symbol};
use crate::parameter::Parameter;
use crate::refusal::Refusal;

/// A part of a formula that must stay clear of zero, or of negative values.
pub struct Operand {
    /// It has the key and the place of the whole.
    pub formula: Formula,
    /// What goes wrong below zero, if anything.
    pub if_negative: Option<Fault>,
    /// What goes wrong at zero, if anything.
    pub if_zero: Option<Fault>,
}

impl Formula {
    /// The operands that interval arithmetic cannot show to be safe, given the range of each symbol.
    pub fn operands_in_doubt(&self, range_of: impl Fn(Symbol) -> Interval) -> Vec<Operand> {
        let operand = |guard: Guard<Symbol>| Operand {
            formula: Self {
                expression: guard.operand,
                ..self.clone()
            },
            if_negative: guard.if_negative,
            if_zero: guard.if_zero,
        };
        let guards = self.expression.unproven_guards(|&symbol| range_of(symbol));
        guards.into_iter().map(operand).collect()
    }

    /// Checks a formula of parameters alone.
    ///
    /// # Errors
    /// When it has no value somewhere.
    pub fn check_domain(&self, parameters: &[Parameter]) -> Result<(), Refusal> {
        let fuzzy =
            Vec::from_iter((0..parameters.len()).filter(|&p| !parameters[p].number.is_crisp()));
        let inputs = Vec::from_iter(fuzzy.iter().map(|&p| parameters[p].number.clone()));
        let values_at = |point: &[f64]| {
            let mut values = Vec::from_iter(parameters.iter().map(|p| p.number.likeliest()));
            (fuzzy.iter().zip(point)).for_each(|(&p, &value)| values[p] = value);
            values
        };
        let range_of = |symbol| match symbol {
            Symbol::Parameter(p) => parameters[p].number.support(),
            Symbol::Measure(_) | Symbol::Servers { .. } => Interval::EVERYTHING,
        };
        for operand in self.operands_in_doubt(range_of) {
            let (formula, mut scratch) = (&operand.formula, Vec::new());
            let trends = Vec::from_iter(fuzzy.iter().map(|&p| formula.trend(parameters, p)));
            let value = |point: &[f64]| formula.value(parameters, &values_at(point), &mut scratch);
            if let Some((fault, point)) = operand.find_fault(&inputs, &trends, value)? {
                return Err(formula
                    .undefined(fault)
                    .refusal(parameters, &values_at(&point)));
            }
        }
        Ok(())
    }
}

impl Operand {
    /// Searches the supports of some inputs for a fault, and gives its point. `trends` says how the
    /// operand's `value` moves with each input, if it does.
    ///
    /// # Errors
    /// Those of `value`.
    pub fn find_fault<E>(
        &self,
        inputs: &[FuzzyNumber],
        trends: &[Option<Trend>],
        mut value: impl FnMut(&[f64]) -> Result<f64, E>,
    ) -> Result<Option<(Fault, Vec<f64>)>, E> {
        if let Some(fault) = self.if_negative {
            let trends = trends.iter().map(|trend| trend.unwrap_or(Trend::Rising));
            let mut extension = Extension::with_trends(inputs, trends.collect(), &mut value);
            let (least, point) = extension.locate(Level::At(0.0), Side::Lower)?;
            if least < 0.0 {
                return Ok(Some((fault, point)));
            }
        }
        let Some(fault) = self.if_zero else {
            return Ok(None);
        };
        let moves = Vec::from_iter(trends.iter().map(Option::is_some));
        Ok(find_zero(inputs, &moves, value)?.map(|point| (fault, point)))
    }
}
