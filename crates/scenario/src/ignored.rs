//! Keys that a scenario may hold, and that have no effect where they stand. Released scenarios must go
//! on running, so each gets a warning and no refusal.

use fuzzyq_queue::{Feature, Queue};
use fuzzyq_study::{Staffing, Study, Term};

use crate::day;
use crate::node::{Node, Value};
use crate::staffing::DEFAULT_CREDIBILITY;
use crate::sweep::Sweep;

/// `root` is the scenario without its sweep, and `studies` are its cases.
pub(crate) fn warnings(root: &Node, sweep: &Sweep, studies: &[Study]) -> Vec<String> {
    let mut audit = Audit {
        root,
        sweep,
        studies,
        stations: &studies[0].system.stations,
        warnings: Vec::new(),
    };
    audit.day();
    audit.classes();
    audit.groups();
    audit.prices();
    audit.goal();
    audit.warnings
}

struct Audit<'a> {
    root: &'a Node,
    sweep: &'a Sweep,
    studies: &'a [Study],
    stations: &'a [String],
    warnings: Vec<String>,
}

impl<'a> Audit<'a> {
    fn has(&self, key: &str) -> bool {
        self.root.find(key).is_some() || self.sweep.origin_of(key).is_some()
    }

    /// Whether there are tables in a `list`, and each has the key.
    fn each_has(&self, list: &str, key: &str) -> bool {
        match self.root.find(list).map(|list| &list.value) {
            Some(Value::List(all)) => {
                !all.is_empty() && all.iter().all(|table| table.get(key).is_some())
            }
            _ => false,
        }
    }

    fn ignore(&mut self, key: &str, why: &str) {
        if self.has(key) {
            self.warnings.push(format!("`{key}` has no effect: {why}."));
        }
    }

    fn goals(&self) -> impl Iterator<Item = &'a Staffing> + use<'a> {
        self.studies.iter().flat_map(|study| &study.staffing)
    }

    fn queues(&self) -> impl Iterator<Item = &'a Queue<Term>> + use<'a> {
        let models = self.studies.iter().flat_map(|study| &study.system.model);
        models.flat_map(|model| &model.stations)
    }

    fn day(&mut self) {
        for key in day::keys_set(self.root) {
            self.ignore(&key, &format!("`day.{key}` takes its place. Leave it out"));
        }
        let ends = |study: &Study| {
            study
                .system
                .model
                .iter()
                .any(|model| model.is_terminating())
        };
        if self.studies.iter().all(ends) {
            self.ignore(
                "simulation.warmup",
                "a day that does not repeat is measured from its start. Use `present` under [day] for customers who are there already",
            );
        }
        if self.queues().next().is_none() {
            self.ignore(
                "day.present",
                "with no `service` in [queue] there are no customers, and the shifts only cover the given servers",
            );
        }
    }

    fn classes(&mut self) {
        let stations = self.stations.iter().map(|name| format!("station.{name}"));
        for owner in stations.chain(["queue".to_owned()]) {
            for key in ["service", "patience", "redial"] {
                if self.each_has(&format!("{owner}.class"), key) {
                    self.ignore(&format!("{owner}.{key}"), "every class has its own");
                }
            }
        }
    }

    fn groups(&mut self) {
        let mut owners = Vec::from_iter(self.stations.iter().map(|name| format!("station.{name}")));
        owners.extend(owners.is_empty().then(|| "queue".to_owned()));
        for (station, owner) in owners.iter().enumerate() {
            let models = self.studies.iter().flat_map(|study| &study.system.model);
            let queues = Vec::from_iter(models.filter_map(|model| model.stations.get(station)));
            if queues.iter().all(|queue| queue.groups().len() < 2) {
                self.ignore(
                    &format!("{owner}.choose"),
                    "it chooses among groups of servers, and there are not several",
                );
            }
            self.prices_of_groups(owner, station);
            if self.each_has(&format!("{owner}.group"), "concurrency") {
                self.ignore(&format!("{owner}.concurrency"), "every group has its own");
            }
            if !(queues.iter()).any(|queue| queue.can_turn_away() || queue.has(Feature::Patience)) {
                const NO_LOSS: &str = "with no `patience`, `capacity` or `balking`, nobody is lost who could come back";
                self.ignore(&format!("{owner}.redial"), NO_LOSS);
                for class in self.studies[0]
                    .system
                    .classes
                    .get(station)
                    .into_iter()
                    .flatten()
                {
                    self.ignore(&format!("{owner}.class.{class}.redial"), NO_LOSS);
                }
            }
        }
    }

    fn prices_of_groups(&mut self, owner: &str, station: usize) {
        if self.studies.iter().any(|study| study.rostering.is_some()) {
            return;
        }
        let names = self.studies[0].system.groups.get(station);
        for (group, name) in names.into_iter().flatten().enumerate() {
            let mut sought = self.goals().flat_map(|goal| &goal.stations);
            if !sought.any(|pool| (pool.station, pool.group) == (station, Some(group))) {
                self.ignore(
                    &format!("{owner}.group.{name}.server_cost"),
                    "the cost is that of the servers that [staffing] seeks, and this group's `servers` are given",
                );
            }
        }
    }

    fn prices(&mut self) {
        let mut are_all_priced = !self.stations.is_empty();
        for (station, name) in self.stations.iter().enumerate() {
            let key = format!("station.{name}.server_cost");
            let mut rosters = self.studies.iter().flat_map(|study| &study.rostering);
            if (self.goals().flat_map(|goal| &goal.stations))
                .any(|staffed| staffed.station == station)
                || rosters.any(|roster| roster.stations.contains(name))
            {
                are_all_priced &= self.has(&key);
            } else if self.goals().next().is_none() {
                self.ignore(&key, "only [staffing] counts costs");
            } else {
                self.ignore(
                    &key,
                    "the cost is that of the servers sought, and this station's `servers` are given",
                );
            }
        }
        if are_all_priced || self.each_has("shift", "cost") {
            self.ignore(
                "staffing.server_cost",
                "each shift or station has a cost of its own",
            );
        }
        if !self.queues().any(Queue::can_turn_away) {
            self.ignore(
                "staffing.blocking_cost",
                "with no `capacity` or `balking`, nobody is turned away",
            );
        }
        if !self.queues().any(|queue| queue.has(Feature::Patience)) {
            self.ignore(
                "staffing.abandonment_cost",
                "with no `patience`, nobody gives up",
            );
        }
    }

    fn goal(&mut self) {
        const NO_TARGET: &str = "it says how a `target` must hold, and there is none";

        let only_seeks = |study: &Study| study.rostering.is_none() && study.seeks_servers();
        // A room as large as the servers makes a loss system, which stays one.
        if self.studies.iter().all(only_seeks) && !self.queues().any(Queue::is_loss_system) {
            self.ignore(
                "queue.servers",
                "[staffing] seeks the number. Add [exact] or [simulation] to have the measures with these servers too",
            );
        }
        if self.goals().all(|goal| goal.target.is_empty()) {
            self.ignore("staffing.over", NO_TARGET);
            // In a network it also says how surely each station must keep up. A resolved scenario
            // always holds the default, and must run again without a warning.
            let is_chosen = self
                .goals()
                .any(|goal| goal.credibility != DEFAULT_CREDIBILITY);
            if is_chosen && self.stations.is_empty() {
                self.ignore("staffing.credibility", NO_TARGET);
            }
        }
    }
}
