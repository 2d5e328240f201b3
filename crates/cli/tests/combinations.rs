//! The manual's table of what goes with what, held to the code.

use fuzzyq::Scenario;

/// A row's heading, and the keys that it sets. `@` is the queue, or the first station of the network.
#[rustfmt::skip]
const ROWS: &[(&str, &[(&str, &str)])] = &[
    ("Nothing more", &[]),
    ("Erlang service", &[("@.service", "{ mean = 1, dist = 'erlang', phases = 2 }")]),
    ("Lognormal service", &[("@.service", "{ mean = 1, dist = 'lognormal', cv = 2 }")]),
    ("Erlang arrivals", &[("@.arrival", "{ rate = 1, dist = 'erlang', phases = 2 }")]),
    ("`servers = \"inf\"`", &[("@.servers", "inf")]),
    ("`batch`", &[("@.arrival", "{ rate = 0.5, batch = 2 }")]),
    ("`patience`", &[("@.patience", "{ mean = 2 }")]),
    ("`capacity`", &[("@.capacity", "5")]),
    ("`balking`", &[("@.balking", "{ 3 = 0.5 }")]),
    ("`retrial`", &[("@.retrial", "{ mean = 2 }")]),
    ("`vacation`", &[("@.vacation", "{ mean = 2 }")]),
    ("`start_at`", &[("@.start_at", "3")]),
    ("`breakdown`", &[("@.breakdown", "{ mean = 20 }"), ("@.repair", "{ mean = 1 }")]),
    ("A finite source, `population`", &[("@.population", "4")]),
    ("`lines`", &[("@.lines", "2")]),
    ("Classes", &[("@.class", CLASSES)]),
    ("`discipline = \"priority\"`", &[("@.class", CLASSES), ("@.discipline", "priority")]),
    ("`discipline = \"preemptive\"`", &[("@.class", CLASSES), ("@.discipline", "preemptive")]),
    ("`discipline = \"last\"`", &[("@.discipline", "last")]),
    ("`discipline = \"random\"`", &[("@.discipline", "random")]),
    ("`discipline = \"shared\"`", &[("@.discipline", "shared")]),
    ("Groups of servers", &[("@.class", CLASSES), ("@.patience", "{ mean = 2 }"), ("@.group", "[{ name = 'x', servers = 1, serves = ['a'] }, { name = 'y', servers = 1, serves = ['b', { class = 'a', rank = 2 }] }]")]),
    ("Groups with `after`", &[("@.group", "[{ name = 'x', servers = 1 }, { name = 'y', servers = 1, serves = [{ after = 1 }] }]")]),
    ("`concurrency`", &[("@.concurrency", "[1, 1.5]")]),
    ("`redial`", &[("@.patience", "{ mean = 2 }"), ("@.redial", "{ chance = 0.5, after.mean = 2 }")]),
    ("`p_wait`, `service_level` of the whole", &[("measures", "['p_wait', 'service_level(1)']")]),
    ("Quantiles of the whole", &[("measures", "['wait_quantile(0.9)', 'sojourn_quantile(0.9)']")]),
    ("`p(n)`, `p_more_than(n)`, `p_all_busy`", &[("measures", "['#p(1)', '#p_more_than(1)', '#p_all_busy']")]),
    ("`W_moment`", &[("measures", "['#W_moment(2)']")]),
    ("`L_factorial_moment`", &[("measures", "['#L_factorial_moment(2)']")]),
    ("`traffic`", &[("measures", "['#traffic']")]),
    ("`transition`", &[("measures", "['#transition(1,1)']")]),
    ("`p_all_busy_at`", &[("measures", "['#p_all_busy_at(1)']")]),
    ("`servers` in a formula", &[("formulas.cost", "'#servers + L'"), ("measures", "['cost']")]),
    ("`[staffing]` with a `target`", &[("staffing.target", "'W <= 5'")]),
    ("`[staffing]` with a `waiting_cost`", &[("staffing", "{ server_cost = 1, waiting_cost = 2 }")]),
    ("`[[shift]]`", &[("staffing.target", "'W <= 5'"), ("shift", "[{ name = 'all', length = 120, starts = ['00:00'] }]")]),
];

const CLASSES: &str = "[{ name = 'a', arrival.rate = 0.5 }, { name = 'b', arrival.rate = 0.5 }]";

/// The text of a queue or a network, its key, and what stands before a measure of its first station.
const MODELS: [(&str, &str, &str); 2] = [
    (
        "[queue]\nservers = 2\nservice.mean = 1\nARRIVAL",
        "queue",
        "",
    ),
    (
        "[[station]]\nname = 'a1'\nservers = 2\nservice.mean = 1\nnext.a2 = 1\nARRIVAL
        [[station]]\nname = 'a2'\nservers = 2\nservice.mean = 1",
        "station.a1",
        "a1.",
    ),
];

fn cell(model: (&str, &str, &str), day: &str, keys: &[(&str, &str)]) -> &'static str {
    let (text, station, owner) = model;
    let has_classes = keys.iter().any(|&(key, _)| key == "@.class");
    let text = text.replace("ARRIVAL", if has_classes { "" } else { "arrival.rate = 1" });
    // Groups have their own servers.
    let has_groups = keys.iter().any(|&(key, _)| key == "@.group");
    let text = text.replacen("servers = 2\n", "", usize::from(has_groups));
    let is_accepted = |method: &str| {
        let text = format!("time_unit = 'min'\nmeasures = ['W']\n{day}\n{method} = {{}}\n{text}");
        let mut scenario = Scenario::from_toml("cell", &text).unwrap();
        for (key, value) in keys {
            let (key, value) = (key.replace('@', station), value.replace('#', owner));
            scenario.set(&key, &value).unwrap();
        }
        scenario.check().is_ok()
    };
    let is_staffed = keys.iter().any(|(key, _)| key.starts_with("staffing"));
    match (is_accepted("simulation"), is_staffed) {
        (false, _) => "–",
        (true, true) => "yes",
        (true, false) if is_accepted("exact") => "exact",
        (true, false) => "simulated",
    }
}

#[test]
fn the_table_of_what_goes_with_what_is_true() {
    let mut table =
        "| With | Queue | Network | Day | Network in a day |\n|---|---|---|---|---|\n".to_owned();
    for (heading, keys) in ROWS {
        let days = ["", "day = { period = 60, periods = 2 }"];
        let cells = days.map(|day| MODELS.map(|model| cell(model, day, keys)));
        table += &format!("| {heading} | {} |\n", cells.concat().join(" | "));
    }
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/models.md");
    let manual = std::fs::read_to_string(page).unwrap();
    assert!(
        manual.contains(&format!("\n{table}\n")),
        "docs/models.md should have\n\n{table}"
    );
}
