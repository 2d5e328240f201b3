//! Printed values, the screen that ends a batch, and the index.

mod common;

use common::Desk;

/// L is 2/3.
const DESK: &str = "measures = ['L']\nqueue = { arrival.rate = 4, service.rate = 10 }\n";

fn verdicts(desk: &Desk, scenario: &str) -> Vec<String> {
    desk.succeed(&["run", scenario]);
    let sheet = desk.read("results/paper/references.csv");
    let verdict = |line: &str| line.rsplit(',').nth(2).unwrap().to_owned();
    sheet.lines().skip(1).map(verdict).collect()
}

fn last_screen(printed: &str) -> &str {
    printed.rsplit_once("=====\n").unwrap().1
}

#[test]
fn a_value_is_judged_by_the_digits_printed() {
    let desk = Desk::new();
    let table = [
        ("0.7", "reproduced"),
        ("0.70", "differs"),
        ("0.7\ndecimals = 2", "differs"),
        ("0.67", "reproduced"),
        ("0.670", "close"),
        ("6.70e-1", "close"),
        ("0.666", "close"),
        ("0.66666667", "reproduced"),
        ("0.65", "differs"),
    ];
    let references =
        table.map(|(value, _)| format!("[[reference]]\nmeasure = 'L'\nvalue = {value}\n"));
    desk.write("paper.toml", &(DESK.to_owned() + &references.concat()));
    let expected = table.map(|(_, verdict)| verdict);
    assert_eq!(verdicts(&desk, "paper.toml"), expected);
    // Stored results keep the trailing zeros that JSON drops.
    desk.write("stored.json", &desk.read("results/paper/results.json"));
    assert_eq!(verdicts(&desk, "stored.json"), expected);
}

#[test]
fn noise_neither_passes_a_wrong_value_nor_fails_a_right_one() {
    let desk = Desk::new();
    let rough = "simulation = { customers = 20, replications = 2, warmup = 100 }\n";
    let vague = DESK.replace("= 4", "= [1, 4, 8]");
    for (scenario, value, expected) in [
        (
            format!("{DESK}exact = {{}}\n{rough}"),
            "0.600",
            &["differs", ""][..],
        ),
        (format!("{DESK}{rough}"), "0.600", &["unknown"]),
        (
            format!("{vague}sampling.iterations = 10\n"),
            "0.600",
            &["unknown"],
        ),
        (
            format!("{DESK}sweep.servers = [1, 2]\n"),
            "0.667",
            &["unknown"],
        ),
    ] {
        desk.write(
            "paper.toml",
            &format!("{scenario}[[reference]]\nmeasure = 'L'\nvalue = {value}"),
        );
        assert_eq!(verdicts(&desk, "paper.toml"), expected, "{scenario}");
    }
}

#[test]
fn a_printed_value_may_be_of_one_part() {
    let desk = Desk::new();
    let scenario = DESK.replace("= 4", "= '(4,4,4; 2,4,8)'") + "ranking = {}\n";
    let reference =
        |grade| format!("[[reference]]\nmeasure = 'L'\nvalue = 0.818\ngrade = '{grade}'\n");
    desk.write(
        "paper.toml",
        &(scenario + &reference("membership") + &reference("non_membership")),
    );
    // The robust index of (2, 4, 8) is 4.5, and 4.5 / 5.5 is 0.818.
    assert_eq!(verdicts(&desk, "paper.toml"), ["differs", "reproduced"]);
}

