//! A log through a plan, against days worked by hand and against formulas.

mod common;

use common::{Desk, text};
use serde_json::{Value, json};

/// Hours from 08:00 with these servers. `more` goes into `[day]`, or begins further tables.
fn plan(servers: &str, more: &str) -> String {
    format!(
        "time_unit = \"s\"\nmeasures = [\"Wq\"]\n\
         [queue]\narrival.rate = 0.0001\nservice.mean = 180\n\
         [day]\nstart = \"08:00\"\nperiod = \"1 h\"\nqueue.servers = {servers}\n{more}"
    )
}

/// Two steady hours from 08:00 with these keys of the queue, of which the second has a setting of its own.
fn steady_periods(keys: &str, setting: &str) -> String {
    format!(
        "time_unit = 'min'\nmeasures = ['Wq']\n[queue]\narrival.rate = 0.01\nservice.mean = 3\n{keys}\n\
         [sweep]\ncases = [{{ period = '08:00' }}, {{ period = '09:00', {setting} }}]"
    )
}

fn replay(desk: &Desk, plan: &str, flags: &[&str]) -> Value {
    let printed = desk.succeed(&[&["replay", plan, "log.csv", "--json"], flags].concat());
    serde_json::from_str(&printed).unwrap()
}

fn replay_of(plan: &str, log: &str, targets: &[&str]) -> Value {
    let desk = Desk::new();
    desk.write("plan.toml", plan);
    desk.write("log.csv", log);
    let flags: Vec<_> = targets
        .iter()
        .flat_map(|&target| ["--target", target])
        .collect();
    replay(&desk, "plan.toml", &flags)
}

/// A field of each period of one day.
fn column(day: &Value, pointer: &str) -> Value {
    let periods = day["periods"].as_array().unwrap().iter();
    periods
        .map(|period| period.pointer(pointer).cloned().unwrap_or_default())
        .collect()
}

/// Five-minute counts from 08:00 to 16:00, on the first days of March 2025.
fn counts(days: u32, calls: impl Fn(u32, u32) -> u32) -> String {
    let row = |(day, slot): (u32, u32)| {
        format!(
            "2025-03-{day:02} {}:{:02},{}\n",
            slot / 12,
            slot % 12 * 5,
            calls(day, slot)
        )
    };
    let slots = (1..=days).flat_map(|day| (96..192).map(move |slot| (day, slot)));
    "time,calls\n".to_owned() + &slots.map(row).collect::<String>()
}

fn uncommented(day: &str) -> String {
    let keys = ["[[shift]]", "name", "length", "starts", "breaks"];
    keys.iter().fold(day.to_owned(), |text, key| {
        text.replace(&format!("\n# {key}"), &format!("\n{key}"))
    })
}

#[test]
fn queues_carry_over_and_no_service_is_cut_short() {
    // One server, then two, none and one.
    let log = "arrival,service\n\
        2025-03-03 08:50:00,1800\n\
        2025-03-03 08:55:00,600\n\
        2025-03-03 09:05:00,3600\n\
        2025-03-03 10:30:00,4200\n\
        2025-03-03 11:50:00,60\n\
        2025-03-03 12:00:00,60\n";
    let targets = [
        "Wq <= 5 min",
        "utilization <= 0.9",
        "wait_quantile(0.8) < 1 h",
    ];
    let found = replay_of(&plan("[1, 2, 0, 1]", ""), log, &targets);
    let day = &found["plan"]["days"][0];
    // The second begins as a server is added at 09:00, and the third as that one ends at 09:10. The
    // fourth waits for 11:00, and the fifth for the end of that at 12:10. The sixth comes too late.
    assert_eq!(column(day, "/arrivals"), json!([2, 1, 1, 1]));
    assert_eq!(
        column(day, "/measures/Wq"),
        json!([150.0, 300.0, 1800.0, 1200.0])
    );
    // 10 of 60 minutes; 20 + 10 + 50 of 120; 10 of overtime; and 60 of 60.
    assert_eq!(
        column(day, "/measures/utilization"),
        json!([0.166666667, 0.666666667, 1.0, 1.0])
    );
    assert_eq!(column(day, "/met"), json!([true, true, false, false]));
    assert_eq!(day["measures"]["Wq"], 720.0);
    assert_eq!(day["measures"]["wait_quantile(0.8)"], 1200.0);
    assert_eq!(found["plan"]["cost"], 4.0);
}

