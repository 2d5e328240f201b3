//! The cut at α should hold about 1 − α of the days that the fit never saw.
//!
//! Each share is a mean over 1440 independent fits, so its standard error is 0.013 at most. The
//! tolerance is 3.5 of those (a false alarm once in 2000 comparisons), plus 0.03 for "about".

use rand::SeedableRng;
use rand_distr::{Distribution, Exp, LogNormal, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::Value;

use crate::common::{cut, day, document};

const FITS: usize = 1440;
const TOLERANCE: f64 = 3.5 * 0.013 + 0.03;

/// Every minute of the day is a trial of its own.
fn fitted_minutes(days: usize, rng: &mut Rng, draw: impl Fn(&mut Rng) -> f64) -> Vec<Value> {
    let mut file = String::from("time,calls\n");
    for (index, minute) in (0..days).flat_map(|index| (0..FITS).map(move |minute| (index, minute)))
    {
        file += &format!(
            "{} {}:{:02},{}\n",
            day(index),
            minute / 60,
            minute % 60,
            draw(rng)
        );
    }
    let fit = document(file, "--by 1min --unit min");
    let periods = fit["periods"].as_array().unwrap();
    periods
        .iter()
        .map(|period| period["arrival_rate"].clone())
        .collect()
}

#[track_caller]
fn assert_covers(case: &str, trials: &[(Value, f64)]) {
    assert_eq!(trials.len(), FITS);
    for tenths in 0..10 {
        let holds = |(fuzzy, value): &&(Value, f64)| {
            let (lower, upper) = cut(fuzzy, tenths);
            (lower..=upper).contains(value)
        };
        let share = trials.iter().filter(holds).count() as f64 / FITS as f64;
        let promised = 1.0 - tenths as f64 / 10.0;
        println!("{case}: {share:.3} for {promised:.1}");
        assert!(
            (share - promised).abs() < TOLERANCE,
            "{case}: {share} for {promised}"
        );
    }
}

#[test]
fn cuts_hold_their_share_of_unseen_days() {
    let mut rng = Rng::seed_from_u64(0);
    for days in [2, 3, 5, 10, 30] {
        for cv in [0.1, 0.4] {
            let load = LogNormal::from_mean_cv(2000.0, cv).unwrap();
            let draw = |rng: &mut Rng| Poisson::new(load.sample(rng)).unwrap().sample(rng);
            let fits = fitted_minutes(days, &mut rng, draw).into_iter();
            let trials: Vec<_> = fits.map(|fuzzy| (fuzzy, draw(&mut rng))).collect();
            assert_covers(&format!("{days} days, cv {cv}"), &trials);
        }
    }
}

#[test]
fn a_single_days_cuts_hold_the_true_rate() {
    let poisson = Poisson::new(900.0).unwrap();
    let fits = fitted_minutes(1, &mut Rng::seed_from_u64(0), |rng| poisson.sample(rng));
    let trials: Vec<_> = fits.into_iter().map(|fuzzy| (fuzzy, 900.0)).collect();
    assert_covers("one day", &trials);
}

/// Most callers are served before their patience runs out, so the mean wait of those who gave up
/// (43 s) is far below the mean patience.
#[test]
fn a_single_days_cuts_hold_the_true_service_time_and_patience() {
    let mut rng = Rng::seed_from_u64(0);
    let [offered, patience, service] =
        [60.0, 150.0, 200.0].map(|mean: f64| Exp::new(1.0 / mean).unwrap());
    let (mut services, mut patiences) = (Vec::new(), Vec::new());
    for _ in 0..FITS {
        let mut log = String::from("time,wait,service,abandoned\n");
        for _ in 0..150 {
            log += &match (offered.sample(&mut rng), patience.sample(&mut rng)) {
                (offered, patience) if patience < offered => format!("9:00,{patience},,yes\n"),
                (offered, _) => format!("9:00,{offered},{},no\n", service.sample(&mut rng)),
            };
        }
        let fit = document(log, "");
        services.push((fit["service_mean"].clone(), 200.0));
        patiences.push((fit["patience_mean"].clone(), 150.0));
    }
    assert_covers("service", &services);
    assert_covers("patience", &patiences);
}