#[test]
fn a_batch_ends_with_what_was_reproduced_and_why_not() {
    let desk = Desk::new();
    let reference = |source, value| {
        format!("{DESK}[[reference]]\nsource = '{source}'\nmeasure = 'L'\nvalue = {value}\n")
    };
    desk.write("all/a.toml", &reference("First paper", "0.667"));
    desk.write(
        "all/b.toml",
        &(reference("Second <paper>", "0.4") + "note = \"It prints <b>ρ\\u001b[2J.\""),
    );
    desk.write("all/c.toml", "queue.srvers = 1");
    let output = desk.command(&["run", "all"]).output().unwrap();
    let printed = common::text(&output.stdout);
    assert!(!common::text(&output.stderr).contains("the report is") && !printed.contains('\x1b'));
    let (screen, index) = (last_screen(&printed), desk.read("results/index.html"));
    for words in [
        "Printed values: 1 of 2 reproduced; 1 differs, for the reasons given.",
        "1 of 1 reproduced",
        "-40%",
        "Why not: It prints ",
        "srvers",
        "c.toml",
        "2 of 3 scenarios ran",
    ] {
        assert!(
            screen.contains(words) && index.contains(words),
            "{words} in\n{screen}"
        );
    }
    assert!(!index.contains("<paper>") && !index.contains("<b>"));

    let output = desk.command(&["run", "all", "--json"]).output().unwrap();
    assert!(
        common::text(&output.stdout)
            .lines()
            .all(|line| line.starts_with('{'))
    );
    assert!(common::text(&output.stderr).ends_with(screen));
}

#[test]
fn a_large_batch_still_fits_one_screen_and_shows_what_differs() {
    let desk = Desk::new();
    for paper in 0..40 {
        let value = if paper == 33 { "0.123" } else { "0.667" };
        let reference =
            format!("[[reference]]\nsource = 'Paper {paper}'\nmeasure = 'L'\nvalue = {value}");
        desk.write(
            &format!("all/{paper}.toml"),
            &(DESK.to_owned() + &reference),
        );
    }
    let printed = desk.succeed(&["run", "all"]);
    let screen = last_screen(&printed);
    assert!(screen.lines().count() < 50, "{screen}");
    for words in ["39 of 40 reproduced", "Paper 33", "0.123", "The index has"] {
        assert!(screen.contains(words), "{words} in\n{screen}");
    }
}

#[test]
fn what_is_counted_or_staffed_over_several_parts_says_so() {
    let desk = Desk::new();
    let scenario = DESK.replace("= 4", "= '(3,4,5; 2,4,8)'");
    desk.write(
        "both.toml",
        &format!("levels = 2\nexact = {{}}\nsimulation.customers = 2000\n{scenario}"),
    );
    desk.succeed(&["run", "both.toml"]);
    let compared = desk.read("results/both/comparison.csv").lines().count() - 1;
    assert!(
        desk.read("results/both/tables.md")
            .contains(&format!(" of {compared} exact numbers"))
    );

    // At arrival rates of 5 and 8, one server gives L = 1 and 4, and two give 0.53 and 0.95.
    desk.write(
        "both.toml",
        &format!("exact = {{}}\nstaffing = {{ target = 'L <= 1.1', credibility = 1 }}\n{scenario}"),
    );
    desk.succeed(&["run", "both.toml"]);
    assert!(
        desk.read("results/both/membership-L.svg")
            .contains("the servers that it needs: 1 and 2.")
    );
}

#[test]
fn the_parts_share_one_figure_and_a_non_membership_is_shown_as_one_less_alpha() {
    let desk = Desk::new();
    desk.write(
        "both.toml",
        &format!("levels = 3\n{}", DESK.replace("= 4", "= '(3,4,5; 2,4,8)'")),
    );
    desk.succeed(&["run", "both.toml"]);
    let tables = desk.read("results/both/tables.md");
    assert!(tables.contains("| β | L |\n| --: | --: |\n| 0 | 0.666667 |\n| 0.5 | 0.428571 to 1.5 |\n| 1 | 0.25 to 4 |"), "{tables}");
    assert!(
        desk.read("results/both/cuts.csv")
            .contains("non_membership,exact,L,0.0,0.25,4.0")
    );
    let figure = desk.read("results/both/membership-L.svg");
    assert!(
        figure.contains(">membership, expected") && figure.contains(">non-membership, expected")
    );
}
