//! The files are read back with ordinary TOML and CSV parsers.

use fuzzyq_fit::Fit;
use toml::{Table, Value};

use crate::common::{arrivals, clean, cut, document, fit_named, try_fit};

fn number(value: &Value) -> f64 {
    value
        .as_float()
        .or(value.as_integer().map(|whole| whole as f64))
        .unwrap()
}

/// The corners of a fuzzy number, checked to be a polygon that rises to 1 and falls again.
pub(crate) fn corners(value: &Value) -> Vec<(f64, f64)> {
    let Some(points) = value.get("points") else {
        return vec![(number(value), 1.0)];
    };
    let points = points.as_array().unwrap().iter();
    let points: Vec<_> = points
        .map(|point| (number(&point[0]), number(&point[1])))
        .collect();
    let peak = points.iter().position(|point| point.1 == 1.0).unwrap();
    assert!(points.is_sorted_by(|a, b| a.0 <= b.0), "{points:?}");
    assert!(points[..=peak].is_sorted_by(|a, b| a.1 < b.1), "{points:?}");
    assert!(points[peak..].is_sorted_by(|a, b| a.1 >= b.1), "{points:?}");
    assert!(
        points[0].0 >= 0.0 && points[points.len() - 1].0.is_finite(),
        "{points:?}"
    );
    points
}

/// The scenario, and the corners of each period's arrival rate. Checks every fuzzy number.
pub(crate) fn read_back(fit: &Fit) -> (Table, Vec<Vec<(f64, f64)>>) {
    let [(name, scenario), (table_name, table)] = fit.files().try_into().unwrap();
    let scenario: Table = scenario.parse().unwrap();
    assert_eq!(name, "scenario.toml");
    assert_eq!(scenario["sweep"]["table"].as_str(), Some(&*table_name));
    corners(&scenario["queue"]["arrival"]["rate"]);
    for duration in ["service", "patience"]
        .iter()
        .filter_map(|key| scenario["queue"].get(key))
    {
        assert!(corners(&duration["mean"])[0].0 > 0.0);
    }
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    assert!(
        reader
            .headers()
            .unwrap()
            .iter()
            .take(2)
            .eq(["period", "queue.arrival.rate"])
    );
    let rates = reader.records().map(|row| {
        let row = row.unwrap();
        assert!(
            row.get(2)
                .is_none_or(|mean| corners(&mean.parse().unwrap())[0].0 > 0.0)
        );
        corners(&row[1].parse().unwrap())
    });
    (scenario, rates.collect())
}

#[test]
fn the_table_holds_the_cuts_of_the_json_as_hourly_rates() {
    let (scenario, rates) = read_back(&try_fit(clean(), "--by 30min --unit min").unwrap());
    assert_eq!(scenario["time_unit"].as_str(), Some("min"));
    assert_eq!(scenario["queue"]["arrival"]["per"].as_str(), Some("1 h"));
    let fit = document(clean(), "--by 30min --unit min");
    assert_eq!(rates.len(), fit["periods"].as_array().unwrap().len());
    for (period, points) in rates.iter().enumerate() {
        for &(hourly, alpha) in points {
            let (lower, upper) = cut(
                &fit["periods"][period]["arrival_rate"],
                (alpha * 10.0) as usize,
            );
            let is_close = |end: f64| (end * 60.0 - hourly).abs() <= 1e-3 * hourly;
            assert!(is_close(lower) || is_close(upper), "{hourly} at {alpha}");
        }
    }
}

#[test]
fn the_lognormal_lines_work_once_uncommented() {
    let scenario = &try_fit(clean(), "").unwrap().files()[0].1;
    let scenario: Table = scenario
        .replace("# dist", "dist")
        .replace("# cv", "cv")
        .parse()
        .unwrap();
    let service = &scenario["queue"]["service"];
    assert_eq!(service["dist"].as_str(), Some("lognormal"));
    let measured = document(clean(), "")["service_cv"].as_f64().unwrap();
    assert!((number(&service["cv"]) - measured).abs() <= 0.005);
}

#[test]
fn a_missing_service_time_is_announced_everywhere_unless_given() {
    let log = arrivals(&[&[5], &[7]]);
    let assumed = try_fit(&log, "").unwrap();
    assert!(assumed.notes().concat().contains("ASSUMED") && assumed.summary().contains("ASSUMED"));
    assert!(assumed.files()[0].1.contains("PLACEHOLDER"));
    assert!(
        read_back(&assumed).0["title"]
            .as_str()
            .unwrap()
            .contains("assumed")
    );

    let given = try_fit(&log, "--mean-service 4min").unwrap();
    assert!(!given.notes().concat().contains("ASSUMED"));
    assert_eq!(
        number(&read_back(&given).0["queue"]["service"]["mean"]),
        240.0
    );
}

#[test]
#[cfg(unix)]
fn names_and_targets_stay_text() {
    let target = "Wq <= 5\"\n[exact]";
    let flags = [
        "--target",
        target,
        "--target",
        "p_abandon < 0.1",
        "--shrinkage",
        "0.3",
    ];
    let fit = fit_named("a\"b\\c\nseed = 2.csv", clean().as_bytes(), &flags).unwrap();
    let (scenario, _) = read_back(&fit);
    assert_eq!(
        scenario["title"].as_str(),
        Some("Day plan from a\"b\\c\u{fffd}seed = 2.csv")
    );
    assert_eq!(scenario["staffing"]["target"][0].as_str(), Some(target));
    assert_eq!(
        scenario["measures"],
        Value::from(vec!["Wq", "p_abandon", "utilization"])
    );
    assert_eq!(number(&scenario["staffing"]["shrinkage"]), 0.3);
}
