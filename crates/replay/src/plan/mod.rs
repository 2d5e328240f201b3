//! What a replay takes from results: the servers of each period, their cost and their target.

mod grid;
mod source;

use fuzzyq::Scenario;
use fuzzyq::results::{Results, Roster, Staffing};
pub(crate) use grid::{DAY, Grid, common_step};
use serde_json::{Value, json};
pub use source::Source;

use crate::Error;
use crate::target::{seconds, share};
use grid::clock_time;

/// The keys of a queue that change who is served when, which a replay would have to ignore.
const NOT_REPLAYED: [&str; 12] = [
    "balking",
    "batch",
    "breakdown",
    "capacity",
    "class",
    "discipline",
    "lines",
    "population",
    "repair",
    "retrial",
    "start_at",
    "vacation",
];

/// The people of one day.
#[derive(Debug, Clone)]
pub(crate) struct Staff {
    /// At work in each period.
    pub(crate) servers: Vec<u32>,
    /// Those scheduled, before shrinkage.
    pub(crate) hours: f64,
    pub(crate) cost: f64,
}

impl Staff {
    pub(crate) fn of_roster(roster: &Roster) -> Self {
        Self {
            servers: roster.periods.iter().map(|period| period.servers).collect(),
            hours: roster.hours,
            cost: roster.cost,
        }
    }

    /// With each period staffed on its own, at the scenario's `shrinkage` and `server_cost`.
    pub(crate) fn by_period(
        servers: Vec<u32>,
        grid: Grid,
        scenario: &Value,
        time_unit: f64,
    ) -> Self {
        let number = |key: &str| match &scenario["staffing"][key] {
            Value::String(text) => share(text),
            other => other.as_f64(),
        };
        let at_work = 1.0 - number("shrinkage").unwrap_or(0.0);
        // 21 / (1 - 0.3) is 30.000000000000004 in floating point.
        let scheduled = servers
            .iter()
            .map(|&own| (f64::from(own) / at_work - 1e-9).ceil());
        let hours = scheduled.sum::<f64>() * grid.hours();
        let hourly = number("server_cost").map_or(1.0, |cost| cost * 3600.0 / time_unit);
        Self {
            servers,
            hours,
            cost: hours * hourly,
        }
    }
}

pub(crate) struct Plan<'a> {
    pub(crate) scenario: &'a Value,
    /// In seconds.
    pub(crate) time_unit: f64,
    pub(crate) grid: Grid,
    pub(crate) staff: Staff,
    /// Empty if the servers were given.
    pub(crate) target: Vec<String>,
    /// The customers there at the start.
    pub(crate) present: usize,
}

impl<'a> Plan<'a> {
    pub(crate) fn read(source: &'a Source) -> Result<Self, Error> {
        let (results, scenario) = (&source.results, &source.results.scenario);
        check_features(scenario)?;
        let time_unit = (results.time_unit.as_deref())
            .and_then(|unit| seconds(unit, 1.0))
            .ok_or_else(|| {
                Error::input("a plan needs a `time_unit`, to set it against the log's clock")
            })?;
        let (grid, staff) = if scenario["day"].is_object() {
            of_day(results, time_unit)?
        } else {
            let (grid, servers) = of_sweep(&results.staffing)?;
            (grid, Staff::by_period(servers, grid, scenario, time_unit))
        };
        if staff.servers.iter().all(|&servers| servers == 0) {
            return Err(Error::input("the plan has no servers in any period"));
        }
        let target = (results.rosters.first().map(|roster| &roster.target))
            .or(results.staffing.first().map(|staffing| &staffing.target));
        Ok(Self {
            scenario,
            time_unit,
            grid,
            staff,
            target: target.cloned().unwrap_or_default(),
            present: scenario["day"]["present"].as_u64().unwrap_or(0) as usize,
        })
    }

    /// The likeliest mean, in seconds, of the `service` or `patience` under `[queue]`.
    pub(crate) fn mean(&self, duration: &str) -> Option<f64> {
        // With a server for everyone, the time present is that duration, however it is written.
        let mut probe = json!({
            "time_unit": self.scenario["time_unit"],
            "measures": ["W"],
            "queue": { "servers": "inf", "arrival": { "rate": 1 }, "service": self.scenario["queue"].get(duration)? },
        });
        if let Some(parameters) = self.scenario.get("parameters") {
            probe["parameters"] = parameters.clone();
        }
        let answer = run(&probe).ok()?.answers.into_iter().next()?;
        let core = answer.cuts.last().map(|cut| cut.lower.midpoint(cut.upper));
        Some(core.unwrap_or(answer.value) * self.time_unit)
    }
}

