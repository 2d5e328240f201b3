//! The rival: Erlang C for each period's mean rate and service over the days replayed, on the plan's own shifts.

use fuzzyq::Scenario;
use fuzzyq_fit::History;
use fuzzyq_queue::Kind;
use fuzzyq_study::Grid;
use serde_json::{Value, json};

use crate::customers::{Day, period_of};
use crate::plan::{Plan, Staff};
use crate::target::Criterion;

/// # Errors
/// Why there is no such staffing.
pub(crate) fn staff(
    plan: &Plan,
    target: &[Criterion],
    history: &History,
    days: &[Day],
) -> Result<Staff, String> {
    if plan.has_groups() {
        return Err("it knows neither groups of servers nor chats.".into());
    }
    let exposures = exposures(history, plan.grid, days.len());
    let needs = servers(plan, target, days, &exposures)?;
    (plan.hiring.staff(&needs)).ok_or_else(|| "the plan's shifts cannot cover its servers.".into())
}

/// What a replay says when it has no rival.
pub(crate) fn note_of_absence(why: &str) -> String {
    let why = why.lines().next().unwrap_or_default();
    format!("There is no comparison with Erlang C: {why}")
}

/// The seconds for which the log watched each period. Counts may cover only a part of one.
fn exposures(history: &History, grid: Grid, days: usize) -> Vec<f64> {
    let whole = days as f64 * grid.period as f64;
    let tiles = |&interval: &u32| grid.period.is_multiple_of(interval.into());
    let Some(interval) = history.interval.filter(tiles) else {
        return vec![whole; grid.periods];
    };
    let mut seconds = vec![0.0; grid.periods];
    for rows in history
        .records
        .chunk_by(|a, b| (a.date, a.second) == (b.date, b.second))
    {
        let period = (u64::from(rows[0].second) + Grid::DAY - grid.start) % Grid::DAY / grid.period;
        if let Some(watched) = seconds.get_mut(period as usize) {
            *watched += f64::from(interval);
        }
    }
    // Rows off the grid can spill into a period in which none begins.
    let or_whole = |watched: f64| if watched > 0.0 { watched } else { whole };
    seconds.into_iter().map(or_whole).collect()
}

fn servers(
    plan: &Plan,
    target: &[Criterion],
    days: &[Day],
    exposures: &[f64],
) -> Result<Vec<u32>, String> {
    let is_of_losses =
        |criterion: &&Criterion| matches!(criterion.measure.kind, Kind::Abandoned | Kind::Blocked);
    let (losses, known): (Vec<_>, Vec<_>) = target.iter().partition(is_of_losses);
    if known.is_empty() {
        let losses: Vec<&str> = losses.into_iter().map(Criterion::label).collect();
        return Err(format!(
            "nobody gives up or is turned away in it, so it cannot staff for {} alone.",
            losses.join(" and ")
        ));
    }
    // With one class, it asks of everyone what the plan asks of any.
    let mut target: Vec<&str> = Vec::new();
    for condition in known.into_iter().map(Criterion::unscoped) {
        if !target.contains(&condition) {
            target.push(condition);
        }
    }
    let unit = plan.time_unit.seconds();
    let grid = plan.grid;
    let (mut arrivals, mut work) = (vec![0.0; grid.periods], vec![0.0; grid.periods]);
    for customer in days.iter().flat_map(|day| &day.logged.customers) {
        arrivals[period_of(customer.arrival, grid)] += 1.0;
        work[period_of(customer.arrival, grid)] += customer.service;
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
            "queue.arrival.rate": arrivals[period] / exposures[period] * unit,
            "queue.service.mean": work[period] / arrivals[period] / unit,
        })
    };
    let scenario = json!({
        "time_unit": plan.time_unit.symbol(),
        "measures": ["utilization"],
        "queue": { "arrival": { "rate": 1 }, "service": { "mean": 1 } },
        "staffing": { "target": target },
        "sweep": { "cases": staffed.iter().map(case).collect::<Value>() },
    });
    let results = Scenario::from_json("replay", &scenario.to_string())
        .and_then(|scenario| fuzzyq::run(&scenario))
        .map_err(|error| error.to_string())?;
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
    if !plan.repeats && plan.staff.servers[last] > 0 {
        servers[last] = servers[last].max(1);
    }
    Ok(servers)
}
