//! A roster's shifts above its people and its need, and how each period meets the target.

use fuzzyq::results::{Results, Roster, RosterPeriod, RosterShift, TargetBand};

use super::day;
use super::figure::Figure;
use crate::chart::style::{BLUE, DOTS, GREEN, GUIDE, Marker, ORANGE, PURPLE, Swatch, VERMILION};
use crate::chart::{Axis, Chart, Lane};
use crate::drawing::{INK, Pen, Shade};
use crate::glossary::Measure;
use crate::{cases, roster, staffing, text};

/// A shade for each kind of shift, or each station. All are light enough to be written on, and their
/// depths alternate, so that neighbours differ in grey too.
const SHADES: [Shade; 5] = [
    Shade(BLUE, 0.35),
    Shade(ORANGE, 0.25),
    Shade(GREEN, 0.4),
    Shade(PURPLE, 0.25),
    Shade(VERMILION, 0.4),
];
/// For people of any shift.
const ON_DUTY: Shade = Shade(INK, 0.14);

pub(super) fn figures(results: &Results, roster: &Roster) -> Vec<Figure> {
    if roster.periods.is_empty() {
        return Vec::new();
    }
    let conditions = roster
        .measures
        .iter()
        .map(|whole| condition(results, roster, whole));
    [people(results, roster)]
        .into_iter()
        .chain(conditions)
        .collect()
}

/// The station and the group of a shift, if it has either.
fn pool(shift: &RosterShift) -> Option<(&str, Option<&str>)> {
    let (station, group) = (shift.station.as_deref(), shift.group.as_deref());
    station
        .or(group)
        .map(|_| (station.unwrap_or_default(), group))
}

/// A bar for each shift, by pool and then by start, in the shade of its pool or else of its kind.
fn draw_shifts(chart: &mut Chart, roster: &Roster) {
    /// What a label shows of a name, so that it fits in a bar of a few hours.
    const NAME_COLUMNS: usize = 24;

    let kind = |shift: &RosterShift| match pool(shift) {
        Some((station, group)) => staffing::pool(station, group),
        None => shift.name.clone(),
    };
    let kinds = cases::distinct(roster.shifts.iter().map(kind));
    let place = |shift: &RosterShift| {
        kinds
            .iter()
            .position(|each| *each == kind(shift))
            .unwrap_or(0)
    };
    let mut shifts = Vec::from_iter(&roster.shifts);
    shifts.sort_by_key(|shift| (pool(shift).map(|_| place(shift)), shift.periods.first()));
    let lane = |shift: &&RosterShift| {
        let runs = shift.periods.chunk_by(|a, b| a + 1 == *b);
        let at = pool(shift).map(|(station, group)| {
            format!(" {}", staffing::in_pool(station, group, NAME_COLUMNS))
        });
        Lane {
            spans: runs
                .map(|run| [run[0] as f64 - 0.5, run[run.len() - 1] as f64 + 0.5])
                .collect(),
            shade: SHADES[place(shift) % SHADES.len()],
            label: format!(
                "{} × {}{}",
                shift.people,
                text::shortened(&shift.name, NAME_COLUMNS),
                at.unwrap_or_default()
            ),
        }
    };
    chart.lanes(&Vec::from_iter(shifts.iter().map(lane)));
    if shifts.len() > Lane::MOST_LABELLED && kinds.len() <= SHADES.len() {
        for (kind, shade) in kinds.iter().zip(SHADES) {
            chart.name_in_legend(Some(Swatch::Area(shade)), kind);
        }
    }
}

/// The people on duty as one area, or a layer for each pool where no bars tell those apart.
fn draw_people(chart: &mut Chart, roster: &Roster) {
    let periods = &roster.periods;
    let stations = &periods[0].stations;
    let mut layer = |name: &str, shade, ends: &dyn Fn(&RosterPeriod) -> [u32; 2]| {
        let steps = periods.iter().enumerate().flat_map(|(i, period)| {
            let [low, high] = ends(period).map(f64::from);
            [-0.5, 0.5].map(|side| (i as f64 + side, low, high))
        });
        let area = chart.band(&Vec::from_iter(steps), shade);
        chart.name_in_legend(area, name);
    };
    if roster.shifts.is_empty() && (2..=SHADES.len()).contains(&stations.len()) {
        for (index, (at, shade)) in stations.iter().zip(SHADES).enumerate() {
            layer(
                &staffing::pool(&at.station, at.group.as_deref()),
                shade,
                &|period| {
                    [index, index + 1].map(|count| {
                        period
                            .stations
                            .iter()
                            .take(count)
                            .map(|at| at.scheduled)
                            .sum()
                    })
                },
            );
        }
    } else {
        layer("on duty", ON_DUTY, &|period| [0, period.scheduled]);
    }
    if periods
        .iter()
        .any(|period| period.servers != period.scheduled)
    {
        let at_work = day::steps(periods.iter().map(|period| period.servers.into()));
        let at_work = chart.curve(&at_work, Pen::solid(INK).thin());
        chart.name_in_legend(at_work, "at work, after shrinkage");
    }
    let counts = (periods.iter().enumerate())
        .map(|(i, period)| ((i as f64, period.scheduled.into()), period.scheduled));
    chart.counts(&Vec::from_iter(counts));
}

