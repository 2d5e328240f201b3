//! Membership functions, drawn through the ends of the cuts.

use fuzzyq::results::{Answer, Cut, Method, Results};

use super::figure::Figure;
use super::outline::{OpenEnd, open_ends, outline, reach};
use crate::cases::{self, Answers};
use crate::chart::style::{BLUE, DSW, GREEN, GUIDE, Marker, SERIES, Swatch, VERMILION};
use crate::chart::{Axis, Chart};
use crate::drawing::{Colour, INK, Pen, Point, Shade};
use crate::glossary::Measure;
use crate::parts::Part;
use crate::{digits, text};

/// Levels in steps of 0.05, at which markers do not yet touch.
const MOST_MARKED_LEVELS: usize = 21;

pub(super) fn figures(results: &Results, case: Answers) -> impl Iterator<Item = Figure> {
    let best = case
        .measures()
        .into_iter()
        .filter_map(|m| case.best_with_cuts(m));
    let (mut states, mut others): (Vec<_>, Vec<_>) = best
        .filter(|answer| cases::is_fuzzy(answer))
        .partition(|answer| Measure::of(results, &answer.measure).is_state());
    if states.len() == 1 || !results.grades.is_empty() {
        others.append(&mut states);
    }
    let families: Vec<Vec<&Answer>> = states.chunks(SERIES.len()).map(Vec::from).collect();
    let singles = others.into_iter().map(move |a| single(results, case, a));
    singles.chain(families.into_iter().map(move |f| family(case, &f)))
}

fn chart(label: &str, values: impl Iterator<Item = f64>, parts: &[Part]) -> Chart {
    let names = match parts {
        [only] => format!("{}, {}", only.name(), only.symbol()),
        _ => Vec::from_iter(parts.iter().map(|part| part.with_symbol())).join(", "),
    };
    let grades = Axis::linear(&text::capitalised(&names), [0.0, 1.0]).with_headroom(0.07);
    Chart::new(Axis::linear(label, values).padded(0.02), grades)
}

fn single(results: &Results, case: Answers, answer: &Answer) -> Figure {
    let name = &answer.measure;
    let measure = Measure::of(results, name);
    let ranked = case.by(Method::Ranking, name).map(|ranked| ranked.value);
    let label = measure.axis_label();
    let simulated = case.by(Method::Simulation, name);
    let by_dsw = case
        .by(Method::Dsw, name)
        .filter(|_| answer.method != Method::Dsw);
    let drawn = [answer].into_iter().chain(simulated).chain(by_dsw);
    let reaches = drawn.flat_map(|answer| reach(answer, measure));
    let part = Part::ORDINARY;
    let mut chart = chart(&label, reaches.chain(ranked), &[part]);

    let ends = outline(answer);
    let floor = [ends.last(), ends.first()].into_iter().flatten();
    let floor: Vec<Point> = floor.map(|&(x, _)| (x, 0.0)).collect();
    chart.areas([ends.iter().chain(&floor).copied()], Shade(BLUE, 0.12));
    let line = chart.curve(&ends, Pen::solid(BLUE));
    // The markers name a simulation.
    let line = line.filter(|_| answer.method != Method::Simulation);
    chart.name_in_legend(line, &cases::method_name(answer.method));
    name_open_ends(&mut chart, answer);
    if let Some((by_dsw, support)) = by_dsw.zip(by_dsw.and_then(cases::support)) {
        let line = chart.curve(&outline(by_dsw), DSW);
        open_ends(&mut chart, by_dsw, part, DSW.colour);
        let range = digits::with_infinity_sign(&digits::range(support.lower, support.upper, 3));
        chart.name_in_legend(line, &format!("DSW, {range} at α = 0"));
    }
    if let Some(simulated) = simulated {
        let marker = simulated_ends(&mut chart, simulated, part, VERMILION);
        chart.name_in_legend(marker, "simulated, with 95% interval");
    }
    let expected = chart.curve(&[(answer.value, 0.0), (answer.value, 1.0)], GUIDE);
    let brief = |value| digits::significant(value, 4);
    chart.name_in_legend(
        expected,
        &format!("expected value, {}", brief(answer.value)),
    );
    if let Some(ranked) = ranked {
        // The stem shows that the diamond marks a value, and claims no membership for it.
        chart.curve(&[(ranked, 0.0), (ranked, 1.0)], Pen::solid(GREEN).thin());
        let diamond = chart.markers([(ranked, 1.0)], Marker::Diamond(GREEN));
        chart.name_in_legend(diamond, &format!("by ranking, {}", brief(ranked)));
    }

    let mut caption = format!(
        "Membership function of {}, through {} cuts.",
        measure.explained(),
        answer.cuts.len()
    );
    if by_dsw.is_some() {
        caption += " DSW is what interval arithmetic gives.";
    }
    if answer.value.is_infinite() {
        caption += " The expected value is infinite.";
    }
    Figure::new(&format!("membership-{name}"), &caption, chart.drawing())
}

