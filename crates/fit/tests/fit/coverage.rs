//! The cut at α should hold the true value of a new day about 1 − α of the time.
//!
//! Each share is a mean over 600 independent fits, so its standard error is 0.02 at most. The
//! tolerance is 3.5 of those (a false alarm once in 2000 comparisons), plus 0.03 for "about".

use rand::SeedableRng;
use rand_distr::{Distribution, Exp, LogNormal};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::Value;

use crate::common::{cut, day, document};
use crate::rates::counts;

const FITS: usize = 600;
const TOLERANCE: f64 = 3.5 * 0.02 + 0.03;
/// Arrivals an hour from 08:00 on an average day.
const SHAPE: [f64; 6] = [40.0, 90.0, 120.0, 110.0, 70.0, 85.0];

/// Each trial is a fuzzy number and the true values that it is tried on.
#[track_caller]
fn assert_covers(case: &str, trials: &[(Value, f64)]) {
    let share = |tenths: usize| {
        let holds = |(fuzzy, value): &&(Value, f64)| {
            let (lower, upper) = cut(fuzzy, tenths);
            (lower..=upper).contains(value)
        };
        trials.iter().filter(holds).count() as f64 / trials.len() as f64
    };
    println!("{case}: {:.2?}", [0, 1, 2, 4, 6, 8].map(share));
    for tenths in 0..10 {
        let (share, promised) = (share(tenths), 1.0 - tenths as f64 / 10.0);
        assert!(
            (share - promised).abs() < TOLERANCE,
            "{case}: {share} for {promised}"
        );
    }
}

fn factor(cv: f64, rng: &mut Rng) -> f64 {
    LogNormal::from_mean_cv(1.0, cv).unwrap().sample(rng)
}

/// The hourly rates of some days, whose busyness and leftovers have these cvs.
fn rates(days: usize, [busyness, leftover]: [f64; 2], rng: &mut Rng) -> Vec<[f64; 6]> {
    let day = |_| {
        let busyness = factor(busyness, rng);
        SHAPE.map(|rate| rate * busyness * factor(leftover, rng))
    };
    (0..days).map(day).collect()
}

fn arrival_trials(days: usize, cvs: [f64; 2], tried_on: usize) -> Vec<(Value, f64)> {
    let (mut rng, mut trials) = (Rng::seed_from_u64(0), Vec::new());
    for _ in 0..FITS {
        let rates = rates(days + 1, cvs, &mut rng);
        let file = counts(days, 8..14, &mut rng, |index, hour| rates[index][hour - 8]);
        let fit = document(file, "--unit h");
        let periods = fit["periods"].as_array().unwrap().iter();
        trials.extend(
            periods
                .map(|period| period["arrival_rate"].clone())
                .zip(rates[tried_on]),
        );
    }
    trials
}

#[test]
fn cuts_hold_the_rate_of_an_unseen_day() {
    assert_covers("5 days, cvs [0.2, 0.1]", &arrival_trials(5, [0.2, 0.1], 5));
}

#[test]
#[ignore = "slow"]
fn cuts_hold_it_with_few_days_or_many() {
    for (days, cvs) in [
        (3, [0.2, 0.1]),
        (10, [0.05, 0.0]),
        (10, [0.4, 0.2]),
        (30, [0.2, 0.1]),
    ] {
        assert_covers(
            &format!("{days} days, cvs {cvs:?}"),
            &arrival_trials(days, cvs, days),
        );
    }
}

#[test]
fn a_single_days_cuts_hold_its_own_rate() {
    assert_covers("one day", &arrival_trials(1, [0.2, 0.1], 0));
}

#[test]
fn a_single_days_cuts_hold_its_service_time_and_patience() {
    assert_durations_covered(1, 0);
}

#[test]
#[ignore = "slow"]
fn cuts_hold_the_service_time_and_patience_of_an_unseen_day() {
    assert_durations_covered(10, 10);
}

/// Most callers are served before their patience runs out, so the mean wait of those who gave up
/// (43 s) is far below the mean patience. Days differ by three times the chance in a day's mean;
/// smaller differences are partly put down to chance, as the manual says.
fn assert_durations_covered(days: usize, tried_on: usize) {
    let mut rng = Rng::seed_from_u64(0);
    let draw = |mean: f64, rng: &mut Rng| Exp::new(1.0 / mean).unwrap().sample(rng);
    let (mut services, mut patiences) = (Vec::new(), Vec::new());
    for _ in 0..FITS {
        let means = |_| (200.0 * factor(0.3, &mut rng), 150.0 * factor(0.5, &mut rng));
        let means: Vec<_> = (0..=days).map(means).collect();
        let mut log = String::from("time,wait,service,abandoned\n");
        for (index, &(service, patience)) in means[..days].iter().enumerate() {
            for _ in 0..150 {
                let (offered, patience) = (draw(60.0, &mut rng), draw(patience, &mut rng));
                log += &if patience < offered {
                    format!("{} 9:00,{patience:.2},,yes\n", day(index))
                } else {
                    format!(
                        "{} 9:00,{offered:.2},{:.2},no\n",
                        day(index),
                        draw(service, &mut rng)
                    )
                };
            }
        }
        let fit = document(log, "");
        services.push((fit["service_mean"].clone(), means[tried_on].0));
        patiences.push((fit["patience_mean"].clone(), means[tried_on].1));
    }
    assert_covers(&format!("service, {days} days"), &services);
    assert_covers(&format!("patience, {days} days"), &patiences);
}
