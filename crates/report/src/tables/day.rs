//! A day, a period to a row, and its roster.

use fuzzyq::results::{Results, Roster, RosterPeriod, TargetBand};

use super::{Builder, Cell, Table};
use crate::cases::{self, Answers};
use crate::glossary::Measure;
use crate::{digits, roster, text};

const MEASURES_ACROSS: usize = 2;
const MOST_TABLES: usize = 4;

/// The most trusted answer for each measure in each period.
pub(super) fn periods(results: &Results, case: Answers) -> Vec<Table> {
    let Some(day) = results.days.first() else {
        return Vec::new();
    };
    let measures = case.measures();
    let table = |measures: &[&str]| {
        let mut table = Builder::new("By period", &day.periods, "summary.csv");
        table.column("Period", |own| Cell::text(&own.period));
        table.numbers("Servers", |own| Some(digits::exact(own.servers)));
        table.numbers("Load", |own| {
            Some(digits::significant(own.load.likeliest, 3))
        });
        for whole in measures.iter().filter_map(|name| case.best(name)) {
            let name = Measure::of(results, &whole.measure).heading(results.time_unit.as_deref());
            table.numbers(&name, |own| {
                case.in_period(whole, &own.period).map(digits::value)
            });
            table.numbers("Possible", |own| {
                let answer = case
                    .in_period(whole, &own.period)
                    .filter(|own| cases::is_fuzzy(own))?;
                cases::support(answer).map(|cut| digits::support_beside(answer, cut))
            });
        }
        table.note("Load: the servers that the period's arrivals would keep busy, at the most plausible inputs.");
        table.finish()
    };
    measures
        .chunks(MEASURES_ACROSS)
        .take(MOST_TABLES)
        .filter_map(table)
        .collect()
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
    table.column("Shift", |own| Cell::text(text::shortened(&own.name, 40)));
    table.column("Start", |own| Cell::text(&own.start));
    table.column("End", |own| Cell::text(&own.end));
    table.column("Breaks", |own| Cell::text(roster::breaks(roster, own)));
    table.numbers("People", |own| Some(own.people.to_string()));
    table.numbers("Cost", |own| Some(digits::exact(own.cost)));
    table.finish()
}

fn staff(results: &Results, roster: &Roster) -> Option<Table> {
    let mut table = Builder::new("Servers in each period", &roster.periods, "day.csv");
    table.column("Period", |own| Cell::text(&own.period));
    table.numbers("Servers", |own| Some(own.servers.to_string()));
    if roster
        .periods
        .iter()
        .any(|own| own.scheduled != own.servers)
    {
        table.numbers("Scheduled", |own| Some(own.scheduled.to_string()));
        table.note("Scheduled: the people on duty, before shrinkage takes its share.");
    }
    if roster.target.is_empty() {
        table.numbers("Given", |own| Some(own.needed.to_string()));
        return table.finish();
    }
    if !roster.over_day {
        table.numbers("Fewest", |own| Some(own.needed.to_string()));
        table.note("Fewest: what would do if every other period had ample servers.");
    }
    for whole in roster.measures.iter().take(MEASURES_ACROSS) {
        let name = Measure::of(results, &whole.measure).heading(results.time_unit.as_deref());
        let band = |own: &RosterPeriod| {
            own.measures
                .iter()
                .find(|band| band.measure == whole.measure)
                .cloned()
        };
        let deciding = |band: &TargetBand| match band.half_width {
            None => digits::significant(band.deciding, 4),
            noise => digits::estimate(band.deciding, noise),
        };
        table.numbers(&name, |own| band(own).as_ref().map(deciding));
        table.numbers("Possible", |own| {
            let band = band(own).filter(|band| band.range.lower < band.range.upper)?;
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
    table.note("Measures are at the inputs that decide the credibility.");
    table.finish()
}

fn costs(rosters: &[Roster]) -> Option<Table> {
    let mut table = Builder::new("Rosters by case", rosters, "summary.csv");
    table.column("Case", |own| Cell::text(cases::label(&own.case)));
    table.numbers("Hours", |own| {
        own.cost.is_finite().then(|| digits::exact(own.hours))
    });
    table.numbers("Cost", |own| Some(digits::exact(own.cost)));
    table.numbers("None costs under", |own| {
        own.cost.is_finite().then(|| digits::exact(own.lower_bound))
    });
    table.numbers("Nor, likely, under", |own| {
        own.likely_bound.map(digits::exact)
    });
    if rosters.iter().any(|own| own.likely_bound.is_some()) {
        table.note("A likely bound is not proven: it takes it that a server more never does harm, and holds only for any days simulated.");
    }
    table.note("roster.csv has the shifts, and day.csv the servers in each period.");
    table.finish()
}
