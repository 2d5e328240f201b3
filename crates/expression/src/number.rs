//! Arithmetic on numbers. An infinity may go in, as the length of an overloaded queue does, but no
//! operation on finite numbers makes one, and none makes NaN. The functions are `libm`'s, whose
//! last digits are the same on every machine.

use crate::expression::{Arithmetic, Binary, Unary};

/// Why an expression has no value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum Fault {
    #[error("a division by zero")]
    DivisionByZero,
    #[error("a root of a negative number")]
    RootOfNegative,
    #[error("a logarithm of zero or of a negative number")]
    LogarithmOfNonPositive,
    #[error("a number too large to hold")]
    Overflow,
    #[error("one infinity set against another")]
    Indeterminate,
}

impl Arithmetic for f64 {
    type Fault = Fault;

    #[inline]
    fn number(value: f64) -> Self {
        value
    }

    #[inline]
    fn unary(self, operation: Unary) -> Result<Self, Fault> {
        let result = match operation {
            Unary::Negate => -self,
            Unary::Exp => libm::exp(self),
            Unary::Ln if self <= 0.0 => return Err(Fault::LogarithmOfNonPositive),
            Unary::Ln => libm::log(self),
            Unary::Sqrt if self < 0.0 => return Err(Fault::RootOfNegative),
            Unary::Sqrt => self.sqrt(),
        };
        checked(result, [self, 0.0])
    }

    #[inline]
    fn binary(self, operation: Binary, right: Self) -> Result<Self, Fault> {
        let result = match operation {
            Binary::Add => sum(self, right),
            Binary::Subtract => sum(self, -right),
            Binary::Multiply => product(self, right),
            Binary::Divide if right == 0.0 => return Err(Fault::DivisionByZero),
            Binary::Divide => self / right,
            Binary::Power if self == 0.0 && right < 0.0 => return Err(Fault::DivisionByZero),
            Binary::Power if self < 0.0 && right.fract() != 0.0 => {
                return Err(Fault::RootOfNegative);
            }
            Binary::Power => libm::pow(self, right),
            Binary::Min => self.min(right),
            Binary::Max => self.max(right),
        };
        checked(result, [self, right])
    }
}

#[inline]
fn checked(result: f64, operands: [f64; 2]) -> Result<f64, Fault> {
    if result.is_nan() || operands.iter().any(|x| x.is_nan()) {
        Err(Fault::Indeterminate)
    } else if result.is_infinite() && operands.iter().all(|x| x.is_finite()) {
        Err(Fault::Overflow)
    } else {
        Ok(result)
    }
}

/// What is left of a cancellation by rounding alone is zero, so that `0.3 - 0.1 * 3` is neither
/// negative nor fit to divide by.
#[inline]
pub(crate) fn sum(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum.abs() < 4.0 * f64::EPSILON * a.abs() {
        0.0
    } else {
        sum
    }
}

/// Zero times infinity is zero: an endless queue at no price costs nothing.
#[inline]
pub(crate) fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}
