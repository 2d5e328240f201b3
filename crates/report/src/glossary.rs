//! What each measure means, in words.

use fuzzyq::results::Results;
use serde_json::Value;

use crate::{cases, digits, text};

/// What a measure is counted in.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Unit {
    None,
    Share,
    Time,
    Rate,
}

/// A measure as spelt in a scenario: `urgent.service_level(20 s)`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Measure<'a> {
    spelt: &'a str,
    station: Option<&'a str>,
    group: Option<&'a str>,
    class: Option<&'a str>,
    /// Empty for a formula that the user defined, even one called `L`.
    name: &'a str,
    argument: &'a str,
    time_unit: Option<&'a str>,
    /// The text of a formula that the user defined.
    pub formula: Option<&'a str>,
}

impl<'a> Measure<'a> {
    /// One of the scenario's formulas, or else a measure of its queue.
    pub(crate) fn of(results: &'a Results, spelt: &'a str) -> Self {
        let formula = results.scenario["formulas"].get(spelt);
        if formula.is_none() && cases::has_queue(results) {
            return Self::new(spelt, results.time_unit.as_deref()).among(results);
        }
        Self {
            spelt,
            formula: formula.and_then(|text| text.as_str()),
            ..Self::new("", None)
        }
    }

    /// A measure of a queue. Read from the right, since a class's name may hold dots and
    /// brackets.
    pub(crate) fn new(spelt: &'a str, time_unit: Option<&'a str>) -> Self {
        let call = spelt.strip_suffix(')').and_then(|s| s.rsplit_once('('));
        let (head, argument) = call.unwrap_or((spelt, ""));
        let (class, name) = match head.rsplit_once('.') {
            Some((class, name)) => (Some(class), name),
            None => (None, head),
        };
        Self {
            spelt,
            station: None,
            group: None,
            class,
            name,
            argument,
            time_unit,
            formula: None,
        }
    }

    /// With the names of a station and a group told from that of a class.
    fn among(mut self, results: &'a Results) -> Self {
        let station = self.take_owner(&results.scenario["station"]);
        self.station = station.and_then(|table| table["name"].as_str());
        let queue = station.unwrap_or(&results.scenario["queue"]);
        self.group = (self.take_owner(&queue["group"])).and_then(|table| table["name"].as_str());
        self
    }

