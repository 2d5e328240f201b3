//! The rival: Erlang C for each period's mean rate and service over the days replayed, on the plan's own shifts.

use fuzzyq_fit::History;
use serde_json::{Value, json};

use crate::customers::Day;
use crate::plan::{DAY, Grid, Plan, Staff, run};
use crate::target::{Condition, Measure};

/// `None`, with a note of why, if there is no such staffing.
pub(crate) fn staff(
    plan: &Plan,
    target: &[Condition],
    history: &History,
    days: &[Day],
    notes: &mut Vec<String>,
) -> Option<Staff> {
    let exposures = exposures(history, plan.grid, days.len());
    let staff = servers(plan, target, days, &exposures).and_then(|servers| {
        match plan.scenario.get("shift") {
            Some(shifts) => cover(plan, shifts, &servers),
            None => Ok(Staff::by_period(
                servers,
                plan.grid,
                plan.scenario,
                plan.time_unit,
            )),
        }
    });
    let note = |why: String| {
        let why = why.lines().next().unwrap_or_default();
        notes.push(format!("There is no comparison with Erlang C: {why}"));
    };
    staff.map_err(note).ok()
}

/// The seconds for which the log watched each period. Counts may cover only a part of one.
fn exposures(history: &History, grid: Grid, days: usize) -> Vec<f64> {
    let whole = days as f64 * f64::from(grid.period);
    let tiles = |&interval: &u32| grid.period.is_multiple_of(interval);
    let Some(interval) = history.interval.filter(tiles) else {
        return vec![whole; grid.periods];
    };
    let mut seconds = vec![0.0; grid.periods];
    for rows in history
        .records
        .chunk_by(|a, b| (a.date, a.second) == (b.date, b.second))
    {
        let period = (rows[0].second + DAY - grid.start) % DAY / grid.period;
        if let Some(own) = seconds.get_mut(period as usize) {
            *own += f64::from(interval);
        }
    }
    // Rows off the grid can spill into a period in which none begins.
    let or_whole = |own: f64| if own > 0.0 { own } else { whole };
    seconds.into_iter().map(or_whole).collect()
}

fn servers(
    plan: &Plan,
    target: &[Condition],
    days: &[Day],
    exposures: &[f64],
) -> Result<Vec<u32>, String> {
    let known = target
        .iter()
        .filter(|condition| condition.measure != Measure::Abandoned);
    let target: Vec<_> = known.map(|condition| &condition.text).collect();
    if target.is_empty() {
        return Err("nobody gives up in it, so it cannot staff for p_abandon alone.".into());
    }
    let grid = plan.grid;
    let (mut arrivals, mut work) = (vec![0.0; grid.periods], vec![0.0; grid.periods]);
    for customer in days.iter().flat_map(|day| &day.customers) {
        arrivals[customer.period(grid)] += 1.0;
        work[customer.period(grid)] += customer.service;
    }
    // Where the plan is closed, so is its rival.
    let is_staffed = |&period: &usize| arrivals[period] > 0.0 && plan.staff.servers[period] > 0;
    let staffed: Vec<usize> = (0..grid.periods).filter(is_staffed).collect();
    if staffed.is_empty() {
        return Err("nobody came while the plan has servers.".into());
    }
    let case = |&period: &usize| {
        json!({
            "period": grid.label(period),
            "queue.arrival.rate": arrivals[period] / exposures[period] * plan.time_unit,
            "queue.service.mean": work[period] / arrivals[period] / plan.time_unit,
        })
    };
    let results = run(&json!({
        "time_unit": plan.scenario["time_unit"],
        "measures": ["utilization"],
        "queue": { "arrival": { "rate": 1 }, "service": { "mean": 1 } },
        "staffing": { "target": target },
        "sweep": { "cases": staffed.iter().map(case).collect::<Value>() },
    }));
    let results = results.map_err(|error| error.to_string())?;
    let mut servers = vec![0; grid.periods];
    for (&period, found) in staffed.iter().zip(&results.staffing) {
        let none = || {
            format!(
                "no number of servers meets the target at {}.",
                grid.label(period)
            )
        };
        servers[period] = found.servers.ok_or_else(none)?;
    }
    // Somebody must stay for those still waiting at the close.
    let last = grid.periods - 1;
    if !grid.repeats && plan.staff.servers[last] > 0 {
        servers[last] = servers[last].max(1);
    }
    Ok(servers)
}

/// The cheapest roster of these shifts with at least so many servers.
fn cover(plan: &Plan, shifts: &Value, servers: &[u32]) -> Result<Staff, String> {
    let grid = plan.grid;
    let mut scenario = json!({
        "time_unit": plan.scenario["time_unit"],
        "day": {
            "start": grid.label(0),
            "period": format!("{} s", grid.period),
            "repeat": grid.repeats,
            "queue": { "servers": servers },
        },
        "shift": shifts,
    });
    for key in ["shrinkage", "server_cost"] {
        if let Some(value) = plan.scenario["staffing"].get(key) {
            scenario["staffing"][key] = value.clone();
        }
    }
    let results = run(&scenario).map_err(|error| error.to_string())?;
    let roster = results
        .rosters
        .first()
        .filter(|roster| !roster.periods.is_empty());
    (roster.map(Staff::of_roster))
        .ok_or_else(|| "the plan's shifts cannot cover its servers.".into())
}
