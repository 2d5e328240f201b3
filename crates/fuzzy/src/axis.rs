//! One side of the box over which an end of a cut is sought.

use crate::{FuzzyNumber, Interval, Level, Side, Trend};

/// Where one input must be looked at to find an end of a cut.
#[derive(Debug, Clone, PartialEq)]
pub enum Axis {
    /// At one value.
    Fixed(f64),
    /// At each of these values, in rising order.
    Choices(Vec<f64>),
    /// Everywhere in a range.
    Range(Interval),
}

impl Axis {
    /// The part of `input`'s cut at `level` where a function with `trend` can have its `side`.
    pub fn new(input: &FuzzyNumber, level: Level, trend: Trend, side: Side) -> Self {
        let cut = input.cut(level);
        match (trend, side) {
            _ if cut.lower == cut.upper => Self::Fixed(cut.lower),
            (Trend::Rising, Side::Lower) | (Trend::Falling, Side::Upper) => Self::Fixed(cut.lower),
            (Trend::Rising, Side::Upper) | (Trend::Falling, Side::Lower) => Self::Fixed(cut.upper),
            (Trend::Monotone, _) => Self::Choices(vec![cut.lower, cut.upper]),
            (Trend::Unknown, _) if input.is_discrete() => Self::Choices(input.values_in(level)),
            (Trend::Unknown, _) => Self::Range(cut),
        }
    }

    /// The values to try, with a range cut into `steps` equal steps.
    pub fn stops(&self, steps: usize) -> Vec<f64> {
        match self {
            Self::Fixed(value) => vec![*value],
            Self::Choices(values) => values.clone(),
            Self::Range(range) => (0..=steps)
                .map(|i| range.along(i as f64 / steps as f64))
                .collect(),
        }
    }

    /// The least and the greatest value to try.
    pub fn span(&self) -> Interval {
        match self {
            Self::Fixed(value) => Interval::point(*value),
            Self::Choices(values) => Interval::around(values.iter().copied()),
            Self::Range(range) => *range,
        }
    }

    /// The value on the axis that is nearest to `x`.
    pub fn nearest(&self, x: f64) -> f64 {
        let x = x.clamp(self.span().lower, self.span().upper);
        match self {
            Self::Choices(values) => (values.iter().copied())
                .min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs()))
                .unwrap_or(x),
            Self::Fixed(_) | Self::Range(_) => x,
        }
    }

    /// The value on the axis that is nearest to a `share` of the way along.
    pub fn at(&self, share: f64) -> f64 {
        self.nearest(self.span().along(share))
    }

    /// The end of the axis at which `x` lies, if it lies at one.
    pub fn bound_at(&self, x: f64) -> Option<Side> {
        [Side::Lower, Side::Upper]
            .into_iter()
            .find(|&side| self.span().end(side) == x)
    }

    /// Whether the axis has more than one value.
    pub fn is_free(&self) -> bool {
        !matches!(self, Self::Fixed(_))
    }
}

/// The ranges among the axes, each with its number.
pub(crate) fn ranges(axes: &[Axis]) -> impl Iterator<Item = (usize, Interval)> + Clone {
    (axes.iter().enumerate()).filter_map(|(i, axis)| match axis {
        Axis::Range(range) => Some((i, *range)),
        _ => None,
    })
}
