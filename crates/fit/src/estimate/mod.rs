//! From a tally to fuzzy rates. Times are in seconds and rates are per second.

mod arrivals;
mod busyness;
mod classes;
mod counts;
mod cuts;
mod durations;
mod joint;
mod mixed;
mod model;
mod overdispersion;
mod screening;
mod shape;
mod spread;
mod surges;

use std::ops::Range;

pub(crate) use classes::{shows_patience, shows_service};
pub(crate) use cuts::Cuts;
use fuzzyq_text::ClockTime;
pub(crate) use joint::MarginShares;
pub(crate) use model::{FittedClass, FittedModel, Period, ServiceSource};
pub(crate) use screening::drop_quiet_days;

use crate::cancellation::Cancellation;
use crate::read::{Account, Day, Log, Reason, RowKind, Sums};
use crate::words::{counted, time_span};
use crate::{Error, Options};

/// Lets a scenario run when the file has no service times and no flag gives one.
const PLACEHOLDER_SERVICE: f64 = 180.0;
/// With fewer days than this, how much days differ is itself little known.
const FEW_DAYS: usize = 5;
/// Past this share of a period, a service is too long for the period to be a steady state.
const LONG_SERVICE: f64 = 0.2;
/// Past this share of those who gave up, those who did so at once deserve a note.
const MANY_LEFT_AT_ONCE: f64 = 0.1;
/// No queue keeps this many servers busy at once.
const ABSURD_LOAD: f64 = 1e6;

pub(crate) fn model(
    log: &mut Log,
    options: &Options,
    cancellation: Cancellation,
    notes: &mut Vec<String>,
) -> Result<FittedModel, Error> {
    let by = log.by;
    if !options.log.keep_quiet_days {
        screening::drop_quiet_days(&mut log.days, &mut log.account, notes);
        screening::drop_gaps(&mut log.days, by, &mut log.account, notes);
    }
    let days = &log.days;
    let open =
        open_periods(days).ok_or_else(|| Error::input("every count is zero; check --count"))?;
    let total = Day::total_of(days);
    let arrivals = arrivals::fit(days, open.clone(), by, options, cancellation, notes)?;

    // The means of intervals do not show how single services vary.
    let service_cv =
        durations::service_cv(&total).filter(|_| !matches!(log.row, RowKind::Interval { .. }));
    let cv = service_cv.unwrap_or(1.0);
    let measured = durations::service(days, open.clone(), cv, cancellation, notes)?;
    let (service_mean, services, service_source) = match measured {
        Some((whole_day, periods)) => (whole_day, periods, ServiceSource::Measured),
        None => {
            let (mean, source) = unmeasured_service(options, notes)?;
            (mean.clone(), vec![mean; open.len()], source)
        }
    };
    let period = |(period, service_mean): (usize, Cuts)| {
        let seen = days.iter().filter_map(|day| day.periods[period]);
        let days = seen.clone().count();
        (days > 0).then(|| Period {
            label: ClockTime::at_minute(period * by).to_string(),
            index: period,
            days,
            arrivals: seen.map(|seen| seen.sums.arrivals).sum(),
            arrival_rate: arrivals.period(period - open.start).rate(),
            service_mean,
        })
    };
    let mut model = FittedModel {
        by,
        days: days.len(),
        dates: days.iter().filter_map(|day| day.date).collect(),
        periods: open.clone().zip(services).filter_map(period).collect(),
        service_mean,
        service_source,
        service_cv,
        patience_mean: durations::patience(days, cancellation, notes)?,
        classes: Vec::new(),
    };
    check_load(&model)?;
    notes.extend(few_days_note(model.days));
    notes.extend(long_service_note(&model));
    notes.extend(patience_note(
        &model,
        log.has_patience,
        &log.account,
        &total,
    ));
    model.classes = classes::fit(log, &model, open, options, cancellation, notes)?;
    Ok(model)
}

/// From the first period with an arrival to the last.
fn open_periods(days: &[Day]) -> Option<Range<usize>> {
    let has_arrivals =
        |day: &Day, period: usize| day.periods[period].is_some_and(|seen| seen.sums.arrivals > 0.0);
    let is_busy = |&period: &usize| days.iter().any(|day| has_arrivals(day, period));
    let all = 0..days.first()?.periods.len();
    Some(all.clone().find(is_busy)?..all.rev().find(is_busy)? + 1)
}

fn unmeasured_service(
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(Cuts, ServiceSource), Error> {
    if let Some(mean) = options.log.mean_service {
        return Ok((Cuts::crisp(mean), ServiceSource::Given));
    }
    if options.log.service.is_some() {
        return Err(Error::input(
            "no served customer has a service time above zero; check --service and --abandoned",
        ));
    }
    notes.push(format!(
        "ASSUMED a mean service time of {PLACEHOLDER_SERVICE} s, as none was found in the file. \
         The staffing means nothing until you give yours with --mean-service or --service."
    ));
    Ok((Cuts::crisp(PLACEHOLDER_SERVICE), ServiceSource::Placeholder))
}

fn check_load(model: &FittedModel) -> Result<(), Error> {
    let load = |period: &Period| period.arrival_rate.typical() * period.service_mean.typical();
    let absurd = model
        .periods
        .iter()
        .find(|period| load(period) > ABSURD_LOAD);
    match absurd.filter(|_| model.service_source == ServiceSource::Measured) {
        Some(period) => Err(Error::input(format!(
            "as read, {:.0} servers would be busy at {}, with a mean service of {}; check --count, \
             --service and --unit",
            load(period),
            period.label,
            time_span(period.service_mean.typical())
        ))),
        None => Ok(()),
    }
}

fn few_days_note(days: usize) -> Option<String> {
    match days {
        1 => Some(
            "With a single day, the cuts are confidence intervals for that day's rates, and other \
             days will vary more."
                .into(),
        ),
        ..FEW_DAYS => Some(format!(
            "With only {}, how much days differ is little known; more days would tell.",
            counted(days as u64, "day")
        )),
        _ => None,
    }
}

fn long_service_note(model: &FittedModel) -> Option<String> {
    let (service, period) = (model.service_mean.typical(), 60.0 * model.by as f64);
    let is_known = model.service_source != ServiceSource::Placeholder;
    (is_known && service > LONG_SERVICE * period).then(|| {
        format!(
            "WARNING: service ({}) is long beside a period ({}). The plan takes each period as a \
             steady state, but those present came in earlier ones: it will have too many servers as \
             arrivals rise, and too few as they fall. A longer --by evens that out.",
            time_span(service),
            time_span(period)
        )
    })
}

fn patience_note(
    model: &FittedModel,
    has_columns: bool,
    account: &Account,
    total: &Sums,
) -> Option<String> {
    if model.patience_mean.is_none() {
        let why = if has_columns {
            "nobody gave up after waiting"
        } else {
            "it takes --wait and --abandoned"
        };
        return Some(format!(
            "No patience was fitted ({why}), so in the plan nobody gives up."
        ));
    }
    (account.rows(Reason::LeftAtOnce) as f64 > MANY_LEFT_AT_ONCE * total.abandoned).then(|| {
        "Many gave up without waiting. They count as arrivals; if they never reached the queue, \
         the rates are that much too high."
            .into()
    })
}