#[test]
fn those_who_gave_up_keep_their_patience_and_those_served_outlast_their_wait() {
    let log = "arrival,service,wait,outcome\n\
        2025-03-03 08:00:00,100,0,answered\n\
        2025-03-03 08:00:10,,30,abandoned\n\
        2025-03-03 08:00:20,100,80,answered\n\
        2025-03-03 08:30:00,,5,abandoned\n";
    let targets = [
        "p_abandon <= 25%",
        "Wq < 1 min",
        "service_level(80 s) >= 0.75",
    ];
    let found = replay_of(&plan("[1]", ""), log, &targets);
    // The last finds the server free this time.
    let expected = json!({ "p_abandon": 0.25, "Wq": 27.5, "service_level(80 s)": 0.75 });
    assert_eq!(found["plan"]["days"][0]["measures"], expected);
    assert_eq!(found["plan"]["days_met"], 1);
}

#[test]
fn only_a_day_that_repeats_leaves_its_queue_to_the_next() {
    let log = "arrival,service\n2025-03-03 23:00:00,600\n2025-03-04 07:55:00,900\n2025-03-04 08:01:00,60\n";
    for (more, wait) in [("repeat = true", 540.0), ("", 0.0)] {
        let found = replay_of(&plan(&format!("{:?}", [1; 24]), more), log, &["Wq <= 1"]);
        let days = &found["plan"]["days"];
        assert_eq!(
            (&days[0]["date"], &days[0]["arrivals"]),
            (&json!("2025-03-03"), &json!(2))
        );
        assert_eq!(days[1]["measures"]["Wq"], wait);
    }
}

#[test]
fn those_present_at_the_start_are_served_first_and_not_counted() {
    // The log's only service time is also the only one to draw.
    let log = "arrival,service\n2025-03-03 08:00:30,100\n";
    let found = replay_of(&plan("[1]", "present = 2"), log, &["Wq <= 1"]);
    assert_eq!(found["plan"]["days"][0]["measures"]["Wq"], 170.0);
}

#[test]
fn every_feature_of_the_plan_is_obeyed() {
    let log = "arrival,service\n\
        2025-03-03 08:00:10,100\n\
        2025-03-03 08:00:20,100\n\
        2025-03-03 08:00:30,100\n";
    let fixed =
        |key: &str, mean: u32| format!("{key} = {{ mean = {mean}, dist = 'deterministic' }}\n");
    let targets = ["Wq <= 0", "W <= 1", "p_block <= 0"];
    for (keys, wait, sojourn, blocked) in [
        (String::new(), 90.0, 190.0, 0.0),
        // The third finds two present.
        ("capacity = 2".into(), 45.0, 145.0, 0.333333333),
        ("balking = { 2 = 1 }".into(), 45.0, 145.0, 0.333333333),
        // Service begins at 30 s, 130 s and 230 s.
        ("start_at = 3".into(), 110.0, 210.0, 0.0),
        // The server is back at 45 s.
        (fixed("vacation", 45), 125.0, 225.0, 0.0),
        // The third gets in at 114 s, at the second attempt, and the second at 230 s, at the fifth.
        (fixed("retrial", 42), 98.0, 198.0, 0.0),
        // The server fails halfway through the second service, which so ends at 240 s.
        (
            fixed("breakdown", 150) + &fixed("repair", 30),
            100.0,
            210.0,
            0.0,
        ),
        // They leave at 285 s, 305 s and 310 s.
        ("discipline = 'shared'".into(), 0.0, 280.0, 0.0),
    ] {
        let scenario = plan("1", "periods = 1").replace("[queue]", &format!("[queue]\n{keys}"));
        let found = replay_of(&scenario, log, &targets);
        let expected = json!({ "Wq": wait, "W": sojourn, "p_block": blocked });
        assert_eq!(found["plan"]["days"][0]["measures"], expected, "{keys}");
    }
    // A feature is the same wherever it is written.
    for key in ["capacity = 2", "queue.capacity = 2"] {
        let found = replay_of(&plan("[1]", key), log, &targets);
        assert_eq!(found["plan"]["days"][0]["measures"]["Wq"], 45.0, "{key}");
    }
}

#[test]
fn steady_periods_are_replayed_as_one_day_in_seconds() {
    // The server's vacations last 7 min from 08:00, and the second hour has room for one only.
    let keys = "vacation = { mean = 7, dist = 'deterministic' }";
    let log = "arrival,service\n2025-03-03 08:55:30,600\n2025-03-03 09:01:00,60\n";
    let scenario = steady_periods(keys, "'queue.capacity' = 1");
    let found = replay_of(&scenario, log, &["Wq <= 0.5", "p_block <= 0.1"]);
    let day = &found["plan"]["days"][0];
    assert_eq!(column(day, "/measures/Wq"), json!([30.0, null]));
    assert_eq!(column(day, "/measures/p_block"), json!([0.0, 1.0]));
    assert_eq!(column(day, "/met"), json!([true, false]));
    assert_eq!(found["target"][0], "Wq <= 0.5 (30 s)");
    assert!(found["erlang_c"].is_object());
}

