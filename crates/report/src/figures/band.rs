//! A fuzzy measure along an axis: a line for the expected value, and bands for the cuts.

use fuzzyq::results::{Answer, Cut};

use crate::cases;
use crate::chart::style::{BLUE, DOTS, Marker, SERIES, Swatch};
use crate::chart::{Axis, Chart};
use crate::drawing::{Colour, INK, Pen, Point, Shade};
use crate::glossary::Measure;
use crate::parts::Part;

/// An answer, and where along the x axis it goes.
pub(super) type Placed<'a> = (f64, &'a Answer);

/// A band may reach this many times as high as the line before it is cut off.
const TAIL: f64 = 3.0;
/// More bands than this hide one another.
const MOST_BANDS: usize = 4;
/// A curve of this many points has one for every two pixels of a narrow plot.
pub(super) const MOST_POINTS: usize = 200;
/// More markers than this would run together across a narrow plot.
pub(super) const MOST_MARKERS: usize = 30;

/// An axis that holds `answers`, and any `target` for them.
pub(super) fn axis<'a>(
    measure: Measure,
    answers: impl Iterator<Item = &'a Answer> + Clone,
    target: Option<f64>,
) -> Axis {
    let values = answers.clone().map(|answer| answer.value);
    let mut finite: Vec<f64> = values.clone().filter(|value| value.is_finite()).collect();
    finite.sort_by(f64::total_cmp);
    // Next to an overloaded case values soar, and the highest twentieth would flatten the others.
    if values.clone().any(|value| value == f64::INFINITY) {
        finite.truncate(finite.len() - finite.len() / 20);
    }
    let ends = answers
        .filter_map(cases::support)
        .flat_map(|cut| [cut.lower, cut.upper]);
    // Heights count from zero, or from the lowest value of a formula that goes below it.
    let base = ends
        .clone()
        .filter(|end| end.is_finite())
        .fold(0.0, f64::min);
    let highest = finite
        .last()
        .filter(|&&value| value > base && !measure.is_share());
    let limit = highest.map_or(f64::INFINITY, |highest| base + TAIL * (highest - base));
    let heights = values.chain(ends).filter(|height| height.is_finite());
    let heights = heights.map(|height| height.min(limit)).chain(target);
    Axis::linear(&measure.axis_label(), heights).padded(0.04)
}

/// The only series of a figure, in full and with its legend.
pub(super) fn alone(chart: &mut Chart, series: &[Placed], part: Part) {
    let plausible = format!("most plausible ({})", part.at(1.0));
    let support = cut_band(chart, series, cases::support, Shade(BLUE, 0.16));
    let core = cut_band(chart, series, cases::core, Shade(BLUE, 0.3));
    let line = line(chart, series, Pen::solid(BLUE));
    chart.name_in_legend(line.filter(|_| support.is_some()), "expected value");
    chart.name_in_legend(core, &plausible);
    chart.name_in_legend(support, &format!("possible ({})", part.at(0.0)));
    if core.is_none() && support.is_some() {
        let peaks = series
            .iter()
            .filter_map(|&(x, a)| Some((x, cases::core(a)?.lower)));
        let peaks = chart.curve(&peaks.collect::<Vec<_>>(), Pen::dashed(BLUE, DOTS).thin());
        chart.name_in_legend(peaks, &plausible);
    }

    let top = chart.y.high;
    let runs_off = |a: &Answer| a.value <= top && cases::support(a).is_some_and(|c| c.upper > top);
    let open = arrows(chart, series, runs_off, Marker::HollowArrowUp(BLUE));
    chart.name_in_legend(open, "range runs off the scale");
    let has_no_floor = |a: &Answer| {
        a.value.is_finite() && cases::support(a).is_some_and(|c| c.lower == f64::NEG_INFINITY)
    };
    let open = arrows(chart, series, has_no_floor, Marker::HollowArrowDown(BLUE));
    chart.name_in_legend(open, "range runs off the scale");
    let infinite = infinite(chart, series, BLUE);
    chart.name_in_legend(infinite, "infinite expected value");
}

/// How the ranges of several series lie.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overlap {
    Slight,
    /// As those of the parts of a number do. Bands would mix their colours throughout.
    Nested,
}

