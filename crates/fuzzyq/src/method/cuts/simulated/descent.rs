//! The search of one cut for the extreme of a noisy quantity with many inputs.
//!
//! Each round moves every input alone to a few other places, on the same draws, and then makes the
//! good moves together. It leaves a corner only on strong evidence, so the many answers of a day
//! mostly share their points. What noise leaves open goes into the half-width.

use std::rc::Rc;

use fuzzyq_fuzzy::{Axis, InputStructure, Side};

use super::extreme::{Extreme, Point};
use super::pilot::{Halt, Pilot, all_of};
use crate::family::Quantity;
use crate::family::replications::Series;

/// The standard errors by which a point must be better for a search to move. With sixteen replications,
/// chance does that once in two thousand tries.
const CLEARLY: f64 = 4.0;
/// Values that differ by less than this share differ only by rounding.
const ROUNDING: f64 = 1e-9;

/// How closely a box is searched.
#[derive(Clone, Copy)]
pub(super) struct Mesh {
    starts: usize,
    /// The shares of its range by which an input is moved each way, beside going to its ends and middle.
    strides: &'static [f64],
    rounds: usize,
}

impl Mesh {
    /// With up to so many free inputs, a box is searched closely, and at every level.
    pub(super) const FEW_INPUTS: usize = 8;

    pub(super) fn for_inputs(count: usize) -> Self {
        match count {
            ..=Self::FEW_INPUTS => Self {
                starts: 27,
                strides: &[0.0625, 0.25],
                rounds: 6,
            },
            _ => Self {
                starts: 9,
                strides: &[0.125],
                rounds: 4,
            },
        }
    }

    /// The places to try for an input that is now at `x`.
    fn stops(self, axis: &Axis, x: f64) -> Vec<f64> {
        let mut stops = axis.stops(2);
        if let Axis::Range(range) = axis {
            let strides = self.strides.iter().flat_map(|&stride| [-stride, stride]);
            stops.extend(strides.map(|stride| range.along(range.share_of(x) + stride)));
        }
        stops.sort_unstable_by(f64::total_cmp);
        stops.dedup();
        stops.retain(|&stop| stop != x);
        stops
    }
}

/// By how much one point seems more extreme than another.
#[derive(Clone, Copy)]
struct Gain {
    mean: f64,
    standard_error: f64,
}

impl Gain {
    fn is_clear(self) -> bool {
        self.mean > CLEARLY * self.standard_error
    }

    /// The mean of its positive part, for one who knew nothing of it beforehand.
    fn regret(self) -> f64 {
        let z = self.mean / self.standard_error;
        let density = libm::exp(-0.5 * z * z) / std::f64::consts::TAU.sqrt();
        let regret = self.standard_error * density
            + self.mean * 0.5 * libm::erfc(-z / std::f64::consts::SQRT_2);
        if z.is_finite() {
            regret
        } else {
            self.mean.max(0.0)
        }
    }
}

/// What moving one input alone gives, by rising place.
struct Scan {
    input: usize,
    gains: Vec<(f64, Gain)>,
}

impl Scan {
    fn best(&self) -> Option<(f64, Gain)> {
        (self.gains.iter().copied()).max_by(|a, b| a.1.mean.total_cmp(&b.1.mean))
    }

    /// By how much the input's best place may be better than `x`. A corner that nothing has told against
    /// is most likely right, so there only what exceeds its noise counts.
    fn loss(&self, x: f64, is_at_a_corner: bool) -> f64 {
        let of = |&(_, gain): &(f64, Gain)| match is_at_a_corner {
            true => gain.mean - gain.standard_error,
            false => gain.regret(),
        };
        let next = self.gains.partition_point(|&(place, _)| place < x);
        // The top of the parabola through `x` and its two neighbours.
        let between = match (self.gains.get(next.wrapping_sub(1)), self.gains.get(next)) {
            (Some(&(left, down)), Some(&(right, up))) if down.mean.max(up.mean) < 0.0 => {
                let slopes = [down.mean / (left - x), up.mean / (right - x)];
                let bend = (slopes[1] - slopes[0]) / (right - left);
                -(slopes[1] - bend * (right - x)).powi(2) / (4.0 * bend)
            }
            _ => 0.0,
        };
        self.gains.iter().map(of).fold(between.max(0.0), f64::max)
    }
}

pub(super) struct Descent<'s, 'a> {
    pub(super) pilot: &'s mut Pilot<'a>,
    pub(super) quantity: Quantity<'a>,
    pub(super) side: Side,
    pub(super) axes: &'s [Axis],
    pub(super) layout: &'s InputStructure,
    pub(super) mesh: Mesh,
    /// Cleared when the pilot cannot afford a point that is wanted.
    pub(super) is_finished: bool,
}

