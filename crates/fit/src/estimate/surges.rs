//! Hours and days so unlike the rest that they would set the cuts for every other day.
//!
//! Only what is rare is set aside. What comes on more than one day in ten is ordinary variation,
//! which a plan has to cover.

use std::ops::Range;

use jiff::civil::Date;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::busyness::{DayTotal, mean};
use super::counts::{Count, Margins};
use super::mixed::day_totals;
use super::overdispersion::Overdispersion;
use super::spread::{LEAST_VARIANCE, z_score};
use crate::Error;
use crate::cancellation::Cancellation;

/// The chance of finding a surge in a file that has none.
const FALSE_ALARM: f64 = 0.01;
/// A surge is this many times the usual or more, and a lull as many times less.
const LEAST_RATIO: f64 = 1.5;
/// The least ratio for the only day of its weekday, which may be like that every week.
const LEAST_RATIO_UNPAIRED: f64 = 2.0;
/// A run of periods lasts while each is in the outer 5% on its side.
const RUN_Z: f64 = 1.645;
/// The days needed to tell which of them is the outlier in one period.
const DAYS_FOR_PERIODS: usize = 3;
/// The days needed to tell that a whole day is an outlier, by the variance of the others.
const DAYS_FOR_DAYS: usize = 5;
/// The search is repeated up to so often, since a large surge masks smaller ones until set aside.
const ROUNDS: usize = 6;

/// A surge, or a lull.
#[derive(Debug)]
pub(super) struct Surge {
    pub(super) day: usize,
    /// `None` for the whole day.
    pub(super) periods: Option<Range<usize>>,
    /// Its events, over those that were to be expected.
    pub(super) count: Count,
}

/// The most outliers that so many days may have: one in ten.
fn most_outliers(days: usize) -> usize {
    (days / 10).max(1)
}

fn is_far(ratio: f64, least: f64) -> bool {
    ratio >= least || ratio <= 1.0 / least
}

/// Takes runs of outlying periods out of `counts`, and lists them.
pub(super) fn set_aside_periods(
    counts: &mut [Vec<Count>],
    cancellation: Cancellation,
) -> Result<Vec<Surge>, Error> {
    let observed = |period: usize| {
        counts
            .iter()
            .filter(|day| day[period].exposure > 0.0)
            .count()
    };
    let observed: Vec<_> = (0..counts[0].len()).map(observed).collect();
    let tests = observed.iter().sum::<usize>() as f64;
    // Bonferroni's correction, for a two-sided test of every period of every day.
    let critical = -Normal::standard().inverse_cdf(FALSE_ALARM / 2.0 / tests);
    let mut allowed: Vec<_> = (observed.iter())
        .map(|&days| {
            if days < DAYS_FOR_PERIODS {
                0
            } else {
                most_outliers(days)
            }
        })
        .collect();
    let mut surges = Vec::new();
    for _ in 0..ROUNDS {
        let margins = Margins::of(counts);
        let overdispersion = Overdispersion::of(counts, &margins, cancellation)?.pooled();
        let mut runs = outlying_runs(counts, &margins, overdispersion, &allowed, critical);
        // A surge raises what is expected of its day and period, which makes lulls of the rest.
        if runs.iter().any(|(z, ..)| *z > 0.0) {
            runs.retain(|(z, ..)| *z > 0.0);
        }
        runs.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        let found = surges.len();
        for (_, day, periods, count) in runs {
            if periods.clone().all(|period| allowed[period] > 0) {
                allowed[periods.clone()]
                    .iter_mut()
                    .for_each(|left| *left -= 1);
                counts[day][periods.clone()].fill(Count::default());
                let periods = Some(periods);
                surges.push(Surge {
                    day,
                    periods,
                    count,
                });
            }
        }
        if surges.len() == found {
            break;
        }
    }
    Ok(surges)
}

/// The runs whose joint z-score passes `critical`, with that score, their day and their count.
fn outlying_runs(
    counts: &[Vec<Count>],
    margins: &Margins,
    overdispersion: f64,
    allowed: &[usize],
    critical: f64,
) -> Vec<(f64, usize, Range<usize>, Count)> {
    let mut runs = Vec::new();
    for (day, row) in counts.iter().enumerate() {
        let judge = |period: usize| {
            let judged = against_others(row[period], day, period, margins, overdispersion);
            judged.filter(|_| allowed[period] > 0).unwrap_or_default()
        };
        let judged: Vec<_> = (0..row.len()).map(judge).collect();
        let side = |z: f64| i8::from(z > RUN_Z) - i8::from(z < -RUN_Z);
        let mut end = 0;
        for run in judged.chunk_by(|a, b| side(a.0) == side(b.0)) {
            let periods = end..end + run.len();
            end = periods.end;
            let joint = run.iter().map(|at| at.0).sum::<f64>() / (run.len() as f64).sqrt();
            let z = (run.iter().map(|at| at.0))
                .fold(joint, |a, b| if b.abs() > a.abs() { b } else { a });
            let count: Count = run.iter().map(|at| at.1).sum();
            if side(run[0].0) != 0 && z.abs() > critical && is_far(count.rate(), LEAST_RATIO) {
                runs.push((z, day, periods, count));
            }
        }
    }
    runs
}

