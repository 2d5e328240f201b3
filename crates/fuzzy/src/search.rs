//! The least value of a function over a box: a lattice finds the valleys, and a simplex descends
//! the deepest of them. A valley narrower than the lattice's spacing can be missed.

use std::f64::consts::FRAC_PI_2;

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
}

/// Lattice steps along each range, by the number of ranges.
const STEPS: [usize; 6] = [1, 48, 12, 6, 4, 2];
/// A larger lattice is walked one axis at a time instead of whole.
const LARGEST_LATTICE: usize = 20_000;
const VALLEYS_DESCENDED: usize = 6;

/// The least value of `function` on the axes. `point` is scratch space.
pub(crate) fn least<E>(
    axes: &[Axis],
    point: &mut Vec<f64>,
    mut function: impl FnMut(&[f64]) -> Result<f64, E>,
) -> Result<f64, E> {
    point.clear();
    point.extend(axes.iter().map_while(|axis| match axis {
        Axis::Fixed(value) => Some(*value),
        _ => None,
    }));
    if point.len() == axes.len() {
        return function(point);
    }

    let ranges: Vec<(usize, &Interval)> = (axes.iter().enumerate())
        .filter_map(|(i, axis)| match axis {
            Axis::Range(range) => Some((i, range)),
            _ => None,
        })
        .collect();
    let steps = STEPS[ranges.len().min(STEPS.len() - 1)];
    let lattice: Vec<Vec<f64>> = axes.iter().map(|axis| axis.stops(steps)).collect();
    let size = lattice
        .iter()
        .try_fold(1_usize, |size, stops| size.checked_mul(stops.len()));
    let valleys = match size {
        Some(size) if size <= LARGEST_LATTICE => survey(&lattice, size, &mut function)?,
        _ => walk(&lattice, &mut function)?,
    };

    let mut best = valleys[0].0;
    for (value, mut point) in valleys {
        if ranges.is_empty() || value.is_infinite() {
            break;
        }
        // With each range as sin² of an angle the box has no walls for the simplex to stick to.
        let angle = |&(i, range): &(usize, &Interval)| {
            ((point[i] - range.lower) / (range.upper - range.lower))
                .sqrt()
                .asin()
        };
        let start = ranges.iter().map(angle).collect();
        let on_angles = |angles: &[f64]| {
            for (&(i, range), angle) in ranges.iter().zip(angles) {
                point[i] = range.along(angle.sin().powi(2));
            }
            function(&point)
        };
        best = best.min(descend(start, 0.5 * FRAC_PI_2 / steps as f64, on_angles)?);
    }
    Ok(best)
}

type Valley = (f64, Vec<f64>);

/// Evaluates the whole lattice, and gives its deepest local minima, deepest first.
fn survey<E>(
    lattice: &[Vec<f64>],
    size: usize,
    function: &mut impl FnMut(&[f64]) -> Result<f64, E>,
) -> Result<Vec<Valley>, E> {
    let point_at = |mut index: usize| -> Vec<f64> {
        let coordinate = |stops: &Vec<f64>| {
            let stop = stops[index % stops.len()];
            index /= stops.len();
            stop
        };
        lattice.iter().map(coordinate).collect()
    };
    let values = (0..size).map(|i| function(&point_at(i)));
    let values = values.collect::<Result<Vec<_>, _>>()?;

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
    Ok(valleys
        .into_iter()
        .map(|i| (values[i], point_at(i)))
        .collect())
}

/// Improves one coordinate at a time, from the first corner and from the last.
fn walk<E>(
    lattice: &[Vec<f64>],
    function: &mut impl FnMut(&[f64]) -> Result<f64, E>,
) -> Result<Vec<Valley>, E> {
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
