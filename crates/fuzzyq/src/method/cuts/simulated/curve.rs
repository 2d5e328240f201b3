//! One end of a quantity's cut as α runs from 0 to 1, and its integral.

use std::collections::HashMap;

use fuzzyq_convergence::{Estimate, QuadratureRule};
use fuzzyq_fuzzy::{Level, Side, breakpoints, evenly_spaced, jumps};
use fuzzyq_study::Simulation;

use super::extreme::Extreme;
use super::locate::Locator;
use super::pilot::{Halt, all_of};
use crate::family::replications::Series;
use crate::family::{Family, Quantity, Replications};
use crate::method::cuts::finder::clearly_falls;

pub(super) struct Curve<'q> {
    pub(super) quantity: Quantity<'q>,
    side: Side,
    /// The levels to report.
    reported: Vec<f64>,
    /// The nodes of the integral, for each stretch of α over which the curve should be smooth.
    pieces: Vec<Vec<f64>>,
    /// Whether the end is infinite at α = 0, and yet has a finite integral.
    is_improper: bool,
    /// The levels placed so far, from the widest cut inwards.
    stops: Vec<Stop>,
}

struct Stop {
    level: Level,
    extreme: Extreme,
    /// The extreme's candidates in the main study.
    points: Vec<usize>,
}

// The replications by which a candidate is judged.
const ALL: usize = 0;
const FIRST_HALF: usize = 1;
const SECOND_HALF: usize = 2;

#[derive(Clone)]
struct Candidate {
    point: usize,
    series: Series,
    /// Its means, signed so that less is more extreme.
    scores: [f64; 3],
}

/// An end of a cut or an integral of them, with a bound on its bias.
#[derive(Clone)]
pub(super) struct Integral {
    pub(super) series: Series,
    pub(super) bias: f64,
    /// The error of the rule in each gap of each piece.
    errors: Vec<Vec<f64>>,
}

impl Integral {
    /// The expected value, from the integrals of the two ends.
    pub(super) fn mean(ends: &[Self; 2]) -> Self {
        Self::sum(ends, [0.5; 2])
    }

    /// A weighted sum of the integrals of the two ends.
    pub(super) fn sum(ends: &[Self; 2], weights: [f64; 2]) -> Self {
        let mut sum = Self {
            series: Series::constant(0.0, ends[0].series.values.len()),
            bias: 0.0,
            errors: Vec::new(),
        };
        for (end, weight) in ends.iter().zip(weights) {
            sum.series.add(weight, &end.series);
            sum.bias += weight.abs() * (end.bias + end.error());
        }
        sum
    }

    fn error(&self) -> f64 {
        self.errors.iter().flatten().sum()
    }

    pub(super) fn estimate(&self) -> Estimate {
        self.series.estimate(self.bias)
    }
}

/// Orders levels from the widest cut inwards.
fn depth(level: Level) -> (u64, bool) {
    (level.alpha().to_bits(), matches!(level, Level::Above(_)))
}

/// The levels of a piece's nodes. The cuts may jump at its start.
fn levels(nodes: &[f64]) -> impl Iterator<Item = Level> {
    nodes.iter().enumerate().map(|(i, &alpha)| {
        if i == 0 {
            Level::Above(alpha)
        } else {
            Level::At(alpha)
        }
    })
}