/// The z-score of a count, and its events over those expected, by the other days and periods alone.
fn against_others(
    count: Count,
    day: usize,
    period: usize,
    margins: &Margins,
    overdispersion: f64,
) -> Option<(f64, Count)> {
    let (in_period, in_day) = (margins.periods[period], margins.days[day]);
    let (other_days, other_periods) = (
        in_period.events - count.events,
        in_day.events - count.events,
    );
    let rest_of_day = in_day.exposure - count.exposure * in_period.rate();
    if count.exposure == 0.0 || other_days < 1.0 || other_periods < 1.0 {
        return None;
    }
    let factor = other_periods / rest_of_day;
    let share = count.exposure * in_day.rate() / in_period.exposure;
    let other_exposure = in_period.exposure * (1.0 - share);
    let expected = count.exposure * factor * other_days / other_exposure;
    let leverage_odds = share / (1.0 - share) + (in_day.exposure / rest_of_day - 1.0);
    let variance = overdispersion * (1.0 + leverage_odds) + 1.0 / other_days + 1.0 / other_periods;
    let count = Count {
        exposure: expected,
        ..count
    };
    Some((z_score(count.events, expected, variance), count)).filter(|(z, _)| z.is_finite())
}

/// Takes outlying days out of `counts`, and lists them.
pub(super) fn set_aside_days(counts: &mut [Vec<Count>], dates: &[Option<Date>]) -> Vec<Surge> {
    let no_overdispersion = vec![0.0; counts[0].len()];
    let totals = day_totals(counts, dates, &Margins::of(counts), &no_overdispersion);
    let mut days: Vec<_> = (totals.into_iter().enumerate())
        .filter_map(|(day, total)| Some((day, total?)))
        .collect();
    if days.len() < DAYS_FOR_DAYS {
        return Vec::new();
    }
    days.sort_by(|a, b| a.1.root().total_cmp(&b.1.root()));
    let median = days[days.len() / 2].1.root();
    let distance = |day: &DayTotal| (day.root() - median).abs();
    days.sort_by(|a, b| distance(&b.1).total_cmp(&distance(&a.1)));
    let (suspects, rest) = days.split_at(most_outliers(days.len()));
    let (n, centre) = (rest.len() as f64, mean(rest.iter().map(|day| day.1.root())));
    let variance = mean(rest.iter().map(|day| (day.1.root() - centre).powi(2))) * n / (n - 1.0);
    let others: Count = rest.iter().map(|day| day.1.count).sum();
    let usual = others.rate();
    let student = StudentsT::new(0.0, 1.0, n - 1.0).expect("four days or more are left");
    let tail = FALSE_ALARM / 2.0 / days.len() as f64;
    let is_outlier = |day: &DayTotal| {
        let beyond =
            |variance: f64| (day.root() - centre).abs() / (variance * (1.0 + 1.0 / n)).sqrt();
        let weekday = |day: &DayTotal| day.date.map(Date::weekday);
        let paired = rest.iter().any(|other| weekday(&other.1) == weekday(day));
        let least = if paired {
            LEAST_RATIO
        } else {
            LEAST_RATIO_UNPAIRED
        };
        let by_chance = z_score(
            day.count.events,
            day.count.exposure * usual,
            1.0 / others.events,
        );
        usual > 0.0
            && is_far(day.count.rate() / usual, least)
            && student.sf(beyond(variance.max(LEAST_VARIANCE))) < tail
            && Normal::standard().sf(by_chance.abs()) < tail
    };
    let set_aside = |&(day, total): &(usize, DayTotal)| {
        counts[day].fill(Count::default());
        let count = Count {
            exposure: total.count.exposure * usual,
            ..total.count
        };
        Surge {
            day,
            periods: None,
            count,
        }
    };
    suspects
        .iter()
        .filter(|day| is_outlier(&day.1))
        .map(set_aside)
        .collect()
}
