//! The search of one cut for the extreme of a noisy quantity.
//!
//! It tries the points of least and of greatest load, and then scans along each input. It moves
//! only to a point that is clearly better, and places a peak by a parabola, so the error of placing
//! it costs only its square.

use std::rc::Rc;

use fuzzyq_fuzzy::{Axis, Side};

use super::extreme::{Extreme, Point};
use super::pilot::{Halt, Pilot, all_of};
use crate::family::Quantity;
use crate::family::replications::Series;

/// The standard errors by which a point must be better to be moved to.
const CLEARLY: f64 = 3.0;
/// A parabola is trusted once its three values differ by less than this share of their size.
const FLAT: f64 = 0.02;
/// They must also differ by less than this many of the pilot's standard errors.
const WITHIN_NOISE: f64 = 5.0;
/// A gap is halved while a guide changes across it by more than this.
const GUIDE_STEP: f64 = 0.3;
/// How near a wall a scan looks for a peak that lies before the next stop.
const BESIDE_WALL: f64 = 1.0 / 16.0;
const MOST_MOVES: usize = 3;
const MOST_HALVINGS: usize = 60;
const MOST_PARABOLAS: usize = 7;

/// What a scan found.
struct Found {
    point: Point,
    /// By how much the best of its line may be better still.
    error: f64,
    /// Points halfway from a peak to each stop beside it that the pilot could not tell from the best.
    /// A parabola through noisy values, of which the middle one was chosen for being the best, looks
    /// sharper and surer than it is.
    shoulders: Vec<Point>,
}

impl Found {
    fn at(point: Point) -> Self {
        Self {
            point,
            error: 0.0,
            shoulders: Vec::new(),
        }
    }
}

pub(super) struct Search<'s, 'a> {
    pub(super) pilot: &'s mut Pilot<'a>,
    pub(super) quantity: Quantity<'a>,
    pub(super) guides: Vec<Quantity<'a>>,
    pub(super) side: Side,
    pub(super) steps: usize,
    /// Whether the main study is long enough to be trusted at a point.
    pub(super) settles: &'s dyn Fn(&[f64]) -> bool,
}

impl Search<'_, '_> {
    /// `loads` are the points of extreme load, the likelier to be the extreme first.
    pub(super) fn run(
        mut self,
        axes: &[Axis],
        start: Option<Point>,
        loads: [Point; 2],
    ) -> Result<Extreme, Halt> {
        let free: Vec<usize> = (0..axes.len()).filter(|&i| axes[i].is_free()).collect();
        let mut point = start.unwrap_or_else(|| loads[0].clone());
        if free.is_empty() {
            return Ok(Extreme::at(point));
        }
        let mut candidates = loads.to_vec();
        let is_continuous = !axes.iter().any(|axis| matches!(axis, Axis::Choices(_)));
        if free.len() > 1 && is_continuous && !self.guides.is_empty() {
            // A peak between the two loads may be out of sight of every edge.
            candidates.push(
                self.scan_line([&loads[0], &loads[1]], vec![0.0, 0.5, 1.0], &point)?
                    .point,
            );
        }
        point = self.clearly_best(point, &candidates)?;

        let (mut location_error, mut shoulders) = (0.0, Vec::new());
        for _ in 0..free.len().min(MOST_MOVES) {
            let scans = all_of(free.iter().map(|&i| self.scan(&point, i, &axes[i])))?;
            let gains = all_of(scans.iter().map(|scan| self.gain(&scan.point, &point)))?;
            let (mut moves, mut every_move) = (Vec::new(), point.clone());
            (location_error, shoulders) = (0.0, Vec::new());
            for ((&i, scan), (significance, gain)) in free.iter().zip(scans).zip(gains) {
                let best = scan.point;
                location_error += scan.error;
                shoulders.extend(scan.shoulders.iter().map(|shoulder| (i, shoulder[i])));
                if significance > CLEARLY {
                    every_move[i] = best[i];
                    moves.push(best);
                } else if !loads.contains(&best) {
                    location_error += gain.max(0.0);
                }
            }
            if moves.is_empty() {
                break;
            }
            point = self.clearly_best(every_move, &moves)?;
        }

        let with = |(i, x): (usize, f64)| [&point[..i], &[x], &point[i + 1..]].concat();
        let mut rivals: Vec<Point> = shoulders.into_iter().map(with).collect();
        for load in loads {
            // A pilot that saw no rare event at either place cannot tell them apart.
            let is_unseen = self.pilot.series(self.quantity, &load)?.standard_error() == 0.0;
            let (significance, gain) = self.gain(&load, &point)?;
            if significance > -CLEARLY || (is_unseen && gain == 0.0 && load != point) {
                rivals.push(load);
            }
        }
        Ok(Extreme::found(axes, point, location_error, rivals))
    }

