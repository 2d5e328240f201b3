//! The `[day]` table: which rates and servers change, and what they are in each period.

use fuzzyq_model::{Day, GroupStaff, Model, Role, Schedule};
use fuzzyq_queue::{Feature, Part, Servers};
use fuzzyq_study::{Grid, Refusal, System, limits, suggestion};

use crate::duration::{self, MayBe};
use crate::field::Field;
use crate::keys::{full_key, names_a_number};
use crate::node::{Entry, Node, Value};
use crate::term::Written;
use crate::units::TimeScale;
use crate::vocabulary::Vocabulary;

/// The keys of the table that are its own, and not the model's.
pub(crate) const DAY_KEYS: [&str; 7] = [
    "carry_over",
    "start",
    "period",
    "periods",
    "present",
    "repeat",
    "table",
];

pub(crate) const SHARED_CANNOT_CHANGE: &str = "shared servers cannot change over a day: one who goes off duty finishes a customer, and a shared one has none";

pub(crate) struct DayTable<'a> {
    pub(crate) table: Field<'a>,
    pub(crate) grid: Grid,
    pub(crate) repeats: bool,
    /// The keys that have a value for each period.
    lists: Vec<(String, Field<'a>)>,
    /// The scenario as it is in the first period, but with each station's most servers.
    pub(crate) base: Node,
}

/// Each value under a table of `[day]`, with the key of the scenario that it sets.
fn leaves<'a>(key: String, entry: &'a Entry, all: &mut Vec<(String, &'a Entry)>) {
    match &entry.node.value {
        Value::Table(inner) if !names_a_number(&key) => {
            (inner.iter()).for_each(|entry| leaves(format!("{key}.{}", entry.key), entry, all))
        }
        _ => all.push((key, entry)),
    }
}

/// The keys of the scenario that `[day]` sets.
pub(crate) fn keys_set(root: &Node) -> Vec<String> {
    let mut all = Vec::new();
    let entries = root.get("day").into_iter().flat_map(Node::entries);
    for entry in entries.filter(|entry| !DAY_KEYS.contains(&entry.key.as_str())) {
        if let Some(key) = full_key(&entry.key) {
            leaves(key, entry, &mut all);
        }
    }
    all.into_iter().map(|leaf| leaf.0).collect()
}

/// The station and the group whose servers a key sets. The `stations` are keyed by these names.
fn group_at(key: &str, stations: &[String], vocabulary: &Vocabulary) -> Option<(usize, usize)> {
    let groups = stations.iter().zip(&vocabulary.queue.as_ref()?.groups);
    groups.enumerate().find_map(|(station, (table, names))| {
        let group = names
            .iter()
            .position(|name| key == format!("{table}.group.{name}.servers"));
        Some((station, group?))
    })
}

fn can_change(key: &str) -> bool {
    let mut parts = key.rsplit('.');
    matches!(
        (parts.next(), parts.next()),
        (Some("servers"), _)
            | (
                Some("rate" | "mean"),
                Some("arrival" | "service" | "patience")
            )
    )
}

impl<'a> DayTable<'a> {
    pub(crate) fn read(
        root: &Field<'a>,
        table: Field<'a>,
        time_scale: TimeScale,
    ) -> Result<Self, Refusal> {
        let period = table.require("period", "period = \"30 min\"")?;
        if time_scale.0.is_none() {
            return Err(period
                .error("a day needs the scenario's `time_unit`")
                .help("put time_unit = \"min\" on the first line"));
        }
        let mut day = Self {
            grid: Grid {
                start: table
                    .optional("start", Field::clock_time)?
                    .map_or(0, |time| time.0),
                period: period.seconds(time_scale)?,
                periods: table
                    .optional("periods", |n| n.whole(1..=limits::PERIODS as u32))?
                    .unwrap_or(0) as usize,
            },
            repeats: table.optional("repeat", Field::flag)?.unwrap_or(false),
            lists: Vec::new(),
            base: root.node.clone(),
            table,
        };
        day.table.optional("carry_over", Field::flag)?;
        day.base.remove("day");
        let mut all = Vec::new();
        for entry in (day.table.node.entries().iter())
            .filter(|entry| !DAY_KEYS.contains(&entry.key.as_str()))
        {
            let key = full_key(&entry.key)
                .filter(|key| key.starts_with("queue") || key.starts_with("station"));
            let unknown = || {
                let known = [&DAY_KEYS[..], &["queue", "station"]].concat();
                entry
                    .origin
                    .error(format!("unknown key `{}` in `day`", entry.key))
                    .help(suggestion(&entry.key, &known))
            };
            leaves(key.ok_or_else(unknown)?, entry, &mut all);
        }
        for (key, entry) in all {
            day.add(key, entry)?;
        }
        if day.grid.periods == 0 {
            return Err(day.table.error("nothing says how many periods there are")
                .help("list a value for each, as in queue.arrival.rate = [100, 150, 120], or give `periods`"));
        }
        Ok(day)
    }

