//! `day.toml`: the periods as one day, in which each leaves its queue to the next.

use std::ops::Range;
use std::path::Path;

use fuzzyq_text::{ClockTime, MINUTES_A_DAY};

use super::classes::Customers;
use super::dates::span;
use super::scenario::{HOUR, durations, fuzzy, opening, source};
use super::shifts;
use crate::Options;
use crate::estimate::{FittedModel, MarginShares, Period};

/// One mean service for the whole day is solved exactly, and one for each period is simulated. The
/// first will do while it misses no period's load by more than this many times the load's square
/// root, which is the scale of the staff kept beyond it.
const TOLERATED_ERROR: f64 = 0.5;

pub(crate) fn day(model: &FittedModel, options: &Options, log_name: &Path) -> String {
    let title = format!(
        "Day from {}, fitted to {}",
        source(model, log_name),
        span(model)
    );
    let opening = opening(
        model,
        options,
        &title,
        "with queues carried over",
        "# Uncomment for these in every period, with their fuzzy bands. It takes some seconds more.\n# ",
    );
    let first = model.periods[0].index;
    let open = first..model.periods[model.periods.len() - 1].index + 1;
    let repeats = open.len() * model.by == MINUTES_A_DAY;
    let shifts = shifts::commented(&open, model.by, repeats);
    let (start, by) = (ClockTime::at_minute(first * model.by), model.by);
    let repeat = if repeats {
        "repeat = true  # round the clock, so shifts may pass midnight\n"
    } else {
        ""
    };

    let all = Customers::of(model);
    let tables: String = all
        .iter()
        .map(|&customers| tables(customers, options))
        .collect();
    let lists: String = all
        .iter()
        .map(|&customers| lists(customers, options, &open))
        .collect();
    format!(
        r#"{opening}
{shifts}{tables}
[day]
start = "{start}"
period = "{by} min"
{repeat}{lists}"#
    )
}

/// What holds all day.
fn tables(customers: Customers, options: &Options) -> String {
    let model = customers.model;
    let durations = durations(
        customers,
        options,
        &model.service_mean,
        service_differs(model),
    );
    let (heading, table) = (customers.heading(), customers.table());
    format!("{heading}{durations}\n[{table}.arrival]\nper = \"1 h\"\n")
}

/// What changes over the periods in `open`.
fn lists(customers: Customers, options: &Options, open: &Range<usize>) -> String {
    let model = customers.model;
    // A period that no day observed is closed.
    let list = |number: &str, value: &dyn Fn(Option<&Period>) -> String| -> String {
        let line = |index: usize| {
            let period = model.periods.iter().find(|period| period.index == index);
            format!(
                "  # {}\n  {},\n",
                ClockTime::at_minute(index * model.by),
                value(period)
            )
        };
        let lines: String = open.clone().map(line).collect();
        format!("{} = [\n{lines}]\n", customers.toml_key(number))
    };
    let mut text = list("arrival.rate", &|period| {
        period.map_or("0".into(), |seen| fuzzy(&seen.arrival_rate, HOUR))
    });
    if service_differs(model) {
        let (share, scale) = (
            MarginShares::of(model).service,
            1.0 / options.unit().seconds(),
        );
        text += match customers.class {
            Some(_) => {
                "# This class's service differs enough between periods to change the staff.\n"
            }
            None => {
                "# Service differs enough between periods to change the staff, so the day is simulated.\n\
                 # To have it solved exactly, drop this list and uncomment the mean under [queue.service].\n"
            }
        };
        text += &list("service.mean", &|period| {
            let mean = period.map_or(&model.service_mean, |seen| &seen.service_mean);
            fuzzy(&mean.narrowed(share), scale)
        });
    }
    text
}

fn service_differs(model: &FittedModel) -> bool {
    model.periods.iter().any(|period| {
        let rate = period.arrival_rate.typical();
        let load = rate * period.service_mean.typical();
        let error = load - rate * model.service_mean.typical();
        error.abs() > TOLERATED_ERROR * load.sqrt()
    })
}