impl<'q> Curve<'q> {
    pub(super) fn new(
        quantity: Quantity<'q>,
        side: Side,
        family: &Family,
        reported: &[f64],
        effort: Simulation,
    ) -> Self {
        // The reported levels serve as nodes too, unless they are too few.
        let (grid, mut ends) = match reported.len() {
            _ if effort.is_rough => (QuadratureRule::FEWEST_NODES, jumps(family.inputs())),
            ..9 => (11, breakpoints(family.inputs())),
            count => (count, breakpoints(family.inputs())),
        };
        let grid = evenly_spaced(grid);
        for onset in family.overload_levels() {
            if ends.iter().all(|end| (end - onset).abs() > 1e-9) {
                ends.insert(ends.partition_point(|&end| end < onset), onset);
            }
        }
        // Near full load a mean rises like 1/(1-ρ), which needs closer nodes.
        let spare = |alpha| family.spare_capacity(Level::At(alpha));
        let has_pole = family.may_have_pole(quantity, side) && spare(0.0) > 1e-3;

        let piece = |&[from, to]: &[f64; 2]| {
            let clear = 0.3 * grid[1];
            let inside = grid
                .iter()
                .copied()
                .filter(|alpha| (from + clear..to - clear).contains(alpha));
            let mut nodes: Vec<f64> = [from].into_iter().chain(inside).chain([to]).collect();
            while nodes.len() < QuadratureRule::FEWEST_NODES {
                let widest = nodes
                    .array_windows()
                    .map(|[a, b]| b - a)
                    .fold(0.0, f64::max);
                split(&mut nodes, |_, a, b| b - a > 0.6 * widest);
            }
            while has_pole
                && split(&mut nodes, |_, a, b| {
                    b - a > 1e-4 && spare(b) > 1.2 * spare(a.next_up())
                })
            {}
            nodes
        };
        let mut pieces: Vec<Vec<f64>> = ends.array_windows().map(piece).collect();
        let pole = family.pole(quantity).filter(|pole| pole.side == side);
        let is_improper = pole.is_some_and(|pole| pole.expected_value.is_none());
        if is_improper {
            let first = pieces[0][1];
            pieces[0].splice(1..1, [first / 9.0, first * 4.0 / 9.0]);
        }
        Self {
            quantity,
            side,
            reported: reported.to_vec(),
            pieces,
            is_improper,
            stops: Vec::new(),
        }
    }

    /// Locates the end at every level that is new, and asks `main` for its point.
    pub(super) fn place(
        &mut self,
        locator: &mut Locator<'q>,
        main: &mut Replications,
    ) -> Result<(), Halt> {
        let nodes = self.pieces.iter().flat_map(|nodes| levels(nodes));
        let wanted: Vec<Level> = (self.reported.iter().map(|&alpha| Level::At(alpha)))
            .chain(nodes)
            .collect();
        let place = |level| {
            if let Err(index) = self.find(level) {
                let extreme = locator.locate(self.quantity, self.side, level)?;
                let points = extreme.add_to(main)?;
                self.stops.insert(
                    index,
                    Stop {
                        level,
                        extreme,
                        points,
                    },
                );
            }
            Ok(())
        };
        all_of(wanted.into_iter().map(place)).map(drop)
    }

    fn find(&self, level: Level) -> Result<usize, usize> {
        self.stops
            .binary_search_by_key(&depth(level), |stop| depth(stop.level))
    }

    /// The end at each stop: the most extreme of its own point and those inside, so that cuts nest.
    ///
    /// The most extreme of noisy values overshoots. Choosing by one half of the replications and
    /// measuring by the other undershoots. So the gap between the two bounds the bias.
    fn nested(&self, main: &Replications, checkpoint: usize) -> Vec<Integral> {
        // The most extreme so far, as judged by all replications, the first half, and the second.
        let mut best: Vec<Candidate> = Vec::new();
        // Flat cores and crisp inputs put many stops at one point.
        let mut known: HashMap<usize, Series> = HashMap::new();
        let end = |stop: &Stop| {
            let mut seen = Vec::from_iter(stop.points.iter().map(|&point| {
                let at_point = || main.series(point, self.quantity, checkpoint);
                (point, known.entry(point).or_insert_with(at_point).clone())
            }));
            // A rival at which nothing was observed does not take the end's value away.
            if seen.iter().any(|(_, series)| !series.mean().is_nan()) {
                seen.retain(|(_, series)| !series.mean().is_nan());
            }
            for (point, series) in seen {
                let [first, second] = series.halves();
                let scores = [series.mean(), first, second].map(|mean| self.side.sign() * mean);
                let candidate = Candidate {
                    point,
                    series,
                    scores,
                };
                if best.is_empty() {
                    best = vec![candidate.clone(); 3];
                }
                for (judge, best) in best.iter_mut().enumerate() {
                    if scores[judge] <= best.scores[judge] || scores[judge].is_nan() {
                        best.clone_from(&candidate);
                    }
                }
            }
            let unanimous = best.iter().all(|other| other.point == best[ALL].point);
            let crossed = f64::midpoint(
                best[FIRST_HALF].scores[SECOND_HALF],
                best[SECOND_HALF].scores[FIRST_HALF],
            );
            let overshoot = if unanimous {
                0.0
            } else {
                (crossed - best[ALL].scores[ALL]).max(0.0)
            };
            Integral {
                series: best[ALL].series.clone(),
                bias: overshoot + stop.extreme.location_error,
                errors: Vec::new(),
            }
        };
        let mut ends: Vec<Integral> = self.stops.iter().rev().map(end).collect();
        ends.reverse();
        ends
    }

