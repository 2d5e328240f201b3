//! Simulated logs whose true rates are known.

use rand::SeedableRng;
use rand_distr::{Distribution, Exp, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::Value;

use crate::common::{assert_noted, cut, day, document, try_fit};
use crate::scenario::read_back;

/// Poisson counts by the quarter of an hour, from a rate an hour for each day and hour.
pub(crate) fn counts(
    days: usize,
    hours: std::ops::Range<usize>,
    rng: &mut Rng,
    mut rate: impl FnMut(usize, usize) -> f64,
) -> String {
    let mut file = String::from("time,calls\n");
    for (index, hour) in (0..days).flat_map(|index| hours.clone().map(move |hour| (index, hour))) {
        let poisson = Poisson::new(rate(index, hour) / 4.0).unwrap();
        for minute in [0, 15, 30, 45] {
            file += &format!(
                "{} {hour}:{minute:02},{}\n",
                day(index),
                poisson.sample(rng)
            );
        }
    }
    file
}

/// What a credibility of 0.9 plans for in each period.
fn planned(fit: &Value, key: &str) -> Vec<f64> {
    let periods = fit["periods"].as_array().unwrap().iter();
    periods.map(|period| cut(&period[key], 2).1).collect()
}

fn rng() -> Rng {
    Rng::seed_from_u64(0)
}

#[test]
fn a_steady_rate_is_planned_for_as_it_is_however_short_the_period() {
    // A quarter of an hour's count passes 68 an hour on one day in ten. With 3 min of service, five
    // servers are right from 45 to 60 an hour.
    let file = counts(20, 8..18, &mut rng(), |_, _| 50.0);
    for by in ["15min", "1h"] {
        let planned = planned(
            &document(&file, &format!("--unit h --by {by}")),
            "arrival_rate",
        );
        assert!(
            planned.iter().all(|rate| (45.0..60.0).contains(rate)),
            "{planned:?}"
        );
    }
    let notes = try_fit(&file, "").unwrap().notes().concat();
    assert!(
        !["Surges", "Lulls", "Weekdays", "drifts"]
            .iter()
            .any(|word| notes.contains(word)),
        "{notes}"
    );
}

#[test]
fn rare_arrivals_with_long_stays_get_their_true_load() {
    let (mut rng, mut log, mut hours) = (rng(), String::from("time,service\n"), 0.0);
    while hours < 90.0 * 24.0 {
        let (date, minute) = (day(hours as usize / 24), (hours * 60.0) as usize % 1440);
        log += &format!(
            "{date} {}:{:02},{}\n",
            minute / 60,
            minute % 60,
            Exp::new(1.0 / 3.0).unwrap().sample(&mut rng)
        );
        hours += Exp::new(0.5).unwrap().sample(&mut rng);
    }
    // Four servers are right for loads from 1.39 to 2.06.
    let fit = document(&log, "--unit h");
    for (rate, service) in planned(&fit, "arrival_rate")
        .iter()
        .zip(planned(&fit, "service_mean"))
    {
        assert!(
            (1.39..2.06).contains(&(rate * service)),
            "{rate} × {service}"
        );
    }
    assert_noted(&log, "--unit h", "is long beside a period (1 h)");
}

#[test]
fn a_surge_is_named_and_does_not_set_the_plan() {
    let file = counts(6, 8..18, &mut rng(), |index, hour| {
        if (index, hour) == (2, 13) {
            800.0
        } else {
            100.0
        }
    });
    let at_one = |flags| planned(&document(&file, flags), "arrival_rate")[5];
    assert!(at_one("--unit h") < 115.0 && at_one("--unit h --keep-surges") > 200.0);
    assert_noted(&file, "--by 15min", "2025-03-05 13:00-14:00");
}

#[test]
fn a_peak_that_comes_often_is_planned_for() {
    let file = counts(20, 8..18, &mut rng(), |index, hour| {
        if index % 3 == 0 && hour == 13 {
            300.0
        } else {
            100.0
        }
    });
    let planned = planned(&document(&file, "--unit h"), "arrival_rate");
    assert!(planned[5] > 240.0 && planned[1] < 130.0, "{planned:?}");
}

#[test]
fn a_sharp_change_in_the_day_stays_sharp() {
    let file = counts(
        10,
        4..12,
        &mut rng(),
        |_, hour| if hour < 8 { 4.0 } else { 200.0 },
    );
    let planned = planned(&document(&file, "--unit h --by 15min"), "arrival_rate");
    assert!(
        planned[15] < 7.0 && (190.0..230.0).contains(&planned[16]),
        "{planned:?}"
    );
}

#[test]
fn weekdays_that_differ_are_named_and_the_busy_one_is_planned_for() {
    let file = counts(28, 8..18, &mut rng(), |index, _| {
        if index % 7 == 0 { 1400.0 } else { 1000.0 }
    });
    assert_noted(&file, "", "Mondays +3");
    // One day in seven is more than one in ten.
    let planned = planned(&document(&file, "--unit h"), "arrival_rate");
    assert!(
        planned.iter().all(|rate| (1330.0..1470.0).contains(rate)),
        "{planned:?}"
    );
}

#[test]
fn a_drift_is_named() {
    let file = counts(41, 8..18, &mut rng(), |index, _| {
        800.0 + 10.0 * index as f64
    });
    let notes = try_fit(&file, "").unwrap().notes();
    let note = notes
        .iter()
        .find(|note| note.starts_with("The level drifts"))
        .unwrap();
    let percents = note
        .split(' ')
        .filter_map(|word| word.strip_suffix('%')?.parse::<f64>().ok());
    // From 20% below to 20% above.
    assert_eq!(
        percents
            .filter(|percent| (percent - 20.0).abs() < 3.0)
            .count(),
        2,
        "{note}"
    );
    assert!(note.find("below") < note.find("above"), "{note}");
}

#[test]
fn the_scenario_adds_independent_margins_in_quadrature() {
    let mut file = String::from("time,calls,aht\n");
    for index in 0..16 {
        let (calls, aht) = (8000 + index * 7 % 16 * 300, 200 + index * 5 % 16 * 6);
        file += &format!("{} 9:00,{calls},{aht}\n", day(index));
    }
    let fit = document(&file, "--interval 1h");
    let margin = |fuzzy: &Value| (cut(fuzzy, 2).1 / cut(fuzzy, 10).1).ln();
    let [arrivals, service] =
        ["arrival_rate", "service_mean"].map(|key| margin(&fit["periods"][0][key]));
    let (scenario, _) = read_back(&try_fit(&file, "--interval 1h").unwrap());
    let points = crate::scenario::corners(&scenario["queue"]["service"]["mean"]);
    let at = |alpha: f64| points.iter().rfind(|point| point.1 == alpha).unwrap().0;
    assert!((arrivals + (at(0.2) / at(1.0)).ln() - arrivals.hypot(service)).abs() < 2e-3);
}
