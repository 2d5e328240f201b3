//! Membership functions, drawn through the ends of the cuts.

use fuzzyq::results::{Answer, Cut, Method, Results};

use super::Figure;
use crate::cases::{self, Answers};
use crate::chart::style::{BLUE, GREEN, GUIDE, INK, Marker, Pen, SERIES, Shade, Swatch, VERMILION};
use crate::chart::{Axis, Chart, Point};
use crate::digits;
use crate::glossary::Measure;

const MOST_LEVELS: usize = 201;
const MOST_MARKED_LEVELS: usize = 21;
/// Near overload the lowest cuts reach so far that the rest would shrink to a spike. The axis
/// stops at `TAIL` times the width of the cuts that are `BODY` of the way from overload to α = 1.
const TAIL: f64 = 4.0;
const BODY: f64 = 0.2;

pub(super) fn figures(results: &Results, case: Answers) -> impl Iterator<Item = Figure> {
    let best = case.measures().into_iter().filter_map(|m| case.best(m));
    let (mut states, mut others): (Vec<_>, Vec<_>) = best
        .filter(|answer| cases::is_fuzzy(answer))
        .partition(|answer| Measure::new(&answer.measure).name == "p");
    if states.len() == 1 {
        others.append(&mut states);
    }
    let families: Vec<Vec<&Answer>> = states.chunks(SERIES.len()).map(Vec::from).collect();
    let singles = others.into_iter().map(move |a| single(results, case, a));
    singles.chain(families.into_iter().map(move |f| family(case, &f)))
}

fn chart(label: &str, values: impl Iterator<Item = f64>) -> Chart {
    let grades = Axis::linear("Membership, α", [0.0, 1.0]).with_headroom(0.07);
    Chart::new(Axis::linear(label, values).padded(0.02), grades)
}

fn single(results: &Results, case: Answers, answer: &Answer) -> Figure {
    let name = &answer.measure;
    let measure = Measure::new(name);
    let ranked = case.by(Method::Ranking, name).map(|ranked| ranked.value);
    let label = measure.axis_label(results.time_unit.as_deref());
    let simulated = case.by(Method::Simulation, name);
    let reaches = [answer].into_iter().chain(simulated).flat_map(reach);
    let mut chart = chart(&label, reaches.chain(ranked));

    let outline = outline(answer);
    let floor = [outline.last(), outline.first()].into_iter().flatten();
    let floor: Vec<Point> = floor.map(|&(x, _)| (x, 0.0)).collect();
    chart.areas([outline.iter().chain(&floor).copied()], Shade(BLUE, 0.12));
    let line = chart.curve(&outline, Pen::solid(BLUE));
    chart.key(line, &answer.method.to_string());
    open_end(&mut chart, answer, &outline);
    if let Some(simulated) = simulated {
        let marker = simulated_ends(&mut chart, simulated, VERMILION);
        chart.key(marker, "simulated, with 95% interval");
    }
    let expected = chart.curve(&[(answer.value, 0.0), (answer.value, 1.0)], GUIDE);
    let brief = |value| digits::significant(value, 4);
    chart.key(
        expected,
        &format!("expected value, {}", brief(answer.value)),
    );
    if let Some(ranked) = ranked {
        // The stem shows that the diamond marks a value, and claims no membership for it.
        chart.curve(&[(ranked, 0.0), (ranked, 1.0)], Pen::solid(GREEN).thin());
        let diamond = chart.markers([(ranked, 1.0)], Marker::Diamond(GREEN));
        chart.key(diamond, &format!("by ranking, {}", brief(ranked)));
    }

    let mut caption = format!(
        "Membership function of {name} ({}), through {} cuts.",
        measure.meaning(),
        answer.cuts.len()
    );
    if answer.value.is_infinite() {
        caption += " The expected value is infinite.";
    }
    Figure::new(&format!("membership-{name}"), &caption, &chart)
}

/// The state probabilities together, as in Li and Lee's Figure 1.
fn family(case: Answers, states: &[&Answer]) -> Figure {
    let ends = states.iter().flat_map(|answer| outline(answer));
    let mut chart = chart("Probability", ends.map(|(x, _)| x).chain([0.0]));
    let mut any_simulated = None;
    let mut any_ranked = None;
    for (answer, pen) in states.iter().zip(SERIES) {
        let line = chart.curve(&outline(answer), pen);
        chart.key(line, &answer.measure);
        if let Some(simulated) = case.by(Method::Simulation, &answer.measure) {
            any_simulated = simulated_ends(&mut chart, simulated, pen.colour).or(any_simulated);
        }
        let ranked = case
            .by(Method::Ranking, &answer.measure)
            .map(|a| (a.value, 1.0));
        any_ranked = chart
            .markers(ranked, Marker::Diamond(pen.colour))
            .or(any_ranked);
    }
    let in_ink = Swatch::Marker;
    chart.key(
        any_simulated.map(|_| in_ink(Marker::Ring(INK))),
        "simulated, with 95% interval",
    );
    chart.key(
        any_ranked.map(|_| in_ink(Marker::Diamond(INK))),
        "by ranking",
    );
    let names: Vec<&str> = states.iter().map(|a| a.measure.as_str()).collect();
    let caption = format!(
        "Membership functions of the state probabilities {}.",
        names.join(", ")
    );
    Figure::new("membership-states", &caption, &chart)
}