    fn series(&mut self, points: &[Point]) -> Result<Vec<Rc<Series>>, Halt> {
        all_of(
            points
                .iter()
                .map(|point| self.pilot.series(self.quantity, point)),
        )
    }

    /// By how many standard errors one point is better than another, and by how much. The first is
    /// NaN for points that give the very same values.
    fn gain(&mut self, point: &[f64], over: &[f64]) -> Result<(f64, f64), Halt> {
        let (series, sign) = (
            self.series(&[point.to_vec(), over.to_vec()])?,
            self.side.sign(),
        );
        Ok((
            sign * series[0].significance_below(&series[1]),
            sign * (series[1].mean() - series[0].mean()),
        ))
    }

    fn clearly_best(&mut self, mut point: Point, others: &[Point]) -> Result<Point, Halt> {
        self.series(&[others, std::slice::from_ref(&point)].concat())?;
        for other in others {
            if self.gain(other, &point)?.0 > CLEARLY {
                point.clone_from(other);
            }
        }
        Ok(point)
    }

    /// The point that seems best along one input, with the others held.
    fn scan(&mut self, from: &[f64], input: usize, axis: &Axis) -> Result<Found, Halt> {
        let with = |x: f64| [&from[..input], &[x], &from[input + 1..]].concat();
        let Axis::Range(range) = axis else {
            let points: Vec<Point> = axis.stops(1).into_iter().map(with).collect();
            let series = self.series(&points)?;
            let best = self.best_of(&series).map_or(from, |best| &points[best]);
            return Ok(Found::at(best.to_vec()));
        };
        let mut stops: Vec<f64> = (0..=self.steps)
            .map(|i| i as f64 / self.steps as f64)
            .collect();
        stops.push(match axis.bound_at(from[input]) {
            Some(Side::Lower) => BESIDE_WALL,
            Some(Side::Upper) => 1.0 - BESIDE_WALL,
            None => range.share_of(from[input]),
        });
        // A range that spans orders of magnitude gets a stop in each.
        let powers = std::iter::successors(Some(4.0 * range.lower), |x| Some(4.0 * x));
        let low = powers.take_while(|&x| x > 0.0 && 4.0 * x < range.upper);
        stops.extend(low.take(MOST_HALVINGS).map(|x| range.share_of(x)));
        self.scan_line([&with(range.lower), &with(range.upper)], stops, from)
    }

    fn best_of(&self, series: &[Rc<Series>]) -> Option<usize> {
        let score = |i: usize| self.side.sign() * series[i].mean();
        let observed = (0..series.len()).filter(|&i| !score(i).is_nan());
        observed.min_by(|&a, &b| score(a).total_cmp(&score(b)))
    }

