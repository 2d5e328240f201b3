//! The command as its users meet it.

mod common;

use std::fs;
use std::process::Stdio;

use common::{Desk, text};

const GOOD: &str = "queue = { arrival.rate = [1, 2, 3], service.rate = 4 }\n";

#[test]
fn one_seed_gives_the_same_bytes_on_any_threads_with_or_without_simd() {
    let desk = Desk::new();
    let methods = "sampling = { iterations = 70_000, repeats = 2 }\nsimulation = { customers = 2000, precision = 0.02 }\n";
    for (name, more) in [
        ("one", ""),
        ("ten", ", servers = 10"),
        ("heap", ", servers = 200"),
        ("engine", ", capacity = 5"),
    ] {
        desk.write(
            &format!("in/{name}.toml"),
            &format!(
                "measures = ['W', 'p_wait']\n{}{methods}",
                GOOD.replace(" }", &format!("{more} }}"))
            ),
        );
    }
    let output = |threads, simd, seed| {
        let mut command =
            desk.command(&["run", "in", "--json", "--threads", threads, "--seed", seed]);
        text(&command.env("FUZZYQ_SIMD", simd).output().unwrap().stdout)
    };
    let first = output("1", "on", "5");
    assert_eq!(first.lines().count(), 4);
    assert_eq!(first, output("3", "off", "5"));
    assert_ne!(
        first.replace("\"seed\":5", ""),
        output("1", "on", "6").replace("\"seed\":6", "")
    );
}

#[test]
fn a_bad_scenario_does_not_stop_a_batch_and_twins_keep_apart() {
    let desk = Desk::new();
    desk.write("in/a/desk.toml", GOOD);
    desk.write("in/b/bad.toml", "[queue]\nsrvers = 2");
    desk.write("in/c/desk.toml", &GOOD.replace('4', "5"));
    let output = desk
        .command(&["run", "in", "missing.toml"])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    let errors = text(&output.stderr);
    assert!(
        errors.contains("bad.toml:2:1")
            && errors.contains("missing.toml")
            && !errors.contains('\x1b'),
        "{errors}"
    );
    assert_ne!(
        desk.read("results/desk/summary.csv"),
        desk.read("results/desk-2/summary.csv")
    );
    assert!(desk.read("results/index.html").contains("srvers"));
}

#[test]
fn a_folder_that_cannot_be_written_is_status_1_and_the_answer_is_still_printed() {
    let desk = Desk::new();
    desk.write("desk.toml", GOOD);
    let output = desk
        .command(&["run", "desk.toml", "--out", "desk.toml"])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(text(&output.stdout).contains("1.19722"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let desk = Desk::new();
    desk.write("desk.toml", GOOD);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = desk
        .command(&["run", "desk.toml"])
        .stdout(writer)
        .stderr(Stdio::null())
        .status();
    assert!(status.unwrap().success());
    assert!(desk.read("results/desk/results.json").contains("1.19722"));
}

#[test]
fn stored_results_run_again_to_the_same_bytes() {
    let desk = Desk::new();
    desk.write(
        "desk.toml",
        &format!("{GOOD}simulation.customers = 500\nsweep.table = 'cases.csv'"),
    );
    desk.write("cases.csv", "day,servers\nMon,1\nTue,2\n");
    let first = desk.succeed(&[
        "run",
        "desk.toml",
        "--json",
        "--set",
        "queue.service.rate=5",
    ]);
    fs::remove_file(desk.path().join("cases.csv")).unwrap();
    assert_eq!(
        first,
        desk.succeed(&["run", "results/desk/results.json", "--json"])
    );
}

#[test]
fn every_starter_runs_and_none_overwrites_a_file() {
    let desk = Desk::new();
    let list = desk.succeed(&["new"]);
    let names: Vec<&str> = list
        .lines()
        .map_while(|line| line.split_whitespace().next())
        .collect();
    assert!(names.contains(&"basic"));
    for name in &names {
        desk.succeed(&["new", name]);
    }
    assert_eq!(
        desk.succeed(&["run", ".", "--json"]).lines().count(),
        names.len()
    );
    desk.write("basic.toml", "mine");
    assert_eq!(
        desk.command(&["new", "basic"])
            .output()
            .unwrap()
            .status
            .code(),
        Some(2)
    );
    assert_eq!(desk.read("basic.toml"), "mine");
}

#[test]
fn fit_refuses_a_target_that_run_would() {
    let desk = Desk::new();
    desk.write(
        "counts.csv",
        "time,calls\n2026-01-05 09:00,30\n2026-01-05 10:00,40\n",
    );
    let output = desk
        .command(&["fit", "counts.csv", "--target", "Wqq <= 1", "--out", "plan"])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(text(&output.stderr).contains("`Wq`") && !desk.path().join("plan").exists());
}

#[test]
fn stations_and_shifts_reach_every_sheet_and_figure_as_text() {
    const AWKWARD: &str = "@a&b";
    let desk = Desk::new();
    let network = format!(
        "measures = ['W', '{AWKWARD}.W']
         station = [{{ name = '{AWKWARD}', arrival.rate = [1, 2, 3], service.rate = 4, next.b = 0.5 }},
                    {{ name = 'b', service.rate = 3 }}]"
    );
    desk.write("network.toml", &network);
    let day = desk.succeed(&["new", "day", "-"]);
    desk.write(
        "day.toml",
        &day.replace("\"full\"", &format!("'{AWKWARD}'")),
    );
    desk.succeed(&[
        "run",
        "network.toml",
        "day.toml",
        "--figures",
        "pdf",
        "--set",
        "exact={}",
    ]);

    for (file, words) in [
        (
            "network/summary.csv",
            format!("\n'{AWKWARD},exact,'{AWKWARD}.W,"),
        ),
        (
            "network/stations.csv",
            format!("\n'{AWKWARD},1.0,,2.0,0.25,0.5,0.75,1.0,"),
        ),
        (
            "day/roster.csv",
            format!("\n'{AWKWARD},08:00,17:00,12:00 to 13:00,"),
        ),
        ("day/summary.csv", "\n08:00,exact,Wq,".into()),
    ] {
        assert!(
            desk.read(&format!("results/{file}")).contains(&words),
            "{file}"
        );
    }
    for file in [
        "network/network.svg",
        "network/report.html",
        "day/roster.svg",
        "day/report.html",
    ] {
        let text = desk.read(&format!("results/{file}"));
        assert!(
            text.contains("@a&amp;b") && !text.contains(AWKWARD),
            "{file}"
        );
    }
}