/// Up the lower ends and down the upper ones.
fn outline(answer: &Answer) -> Vec<Point> {
    let cuts = cases::spread(&answer.cuts, MOST_LEVELS);
    let rising = cuts.clone().map(|cut| (cut.lower, cut.alpha));
    let falling = cuts.rev().filter(|cut| cut.upper.is_finite());
    let falling = falling.map(|cut| (cut.upper, cut.alpha));
    let unbounded = unbounded_up_to(answer).map(|alpha| (f64::INFINITY, alpha));
    rising.chain(falling).chain(unbounded).collect()
}

/// The highest level whose cut has no upper end.
fn unbounded_up_to(answer: &Answer) -> Option<f64> {
    let cut = answer.cuts.iter().rfind(|cut| cut.upper.is_infinite())?;
    // Overload sets in between two levels, and its possibility says where.
    let next = answer.cuts.iter().find(|next| next.alpha > cut.alpha);
    let between = cut.alpha..next.map_or(1.0, |next| next.alpha);
    let onset = answer.overload_possibility.filter(|p| between.contains(p));
    Some(onset.unwrap_or(cut.alpha))
}

/// The values that the axis must hold.
fn reach(answer: &Answer) -> [f64; 3] {
    let furthest = |from_alpha: f64| {
        let cuts = answer.cuts.iter().filter(|cut| cut.alpha >= from_alpha);
        let ends = cuts.flat_map(|c| [c.lower, c.upper + c.upper_half_width.unwrap_or(0.0)]);
        ends.filter(|end| end.is_finite()).fold(0.0, f64::max)
    };
    let least = cases::support(answer).map_or(0.0, |cut| cut.lower);
    let unbounded = unbounded_up_to(answer);
    let onset = unbounded.unwrap_or(0.0);
    let limit = least + TAIL * (furthest(onset + BODY * (1.0 - onset)) - least);
    // An unbounded end needs room for the arrow that says so.
    let whole = furthest(0.0) + unbounded.map_or(0.0, |_| 0.3 * (furthest(0.0) - least));
    let may_be_cut = limit > least && !Measure::new(&answer.measure).is_share();
    [
        least,
        if may_be_cut { whole.min(limit) } else { whole },
        answer.value,
    ]
}

/// Says where the upper ends go when they leave the plot.
fn open_end(chart: &mut Chart, answer: &Answer, outline: &[Point]) {
    let edge = chart.x.high;
    let leaves = |pair: &&[Point]| pair[0].0 <= edge && pair[1].0 > edge;
    let alpha = match outline.windows(2).find(leaves) {
        Some(&[inside, (f64::INFINITY, alpha)]) => {
            chart.curve(&[inside, (edge, alpha)], Pen::dashed(BLUE, "2 3"));
            alpha
        }
        Some(&[(x0, a0), (x1, a1)]) => a0 + (a1 - a0) * (edge - x0) / (x1 - x0),
        _ if outline.iter().any(|&(x, _)| x > edge) => 0.0,
        _ => return,
    };
    let words = match unbounded_up_to(answer) {
        Some(0.0) => "to ∞ at α = 0".into(),
        Some(level) => format!("to ∞ at α ≤ {}", digits::share(level)),
        None => format!(
            "to {} at α = 0",
            digits::significant(answer.cuts[0].upper, 4)
        ),
    };
    chart.markers([(edge, alpha)], Marker::ArrowRight(BLUE));
    // Clear of the tail, which rises to the left.
    let height = if alpha < 0.85 {
        alpha + 0.07
    } else {
        alpha - 0.15
    };
    chart.remark((edge, height), &words);
}

fn simulated_ends(chart: &mut Chart, simulated: &Answer, colour: &'static str) -> Option<Swatch> {
    let both_ends = |cut: &Cut| {
        [
            (cut.lower, cut.alpha, cut.lower_half_width.unwrap_or(0.0)),
            (cut.upper, cut.alpha, cut.upper_half_width.unwrap_or(0.0)),
        ]
    };
    let ends = cases::spread(&simulated.cuts, MOST_MARKED_LEVELS).flat_map(both_ends);
    let ends = ends.filter(|(x, ..)| x.is_finite());
    let whiskers = ends
        .clone()
        .map(|(x, alpha, h)| [(x - h, alpha), (x + h, alpha)]);
    chart.lines(whiskers, Pen::solid(colour).thin());
    chart.markers(ends.map(|(x, alpha, _)| (x, alpha)), Marker::Ring(colour))
}
