//! The servers of each named group in each period: those that the plan found, and else those that it gives.

use fuzzyq::results::{Results, Roster};
use fuzzyq_queue::Queue;
use fuzzyq_study::{Grid, Study};

use super::staff::Staff;
use crate::Error;
use crate::classes::listed;

/// Those of the study's one queue.
pub(super) fn names(study: &Study) -> &[String] {
    study.system.groups.first().map_or(&[], Vec::as_slice)
}

/// As a queue has them. The number of a group whose servers are sought is only a stand-in.
pub(super) fn given(queue: &Queue<f64>) -> Vec<u32> {
    queue.groups().iter().map(|group| group.servers).collect()
}

/// Whether the study staffs a group, or puts it on shifts.
fn is_sought(study: &Study, group: usize) -> bool {
    let mut staffed = study
        .staffing
        .iter()
        .flat_map(|staffing| &staffing.stations);
    let mut rostered = study
        .rostering
        .iter()
        .flat_map(|rostering| &rostering.groups);
    staffed.any(|staffed| staffed.group == Some(group))
        || rostered.any(|name| name.as_ref() == Some(&names(study)[group]))
}

/// Says so, if the cost leaves some groups out.
pub(super) fn note_of_cost(study: &Study) -> Option<String> {
    let names = names(study);
    let given = (0..names.len()).filter(|&group| !is_sought(study, group));
    let given = Vec::from_iter(given.map(|group| &names[group]));
    (1..names.len()).contains(&given.len()).then(|| {
        format!(
            "The plan's cost and staff hours leave out the servers that it gives to {}.",
            listed(given)
        )
    })
}

/// The staff of a plan that seeks some groups. `servers[period][group]` has what it gives, and `steady` has
/// each period's own study, if it has one.
pub(super) fn sought(
    first: &Study,
    steady: &[(usize, &Study)],
    results: &Results,
    grid: Grid,
    mut servers: Vec<Vec<u32>>,
) -> Result<Staff, Error> {
    let (hours, cost) = match results.rosters.first() {
        Some(roster) => take_roster(first, roster, &mut servers)?,
        None if steady.is_empty() => return Err(no_roster()),
        None => take_allocations(steady, results, grid, &mut servers)?,
    };
    Ok(Staff {
        servers: servers.iter().map(|period| period.iter().sum()).collect(),
        groups: servers,
        hours,
        cost,
    })
}

pub(super) fn no_roster() -> Error {
    Error::input("it has no roster to replay; `fuzzyq run` says why")
}

/// Gives the hours and the cost.
fn take_roster(
    study: &Study,
    roster: &Roster,
    servers: &mut [Vec<u32>],
) -> Result<(f64, f64), Error> {
    if roster.periods.len() != servers.len() {
        return Err(no_roster());
    }
    for (period, servers) in roster.periods.iter().zip(servers) {
        for group in (0..servers.len()).filter(|&group| is_sought(study, group)) {
            let name = Some(&names(study)[group]);
            let row = period
                .stations
                .iter()
                .find(|row| row.group.as_ref() == name);
            servers[group] = row.ok_or_else(no_roster)?.servers;
        }
    }
    Ok((roster.hours, roster.cost))
}

/// The same for steady periods without shifts. With no prices, an hour costs 1.
fn take_allocations(
    steady: &[(usize, &Study)],
    results: &Results,
    grid: Grid,
    servers: &mut [Vec<u32>],
) -> Result<(f64, f64), Error> {
    let unit = super::time_unit(results)?.seconds();
    let (mut hours, mut cost) = (0.0, 0.0);
    for &(period, study) in steady {
        let Some(staffing) = &study.staffing else {
            continue;
        };
        let is_priced =
            staffing.costs.is_some() || staffing.stations.iter().any(|staffed| staffed.cost != 1.0);
        let allocation = (results.allocations.iter())
            .find(|found| found.case.get("period") == study.case.get("period"));
        for (group, price) in
            (staffing.stations.iter()).filter_map(|staffed| Some((staffed.group?, staffed.cost)))
        {
            let mut rows = allocation.iter().flat_map(|found| &found.stations);
            let row = rows.find(|row| row.group.as_ref() == Some(&names(study)[group]));
            let row = row.ok_or_else(|| {
                Error::input(format!(
                    "the period {} has no number of servers; `fuzzyq run` says why",
                    grid.label(period)
                ))
            })?;
            servers[period][group] = row.servers;
            let worked = f64::from(row.scheduled) * grid.hours();
            hours += worked;
            cost += worked
                * if is_priced {
                    price * 3600.0 / unit
                } else {
                    1.0
                };
        }
    }
    Ok((hours, cost))
}
