//! Who comes to which station, from the names alone. It is read first, since measures refer to it.

use fuzzyq_study::{Refusal, choose, limits};

use crate::field::Field;
use crate::group;
use crate::queue::class_tables;
use crate::vocabulary::Names;

pub(crate) struct NetworkTables<'a> {
    pub(super) stations: Vec<Station<'a>>,
    /// Empty when there is one kind of customer, with no name.
    pub(super) classes: Vec<String>,
    /// For each class, how many circulate.
    pub(super) population: Vec<u32>,
}

pub(super) struct Station<'a> {
    pub(super) name: String,
    pub(super) table: Field<'a>,
    /// Those listed, in their order, and then any others who come.
    pub(super) visitors: Vec<Visitor<'a>>,
}

/// One class at one station.
pub(super) struct Visitor<'a> {
    pub(super) class: usize,
    /// Its own table, or else the station's.
    pub(super) table: Field<'a>,
    /// Each station of its `next`, with the share.
    pub(super) next: Vec<(usize, Field<'a>)>,
}

impl<'a> NetworkTables<'a> {
    pub(crate) fn read(root: &Field<'a>, list: &Field<'a>) -> Result<Self, Refusal> {
        let tables = list.by_name(limits::STATIONS, "station", "doctor")?;
        let mut layout = Self {
            stations: Vec::new(),
            classes: Vec::new(),
            population: Vec::new(),
        };
        let mut listed = Vec::new();
        for (name, table) in &tables {
            check_name(name, table)?;
            let mut classes = Vec::new();
            for (class, table) in class_tables(table)? {
                check_name(&class, &table)?;
                if tables.iter().any(|station| station.0 == class) {
                    return Err((name_of(&table)
                        .error(format!("`{class}` names both a station and a class")))
                    .help(format!("rename one, so that `{class}.W` has one meaning")));
                }
                if !layout.classes.contains(&class) && layout.classes.len() == limits::CLASSES {
                    return Err(table.error(format!(
                        "the network is past the limit of {} classes",
                        limits::CLASSES
                    )));
                }
                let known = layout.classes.iter().position(|known| *known == class);
                classes.push((known.unwrap_or(layout.classes.len()), table));
                layout.classes.extend(known.is_none().then_some(class));
            }
            listed.push(classes);
        }

        let numbers: Vec<(&str, usize)> = tables
            .iter()
            .map(|(name, _)| name.as_str())
            .zip(0..)
            .collect();
        for ((name, table), mut classes) in tables.iter().zip(listed) {
            match table.get("arrival") {
                _ if layout.classes.is_empty() => classes.push((0, table.clone())),
                Some(arrival) => {
                    return Err(arrival
                        .error("this network has classes, so an `arrival` must say of which")
                        .help("move it to a [[station.class]] table"));
                }
                None => {}
            }
            let visitor = |(class, class_table): (usize, Field<'a>)| {
                Visitor::read(class, class_table, table, &numbers)
            };
            layout.stations.push(Station {
                name: name.clone(),
                table: table.clone(),
                visitors: classes.into_iter().map(visitor).collect::<Result<_, _>>()?,
            });
        }
        layout.population = layout.read_population(root)?;
        layout.add_unlisted_visitors(&numbers)?;
        layout.check_reach(list)?;
        Ok(layout)
    }

    pub(crate) fn names(&self) -> Result<Names, Refusal> {
        let stations = Vec::from_iter(self.stations.iter().map(|station| station.name.clone()));
        let taken = [("class", &self.classes[..]), ("station", &stations)];
        let groups = (self.stations.iter()).map(|station| group::names(&station.table, &taken));
        let station = |station: &Station| {
            (
                station.name.clone(),
                station.visitors.iter().map(|v| v.class).collect(),
            )
        };
        Ok(Names {
            groups: groups.collect::<Result<_, _>>()?,
            classes: self.classes.clone(),
            lines: 1,
            stations: self.stations.iter().map(station).collect(),
            population: self.population.clone(),
            ..Names::default()
        })
    }

