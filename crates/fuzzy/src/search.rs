//! The least value of a function over a box: a lattice finds the valleys, and a simplex descends
//! the deepest of them. A valley narrower than the lattice's spacing can be missed.

use std::f64::consts::FRAC_PI_2;

use crate::Interval;
use crate::axis::{Axis, ranges};
use crate::objective::{Candidate, Objective, Stopped};
use crate::simplex::descend;

/// Lattice steps along each range, by the number of ranges: fewer as there are more, so that up to
/// five ranges take some tens or hundreds of evaluations.
const STEPS: [usize; 6] = [1, 48, 12, 6, 4, 2];
/// A larger lattice is walked one axis at a time instead of whole.
const LARGEST_LATTICE: usize = 20_000;
/// The lattice's deepest minimum need not lie in the deepest valley, so the next few are tried too.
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

/// The steps of the lattice along each range.
pub(crate) fn steps(axes: &[Axis]) -> usize {
    STEPS[ranges(axes).count().min(STEPS.len() - 1)]
}

/// The deepest local minima of a lattice, deepest first. With one step, it is the corners.
pub(crate) fn lattice_valleys(
    axes: &[Axis],
    steps: usize,
    function: Objective,
) -> Result<Vec<Candidate>, Stopped> {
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
    start: Candidate,
    function: Objective,
) -> Result<Candidate, Stopped> {
    // With each range as sin² of an angle the box has no bounds for the simplex to stick to.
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
fn survey(
    lattice: &[Vec<f64>],
    size: usize,
    function: Objective,
) -> Result<Vec<Candidate>, Stopped> {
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
            // Ties go to the earlier point, so that a plateau counts once.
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
fn walk(lattice: &[Vec<f64>], function: Objective) -> Result<Vec<Candidate>, Stopped> {
    let first = lattice.iter().map(|stops| stops[0]).collect();
    let last = lattice.iter().map(|stops| stops[stops.len() - 1]).collect();
    let mut valleys: Vec<Candidate> = vec![(f64::INFINITY, first), (f64::INFINITY, last)];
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
