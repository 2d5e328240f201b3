//! The manual's examples, and those in configs/, as tests.
//!
//! On each page, a `toml` block whose first line is `# name.toml` is saved under that name and
//! checked. In a `console` block each `$ fuzzyq` line is run, and the lines below it must appear in
//! what it prints, in order; `...` stands for lines left out.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Desk, text};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Runs one command of a page, which is given with the lines that it should print.
fn follow(desk: &Desk, example: &str) {
    let (command, shown) = example.split_once('\n').unwrap();
    let words = shlex::split(command).unwrap();
    let output = desk
        .command(&words.iter().map(String::as_str).collect::<Vec<_>>())
        .output()
        .unwrap();
    let printed = text(&output.stdout) + &text(&output.stderr);
    assert_eq!(
        output.status.success(),
        !shown.starts_with("error"),
        "{command}: {printed}"
    );
    let mut lines = printed.lines();
    for line in shown
        .lines()
        .filter(|line| !line.trim_matches([' ', '.']).is_empty())
    {
        assert!(
            lines.any(|found| found == line),
            "{command} should print\n{line}\nbut gave\n{printed}"
        );
    }
}

#[test]
fn every_example_in_the_manual_does_what_it_shows() {
    let pages = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in pages.chain([root().join("README.md")]) {
        let desk = Desk::new();
        let papers = fs::read_dir(root().join("configs/papers")).unwrap();
        let papers =
            papers.map(|entry| format!("configs/papers/{}", entry.unwrap().file_name().display()));
        for name in papers.chain(["data/synthetic-calls.csv".to_owned()]) {
            desk.write(&name, &fs::read_to_string(root().join(&name)).unwrap());
        }
        for block in fs::read_to_string(page)
            .unwrap()
            .split("```")
            .skip(1)
            .step_by(2)
        {
            match block.split_once('\n').unwrap() {
                ("toml", scenario) => {
                    let name = scenario
                        .lines()
                        .next()
                        .and_then(|line| line.strip_prefix("# "))
                        .expect(scenario);
                    desk.write(name, scenario);
                    desk.succeed(&["check", name]);
                }
                (kind, table) if kind.starts_with("csv ") => desk.write(&kind[4..], table),
                ("console", session) => {
                    commands += session
                        .split("$ fuzzyq ")
                        .skip(1)
                        .map(|example| follow(&desk, example))
                        .count();
                }
                _ => {}
            }
        }
    }
    assert!(commands > 5);
}

#[test]
fn every_worked_model_simulates_to_its_formulas() {
    let models = root().join("configs/models");
    let printed = Desk::new().succeed(&[
        "run",
        models.to_str().unwrap(),
        "--json",
        "--set",
        "simulation.customers=3000",
    ]);
    assert_eq!(
        printed.lines().count(),
        fs::read_dir(models).unwrap().count()
    );
    for line in printed.lines() {
        let results = fuzzyq::results::Results::from_json(line).unwrap();
        // Five standard errors.
        let far = results
            .comparisons()
            .into_iter()
            .find(|c| c.difference().abs() > 2.5 * c.half_width + 1e-9);
        assert_eq!(far, None, "{}", results.name);
    }
}