/// Answers a scenario of our own making.
pub(crate) fn run(scenario: &Value) -> Result<Results, fuzzyq::Error> {
    fuzzyq::run(&Scenario::from_json("replay", &scenario.to_string())?)
}

fn check_features(scenario: &Value) -> Result<(), Error> {
    let refusal = |key: &str| {
        Err(Error::input(format!(
            "a replay is of one first-come queue with patience, and cannot honour `{key}`"
        )))
    };
    if scenario.get("station").is_some() {
        return refusal("station");
    }
    let cases = scenario["sweep"]["cases"].as_array().into_iter().flatten();
    let tables = [
        &scenario["queue"],
        &scenario["queue"]["arrival"],
        &scenario["day"]["queue"],
        &scenario["sweep"],
    ];
    for (key, value) in (tables.into_iter().chain(cases))
        .filter_map(Value::as_object)
        .flatten()
    {
        let name = key
            .trim_start_matches("queue.")
            .split('.')
            .next()
            .unwrap_or_default();
        let is_default =
            (name == "discipline" && value == "fcfs") || (name == "capacity" && value == "inf");
        if NOT_REPLAYED.contains(&name) && !is_default {
            return refusal(key);
        }
    }
    Ok(())
}

fn of_day(results: &Results, time_unit: f64) -> Result<(Grid, Staff), Error> {
    if results.days.len().max(results.rosters.len()) > 1 {
        return Err(Error::input(
            "the sweep makes several plans; replay one at a time",
        ));
    }
    let (scenario, day) = (&results.scenario, &results.scenario["day"]);
    let given = results.days.first().map_or(&[][..], |day| &day.periods);
    let roster = results.rosters.first();
    if roster.is_some_and(|roster| roster.periods.is_empty()) {
        return Err(Error::input(
            "it has no roster to replay; `fuzzyq run` says why",
        ));
    }
    let period = match &day["period"] {
        Value::String(text) => seconds(text, time_unit),
        other => other.as_f64().map(|length| length * time_unit),
    };
    let first = roster
        .map(|roster| &roster.periods[0].period)
        .or(given.first().map(|own| &own.period));
    let grid = Grid {
        start: first.and_then(|label| clock_time(label)).unwrap_or(0),
        period: period.unwrap_or(0.0).round() as u32,
        periods: roster.map_or(given.len(), |roster| roster.periods.len()),
        repeats: day["repeat"] == true,
    }
    .checked()?;
    if let Some(roster) = roster {
        return Ok((grid, Staff::of_roster(roster)));
    }
    if given.iter().any(|period| period.servers.is_infinite()) {
        return Err(Error::input(
            "it has a server for everyone, so nobody could wait",
        ));
    }
    let servers = given.iter().map(|period| period.servers as u32).collect();
    Ok((grid, Staff::by_period(servers, grid, scenario, time_unit)))
}

/// A sweep with one case a period, as `fit` writes. The periods that it skips are closed.
fn of_sweep(cases: &[Staffing]) -> Result<(Grid, Vec<u32>), Error> {
    let time = |case: &Staffing| clock_time(case.case.get("period")?.as_str()?);
    let times: Option<Vec<u32>> = cases.iter().map(time).collect();
    let Some(times @ [start, _, ..]) = times.as_deref() else {
        return Err(Error::input(
            "this is no plan for a day; replay a scenario with a [day], or with [staffing] and a \
             sweep whose column `period` has two or more clock times, as `fuzzyq fit` writes",
        ));
    };
    let offsets: Vec<u32> = times
        .iter()
        .map(|time| (time + DAY - start) % DAY)
        .collect();
    if let Some(at) = offsets.windows(2).position(|pair| pair[0] >= pair[1]) {
        return Err(Error::input(format!(
            "the period {} is repeated or out of order; list each once, from the first to the last",
            cases[at + 1].case["period"]
        )));
    }
    let period = common_step(offsets.iter().copied());
    let mut servers = vec![0; (offsets[offsets.len() - 1] / period) as usize + 1];
    for (case, offset) in cases.iter().zip(offsets) {
        let refusal = |why: &str| Error::input(format!("the period {} {why}", case.case["period"]));
        if case.target != cases[0].target {
            return Err(refusal(
                "has a target of its own, and a replay judges all by one",
            ));
        }
        servers[(offset / period) as usize] = (case.servers)
            .ok_or_else(|| refusal("has no number of servers; `fuzzyq run` says why"))?;
    }
    let grid = Grid {
        start: *start,
        period,
        periods: servers.len(),
        repeats: servers.len() as u32 * period == DAY,
    };
    Ok((grid.checked()?, servers))
}
