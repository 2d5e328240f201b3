//! Following the valleys of a smooth function from cut to cut, for a few evaluations each.
//!
//! A few cuts are surveyed in full. At any other, the least value is sought from the best corner
//! and from the valleys of the surveys on each side.

use crate::axis::{Axis, ranges};
use crate::line_search::{BESIDE_BOUND, minimum};
use crate::objective::{Candidate, Objective, Stopped};
use crate::search::{by_simplex, lattice_valleys, steps};
use crate::simplex::agree;

/// The levels that are surveyed, from the inside out.
const SURVEYED: [f64; 5] = [1.0, 0.9, 0.6, 0.3, 0.0];
/// Beyond this many free axes, a box has too many corners to try.
const MOST_FREE: usize = 5;
/// A valley is polished along at most this many lines.
const MOST_TURNS: usize = 50;
/// A simplex that beats a polished valley by this share has found a kink.
const KINK: f64 = 1e-9;
/// A point within this share of a range from its bound is taken to lie on the bound.
const ON_THE_BOUND: f64 = 1e-9;

pub(crate) struct Tracker(Vec<Survey>);

struct Survey {
    alpha: f64,
    axes: Vec<Axis>,
    /// The least value.
    least: f64,
    /// The places of the valleys that are not corners.
    valleys: Vec<Vec<f64>>,
}

impl Tracker {
    /// Surveys the cuts. Gives `None` for a function with a kink, which only a simplex can follow.
    pub(crate) fn new(
        axes_at: &dyn Fn(f64) -> Vec<Axis>,
        function: Objective,
    ) -> Result<Option<Self>, Stopped> {
        let mut surveys: Vec<Survey> = Vec::new();
        for alpha in SURVEYED {
            let axes = axes_at(alpha);
            let mut starts = lattice_valleys(&axes, steps(&axes), function)?;
            // An inner cut's lattice is finer, and may have seen a narrow valley.
            for place in surveys.last().iter().flat_map(|inner| &inner.valleys) {
                let point: Vec<f64> = axes
                    .iter()
                    .zip(place)
                    .map(|(axis, &x)| axis.nearest(x))
                    .collect();
                starts.push((function(&point)?, point));
            }
            let polished = starts
                .into_iter()
                .map(|start| polish(&axes, start, function));
            let mut valleys = polished.collect::<Result<Vec<_>, Stopped>>()?;
            valleys.sort_by(|a, b| a.0.total_cmp(&b.0));
            // The valleys of one flat-bottomed trough are as good as each other.
            valleys.dedup_by(|a, b| (a.0 - b.0).abs() <= KINK * a.0.abs());

            let least = valleys[0].0;
            if ranges(&axes).count() > 1 && least.is_finite() {
                let (checked, _) = by_simplex(&axes, valleys[0].clone(), function)?;
                if least - checked > KINK * least.abs() {
                    return Ok(None);
                }
            }
            let places = valleys.into_iter().map(|valley| valley.1);
            let is_found_anew = |place: &Vec<f64>| {
                has_few_corners(&axes) && interior(&axes, place).next().is_none()
            };
            surveys.push(Survey {
                alpha,
                least: surveys.last().map_or(least, |inner| least.min(inner.least)),
                valleys: places.filter(|place| !is_found_anew(place)).collect(),
                axes,
            });
        }
        Ok(Some(Self(surveys)))
    }

    /// The least value on the axes of the cut at `alpha`.
    pub(crate) fn least(
        &self,
        alpha: f64,
        axes: &[Axis],
        function: Objective,
    ) -> Result<f64, Stopped> {
        if let Some(survey) = self.0.iter().find(|s| s.alpha == alpha && s.axes == axes) {
            return Ok(survey.least);
        }
        let outer = self.0.partition_point(|survey| survey.alpha > alpha).max(1);
        let (inner, outer) = (&self.0[outer - 1], &self.0[outer]);
        // Cuts nest, so the value lies between those of the two surveys.
        let mut best = inner.least;
        if has_few_corners(axes) && !agree(best, outer.least) {
            let corner = lattice_valleys(axes, 1, function)?.swap_remove(0);
            best = best.min(polish(axes, corner, function)?.0);
        }
        let mut tried: Vec<Vec<f64>> = Vec::new();
        for survey in [outer, inner] {
            for place in &survey.valleys {
                let start = survey.moved(place, axes);
                if agree(best, outer.least) || tried.iter().any(|end| are_near(axes, end, &start)) {
                    continue;
                }
                let (value, end) = polish(axes, (function(&start)?, start), function)?;
                best = best.min(value);
                tried.push(end);
            }
        }
        Ok(best)
    }
}