    /// The one of some `tables` with the longest name that opens what is taken for the class, which loses it.
    fn take_owner(&mut self, tables: &'a Value) -> Option<&'a Value> {
        let owners = tables.as_array()?.iter().filter_map(|table| {
            Some(match self.class?.strip_prefix(table["name"].as_str()?)? {
                "" => (table, None),
                rest => (table, Some(rest.strip_prefix('.')?)),
            })
        });
        let (owner, class) = owners.min_by_key(|(_, class)| class.map(str::len))?;
        self.class = class;
        Some(owner)
    }

    /// The meaning, with `#` for the argument, and the unit.
    fn entry(self) -> Option<(&'static str, Unit)> {
        Some(match self.name {
            "L" => ("mean number present", Unit::None),
            "Lq" => ("mean number waiting", Unit::None),
            "W" => ("mean time present", Unit::Time),
            "Wq" => ("mean wait", Unit::Time),
            "traffic" => ("offered load per server", Unit::None),
            "utilization" => ("share of time a server is serving", Unit::Share),
            "throughput" => ("services completed", Unit::Rate),
            "p_wait" => ("share who wait", Unit::Share),
            "p_block" => ("share turned away", Unit::Share),
            "p_abandon" => ("share who give up", Unit::Share),
            "service_level" => ("share served within #", Unit::Share),
            "wait_quantile" => ("# quantile of the wait", Unit::Time),
            "sojourn_quantile" => ("# quantile of the time present", Unit::Time),
            "p" => ("share of time with # present", Unit::Share),
            "p_more_than" => ("share of time with more than # present", Unit::Share),
            "p_all_busy" => ("chance that every server is busy", Unit::Share),
            "p_all_busy_at" => ("chance that all are busy at time #", Unit::Share),
            "busy_product" => ("product of the lines' expected loads", Unit::None),
            "transition" => ("chance of the step (#) between departures", Unit::Share),
            "W_moment" => ("moment # of the time present", Unit::None),
            "L_factorial_moment" => ("factorial moment # of the number present", Unit::None),
            _ => return None,
        })
    }

    fn unit(self) -> Unit {
        self.entry().map_or(Unit::None, |(_, unit)| unit)
    }

    pub(crate) fn is_share(self) -> bool {
        self.unit() == Unit::Share
    }

    /// Whether it is the probability of one number present.
    pub(crate) fn is_state(self) -> bool {
        self.name == "p"
    }

    /// For a caption: `Wq (mean wait)`, or `cost = 5 * Lq`.
    pub(crate) fn explained(self) -> String {
        match (self.formula, self.entry()) {
            (Some(formula), _) => format!(
                "{} = {}",
                self.spelt,
                text::shortened(formula, text::FORMULA_COLUMNS)
            ),
            (None, Some(_)) => format!("{} ({})", self.spelt, self.meaning()),
            (None, None) => self.spelt.to_owned(),
        }
    }

    pub(crate) fn has_meaning(self) -> bool {
        self.entry().is_some()
    }

    /// `mean wait, class urgent`; the spelling itself for a measure not listed here.
    pub(crate) fn meaning(self) -> String {
        let Some((words, _)) = self.entry() else {
            return text::plain(self.spelt);
        };
        let mut words = words.replace('#', self.argument);
        words.extend(self.station.map(|station| format!(" at {station}")));
        words.extend(self.group.map(|group| format!(", group {group}")));
        text::plain(&match self.class {
            Some(class) => format!("{words}, class {class}"),
            None => words,
        })
    }

    fn unit_name(self) -> Option<String> {
        match self.unit() {
            Unit::Time => self.time_unit.map(text::plain),
            Unit::Rate => self
                .time_unit
                .map(|unit| format!("per {}", text::plain(unit))),
            Unit::None | Unit::Share => None,
        }
    }

    /// The measure as spelt, short enough for a cell.
    pub(crate) fn short_name(self) -> String {
        text::shortened(self.spelt, text::MEASURE_COLUMNS)
    }

    /// `Wq (min)`.
    pub(crate) fn heading(self) -> String {
        let spelt = self.short_name();
        match self.unit_name() {
            Some(unit) => format!("{spelt} ({unit})"),
            None => spelt,
        }
    }

    /// `Mean wait, Wq (min)`, or as much of that as fits along an axis.
    pub(crate) fn axis_label(self) -> String {
        /// The bytes of a label that fit along the height of a plot, with a little to spare.
        const MOST_BYTES: usize = 36;

        let heading = self.heading();
        let meaning = text::capitalised(&self.meaning());
        let mut wordy = vec![format!("{meaning}, {heading}")];
        wordy.extend(self.unit_name().is_none().then_some(meaning));
        let fits = |label: &String| self.has_meaning() && label.len() <= MOST_BYTES;
        wordy.into_iter().find(fits).unwrap_or(heading)
    }

    /// A value as one would say it: `82.4%`, `3.1 min`.
    pub(crate) fn spoken(self, value: f64) -> String {
        match self.is_share() && value.is_finite() {
            true => digits::percent(value),
            false => self.spoken_to(3, value),
        }
    }

    /// A range as one would say it, with its unit once: `1.2 to 3.1 min`.
    pub(crate) fn spoken_range(self, lower: f64, upper: f64) -> String {
        let (lower, upper) = (self.spoken(lower), self.spoken(upper));
        match (lower.split_once(' '), upper.split_once(' ')) {
            (Some((number, unit)), Some((_, same))) if unit == same && lower != upper => {
                format!("{number} to {upper}")
            }
            _ => digits::span(lower, upper),
        }
    }

    /// As [`Measure::spoken`], to a given number of significant digits.
    pub(crate) fn spoken_to(self, digits: usize, value: f64) -> String {
        if value.is_infinite() {
            return if value > 0.0 { "unbounded" } else { "-∞" }.into();
        }
        if self.is_share() {
            return digits::percent_to(digits, value);
        }
        let number = digits::significant(value, digits);
        match self.unit_name() {
            Some(unit) => format!("{number} {unit}"),
            None => number,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_are_put_into_words() {
        for (spelt, meaning) in [
            ("Wq", "mean wait"),
            ("wait_quantile(0.9)", "0.9 quantile of the wait"),
            ("a.b (c).W", "mean time present, class a.b (c)"),
            ("x.p(2)", "share of time with 2 present, class x"),
            ("novel(3)", "novel(3)"),
        ] {
            assert_eq!(Measure::new(spelt, None).meaning(), meaning);
        }
    }
}