/// Series with their names: a line for each, and its range too if there are few. Gives the words that
/// say so, for the caption of fuzzy series.
pub(super) fn several(
    chart: &mut Chart,
    all: &[(String, Vec<Placed>)],
    overlap: Overlap,
) -> &'static str {
    let has_ranges = all.len() <= MOST_BANDS;
    for ((_, series), pen) in all.iter().zip(SERIES).filter(|_| has_ranges) {
        if overlap == Overlap::Slight {
            cut_band(chart, series, cases::support, Shade(pen.colour, 0.13));
            continue;
        }
        for end in [|cut: &Cut| cut.lower, |cut: &Cut| cut.upper] {
            let ends = series
                .iter()
                .filter_map(|&(x, answer)| Some((x, end(cases::support(answer)?))));
            chart.curve(&Vec::from_iter(ends), pen.thin());
        }
    }
    let mut any_infinite = None;
    for ((name, series), pen) in all.iter().zip(SERIES) {
        line(chart, series, pen);
        chart.name_in_legend(Some(Swatch::Curve(pen)), name);
        any_infinite = infinite(chart, series, pen.colour).or(any_infinite);
    }
    chart.name_in_legend(
        any_infinite.and(Some(Swatch::Marker(Marker::ArrowUp(INK)))),
        "infinite",
    );
    match overlap {
        _ if !has_ranges => " Lines are expected values; summary.csv has their ranges.",
        Overlap::Slight => " Lines are expected values, and bands the possible range.",
        Overlap::Nested => {
            " Thick lines are expected values, and thin ones the ends of the possible range."
        }
    }
}

fn cut_band(
    chart: &mut Chart,
    series: &[Placed],
    cut: fn(&Answer) -> Option<&Cut>,
    shade: Shade,
) -> Option<Swatch> {
    let range = |&(x, answer): &Placed| cut(answer).map(|cut| (x, cut.lower, cut.upper));
    chart.band(&series.iter().filter_map(range).collect::<Vec<_>>(), shade)
}

/// The expected values, joined, with the half-widths of simulated ones.
pub(super) fn line(chart: &mut Chart, series: &[Placed], pen: Pen) -> Option<Swatch> {
    let points: Vec<Point> = series.iter().map(|&(x, a)| (x, a.value)).collect();
    let line = chart.curve(&points, pen);
    if points.len() <= MOST_MARKERS {
        marked(chart, series, Marker::Dot(pen.colour), pen.colour);
    } else {
        whiskers(chart, series, pen.colour);
    }
    line
}

/// Some of the expected values as markers.
pub(super) fn marked(
    chart: &mut Chart,
    series: &[Placed],
    marker: Marker,
    colour: Colour,
) -> Option<Swatch> {
    whiskers(chart, series, colour);
    let points = cases::spread(series, MOST_MARKERS).map(|&(x, a)| (x, a.value));
    chart.markers(points, marker)
}

fn whiskers(chart: &mut Chart, series: &[Placed], colour: Colour) {
    let whisker = |&(x, answer): &Placed| {
        let half_width = answer.half_width.filter(|_| answer.value.is_finite())?;
        Some([
            (x, answer.value - half_width),
            (x, answer.value + half_width),
        ])
    };
    let whiskers = cases::spread(series, MOST_MARKERS).filter_map(whisker);
    chart.lines(whiskers, Pen::solid(colour).thin());
}

/// Arrows along the edge where the expected value is infinite. A line that is merely high is seen
/// to leave the plot.
fn infinite(chart: &mut Chart, series: &[Placed], colour: Colour) -> Option<Swatch> {
    let mut mark = |value: f64, arrow| arrows(chart, series, |a| a.value == value, arrow);
    let below = mark(f64::NEG_INFINITY, Marker::ArrowDown(colour));
    mark(f64::INFINITY, Marker::ArrowUp(colour)).or(below)
}

fn arrows(
    chart: &mut Chart,
    series: &[Placed],
    applies: impl Fn(&Answer) -> bool,
    marker: Marker,
) -> Option<Swatch> {
    let places = series.iter().filter(|(_, answer)| applies(answer));
    let edge = match marker {
        Marker::ArrowDown(_) | Marker::HollowArrowDown(_) => chart.y.low,
        _ => chart.y.high,
    };
    let mut places: Vec<Point> = places.map(|&(x, _)| (x, edge)).collect();
    let apart = |a: f64, b: f64| (chart.x.share(a) - chart.x.share(b)).abs();
    places.dedup_by(|next, kept| apart(next.0, kept.0) < 1.0 / MOST_MARKERS as f64);
    chart.markers(places, marker)
}
