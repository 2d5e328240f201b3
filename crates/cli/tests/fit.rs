//! From a log to a plan, through the command.

mod common;

use common::{Desk, text};

/// 50 calls an hour on average, in quarters of an hour that vary as much as Poisson counts do.
fn steady_counts() -> String {
    let mut file = String::from("time,calls\n");
    for (day, slot) in (3..23).flat_map(|day| (36..68).map(move |slot| (day, slot))) {
        let calls = 7 + (day * 5 + slot * 7) % 12;
        file += &format!(
            "2025-03-{day:02} {}:{:02},{calls}\n",
            slot / 4,
            slot % 4 * 15
        );
    }
    file
}

#[test]
fn a_steady_log_gets_the_servers_of_erlang_c_in_every_period() {
    let desk = Desk::new();
    desk.write("counts.csv", &steady_counts());
    desk.succeed(&[
        "fit",
        "counts.csv",
        "--by",
        "15min",
        "--mean-service",
        "3min",
        "--out",
        "plan",
    ]);
    let printed = desk.succeed(&["run", "plan/scenario.toml", "--out", "plan"]);
    // At a load of 2.5, four servers answer 73% in 20 s, and five 90%.
    let rows = printed
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>());
    let is_five = |row: &Vec<&str>| matches!(row[..], [period, "5", ..] if period.len() == 5 && period.contains(':'));
    assert_eq!(rows.filter(is_five).count(), 32, "{printed}");
}

#[test]
fn with_json_the_first_note_says_what_a_row_is() {
    let desk = Desk::new();
    desk.write("counts.csv", &steady_counts());
    let output = desk
        .command(&["fit", "counts.csv", "--json"])
        .output()
        .unwrap();
    assert!(text(&output.stderr).starts_with("note: Each row is 15 minutes; "));
}