    fn at<'e>(&self, ends: &'e [Integral], level: Level) -> &'e Integral {
        &ends[self
            .find(level)
            .expect("every level is placed before it is read")]
    }

    /// The end at each reported level.
    pub(super) fn ends(&self, main: &Replications) -> Vec<Estimate> {
        let ends = self.nested(main, main.last_checkpoint());
        self.reported
            .iter()
            .map(|&alpha| self.at(&ends, Level::At(alpha)).estimate())
            .collect()
    }

    pub(super) fn integral(&self, main: &Replications, checkpoint: usize) -> Integral {
        let ends = self.nested(main, checkpoint);
        let mut total = Integral {
            series: Series::constant(0.0, main.count() as usize),
            bias: 0.0,
            errors: Vec::new(),
        };
        for (piece, nodes) in self.pieces.iter().enumerate() {
            let is_improper = self.is_improper && piece == 0;
            let rule = if is_improper {
                QuadratureRule::improper(nodes)
            } else {
                QuadratureRule::new(nodes.clone())
            };
            let at_nodes: Vec<&Integral> =
                levels(nodes).map(|level| self.at(&ends, level)).collect();
            for (end, weight) in at_nodes
                .iter()
                .zip(rule.weights())
                .skip(usize::from(is_improper))
            {
                total.series.add(weight, &end.series);
                total.bias += weight.abs() * end.bias;
            }
            let means: Vec<f64> = at_nodes.iter().map(|end| end.series.mean()).collect();
            total.errors.push(rule.errors(&means));
        }
        total
    }

    /// Halves the worst gaps if the rule's error is above `allowed`, and says whether it did.
    pub(super) fn refine(&mut self, integral: &Integral, allowed: f64) -> bool {
        let worst = integral
            .errors
            .iter()
            .flatten()
            .copied()
            .fold(0.0, f64::max);
        let too_coarse = integral.error() > allowed && integral.series.mean().is_finite();
        if too_coarse {
            for (nodes, errors) in self.pieces.iter_mut().zip(&integral.errors) {
                split(nodes, |gap, _, _| errors[gap] >= 0.25 * worst);
            }
        }
        too_coarse
    }

    /// Whether, with no search to blame, some point of this lower end or of the `upper` lies clearly
    /// outside the cut of its own level, or of a wider one.
    pub(super) fn contradicts_trends(
        &self,
        upper: &Self,
        family: &Family,
        main: &Replications,
    ) -> bool {
        if family.inputs().is_empty() || !family.is_at_one_corner(self.quantity) {
            return false;
        }
        let at = |curve: &Self, alpha| {
            let stop = &curve.stops[curve.find(Level::At(alpha)).ok()?];
            Some(main.latest(stop.points[0], self.quantity).estimate(0.0))
        };
        // From the widest cut's lower end through the core to its upper end, the values must rise.
        let inwards = self.reported.iter().filter_map(|&alpha| at(self, alpha));
        let outwards = self
            .reported
            .iter()
            .rev()
            .filter_map(|&alpha| at(upper, alpha));
        clearly_falls(inwards.chain(outwards))
    }

    /// The highest level at which the simulation itself found overload.
    pub(super) fn overload_seen(&self, main: &Replications) -> Option<f64> {
        self.stops
            .iter()
            .rfind(|stop| {
                stop.points
                    .iter()
                    .any(|&point| main.found_overload(point, self.quantity))
            })
            .map(|stop| stop.level.alpha())
    }
}

/// Halves the chosen gaps, given by number and ends, and says whether there were any.
fn split(nodes: &mut Vec<f64>, chosen: impl Fn(usize, f64, f64) -> bool) -> bool {
    let gaps = nodes
        .array_windows()
        .enumerate()
        .filter(|&(gap, &[a, b])| chosen(gap, a, b));
    let middles: Vec<f64> = gaps.map(|(_, &[a, b])| f64::midpoint(a, b)).collect();
    nodes.extend(&middles);
    nodes.sort_unstable_by(f64::total_cmp);
    !middles.is_empty()
}
