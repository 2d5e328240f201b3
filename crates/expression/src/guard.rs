//! The places where an expression may fail somewhere in a box.

use fuzzyq_fuzzy::Interval;

use crate::expression::{Binary, Step, Unary};
use crate::interval::whole;
use crate::{Expression, Fault};

/// An operand that must stay clear of zero, or of negative values.
#[derive(Debug, Clone, PartialEq)]
pub struct Guard<S> {
    /// The operand.
    pub operand: Expression<S>,
    /// What goes wrong if it is negative, unless nothing does.
    pub if_negative: Option<Fault>,
    /// What goes wrong if it is zero, unless nothing does.
    pub if_zero: Option<Fault>,
}

impl<S: PartialEq + Clone> Expression<S> {
    /// The guards that interval arithmetic cannot show to hold, innermost first. It overstates
    /// ranges, so each must still be searched for a real breach.
    pub fn unproven_guards(&self, range_of: impl FnMut(&S) -> Interval) -> Vec<Guard<S>> {
        let mut ranges = Vec::new();
        let Ok(_) = self.evaluate(&mut ranges, range_of);
        let guard = |step: &Step<S>| {
            let (operand, if_negative, if_zero) = match *step {
                Step::Unary(Unary::Sqrt, at) => (at, Some(Fault::RootOfNegative), None),
                Step::Unary(Unary::Ln, at) => {
                    let fault = Some(Fault::LogarithmOfNonPositive);
                    (at, fault, fault)
                }
                Step::Binary(Binary::Divide, _, at) => (at, None, Some(Fault::DivisionByZero)),
                Step::Binary(Binary::Power, base, exponent) => (
                    base,
                    (whole(ranges[exponent]).is_none()).then_some(Fault::RootOfNegative),
                    (ranges[exponent].lower < 0.0).then_some(Fault::DivisionByZero),
                ),
                _ => return None,
            };
            let range = ranges[operand];
            let if_negative = if_negative.filter(|_| range.lower < 0.0);
            let if_zero = if_zero.filter(|_| range.lower <= 0.0 && range.upper >= 0.0);
            if_negative.or(if_zero).map(|_| Guard {
                operand: self.part(operand),
                if_negative,
                if_zero,
            })
        };
        self.steps.iter().filter_map(guard).collect()
    }
}
