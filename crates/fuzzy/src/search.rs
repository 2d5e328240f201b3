//! The least value of a function over a box: a lattice finds the valleys, and a simplex descends
//! the deepest of them. A valley narrower than the lattice's spacing can be missed.

use std::f64::consts::FRAC_PI_2;

use crate::objective::{Objective, Stopped};
use crate::simplex::descend;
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

    /// The value on it that is nearest to `x`.
    pub fn nearest(&self, x: f64) -> f64 {
        let x = x.clamp(self.span().lower, self.span().upper);
        match self {
            Self::Choices(values) => (values.iter().copied())
                .min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs()))
                .unwrap_or(x),
            Self::Fixed(_) | Self::Range(_) => x,
        }
    }

    /// The value on it that is nearest to a `share` of the way along.
    pub fn at(&self, share: f64) -> f64 {
        self.nearest(self.span().along(share))
    }

    /// The end of it at which `x` lies, if it lies at one.
    pub fn wall_at(&self, x: f64) -> Option<Side> {
        [Side::Lower, Side::Upper]
            .into_iter()
            .find(|&side| self.span().end(side) == x)
    }

    /// Whether it leaves a choice.
    pub fn is_free(&self) -> bool {
        !matches!(self, Self::Fixed(_))
    }
}

/// Lattice steps along each range, by the number of ranges.
const STEPS: [usize; 6] = [1, 48, 12, 6, 4, 2];
/// A larger lattice is walked one axis at a time instead of whole.
const LARGEST_LATTICE: usize = 20_000;
const VALLEYS_DESCENDED: usize = 6;

/// The least value of `function` on the axes. `point` is scratch space.
pub(crate) fn least(
    axes: &[Axis],
    point: &mut Vec<f64>,
    function: Objective,
) -> Result<f64, Stopped> {
    point.clear();
    point.extend(axes.iter().map_while(|axis| match axis {
        Axis::Fixed(value) => Some(*value),
        _ => None,
    }));
    if point.len() == axes.len() {
        return function(point);
    }

    let valleys = lattice_valleys(axes, steps(axes), function)?;
    let mut best = valleys[0].0;
    for valley in valleys
        .into_iter()
        .take_while(|valley| valley.0.is_finite())
    {
        best = best.min(by_simplex(axes, valley, function)?.0);
    }
    Ok(best)
}

/// A value, and its place.
pub(crate) type Valley = (f64, Vec<f64>);

/// The ranges among the axes, each with its number.
pub(crate) fn ranges(axes: &[Axis]) -> impl Iterator<Item = (usize, Interval)> + Clone {
    (axes.iter().enumerate()).filter_map(|(i, axis)| match axis {
        Axis::Range(range) => Some((i, *range)),
        _ => None,
    })
}

/// The steps of the lattice along each range.
pub(crate) fn steps(axes: &[Axis]) -> usize {
    STEPS[ranges(axes).count().min(STEPS.len() - 1)]
}

/// The deepest local minima of a lattice, deepest first. With one step, it is the corners.
pub(crate) fn lattice_valleys(
    axes: &[Axis],
    steps: usize,
    function: Objective,
) -> Result<Vec<Valley>, Stopped> {
    let lattice: Vec<Vec<f64>> = axes.iter().map(|axis| axis.stops(steps)).collect();
    let size = lattice
        .iter()
        .try_fold(1_usize, |size, stops| size.checked_mul(stops.len()));
    match size {
        Some(size) if size <= LARGEST_LATTICE => survey(&lattice, size, function),
        _ => walk(&lattice, function),
    }
}

/// The bottom of a valley, by a simplex over all the ranges.
pub(crate) fn by_simplex(
    axes: &[Axis],
    start: Valley,
    function: Objective,
) -> Result<Valley, Stopped> {
    // With each range as sin² of an angle the box has no walls for the simplex to stick to.
    let angle = |(i, range): (usize, Interval)| range.share_of(start.1[i]).sqrt().asin();
    let angles: Vec<f64> = ranges(axes).map(angle).collect();
    if angles.is_empty() {
        return Ok(start);
    }
    let mut point = start.1.clone();
    let place = |angles: &[f64], point: &mut [f64]| {
        for ((i, range), angle) in ranges(axes).zip(angles) {
            point[i] = range.along(angle.sin().powi(2));
        }
    };
    let on_angles = |angles: &[f64]| {
        place(angles, &mut point);
        function(&point)
    };
    let (value, angles) = descend(angles, 0.5 * FRAC_PI_2 / steps(axes) as f64, on_angles)?;
    place(&angles, &mut point);
    Ok(if value < start.0 {
        (value, point)
    } else {
        start
    })
}

/// Evaluates the whole lattice, and gives its deepest local minima, deepest first.
fn survey(lattice: &[Vec<f64>], size: usize, function: Objective) -> Result<Vec<Valley>, Stopped> {
    let place = |mut index: usize, point: &mut [f64]| {
        for (x, stops) in point.iter_mut().zip(lattice) {
            *x = stops[index % stops.len()];
            index /= stops.len();
        }
    };
    let mut point = vec![0.0; lattice.len()];
    let mut values = Vec::with_capacity(size);
    for index in 0..size {
        place(index, &mut point);
        values.push(function(&point)?);
    }

    let is_valley = |&i: &usize| {
        let mut stride = 1;
        lattice.iter().all(|stops| {
            let (place, step) = (i / stride % stops.len(), stride);
            stride *= stops.len();
            // Ties go to the earlier point, so that a plain counts once.
            (place == 0 || values[i] < values[i - step])
                && (place + 1 == stops.len() || values[i] <= values[i + step])
        })
    };
    let mut valleys: Vec<usize> = (0..size).filter(is_valley).collect();
    valleys.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    valleys.truncate(VALLEYS_DESCENDED);
    let valley = |index| {
        place(index, &mut point);
        (values[index], point.clone())
    };
    Ok(valleys.into_iter().map(valley).collect())
}

/// Improves one coordinate at a time, from the first corner and from the last.
fn walk(lattice: &[Vec<f64>], function: Objective) -> Result<Vec<Valley>, Stopped> {
    let first = lattice.iter().map(|stops| stops[0]).collect();
    let last = lattice.iter().map(|stops| stops[stops.len() - 1]).collect();
    let mut valleys: Vec<Valley> = vec![(f64::INFINITY, first), (f64::INFINITY, last)];
    for (best, point) in &mut valleys {
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (i, stops) in lattice.iter().enumerate() {
                for &stop in stops {
                    let kept = std::mem::replace(&mut point[i], stop);
                    match function(point)? {
                        value if value < *best => (*best, improved) = (value, true),
                        _ => point[i] = kept,
                    }
                }
            }
        }
    }
    valleys.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(valleys)
}
