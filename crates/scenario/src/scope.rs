//! Whose measure it is: a class's, a station's, or a whole network's; and which have a meaning there.

use fuzzyq_queue::{Average, Kind, Measure};
use fuzzyq_study::{choose, suggestion};

use crate::vocabulary::Names;

/// A station, one of its groups, and the name of any class after them.
type GroupScope<'t> = (usize, usize, Option<&'t str>);

impl Names {
    /// For the queue or each station, the names of the classes that come to it.
    pub(crate) fn classes_by_station(&self) -> Vec<Vec<String>> {
        let named = |(_, classes): &(String, Vec<usize>)| {
            classes
                .iter()
                .filter_map(|&k| self.classes.get(k).cloned())
                .collect()
        };
        match self.stations.is_empty() {
            true => vec![self.classes.clone()],
            false => self.stations.iter().map(named).collect(),
        }
    }

    /// A measure of the station, the group and the class that stand before its name, as in `desk.seniors.sales`.
    pub(crate) fn scope(&self, text: &str, kind: Kind) -> Result<Measure, String> {
        let Some((at, group, class)) = self.group_in(text)? else {
            let (station, class) = self
                .station_and_class(text)
                .map_err(|error| self.or_a_group(text, error))?;
            return Ok(Measure {
                station,
                ..Measure::of(kind, class)
            });
        };
        let (station, class) = match (self.stations.get(at), class) {
            (Some(_), None) => (Some(at as u16), None),
            (Some((name, _)), Some(class)) => self.station_and_class(&format!("{name}.{class}"))?,
            (None, class) => (None, class.map(|name| self.class(name)).transpose()?),
        };
        match (kind, class) {
            (Kind::Throughput, _) | (Kind::Utilization, None) => Ok(Measure {
                station,
                group: Some(group as u16),
                ..Measure::of(kind, class)
            }),
            _ => Err(format!(
                "`{}` is a group, which has a `utilization` and a `throughput`, the latter also by class; waits are a class's",
                self.groups[at][group]
            )),
        }
    }

