//! From a tally to fuzzy rates. Times are in seconds and rates are per second.

mod cuts;
mod durations;
mod exposure;
mod screening;

pub(crate) use cuts::Cuts;
use jiff::civil::Date;

use crate::read::{Account, Log, Reason, Sums};
use crate::words::{clock, counted, listed};
use crate::{Error, Options};
use exposure::{Day, Observed};

/// Lets a scenario run when the file has no service times and no flag gives one.
const PLACEHOLDER_SERVICE: f64 = 180.0;
/// With fewer days than this, the cut at 0.2 reaches past the busiest day seen.
const FEW_DAYS: usize = 9;

#[derive(Debug)]
pub(crate) struct Model {
    /// Minutes in a period.
    pub(crate) by: usize,
    pub(crate) days: usize,
    pub(crate) dates: Option<(Date, Date)>,
    /// Never empty.
    pub(crate) periods: Vec<Period>,
    pub(crate) service_mean: Cuts,
    pub(crate) service_source: Source,
    pub(crate) service_cv: Option<f64>,
    pub(crate) patience_mean: Option<Cuts>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    Measured,
    Given,
    Placeholder,
}

#[derive(Debug)]
pub(crate) struct Period {
    pub(crate) label: String,
    /// The days on which it was observed.
    pub(crate) days: usize,
    pub(crate) arrival_rate: Cuts,
    pub(crate) service_mean: Cuts,
}

pub(crate) fn model(
    log: Log,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(Model, Account), Error> {
    let mut days = exposure::days(&log, options, notes)?;
    let Log {
        mut account,
        columns,
        ..
    } = log;
    notes.extend(screening::weekday_note(&days));
    if !options.keep_quiet_days {
        screening::drop_quiet_days(&mut days, &mut account, notes);
        screening::drop_gaps(&mut days, options.by, &mut account, notes);
    }
    notes.extend(screening::surge_note(&days, options.by));
    let daily: Vec<_> = days.iter().map(Day::total).collect();
    let total: Sums = daily.iter().sum();
    if total.arrivals == 0.0 {
        return Err(Error::input("every count is zero; check --count"));
    }

    // The means of intervals do not show how single services vary.
    let service_cv = durations::service_cv(&total).filter(|_| columns.count.is_none());
    let cv = service_cv.unwrap_or(1.0);
    let (service_mean, service_source) = match durations::service(&daily, cv) {
        Some(cuts) => (cuts, Source::Measured),
        None => unmeasured_service(options, notes)?,
    };
    let factors = durations::service_factors(&days, &total, cv);
    let periods = periods(&days, options.by, |period| {
        service_mean.map(|x| x * factors[period])
    });
    notes.extend(few_days_note(days.len(), &periods));

    let patience_mean = durations::patience(&daily);
    if patience_mean.is_none() {
        let why = match (columns.wait, &columns.abandoned) {
            (Some(_), Some(_)) => "nobody gave up after waiting",
            _ => "it takes a log with --wait and --abandoned",
        };
        notes.push(format!(
            "No patience was fitted ({why}), so in the plan nobody gives up."
        ));
    } else if account.rows(Reason::LeftAtOnce) as f64 > 0.1 * total.abandoned {
        notes.push(
            "Many gave up without waiting. They count as arrivals; if they never reached the \
             queue, the rates are that much too high."
                .into(),
        );
    }
    let model = Model {
        by: options.by,
        days: days.len(),
        dates: days[0].date.zip(days[days.len() - 1].date),
        periods,
        service_mean,
        service_source,
        service_cv,
        patience_mean,
    };
    Ok((model, account))
}

fn unmeasured_service(options: &Options, notes: &mut Vec<String>) -> Result<(Cuts, Source), Error> {
    if let Some(mean) = options.mean_service {
        return Ok((Cuts::crisp(mean), Source::Given));
    }
    if options.service.is_some() {
        return Err(Error::input(
            "no served customer has a service time above zero; check --service and --abandoned",
        ));
    }
    notes.push(format!(
        "ASSUMED a mean service time of {PLACEHOLDER_SERVICE} s, as none was found in the file. \
         The staffing means nothing until you give yours with --mean-service or --service."
    ));
    Ok((Cuts::crisp(PLACEHOLDER_SERVICE), Source::Placeholder))
}

/// The observed periods from the first with an arrival to the last.
fn periods(days: &[Day], by: usize, service_mean: impl Fn(usize) -> Cuts) -> Vec<Period> {
    let observed = |period: usize| days.iter().filter_map(move |day| day.periods[period]);
    let is_busy = |&period: &usize| observed(period).any(|seen| seen.sums.arrivals > 0.0);
    let busy: Vec<_> = (0..days[0].periods.len()).filter(is_busy).collect();
    let period = |period: usize| {
        let seen: Vec<_> = observed(period).collect();
        (!seen.is_empty()).then(|| Period {
            label: clock(period * by),
            days: seen.len(),
            arrival_rate: arrival_rate(&seen),
            service_mean: service_mean(period),
        })
    };
    (busy[0]..=busy[busy.len() - 1])
        .filter_map(period)
        .collect()
}

fn arrival_rate(seen: &[Observed]) -> Cuts {
    if let [day] = seen {
        return Cuts::of_count(day.sums.arrivals).map(|count| count / day.seconds);
    }
    let rates: Vec<_> = seen.iter().map(Observed::rate).collect();
    if rates.iter().all(|&rate| rate == 0.0) {
        return Cuts::crisp(0.0);
    }
    // Days that happen to agree are no proof against chance: the square root of a Poisson count
    // has a standard deviation of one half.
    let seconds = seen.iter().map(|day| day.seconds).fold(0.0, f64::max);
    Cuts::predicted(&rates, 0.5 / seconds.sqrt(), 0.0)
}

fn few_days_note(days: usize, periods: &[Period]) -> Option<String> {
    const CONFIDENCE: &str = "the cuts are confidence intervals for that day's rates, and other \
                              days will vary more";
    let once = periods.iter().filter(|period| period.days == 1);
    let once = listed(once.map(|period| period.label.clone()));
    if days == 1 {
        Some(format!("With a single day, {CONFIDENCE}."))
    } else if !once.is_empty() {
        Some(format!("Only one day covers {once}: there {CONFIDENCE}."))
    } else {
        let seen = counted(days as u64, "day");
        (days < FEW_DAYS).then(|| {
            format!("With only {seen}, the low cuts reach well past the days seen; more days narrow them.")
        })
    }
}
