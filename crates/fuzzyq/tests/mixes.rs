//! The cheapest mix of groups, against brute force on small centres.

mod common;

use common::*;
use fuzzyq::results::{Allocation, Method, Results};

const COSTS: [f64; 3] = [10.0, 11.0, 12.5];
const GROUPS: [(&str, &str); 3] = [
    ("sellers", r#"["sales"]"#),
    ("helpers", r#"["support"]"#),
    (
        "anyone",
        r#"["support", { class = "sales", rank = 2, speed = 0.9 }]"#,
    ),
];

/// Two classes, a group for each and one for both. `servers` are those of the first groups.
fn centre(head: &str, sales: &str, servers: &[u32], tail: &str) -> String {
    let group = |(index, (name, serves)): (usize, &(&str, &str))| {
        let size = servers.get(index).map(|count| format!("servers = {count}"));
        let size = size.unwrap_or(format!("server_cost = {}", COSTS[index]));
        format!("[[queue.group]]\nname = \"{name}\"\nserves = {serves}\n{size}\n")
    };
    let class = |name, rate| {
        format!(
            "[[queue.class]]\nname = \"{name}\"\narrival.rate = {rate}\nservice.rate = 1\npatience.rate = 2\n"
        )
    };
    let groups = String::from_iter(GROUPS.iter().enumerate().map(group));
    format!(
        "{head}\n{}{}{groups}{tail}",
        class("sales", sales),
        class("support", "0.4")
    )
}

fn wages(mix: &[u32]) -> f64 {
    (mix.iter().zip(COSTS))
        .map(|(&count, cost)| f64::from(count) * cost)
        .sum()
}

/// Each mix of up to four servers that leaves no class without one. Any larger mix costs at least 50.
fn small_mixes() -> impl Iterator<Item = Vec<u32>> {
    let is_small = |mix: &Vec<u32>| mix.iter().sum::<u32>() <= 4 && mix[0].min(mix[1]) + mix[2] > 0;
    every_choice(3, 0..=4).into_iter().filter(is_small)
}

/// Each of those, with its exact results.
fn every_mix(sales: &str) -> Vec<(Vec<u32>, Results)> {
    let head = "levels = 6\nmeasures = [\"p_abandon\", \"sales.p_abandon\", \"support.p_abandon\"]";
    (small_mixes().map(|mix| (mix.clone(), run(&centre(head, sales, &mix, "[exact]"))))).collect()
}

fn least(costs: impl Iterator<Item = f64>) -> f64 {
    costs.fold(f64::INFINITY, f64::min)
}

fn servers(allocation: &Allocation) -> Vec<u32> {
    allocation.stations.iter().map(|row| row.servers).collect()
}

#[test]
fn the_mix_and_the_saving_are_those_of_brute_force() {
    let targets: [&[(&str, f64)]; 4] = [
        &[("p_abandon", 0.15)],
        &[("p_abandon", 0.04)],
        &[("sales.p_abandon", 0.12), ("support.p_abandon", 0.3)],
        &[
            ("sales.p_abandon", 0.35),
            ("support.p_abandon", 0.05),
            ("p_abandon", 0.25),
        ],
    ];
    for (sales, credibilities) in [("0.7", &[0.9][..]), ("[0.4, 0.6, 0.8]", &[0.9, 0.1])] {
        let all = every_mix(sales);
        for (target, &credibility) in targets
            .iter()
            .flat_map(|t| credibilities.iter().map(move |c| (t, c)))
        {
            // Both credibilities are decided at α = 0.2, and more sales calls raise every share here.
            let meets = |results: &Results| {
                target.iter().all(|&(measure, bound)| {
                    let cut = &answer(results, Method::Exact, measure).cuts[1];
                    bound
                        >= if credibility > 0.5 {
                            cut.upper
                        } else {
                            cut.lower
                        }
                })
            };
            let good = Vec::from_iter(all.iter().filter(|each| meets(&each.1)).map(|each| &each.0));
            let conditions = Vec::from_iter(
                target
                    .iter()
                    .map(|(measure, bound)| format!("{measure} <= {bound}")),
            );
            let staffing =
                format!("[staffing]\ntarget = {conditions:?}\ncredibility = {credibility}");
            let found = &run(&centre("", sales, &[], &staffing)).allocations[0];
            let cheapest = least(good.iter().map(|mix| wages(mix)));
            assert!(cheapest <= 50.0, "brute force reaches {staffing}");
            assert_eq!(
                (found.cost, found.lower_bound, found.proven),
                (cheapest, Some(cheapest), true),
                "{staffing}"
            );
            assert!(good.contains(&&servers(found)));
            let alone = least(good.iter().filter(|mix| mix[2] == 0).map(|mix| wages(mix)));
            let specialists = found.specialists.unwrap();
            assert_eq!(specialists.cost.min(50.0), alone.min(50.0), "{staffing}");
            assert_eq!(specialists.saving, specialists.cost - cheapest);
        }
    }
}

#[test]
fn a_price_on_losses_and_a_given_group_are_counted_as_by_brute_force() {
    let all = every_mix("0.7");
    let total = |(mix, results): &(Vec<u32>, Results)| {
        wages(mix) + 60.0 * 1.1 * answer(results, Method::Exact, "p_abandon").value
    };
    let staffing = "[staffing]\nabandonment_cost = 60";
    let open = run(&centre("", "0.7", &[], staffing));
    assert_close(open.allocations[0].cost, least(all.iter().map(total)), 1e-6);

    let given = run(&centre("", "0.7", &[1], staffing));
    let with_one = least(all.iter().filter(|each| each.0[0] == 1).map(total));
    assert_close(given.allocations[0].cost, with_one - COSTS[0], 1e-6);
    let row = answer(&given, Method::Staffing, "anyone.servers");
    assert_eq!(row.group.as_deref(), Some("anyone"));
    assert!(given.answer(Method::Staffing, "sellers.servers").is_none());
    assert!(
        given
            .model
            .description
            .contains("Group helpers, whose number is sought")
    );
    assert!(given.model.description.contains("Group sellers, of 1"));
}

/// Groups that are alike but for their cost make one Erlang C queue. A tiny `after` keeps it from being solved.
#[test]
fn a_simulated_mix_of_like_groups_is_erlang_c_in_the_cheaper() {
    let queue = "[queue]\narrival.rate = 4\nservice.rate = 1\n";
    let staffing = "[staffing]\ntarget = \"service_level(0.2) >= 0.85\"\n";
    let pooled = run(&format!("{queue}{staffing}")).staffing[0]
        .servers
        .unwrap();
    let groups = "group = [{ name = \"dear\", server_cost = 3 }, { name = \"cheap\", server_cost = 2, serves = [{ after = 1e-6 }] }]\n";
    let found = &run(&format!("{queue}{groups}{staffing}")).allocations[0];
    assert_eq!(servers(found), [0, pooled]);
    assert!(found.simulated && found.proven && found.specialists.is_none());
}

#[test]
fn a_formula_can_limit_the_servers_of_a_group() {
    let staffing = "[formulas]\ntrained = \"anyone.servers\"\n[staffing]\ntarget = [\"p_abandon <= 0.15\", \"trained <= 0\"]";
    let found = &run(&centre("", "0.7", &[], staffing)).allocations[0];
    assert_eq!(
        (servers(found)[2], found.cost),
        (0, found.specialists.unwrap().cost)
    );
}

#[test]
fn a_target_that_no_mix_met_is_not_called_impossible() {
    let queue = "[queue]\narrival.rate = 0.1\nservice.rate = 1\ngroup = [{ name = \"only\" }]\n";
    let results = run(&format!("{queue}[staffing]\ntarget = \"W <= 0.5\""));
    assert!(
        answer(&results, Method::Staffing, "cost")
            .value
            .is_infinite()
    );
    assert!(!results.allocations[0].proven);
    assert!(
        (results.warnings.iter())
            .any(|warning| warning.message.contains("does not prove that none can"))
    );
}

/// Every attempt is served or lost, so those lost are the throughput times the odds of a loss.
#[test]
fn losses_are_paid_on_every_attempt_of_those_who_redial() {
    let queue = "[queue]\narrival.rate = 2\nservice.rate = 1\npatience.rate = 2\nredial = { chance = 0.7, after.mean = 0.5 }\n";
    let total = |servers: u32| {
        let results = run(&format!(
            "measures = [\"p_abandon\", \"throughput\"]\n{queue}servers = {servers}\n[exact]"
        ));
        let [lost, served] =
            ["p_abandon", "throughput"].map(|name| answer(&results, Method::Exact, name).value);
        f64::from(servers) + 3.0 * served * lost / (1.0 - lost)
    };
    let results = run(&format!(
        "{queue}[staffing]\nserver_cost = 1\nabandonment_cost = 3"
    ));
    let cost = answer(&results, Method::Staffing, "cost").value;
    assert_close(cost, least((1..=6).map(total)), 1e-6);
}

#[test]
fn a_chat_desk_gets_the_fewest_servers_that_will_do() {
    let queue =
        "[queue]\narrival.rate = 3\nservice.rate = 1\npatience.rate = 1\nconcurrency = [1, 1.3]\n";
    let meets = |&servers: &u32| {
        let results = run(&format!(
            "measures = [\"p_abandon\"]\n{queue}servers = {servers}\n[exact]"
        ));
        answer(&results, Method::Exact, "p_abandon").value <= 0.08
    };
    let results = run(&format!(
        "{queue}[staffing]\ntarget = \"p_abandon <= 0.08\""
    ));
    assert_eq!(results.staffing[0].servers, (1..=8).find(meets));
}

const DAY: &str = "time_unit = \"min\"\nday = { start = \"08:00\", period = \"1 h\", periods = 2 }";

fn shift(name: &str, extra: &str) -> String {
    format!("[[shift]]\nname = \"{name}\"\nlength = \"2 h\"\nstarts = [\"08:00\"]\n{extra}\n")
}

/// With shifts as long as the day, a roster is a mix, and each can be simulated on its own.
#[test]
fn the_roster_by_group_and_its_saving_are_those_of_brute_force() {
    let of_group = |((name, _), cost): (&(&str, &str), f64)| {
        shift(name, &format!("group = \"{name}\"\ncost = {cost}"))
    };
    let shifts = String::from_iter(GROUPS.iter().zip(COSTS).map(of_group));
    let (head, days) = (
        format!("measures = [\"p_abandon\"]\n{DAY}"),
        "[simulation]\ndays = 400",
    );
    let worst_period = |mix: Vec<u32>| {
        let results = run(&centre(&head, "0.7", &mix, days));
        let shares = ["08:00", "09:00"]
            .map(|period| in_period(&results, Method::Simulation, "p_abandon", period));
        (mix, shares[0].max(shares[1]))
    };
    let all = Vec::from_iter(small_mixes().map(worst_period));
    for bound in [0.15, 0.2] {
        let tail = format!("{shifts}[staffing]\ntarget = \"p_abandon <= {bound}\"\n{days}");
        let roster = &run(&centre(DAY, "0.7", &[], &tail)).rosters[0];
        let good = || {
            all.iter()
                .filter(|each| each.1 <= bound)
                .map(|each| &each.0)
        };
        let alone = least(good().filter(|mix| mix[2] == 0).map(|mix| wages(mix)));
        assert_eq!(roster.cost, least(good().map(|mix| wages(mix))));
        assert_eq!(roster.specialists.unwrap().saving, alone - roster.cost);
        assert!(
            roster
                .shifts
                .iter()
                .all(|shift| shift.group.as_ref() == Some(&shift.name))
        );
        assert!(
            roster.lower_bound < roster.cost,
            "a simulated day proves nothing"
        );
    }
}

#[test]
fn a_class_that_a_roster_leaves_without_servers_is_warned_of() {
    let tail = "[staffing]\ntarget = \"sales.p_abandon <= 0.2\"\n[simulation]\ndays = 100";
    let results = run(&centre(DAY, "0.7", &[], tail));
    assert!((results.warnings.iter()).any(|warning| {
        warning
            .message
            .contains("Nobody can serve class support at")
    }));
}

#[test]
fn shifts_cover_the_servers_that_a_day_lists_for_each_group() {
    let day = "time_unit = \"min\"\n[day]\nstart = \"08:00\"\nperiod = \"1 h\"\nqueue.group.sellers.servers = [1, 3]\nqueue.group.anyone.servers = [2, 1]";
    let roster = &run(&centre(day, "0.7", &[1, 1, 1], &shift("all", ""))).rosters[0];
    let people = Vec::from_iter(
        roster
            .shifts
            .iter()
            .map(|shift| (shift.group.as_deref().unwrap(), shift.people)),
    );
    assert_eq!(people, [("sellers", 3), ("anyone", 2)]);
}

#[test]
fn what_cannot_be_staffed_is_refused_at_its_line() {
    let staffed = |shift: String| {
        centre(
            DAY,
            "0.7",
            &[],
            &format!("{shift}[staffing]\ntarget = \"p_abandon <= 0.2\""),
        )
    };
    let misspelt = staffed(shift("all", "group = \"seller\""));
    assert_refused(
        &misspelt,
        "`seller` is not one of the groups to staff",
        "group = \"seller\"",
    );
    let lopsided = staffed(shift("all", "group = \"sellers\""));
    assert_refused(&lopsided, "no shift serves class `support`", "day = ");
    let queue = "[queue]\narrival.rate = 2\nservice.rate = 1\npatience.rate = 2\n";
    let plain = format!(
        "{DAY}\n{queue}{}[staffing]\ntarget = \"Wq <= 1\"",
        shift("all", "group = \"sellers\"")
    );
    assert_refused(&plain, "there is no group to staff", "group = ");
    let priced = format!(
        "{DAY}\n{queue}redial = {{ chance = 0.5, after.mean = 1 }}\n[staffing]\nserver_cost = 1\nabandonment_cost = 3"
    );
    assert_refused(
        &priced,
        "cannot go with `redial` in a day",
        "abandonment_cost",
    );
}
