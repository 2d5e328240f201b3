//! Random queues with groups of servers, chats and redials.

use crate::random::{Models, Random};

const CLASSES: [&str; 2] = ["u", "v"];
const GROUPS: [&str; 3] = ["f", "g", "h"];

impl Random {
    /// Steady, or through a day if it has any `periods`.
    pub(crate) fn groups(mut self, periods: usize) -> Self {
        let is_any = self.models == Models::Any;
        let classes = &CLASSES[..self.pick(&[0, 2, 2])];
        let groups = &GROUPS[..self.pick(&[0, 2, 2, 2 + usize::from(is_any)])];
        let mut keys = format!(
            "[queue]\n{}",
            self.duration("service", 1.0, classes.is_empty())
        );
        if groups.is_empty() {
            keys += "servers = 2\n";
        } else {
            keys += &format!(
                "choose = '{}'\n",
                self.pick(&["first", "first", "longest idle", "random"])
            );
        }
        if self.one_in(if groups.is_empty() { 2 } else { 6 }) {
            keys += &format!("concurrency = [1, {}]\n", self.number(1.6));
        }
        let is_patient = self.one_in(3);
        if !is_patient {
            keys += &self.duration("patience", 1.0, false);
        }
        if !is_any || is_patient || self.one_in(3) {
            keys += &format!("capacity = {}\n", self.pick(&[5, 6]));
        }
        if self.one_in(if groups.is_empty() { 2 } else { 5 }) {
            keys += &format!(
                "redial = {{ chance = {}, after.mean = 1 }}\n",
                self.number(0.3)
            );
        }
        if !classes.is_empty() && self.one_in(5) {
            keys += "discipline = 'priority'\n";
        }
        if classes.is_empty() {
            keys += &self.arrival(1.6);
        }
        let kinds = ["L", "Wq", "p_wait", "p_abandon", "p_block", "throughput"];
        let mut measures = Vec::from_iter(kinds.map(str::to_owned));
        measures.extend(["utilization", "p_all_busy", "p(1)"].map(str::to_owned));
        measures.extend(is_any.then(|| "service_level(0.5)".to_owned()));
        for class in classes {
            keys += &format!("[[queue.class]]\nname = '{class}'\n{}", self.arrival(0.8));
            if self.one_in(2) {
                keys += &self.duration("service", 1.0, false);
            }
            measures.extend(kinds.map(|kind| format!("{class}.{kind}")));
        }
        for (place, group) in groups.iter().enumerate() {
            keys += &self.group(group, classes, place + 1 == groups.len());
            measures.extend(["utilization", "throughput"].map(|kind| format!("{group}.{kind}")));
        }
        self.ask(measures, 4);
        (self.model, self.periods) = (keys, periods);
        if periods > 0 {
            self.model += "[day]\nperiod = '5 min'\n";
            let staffed = groups
                .first()
                .map_or(String::new(), |group| format!("group.{group}."));
            self.by_period(&format!("queue.{staffed}servers"), |random| {
                random.pick(&["1", "2", "3"]).to_owned()
            });
        }
        self
    }

    fn group(&mut self, name: &str, classes: &[&str], serves_all: bool) -> String {
        let mut keys = format!(
            "[[queue.group]]\nname = '{name}'\nservers = {}\n",
            self.pick(&[1, 1, 2])
        );
        if self.one_in(2) {
            keys += &format!("speed = {}\n", self.number(1.0));
        }
        let mut skills = Vec::from_iter(classes.iter().map(|class| format!("class = '{class}', ")));
        if skills.is_empty() {
            skills.push(String::new());
        } else if !serves_all && !self.one_in(3) {
            skills.remove(self.pick(&[0, 1]));
        }
        for skill in &mut skills {
            *skill += &format!("rank = {}", self.pick(&[1, 1, 2]));
            if self.models == Models::Any && self.one_in(3) {
                *skill += ", after = 0.4";
            }
        }
        keys + &format!("serves = [{{ {} }}]\n", skills.join(" }, { "))
    }
}
