//! Where the least value of a costly function lies, as the cuts narrow.
//!
//! Each cut that is asked for is searched by a [`Descent`]. With many inputs, one that keeps to a
//! bound in the cuts on both sides is left there. For an integral, the places between two searched
//! cuts are interpolated, and the gap is halved until a search of its middle finds no better.

use crate::descent::{Descent, is_less};
use crate::objective::{Candidate, Objective, Stopped};
use crate::{Axis, InputStructure, Side};

/// A triangle's core is one point, and cannot show at which bound an input lies. This cut stands
/// in: it is near enough to the core to have the same slopes, and wide enough to have two bounds.
const BESIDE_THE_CORE: f64 = 0.999;
/// The levels that are searched first, and along every input.
pub(crate) const ANCHORS: [f64; 6] = [0.0, 0.5, 1.0, BESIDE_THE_CORE, 0.25, 0.75];
/// So many of the first [`ANCHORS`] also start afresh from a lattice.
const AFRESH: usize = 4;
/// The widest gap that the [`ANCHORS`] leave. Only across one so narrow is an input left at its
/// bound.
const GAP_BETWEEN_ANCHORS: f64 = 0.25;
/// With up to so many free inputs, the lattice of starts is fine and its best few points are
/// descended.
const FEW_INPUTS: usize = 8;
/// The most points of that lattice, with few inputs (9² or 3⁴) and with many (the corners of two
/// blocks).
const MOST_STARTS: [usize; 2] = [81, 4];
const STARTS_DESCENDED: usize = 3;
/// The places that the two neighbouring cuts suggest, and the two corners. These starts come first,
/// and are tried however late it is.
const ESSENTIAL_STARTS: usize = 4;
/// A gap is halved while interpolating in it would take this share from the integral.
const LOSS_IN_A_GAP: f64 = 1e-7;

pub(crate) struct Path<'a> {
    layout: InputStructure,
    has_time: &'a dyn Fn() -> bool,
    /// By rising level.
    surveys: Vec<Survey>,
    /// Whether some search ran out of time.
    pub(crate) was_cut_short: bool,
}

struct Survey {
    alpha: f64,
    axes: Vec<Axis>,
    least: Candidate,
    /// Whether the places from here to the next survey can be interpolated.
    leads_smoothly: bool,
}

impl<'a> Path<'a> {
    pub(crate) fn new(layout: InputStructure, has_time: &'a dyn Fn() -> bool) -> Self {
        Self {
            layout,
            has_time,
            surveys: Vec::new(),
            was_cut_short: false,
        }
    }

    /// Searches the cut at `alpha`, which has these axes.
    pub(crate) fn survey(
        &mut self,
        alpha: f64,
        axes: Vec<Axis>,
        function: Objective,
    ) -> Result<Candidate, Stopped> {
        if let Some(known) = self.surveys.iter().find(|survey| survey.axes == axes) {
            return Ok(known.least.clone());
        }
        let next = self.surveys.partition_point(|survey| survey.alpha <= alpha);
        let mut starts = self.guesses(next, alpha, &axes);
        let is_afresh = starts.is_empty() || ANCHORS[..AFRESH].contains(&alpha);
        let free = axes.iter().filter(|axis| axis.is_free()).count();
        if is_afresh {
            starts.extend(
                self.layout
                    .starts(&axes, MOST_STARTS[usize::from(free > FEW_INPUTS)]),
            );
        }
        let count = match free {
            2..=FEW_INPUTS if is_afresh => STARTS_DESCENDED,
            _ => 1,
        };
        let unsettled = match (next.checked_sub(1), self.surveys.get(next)) {
            _ if free <= FEW_INPUTS || ANCHORS.contains(&alpha) => None,
            (Some(outer), Some(inner))
                if inner.alpha - self.surveys[outer].alpha <= GAP_BETWEEN_ANCHORS =>
            {
                Some(self.surveys[outer].unsettled(inner))
            }
            _ => None,
        };
        let timely = (starts.into_iter().enumerate())
            .take_while(|&(rank, _)| rank < ESSENTIAL_STARTS || (self.has_time)());
        let mut valleys = Vec::new();
        for start in by_value(timely.map(|(_, start)| start), function)?
            .into_iter()
            .take(count)
        {
            valleys.push(self.descend(&axes, unsettled.as_deref(), start, function)?);
        }
        valleys.sort_by(|a, b| a.0.total_cmp(&b.0));
        let least = valleys.swap_remove(0);
        self.insert(next, alpha, axes, least.clone(), false);
        Ok(least)
    }

