//! What each number of servers gives: credibility, cost and the measures.

use fuzzyq::results::{Results, Staffing, StaffingOption};

use super::band::{self, Placed};
use super::figure::Figure;
use crate::chart::style::{BLUE, GREEN, GUIDE, Marker, SERIES, Swatch, VERMILION};
use crate::chart::{Axis, Chart};
use crate::drawing::{Pen, Point};
use crate::glossary::Measure;
use crate::parts::Part;
use crate::target::Condition;
use crate::{cases, digits, staffing};

/// Each number of servers gets a dot, until the dots would touch.
const MOST_MARKERS: usize = 40;
/// The axis of costs stops at this many times the answer's.
const HIGHEST_COST: f64 = 3.0;

pub(super) fn figures(results: &Results, staffing: &Staffing) -> impl Iterator<Item = Figure> {
    let answers = staffing.options.iter().flat_map(|option| &option.measures);
    let names = cases::distinct(answers.map(|answer| answer.measure.as_str()));
    let measures = names
        .into_iter()
        .map(|name| measure(results, staffing, name));
    let leading = [credibility(&[results]), cost(staffing)];
    leading.into_iter().flatten().chain(measures)
}

fn chart(all: &[&Staffing], y: Axis) -> Chart {
    let servers = all.iter().flat_map(|staffing| {
        let options = staffing.options.iter().map(|option| option.servers);
        options.chain(staffing.single_rate_servers).map(f64::from)
    });
    Chart::new(Axis::tight("Servers", servers), y)
}

fn points(staffing: &Staffing, y: impl Fn(&StaffingOption) -> Option<f64>) -> Option<Vec<Point>> {
    let options = staffing.options.iter();
    let points: Vec<Point> = options
        .filter_map(|o| Some((o.servers.into(), y(o)?)))
        .collect();
    (!points.is_empty()).then_some(points)
}

fn dotted_curve(chart: &mut Chart, points: &[Point], pen: Pen) -> Option<Swatch> {
    let line = chart.curve(points, pen);
    if points.len() <= MOST_MARKERS {
        chart.markers(points.iter().copied(), Marker::Dot(pen.colour));
    }
    line
}

/// Upright lines at our answer and at the single-rate one.
fn mark_answers(chart: &mut Chart, staffing: &Staffing) {
    for (servers, pen, words) in [
        (staffing.servers, Pen::solid(GREEN), "answer"),
        (
            staffing.single_rate_servers,
            Pen::dashed(VERMILION, &[3.0, 3.0]),
            "single rate",
        ),
    ] {
        if let Some(servers) = servers {
            let x = f64::from(servers);
            let line = chart.curve(&[(x, chart.y.low), (x, chart.y.high)], pen);
            chart.name_in_legend(line, &format!("{words}, {servers}"));
        }
    }
}

/// A curve for each of the `parts`, which have one case.
pub(super) fn credibility(parts: &[&Results]) -> Option<Figure> {
    let all: Vec<&Staffing> = parts
        .iter()
        .map(|part| part.staffing.first())
        .collect::<Option<_>>()?;
    let curves: Vec<_> = (all
        .iter()
        .map(|staffing| points(staffing, |option| option.credibility)))
    .collect::<Option<_>>()?;
    let y = Axis::linear("Credibility of the target", [0.0, 1.0]);
    let (mut chart, staffing) = (chart(&all, y.padded(0.03)), all[0]);
    if let [only] = all[..] {
        mark_answers(&mut chart, only);
    }
    if let Some(required) = staffing.credibility {
        let line = chart.level(required, GUIDE);
        chart.name_in_legend(line, &format!("required, {}", digits::share(required)));
    }
    for (((part, staffing), points), pen) in parts.iter().zip(&all).zip(&curves).zip(SERIES) {
        let line = dotted_curve(&mut chart, points, pen).filter(|_| parts.len() > 1);
        let answer = staffing
            .servers
            .map_or("none found".to_owned(), staffing::servers);
        chart.name_in_legend(line, &format!("{}: {answer}", Part::of(part).name()));
    }
    let target = staffing.target.join(" and ");
    let caption = format!("The credibility that {target} holds, by number of servers.");
    Some(Figure::new("staffing", &caption, chart.drawing()))
}

fn cost(staffing: &Staffing) -> Option<Figure> {
    let points = points(staffing, |option| option.cost)?;
    // Near overload costs soar, and would flatten the valley that the figure is about.
    let least = points.iter().map(|p| p.1).fold(f64::INFINITY, f64::min);
    let ceiling = staffing::option(staffing, staffing.servers).and_then(|option| option.cost);
    let ceiling = HIGHEST_COST * ceiling.unwrap_or(least);
    let costs = points.iter().map(|p| p.1).filter(|cost| cost.is_finite());
    let costs = costs.map(|cost| {
        if ceiling > 0.0 {
            cost.min(ceiling)
        } else {
            cost
        }
    });
    let mut chart = chart(
        &[staffing],
        Axis::linear("Expected cost", costs).padded(0.04),
    );
    mark_answers(&mut chart, staffing);
    dotted_curve(&mut chart, &points, Pen::solid(BLUE));
    let top = chart.y.high;
    let above = points.iter().filter(|p| p.1 > top).map(|p| (p.0, top));
    let arrows = chart.markers(above, Marker::ArrowUp(BLUE));
    chart.name_in_legend(arrows, "infinite, or off the scale");
    let caption = "The expected cost per unit of time, by number of servers.";
    Some(Figure::new("staffing-cost", caption, chart.drawing()))
}

fn measure(results: &Results, staffing: &Staffing, name: &str) -> Figure {
    let placed = staffing.options.iter().filter_map(|option| {
        let answer = option.measures.iter().find(|a| a.measure == name)?;
        Some((f64::from(option.servers), answer))
    });
    let series: Vec<Placed> = placed.collect();

    let conditions = staffing.target.iter().filter_map(|c| Condition::new(c));
    let bound = conditions
        .filter(|c| c.measure == name)
        .find_map(|c| c.bound(results.time_unit.as_deref()));
    let (measure, answers) = (
        Measure::of(results, name),
        series.iter().map(|&(_, answer)| answer),
    );
    let y = band::axis(measure, answers, bound);
    let mut chart = chart(&[staffing], y);
    band::alone(&mut chart, &series, Part::of(results));
    mark_answers(&mut chart, staffing);
    let target = bound.and_then(|bound| chart.level(bound, GUIDE));
    chart.name_in_legend(target, "target");
    let caption = format!("{} by number of servers.", measure.explained());
    Figure::new(&format!("staffing-{name}"), &caption, chart.drawing())
}
