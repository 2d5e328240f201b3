//! The tables for the terminal, and the verdict below them.

use fuzzyq_queue::{Dimension, Kind};

use super::breakdown::occupancy;
use super::score::{Count, Score};
use crate::Replay;
use crate::classes::shown;
use crate::target::Criterion;
use crate::trial::Trial;

type Row = Vec<String>;

const RIVAL: &str = "Erlang C";

pub(crate) fn summary(replay: &Replay) -> String {
    let target: Vec<_> = replay.target.iter().map(Criterion::shown).collect();
    let mut text = format!(
        "{}\n{}\n{}{}Target: {}\n",
        periods(replay),
        days(replay),
        classes(replay),
        groups(replay),
        target.join(" and ")
    );
    text += &verdict(replay, "The plan", &replay.plan);
    if let Some(rival) = &replay.erlang_c {
        text += &verdict(replay, RIVAL, rival);
        text +=
            "Erlang C is staffed for each period's mean rate and service over these same days.\n";
        if replay.classes.len() > 1 {
            text += "It takes the classes as one, and asks of all what the target asks of any.\n";
        }
    }
    text + &replay.provenance + "\n"
}

fn verdict(replay: &Replay, name: &str, trial: &Trial) -> String {
    let (days, periods) = (
        replay.days_met(trial),
        replay.periods_met(trial.days.iter().flatten()),
    );
    let plural = |count: Count| if count.judged == 1 { "" } else { "s" };
    let (cost, hours) = (amount(trial.staff.cost), amount(trial.staff.hours));
    let price = if cost == hours {
        format!("{hours} staff hours")
    } else {
        format!("{cost} ({hours} staff hours)")
    };
    format!(
        "{name} met the target on {} day{} and in {} period{} ({:.0}%), at a cost of {price} a day.\n",
        fraction(days),
        plural(days),
        fraction(periods),
        plural(periods),
        100.0 * periods.met as f64 / periods.judged as f64,
    )
}

fn periods(replay: &Replay) -> String {
    let row = |period: usize| {
        let arrivals = replay.score(replay.plan.period(period)).arrivals as f64;
        let mut row = vec![
            replay.grid.label(period),
            format!("{:.1}", arrivals / replay.days.len() as f64),
        ];
        for (_, trial) in replay.trials() {
            row.push(trial.staff.servers[period].to_string());
            row.extend(values(replay, &replay.score(trial.period(period))));
            row.push(fraction(replay.periods_met(trial.period(period))));
        }
        row
    };
    let columns = [&["servers"], &labels(replay)[..], &["days met"]].concat();
    table(
        replay,
        &["period", "arrivals"],
        &columns,
        (0..replay.grid.periods).map(row),
    )
}

fn days(replay: &Replay) -> String {
    let row = |index: usize| {
        let day = &replay.days[index];
        let date = day.date.map_or("undated".into(), |date| date.to_string());
        let mark = if day.was_fitted == Some(true) {
            " (fitted)"
        } else {
            ""
        };
        let mut row = vec![
            date + mark,
            replay.score(&replay.plan.days[index]).arrivals.to_string(),
        ];
        for (_, trial) in replay.trials() {
            let score = replay.score(&trial.days[index]);
            row.extend(values(replay, &score));
            row.push(if score.met == Some(true) { "yes" } else { "no" }.into());
            row.push(fraction(replay.periods_met(&trial.days[index])));
        }
        row
    };
    let columns = [&labels(replay)[..], &["met", "periods met"]].concat();
    table(
        replay,
        &["day", "arrivals"],
        &columns,
        (0..replay.days.len()).map(row),
    )
}

/// Over all the days, with a blank line below. Empty without classes.
fn classes(replay: &Replay) -> String {
    if replay.classes.is_empty() {
        return String::new();
    }
    let (labels, kinds): (Vec<_>, Vec<_>) = replay.class_measures().into_iter().unzip();
    let row = |(class, name): (usize, &String)| {
        let of_trial =
            |trial: &Trial| replay.of_class(class, &Vec::from_iter(trial.days.iter().flatten()));
        let mut row = vec![shown(name), of_trial(&replay.plan).0.to_string()];
        for (_, trial) in replay.trials() {
            row.extend(
                kinds
                    .iter()
                    .zip(of_trial(trial).1)
                    .map(|(&kind, value)| figure(kind, value)),
            );
        }
        row
    };
    let rows = replay.classes.iter().enumerate().map(row);
    table(replay, &["class", "arrivals"], &labels, rows) + "\n"
}

/// The same for groups, beside which there is no rival.
fn groups(replay: &Replay) -> String {
    if replay.groups.is_empty() {
        return String::new();
    }
    let periods = Vec::from_iter(replay.plan.days.iter().flatten());
    let row = |(group, name): (usize, &String)| {
        let busy = figure(Kind::Utilization, occupancy(group, &periods));
        vec![shown(name), amount(replay.hours_of_group(group)), busy]
    };
    let rows = replay.groups.iter().enumerate().map(row);
    table(replay, &["group"], &["hours a day", "occupancy"], rows) + "\n"
}

fn labels(replay: &Replay) -> Vec<&str> {
    replay.target.iter().map(Criterion::label).collect()
}

/// The `shared` columns, and then the plan and its rival each over the same `columns`.
fn table(
    replay: &Replay,
    shared: &[&str],
    columns: &[&str],
    rows: impl Iterator<Item = Row>,
) -> String {
    let header = shared.iter().chain(replay.trials().flat_map(|_| columns));
    let header: Row = header.map(|&name| name.to_owned()).collect();
    let rows: Vec<Row> = [header].into_iter().chain(rows).collect();
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let span = |widths: &[usize]| widths.iter().map(|width| width + 2).sum::<usize>() - 2;

    let mut text = " ".repeat(span(&widths[..shared.len()]));
    for (name, widths) in ["plan", RIVAL]
        .iter()
        .zip(widths[shared.len()..].chunks(columns.len()))
    {
        text += &format!("  {:-^1$}", format!(" {name} "), span(widths));
    }
    for row in &rows {
        text += &format!("\n{:<1$}", row[0], widths[0]);
        for (cell, &width) in row.iter().zip(&widths).skip(1) {
            text += &format!("  {cell:>width$}");
        }
    }
    text + "\n"
}

fn values(replay: &Replay, score: &Score) -> Row {
    let value = |(index, condition): (usize, &Criterion)| {
        figure(
            condition.measure.kind,
            *score.values.get(index).unwrap_or(&f64::NAN),
        )
    };
    replay.target.iter().enumerate().map(value).collect()
}

fn figure(kind: Kind, value: f64) -> String {
    match kind.traits().dimension {
        _ if value.is_nan() => "-".into(),
        Dimension::Time => format!("{value:.1} s"),
        _ => format!("{:.1}%", 100.0 * value),
    }
}

fn fraction(count: Count) -> String {
    match count.judged {
        0 => "-".into(),
        judged => format!("{} of {judged}", count.met),
    }
}

fn amount(value: f64) -> String {
    fuzzyq_text::round_decimals(value, 2).to_string()
}