    /// The least value at a level between those of the [`ANCHORS`], which must have been surveyed.
    pub(crate) fn follow(
        &mut self,
        alpha: f64,
        axes: &[Axis],
        axes_at: &dyn Fn(f64) -> Vec<Axis>,
        function: Objective,
    ) -> Result<f64, Stopped> {
        loop {
            if let Some(known) = self.surveys.iter().find(|survey| survey.axes == axes) {
                return Ok(known.least.0);
            }
            let next = self.surveys.partition_point(|survey| survey.alpha <= alpha);
            let (Some(outer), Some(inner)) = (next.checked_sub(1), self.surveys.get(next)) else {
                return Ok(self.survey(alpha, axes.to_vec(), function)?.0);
            };
            let (outer, width) = (
                &self.surveys[outer],
                inner.alpha - self.surveys[outer].alpha,
            );
            let unsettled = outer.unsettled(inner);
            let is_smooth = outer.leads_smoothly || !unsettled.contains(&true);
            if is_smooth || width < LOSS_IN_A_GAP || !(self.has_time)() {
                self.was_cut_short |= !is_smooth && width >= LOSS_IN_A_GAP;
                return Ok(by_value(self.guesses(next, alpha, axes), function)?[0].0);
            }
            let middle = outer.alpha.midpoint(inner.alpha);
            let axes = axes_at(middle);
            let guess = by_value(self.guesses(next, middle, &axes), function)?.swap_remove(0);
            let least = self.descend(&axes, Some(&unsettled), guess.clone(), function)?;
            let is_smooth = !is_less(least.0, guess.0, LOSS_IN_A_GAP / width);
            self.insert(next, middle, axes, least, is_smooth);
        }
    }

    fn insert(
        &mut self,
        index: usize,
        alpha: f64,
        axes: Vec<Axis>,
        least: Candidate,
        is_smooth: bool,
    ) {
        if let Some(outer) = index.checked_sub(1) {
            self.surveys[outer].leads_smoothly = is_smooth;
        }
        let survey = Survey {
            alpha,
            axes,
            least,
            leads_smoothly: is_smooth,
        };
        self.surveys.insert(index, survey);
    }

    /// Moves every input, or `only` some.
    fn descend(
        &mut self,
        axes: &[Axis],
        only: Option<&[bool]>,
        start: Candidate,
        function: Objective,
    ) -> Result<Candidate, Stopped> {
        let mut rings = self.layout.rings.clone();
        (rings.iter_mut()).for_each(|ring| ring.retain(|&i| only.is_none_or(|only| only[i])));
        let mut descent = Descent {
            axes,
            rings: &rings,
            function,
            has_time: self.has_time,
        };
        let (least, is_complete) = descent.run(start)?;
        self.was_cut_short |= !is_complete;
        Ok(least)
    }

    /// The places in a cut that its neighbours suggest. `next` is the survey that follows it.
    fn guesses(&self, next: usize, alpha: f64, axes: &[Axis]) -> Vec<Vec<f64>> {
        let outer = next.checked_sub(1).map(|outer| &self.surveys[outer]);
        let mut guesses = match (outer, self.surveys.get(next)) {
            (Some(outer), Some(inner)) => {
                let width = inner.alpha - outer.alpha;
                let weights = [inner.alpha - alpha, alpha - outer.alpha].map(|gap| gap / width);
                vec![
                    outer.towards(inner, weights, axes),
                    inner.towards(outer, [weights[1], weights[0]], axes),
                ]
            }
            (Some(only), None) | (None, Some(only)) => vec![only.towards(only, [1.0, 0.0], axes)],
            (None, None) => Vec::new(),
        };
        guesses.dedup();
        guesses
    }
}

impl Survey {
    /// The bound at which an input lies, or `Some(None)` if it lies inside; `None` if it has no
    /// choice.
    fn position(&self, input: usize) -> Option<Option<Side>> {
        let axis = &self.axes[input];
        axis.is_free().then(|| axis.bound_at(self.least.1[input]))
    }

    /// For each input, whether it fails to keep to one bound from here to the `other` survey.
    fn unsettled(&self, other: &Self) -> Vec<bool> {
        let of_input = |input| match (self.position(input), other.position(input)) {
            (Some(None), _) | (_, Some(None)) => true,
            (Some(here), Some(there)) => here != there,
            _ => false,
        };
        (0..self.axes.len()).map(of_input).collect()
    }

    /// The place in a cut between this survey and the `other`, which have these `weights`. What lies
    /// on a bound in both moves with its bound in this one.
    fn towards(&self, other: &Self, weights: [f64; 2], axes: &[Axis]) -> Vec<f64> {
        let coordinate = |(i, axis): (usize, &Axis)| match (self.position(i), other.position(i)) {
            (Some(Some(side)), Some(Some(_)) | None) | (None, Some(Some(side))) => {
                axis.span().end(side)
            }
            _ => axis.nearest(weights[0] * self.least.1[i] + weights[1] * other.least.1[i]),
        };
        axes.iter().enumerate().map(coordinate).collect()
    }
}

/// The points with their values, the least first.
fn by_value(
    points: impl IntoIterator<Item = Vec<f64>>,
    function: Objective,
) -> Result<Vec<Candidate>, Stopped> {
    let valued = points
        .into_iter()
        .map(|point| Ok((function(&point)?, point)));
    let mut valleys = valued.collect::<Result<Vec<Candidate>, Stopped>>()?;
    valleys.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(valleys)
}
