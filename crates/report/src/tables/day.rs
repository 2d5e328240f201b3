//! A day, a period to a row, and its roster.

use fuzzyq::results::{Results, Roster, RosterPeriod, TargetBand};

use super::table::{Builder, Cell, Table};
use crate::cases::{self, Answers};
use crate::glossary::Measure;
use crate::{digits, roster, staffing, text};

/// Each measure takes a column and a wide range, so only two fit across a page.
const MEASURES_ACROSS: usize = 2;
/// A roster's table has room for the servers of so many stations beside those measures.
const STATIONS_ACROSS: usize = 5;
/// A table of periods is long, and summary.csv has the rest.
const MOST_TABLES: usize = 4;

/// The most trusted answer for each measure in each period.
pub(super) fn periods(results: &Results, case: Answers) -> Vec<Table> {
    let Some(day) = results.days.first() else {
        return Vec::new();
    };
    let measures = case.measures();
    let table = |(page, measures): (usize, &[&str])| {
        let mut table = Builder::new("By period", &day.periods, "summary.csv");
        table.column("Period", |period| Cell::text(&period.period));
        if page == 0 {
            table.numbers("Servers", |period| Some(digits::exact(period.servers)));
            table.numbers("Load", |period| {
                Some(digits::significant(period.load.likeliest, 3))
            });
            table.note("Load: the servers that the period's arrivals would keep busy, at the most plausible inputs.");
            if !results.networks.is_empty() {
                table.note("Servers and load are for all the stations together.");
            }
        }
        for whole in measures.iter().filter_map(|name| case.best(name)) {
            let name = Measure::of(results, &whole.measure).heading();
            table.numbers(&name, |period| {
                case.in_period(whole, &period.period).map(digits::value)
            });
            table.numbers("Possible", |period| {
                let answer = case
                    .in_period(whole, &period.period)
                    .filter(|answer| cases::is_fuzzy(answer))?;
                cases::support(answer).map(|cut| digits::support_beside(answer, cut))
            });
        }
        table.finish()
    };
    let pages = measures.chunks(MEASURES_ACROSS).take(MOST_TABLES);
    pages.enumerate().filter_map(table).collect()
}

pub(super) fn roster(results: &Results) -> Vec<Table> {
    let tables = match &results.rosters[..] {
        [only] => [shifts(only), staff(results, only)],
        all => [costs(all), None],
    };
    tables.into_iter().flatten().collect()
}

fn shifts(roster: &Roster) -> Option<Table> {
    let mut table = Builder::new("Roster", &roster.shifts, "roster.csv");
    table.column("Shift", |shift| Cell::name(&shift.name));
    if roster.shifts.iter().any(|shift| shift.station.is_some()) {
        table.column("Station", |shift| {
            Cell::name(shift.station.as_deref().unwrap_or_default())
        });
    }
    if staffing::has_groups(roster) {
        table.column("Group", |shift| {
            Cell::name(shift.group.as_deref().unwrap_or_default())
        });
    }
    table.column("Start", |shift| Cell::text(&shift.start));
    table.column("End", |shift| Cell::text(&shift.end));
    table.column("Breaks", |shift| Cell::text(roster::breaks(roster, shift)));
    table.numbers("People", |shift| Some(shift.people.to_string()));
    table.numbers("Cost", |shift| Some(digits::exact(shift.cost)));
    table.finish()
}

fn staff(results: &Results, roster: &Roster) -> Option<Table> {
    let mut table = Builder::new("Servers in each period", &roster.periods, "day.csv");
    table.column("Period", |period| Cell::text(&period.period));
    table.numbers("Servers", |period| Some(period.servers.to_string()));
    let stations = roster
        .periods
        .first()
        .map_or(&[][..], |period| &period.stations);
    for (index, at) in stations.iter().enumerate().take(STATIONS_ACROSS) {
        table.numbers(
            &staffing::pool(&at.station, at.group.as_deref()),
            |period| Some(period.stations.get(index)?.servers.to_string()),
        );
    }
    if stations.len() > STATIONS_ACROSS {
        let others = if staffing::has_groups(roster) {
            "groups"
        } else {
            "stations"
        };
        table.note(&format!("day.csv has the servers of the other {others}."));
    }
    if roster
        .periods
        .iter()
        .any(|period| period.scheduled != period.servers)
    {
        table.numbers("Scheduled", |period| Some(period.scheduled.to_string()));
        table.note("Scheduled: the people on duty, before shrinkage takes its share.");
    }
    if roster.target.is_empty() {
        if roster.congestion_cost.is_none() {
            table.numbers("Given", |period| Some(period.needed.to_string()));
        }
        return table.finish();
    }
    if !roster.over_day && !staffing::has_groups(roster) {
        table.numbers("Fewest", |period| Some(period.needed.to_string()));
        table.note("Fewest: what would do if every other period had ample servers.");
    }
    let bands = roster.periods.iter().flat_map(|period| &period.measures);
    let is_fuzzy = (bands.chain(&roster.measures)).any(|band| band.range.lower < band.range.upper);
    let level = roster::at_its_credibility(roster);
    for whole in roster.measures.iter().take(MEASURES_ACROSS) {
        let name = Measure::of(results, &whole.measure).heading();
        let name = if is_fuzzy {
            format!("{name} {level}")
        } else {
            name
        };
        let band = |period: &RosterPeriod| {
            period
                .measures
                .iter()
                .find(|band| band.measure == whole.measure)
                .cloned()
        };
        let deciding = |band: &TargetBand| match band.half_width {
            None => digits::significant(band.deciding, 4),
            noise => digits::estimate(band.deciding, noise),
        };
        table.numbers(&name, |period| band(period).as_ref().map(deciding));
        table.numbers("Possible", |period| {
            let band = band(period).filter(|band| band.range.lower < band.range.upper)?;
            Some(digits::range_around(
                band.range.lower,
                band.range.upper,
                &deciding(&band),
            ))
        });
        table.note(&format!(
            "Over the whole day {name} is {}.",
            digits::significant(whole.deciding, 4)
        ));
    }
    if is_fuzzy {
        table.note(&format!(
            "{}: with that credibility, the period does at least this well.",
            text::capitalised(&level)
        ));
    }
    table.finish()
}

fn costs(rosters: &[Roster]) -> Option<Table> {
    let mut table = Builder::new("Rosters by case", rosters, "summary.csv");
    table.column("Case", |roster| Cell::text(cases::label(&roster.case)));
    table.numbers("Hours", |roster| {
        roster.cost.is_finite().then(|| digits::exact(roster.hours))
    });
    table.numbers("Cost", |roster| Some(digits::exact(roster.cost)));
    table.numbers("None costs under", |roster| {
        roster
            .cost
            .is_finite()
            .then(|| digits::exact(roster.lower_bound))
    });
    table.numbers("Nor, likely, under", |roster| {
        roster.likely_bound.map(digits::exact)
    });
    if rosters.iter().any(|roster| roster.likely_bound.is_some()) {
        table.note("A likely bound is not proven: it takes it that a server more never does harm, and holds only for any days simulated.");
    }
    table.note("roster.csv has the shifts, and day.csv the servers in each period.");
    table.finish()
}
