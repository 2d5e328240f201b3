//! The least value of a costly function of many inputs, by coordinate descent. Each input
//! costs two or three evaluations a sweep, whether it is best at a bound of the box or inside.

use crate::axis::{Axis, ranges};
use crate::line_search::{Probe, minimum, vertex};
use crate::objective::{Candidate, Objective, Stopped};
use crate::search::by_simplex;

/// A move must gain this share of the value, so that rounding error is not chased.
const WORTH_A_MOVE: f64 = 1e-10;
/// A sweep that gains less than this share of the value is the last.
const SETTLED: f64 = 1e-7;
/// A descent that is still gaining after so many sweeps is zigzagging, and counts as incomplete.
const MOST_SWEEPS: usize = 30;
/// The share of a range over which the function's slope and curvature are taken.
const NUDGE: f64 = 1e-3;
/// Beside a smooth minimum the value rises by the order of `NUDGE` squared, and beside a kink by
/// the order of `NUDGE`. This share of the value lies between the two.
const RISE_AT_A_KINK: f64 = 0.05 * NUDGE;
/// The first stride of a search along a line, as a share of the line.
const STRIDE: f64 = 0.05;
/// A simplex can follow a kink, but only in a few dimensions.
const MOST_FOR_A_SIMPLEX: usize = 4;

pub(crate) struct Descent<'d> {
    pub(crate) axes: &'d [Axis],
    /// The inputs in the order of [`InputStructure::rings`](crate::InputStructure::rings).
    pub(crate) rings: &'d [Vec<usize>],
    pub(crate) function: Objective<'d>,
    pub(crate) has_time: &'d dyn Fn() -> bool,
}

/// A descent under way.
struct State {
    value: f64,
    point: Vec<f64>,
    /// Whether any value tried in this ring differed from the best.
    saw_an_effect: bool,
    /// Whether a parabola has failed to lead downhill, as it does at a kink.
    met_a_kink: bool,
    /// The steps into which an input on a bound has its range cut. Only the first sweep tries the
    /// middle.
    steps: usize,
}