    /// A list has a value for each period. Anything else holds all day.
    fn add(&mut self, key: String, entry: &'a Entry) -> Result<(), Refusal> {
        let (field, mut node) = (
            Field::new(&format!("day.{key}"), &entry.node),
            entry.node.clone(),
        );
        if let Value::List(_) = &entry.node.value {
            if !can_change(&key) {
                return Err((field.error("this cannot change from period to period"))
                    .help("a day can vary `servers`, and the `rate` or `mean` of an `arrival`, a `service` or a `patience`"));
            }
            let items = field.items(limits::PERIODS)?;
            if self.grid.periods > 0 && self.grid.periods != items.len() {
                let other = self.lists.first().map_or("day.periods", |list| &list.1.key);
                return Err((field.error(format!(
                    "it has {} values, but `{other}` makes {} periods",
                    items.len(),
                    self.grid.periods
                )))
                .help("give every list one value for each period"));
            }
            (self.grid.periods, node) = (items.len(), items[0].node.clone());
            if key.ends_with(".servers") {
                node.value = match servers(&field)?
                    .into_iter()
                    .fold(Servers::Finite(1), Ord::max)
                {
                    Servers::Finite(most) => Value::Whole(most.into()),
                    Servers::Infinite => Value::Float(f64::INFINITY),
                };
            }
            self.lists.push((key.clone(), field));
        }
        let origin = entry.origin.clone();
        self.base.set(Entry { key, origin, node })
    }

    /// The tree of one period, as a scenario with no day.
    pub(crate) fn period_tree(&self, period: usize) -> Result<Node, Refusal> {
        let mut tree = self.base.clone();
        for (key, list) in &self.lists {
            if let Value::List(items) = &list.node.value {
                let (node, origin) = (items[period].clone(), list.node.origin.clone());
                tree.set(Entry {
                    key: key.clone(),
                    origin,
                    node,
                })?;
            }
        }
        Ok(tree)
    }

    /// The servers of the queue or station at this key in each period, for shifts to cover, if they are listed.
    pub(crate) fn given_servers(&self, station: &str) -> Result<Option<Vec<u32>>, Refusal> {
        let list = (self.lists.iter()).find(|list| list.0 == format!("{station}.servers"));
        let finite = |item: &Field| match item.servers(0)? {
            Servers::Finite(count) => Ok(count),
            Servers::Infinite => Err((item.error("no shifts can cover a server for everyone"))
                .help("give this period a number of servers, or leave out the [[shift]] tables")),
        };
        list.map(|(_, list)| list.items(limits::PERIODS)?.iter().map(finite).collect())
            .transpose()
    }