#[test]
fn a_day_of_steady_periods_is_replayed_with_its_queue_carried_over() {
    let log = "arrival,service\n2025-03-03 08:55:00,600\n2025-03-03 09:01:00,60\n";
    let [steady, carried] =
        ["carry_over = false", ""].map(|more| replay_of(&plan("[1, 1]", more), log, &["Wq <= 1"]));
    assert_eq!(
        column(&steady["plan"]["days"][0], "/measures/Wq"),
        json!([0.0, 240.0])
    );
    assert_eq!(steady, carried);
}

#[test]
fn a_batch_size_is_said_to_be_unused() {
    let desk = Desk::new();
    desk.write("log.csv", "arrival,service\n2025-03-03 08:10:00,60\n");
    desk.write("plan.toml", &plan("[1]", "queue.arrival.batch = 2"));
    let output = desk
        .command(&["replay", "plan.toml", "log.csv"])
        .output()
        .unwrap();
    assert!(output.status.success());
    assert!(text(&output.stderr).contains("`batch` is not used"));
}

#[test]
fn drawn_services_give_the_wait_of_pollaczek_and_khinchine() {
    // Poisson arrivals at 1 in 100 s, by Knuth's linear congruential generator, for 28 days.
    let (mut log, mut state, mut time) = (String::from("arrival\n"), 1_u64, 0.0);
    loop {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        time -= 100.0 * (1.0 - (state >> 11) as f64 / 2_f64.powi(53)).ln();
        let (day, second) = (time as u32 / 86_400 + 1, time as u32 % 86_400);
        if day > 28 {
            break;
        }
        log += &format!(
            "2025-03-{day:02} {}:{:02}:{:02}\n",
            second / 3600,
            second / 60 % 60,
            second % 60
        );
    }
    let one_server = plan(&format!("{:?}", [1; 24]), "repeat = true").replace("180", "50");
    let found = replay_of(&one_server, &log, &["Wq <= 60"]);
    let days = found["plan"]["days"].as_array().unwrap().iter();
    let total =
        |day: &Value| day["measures"]["Wq"].as_f64().unwrap() * day["arrivals"].as_f64().unwrap();
    let count = (log.lines().count() - 1) as f64;
    // At a load of 1/2 the mean wait is one service, with an asymptotic variance of 29 services
    // squared: ρ(2 + 5ρ - 4ρ² + ρ³) / (1 - ρ)⁴. Four standard errors fail once in 16,000.
    let wait = days.map(total).sum::<f64>() / count;
    assert!(
        (wait - 50.0).abs() < 4.0 * 50.0 * (29.0 / count).sqrt(),
        "{wait}"
    );
}

#[test]
fn erlang_c_gets_the_same_shifts_and_shrinkage() {
    let desk = Desk::new();
    // 48 an hour of 187.5 s is a load of 2.5: four servers answer 73% in 20 s, and five 90%.
    let row = |n: u32| {
        format!(
            "2025-03-03 {}:{:02}:{:02},187.5\n",
            8 + n / 48,
            n % 48 * 75 / 60,
            n * 75 % 60
        )
    };
    desk.write(
        "log.csv",
        &("arrival,service\n".to_owned() + &(0..48 * 3).map(row).collect::<String>()),
    );
    desk.write("periods.toml", &plan("[3, 3, 3]", ""));
    let shifts = "[staffing]\nshrinkage = 0.5\n\
        [[shift]]\nname = \"=a\"\nlength = \"2 h\"\nstarts = [\"08:00\", \"09:00\"]\ncost = 7\n";
    desk.write("roster.toml", &plan("[3, 3, 3]", shifts));
    for (file, servers, costs) in [
        ("periods.toml", [5, 5, 5], [9.0, 15.0]),
        ("roster.toml", [5, 10, 5], [12.0 * 7.0, 20.0 * 7.0]),
    ] {
        let found = replay(&desk, file, &[]);
        assert_eq!(
            column(&found["erlang_c"]["days"][0], "/servers"),
            json!(servers)
        );
        assert_eq!(
            json!([found["plan"]["cost"], found["erlang_c"]["cost"]]),
            json!(costs)
        );
    }
}

