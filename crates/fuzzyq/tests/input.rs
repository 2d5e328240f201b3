//! Bad input is refused with its cause and its place, and odd input is read rightly.

mod common;

use common::*;
use fuzzyq::{ErrorKind, Scenario};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const GOOD: &str =
    "title = 'Café'\n[queue]\narrival = { rate = '2 ± 1' }\nservice = { rate = 5 }\n";

#[test]
fn each_mistake_is_named_at_its_line() {
    // Each replaces a line of the good scenario, or adds a fifth.
    let table = [
        (5, "srvers = 2", "did you mean `servers`"),
        (5, "seed = 2", "top of the file"),
        (1, "measures = ['utilizaton']", "did you mean `utilization`"),
        (1, "measures = ['service_level(20 s)']", "time_unit"),
        (1, "measures = ['p(-1)']", "whole number"),
        (1, "measures = ['vip.W']", "no class `vip`"),
        (1, "title = “Desk”", "curly quotes"),
        (1, "levels = 1_000_000", "limit"),
        (3, "arrival = 5", "{ rate = 5 }"),
        (3, "arrival = { rate = [1, 3, 2] }", "out of order"),
        (3, "arrival = { rate = [-1, 1] }", "negative"),
        (3, "arrival = { rate = nan }", "a number"),
        (3, "arrival = { rate = 1e300 }", "limits"),
        (
            3,
            "arrival = { rate = 1, mean = 2 }",
            "both a `rate` and a `mean`",
        ),
        (3, "arrival = { rate = 'about 5' }", "5 ± 20%"),
        (3, "arrival = { rate = 1,5 }", "decimal comma"),
        (3, "arrival = { rate = [1,2, 2,5] }", "decimal comma"),
        (3, "arrival = { rate = 1, unit = 'h' }", "write `per`"),
        (4, "service = { mean = '3 min' }", "unit = \"min\""),
        (4, "service = { rate = [0, 1] }", "zero"),
        (4, "service = { rate = 1, cv = 2 }", "takes no `cv`"),
        (
            4,
            "service = { rate = 1, dist = 'uniform', cv = 0.9 }",
            "0.5774",
        ),
        (5, "servers = 1_000_000_000_000", "limit"),
        (5, "servers = 2.5", "whole number"),
        (5, "discipline = 'priority'", "[[queue.class]]"),
        (5, "breakdown = { rate = 1 }", "`repair`"),
        (1, "staffing.target = 'service_level(1) >= 80'", "80%"),
        (1, "staffing.target = 'p_wait <= 0'", "cannot be met"),
        (1, "staffing.target = 'p_abandon <= 5%'", "add `patience`"),
        (
            1,
            "staffing.target = 'Wq <= 1 and p_wait <= 0.2'",
            "as a list",
        ),
        (1, "sweep.servers = { from = 1, to = 1e9 }", "limit"),
        (
            1,
            "sweep.servers = { from = 1, to = 2, step = 0 }",
            "never lead",
        ),
        (1, "sweep.queue.servers = [1, 0]", "at least 1"),
        (1, "simulation.iterations = 5", "[sampling]"),
    ];
    for (line, text, words) in table {
        let mut lines: Vec<&str> = GOOD.lines().chain([""]).collect();
        lines[line - 1] = text;
        let error = try_run(&lines.join("\n")).expect_err(text);
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(
            message.contains(words) && message.contains(&format!("test:{line}:")),
            "{message}"
        );
    }
}