    /// Makes a model of `base` a day. Its `stations` are keyed by these names.
    pub(crate) fn apply(
        &self,
        model: Model<Written>,
        stations: &[String],
        vocabulary: &Vocabulary,
    ) -> Result<Model<Written>, Refusal> {
        let present = self.table.optional("present", |field| {
            if self.repeats || model.network().is_some() || model.stations[0].classes.len() > 1 {
                return Err(
                    field.error("it needs a day that does not repeat, at a queue with one class")
                );
            }
            field.whole(0..=model.stations[0].capacity.unwrap_or(limits::COUNT))
        })?;
        let mut day = Day {
            period: self.grid.period as f64 / vocabulary.time_scale.0.unwrap_or(1.0),
            periods: self.grid.periods,
            present: present.unwrap_or(0),
            repeats: self.repeats,
            schedules: Vec::new(),
            staff: vec![None; stations.len()],
            group_staff: Vec::new(),
            customers: 1,
        };
        let mut firsts: Vec<(&str, Written)> = Vec::new();
        let mut group_staff = Vec::new();
        for (key, list) in &self.lists {
            if let Some((station, group)) = group_at(key, stations, vocabulary) {
                let items = list.items(limits::PERIODS)?;
                let servers = items
                    .iter()
                    .map(|item| item.whole(0..=limits::COUNT))
                    .collect::<Result<_, _>>()?;
                group_staff.push(GroupStaff {
                    station,
                    group,
                    servers,
                });
                continue;
            }
            if let Some(station) = stations
                .iter()
                .position(|station| *key == format!("{station}.servers"))
            {
                day.staff[station] = Some(servers(list)?);
                continue;
            }
            let mut places = Vec::new();
            model.map(|role, written| places.extend((written.key == *key).then_some(role)));
            if places.is_empty() {
                return Err(list.error("no customer has this duration").help("name a class or a station as in the scenario, as in queue.class.urgent.arrival.rate"));
            }
            for role in places {
                let Role::Station(station, input) = role else {
                    continue;
                };
                let values = self.values(key, list, input.part, vocabulary)?;
                firsts.push((key, values[0].clone()));
                day.schedules.push(Schedule {
                    station,
                    input,
                    values,
                });
            }
        }
        let first = |_, written: &Written| {
            firsts
                .iter()
                .find(|(key, _)| *key == written.key)
                .map_or(written, |(_, first)| first)
                .clone()
        };
        let mut model = model.map(first);
        for (queue, staff) in model.stations.iter_mut().zip(&day.staff) {
            if let Some(staff) = staff {
                queue.set_servers(staff[0]);
            }
        }
        let network = model.network().cloned();
        let mut model = Model::new(model.stations, network, Some(day));
        group_staff
            .into_iter()
            .for_each(|staff| model.set_group_staff(staff));
        self.check(&model, stations)?;
        Ok(model)
    }

    fn values(
        &self,
        key: &str,
        list: &Field,
        part: Part,
        vocabulary: &Vocabulary,
    ) -> Result<Vec<Written>, Refusal> {
        let (duration, scale) = key.rsplit_once('.').unwrap_or_default();
        let mut table = self
            .base
            .find(duration)
            .cloned()
            .ok_or_else(|| list.error("there is no such duration"))?;
        let edge = match part {
            Part::Arrival(_) => MayBe::Never,
            Part::Service(_) => MayBe::Instant,
            _ => MayBe::Either,
        };
        let value = |(period, item): (usize, Field)| {
            let (origin, node) = (item.node.origin.clone(), item.node.clone());
            table.set(Entry {
                key: scale.to_owned(),
                origin,
                node,
            })?;
            let written = duration::read(
                &Field::new(&format!("day.{duration}"), &table),
                vocabulary,
                edge,
            )?
            .value;
            Ok(Written {
                key: format!("{} at {}", list.key, self.grid.label(period)),
                ..written
            })
        };
        list.items(limits::PERIODS)?
            .into_iter()
            .enumerate()
            .map(value)
            .collect()
    }

