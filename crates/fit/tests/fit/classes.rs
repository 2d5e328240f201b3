//! `--class`: a class for each value of a column.

use jiff::ToSpan;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::common::{assert_noted, assert_refused, cut, day, document, try_fit};

/// Each class's name and arrivals, in order.
fn arrivals(fit: &Value) -> Vec<(&str, u64)> {
    let classes = fit["classes"].as_array().unwrap().iter();
    classes
        .map(|class| {
            (
                class["class"].as_str().unwrap(),
                class["arrivals"].as_u64().unwrap(),
            )
        })
        .collect()
}

/// A row every 37 s from 09:00, for each of these cells from the class on.
fn log(header: &str, rows: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let start = day(0).at(9, 0, 7, 0);
    let rows = (0i64..)
        .zip(rows)
        .map(|(n, row)| format!("{},{}\n", start + (37 * n).seconds(), row.as_ref()));
    format!("time,{header}\n{}", rows.collect::<String>())
}

/// Each estimate is within four standard errors, which a true one misses once in 16,000 times.
#[test]
fn known_rates_services_and_patiences_are_recovered() {
    const DAYS: usize = 20;
    const OFFERED_WAIT: f64 = 60.0;
    let truth = [
        ("sales", [120.0, 40.0], 100.0, 90.0),
        ("help", [20.0, 70.0], 400.0, 300.0),
    ];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut exponential = |mean: f64| -mean * (-rng.random::<f64>()).ln_1p();
    let mut log = String::from("time,kind,wait,service,outcome\n");
    for (index, (name, rates, service, patience)) in
        (0..DAYS).flat_map(|d| truth.map(|class| (d, class)))
    {
        for (hour, rate) in (9..).zip(rates) {
            let mut second = exponential(3600.0 / rate);
            while second < 3600.0 {
                let time = day(index).at(hour, 0, 0, 0) + (second as i64).seconds();
                let (offered, patience) = (exponential(OFFERED_WAIT), exponential(patience));
                log += &match offered < patience {
                    true => format!("{time},{name},{offered},{},served\n", exponential(service)),
                    false => format!("{time},{name},{patience},,abandoned\n"),
                };
                second += exponential(3600.0 / rate);
            }
        }
    }
    let mut fit = document(&log, "--class kind");
    for (class, (name, rates, service, patience)) in
        fit["classes"].as_array().unwrap().iter().zip(truth)
    {
        let assert_near = |fuzzy: &Value, truth: f64, events: f64| {
            let (core, (lower, upper)) = (cut(fuzzy, 10).0, cut(fuzzy, 0));
            assert!(
                (core / truth - 1.0).abs() < 4.0 / events.sqrt(),
                "{name}: {core} for {truth}"
            );
            assert!(lower < core && core < upper);
        };
        assert_eq!(class["class"], name);
        for (period, rate) in rates.into_iter().enumerate() {
            assert_near(
                &class["periods"][period]["arrival_rate"],
                rate / 3600.0,
                rate * DAYS as f64,
            );
        }
        let (all, lost) = (
            (rates[0] + rates[1]) * DAYS as f64,
            OFFERED_WAIT / (OFFERED_WAIT + patience),
        );
        assert_near(&class["service_mean"], service, all * (1.0 - lost));
        assert_near(&class["patience_mean"], patience, all * lost);
    }
    assert_eq!(arrivals(&fit).len(), 2);
    fit.as_object_mut().unwrap().remove("classes");
    assert_eq!(fit, document(&log, ""));
}

