//! A measure through the day, and the offered load.

use fuzzyq::results::{Day, Range, Results};

use super::band;
use super::figure::Figure;
use crate::cases::{self, Answers};
use crate::chart::style::{BLUE, VERMILION};
use crate::chart::{self, Axis, Chart};
use crate::drawing::{Colour, INK, Pen, Point, Shade};
use crate::glossary::Measure;
use crate::text;

/// An axis with a slot for each period.
pub(super) fn clock<'a>(periods: impl Iterator<Item = &'a String>) -> Axis {
    Axis::named("Start of the period", &periods.cloned().collect::<Vec<_>>())
}

/// A line that is level through each period.
pub(super) fn steps(heights: impl Iterator<Item = f64>) -> Vec<Point> {
    let level = |(i, height)| [(i as f64 - 0.5, height), (i as f64 + 0.5, height)];
    heights.enumerate().flat_map(level).collect()
}

/// Draws the possible range and the most plausible value of each period that has a range.
pub(super) fn ranges(chart: &mut Chart, ranges: &[Option<Range>], colour: Colour, name: &str) {
    let block = |(i, range): (usize, &Option<Range>)| {
        let (x, range) = (i as f64, range.filter(|range| range.lower < range.upper)?);
        Some(chart::block([x - 0.5, x + 0.5], [range.lower, range.upper]))
    };
    let possible = chart.areas(
        ranges.iter().enumerate().filter_map(block),
        Shade(colour, 0.2),
    );
    let likeliest = steps(
        ranges
            .iter()
            .map(|range| range.map_or(f64::NAN, |range| range.likeliest)),
    );
    let likeliest = chart.curve(&likeliest, Pen::solid(colour));
    chart.name_in_legend(likeliest, name);
    chart.name_in_legend(possible, "possible (α = 0)");
}

pub(super) fn figures<'a>(results: &'a Results, case: Answers<'a>) -> impl Iterator<Item = Figure> {
    let day = results.days.first();
    let measures = case.measures().into_iter();
    let measures = measures.filter_map(move |name| measure(results, day?, case, name));
    measures.chain(
        day.filter(|_| results.rosters.is_empty())
            .map(servers_and_load),
    )
}

fn measure(results: &Results, day: &Day, case: Answers, name: &str) -> Option<Figure> {
    let whole = case.best(name)?;
    let placed = day.periods.iter().enumerate();
    let series: Vec<band::Placed> = placed
        .filter_map(|(i, period)| Some((i as f64, case.in_period(whole, &period.period)?)))
        .collect();
    series.first()?;
    let measure = Measure::of(results, name);
    let y = band::axis(measure, series.iter().map(|placed| placed.1), None);
    let heading = format!("{} through the day", text::capitalised(&measure.meaning()));
    let mut chart = Chart::headed(
        clock(day.periods.iter().map(|period| &period.period)),
        y,
        &heading,
    );
    band::alone(&mut chart, &series);
    let caption = format!(
        "{} in each period ({}).",
        measure.explained(),
        cases::method_name(whole.method)
    );
    Some(Figure::new(
        &format!("day-{name}"),
        &caption,
        chart.drawing(),
    ))
}

fn servers_and_load(day: &Day) -> Figure {
    let heights = day
        .periods
        .iter()
        .flat_map(|period| [0.0, period.servers, period.load.upper]);
    let y = Axis::linear("Servers", heights).with_headroom(0.04);
    let heading = "Servers, and the offered load";
    let mut chart = Chart::headed(
        clock(day.periods.iter().map(|period| &period.period)),
        y,
        heading,
    );
    let servers = steps(day.periods.iter().map(|period| period.servers));
    let under: Vec<_> = servers
        .iter()
        .filter(|step| step.1.is_finite())
        .map(|&(x, y)| (x, 0.0, y))
        .collect();
    let under = chart.band(&under, Shade(BLUE, 0.3));
    chart.name_in_legend(under, "servers");
    chart.curve(&servers, Pen::solid(INK).thin());
    offered_load(&mut chart, day);
    Figure::new(
        "day",
        &format!("{heading}, in servers that it would keep busy."),
        chart.drawing(),
    )
}

pub(super) fn offered_load(chart: &mut Chart, day: &Day) {
    let loads: Vec<_> = day.periods.iter().map(|period| Some(period.load)).collect();
    ranges(chart, &loads, VERMILION, "offered load");
}
