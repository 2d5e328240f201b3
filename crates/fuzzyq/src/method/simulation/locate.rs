//! Where in a box a noisy quantity has its extreme.
//!
//! The pilot tries the points of least and of greatest load, and then scans one input at a time. It
//! moves only to a point that is clearly better, and places a peak by a parabola, so the error of
//! placing it costs only its square.

use fuzzyq_fuzzy::{Axis, Level, Side};

use crate::Error;
use crate::family::replications::Series;
use crate::family::{Family, Quantity, Replications};

/// The standard errors by which a point must be better to be moved to.
const CLEARLY: f64 = 3.0;
/// A parabola is trusted once its three values differ by less than this share.
const FLAT: f64 = 0.02;
const MOST_ROUNDS: usize = 7;

/// The place of one end of a cut.
#[derive(Debug, Clone)]
pub(super) struct Extreme {
    pub(super) coordinates: Vec<f64>,
    /// By how much some point near it seemed better, though not clearly.
    pub(super) location_error: f64,
    /// Far corners that the pilot could not tell from it, for the main study to decide.
    pub(super) rivals: Vec<Vec<f64>>,
}

impl Extreme {
    /// The points that the main study must measure.
    pub(super) fn candidates(&self) -> impl Iterator<Item = &[f64]> {
        self.rivals
            .iter()
            .chain([&self.coordinates])
            .map(Vec::as_slice)
    }

    /// Asks the main study for the candidates, and gives their numbers.
    pub(super) fn add_to(&self, main: &mut Replications) -> Result<Vec<usize>, Error> {
        self.candidates().map(|point| main.add(point)).collect()
    }
}

pub(super) struct Locator<'a> {
    family: &'a Family,
    pilot: Replications<'a>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(family: &'a Family, pilot: Replications<'a>) -> Self {
        Self { family, pilot }
    }

    /// The place of one end of a cut, given its place in a wider cut if that is known.
    pub(super) fn locate(
        &mut self,
        quantity: Quantity,
        level: Level,
        side: Side,
        wider: Option<&Extreme>,
    ) -> Result<Extreme, Error> {
        let trends = self
            .family
            .inputs()
            .iter()
            .zip(self.family.trends(quantity));
        let axes: Vec<Axis> = trends
            .map(|(input, trend)| Axis::new(input, level, trend, side))
            .collect();
        let inside = |point: &[f64]| -> Vec<f64> {
            axes.iter()
                .zip(point)
                .map(|(axis, &x)| nearest(axis, x))
                .collect()
        };
        let corners = [side, side.opposite()]
            .map(|end| inside(&self.family.extreme_load(quantity, level, end)));
        let coordinates = wider.map_or_else(
            || corners[0].clone(),
            |extreme| inside(&extreme.coordinates),
        );
        let extreme = Extreme {
            coordinates,
            location_error: 0.0,
            rivals: Vec::new(),
        };
        match wider {
            _ if axes.iter().all(|axis| matches!(axis, Axis::Fixed(_))) => Ok(extreme),
            Some(wider) if wider.coordinates == extreme.coordinates && wider.rivals.is_empty() => {
                Ok(wider.clone())
            }
            _ => Search {
                pilot: &mut self.pilot,
                quantity,
                side,
                extreme,
            }
            .run(&axes, corners, if wider.is_some() { 2 } else { 4 }),
        }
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

struct Search<'s, 'a> {
    pilot: &'s mut Replications<'a>,
    quantity: Quantity<'s>,
    side: Side,
    extreme: Extreme,
}

impl Search<'_, '_> {
    fn run(
        mut self,
        axes: &[Axis],
        corners: [Vec<f64>; 2],
        steps: usize,
    ) -> Result<Extreme, Error> {
        for corner in &corners {
            if self.compare(corner)?.0 > CLEARLY {
                self.extreme.coordinates.clone_from(corner);
            }
        }
        let free: Vec<_> = axes
            .iter()
            .enumerate()
            .filter(|(_, axis)| !matches!(axis, Axis::Fixed(_)))
            .collect();
        for _ in 0..free.len().min(3) {
            let before = self.extreme.coordinates.clone();
            self.extreme.location_error = 0.0;
            for &(input, axis) in &free {
                let best = self.scan(input, axis, steps)?;
                match self.compare(&best)? {
                    (significance, _) if significance > CLEARLY => self.extreme.coordinates = best,
                    (_, gain) if !corners.contains(&best) => {
                        self.extreme.location_error += gain.max(0.0)
                    }
                    _ => {}
                }
            }
            if self.extreme.coordinates == before {
                break;
            }
        }
        for corner in corners {
            if self.compare(&corner)?.0 > -CLEARLY {
                self.extreme.rivals.push(corner);
            }
        }
        Ok(self.extreme)
    }

    /// By how many standard errors a point is better than the extreme, and by how much. The first is
    /// NaN for a point that gives the very same values.
    fn compare(&mut self, point: &[f64]) -> Result<(f64, f64), Error> {
        let scores = self.scores(&[point.to_vec(), self.extreme.coordinates.clone()])?;
        Ok((
            scores[0].significance_below(&scores[1]),
            scores[1].mean() - scores[0].mean(),
        ))
    }

    /// The point that seems best along one input, with the others held at the extreme.
    fn scan(&mut self, input: usize, axis: &Axis, steps: usize) -> Result<Vec<f64>, Error> {
        let extreme = self.extreme.coordinates.clone();
        let at = |stop: f64| [&extreme[..input], &[stop], &extreme[input + 1..]].concat();
        let (mut stops, mut best) = (
            [axis.stops(steps), vec![extreme[input]]].concat(),
            extreme[input],
        );
        for _ in 0..MOST_ROUNDS {
            stops.sort_by(f64::total_cmp);
            stops.dedup();
            let points: Vec<_> = stops.iter().copied().map(at).collect();
            let scores: Vec<f64> = self.scores(&points)?.iter().map(Series::mean).collect();
            let observed = (0..stops.len()).filter(|&i| !scores[i].is_nan());
            let Some(least) = observed.min_by(|&a, &b| scores[a].total_cmp(&scores[b])) else {
                break;
            };
            best = stops[least];
            let (Axis::Range(range), 3..) = (axis, stops.len()) else {
                break;
            };

            // The best stop may be an end only because the peak lies between it and the next.
            let beside_end = [(range.lower, 1.0 / 16.0), (range.upper, 15.0 / 16.0)]
                .map(|(end, share)| (end == best).then(|| range.along(share)));
            if let Some(beside) = beside_end
                .into_iter()
                .flatten()
                .find(|x| !stops.contains(x))
            {
                stops.push(beside);
                continue;
            }
            let first = least.saturating_sub(1).min(stops.len() - 3);
            let [x, y] = [&stops, &scores].map(|all| [all[first], all[first + 1], all[first + 2]]);
            let Some(vertex) = vertex(x, y) else { break };
            if y.iter()
                .all(|score| score - scores[least] <= FLAT * scores[least].abs())
            {
                return Ok(at(vertex));
            }
            stops.extend([f64::midpoint(x[0], x[1]), f64::midpoint(x[1], x[2])]);
        }
        Ok(at(best))
    }

    /// The quantity at some points, signed so that less is better.
    fn scores(&mut self, points: &[Vec<f64>]) -> Result<Vec<Series>, Error> {
        let points = points.iter().map(|point| self.pilot.add(point));
        let points: Vec<usize> = points.collect::<Result<_, _>>()?;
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
