//! `day.toml`: the periods as one day, in which each leaves its queue to the next.

use std::path::Path;

use fuzzyq_text::{ClockTime, MINUTES_A_DAY};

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
    let durations = durations(model, options, &model.service_mean, service_differs(model));
    let (start, by) = (ClockTime::at_minute(first * model.by), model.by);
    let repeat = if repeats {
        "repeat = true  # round the clock, so shifts may pass midnight\n"
    } else {
        ""
    };

    // A period that no day observed is closed.
    let list = |value: &dyn Fn(Option<&Period>) -> String| -> String {
        let line = |index: usize| {
            let period = model.periods.iter().find(|period| period.index == index);
            format!(
                "  # {}\n  {},\n",
                ClockTime::at_minute(index * by),
                value(period)
            )
        };
        open.clone().map(line).collect()
    };
    let rates = list(&|period| period.map_or("0".into(), |seen| fuzzy(&seen.arrival_rate, HOUR)));
    let mut text = format!(
        r#"{opening}
{shifts}{durations}
[queue.arrival]
per = "1 h"

[day]
start = "{start}"
period = "{by} min"
{repeat}queue.arrival.rate = [
{rates}]
"#
    );
    if service_differs(model) {
        let (share, scale) = (
            MarginShares::of(model).service,
            1.0 / options.unit().seconds(),
        );
        let means = list(&|period| {
            let mean = period.map_or(&model.service_mean, |seen| &seen.service_mean);
            fuzzy(&mean.narrowed(share), scale)
        });
        text += &format!(
            "# Service differs enough between periods to change the staff, so the day is simulated.\n\
             # To have it solved exactly, drop this list and uncomment the mean under [queue.service].\n\
             queue.service.mean = [\n{means}]\n"
        );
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
