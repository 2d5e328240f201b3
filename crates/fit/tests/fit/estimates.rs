//! Small files whose answers can be worked out by hand.

use serde_json::{Value, json};

use crate::common::{arrivals, assert_noted, cut, day, document, read_as};

/// The core of each period's hourly rate, as `09:00=12`.
fn cores(file: &str, flags: &str) -> String {
    let fit = document(file, &format!("--unit h {flags}"));
    let periods = fit["periods"].as_array().unwrap().iter();
    let core = |p: &Value| {
        format!(
            "{}={:.0}",
            p["period"].as_str().unwrap(),
            cut(&p["arrival_rate"], 10).0
        )
    };
    periods.map(core).collect::<Vec<_>>().join(" ")
}

#[test]
fn periods_that_are_always_empty_between_busy_ones_are_closed() {
    let log = arrivals(&[&[40, 0, 40], &[40, 0, 40]]);
    assert_eq!(cores(&log, ""), "09:00=40 10:00=0 11:00=40");
    assert_eq!(
        cut(&document(&log, "")["periods"][1]["arrival_rate"], 0),
        (0.0, 0.0)
    );
}

#[test]
fn flags_choose_the_days_and_the_periods() {
    let log = arrivals(&[&[10, 0, 4], &[30, 0, 0], &[12, 0, 2]]);
    for (flags, counted) in [
        ("", "09:00=52 11:00=6"),
        ("--by 3h", "09:00=58"),
        ("--days sat-tue", "09:00=40 11:00=4"),
        ("--skip-dates 2025-03-04", "09:00=22 11:00=6"),
        ("--skip-dates 2025-03-01..2025-03-04", "09:00=12 11:00=2"),
    ] {
        assert_eq!(read_as(&log, flags), counted, "{flags}");
    }
}

#[test]
fn days_that_agree_still_leave_the_rate_in_doubt() {
    // 300 arrivals give a standard error of 5.8%, so 90% confidence takes 9.5% each way.
    let fit = document(arrivals(&[&[100], &[100], &[100]]), "--unit h");
    let (lower, upper) = cut(&fit["periods"][0]["arrival_rate"], 1);
    assert!(lower < 91.0 && upper > 109.0, "{lower} to {upper}");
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
fn odd_days_unlike_weekdays_and_late_openings_are_pointed_out() {
    assert_noted(
        arrivals(&[&[30], &[31], &[99], &[29], &[33]]),
        "",
        "2025-03-05 (99 arrivals for about 31)",
    );
    let week: [&[usize]; 7] = [&[60], &[60], &[60], &[60], &[60], &[30], &[60]];
    assert_noted(arrivals(&week.repeat(2)), "", "Saturdays -46%");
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
    let ample = file
        .replace(",100\n", "00,100\n")
        .replace(",200\n", "00,200\n")
        .replace(",150\n", "00,150\n");
    let fit = document(ample, "");
    for (period, rate) in [(0, 8000.0 / 3600.0), (1, 2000.0 / 3600.0)] {
        assert!((cut(&fit["periods"][period]["arrival_rate"], 10).0 / rate - 1.0).abs() < 0.01);
    }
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
        read_as(format!("interval,calls,date\n{file}"), ""),
        "09:00=24"
    );
}

#[test]
fn every_row_is_accounted_for() {
    let log = "time,wait,service,outcome\n\
        9:00,30,100,served\n9:01,50,300,served\n9:02,20,999,abandoned\n9:03,0,,abandoned\n\
        9:04,-5,0,served\n9:05,9,9,test\nTotal,95,1399,\nPage 1\n";
    let fit = document(log, "--exclude outcome=test");
    let reason = |reason, of| json!({ "reason": reason, "of": of, "rows": 1 });
    let left_out = [
        reason("matched by --exclude", "all"),
        reason("a row of totals", "all"),
        reason("unreadable date or time", "all"),
        reason("missing, zero or negative service time", "service"),
        reason("missing or negative wait", "patience"),
        reason("gave up without waiting", "patience"),
    ];
    assert_eq!(
        fit["rows"],
        json!({ "read": 8, "used": 5, "left_out": left_out })
    );
    assert_eq!(cut(&fit["service_mean"], 10).0, 200.0);
    assert_eq!(cut(&fit["patience_mean"], 10).0, 30.0 + 50.0 + 20.0);
    assert_noted(log, "", "first on line 9: `Page 1`");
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
    // Two calls of 300 are drawn towards their neighbour's 200.
    assert!(200.0 < rare && rare < 290.0, "{rare}");
    // Half each of 100 ± 50 and 200 ± 100: a variance of 8750 about a mean of 150.
    assert!((fit["service_cv"].as_f64().unwrap() - 8750f64.sqrt() / 150.0).abs() < 0.005);
}

#[test]
fn offsets_keep_the_written_clock_unless_a_zone_is_given() {
    // New York moves its clocks on 9 March.
    let log = "time\n2025-03-07T14:10:00Z\n2025-03-10T13:20:00Z\n";
    assert_eq!(read_as(log, ""), "13:00=1 14:00=1");
    assert_eq!(read_as(log, "--time-zone America/New_York"), "09:00=2");
    let local = "time\n2025-03-07T09:10:00-05:00\n2025-03-10T09:20:00-04:00\n";
    assert_eq!(read_as(local, ""), "09:00=2");
}

#[test]
fn a_lull_that_chance_explains_is_kept() {
    let log = arrivals(&[&[0, 9, 8], &[7, 8, 9], &[9, 7, 8]]);
    assert_eq!(document(log, "")["periods"][0]["days"], 3);
}
