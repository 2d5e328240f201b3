//! The outline of a membership function, and how much of it a figure can hold.

use fuzzyq::results::Answer;

use crate::cases;
use crate::chart::Chart;
use crate::chart::style::{DOTS, Marker};
use crate::digits;
use crate::drawing::{Colour, Pen, Point};
use crate::glossary::Measure;
use crate::parts::Part;

/// Levels in steps of 0.005, which is about a pixel of the plot.
const MOST_LEVELS: usize = 201;
/// Near overload the lowest cuts reach so far that the rest would shrink to a spike. The axis
/// stops at `TAIL` times the width of the cuts that are `BODY` of the way from overload to α = 1.
const TAIL: f64 = 4.0;
const BODY: f64 = 0.2;
/// The share of its width that the axis gains for the arrow at an unbounded end.
const ARROW_ROOM: f64 = 0.3;

/// The points of a membership function: up the lower ends of the cuts, and down the upper ones.
pub(super) fn outline(answer: &Answer) -> Vec<Point> {
    let rising = falling(&mirrored(answer)).into_iter().rev();
    let rising = rising.map(|(x, alpha)| (-x, alpha));
    rising.chain(falling(answer)).collect()
}

fn falling(answer: &Answer) -> Vec<Point> {
    let cuts = cases::spread(&answer.cuts, MOST_LEVELS).rev();
    let ends = cuts.map(|cut| (cut.upper, cut.alpha));
    let unbounded = unbounded_up_to(answer).map(|alpha| (f64::INFINITY, alpha));
    let bounded = ends.filter(|&(x, _)| x < f64::INFINITY);
    bounded.chain(unbounded).collect()
}

/// The negative of an answer, whose upper ends are this one's lower ends.
fn mirrored(answer: &Answer) -> Answer {
    let mut mirrored = answer.clone();
    for cut in &mut mirrored.cuts {
        (cut.lower, cut.upper) = (-cut.upper, -cut.lower);
        std::mem::swap(&mut cut.lower_half_width, &mut cut.upper_half_width);
    }
    mirrored
}

/// The highest level whose cut has no upper end.
fn unbounded_up_to(answer: &Answer) -> Option<f64> {
    let cut = answer.cuts.iter().rfind(|cut| cut.upper == f64::INFINITY)?;
    // Overload sets in between two levels, and its possibility says where.
    let next = answer.cuts.iter().find(|next| next.alpha > cut.alpha);
    let between = cut.alpha..next.map_or(1.0, |next| next.alpha);
    let onset = answer.overload_possibility.filter(|p| between.contains(p));
    Some(onset.unwrap_or(cut.alpha))
}

/// The values that the axis must hold.
pub(super) fn reach(answer: &Answer, measure: Measure) -> [f64; 3] {
    let least = cases::support(answer).map_or(0.0, |cut| cut.lower);
    // Only a formula goes below zero, and then its lower tail may be as long as an upper one.
    let left = match least < 0.0 {
        true => -upper_reach(&mirrored(answer), measure),
        false => least,
    };
    [left, upper_reach(answer, measure), answer.value]
}

fn upper_reach(answer: &Answer, measure: Measure) -> f64 {
    let ends = |from_alpha: f64| {
        let cuts = answer.cuts.iter().filter(move |c| c.alpha >= from_alpha);
        let ends = cuts.flat_map(|c| [c.lower, c.upper + c.upper_half_width.unwrap_or(0.0)]);
        ends.filter(|end| end.is_finite())
    };
    let least = ends(0.0).reduce(f64::min).unwrap_or(0.0);
    let furthest = |from_alpha| ends(from_alpha).fold(least, f64::max);
    let unbounded = unbounded_up_to(answer);
    let onset = unbounded.unwrap_or(0.0);
    let limit = least + TAIL * (furthest(onset + BODY * (1.0 - onset)) - least);

    let whole = furthest(0.0) + unbounded.map_or(0.0, |_| ARROW_ROOM * (furthest(0.0) - least));
    match limit > least && !measure.is_share() {
        true => whole.min(limit),
        false => whole,
    }
}

/// Where a side of the outline leaves the plot, and words for where it goes.
pub(super) struct OpenEnd {
    pub grade: f64,
    pub words: String,
}

/// Draws an arrow wherever the outline leaves the plot. Gives the left end, then the right.
pub(super) fn open_ends(
    chart: &mut Chart,
    answer: &Answer,
    part: Part,
    colour: Colour,
) -> [Option<OpenEnd>; 2] {
    [
        open_end(chart, &mirrored(answer), -1.0, part, colour),
        open_end(chart, answer, 1.0, part, colour),
    ]
}

/// The upper side of `answer`, drawn at `sign` times its values.
fn open_end(
    chart: &mut Chart,
    answer: &Answer,
    sign: f64,
    part: Part,
    colour: Colour,
) -> Option<OpenEnd> {
    let (edge, arrow) = match sign > 0.0 {
        true => (chart.x.high, Marker::ArrowRight(colour)),
        false => (-chart.x.low, Marker::ArrowLeft(colour)),
    };
    let outline = outline(answer);
    let leaves = |pair: &&[Point]| pair[0].0 <= edge && pair[1].0 > edge;
    let alpha = match outline.windows(2).find(leaves) {
        Some(&[(x, inside), (f64::INFINITY, alpha)]) => {
            let tail = [
                (sign * x, part.grade(inside)),
                (sign * edge, part.grade(alpha)),
            ];
            chart.curve(&tail, Pen::dashed(colour, DOTS));
            alpha
        }
        Some(&[(f64::NEG_INFINITY, _), (_, alpha)]) => alpha,
        Some(&[(x0, a0), (x1, a1)]) => a0 + (a1 - a0) * (edge - x0) / (x1 - x0),
        _ if outline.iter().any(|&(x, _)| x > edge) => 0.0,
        _ => return None,
    };
    let alpha = if alpha.is_finite() { alpha } else { 0.0 };
    let infinity = if sign > 0.0 { "∞" } else { "-∞" };
    let words = match unbounded_up_to(answer) {
        Some(0.0) => format!("to {infinity} at {}", part.at(0.0)),
        Some(level) => format!("to {infinity} at {}", part.up_to(level)),
        None => {
            let end = digits::significant(sign * answer.cuts[0].upper, 4);
            format!("to {end} at {}", part.at(0.0))
        }
    };
    let grade = part.grade(alpha);
    chart.markers([(sign * edge, grade)], arrow);
    Some(OpenEnd { grade, words })
}
