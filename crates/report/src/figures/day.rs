//! A measure through the day, and the offered load.

use fuzzyq::results::{Day, Period, Range, Results};

use super::band::{self, Overlap};
use super::figure::Figure;
use crate::cases::{self, Answers};
use crate::chart::style::BLUE;
use crate::chart::{self, Axis, Chart};
use crate::drawing::{INK, Pen, Point, Shade};
use crate::glossary::Measure;
use crate::parts::Part;
use crate::text;

/// An axis with a slot for each period, whose clock time stands where it starts.
pub(super) fn clock<'a>(periods: impl Iterator<Item = &'a String>) -> Axis {
    let mut axis = Axis::named("Time", &periods.cloned().collect::<Vec<_>>());
    axis.ticks.iter_mut().for_each(|(at, _)| *at -= 0.5);
    axis
}

/// A line that is level through each period.
pub(super) fn steps(heights: impl Iterator<Item = f64>) -> Vec<Point> {
    let level = |(i, height)| [(i as f64 - 0.5, height), (i as f64 + 0.5, height)];
    heights.enumerate().flat_map(level).collect()
}

/// Draws the possible range and the most plausible value of each period that has a range.
pub(super) fn ranges(chart: &mut Chart, ranges: &[Option<Range>], name: &str) {
    let block = |(i, range): (usize, &Option<Range>)| {
        let (x, range) = (i as f64, range.filter(|range| range.lower < range.upper)?);
        Some(chart::block([x - 0.5, x + 0.5], [range.lower, range.upper]))
    };
    let possible = chart.areas(
        ranges.iter().enumerate().filter_map(block),
        Shade(BLUE, 0.2),
    );
    let likeliest = steps(
        ranges
            .iter()
            .map(|range| range.map_or(f64::NAN, |range| range.likeliest)),
    );
    let likeliest = chart.curve(&likeliest, Pen::solid(BLUE));
    chart.name_in_legend(likeliest, name);
    chart.name_in_legend(possible, "possible");
}

pub(super) fn figures<'a>(results: &'a Results, case: Answers<'a>) -> impl Iterator<Item = Figure> {
    let day = results.days.first();
    let measures = case.measures().into_iter();
    let measures = measures.filter_map(move |name| of_measure(&[results], name));
    measures.chain(
        day.filter(|_| results.rosters.is_empty())
            .map(servers_and_load),
    )
}

/// A series for each of the `parts`, which have one case.
pub(super) fn of_measure<'a>(parts: &[&'a Results], name: &str) -> Option<Figure> {
    let day = parts[0].days.first()?;
    let whole = Answers(&parts[0].answers).best(name)?;
    let series = |results: &&'a Results| {
        let case = Answers(&results.answers);
        let in_period = |(i, period): (usize, &Period)| {
            Some((i as f64, case.in_period(case.best(name)?, &period.period)?))
        };
        let placed: Vec<band::Placed> = day
            .periods
            .iter()
            .enumerate()
            .filter_map(in_period)
            .collect();
        (Part::of(results).name(), placed)
    };
    let all = Vec::from_iter(parts.iter().map(series));
    let answers = all
        .iter()
        .flat_map(|(_, series)| series)
        .map(|placed| placed.1);
    answers.clone().next()?;
    let measure = Measure::of(parts[0], name);
    let y = band::axis(measure, answers, None);
    let heading = format!("{} through the day", text::capitalised(&measure.meaning()));
    let mut chart = Chart::headed(
        clock(day.periods.iter().map(|period| &period.period)),
        y,
        &heading,
    );
    let mut caption = format!(
        "{name} in each period ({}).",
        cases::method_name(whole.method)
    );
    match &all[..] {
        [(_, only)] => band::alone(&mut chart, only, Part::of(parts[0])),
        _ => {
            caption += band::several(&mut chart, &all, Overlap::Nested);
        }
    }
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
    let loads: Vec<_> = day.periods.iter().map(|period| Some(period.load)).collect();
    ranges(&mut chart, &loads, "offered load");
    let servers = steps(day.periods.iter().map(|period| period.servers));
    let servers = chart.curve(&servers, Pen::solid(INK));
    chart.name_in_legend(servers, "servers");
    let caption = "The offered load is how many servers a period's arrivals would keep busy. \
                   Where it is above the servers, the line grows.";
    Figure::new("day", caption, chart.drawing())
}
