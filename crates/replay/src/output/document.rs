//! Every day and period, for programs and for spreadsheets.

use fuzzyq_text::round_significant;
use serde_json::{Map, Value, json};

use super::score::Score;
use crate::Replay;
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
            scored(heading, replay.score([period]))
        };
        object["periods"] = periods.iter().enumerate().map(period).collect();
        object
    });
    let periods = replay.periods_met(trial.days.iter().flatten());
    json!({
        "cost": number(trial.staff.cost),
        "hours": number(trial.staff.hours),
        "days_met": replay.days_met(trial).met,
        "periods_met": periods.met,
        "periods_judged": periods.judged,
        "days": days.collect::<Value>(),
    })
}

/// Holds dates, clock times, numbers and the names of measures only, so no text of the user's can
/// become a spreadsheet formula.
pub(crate) fn csv(replay: &Replay) -> String {
    let flag = |flag: Option<bool>| flag.map(|flag| flag.to_string()).unwrap_or_default();
    let labels: Vec<_> = replay.target.iter().map(Criterion::label).collect();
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
