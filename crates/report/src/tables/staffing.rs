//! The staffing trade-off, and the plan over many cases.

use fuzzyq::results::{Results, Staffing, StaffingOption};

use super::table::{Builder, Cell, Table};
use crate::cases;
use crate::glossary::Measure;
use crate::{digits, staffing};

/// The measures that fit across a page beside the servers, credibility and cost.
const MEASURES_ACROSS: usize = 4;
/// The rows of a trade-off that fit on one screen. staffing.csv has the rest.
const MOST_OPTIONS: usize = 30;

pub(super) fn table(results: &Results) -> Option<Table> {
    match results.staffing.as_slice() {
        [] => None,
        [only] => trade_off(results, only),
        cases => plan(cases),
    }
}

fn trade_off(results: &Results, staffing: &Staffing) -> Option<Table> {
    let mut rows: Vec<&StaffingOption> = cases::spread(&staffing.options, MOST_OPTIONS).collect();
    let marked = [staffing.servers, staffing.single_rate_servers];
    rows.extend(marked.iter().filter_map(|&n| staffing::option(staffing, n)));
    rows.sort_by_key(|option| option.servers);
    rows.dedup_by_key(|option| option.servers);

    let mut table = Builder::new("What each number of servers gives", &rows, "staffing.csv");
    table.numbers("Servers", |option| Some(option.servers.to_string()));
    if rows.iter().any(|option| option.scheduled != option.servers) {
        table.numbers("Scheduled", |option| Some(option.scheduled.to_string()));
    }
    table.numbers("Credibility", |option| {
        option.credibility.map(digits::share)
    });
    table.numbers("Cost", |option| option.cost.map(digits::exact));
    let all = rows.iter().flat_map(|option| &option.measures);
    let measures = cases::distinct(all.map(|answer| answer.measure.as_str()));
    for measure in measures.iter().take(MEASURES_ACROSS) {
        let heading = Measure::of(results, measure).heading();
        table.numbers(&heading, |option| {
            let answer = option.measures.iter().find(|a| a.measure == *measure)?;
            Some(match answer.half_width {
                Some(_) => digits::value(answer),
                None => digits::significant(answer.value, 4),
            })
        });
    }
    table.column("", |option| {
        Cell::text(match marked.map(|n| n == Some(option.servers)) {
            [true, true] => "answer, single rate",
            [true, false] => "answer",
            [false, true] => "single rate",
            [false, false] => "",
        })
    });
    table.note("Measures are expected values; staffing.csv also has their ranges.");
    if rows.len() < staffing.options.len() || measures.len() > MEASURES_ACROSS {
        table.note("staffing.csv has the rows and measures left out here.");
    }
    table.finish()
}

fn plan(plan: &[Staffing]) -> Option<Table> {
    let title = match staffing::is_day_plan(plan) {
        true => "Day plan",
        false => "Staffing by case",
    };
    let mut table = Builder::new(title, plan, "plan.csv");
    for key in cases::keys(plan.iter().map(|row| &row.case)) {
        table.column(key, |row| Cell::swept(row.case.get(key)));
    }
    let chosen = |row| staffing::option(row, row.servers);
    table.numbers("Servers", |row| {
        let unbounded = || row.doubt.is_none().then(|| "inf".into());
        row.servers.map(|n| n.to_string()).or_else(unbounded)
    });
    table.column("Right number", |row| {
        Cell::text(row.doubt.map(staffing::open_range).unwrap_or_default())
    });
    if plan
        .iter()
        .filter_map(chosen)
        .any(|o| o.scheduled != o.servers)
    {
        table.numbers("Scheduled", |row| Some(chosen(row)?.scheduled.to_string()));
        table.note("Scheduled: the people to put on the rota, after shrinkage.");
    }
    table.numbers("Credibility", |row| {
        chosen(row)?.credibility.map(digits::share)
    });
    table.numbers("Cost", |row| chosen(row)?.cost.map(digits::exact));
    table.numbers("Single rate", |row| {
        Some(row.single_rate_servers?.to_string())
    });
    table.numbers("Its credibility", |row| {
        let option = staffing::option(row, row.single_rate_servers)?;
        option.credibility.map(digits::share)
    });
    table.note(staffing::SINGLE_RATE_NOTE);
    table.finish()
}