    fn read_population(&self, root: &Field) -> Result<Vec<u32>, Refusal> {
        let mut population = vec![0; self.classes.len().max(1)];
        let Some((network, field)) = root
            .get("network")
            .and_then(|n| Some((n.clone(), n.get("population")?)))
        else {
            return Ok(population);
        };
        let by_class = network.named("population", limits::CLASSES)?;
        if by_class.is_empty() && population.len() > 1 {
            return Err(field
                .error("with several classes, say how many there are of each")
                .help(format!(
                    "write population = {{ {} = 3, {} = 1 }}",
                    self.classes[0], self.classes[1]
                )));
        } else if by_class.is_empty() {
            population[0] = field.whole(1..=limits::COUNT)?;
        }
        let classes: Vec<(&str, usize)> =
            self.classes.iter().map(String::as_str).zip(0..).collect();
        for (name, count) in by_class {
            let class = choose(name, &classes).map_err(|help| {
                let help = if classes.is_empty() {
                    "name it in a [[station.class]] table".to_owned()
                } else {
                    help
                };
                count
                    .error(format!("there is no class `{name}`"))
                    .help(help)
            })?;
            population[class] = count.whole(1..=limits::COUNT)?;
        }
        Ok(population)
    }

    /// A class that comes to a station which does not list it takes that station's own keys.
    fn add_unlisted_visitors(&mut self, numbers: &[(&str, usize)]) -> Result<(), Refusal> {
        let mut open = self.lines();
        while let Some((station, k)) = open.pop() {
            let visitor = &self.stations[station].visitors[k];
            let (class, next) = (visitor.class, visitor.next.clone());
            for (to, share) in next {
                let Station {
                    name,
                    table,
                    visitors,
                } = &mut self.stations[to];
                if visitors.iter().all(|visitor| visitor.class != class) {
                    if table.get("service").is_none() {
                        return Err((share.error(format!("`{name}` has no service for class `{}`", self.classes[class])))
                            .help("give that station a `service`, or a [[station.class]] table for this class"));
                    }
                    open.push((to, visitors.len()));
                    visitors.push(Visitor::read(class, table.clone(), table, numbers)?);
                }
            }
        }
        Ok(())
    }

    /// Each station and each of its visitors.
    pub(super) fn lines(&self) -> Vec<(usize, usize)> {
        let of = |(station, visited): (usize, &Station)| {
            (0..visited.visitors.len()).map(move |k| (station, k))
        };
        self.stations.iter().enumerate().flat_map(of).collect()
    }

    /// The number of a class among a station's visitors.
    pub(super) fn place(&self, station: usize, class: usize) -> usize {
        (self.stations[station]
            .visitors
            .iter()
            .position(|visitor| visitor.class == class))
        .unwrap_or(0)
    }

    /// The lines that some lead to, themselves included; or if `is_backwards`, those that lead to them.
    pub(super) fn closure(&self, seeds: &[(usize, usize)], is_backwards: bool) -> Vec<Vec<bool>> {
        let mut steps: Vec<Vec<Vec<(usize, usize)>>> = (self
            .stations
            .iter()
            .map(|s| vec![Vec::new(); s.visitors.len()]))
        .collect();
        for (station, k) in self.lines() {
            let visitor = &self.stations[station].visitors[k];
            for next in visitor
                .next
                .iter()
                .map(|next| (next.0, self.place(next.0, visitor.class)))
            {
                let (from, to) = if is_backwards {
                    (next, (station, k))
                } else {
                    ((station, k), next)
                };
                steps[from.0][from.1].push(to);
            }
        }
        let mut is_reached: Vec<Vec<bool>> = steps
            .iter()
            .map(|visitors| vec![false; visitors.len()])
            .collect();
        let mut open = seeds.to_vec();
        while let Some((station, k)) = open.pop() {
            if !std::mem::replace(&mut is_reached[station][k], true) {
                open.extend(&steps[station][k]);
            }
        }
        is_reached
    }

    /// Words such as ` of class urgent`.
    pub(super) fn of_class(&self, class: usize) -> String {
        (self.classes.get(class)).map_or(String::new(), |name| format!(" of class `{name}`"))
    }

