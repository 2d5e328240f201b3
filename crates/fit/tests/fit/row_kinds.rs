//! A row is a customer, an event or an interval. Where two of those fit, the flags are named.

use crate::common::{assert_refused, day, read_as, try_fit};

/// Two days of half-hours from 09:00 to 11:00, with each of `rows` after each time.
fn half_hours(header: &str, rows: &[&str]) -> String {
    let mut file = format!("{header}\n");
    for (index, slot) in (0..2).flat_map(|index| (18..22).map(move |slot| (index, slot))) {
        for row in rows {
            file += &format!("{} {}:{:02},{row}\n", day(index), slot / 2, slot % 2 * 30);
        }
    }
    file
}

#[test]
fn the_output_begins_with_what_a_row_is() {
    let queues = half_hours(
        "time,Queue,Contacts queued,Average handle time",
        &["Sales,125,240", "Support,125,240"],
    );
    for (file, flags, first) in [
        (
            &*queues,
            "",
            "Each row is 30 minutes of one queue; 2,000 arrivals.\n",
        ),
        ("time\n9:05\n", "", "Each row is one customer; 1 arrival.\n"),
        (
            "job,time\na,9:05\na,9:30\n",
            "--id job",
            "Each row is one event, and each `job` arrives once; 1 arrival.\n",
        ),
    ] {
        let summary = try_fit(file, flags).unwrap().summary();
        assert!(summary.starts_with(first), "{summary}");
    }
}

#[test]
fn counts_are_counts_whatever_the_heading_and_flags() {
    for (header, rows, flags) in [
        (
            "time,Queue,Contacts queued,Average handle time",
            &["a,10,240", "b,15,240"][..],
            "",
        ),
        (
            "time,Queue,Offer,AHT",
            &["a,10,240", "b,15,240", "Total,25,240"],
            "",
        ),
        (
            "time,Contacts queued,Average handle time",
            &["25,240"],
            "--service 'Average handle time'",
        ),
        ("time,Eingänge,AHT", &["25,240"], "--service aht"),
        ("time,Eingänge", &["25"], "--mean-service 4min"),
        ("time,calls,lost,talk", &["25,2,240"], "--abandoned lost"),
        ("time,answered,abandoned,talk", &["23,2,240"], ""),
        (
            "time,outcome,calls,talk",
            &["ok,23,240", "gone,2,9"],
            "--abandoned outcome=gone",
        ),
    ] {
        let read = read_as(half_hours(header, rows), flags);
        assert_eq!(
            read.trim_end_matches(" service=240"),
            "09:00=100 10:00=100",
            "{header}"
        );
    }
}

#[test]
fn customers_are_customers_even_at_round_times() {
    for (header, row) in [
        ("time,agent,service", "7,240"),
        ("time,outcome,fee,service", "served,30,240"),
    ] {
        assert_eq!(
            read_as(half_hours(header, &[row]), ""),
            "09:00=4 10:00=4 service=240"
        );
    }
    let patients = |hour: usize| format!("2025-03-13,{hour},72\n").repeat(hour);
    let rounded = format!(
        "date,hour,pulse\n{}",
        (8..12).map(patients).collect::<String>()
    );
    assert_eq!(read_as(&rounded, ""), "08:00=8 09:00=9 10:00=10 11:00=11");
    assert_refused(&rounded, "--by 15min", &["rounded to 60 min", "--by"]);
    assert_eq!(
        read_as("time,calls\n9:00:07,1\n9:01:30,1\n9:17:12,1\n", ""),
        "09:00=3"
    );
}

#[test]
fn two_readings_are_refused_and_each_flag_gives_its_own() {
    let file = half_hours("time,load,service", &["25,240"]);
    assert_refused(
        &file,
        "",
        &["30 min apart", "`load`", "--count", "--rows customers"],
    );
    assert_eq!(
        read_as(&file, "--count load"),
        "09:00=100 10:00=100 service=240"
    );
    assert_eq!(
        read_as(&file, "--rows customers"),
        "09:00=4 10:00=4 service=240"
    );
    assert_refused(
        half_hours("time,Sales,Support", &["5,7"]),
        "",
        &["`Sales`, `Support`", "--count"],
    );
    assert_refused(
        half_hours("time,aht", &["240"]),
        "",
        &["no column of counts"],
    );
}

#[test]
fn several_days_without_dates_are_not_one_day() {
    assert_refused(
        format!("time,calls\n{}", "9:00,5\n9:30,6\n".repeat(3)),
        "",
        &["several days", "--date"],
    );
    let one_day: String = (8..18)
        .map(|hour| format!("{hour}:07:{hour:02}\n{hour}:41:00\n"))
        .collect();
    assert_refused(
        format!("time\n{}", one_day.repeat(2)),
        "",
        &["more than once", "--date"],
    );
}

#[test]
fn a_ticket_arrives_once_at_its_earliest_time() {
    let file = "ticket,activity,timestamp,work\n1,closed,2025-03-14 10:07,240\n1,opened,2025-03-13 09:07,\n\
                2,opened,2025-03-13 09:14,\n2,assigned,2025-03-13 09:14,\n2,closed,2025-03-13 10:14,240\n";
    assert_eq!(
        read_as(file, "--id ticket --service work"),
        "09:00=2 service=240"
    );
    assert_eq!(read_as(file, ""), "09:00=2");
    assert_eq!(read_as(file.replace("ticket", "ref"), ""), "09:00=2");
    assert_eq!(read_as(file, "--rows customers"), "09:00=3 10:00=2");
    assert_refused(file, "--id ticket --days fri", &["no row is left"]);
    assert_refused(
        "call id,time\n1,9:05\n1,9:07\n2,9:31\n",
        "",
        &["--id \"call id\"", "--rows customers"],
    );
    assert_refused(
        "event,time\narrival,9:05\ndeparture,9:07\n",
        "",
        &["--exclude"],
    );
}

#[test]
fn ticket_numbers_that_start_again_each_day_are_customers() {
    let file = "ticket,time,service\n1,2025-03-13 9:05:10,240\n2,2025-03-13 9:11:00,240\n\
                1,2025-03-14 9:02:31,240\n2,2025-03-14 9:40:09,240\n";
    assert_eq!(read_as(file, ""), "09:00=4 service=240");
}
