//! Where in a box a noisy quantity has its extreme.
//!
//! The pilot scans one input at a time. It leaves a corner only for a point that is clearly better,
//! and places a peak by a parabola, so the error of placing it costs only its square.

use fuzzyq_fuzzy::{Axis, Level, Side};

use super::bank::Bank;
use super::series::Series;
use crate::Error;
use crate::method::Family;
use crate::method::quantity::Quantity;

/// The standard errors by which a point must be better to be moved to.
const CLEARLY: f64 = 3.0;
/// A parabola is trusted once its three values differ by less than this share.
const FLAT: f64 = 0.02;
const MOST_HALVINGS: usize = 6;

#[derive(Debug, Clone)]
pub(super) struct Spot {
    pub(super) coordinates: Vec<f64>,
    /// By how much some other point seemed better, though not clearly.
    pub(super) doubt: f64,
}

pub(super) struct Locator<'a> {
    family: &'a Family,
    pilot: Bank<'a>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(family: &'a Family, pilot: Bank<'a>) -> Self {
        Self { family, pilot }
    }

    /// The place of one end of a cut, given its place in a wider cut if that is known.
    pub(super) fn locate(
        &mut self,
        quantity: Quantity,
        level: Level,
        side: Side,
        wider: Option<&Spot>,
    ) -> Result<Spot, Error> {
        let trends = self.family.inputs.iter().zip(quantity.trends(self.family));
        let axes: Vec<Axis> = trends
            .map(|(input, trend)| Axis::new(input, level, trend, side))
            .collect();
        let start = |(i, axis): (usize, &Axis)| {
            let heavy = self.family.roles[i].adds_congestion() == (side == Side::Upper);
            let far_end = if heavy { f64::MAX } else { f64::MIN };
            nearest(axis, wider.map_or(far_end, |spot| spot.coordinates[i]))
        };
        let mut spot = Spot {
            coordinates: axes.iter().enumerate().map(start).collect(),
            doubt: 0.0,
        };
        if let Some(wider) = wider.filter(|wider| wider.coordinates == spot.coordinates) {
            return Ok(wider.clone());
        }

        let free: Vec<_> = axes
            .iter()
            .enumerate()
            .filter(|(_, axis)| !matches!(axis, Axis::Fixed(_)))
            .collect();
        let steps = if wider.is_some() { 2 } else { 4 };
        for _ in 0..free.len().min(3) {
            let before = spot.coordinates.clone();
            spot.doubt = 0.0;
            for &(index, axis) in &free {
                Scan {
                    pilot: &mut self.pilot,
                    quantity,
                    side,
                    spot: &mut spot,
                    index,
                }
                .run(axis, steps)?;
            }
            if spot.coordinates == before {
                break;
            }
        }
        Ok(spot)
    }
}

fn nearest(axis: &Axis, x: f64) -> f64 {
    let stops = axis.stops(1);
    let x = x.clamp(stops[0], stops[stops.len() - 1]);
    match axis {
        Axis::Range(_) => x,
        _ => stops
            .into_iter()
            .min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs()))
            .unwrap_or(x),
    }
}

/// A search along one input, with the others held at the spot.
struct Scan<'s, 'a> {
    pilot: &'s mut Bank<'a>,
    quantity: Quantity<'s>,
    side: Side,
    spot: &'s mut Spot,
    index: usize,
}

impl Scan<'_, '_> {
    fn run(mut self, axis: &Axis, steps: usize) -> Result<(), Error> {
        let here = self.spot.coordinates[self.index];
        let mut stops = [axis.stops(steps), vec![here]].concat();
        let mut best = here;
        for _ in 0..MOST_HALVINGS {
            stops.sort_by(f64::total_cmp);
            stops.dedup();
            let scores: Vec<f64> = self.scores(&stops)?.iter().map(Series::mean).collect();
            let observed = (0..stops.len()).filter(|&i| !scores[i].is_nan());
            let Some(least) = observed.min_by(|&a, &b| scores[a].total_cmp(&scores[b])) else {
                break;
            };
            best = stops[least];
            if !matches!(axis, Axis::Range(_)) || stops.len() < 3 {
                break;
            }
            let first = least.saturating_sub(1).min(stops.len() - 3);
            let [x, y] = [&stops, &scores].map(|all| [all[first], all[first + 1], all[first + 2]]);
            let Some(vertex) = vertex(x, y) else { break };
            if y.iter()
                .all(|score| score - scores[least] <= FLAT * scores[least].abs())
            {
                best = vertex;
                break;
            }
            stops.extend([f64::midpoint(x[0], x[1]), f64::midpoint(x[1], x[2])]);
        }

        let scores = self.scores(&[best, here])?;
        if scores[0].significance_below(&scores[1]) > CLEARLY {
            self.spot.coordinates[self.index] = best;
        } else {
            self.spot.doubt += (scores[1].mean() - scores[0].mean()).max(0.0);
        }
        Ok(())
    }

    /// The quantity at some stops, signed so that less is better.
    fn scores(&mut self, stops: &[f64]) -> Result<Vec<Series>, Error> {
        let mut coordinates = self.spot.coordinates.clone();
        let add = |&stop: &f64| {
            coordinates[self.index] = stop;
            self.pilot.add(&coordinates)
        };
        let points: Vec<usize> = stops.iter().map(add).collect();
        self.pilot.fill()?;
        let signed = |point| {
            let mut series = self.pilot.latest(point, self.quantity);
            series
                .values
                .iter_mut()
                .for_each(|value| *value *= self.side.sign());
            series
        };
        Ok(points.into_iter().map(signed).collect())
    }
}

/// The lowest point of the parabola through three points, if it lies between them.
fn vertex([a, b, c]: [f64; 3], [ya, yb, yc]: [f64; 3]) -> Option<f64> {
    let (left, right) = ((yb - ya) / (b - a), (yc - yb) / (c - b));
    let vertex = f64::midpoint(a, b) - left * (c - a) / (2.0 * (right - left));
    (right > left && a < vertex && vertex < c).then_some(vertex)
}