    /// The station and the group that some text opens with, and any class after them. A group whose name no
    /// other has needs no station.
    pub(crate) fn group_in<'t>(&self, text: &'t str) -> Result<Option<GroupScope<'t>>, String> {
        let split = |text: &'t str| {
            text.split_once('.')
                .map_or((text, None), |(a, b)| (a, Some(b)))
        };
        let (first, rest) = split(text);
        let station = self.stations.iter().position(|(name, _)| name == first);
        let (name, class) = match (station, rest) {
            _ if self.classes.iter().any(|class| class == text) => return Ok(None),
            (Some(_), Some(rest)) => split(rest),
            _ => (first, rest),
        };
        let mut found = (self.groups.iter().enumerate())
            .filter(|&(at, _)| station.is_none_or(|named| named == at))
            .filter_map(|(at, groups)| {
                Some((at, groups.iter().position(|group| group == name)?, class))
            });
        match (found.next(), found.next()) {
            (Some((at, ..)), Some(_)) => Err(format!(
                "several stations have a group `{name}`, so say which, as in `{}.{name}.utilization`",
                self.stations[at].0
            )),
            (only, _) => Ok(only),
        }
    }

    /// An error about an unknown name, mended for a model in which it may have been meant for a group.
    fn or_a_group(&self, text: &str, error: String) -> String {
        let stations = self.stations.iter().map(|(name, _)| name);
        let known = Vec::from_iter(
            stations
                .chain(&self.classes)
                .chain(self.groups.iter().flatten())
                .map(String::as_str),
        );
        match text.split('.').find(|name| !known.contains(name)) {
            Some(name) if self.groups.iter().any(|groups| !groups.is_empty()) => {
                format!(
                    "there is no class or group `{name}`; {}",
                    suggestion(name, &known)
                )
            }
            _ => error,
        }
    }

    fn station_and_class(&self, text: &str) -> Result<(Option<u16>, Option<usize>), String> {
        if self.stations.is_empty() {
            return Ok((None, Some(self.class(text)?)));
        }
        let (first, second) = text
            .split_once('.')
            .map_or((text, None), |(a, b)| (a, Some(b)));
        let stations = self.stations.iter().map(|(name, _)| name.as_str());
        match (stations.clone().position(|name| name == first), second) {
            (Some(station), None) => Ok((Some(station as u16), None)),
            (Some(station), Some(name)) => {
                let class = self.class(name)?;
                let place = self.stations[station]
                    .1
                    .iter()
                    .position(|&visitor| visitor == class);
                let never = || format!("nobody of class `{name}` comes to `{first}`");
                Ok((Some(station as u16), Some(place.ok_or_else(never)?)))
            }
            (None, None) if self.classes.iter().any(|name| name == first) => {
                Ok((None, Some(self.class(first)?)))
            }
            (None, Some(second)) if self.classes.iter().any(|name| name == first) => Err(format!(
                "the station comes before the class, as in `{second}.{first}.W`"
            )),
            (None, _) => {
                let known: Vec<&str> = stations
                    .chain(self.classes.iter().map(String::as_str))
                    .collect();
                Err(format!(
                    "there is no station or class `{first}`; {}",
                    suggestion(first, &known)
                ))
            }
        }
    }

    fn class(&self, name: &str) -> Result<usize, String> {
        if self.classes.is_empty() {
            let table = if self.stations.is_empty() {
                "queue"
            } else {
                "station"
            };
            return Err(format!(
                "there is no class `{name}`, since the {table} has no [[{table}.class]] tables"
            ));
        }
        let classes: Vec<_> = self.classes.iter().map(String::as_str).zip(0..).collect();
        choose(name, &classes).map_err(|help| format!("there is no class `{name}`; {help}"))
    }

    /// Refuses a measure, of this `name`, that has no meaning over a day or in a network.
    pub(crate) fn check_scope(&self, measure: Measure, name: &str) -> Result<(), String> {
        let kind = measure.kind;
        let is_of_journeys = kind.is_mean_congestion()
            || kind.quantile().is_some()
            || matches!(
                kind,
                Kind::Throughput
                    | Kind::Blocked
                    | Kind::Abandoned
                    | Kind::SojournMoment(_)
                    | Kind::Delayed
                    | Kind::ServiceLevel(_)
            );
        let is_of_periods = is_of_journeys
            || matches!(
                kind,
                Kind::Utilization | Kind::Exactly(_) | Kind::MoreThan(_) | Kind::AllBusy
            );
        if self.is_day && !is_of_periods {
            return Err(format!(
                "`{name}` is a measure of a steady state, which a day does not have"
            ));
        }
        if self.is_day && kind.traits().spans_lines && self.lines > 1 {
            return Err(format!(
                "over a day, `{name}` is measured for one line only; leave out `lines`"
            ));
        }
        let Some((example, _)) = self.stations.first() else {
            return Ok(());
        };
        let is_closed = measure.class.map_or(!self.population.contains(&0), |k| {
            measure.station.is_none() && self.population[k] > 0
        });
        match measure.station {
            _ if name == "busy_product" || kind.traits().average == Average::OverHistories => Err(
                format!("`{name}` is a measure of a queue that stands alone"),
            ),
            Some(_) if kind == Kind::Traffic && self.population.iter().any(|&n| n > 0) => {
                Err("closed classes offer no load of their own; ask for `utilization`".to_owned())
            }
            None if !is_of_journeys => Err(format!(
                "`{name}` is a measure of one station, as in `{example}.{name}`"
            )),
            None if is_closed && !matches!(kind, Kind::Present | Kind::Waiting) => Err(format!(
                "customers who circulate never enter or leave, so `{name}` needs a station, as in `{example}.{name}`"
            )),
            _ => Ok(()),
        }
    }
}
