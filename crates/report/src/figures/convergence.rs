//! An estimate against the length of the run, on a log axis.

use fuzzyq::results::{Answer, Method, Results, TracePoint};

use super::band::{MOST_MARKERS, MOST_POINTS};
use super::figure::Figure;
use crate::cases::{self, Answers};
use crate::chart::style::{BLUE, GUIDE, Marker, VERMILION};
use crate::chart::{Axis, Chart};
use crate::drawing::{Pen, Point, Shade};
use crate::glossary::Measure;
use crate::{digits, references};

pub(super) fn figures(results: &Results, case: Answers) -> impl Iterator<Item = Figure> {
    let traced = case.of_measures().filter(|answer| {
        // An estimate that is infinite all along has nothing to converge to.
        answer.trace.len() > 1 && answer.trace.iter().any(|point| point.value.is_finite())
    });
    traced.map(move |answer| figure(results, answer, case.by(Method::Exact, &answer.measure)))
}

pub(super) fn name(answer: &Answer) -> String {
    format!("convergence-{}-{}", answer.method, answer.measure)
}

/// The iterations or the customers behind a point of a trace.
fn run_length(point: &TracePoint) -> f64 {
    point.iterations.or(point.customers).unwrap_or(1) as f64
}

fn figure(results: &Results, answer: &Answer, exact: Option<&Answer>) -> Figure {
    let trace = cases::spread(&answer.trace, MOST_POINTS);
    let estimates: Vec<Point> = trace.clone().map(|p| (run_length(p), p.value)).collect();
    let band: Vec<_> = trace.map(|p| (run_length(p), p.low, p.high)).collect();
    let is_sampled = answer.trace.iter().any(|p| p.iterations.is_some());
    let printed = results.references.iter();
    let printed = printed.filter(|r| is_sampled && references::concerns(r, answer));
    let printed = printed.filter_map(|r| Some((r.iterations? as f64, r.value)));
    let printed: Vec<Point> = printed.take(MOST_POINTS).collect();
    let exact = exact.map(|answer| answer.value);

    let (x_label, band_means) = match is_sampled {
        true => ("Iterations", "95% of runs"),
        false => ("Customers in each replication", "95% interval"),
    };
    let measure = Measure::of(results, &answer.measure);
    let points = estimates.iter().chain(&printed);
    let heights = band.iter().flat_map(|&(_, low, high)| [low, high]);
    let heights = heights.chain(points.clone().map(|p| p.1)).chain(exact);
    let mut chart = Chart::new(
        Axis::log(x_label, points.map(|p| p.0)),
        Axis::linear(&measure.axis_label(), heights).padded(0.03),
    );

    let shaded = chart.band(&band, Shade(BLUE, 0.2));
    let exact_line = exact.and_then(|value| chart.level(value, GUIDE));
    let line = chart.curve(&estimates, Pen::solid(BLUE));
    if estimates.len() <= MOST_MARKERS {
        chart.markers(estimates.iter().copied(), Marker::Dot(BLUE));
    }
    let at_edge = |value: f64, edge: f64| {
        let points = estimates.iter().filter(move |p| p.1 == value);
        points.map(move |p| (p.0, edge))
    };
    let above = chart.markers(at_edge(f64::INFINITY, chart.y.high), Marker::ArrowUp(BLUE));
    let below = chart.markers(
        at_edge(f64::NEG_INFINITY, chart.y.low),
        Marker::ArrowDown(BLUE),
    );
    let squares = chart.markers(printed, Marker::Square(VERMILION));

    let line_means = match is_sampled && shaded.is_some() {
        true => "sampling, mean of runs".into(),
        false => answer.method.to_string(),
    };
    chart.name_in_legend(line, &line_means);
    chart.name_in_legend(shaded, band_means);
    chart.name_in_legend(
        exact_line,
        &format!("exact, {}", exact.map(digits::exact).unwrap_or_default()),
    );
    chart.name_in_legend(squares, "printed");
    chart.name_in_legend(above.or(below), "infinite");

    let mut caption = format!("Convergence of {} by {}.", answer.measure, answer.method);
    if exact.is_some_and(f64::is_infinite) {
        caption += " The exact value is infinite, so this estimate does not settle.";
    }
    Figure::new(&name(answer), &caption, chart.drawing())
}
