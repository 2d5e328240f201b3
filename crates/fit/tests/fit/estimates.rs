//! Small files whose answers can be worked out by hand.

use serde_json::json;

use crate::common::{arrivals, assert_noted, cut, day, document};

/// The core of each period's hourly rate, as `09:00=12`.
fn cores(file: &str, flags: &str) -> String {
    let fit = document(file, &format!("--unit h {flags}"));
    let periods = fit["periods"].as_array().unwrap().iter();
    let cores = periods.map(|p| {
        format!(
            "{}={}",
            p["period"].as_str().unwrap(),
            cut(&p["arrival_rate"], 10).0
        )
    });
    cores.collect::<Vec<_>>().join(" ")
}

#[test]
fn rates_are_medians_over_days_and_empty_periods_count_as_zero() {
    let log = arrivals(&[&[10, 0, 4], &[30, 0, 0], &[12, 0, 2]]);
    assert_eq!(cores(&log, ""), "09:00=12 10:00=0 11:00=2");
    assert_eq!(cores(&log, "--by 3h"), "09:00=4.66666667");
    assert_eq!(cores(&log, "--days sat-tue"), "09:00=20 10:00=0 11:00=2");
    assert_eq!(
        cores(&log, "--skip-dates 2025-03-04"),
        "09:00=11 10:00=0 11:00=3"
    );
}

#[test]
fn days_that_agree_still_allow_for_chance() {
    let fit = document(arrivals(&[&[100], &[100], &[100]]), "--unit h");
    let (lower, upper) = cut(&fit["periods"][0]["arrival_rate"], 1);
    assert!(lower < 90.0 && upper > 110.0, "{lower} to {upper}");
}

#[test]
fn closed_days_and_unlogged_hours_are_left_out_and_named() {
    let full: &[usize] = &[80, 80, 80];
    let log = arrivals(&[&[0, 22, 80], full, &[1, 0, 1], full, full]);
    let fit = document(&log, "--unit h");
    let days: Vec<_> = (0..3)
        .map(|period| &fit["periods"][period]["days"])
        .collect();
    assert_eq!(days, [3, 3, 4]);
    assert_eq!(fit["rows"]["used"], 80 + 3 * 240);
    assert_noted(&log, "", "closed: 2025-03-05");
    assert_noted(&log, "", "2025-03-03 09:00-11:00");
    assert_eq!(document(&log, "--keep-quiet-days")["periods"][0]["days"], 5);
}

#[test]
fn surges_unlike_weekdays_and_late_openings_are_pointed_out() {
    assert_noted(
        arrivals(&[&[30], &[31], &[99], &[29], &[33]]),
        "",
        "2025-03-05 09:00 (99",
    );
    let week: [&[usize]; 7] = [&[60], &[60], &[60], &[60], &[60], &[30], &[60]];
    assert_noted(arrivals(&week.repeat(2)), "", "Saturdays are unlike");
    assert_noted(
        arrivals(&[&[60], &[60]]),
        "--by 2h",
        "before 09:00, so the 08:00 period",
    );
}

#[test]
fn counts_are_divided_by_the_time_that_they_cover() {
    let mut file = String::from("start,calls,aht\n");
    for index in 0..2 {
        for (time, calls, aht) in [
            ("9:00", 10, 100),
            ("9:15", 20, 100),
            ("9:45", 30, 200),
            ("10:00", 5, 150),
        ] {
            file += &format!("{} {time},{calls},{aht}\n", day(index));
        }
    }
    assert_eq!(cores(&file, ""), "09:00=80 10:00=20");
    assert_noted(&file, "", "2 intervals without a count");
    let fit = document(&file, "");
    assert_eq!(cut(&fit["service_mean"], 10), (150.0, 150.0));
    assert!(fit["service_cv"].is_null());
}

#[test]
fn evenly_spaced_times_without_counts_are_queried() {
    assert_noted(arrivals(&[&[12, 12]]), "", "evenly 5 min apart");
}

#[test]
fn counts_of_several_queues_add_up() {
    let rows = "09:00-09:30,3\n09:00-09:30,4\n09:30-10:00,5\n";
    let file: String = (0..2)
        .map(|index| rows.replace('\n', &format!(",{}\n", day(index))))
        .collect();
    assert_eq!(
        cores(&format!("interval,calls,date\n{file}"), ""),
        "09:00=12"
    );
}

#[test]
fn every_row_is_accounted_for() {
    let log = "time,wait,service,outcome\n\
        9:00,30,100,served\n9:01,50,300,served\n9:02,20,999,abandoned\n9:03,0,,abandoned\n\
        9:04,-5,0,served\n9:05,9,9,test\nTotal,95,1399,\n";
    let fit = document(log, "--exclude outcome=test");
    let reason = |reason, of| json!({ "reason": reason, "of": of, "rows": 1 });
    let left_out = [
        reason("matched by --exclude", "all"),
        reason("unreadable date or time", "all"),
        reason("missing, zero or negative service time", "service"),
        reason("missing or negative wait", "patience"),
        reason("gave up without waiting", "patience"),
    ];
    assert_eq!(
        fit["rows"],
        json!({ "read": 7, "used": 5, "left_out": left_out })
    );
    assert_eq!(cut(&fit["service_mean"], 10).0, 200.0);
    assert_eq!(cut(&fit["patience_mean"], 10).0, 30.0 + 50.0 + 20.0);
    assert_noted(log, "", "first on line 8: `Total`");
}

#[test]
fn a_periods_service_time_is_trusted_as_far_as_it_has_calls() {
    let pairs =
        |time, mean: f64, n| format!("{time},{}\n{time},{}\n", mean * 0.5, mean * 1.5).repeat(n);
    let rows = [
        pairs("9:00", 100.0, 500),
        pairs("10:00", 200.0, 500),
        pairs("11:00", 300.0, 1),
    ];
    let fit = document(format!("time,service\n{}", rows.concat()), "");
    let [short, long, rare] = [0, 1, 2].map(|p| cut(&fit["periods"][p]["service_mean"], 10).0);
    assert!(
        (short - 100.0).abs() < 1.0 && (long - 200.0).abs() < 1.0,
        "{short}, {long}"
    );
    assert!(150.0 < rare && rare < 250.0, "{rare}");
    // Half each of 100 ± 50 and 200 ± 100: a variance of 8750 about a mean of 150.
    assert!((fit["service_cv"].as_f64().unwrap() - 8750f64.sqrt() / 150.0).abs() < 0.005);
}

#[test]
fn offsets_keep_the_written_clock_unless_a_zone_is_given() {
    // New York moves its clocks on 9 March.
    let log = "time\n2025-03-07T14:10:00Z\n2025-03-10T13:20:00Z\n";
    assert_eq!(cores(log, ""), "13:00=0.5 14:00=0.5");
    assert_eq!(cores(log, "--time-zone America/New_York"), "09:00=1");
    let local = "time\n2025-03-07T09:10:00-05:00\n2025-03-10T09:20:00-04:00\n";
    assert_eq!(cores(local, ""), "09:00=1");
}

#[test]
fn a_lull_that_chance_explains_is_kept() {
    let log = arrivals(&[&[0, 9, 8], &[7, 8, 9], &[9, 7, 8]]);
    assert_eq!(document(log, "")["periods"][0]["days"], 3);
}
