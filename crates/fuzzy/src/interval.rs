//! A closed range of numbers, such as a cut.

use crate::Side;

/// The closed range `lower..=upper`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    /// The least value.
    pub lower: f64,
    /// The greatest value.
    pub upper: f64,
}

impl Interval {
    /// Every number.
    pub const EVERYTHING: Self = Self {
        lower: f64::NEG_INFINITY,
        upper: f64::INFINITY,
    };

    /// One number.
    pub const fn point(value: f64) -> Self {
        Self {
            lower: value,
            upper: value,
        }
    }

    /// The narrowest interval that holds these values.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let (mut lower, mut upper) = (f64::INFINITY, f64::NEG_INFINITY);
        for value in values {
            (lower, upper) = (lower.min(value), upper.max(value));
        }
        Self { lower, upper }
    }

    /// One of its ends.
    pub fn end(&self, side: Side) -> f64 {
        match side {
            Side::Lower => self.lower,
            Side::Upper => self.upper,
        }
    }

    /// How far `value` is from `lower` to `upper`.
    pub fn share_of(&self, value: f64) -> f64 {
        (value - self.lower) / (self.upper - self.lower)
    }

    /// The value `share` of the way from `lower` to `upper`, exact at both ends.
    pub fn along(&self, share: f64) -> f64 {
        (self.lower * (1.0 - share) + self.upper * share)
            .max(self.lower)
            .min(self.upper)
    }
}