/// The parts of a measure together, with a non-membership upside down as papers draw it.
pub(super) fn of_measure(all: &[&Results], name: &str) -> Option<Figure> {
    let measure = Measure::of(all[0], name);
    let parts = Vec::from_iter(all.iter().map(|results| Part::of(results)));
    let cases = Vec::from_iter(all.iter().map(|results| Answers(&results.answers)));
    let drawn = cases.iter().flat_map(|case| {
        let others =
            [Method::Simulation, Method::Dsw, Method::Ranking].map(|method| case.by(method, name));
        others
            .into_iter()
            .chain([case.best_with_cuts(name)])
            .flatten()
    });
    let reaches = drawn.flat_map(|answer| match answer.cuts.is_empty() {
        true => [answer.value; 3],
        false => reach(answer, measure),
    });
    let mut chart = chart(&measure.axis_label(), reaches, &parts);
    let mut marks = [None; 3];
    for ((case, &part), pen) in cases.iter().zip(&parts).zip(SERIES) {
        let Some(answer) = case.best_with_cuts(name) else {
            continue;
        };
        let graded = |answer| {
            Vec::from_iter(
                outline(answer)
                    .into_iter()
                    .map(|(x, alpha)| (x, part.grade(alpha))),
            )
        };
        let line = chart.curve(&graded(answer), pen);
        let expected = digits::with_infinity_sign(&digits::significant(answer.value, 4));
        let ends = open_ends(&mut chart, answer, part, pen.colour)
            .into_iter()
            .flatten();
        let ends: String = ends.map(|end| format!("; {}", end.words)).collect();
        chart.name_in_legend(line, &format!("{}, expected {expected}{ends}", part.name()));

        let simulated = case.by(Method::Simulation, name);
        let by_dsw = case
            .by(Method::Dsw, name)
            .filter(|_| answer.method != Method::Dsw);
        let ranked = case
            .by(Method::Ranking, name)
            .map(|ranked| (ranked.value, part.grade(1.0)));
        let drawn = [
            simulated.and_then(|simulated| simulated_ends(&mut chart, simulated, part, pen.colour)),
            by_dsw.and_then(|by_dsw| {
                open_ends(&mut chart, by_dsw, part, pen.colour);
                chart.curve(&graded(by_dsw), Pen::solid(pen.colour).thin())
            }),
            chart.markers(ranked, Marker::Diamond(pen.colour)),
        ];
        marks = [0, 1, 2].map(|i| marks[i].or(drawn[i]));
    }
    let legend = [
        (
            Swatch::Marker(Marker::Ring(INK)),
            "simulated, with 95% interval",
        ),
        (Swatch::Curve(Pen::solid(INK).thin()), "DSW"),
        (Swatch::Marker(Marker::Diamond(INK)), "by ranking"),
    ];
    for (mark, (swatch, words)) in marks.into_iter().zip(legend) {
        chart.name_in_legend(mark.and(Some(swatch)), words);
    }
    let names = text::joined(&Vec::from_iter(parts.iter().map(|part| part.name())), "and");
    let caption = format!("The {names} of {}.", measure.explained());
    Some(Figure::new(
        &format!("membership-{name}"),
        &caption,
        chart.drawing(),
    ))
}

/// The state probabilities together, as in Li and Lee's Figure 1.
fn family(case: Answers, states: &[&Answer]) -> Figure {
    let ends = states.iter().flat_map(|answer| outline(answer));
    let mut chart = chart(
        "Probability",
        ends.map(|(x, _)| x).chain([0.0]),
        &[Part::ORDINARY],
    );
    let mut any_simulated = None;
    let mut any_ranked = None;
    for (answer, pen) in states.iter().zip(SERIES) {
        let line = chart.curve(&outline(answer), pen);
        chart.name_in_legend(line, &answer.measure);
        if let Some(simulated) = case.by(Method::Simulation, &answer.measure) {
            any_simulated =
                simulated_ends(&mut chart, simulated, Part::ORDINARY, pen.colour).or(any_simulated);
        }
        let ranked = case
            .by(Method::Ranking, &answer.measure)
            .map(|a| (a.value, 1.0));
        any_ranked = chart
            .markers(ranked, Marker::Diamond(pen.colour))
            .or(any_ranked);
    }
    let in_ink = Swatch::Marker;
    chart.name_in_legend(
        any_simulated.map(|_| in_ink(Marker::Ring(INK))),
        "simulated, with 95% interval",
    );
    chart.name_in_legend(
        any_ranked.map(|_| in_ink(Marker::Diamond(INK))),
        "by ranking",
    );
    let names: Vec<&str> = states.iter().map(|a| a.measure.as_str()).collect();
    let caption = format!(
        "Membership functions of the state probabilities {}.",
        names.join(", ")
    );
    Figure::new("membership-states", &caption, chart.drawing())
}

/// Says where the ends go when they leave the plot.
fn name_open_ends(chart: &mut Chart, answer: &Answer) {
    let [left, right] = open_ends(chart, answer, Part::ORDINARY, BLUE);
    // The words go above the tail, which rises towards the middle, or below it where the plot has
    // no room above. Heights are in grades of membership.
    let height = |end: &OpenEnd| end.grade + if end.grade < 0.85 { 0.07 } else { -0.15 };
    if let Some(end) = left {
        chart.label_right((chart.x.low, height(&end)), &end.words);
    }
    if let Some(end) = right {
        chart.label_left((chart.x.high, height(&end)), &end.words);
    }
}

fn simulated_ends(
    chart: &mut Chart,
    simulated: &Answer,
    part: Part,
    colour: Colour,
) -> Option<Swatch> {
    let both_ends = |cut: &Cut| {
        [
            (
                cut.lower,
                part.grade(cut.alpha),
                cut.lower_half_width.unwrap_or(0.0),
            ),
            (
                cut.upper,
                part.grade(cut.alpha),
                cut.upper_half_width.unwrap_or(0.0),
            ),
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
