//! A roster over the offered load, and how each period meets the target.

use fuzzyq::results::{Results, Roster, TargetBand};

use super::day;
use super::figure::Figure;
use crate::chart::style::{BLUE, GREEN, GUIDE, Marker, ORANGE, PURPLE};
use crate::chart::{Axis, Chart};
use crate::drawing::{INK, Pen, Shade};
use crate::glossary::Measure;
use crate::{cases, roster, text};

/// A shade for each kind of shift. Their depths alternate, so that neighbours differ in grey too.
const SHADES: [Shade; 6] = [
    Shade(BLUE, 0.3),
    Shade(GREEN, 0.15),
    Shade(PURPLE, 0.55),
    Shade(ORANGE, 0.2),
    Shade(INK, 0.35),
    Shade(BLUE, 0.12),
];

pub(super) fn figures(results: &Results) -> Vec<Figure> {
    let found = results
        .rosters
        .first()
        .filter(|roster| !roster.periods.is_empty());
    let Some(roster) = found else {
        return Vec::new();
    };
    let conditions = roster
        .measures
        .iter()
        .map(|whole| condition(results, roster, whole));
    [people(results, roster)]
        .into_iter()
        .chain(conditions)
        .collect()
}

/// The people on duty in each period, for each station of a network, or else for each kind of shift.
fn by_kind(roster: &Roster) -> Vec<(&str, Vec<u32>)> {
    let stations = &roster.periods[0].stations;
    if (1..=SHADES.len()).contains(&stations.len()) {
        let on_duty = |index: usize| {
            (roster.periods.iter())
                .map(move |period| period.stations.get(index).map_or(0, |at| at.scheduled))
        };
        return (stations.iter().enumerate())
            .map(|(index, at)| (at.station.as_str(), on_duty(index).collect()))
            .collect();
    }
    let kinds = cases::distinct(roster.shifts.iter().map(|shift| shift.name.as_str()));
    if kinds.is_empty() || kinds.len() > SHADES.len() {
        return vec![(
            "on duty",
            roster
                .periods
                .iter()
                .map(|period| period.scheduled)
                .collect(),
        )];
    }
    let on_duty = |kind: &str, period: usize| {
        let shifts = roster
            .shifts
            .iter()
            .filter(|shift| shift.name == kind && shift.periods.contains(&period));
        shifts.map(|shift| shift.people).sum()
    };
    let periods = 0..roster.periods.len();
    kinds
        .into_iter()
        .map(|kind| {
            (
                kind,
                periods
                    .clone()
                    .map(|period| on_duty(kind, period))
                    .collect(),
            )
        })
        .collect()
}

fn people(results: &Results, roster: &Roster) -> Figure {
    let (periods, demand) = (&roster.periods, results.days.first());
    let loads = demand
        .iter()
        .flat_map(|day| &day.periods)
        .map(|period| period.load.upper);
    let heights = periods
        .iter()
        .map(|period| f64::from(period.scheduled))
        .chain(loads)
        .chain([0.0, 1.0]);
    let y = Axis::whole("People", heights).with_headroom(0.09);
    let heading = format!("People on duty {}", roster::aim(results, roster));
    let mut chart = Chart::headed(
        day::clock(periods.iter().map(|period| &period.period)),
        y,
        &heading,
    );

    let mut stacked = vec![0; periods.len()];
    for ((kind, people), shade) in by_kind(roster).into_iter().zip(SHADES) {
        let mut layer = Vec::new();
        for (i, (below, people)) in stacked.iter_mut().zip(people).enumerate() {
            layer.extend([-0.5, 0.5].map(|side| {
                (
                    i as f64 + side,
                    f64::from(*below),
                    f64::from(*below + people),
                )
            }));
            *below += people;
        }
        let layer = chart.band(&layer, shade);
        chart.name_in_legend(layer, kind);
    }
    if periods
        .iter()
        .any(|period| period.servers != period.scheduled)
    {
        let at_work = day::steps(periods.iter().map(|period| period.servers.into()));
        let at_work = chart.curve(&at_work, Pen::solid(INK).thin());
        chart.name_in_legend(at_work, "at work, after shrinkage");
    }
    let is_priced_alone = roster.target.is_empty() && roster.congestion_cost.is_some();
    if !roster.over_day && !is_priced_alone {
        let needed = chart.curve(
            &day::steps(periods.iter().map(|period| period.needed.into())),
            GUIDE,
        );
        chart.name_in_legend(
            needed,
            if roster.target.is_empty() {
                "servers given"
            } else {
                "fewest that could do"
            },
        );
    }
    if let Some(demand) = demand {
        day::offered_load(&mut chart, demand);
    }
    let counts = stacked
        .iter()
        .enumerate()
        .map(|(i, &people)| ((i as f64, people.into()), people));
    chart.counts(&counts.collect::<Vec<_>>());
    Figure::new("roster", &format!("{heading}."), chart.drawing())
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
    day::ranges(&mut chart, &ranges, BLUE, "most plausible");
    let deciding = bands
        .iter()
        .enumerate()
        .filter_map(|(i, band)| Some((i as f64, (*band)?.deciding)));
    let deciding = chart.markers(deciding, Marker::Dot(INK));
    chart.name_in_legend(deciding, "at the inputs that decide");
    let bound = chart.level(whole.bound, GUIDE);
    chart.name_in_legend(
        bound,
        if roster.over_day {
            "target for the whole day"
        } else {
            "target"
        },
    );
    let caption = format!("{} in each period under the roster.", measure.explained());
    Figure::new(
        &format!("roster-{}", whole.measure),
        &caption,
        chart.drawing(),
    )
}