    /// Every station and every listed class must be reached, and a closed class must get back.
    fn check_reach(&self, list: &Field) -> Result<(), Refusal> {
        let (lines, visitor) = (self.lines(), |&(s, k): &(usize, usize)| {
            &self.stations[s].visitors[k]
        });
        let mut entrances = Vec::new();
        for line in &lines {
            let Some(arrival) = visitor(line).table.get("arrival") else {
                continue;
            };
            if self.population[visitor(line).class] > 0 {
                return Err((arrival.error(format!(
                    "customers{} circulate, so none can come from outside",
                    self.of_class(visitor(line).class)
                )))
                .help("remove this `arrival`, or the `population` under [network]"));
            }
            entrances.push(*line);
        }
        let closed = (0..self.population.len()).filter(|&class| self.population[class] > 0);
        let homes: Vec<_> = closed
            .filter_map(|class| {
                lines
                    .iter()
                    .find(|line| visitor(line).class == class)
                    .copied()
            })
            .collect();
        if entrances.is_empty() && homes.is_empty() {
            return Err(list.error("nobody comes to this network")
                .help("give a station an `arrival`, or close the network with a `population` under [network]"));
        }
        let (reached, returning) = (
            self.closure(&[entrances, homes.clone()].concat(), false),
            self.closure(&homes, true),
        );
        let help = "name it in another station's `next`, or give it an `arrival`";
        for (station, visited) in self.stations.iter().enumerate() {
            if visited.visitors.is_empty() {
                return Err(name_of(&visited.table)
                    .error(format!("nobody reaches `{}`", visited.name))
                    .help(help));
            }
            for (k, visitor) in visited.visitors.iter().enumerate() {
                let (name, of_class) = (name_of(&visitor.table), self.of_class(visitor.class));
                if !reached[station][k] {
                    return Err(name
                        .error(format!("nobody{of_class} reaches `{}`", visited.name))
                        .help(help));
                }
                if self.population[visitor.class] > 0
                    && !returning[station][k]
                    && !visitor.next.is_empty()
                {
                    return Err((name.error(format!("the network is closed, but customers{of_class} who reach `{}` never get back to their first station", visited.name)))
                        .help("add a way back to its `next`"));
                }
            }
        }
        Ok(())
    }
}

impl<'a> Visitor<'a> {
    fn read(
        class: usize,
        table: Field<'a>,
        station: &Field<'a>,
        numbers: &[(&str, usize)],
    ) -> Result<Self, Refusal> {
        let owner = if table.get("next").is_some() {
            &table
        } else {
            station
        };
        let route = |(name, share): (&str, Field<'a>)| {
            let key = owner
                .node
                .get("next")
                .and_then(|next| next.entries().iter().find(|entry| entry.key == name));
            let to = numbers
                .iter()
                .find(|&&(known, _)| known == name.trim())
                .map(|&(_, number)| number)
                .ok_or_else(|| {
                    let names: Vec<&str> = numbers.iter().map(|&(known, _)| known).collect();
                    let place = key.map_or(&share.node.origin, |entry| &entry.origin);
                    (place.error(format!(
                        "`{}.next`: there is no station `{name}`",
                        owner.key
                    )))
                    .help(fuzzyq_study::suggestion(name, &names))
                })?;
            Ok((to, share))
        };
        Ok(Self {
            class,
            next: owner
                .named("next", limits::STATIONS)?
                .into_iter()
                .map(route)
                .collect::<Result<_, Refusal>>()?,
            table,
        })
    }
}

/// The field to point at for what is wrong with a whole table.
pub(super) fn name_of<'a>(table: &Field<'a>) -> Field<'a> {
    Field::new(&table.key, table.node.get("name").unwrap_or(table.node))
}

fn check_name(name: &str, table: &Field) -> Result<(), Refusal> {
    match name.chars().find(|&c| ".()<>≤≥".contains(c)) {
        Some(sign) => Err(name_of(table).error(format!("a name in a network cannot hold `{sign}`, since measures are written as in `doctor.p(2)`"))),
        None => Ok(()),
    }
}
