//! Keys that a scenario may hold, and that have no effect where they stand. Released scenarios must go
//! on running, so each gets a warning and no refusal.

use fuzzyq_queue::{Feature, Queue};

use super::day;
use super::node::{Node, Value};
use super::staffing::DEFAULT_CREDIBILITY;
use super::sweep::Sweep;
use crate::study::{Study, Term};

/// `root` is the scenario without its sweep, and `studies` are its cases.
pub(super) fn warnings(root: &Node, sweep: &Sweep, studies: &[Study]) -> Vec<String> {
    let has = |key: &str| root.find(key).is_some() || sweep.origin_of(key).is_some();
    let mut warnings = Vec::new();
    let mut ignore = |key: &str, why: &str| {
        if has(key) {
            warnings.push(format!("`{key}` has no effect: {why}."));
        }
    };
    for key in day::keys_set(root) {
        ignore(&key, &format!("`day.{key}` takes its place. Leave it out"));
    }

    let all = |holds: &dyn Fn(&Study) -> bool| studies.iter().all(holds);
    let ends = |study: &Study| {
        let day = study
            .system
            .model
            .as_ref()
            .and_then(|model| model.day.as_ref());
        day.is_some_and(|day| !day.repeats)
    };
    if all(&ends) {
        ignore(
            "simulation.warmup",
            "a day that does not repeat is measured from its start. Use `present` under [day] for customers who are there already",
        );
    }
    for (station, name) in studies[0].system.stations.iter().enumerate() {
        let key = format!("station.{name}.server_cost");
        let mut goals = studies
            .iter()
            .filter_map(|study| study.staffing.as_ref())
            .peekable();
        if goals.peek().is_none() {
            ignore(&key, "only [staffing] counts costs");
        } else if !goals.any(|goal| goal.posts.iter().any(|post| post.station == station)) {
            ignore(
                &key,
                "the cost is that of the servers sought, and this station's `servers` are given",
            );
        }
    }
    let has_own = |list: &str, key: &str| {
        let tables = root.find(list).map(|list| &list.value);
        matches!(tables, Some(Value::List(all)) if !all.is_empty() && all.iter().all(|table| table.get(key).is_some()))
    };
    let stations = studies[0].system.stations.iter();
    let owners = stations.map(|name| format!("station.{name}"));
    for owner in owners.chain(["queue".to_owned()]) {
        for key in ["service", "patience"] {
            if has_own(&format!("{owner}.class"), key) {
                ignore(&format!("{owner}.{key}"), "every class has its own");
            }
        }
    }
    let any_queue = |holds: &dyn Fn(&Queue<Term>) -> bool| {
        let models = studies
            .iter()
            .filter_map(|study| study.system.model.as_ref());
        models.flat_map(|model| &model.stations).any(holds)
    };
    if !any_queue(&Queue::can_turn_away) {
        ignore(
            "staffing.blocking_cost",
            "with no `capacity` or `balking`, nobody is turned away",
        );
    }
    if !any_queue(&|queue| queue.has(Feature::Patience)) {
        ignore(
            "staffing.abandonment_cost",
            "with no `patience`, nobody gives up",
        );
    }
    // A room as large as the servers makes a loss system, which stays one.
    if all(&|study| study.rostering.is_none() && study.seeks_servers())
        && !any_queue(&Queue::is_loss_system)
    {
        ignore(
            "queue.servers",
            "[staffing] seeks the number. Add [exact] or [simulation] to have the measures with these servers too",
        );
    }
    if has_own("shift", "cost") || has_own("station", "server_cost") {
        ignore(
            "staffing.server_cost",
            "each shift or station has a cost of its own",
        );
    }
    if all(&|study| (study.staffing.as_ref()).is_none_or(|goal| goal.target.is_empty())) {
        const WHY: &str = "it says how a `target` must hold, and there is none";

        ignore("staffing.over", WHY);
        // A resolved scenario always holds the default, and must run again without a warning.
        let mut goals = studies.iter().filter_map(|study| study.staffing.as_ref());
        if goals.any(|goal| goal.credibility != DEFAULT_CREDIBILITY) {
            ignore("staffing.credibility", WHY);
        }
    }
    if all(&|study| study.system.model.is_none()) {
        ignore(
            "day.present",
            "with no `service` in [queue] there are no customers, and the shifts only cover the given servers",
        );
    }
    warnings
}
