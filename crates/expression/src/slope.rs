//! Forward differentiation on intervals. A derivative that keeps its sign over a whole box proves
//! the expression monotone there, which spares the search of every cut.

use std::convert::Infallible;

use fuzzyq_fuzzy::{Interval, Trend};

use crate::expression::{Arithmetic, Binary, Unary};
use crate::interval::{binary, unary};

/// Bounds on a function over a box, and on its derivative along one input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slope {
    /// Holds every value.
    pub value: Interval,
    /// Holds every value of the derivative.
    pub derivative: Interval,
}

impl Slope {
    /// A function of which only the range and the trend are known. With no trend, it is constant.
    pub fn with_trend(value: Interval, trend: Option<Trend>) -> Self {
        let derivative = match trend {
            None => Interval::point(0.0),
            Some(Trend::Rising) => Interval::around([0.0, f64::INFINITY]),
            Some(Trend::Falling) => Interval::around([0.0, f64::NEG_INFINITY]),
            Some(Trend::Monotone | Trend::Unknown) => Interval::EVERYTHING,
        };
        Self { value, derivative }
    }

    /// What the derivative proves; `None` when the function is constant.
    pub fn trend(self) -> Option<Trend> {
        match (self.derivative.lower >= 0.0, self.derivative.upper <= 0.0) {
            (true, true) => None,
            (true, false) => Some(Trend::Rising),
            (false, true) => Some(Trend::Falling),
            (false, false) => Some(Trend::Unknown),
        }
    }
}

fn times(a: Interval, b: Interval) -> Interval {
    binary(Binary::Multiply, a, b)
}

fn to_the(base: Interval, exponent: f64) -> Interval {
    binary(Binary::Power, base, Interval::point(exponent))
}

impl Arithmetic for Slope {
    type Fault = Infallible;

    fn number(value: f64) -> Self {
        Self::with_trend(Interval::point(value), None)
    }

    fn unary(self, operation: Unary) -> Result<Self, Infallible> {
        let value = unary(operation, self.value);
        let outer = match operation {
            Unary::Negate => Interval::point(-1.0),
            Unary::Exp => value,
            Unary::Ln => unary(Unary::Exp, unary(Unary::Negate, value)),
            Unary::Sqrt => times(Interval::point(0.5), to_the(self.value, -0.5)),
        };
        let derivative = times(outer, self.derivative);
        Ok(Self { value, derivative })
    }

    fn binary(self, operation: Binary, right: Self) -> Result<Self, Infallible> {
        let (a, da, b, db) = (self.value, self.derivative, right.value, right.derivative);
        let value = binary(operation, a, b);
        let derivative = match operation {
            Binary::Add | Binary::Subtract => binary(operation, da, db),
            Binary::Multiply => binary(Binary::Add, times(da, b), times(a, db)),
            Binary::Divide => times(
                binary(Binary::Subtract, times(da, b), times(a, db)),
                to_the(b, -2.0),
            ),
            Binary::Power => {
                let one_less = binary(Binary::Subtract, b, Interval::point(1.0));
                let by_base = times(times(b, binary(Binary::Power, a, one_less)), da);
                let by_exponent = times(times(value, unary(Unary::Ln, a)), db);
                binary(Binary::Add, by_base, by_exponent)
            }
            Binary::Min | Binary::Max => Interval::around([da.lower, da.upper, db.lower, db.upper]),
        };
        Ok(Self { value, derivative })
    }
}