/// What the people are set against: each period's need, or the offered load where no period has one.
fn need(results: &Results, roster: &Roster) -> (Vec<f64>, &'static str, &'static str) {
    let needed = roster
        .periods
        .iter()
        .map(|period| period.needed.into())
        .collect();
    match (roster.target.is_empty(), roster.congestion_cost) {
        (true, None) => (needed, "servers to cover", "the servers to be covered"),
        (false, _) if !roster.over_day && !staffing::has_groups(roster) => (
            needed,
            "fewest that could do",
            "the fewest that would meet the target if every other period had ample servers",
        ),
        _ => (
            (results
                .days
                .iter()
                .flat_map(|day| &day.periods)
                .map(|period| period.load.likeliest))
            .collect(),
            "offered load",
            "the servers that the most plausible arrivals would keep busy",
        ),
    }
}

fn people(results: &Results, roster: &Roster) -> Figure {
    let (need, name, meaning) = need(results, roster);
    let heights = roster
        .periods
        .iter()
        .map(|period| f64::from(period.scheduled));
    let y = Axis::whole(
        "People",
        heights.chain(need.iter().copied()).chain([0.0, 1.0]),
    )
    .with_headroom(0.12);
    let heading = format!("People on duty {}", roster::aim(results, roster));
    let mut chart = Chart::headed(
        day::clock(roster.periods.iter().map(|period| &period.period)),
        y,
        &heading,
    );
    draw_shifts(&mut chart, roster);
    draw_people(&mut chart, roster);
    let line = chart.curve(&day::steps(need.into_iter()), Pen::dashed(VERMILION, DOTS));
    chart.name_in_legend(line, name);
    let bars = match roster.shifts.len() {
        0 => "",
        1..=Lane::MOST_LABELLED => {
            "Each bar is a shift, with its number of people, and a gap in it is a break. "
        }
        _ => "Each bar is a shift, and a gap in it is a break; roster.csv has its people. ",
    };
    Figure::new(
        "roster",
        &format!("{bars}The dotted line is {meaning}."),
        chart.drawing(),
    )
}

fn condition(results: &Results, roster: &Roster, whole: &TargetBand) -> Figure {
    let measure = Measure::of(results, &whole.measure);
    let periods = roster.periods.iter();
    let bands: Vec<_> = periods
        .clone()
        .map(|period| {
            period
                .measures
                .iter()
                .find(|band| band.measure == whole.measure)
        })
        .collect();
    let heights = bands
        .iter()
        .flatten()
        .flat_map(|band| [band.range.lower, band.range.upper]);
    let y = Axis::linear(&measure.axis_label(), heights.chain([whole.bound])).padded(0.04);
    let heading = format!("{} under the roster", text::capitalised(&measure.meaning()));
    let mut chart = Chart::headed(
        day::clock(periods.map(|period| &period.period)),
        y,
        &heading,
    );
    let ranges: Vec<_> = bands
        .iter()
        .map(|band| band.map(|band| band.range))
        .collect();
    day::ranges(&mut chart, &ranges, "most plausible");
    let deciding = bands
        .iter()
        .enumerate()
        .filter_map(|(i, band)| Some((i as f64, (*band)?.deciding)));
    let deciding = chart.markers(deciding, Marker::Dot(INK));
    chart.name_in_legend(deciding, &roster::at_its_credibility(roster));
    let bound = chart.level(whole.bound, GUIDE);
    chart.name_in_legend(
        bound,
        if roster.over_day {
            "target for the whole day"
        } else {
            "target"
        },
    );
    let caption = format!(
        "A dot is the value of {} that is held to the target. The band is all that is possible.",
        whole.measure
    );
    Figure::new(
        &format!("roster-{}", whole.measure),
        &caption,
        chart.drawing(),
    )
}
