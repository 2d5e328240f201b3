//! Sampling that hits the ends of the cuts.
//!
//! α is split into strata, and one level is drawn in each. The function is evaluated at the
//! corners of that level's box, where a monotone function has its extremes, and, for one that is
//! not, at random points of the box and near the places where the boxes inside it had theirs. Each
//! point is graded by the top of its stratum, so it counts for every box around its own.

use std::ops::Range;

use fuzzyq_fuzzy::{FuzzyNumber, Level, breakpoints};
use rand::{Rng, RngExt};

use crate::cloud::{CHUNK, Cloud};

/// With more inputs than this, a box has too many corners to list, and the search finds them.
const MOST_LISTED: usize = 8;
/// A stratum has as many search points as corners, and at least these.
const FEWEST_SEARCH_POINTS: u64 = 8;
/// One search point in so many is drawn afresh. The others are steps from an extreme found so far.
const FRESH_EVERY: u64 = 4;
/// A fresh point is drawn from this wider range of shares and clamped, so that each coordinate lies
/// on a bound one time in three.
const OVERSHOOTING: Range<f64> = -0.25..1.25;
/// A step is scaled by 2^-k, with k below this, since the distance to the extreme is unknown.
const STEP_SCALES: i32 = 10;

pub(crate) struct Strata<'a> {
    inputs: &'a [FuzzyNumber],
    /// The levels between which the cuts move smoothly. No stratum lies across one.
    pieces: Vec<f64>,
    /// The strata between one of those levels and the next.
    per_piece: u64,
    corners: u64,
    /// The evaluations in each stratum, with the corners among them.
    points: u64,
}

impl<'a> Strata<'a> {
    pub(crate) fn new(inputs: &'a [FuzzyNumber], iterations: u64) -> Self {
        let corners = 1 << inputs.len().min(MOST_LISTED);
        let points = (corners + corners.max(FEWEST_SEARCH_POINTS))
            .min(iterations)
            .max(1);
        let count = (iterations / points).max(1);
        let mut pieces = breakpoints(inputs);
        if pieces.len() as u64 - 1 > count {
            pieces = vec![0.0, 1.0];
        }
        let per_piece = count / (pieces.len() as u64 - 1);
        Self {
            inputs,
            pieces,
            per_piece,
            corners,
            points,
        }
    }

    fn count(&self) -> u64 {
        self.per_piece * (self.pieces.len() as u64 - 1)
    }

    pub(crate) fn chunks(&self) -> u64 {
        self.count().div_ceil(CHUNK / self.points)
    }

    /// Evaluates one chunk of the strata, from the inside out.
    pub(crate) fn draw<E>(
        &self,
        chunk: u64,
        rng: &mut impl Rng,
        cloud: &mut Cloud<impl FnMut(&[f64], &mut [f64]) -> Result<(), E>>,
    ) -> Result<(), E> {
        let (per_chunk, size) = (CHUNK / self.points, self.inputs.len());
        let lists_corners = size <= MOST_LISTED && self.points >= self.corners;
        // A place is held as shares of the cuts, so that one on a bound moves out with the bound.
        let (mut shares, mut point) = (vec![0.0; size], vec![0.0; size]);
        // For each output, the least value and its place, and then the least negated value and its
        // place.
        let mut records = vec![(f64::INFINITY, shares.clone()); 2 * cloud.outputs()];

        for stratum in (chunk * per_chunk..self.count().min((chunk + 1) * per_chunk)).rev() {
            let level = Level::Above(self.alpha(stratum, rng.random()));
            for n in 0..self.points {
                if n < self.corners && lists_corners {
                    (0..size).for_each(|i| shares[i] = (n >> i & 1) as f64);
                } else if n.is_multiple_of(FRESH_EVERY) || size == 0 {
                    shares.fill_with(|| rng.random_range(OVERSHOOTING).clamp(0.0, 1.0));
                } else {
                    shares.copy_from_slice(&records[rng.random_range(0..records.len())].1);
                    let step =
                        rng.random_range(-2.0..2.0) * 0.5f64.powi(rng.random_range(0..STEP_SCALES));
                    let share = &mut shares[rng.random_range(0..size)];
                    *share = (*share + step).clamp(0.0, 1.0);
                }
                for ((x, input), &share) in point.iter_mut().zip(self.inputs).zip(&shares) {
                    *x = within(input, level, share);
                }
                let values = cloud.add(&point, self.alpha(stratum, 1.0))?;
                for (record, value) in records.iter_mut().zip(values.iter().flat_map(|&v| [v, -v]))
                {
                    if value < record.0 {
                        record.0 = value;
                        record.1.copy_from_slice(&shares);
                    }
                }
            }
        }
        Ok(())
    }

    /// The level `height` of the way up a stratum.
    fn alpha(&self, stratum: u64, height: f64) -> f64 {
        let piece = (stratum / self.per_piece) as usize;
        let share = ((stratum % self.per_piece) as f64 + height) / self.per_piece as f64;
        self.pieces[piece] * (1.0 - share) + self.pieces[piece + 1] * share
    }
}

/// The value `share` of the way through an input's cut.
fn within(input: &FuzzyNumber, level: Level, share: f64) -> f64 {
    if input.is_discrete() {
        let values = input.values_in(level);
        return values[(share * (values.len() - 1) as f64).round() as usize];
    }
    input.cut(level).along(share)
}