impl Descent<'_, '_> {
    /// `start` is the place that a wider cut suggests.
    pub(super) fn run(&mut self, start: Option<Point>) -> Result<Extreme, Halt> {
        let corners = self.layout.corners(self.axes);
        let starts = match start {
            Some(start) => vec![start],
            None => self.layout.starts(self.axes, self.mesh.starts),
        };
        let [first, second] = [0, 1].map(|i| self.pilot.series(self.quantity, &corners[i]));
        let others = self.gains(&starts, &corners[0]);
        let (first, second, _) = (first?, second?, others?);
        let corner = &corners[usize::from(self.gain(&second, &first).mean > 0.0)];
        let gains = self.gains(&starts, corner)?;
        let has_left = starts.len() == 1 && !corners.contains(&starts[0]);
        let mut point = best(&starts, &gains, |gain| {
            gain.is_clear() || (has_left && gain.mean > 0.0)
        })
        .unwrap_or(corner)
        .clone();

        let mut scans = self.scans(&point)?;
        for _ in 1..self.mesh.rounds {
            let Some(next) = self.moved(&point, &scans)? else {
                break;
            };
            scans = self.scans(&next)?;
            point = next;
        }
        let is_at_a_corner = corners.contains(&point);
        let losses = scans
            .iter()
            .map(|scan| scan.loss(point[scan.input], is_at_a_corner));
        let mut loss = losses.filter(|loss| loss.is_finite()).sum();
        if !is_at_a_corner && !self.pilot.chooses(&point)? {
            loss += self.gains(&[point], corner)?[0].mean.clamp(0.0, f64::MAX);
            (point, self.is_finished) = (corner.clone(), false);
        }
        Ok(Extreme::found(self.axes, point, loss, Vec::new()))
    }

    /// A point that was never observed gains nothing, and one that was gains everything over it.
    fn gain(&self, series: &Rc<Series>, over: &Rc<Series>) -> Gain {
        let (mean, standard_error) = match self.side.sign() * (over.mean() - series.mean()) {
            _ if over.mean().is_nan() && !series.mean().is_nan() => (f64::INFINITY, 0.0),
            mean if mean.is_infinite() => (mean, 0.0),
            mean if mean.abs() > ROUNDING * over.mean().abs() => (mean, series.error_of_gap(over)),
            _ => (0.0, 0.0),
        };
        Gain {
            mean,
            standard_error,
        }
    }

    /// The gains of some points over another. One that cannot be afforded has none.
    fn gains(&mut self, points: &[Point], over: &[f64]) -> Result<Vec<Gain>, Halt> {
        let base = self.pilot.series(self.quantity, over);
        let series = all_of(points.iter().map(|point| {
            let is_afforded = self.pilot.affords(point);
            self.is_finished &= is_afforded;
            (self.pilot).series(self.quantity, if is_afforded { point } else { over })
        }));
        let base = base?;
        Ok(series?
            .iter()
            .map(|series| self.gain(series, &base))
            .collect())
    }

    /// Moves each input alone, ring by ring, until a ring has no effect.
    fn scans(&mut self, from: &[f64]) -> Result<Vec<Scan>, Halt> {
        let (axes, mut all) = (self.axes, Vec::new());
        for (number, ring) in self.layout.rings.iter().enumerate() {
            let scan = |&input: &usize| {
                let stops = self.mesh.stops(&axes[input], from[input]);
                let with = |&x: &f64| [&from[..input], &[x], &from[input + 1..]].concat();
                let gains = self.gains(&Vec::from_iter(stops.iter().map(with)), from)?;
                let gains = stops.into_iter().zip(gains).collect();
                Ok(Scan { input, gains })
            };
            let scans = all_of(
                ring.iter()
                    .filter(|&&input| axes[input].is_free())
                    .map(scan),
            )?;
            let mut gains = scans.iter().flat_map(|scan| &scan.gains);
            if number > 0 && !scans.is_empty() && gains.all(|(_, gain)| gain.mean == 0.0) {
                break;
            }
            all.extend(scans);
        }
        Ok(all)
    }

    /// If some move is clearly good, the best of making it, every clear one, or every one that gains.
    fn moved(&mut self, from: &[f64], scans: &[Scan]) -> Result<Option<Point>, Halt> {
        let moves = || {
            scans
                .iter()
                .filter_map(|scan| Some((scan.input, scan.best()?)))
        };
        let clear = moves().filter(|(_, (_, gain))| gain.is_clear());
        let Some(greatest) = clear.map(|(_, (_, gain))| gain.mean).reduce(f64::max) else {
            return Ok(None);
        };
        let making = |is_made: &dyn Fn(Gain) -> bool| {
            let mut point = from.to_vec();
            (moves().filter(|&(_, (_, gain))| is_made(gain)))
                .for_each(|(input, (x, _))| point[input] = x);
            point
        };
        let points = [
            making(&|gain| gain.mean > 0.0),
            making(&Gain::is_clear),
            making(&|gain| gain.mean == greatest),
        ];
        let gains = self.gains(&points, from)?;
        Ok(best(&points, &gains, |gain| gain.mean > 0.0).cloned())
    }
}

/// The point of the greatest gain among those that will do.
fn best<'p>(
    points: &'p [Point],
    gains: &[Gain],
    will_do: impl Fn(Gain) -> bool,
) -> Option<&'p Point> {
    let willing = points.iter().zip(gains).filter(|&(_, &gain)| will_do(gain));
    willing
        .max_by(|a, b| a.1.mean.total_cmp(&b.1.mean))
        .map(|(point, _)| point)
}