    /// The point that seems best on a line, starting from `stops` at shares of its length. Only what
    /// is clearly better than `incumbent` is worth placing closely.
    fn scan_line(
        &mut self,
        [from, to]: [&[f64]; 2],
        mut stops: Vec<f64>,
        incumbent: &[f64],
    ) -> Result<Found, Halt> {
        let at = |share: f64| -> Point {
            let between = |(&a, &b): (&f64, &f64)| {
                if a == b {
                    a
                } else {
                    a * (1.0 - share) + b * share
                }
            };
            from.iter().zip(to).map(between).collect()
        };
        self.follow_guides(&mut stops, &at)?;
        let mut found = Found::at(incumbent.to_vec());
        for _ in 0..MOST_PARABOLAS {
            stops.sort_unstable_by(f64::total_cmp);
            stops.dedup();
            let series = self.series(&stops.iter().copied().map(at).collect::<Vec<_>>())?;
            let Some(best) = self.best_of(&series) else {
                break;
            };
            found = Found::at(at(stops[best]));
            let at_wall = best == 0 || best == stops.len() - 1;
            let is_beside_wall = [BESIDE_WALL, 1.0 - BESIDE_WALL].contains(&stops[best]);
            let is_clearly_better = self.gain(&found.point, incumbent)?.0 > CLEARLY;
            if (at_wall || is_beside_wall) && !is_clearly_better {
                break;
            }
            // The best stop may be a wall only because the peak lies between it and the next.
            let beside = (stops[best] - BESIDE_WALL).abs();
            if at_wall && !stops.contains(&beside) {
                stops.push(beside);
                continue;
            }
            let first = best.saturating_sub(1).min(stops.len() - 3);
            let x = [0, 1, 2].map(|i| stops[first + i]);
            let three = [0, 1, 2].map(|i| &*series[first + i]);
            let Some(peak) = self.peak(x, three) else {
                break;
            };
            found.error = peak.error;
            if peak.is_resolved {
                for stop in [x[0], x[2]] {
                    let shoulder = at(stop.midpoint(peak.share));
                    if self.gain(&at(stop), &found.point)?.0 > -CLEARLY && (self.settles)(&shoulder)
                    {
                        found.shoulders.push(shoulder);
                    }
                }
                found.point = at(peak.share);
                return Ok(found);
            }
            stops.extend([x[0].midpoint(x[1]), x[1].midpoint(x[2])]);
        }
        Ok(found)
    }

    /// Adds stops until no guide leaps between two of them.
    fn follow_guides(
        &mut self,
        stops: &mut Vec<f64>,
        at: &dyn Fn(f64) -> Point,
    ) -> Result<(), Halt> {
        for guide in self.guides.clone() {
            for _ in 0..MOST_HALVINGS {
                stops.sort_unstable_by(f64::total_cmp);
                let shares = all_of(
                    stops
                        .iter()
                        .map(|&stop| Ok(self.pilot.series(guide, &at(stop))?.mean())),
                )?;
                let gaps = stops.array_windows().zip(shares.array_windows());
                let leaps = gaps.filter(|([a, b], [low, high])| {
                    (high - low).abs() > GUIDE_STEP && b - a > 1e-6 * b
                });
                let middles: Vec<f64> = leaps.map(|([a, b], _)| a.midpoint(*b)).collect();
                if middles.is_empty() {
                    break;
                }
                stops.extend(middles);
            }
        }
        Ok(())
    }

    /// The extreme of the parabola through three stops, if it lies between them.
    fn peak(&self, x: [f64; 3], series: [&Series; 3]) -> Option<Peak> {
        let scores = series.map(|series| self.side.sign() * series.mean());
        let slopes = |y: [f64; 3]| [(y[1] - y[0]) / (x[1] - x[0]), (y[2] - y[1]) / (x[2] - x[1])];
        let [left, right] = slopes(scores);
        let bend = (right - left) / (x[2] - x[0]);
        let share = x[0].midpoint(x[1]) - left / (2.0 * bend);
        if !(bend > 0.0 && x[0] < share && share < x[2]) {
            return None;
        }
        // Noise tilts the parabola, which moves its vertex by the tilt over twice the bend.
        let mut tilts = Series::constant(0.0, series[0].values.len());
        tilts.add((x[2] - x[0]).recip(), series[2]);
        tilts.add(-(x[2] - x[0]).recip(), series[0]);
        let least = scores.into_iter().fold(f64::INFINITY, f64::min);
        let rise = scores.into_iter().fold(least, f64::max) - least;
        let noise = WITHIN_NOISE * series[1].standard_error();
        let is_lost_in_noise = rise < CLEARLY * tilts.standard_error() * (x[2] - x[0]);
        Some(Peak {
            share,
            error: ((1.96 * tilts.standard_error()).powi(2) / (4.0 * bend)).min(rise),
            is_resolved: is_lost_in_noise || rise <= (FLAT * least.abs()).min(noise),
        })
    }
}

struct Peak {
    share: f64,
    /// The loss from misplacing it, at the 95% level.
    error: f64,
    /// Whether closer stops would place it no better.
    is_resolved: bool,
}
