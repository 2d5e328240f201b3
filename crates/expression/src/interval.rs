//! Interval arithmetic (Moore, 1966). The result holds every value of the expression, and more
//! where a symbol occurs twice, since each occurrence varies on its own. An operation ignores the
//! part of an operand that lies outside its domain.

use std::convert::Infallible;

use fuzzyq_fuzzy::Interval;

use crate::expression::{Arithmetic, Binary, Unary};
use crate::number::{product, sum};

impl Arithmetic for Interval {
    type Fault = Infallible;

    fn number(value: f64) -> Self {
        Self::point(value)
    }

    fn unary(self, operation: Unary) -> Result<Self, Infallible> {
        Ok(unary(operation, self))
    }

    fn binary(self, operation: Binary, right: Self) -> Result<Self, Infallible> {
        Ok(binary(operation, self, right))
    }
}

pub(crate) fn unary(operation: Unary, x: Interval) -> Interval {
    Interval::around([x.lower, x.upper].map(|end| match operation {
        Unary::Negate => -end,
        Unary::Exp => end.exp(),
        Unary::Ln => end.max(0.0).ln(),
        Unary::Sqrt => end.max(0.0).sqrt(),
    }))
}

pub(crate) fn binary(operation: Binary, a: Interval, b: Interval) -> Interval {
    match operation {
        Binary::Add => at_corners(a, b, sum),
        Binary::Subtract => at_corners(a, b, |a, b| sum(a, -b)),
        Binary::Multiply => at_corners(a, b, product),
        Binary::Divide => quotient(a, b),
        Binary::Power => power(a, b),
        Binary::Min => at_corners(a, b, f64::min),
        Binary::Max => at_corners(a, b, f64::max),
    }
}

/// The range of a function that is monotone in each argument.
fn at_corners(a: Interval, b: Interval, function: impl Fn(f64, f64) -> f64) -> Interval {
    let corners = [a.lower, a.upper].map(|a| [b.lower, b.upper].map(|b| function(a, b)));
    // A corner such as ∞ - ∞ lies between its neighbours, which hold both infinities.
    let range = Interval::around(corners.into_iter().flatten().filter(|x| !x.is_nan()));
    if range.lower <= range.upper {
        range
    } else {
        Interval::EVERYTHING
    }
}

fn quotient(a: Interval, b: Interval) -> Interval {
    if b.lower > 0.0 || b.upper < 0.0 {
        return at_corners(a, b, |a, b| a / b);
    }
    let reciprocal = match (b.lower < 0.0, b.upper > 0.0) {
        (false, true) => Interval::around([b.upper.recip(), f64::INFINITY]),
        (true, false) => Interval::around([b.lower.recip(), f64::NEG_INFINITY]),
        _ => Interval::EVERYTHING,
    };
    at_corners(a, reciprocal, product)
}

fn power(base: Interval, exponent: Interval) -> Interval {
    match whole(exponent) {
        Some(n) if n < 0.0 => quotient(Interval::point(1.0), power(base, Interval::point(-n))),
        // An even power turns round at zero.
        Some(n) => {
            let nearest_zero = 0f64.clamp(base.lower, base.upper);
            Interval::around([base.lower, nearest_zero, base.upper].map(|x| x.powf(n)))
        }
        None => at_corners(base, exponent, |base, n| base.max(0.0).powf(n)),
    }
}

/// The one whole number that an interval holds, if it holds nothing else.
pub(crate) fn whole(x: Interval) -> Option<f64> {
    (x.lower == x.upper && x.lower.fract() == 0.0).then_some(x.lower)
}