#[test]
fn a_replay_knows_the_days_fitted_and_takes_a_scenario_or_its_results() {
    let desk = Desk::new();
    desk.write(
        "log.csv",
        &counts(6, |day, slot| 2 + (day * 5 + slot * 7) % 6),
    );
    let skipped = "2025-03-02,2025-03-06";
    desk.succeed(&[
        "fit",
        "log.csv",
        "--mean-service",
        "3min",
        "--skip-dates",
        skipped,
        "--out",
        "plan",
    ]);
    desk.write(
        "plan/roster.toml",
        &uncommented(&desk.read("plan/day.toml")),
    );
    let fitted = |found: &Value| -> Value {
        found["plan"]["days"]
            .as_array()
            .unwrap()
            .iter()
            .map(|day| day["fitted"].clone())
            .collect()
    };
    for name in ["scenario", "day", "roster"] {
        let scenario = format!("plan/{name}.toml");
        desk.succeed(&["run", &scenario, "--out", "plan"]);
        let fresh = replay(&desk, &scenario, &[]);
        let stored = replay(&desk, &format!("plan/{name}/results.json"), &[]);
        assert_eq!(
            fitted(&fresh),
            json!([true, false, true, true, true, false])
        );
        assert_ne!(fitted(&stored)[5], true);
        assert_eq!(
            fresh["plan"]["days"][0]["periods"],
            stored["plan"]["days"][0]["periods"]
        );
        assert_eq!(fresh["erlang_c"]["cost"], stored["erlang_c"]["cost"]);
    }
    let printed = desk.succeed(&["replay", "plan/day.toml", "log.csv", "--out", "plan"]);
    assert!(
        printed.contains("4 of these 6 days are among those that the plan was fitted to"),
        "{printed}"
    );
    assert_eq!(
        desk.read("plan/replay/replay.csv").lines().count(),
        1 + 2 * 6 * 8
    );
    assert!(desk.path().join("plan/day.toml").exists());

    let seeded = |seed| replay(&desk, "plan/day.toml", &["--seed", seed])["plan"].clone();
    assert_eq!(seeded("2"), seeded("2"));
    assert_ne!(seeded("2"), seeded("3"));
}

#[test]
fn the_commented_shifts_staff_the_day_at_any_length_of_period() {
    let desk = Desk::new();
    // Closed for lunch.
    let log = counts(3, |day, slot| 1 + (day + slot) % 3);
    let log: Vec<_> = log.lines().filter(|row| !row.contains(" 12:")).collect();
    desk.write("log.csv", &log.join("\n"));
    for by in ["10min", "20min", "45min", "1h", "3h", "12h", "24h"] {
        desk.succeed(&[
            "fit",
            "log.csv",
            "--mean-service",
            "3min",
            "--by",
            by,
            "--out",
            "plan",
        ]);
        desk.write("roster.toml", &uncommented(&desk.read("plan/day.toml")));
        let results: Value =
            serde_json::from_str(&desk.succeed(&["run", "roster.toml", "--json"])).unwrap();
        assert!(results["rosters"][0]["shifts"][0].is_object(), "{by}");
    }
}

#[test]
fn what_cannot_be_replayed_is_refused_with_its_cause() {
    let desk = Desk::new();
    desk.write(
        "log.csv",
        "arrival,service\n2025-03-03 08:10:00,60\n2025-03-03 08:20:30,70\n",
    );
    let good = plan("[1, 1]", "");
    let class = |name: &str| format!("[[queue.class]]\nname = '{name}'\narrival.rate = 0.0001\n");
    let steady = good.split("[day]").next().unwrap().to_owned();
    for (scenario, flags, cause) in [
        (steady, &[][..], "no plan for a day"),
        (
            good.replace("[queue]", "[queue]\nlines = 2"),
            &[],
            "cannot honour `lines`",
        ),
        (
            good.replace("arrival.rate = 0.0001\n", "")
                .replace("[day]", &format!("{}{}[day]", class("a"), class("b"))),
            &[],
            "cannot honour `class`",
        ),
        (
            steady_periods("population = 5", "'queue.servers' = 2"),
            &[],
            "cannot honour `population`",
        ),
        (
            steady_periods("", "'queue.start_at' = 2"),
            &[],
            "has features of its own",
        ),
        (
            steady_periods("discipline = 'shared'", "'queue.servers' = 2"),
            &[],
            "the servers cannot change",
        ),
        (plan("[1, 'inf']", ""), &[], "a server for everyone"),
        (good.replace("08:00", "14:00"), &[], "14:00 to 16:00"),
        (good.replace("1 h", "13 h"), &[], "lasts 26 h"),
        (plan("[1, 1]", "repeat = true"), &[], "lasts 2 h"),
        (
            plan("[1, 1]", "[sweep]\nseed = [1, 2]"),
            &[],
            "several plans",
        ),
        (
            good.clone(),
            &["--target", "L <= 2"],
            "cannot judge `L <= 2`",
        ),
        (good.clone(), &["--target", "p_wait <= 20"], "share up to 1"),
    ] {
        desk.write("plan.toml", &scenario);
        let output = desk
            .command(&[&["replay", "plan.toml", "log.csv"], flags].concat())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{cause}");
        assert!(
            text(&output.stderr).contains(cause),
            "{}",
            text(&output.stderr)
        );
    }
}
