//! Every day and period, for programs and for spreadsheets.

use fuzzyq_simulation::TracedPeriod;
use fuzzyq_text::round_significant;
use serde_json::{Map, Value, json};

use super::breakdown::occupancy;
use super::score::Score;
use crate::Replay;
use crate::classes::shown;
use crate::target::Criterion;
use crate::trial::Trial;

/// Few enough that the order of a sum does not show.
const DIGITS: usize = 9;

fn number(value: f64) -> Value {
    match value {
        f64::INFINITY => "inf".into(),
        // NaN becomes null.
        _ => round_significant(value, DIGITS).into(),
    }
}

fn cell(value: f64) -> String {
    match value.is_nan() {
        true => String::new(),
        false => round_significant(value, DIGITS).to_string(),
    }
}

/// A cell for text that may hold a name from the plan, which a spreadsheet must not take for a formula.
fn text_cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) {
        "'"
    } else {
        ""
    };
    let text = guard.to_owned() + &shown(text);
    match text.contains([',', ';', '"']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}

pub(crate) fn json(replay: &Replay) -> Value {
    let mut document = json!({
        "format": 1,
        "seed": replay.seed,
        "target": replay.target.iter().map(Criterion::shown).collect::<Value>(),
        "plan": null,
        "erlang_c": null,
    });
    for (key, staffing) in replay.trials() {
        document[key] = trial(replay, staffing);
    }
    document
}

fn trial(replay: &Replay, trial: &Trial) -> Value {
    let scored = |mut object: Value, score: Score| {
        let labels = replay
            .target
            .iter()
            .map(|condition| condition.label().to_owned());
        let measures: Map<_, _> = labels.zip(score.values.into_iter().map(number)).collect();
        object["arrivals"] = score.arrivals.into();
        object["met"] = score.met.into();
        object["measures"] = measures.into();
        object
    };
    let days = replay.days.iter().zip(&trial.days).map(|(day, periods)| {
        let date = day.date.map(|date| date.to_string());
        let mut object = scored(json!({ "date": date, "fitted": day.was_fitted }), replay.score(periods));
        let period = |(index, period)| {
            let heading = json!({ "period": replay.grid.label(index), "servers": trial.staff.servers[index] });
            let object = scored(heading, replay.score([period]));
            with_breakdown(replay, object, &[period], Some(index))
        };
        object["periods"] = periods.iter().enumerate().map(period).collect();
        with_breakdown(replay, object, &Vec::from_iter(periods), None)
    });
    let periods = replay.periods_met(trial.days.iter().flatten());
    let object = json!({
        "cost": number(trial.staff.cost),
        "hours": number(trial.staff.hours),
        "days_met": replay.days_met(trial).met,
        "periods_met": periods.met,
        "periods_judged": periods.judged,
        "days": days.collect::<Value>(),
    });
    with_breakdown(
        replay,
        object,
        &Vec::from_iter(trial.days.iter().flatten()),
        None,
    )
}

/// Adds any `classes` and `groups` to the object of these periods. `index` is their place in a day, if
/// they are not whole days.
fn with_breakdown(
    replay: &Replay,
    mut object: Value,
    periods: &[&TracedPeriod],
    index: Option<usize>,
) -> Value {
    let class = |(class, name)| {
        let (arrivals, values) = replay.of_class(class, periods);
        let labels = (replay.class_measures().into_iter()).map(|(label, _)| label.to_owned());
        let measures: Map<_, _> = labels.zip(values.into_iter().map(number)).collect();
        json!({ "class": name, "arrivals": arrivals, "measures": measures })
    };
    let group = |(group, name): (usize, &String)| {
        let utilization = number(occupancy(group, periods));
        match index.map(|index| replay.plan.staff.groups[index][group]) {
            Some(servers) => {
                json!({ "group": name, "servers": servers, "utilization": utilization })
            }
            None => {
                json!({ "group": name, "hours": number(replay.hours_of_group(group)), "utilization": utilization })
            }
        }
    };
    if !replay.classes.is_empty() {
        object["classes"] = replay.classes.iter().enumerate().map(class).collect();
    }
    if !replay.groups.is_empty() {
        object["groups"] = replay.groups.iter().enumerate().map(group).collect();
    }
    object
}

/// Each period of each day of a trial, with its date and clock time as two cells, and its place in the day.
fn dated<'a>(
    replay: &'a Replay,
    trial: &'a Trial,
) -> impl Iterator<Item = (String, usize, &'a TracedPeriod)> {
    replay
        .days
        .iter()
        .zip(&trial.days)
        .flat_map(move |(day, periods)| {
            let date = day.date.map(|date| date.to_string()).unwrap_or_default();
            let periods = periods.iter().enumerate();
            periods.map(move |(index, period)| {
                (
                    format!("{date},{}", replay.grid.label(index)),
                    index,
                    period,
                )
            })
        })
}

/// A row for each staffing, day, period and class.
pub(crate) fn classes_csv(replay: &Replay) -> String {
    let labels = Vec::from_iter(replay.class_measures().into_iter().map(|(label, _)| label));
    let mut text = format!("staffing,date,period,class,arrivals,{}\n", labels.join(","));
    for (key, trial) in replay.trials() {
        for (when, _, period) in dated(replay, trial) {
            for (class, name) in replay.classes.iter().enumerate() {
                let (arrivals, values) = replay.of_class(class, &[period]);
                let values = Vec::from_iter(values.into_iter().map(cell)).join(",");
                text += &format!("{key},{when},{},{arrivals},{values}\n", text_cell(name));
            }
        }
    }
    text
}

/// A row for each day, period and group.
pub(crate) fn groups_csv(replay: &Replay) -> String {
    let mut text = String::from("date,period,group,servers,utilization\n");
    for (when, index, period) in dated(replay, &replay.plan) {
        for (group, name) in replay.groups.iter().enumerate() {
            let (servers, busy) = (
                replay.plan.staff.groups[index][group],
                occupancy(group, &[period]),
            );
            text += &format!("{when},{},{servers},{}\n", text_cell(name), cell(busy));
        }
    }
    text
}

/// A row for each staffing, day and period.
pub(crate) fn csv(replay: &Replay) -> String {
    let flag = |flag: Option<bool>| flag.map(|flag| flag.to_string()).unwrap_or_default();
    let labels: Vec<_> = replay
        .target
        .iter()
        .map(Criterion::label)
        .map(text_cell)
        .collect();
    let mut text = format!(
        "staffing,date,fitted,period,servers,arrivals,met,{}\n",
        labels.join(",")
    );
    for (key, trial) in replay.trials() {
        for (day, periods) in replay.days.iter().zip(&trial.days) {
            let (date, fitted) = (
                day.date.map(|date| date.to_string()).unwrap_or_default(),
                flag(day.was_fitted),
            );
            for (index, period) in periods.iter().enumerate() {
                let (label, servers) = (replay.grid.label(index), trial.staff.servers[index]);
                let Score {
                    arrivals,
                    values,
                    met,
                } = replay.score([period]);
                let mut values: Vec<_> = values.iter().map(|&value| cell(value)).collect();
                values.resize(labels.len(), String::new());
                text += &format!(
                    "{key},{date},{fitted},{label},{servers},{arrivals},{},{}\n",
                    flag(met),
                    values.join(",")
                );
            }
        }
    }
    text
}