#[test]
fn a_model_without_a_meaning_or_a_formula_is_refused_by_name() {
    for (more, words) in [
        (
            "retrial.rate = 1\nvacation.rate = 1",
            "`retrial` cannot go with `vacation`",
        ),
        (
            "servers = 2\nretrial = { rate = 1, dist = 'deterministic' }\n[exact]",
            "[simulation]",
        ),
    ] {
        let message = try_run(&format!("{GOOD}{more}")).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    for text in [
        format!("a = {}{}", "[".repeat(100_000), "]".repeat(100_000)),
        "a.".repeat(100_000) + "a = 1",
    ] {
        let message = try_run(&text).unwrap_err().to_string();
        assert!(message.contains("limit"), "{message}");
    }
}

#[test]
fn every_encoding_gives_the_same_answers() {
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let folder = tempfile::tempdir().unwrap();
    for saved in [
        format!("\u{feff}{}", GOOD.replace('\n', "\r\n")).into_bytes(),
        utf16(u16::to_le_bytes, &format!("\u{feff}{GOOD}")),
        utf16(u16::to_be_bytes, GOOD),
        GOOD.chars().map(|c| c as u8).collect(),
    ] {
        let path = folder.path().join("test.toml");
        std::fs::write(&path, saved).unwrap();
        let results = fuzzyq::run(&Scenario::open(path).unwrap()).unwrap();
        assert_eq!(
            (results.title.as_deref(), results.answers),
            (Some("Café"), run(GOOD).answers)
        );
    }
}

#[test]
fn a_table_may_have_a_space_before_a_quoted_cell_and_excels_first_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.toml");
    std::fs::write(&path, format!("sweep.table = 'cases.csv'\n{GOOD}")).unwrap();
    let answers = |table: &str| {
        std::fs::write(folder.path().join("cases.csv"), table).unwrap();
        fuzzyq::run(&Scenario::open(&path).unwrap())
            .unwrap()
            .answers
    };
    let plain = answers("name,queue.arrival.rate\na,(1/2/3)\n");
    for table in [
        "name, queue.arrival.rate\na, \"[1, 2, 3]\"\n",
        "\u{feff}sep=;\r\nname;queue.arrival.rate\r\na;[1, 2, 3]\r\n",
    ] {
        assert_eq!(answers(table), plain, "{table}");
    }
}

#[test]
fn an_override_reaches_any_key_and_is_blamed_for_its_own_mistakes() {
    let text = "measures = ['b.traffic']\nqueue = { service.rate = 4, class = [{ name = 'a', arrival.rate = 1 }, { name = 'b' }] }";
    let mut scenario = Scenario::from_toml("test", text).unwrap();
    scenario
        .set("queue.class.b.arrival.rate", "(1/2/3)")
        .unwrap();
    assert_eq!(fuzzyq::run(&scenario).unwrap().answers[0].value, 0.5);
    let mut swept = scenario.clone();
    swept
        .set("sweep.queue.class.b.arrival.rate", "[1, 2]")
        .unwrap();
    assert!(swept.check().unwrap_err().to_string().contains("no effect"));
    scenario.set("queue.servrs", "2").unwrap();
    assert!(
        scenario
            .check()
            .unwrap_err()
            .to_string()
            .contains("queue.servrs=2")
    );
}

/// Text made of the pieces that the parsers look for, in any order.
fn jumble() -> impl Strategy<Value = String> {
    let pieces = vec![
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        "/",
        ".",
        " ",
        "±",
        "+-",
        "%",
        "<=",
        ">",
        "=",
        "-",
        "0",
        "1",
        "2.5",
        "1e308",
        "inf",
        "nan",
        "s",
        "min",
        "é",
        "p",
        "W",
        "service_level",
        "wait_quantile",
        "transition",
        "W_moment",
        "points",
        "about",
        "\"",
        "\n",
    ];
    prop::collection::vec(prop::sample::select(pieces), 0..8).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(4000) })]

    #[test]
    fn any_text_is_read_or_refused(text in jumble(), around in 0..4usize) {
        let text = [text.clone(), format!("({text})"), format!("service_level({text})"), format!("W <= {text}")][around].clone();
        for key in ["measures", "queue.arrival.rate", "queue.arrival.per", "time_unit", "staffing.target", "sweep.servers", &text] {
            let mut scenario = Scenario::from_toml("test", &format!("time_unit = 's'\n{GOOD}")).unwrap();
            match scenario.set(key, &text).and_then(|()| scenario.check()) {
                Ok(summary) => prop_assert!(!summary.contains("NaN")),
                Err(error) => prop_assert!(error.kind() == ErrorKind::Input && !error.to_string().is_empty()),
            }
        }
    }
}