    /// Refuses the features that have no meaning over a day.
    fn check(&self, model: &Model<Written>, stations: &[String]) -> Result<(), Refusal> {
        let refusal = |key: String, message: &str| {
            let node = self.base.find(&key).unwrap_or(self.table.node);
            Err(Field::new(&key, node).error(message))
        };
        if model.circulating() > 0 {
            return refusal(
                "network.population".into(),
                "a day's customers come from outside, so its network cannot be closed",
            );
        }
        for (station, (queue, name)) in model.stations.iter().zip(stations).enumerate() {
            if queue.population.is_some() {
                return refusal(
                    format!("{name}.population"),
                    "a day's arrivals are Poisson at each period's rate, and have no finite source",
                );
            }
            if let Some(class) = queue
                .classes
                .iter()
                .find(|class| !class.arrival.shape.is_memoryless())
            {
                let key = class
                    .arrival
                    .value
                    .key
                    .trim_start_matches("day.")
                    .rsplit_once(".arrival")
                    .unwrap_or_default()
                    .0;
                return refusal(
                    format!("{key}.arrival.dist"),
                    "a day's arrivals are Poisson at each period's rate, so they take no other distribution",
                );
            }
            if queue.has(Feature::Sharing) && model.staff(station).is_some() {
                return refusal(format!("{name}.discipline"), SHARED_CANNOT_CHANGE);
            }
        }
        Ok(())
    }

    /// Refuses groups that leave a class nobody at the end of a day, or throughout one that repeats.
    fn check_skills_at_the_end(
        &self,
        worst_case: &Model<f64>,
        station: usize,
        key: &str,
        [names, classes]: [&[String]; 2],
    ) -> Result<(), Refusal> {
        let periods = worst_case.station_by_period(station);
        let last = &periods[if self.repeats { 0 } else { periods.len() - 1 }..];
        for class in 0..periods[0].classes.len() {
            let mut groups = last.iter().flat_map(|queue| queue.groups());
            let is_served = groups.any(|group| group.has_server_for(class));
            let its_groups = (names.iter().zip(periods[0].groups()))
                .filter(|(_, group)| group.skill(class).is_some());
            let keys =
                Vec::from_iter(its_groups.map(|(name, _)| format!("{key}.group.{name}.servers")));
            if !is_served
                && !periods.iter().all(|queue| queue.classes[class].gives_up())
                && let Some((_, list)) = self.lists.iter().find(|list| keys.contains(&list.0))
            {
                let whom = classes
                    .get(class)
                    .map_or("the customers".to_owned(), |name| format!("class `{name}`"));
                let when = if self.repeats {
                    "in any period"
                } else {
                    "in the last period, whose servers stay until all have gone"
                };
                return Err((list.error(format!(
                    "nobody serves {whom} {when}, so some would wait for ever"
                )))
                .help("give one of its groups a server then, or the class a `patience`"));
            }
        }
        Ok(())
    }

    /// Refuses servers who would leave some customer waiting for ever. `worst_case` has the longest patience.
    pub(crate) fn check_ending(
        &self,
        worst_case: &Model<f64>,
        stations: &[String],
        system: &System,
    ) -> Result<(), Refusal> {
        for (station, staff) in
            (0..stations.len()).filter_map(|station| Some((station, worst_case.staff(station)?)))
        {
            self.check_skills_at_the_end(
                worst_case,
                station,
                &stations[station],
                [&system.groups[station], &system.classes[station]],
            )?;
            let last = &staff[if self.repeats { 0 } else { staff.len() - 1 }..];
            let periods = worst_case.station_by_period(station);
            let all_give_up = periods
                .iter()
                .flat_map(|queue| &queue.classes)
                .all(|class| class.gives_up());
            let list = self
                .lists
                .iter()
                .find(|list| list.0 == format!("{}.servers", stations[station]));
            if let Some((_, list)) = list.filter(|_| {
                !all_give_up && last.iter().all(|&servers| servers == Servers::Finite(0))
            }) {
                let why = if self.repeats {
                    "there are never any"
                } else {
                    "the last period's stay until all have gone, and it has none"
                };
                return Err(
                    (list.error(format!("{why}, so some customers would wait for ever")))
                        .help("give the last period a server, or the customers a `patience`"),
                );
            }
        }
        Ok(())
    }
}

fn servers(list: &Field) -> Result<Vec<Servers>, Refusal> {
    list.items(limits::PERIODS)?
        .iter()
        .map(|item| item.servers(0))
        .collect()
}