#[test]
fn a_rare_class_has_the_whole_logs_durations_and_a_patient_one_never_gives_up() {
    let calls = [
        "calls,30,100,served",
        "calls,30,,abandoned",
        "mail,300,500,served",
    ]
    .repeat(20);
    let log = log(
        "kind,wait,service,outcome",
        calls.into_iter().chain(["vip,5,300,served"]),
    );
    let fit = document(&log, "--class kind");
    assert_eq!(arrivals(&fit), [("calls", 40), ("mail", 20), ("vip", 1)]);
    let [calls, mail, vip] = [0, 1, 2].map(|class| &fit["classes"][class]);
    assert_eq!(
        (
            cut(&calls["service_mean"], 10).0,
            cut(&calls["patience_mean"], 10).0
        ),
        (100.0, 60.0)
    );
    assert_eq!(
        (cut(&mail["service_mean"], 10).0, &mail["patience_mean"]),
        (500.0, &Value::Null)
    );
    for what in ["service", "patience"] {
        assert_eq!(vip[format!("{what}_source")], "pooled");
        assert_eq!(vip[format!("{what}_mean")], fit[format!("{what}_mean")]);
        assert_noted(
            &log,
            "--class kind",
            &format!("it has the whole log's mean {what}"),
        );
    }
}

#[test]
fn every_value_gets_a_name_that_keys_can_hold() {
    let values = [
        "Sales",
        "Sales",
        " sales ",
        "",
        "v1.2 (beta)",
        "<5",
        ">5",
        "NA",
        "\"=a,\"\"b\\\"",
        "e\u{301}te\u{301}\0",
    ];
    let log = log("kind", values);
    let fit = document(&log, "--class kind");
    let names = [
        "Sales",
        "NA",
        "_a__b_",
        "blank",
        "gt5",
        "lt5",
        "v1_2 _beta_",
        "été",
    ];
    assert_eq!(
        arrivals(&fit),
        Vec::from_iter(names.into_iter().zip([3, 1, 1, 1, 1, 1, 1, 1]))
    );
    assert_eq!(fit["classes"][6]["value"], "v1.2 (beta)");
    for words in [
        "`Sales`, `sales` as one class",
        "1 row with no value",
        "`v1.2 (beta)` `v1_2 _beta_`",
    ] {
        assert_noted(&log, "--class kind", words);
    }
    let day: toml::Table = try_fit(&log, "--class kind")
        .unwrap()
        .day()
        .parse()
        .unwrap();
    let tables = day["queue"]["class"].as_array().unwrap().iter();
    assert_eq!(
        Vec::from_iter(tables.map(|class| class["name"].as_str().unwrap())),
        names
    );
}

#[test]
fn too_many_values_and_clashing_names_are_refused() {
    let many = log("kind", (0..101).map(|n| format!("k{n}")));
    assert_refused(
        &many,
        "--class kind",
        &["line 102", "`k100`", "limit of 100"],
    );
    assert_eq!(
        arrivals(&document(&many, "--class kind --exclude kind=k7")).len(),
        100
    );
    assert_refused(
        log("kind", ["a.b", "a_b"]),
        "--class kind",
        &["line 3", "`a.b` and `a_b`"],
    );
    assert_refused(&many, "--class knd", &["no column `knd` for --class"]);
}

#[test]
fn counts_are_split_by_queue_without_their_totals() {
    let log = "time,line,calls\n\
        2025-03-03 09:00,1,30\n2025-03-03 09:00,2,6\n2025-03-03 09:00,3,0\n2025-03-03 09:00,Total,36\n\
        2025-03-03 09:30,1,20\n2025-03-03 09:30,Total,20\n";
    let fit = document(log, "--class line");
    assert_eq!(arrivals(&fit), [("1", 50), ("2", 6)]);
    // The half-hour in which it has no row is one without arrivals.
    let hourly = 3600.0 * cut(&fit["classes"][1]["periods"][0]["arrival_rate"], 10).0;
    assert!((hourly - 6.0).abs() < 0.5, "{hourly}");
    assert_noted(log, "--class line", "no class for `3`");
}

#[test]
fn a_ticket_has_the_class_of_its_earliest_row_with_one() {
    let log = "time,ticket,kind\n\
        2025-03-03 09:20:11,a,late\n2025-03-03 09:10:12,a,early\n2025-03-03 09:05:13,a,\n\
        2025-03-03 09:30:14,b,\n";
    let fit = document(log, "--id ticket --class kind");
    assert_eq!(arrivals(&fit), [("blank", 1), ("early", 1)]);
}
