//! A log with classes through groups of servers, against days worked by hand and against one pool.

mod common;

use common::{Desk, text};
use serde_json::{Value, json};

const CLASSES: &str = "time_unit = 'min'\n\
    [[queue.class]]\nname = 'sales'\narrival.rate = 0.01\nservice.mean = 3\n\
    [[queue.class]]\nname = 'support'\narrival.rate = 0.01\nservice.mean = 3\n";
const GROUPS: &str = "[[queue.group]]\nname = 'juniors'\nservers = 1\nserves = ['sales']\n\
    [[queue.group]]\nname = 'seniors'\nservers = 1\nspeed = 2\n\
    serves = ['support', { class = 'sales', rank = 2, after = '20 s', speed = 0.5 }]\n";
const DAY: &str = "[day]\nstart = '08:00'\nperiod = '1 h'\n";
const LOG: &str = "arrival,kind,service\n\
    2025-03-03 08:00:00,sales,300\n\
    2025-03-03 08:00:10,Sales,50\n\
    2025-03-03 08:00:40,sales,100\n\
    2025-03-03 08:00:50,support,400\n\
    2025-03-03 09:00:10,sales,90\n";

fn desk(plan: &str, log: &str) -> Desk {
    let desk = Desk::new();
    desk.write("plan.toml", plan);
    desk.write("log.csv", log);
    desk
}

fn replay(desk: &Desk, flags: &[&str]) -> Value {
    let command = ["replay", "plan.toml", "log.csv", "--json"];
    serde_json::from_str(&desk.succeed(&[&command, flags].concat())).unwrap()
}

fn messages(desk: &Desk, flags: &[&str]) -> (Option<i32>, String) {
    let output = desk
        .command(&[&["replay", "plan.toml", "log.csv"], flags].concat())
        .output()
        .unwrap();
    (output.status.code(), text(&output.stderr))
}

/// A field of each item of a list.
fn each(list: &Value, pointer: &str) -> Value {
    let items = list.as_array().unwrap().iter();
    items
        .map(|item| item.pointer(pointer).cloned().unwrap())
        .collect()
}

/// Two hours of two classes, which two servers cannot keep up with, and some who give up.
fn busy_log() -> String {
    let row = |n: u32| {
        let (second, kind) = (
            n * 47 + n * n % 41,
            ["sales", "support"][usize::from(n % 7 < 3)],
        );
        let ending = match n % 4 {
            0 => ",abandoned".to_owned(),
            _ => format!("{},served", 20 + n * 37 % 211),
        };
        let time = format!(
            "{}:{:02}:{:02}",
            8 + second / 3600,
            second / 60 % 60,
            second % 60
        );
        format!("2025-03-03 {time},{kind},{},{ending}\n", 1 + n * 13 % 90)
    };
    "arrival,kind,wait,service,outcome\n".to_owned() + &(0..150).map(row).collect::<String>()
}

#[test]
fn ranks_overflow_and_speeds_are_as_worked_by_hand() {
    let day = format!("{DAY}queue.group.juniors.servers = [1, 0]");
    let steady = "[sweep]\ncases = [{ period = '08:00' }, { period = '09:00', 'queue.group.juniors.servers' = 0 }]";
    for periods in [&day, steady] {
        let desk = desk(&format!("{CLASSES}{GROUPS}{periods}"), LOG);
        let targets = [
            "--target",
            "sales.Wq <= 1",
            "--target",
            "seniors.utilization <= 0.5",
        ];
        let found = replay(
            &desk,
            &[&["--class", "kind", "--out", "."], &targets[..]].concat(),
        );
        // The junior has the first until 300 s. The senior takes the second at 30 s, for 100 s, and
        // then the fourth before the third, for 200 s. The third waits for the junior. At 09:00 there
        // is none, so the last waits 20 s for the senior, who takes 180 s.
        let (plan, periods) = (&found["plan"], &found["plan"]["days"][0]["periods"]);
        assert_eq!(
            each(periods, "/classes/0/measures/Wq"),
            json!([93.3333333, 20.0])
        );
        assert_eq!(each(periods, "/classes/1/measures/Wq"), json!([80.0, null]));
        assert_eq!(each(periods, "/groups/0/servers"), json!([1, 0]));
        assert_eq!(
            each(periods, "/groups/0/utilization"),
            json!([0.111111111, 0.0])
        );
        assert_eq!(
            each(periods, "/measures/seniors.utilization"),
            json!([0.0833333333, 0.05])
        );
        assert_eq!(each(periods, "/met"), json!([false, true]));
        assert_eq!(each(&plan["classes"], "/measures/Wq"), json!([75.0, 80.0]));
        assert_eq!(each(&plan["groups"], "/hours"), json!([1.0, 2.0]));
        assert_eq!(
            (&plan["hours"], &found["erlang_c"]),
            (&json!(3.0), &Value::Null)
        );
        assert!(
            desk.read("replay/classes.csv")
                .contains("plan,2025-03-03,08:00,support,1,80,0\n")
        );
        assert!(
            desk.read("replay/groups.csv")
                .ends_with("2025-03-03,09:00,seniors,1,0.05\n")
        );
        assert!(
            messages(&desk, &["--class", "kind"])
                .1
                .contains("work at a speed of 1")
        );
    }
}