impl Survey {
    /// A place of this survey, carried into the cut that has these `axes`. A coordinate on a bound
    /// moves with that bound.
    fn moved(&self, place: &[f64], axes: &[Axis]) -> Vec<f64> {
        let coordinate = |((surveyed, axis), &x): ((&Axis, &Axis), &f64)| match surveyed.bound_at(x)
        {
            Some(side) if surveyed.is_free() => axis.span().end(side),
            _ => axis.nearest(x),
        };
        self.axes
            .iter()
            .zip(axes)
            .zip(place)
            .map(coordinate)
            .collect()
    }
}

fn has_few_corners(axes: &[Axis]) -> bool {
    axes.iter().filter(|axis| axis.is_free()).count() <= MOST_FREE
}

/// The ranges along which a point lies on neither bound.
fn interior<'a>(axes: &'a [Axis], point: &'a [f64]) -> impl Iterator<Item = usize> + 'a {
    (ranges(axes).map(|(i, _)| i)).filter(|&i| axes[i].bound_at(point[i]).is_none())
}

/// Whether a lattice would take two points for one.
fn are_near(axes: &[Axis], a: &[f64], b: &[f64]) -> bool {
    let step = |axis: &Axis| (axis.span().upper - axis.span().lower) / steps(axes).max(2) as f64;
    (axes.iter().zip(a).zip(b)).all(|((axis, a), b)| (a - b).abs() <= step(axis))
}

/// The bottom of a valley. A coordinate stays on its bound unless a step inwards goes down, so a
/// corner costs one evaluation a range, and a single loose coordinate a search along a line.
fn polish(
    axes: &[Axis],
    (mut value, mut point): Candidate,
    function: Objective,
) -> Result<Candidate, Stopped> {
    for _ in 0..MOST_TURNS {
        if value.is_infinite() {
            break;
        }
        if interior(axes, &point).count() > 1 {
            return Ok(snapped(axes, by_simplex(axes, (value, point), function)?));
        }
        let loose = interior(axes, &point).next();
        if let Some(i) = loose {
            let (range, step) = (axes[i].span(), 0.5 / steps(axes) as f64);
            let (share, least) = minimum((range.share_of(point[i]), value), step, |share| {
                point[i] = range.along(share);
                function(&point)
            })?;
            (point[i], value) = (range.along(share), least);
        }
        match step_inwards(axes, value, &mut point, loose, function)? {
            Some(lower) => value = lower,
            None => break,
        }
    }
    Ok((value, point))
}

/// Takes the first step off a bound that goes down, and gives the value there.
fn step_inwards(
    axes: &[Axis],
    value: f64,
    point: &mut [f64],
    settled: Option<usize>,
    function: Objective,
) -> Result<Option<f64>, Stopped> {
    for (i, range) in ranges(axes).filter(|&(i, _)| settled != Some(i)) {
        let (bound, share) = (point[i], range.share_of(point[i]));
        point[i] = range.along((share - BESIDE_BOUND).abs());
        let inner = function(point)?;
        if inner < value && !agree(inner, value) {
            return Ok(Some(inner));
        }
        point[i] = bound;
    }
    Ok(None)
}

/// Puts a point on any bound that it all but touches. A simplex stops just short of one, and the
/// next cut's search should start on it.
fn snapped(axes: &[Axis], (value, mut point): Candidate) -> Candidate {
    for (i, range) in ranges(axes) {
        let share = range.share_of(point[i]);
        if (share - share.round()).abs() < ON_THE_BOUND {
            point[i] = range.along(share.round());
        }
    }
    (value, point)
}