impl Descent<'_> {
    /// The bottom of a valley, and whether there was time to reach it.
    pub(crate) fn run(&mut self, (value, point): Candidate) -> Result<(Candidate, bool), Stopped> {
        let mut state = State {
            value,
            point,
            saw_an_effect: false,
            met_a_kink: false,
            steps: 2,
        };
        let mut is_complete = false;
        for _ in 0..MOST_SWEEPS {
            let before = (state.value, state.point.clone());
            if !self.sweep(&mut state)? {
                break;
            }
            if !is_less(state.value, before.0, SETTLED) {
                is_complete = true;
                break;
            }
            state.steps = 1;
            self.pattern_move(&mut state, &before.1)?;
        }
        let mut valley = (state.value, state.point);
        let may_be_on_a_kink = state.met_a_kink || !is_complete;
        let count = ranges(self.axes).count();
        if may_be_on_a_kink && (2..=MOST_FOR_A_SIMPLEX).contains(&count) && (self.has_time)() {
            (valley, is_complete) = (by_simplex(self.axes, valley, self.function)?, true);
        }
        Ok((valley, is_complete))
    }

    /// Moves each input in turn to its best place, and says whether there was time.
    fn sweep(&mut self, state: &mut State) -> Result<bool, Stopped> {
        for (number, ring) in self.rings.iter().enumerate() {
            let (axes, mut is_empty) = (self.axes, true);
            state.saw_an_effect = false;
            for &input in ring.iter().filter(|&&input| axes[input].is_free()) {
                if state.value == f64::NEG_INFINITY {
                    return Ok(true);
                }
                if !(self.has_time)() {
                    return Ok(false);
                }
                self.improve(state, input)?;
                is_empty = false;
            }
            if number > 0 && !is_empty && !state.saw_an_effect {
                break;
            }
        }
        Ok(true)
    }

    /// The value with one input at `x`. The state moves there if that is better.
    fn try_at(&mut self, state: &mut State, input: usize, x: f64) -> Result<f64, Stopped> {
        if x == state.point[input] {
            return Ok(state.value);
        }
        let kept = std::mem::replace(&mut state.point[input], x);
        let value = (self.function)(&state.point)?;
        if is_less(value, state.value, WORTH_A_MOVE) {
            (state.value, state.saw_an_effect) = (value, true);
        } else {
            state.point[input] = kept;
            state.saw_an_effect |= is_less(state.value, value, WORTH_A_MOVE) || value.is_infinite();
        }
        Ok(value)
    }

    fn improve(&mut self, state: &mut State, input: usize) -> Result<(), Stopped> {
        let axis = &self.axes[input];
        let is_inside = axis.bound_at(state.point[input]).is_none();
        let range = match axis {
            Axis::Range(range) if is_inside && state.value.is_finite() => *range,
            _ => {
                for stop in axis.stops(state.steps) {
                    self.try_at(state, input, stop)?;
                }
                match axis {
                    Axis::Range(range) if state.value.is_finite() => *range,
                    _ => return Ok(()),
                }
            }
        };
        let here = (range.share_of(state.point[input]), state.value);
        let mut probe = |state: &mut State, share: f64| -> Result<Probe, Stopped> {
            Ok((share, self.try_at(state, input, range.along(share))?))
        };
        let inwards = NUDGE.copysign(0.5 - here.0);
        let near = probe(state, here.0 + inwards)?;
        let is_by_a_bound = !(NUDGE..=1.0 - NUDGE).contains(&here.0);
        if is_by_a_bound && state.value == here.1 {
            return probe(state, here.0.round()).map(drop);
        }
        let far = probe(
            state,
            here.0 + if is_by_a_bound { 2.0 } else { -1.0 } * inwards,
        )?;
        let least = near.1.min(far.1).min(here.1);
        if !is_less(least, near.1.max(far.1), WORTH_A_MOVE) {
            return Ok(());
        }

        // Newton's step, and where that does not lead down, Brent's search.
        let (bottom, was_downhill) = (vertex([here, near, far]), state.value < here.1);
        let before = state.value;
        if bottom.is_finite() {
            probe(state, bottom.clamp(0.0, 1.0))?;
        }
        let is_close = (bottom - here.0).abs() <= 2.0 * NUDGE;
        if state.value == before && was_downhill && !is_close {
            let start = (range.share_of(state.point[input]), state.value);
            minimum(start, STRIDE, |share| Ok(probe(state, share)?.1))?;
        }
        state.met_a_kink |= is_close && is_less(least, near.1.max(far.1), RISE_AT_A_KINK);
        Ok(())
    }

    /// Hooke and Jeeves's pattern move (1961): goes further in the direction of the last sweep,
    /// which crosses a slanting valley in few sweeps.
    fn pattern_move(&mut self, state: &mut State, before: &[f64]) -> Result<(), Stopped> {
        let direction: Vec<f64> = state
            .point
            .iter()
            .zip(before)
            .map(|(x, old)| x - old)
            .collect();
        let mut stride = 1.0;
        while (self.has_time)() {
            let further = |((axis, x), direction): ((&Axis, &f64), &f64)| {
                axis.nearest(x + stride * direction)
            };
            let point: Vec<f64> = (self.axes.iter().zip(&state.point).zip(&direction))
                .map(further)
                .collect();
            if point == state.point {
                break;
            }
            let value = (self.function)(&point)?;
            if !is_less(value, state.value, WORTH_A_MOVE) {
                break;
            }
            (state.value, state.point, stride) = (value, point, 2.0 * stride);
        }
        Ok(())
    }
}

/// Whether one value is below another by more than a `share` of the smaller in size.
pub(crate) fn is_less(value: f64, other: f64, share: f64) -> bool {
    other - value > share * value.abs().min(other.abs())
}