#[test]
fn groups_that_are_staffed_have_the_servers_that_were_found() {
    // Each group is an M/M/c queue. For a chance of waiting of at most 0.5, Erlang C needs 2 servers for a load
    // of 1 (1/3), and 3 for a load of 2 (4/9).
    let groups = "[[queue.group]]\nname = 'a'\nserves = ['sales']\nserver_cost = 2\n\
        [[queue.group]]\nname = 'b'\nserves = ['support']\nservers = 1\n";
    let steady = format!(
        "{CLASSES}{groups}[staffing]\ntarget = 'sales.p_wait <= 0.5'\n\
         {DAY}carry_over = false\nqueue.class.sales.arrival.rate = [0.333, 0.666]\n"
    );
    let shift = "[[shift]]\nname = 'all'\ngroup = 'a'\nlength = '2 h'\nstarts = ['08:00']\n";
    let covered = format!("{CLASSES}{groups}{DAY}queue.group.a.servers = [1, 4]\n{shift}");
    for (plan, servers) in [
        (steady.clone(), [2, 3]),
        (steady + shift, [3, 3]),
        (covered, [4, 4]),
    ] {
        let desk = desk(&plan, LOG);
        let found = &replay(&desk, &["--class", "kind"])["plan"];
        let periods = &found["days"][0]["periods"];
        assert_eq!(each(periods, "/groups/0/servers"), json!(servers));
        assert_eq!(each(periods, "/groups/1/servers"), json!([1, 1]));
        let hours = f64::from(servers[0] + servers[1]);
        assert_eq!(
            (&found["hours"], &found["cost"]),
            (&json!(hours), &json!(2.0 * 60.0 * hours))
        );
        assert!(
            messages(&desk, &["--class", "kind"])
                .1
                .contains("the servers that it gives to `b`")
        );
    }
}

#[test]
fn chats_slow_each_other_as_worked_by_hand() {
    let plan = format!(
        "time_unit = 's'\n[queue]\narrival.rate = 0.001\nservice.mean = 60\nconcurrency = [1, 1.5]\n{DAY}periods = 1"
    );
    let log = "arrival,service\n2025-03-03 08:00:00,100\n2025-03-03 08:00:40,100\n2025-03-03 08:00:50,10\n";
    // The first ends at 130 s. The third then starts, and ends at 145 s; the second at 175 s.
    let found = replay(
        &desk(&plan, log),
        &["--target", "W <= 200", "--target", "utilization <= 1"],
    );
    let expected = json!({ "W": 120.0, "utilization": 0.0388888889 });
    assert_eq!(found["plan"]["days"][0]["measures"], expected);
}

#[test]
fn groups_that_all_serve_everyone_are_one_pool() {
    let groups = "[[queue.group]]\nname = 'a'\nservers = 1\n[[queue.group]]\nname = 'b'\n";
    let flags = [
        "--class",
        "kind",
        "--target",
        "W <= 5",
        "--target",
        "utilization <= 1",
    ];
    let [pool, groups] = [
        format!("{CLASSES}{DAY}queue.servers = [2, 3]"),
        format!("{CLASSES}{groups}{DAY}queue.group.b.servers = [1, 2]"),
    ]
    .map(|plan| replay(&desk(&plan, &busy_log()), &flags)["plan"]["days"][0]["periods"].take());
    assert!(
        pool[0]["classes"][1]["measures"]["p_abandon"]
            .as_f64()
            .unwrap()
            > 0.0
    );
    for field in ["/servers", "/measures", "/classes"] {
        assert_eq!(each(&pool, field), each(&groups, field));
    }
}

#[test]
fn a_plans_redials_add_nobody_to_the_log() {
    let plan = format!("{CLASSES}{DAY}queue.servers = [1, 1]\n");
    let redials =
        plan.clone() + "[queue]\npatience.mean = 1\nredial = { chance = 0.9, after.mean = 1 }";
    let [plain, redials] = [plan, redials].map(|plan| desk(&plan, &busy_log()));
    let flags = ["--class", "kind"];
    assert_eq!(replay(&plain, &flags), replay(&redials, &flags));
    assert!(
        messages(&redials, &flags)
            .1
            .contains("`redial` is not used")
    );
}

#[test]
fn a_class_that_nobody_ever_serves_waits_for_ever_in_a_day_that_repeats() {
    let plan = format!(
        "{CLASSES}{GROUPS}[queue]\npatience.mean = 1\n{DAY}repeat = true\nqueue.group.seniors.servers = {:?}",
        [0; 24]
    );
    let log = "arrival,kind,service,wait,outcome\n\
        2025-03-03 08:00:10,sales,60,0,served\n2025-03-03 08:00:20,support,60,0,served\n";
    let found = replay(&desk(&plan, log), &["--class", "kind"]);
    assert_eq!(
        each(&found["plan"]["classes"], "/measures/Wq"),
        json!([0.0, "inf"])
    );
}

#[test]
fn a_fit_by_class_replays_its_own_log_whatever_the_values() {
    let log = busy_log()
        .replace("sales", "v1.2 (new)")
        .replace("support", "-1+1");
    let desk = desk("", &log);
    desk.succeed(&["fit", "log.csv", "--class", "kind", "--out", "fit"]);
    desk.succeed(&["check", "fit/scenario.toml"]);
    let day = desk.read("fit/day.toml");
    let (staffing, classes) = (
        day.find("[staffing]").unwrap(),
        day.find("[[queue.class]]").unwrap(),
    );
    desk.write(
        "plan.toml",
        &format!(
            "{}{}queue.servers = [2, 3]",
            &day[..staffing],
            &day[classes..]
        ),
    );
    let found = replay(
        &desk,
        &["--class", "kind", "--target=-1+1.Wq <= 20", "--out", "."],
    );
    for staffing in ["plan", "erlang_c"] {
        assert_eq!(
            each(&found[staffing]["classes"], "/class"),
            json!(["v1_2 _new_", "-1+1"])
        );
        assert_eq!(
            each(&found[staffing]["classes"], "/arrivals"),
            json!([84, 66])
        );
    }
    assert!(desk.read("replay/replay.csv").contains(",'-1+1.Wq\n"));
    assert!(desk.read("replay/classes.csv").contains(",'-1+1,"));
}

#[test]
fn classes_that_do_not_match_are_refused() {
    let plan = format!("{CLASSES}{GROUPS}{DAY}periods = 2");
    let classless = format!(
        "time_unit = 's'\n[queue]\narrival.rate = 0.001\nservice.mean = 60\n{DAY}periods = 2"
    );
    let faster = "[sweep]\ncases = [{ period = '08:00' }, { period = '09:00', 'queue.group.seniors.speed' = 3 }]";
    let (class, billing) = (&["--class", "kind"][..], LOG.replace("support", "billing"));
    for (plan, log, flags, cause) in [
        (&plan, LOG, &[][..], "without --class"),
        (
            &plan,
            &billing,
            class,
            "no class for the log's `billing` (1 of the arrivals)",
        ),
        (&classless, LOG, class, "no [[queue.class]]"),
        (
            &format!("{CLASSES}{GROUPS}{faster}"),
            LOG,
            class,
            "features of its own",
        ),
    ] {
        let (code, message) = messages(&desk(plan, log), flags);
        assert!(
            code == Some(2) && message.contains(cause) && message.contains("plan.toml"),
            "{message}"
        );
    }
}
