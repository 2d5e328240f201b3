//! Typed reading of the tree, with errors that name the key and point at the line.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use fuzzyq_expression::{Expression, Name, parse};
use fuzzyq_fuzzy::{FuzzyError, FuzzyNumber};
use fuzzyq_queue::Servers;
use fuzzyq_study::{Parameter, Refusal, choose, limits};

use crate::node::{Node, Value};
use crate::units;

/// A node with the dotted key that leads to it.
#[derive(Clone)]
pub(crate) struct Field<'a> {
    pub(crate) key: String,
    pub(crate) node: &'a Node,
}

impl<'a> Field<'a> {
    pub(crate) fn new(key: &str, node: &'a Node) -> Self {
        Self {
            key: key.to_owned(),
            node,
        }
    }

    pub(crate) fn error(&self, message: impl Display) -> Refusal {
        match self.key.as_str() {
            "" => self.node.origin.error(message),
            key => self.node.origin.error(format!("`{key}`: {message}")),
        }
    }

    /// An error that points at some bytes of this field's text.
    pub(crate) fn error_in(&self, bytes: Range<usize>, message: impl Display) -> Refusal {
        let within = self
            .node
            .origin
            .within(self.text().unwrap_or_default(), bytes);
        self.error(message).at(within.place())
    }

    pub(crate) fn expected(&self, what: &str) -> Refusal {
        let found = match &self.node.value {
            Value::List(_) => "a list".to_owned(),
            Value::Table(_) => "a table".to_owned(),
            _ => self.node.to_json().to_string(),
        };
        self.error(format!("expected {what}, but found {found}"))
    }

    pub(crate) fn get(&self, key: &str) -> Option<Self> {
        let node = self.node.get(key)?;
        let dot = if self.key.is_empty() { "" } else { "." };
        Some(Self {
            key: [&self.key, dot, key].concat(),
            node,
        })
    }

    /// Reads a key if it is there.
    pub(crate) fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Self) -> Result<T, Refusal>,
    ) -> Result<Option<T>, Refusal> {
        self.get(key).as_ref().map(read).transpose()
    }

    pub(crate) fn require(&self, key: &str, example: &str) -> Result<Self, Refusal> {
        self.get(key).ok_or_else(|| {
            self.error(format!("`{key}` is missing"))
                .help(format!("add {example}"))
        })
    }

    /// The entries of a table whose keys are the user's; none if it is not there.
    pub(crate) fn named(&self, key: &str, most: usize) -> Result<Vec<(&'a str, Self)>, Refusal> {
        let Some(table) = self.get(key) else {
            return Ok(Vec::new());
        };
        let entries = table.node.entries();
        if entries.len() > most {
            let count = entries.len();
            return Err(table.error(format!("{count} names are past the limit of {most}")));
        }
        let field = |name: &'a str| Some((name, table.get(name)?));
        Ok(entries
            .iter()
            .filter_map(|entry| field(&entry.key))
            .collect())
    }

    /// Refuses the table at `key` if it brings the fuzzy numbers past their limit.
    pub(crate) fn limit_fuzzy_inputs(&self, key: &str, all: &[Parameter]) -> Result<(), Refusal> {
        let (count, most) = (
            all.iter().filter(|p| !p.number.is_crisp()).count(),
            limits::FUZZY_INPUTS,
        );
        match self.get(key).filter(|_| count > most) {
            Some(table) => Err(table.error(format!(
                "{count} fuzzy numbers are past the limit of {most}"
            ))),
            None => Ok(()),
        }
    }

    /// The items of a list; any other value stands for a list of itself.
    pub(crate) fn items(&self, most: usize) -> Result<Vec<Self>, Refusal> {
        let items = match &self.node.value {
            Value::List(items) => items.as_slice(),
            _ => std::slice::from_ref(self.node),
        };
        match items.len() {
            0 => Err(self.error("the list is empty")),
            count if count > most => {
                Err(self.error(format!("{count} items are past the limit of {most}")))
            }
            _ => Ok(items
                .iter()
                .map(|node| Self::new(&self.key, node))
                .collect()),
        }
    }

    pub(crate) fn text(&self) -> Result<&'a str, Refusal> {
        match &self.node.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected("text in quotes")),
        }
    }

    pub(crate) fn flag(&self) -> Result<bool, Refusal> {
        match self.node.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.expected("true or false")),
        }
    }

    /// The `time_unit` of the scenario that this is the root of.
    pub(crate) fn time_unit(&self) -> Result<units::TimeScale, Refusal> {
        let unit =
            |unit: &Self| units::seconds(unit.text()?).map_err(|message| unit.error(message));
        self.optional("time_unit", unit).map(units::TimeScale)
    }

    /// A length of time above zero: a number, or text with a unit.
    pub(crate) fn length(&self, time_scale: units::TimeScale) -> Result<f64, Refusal> {
        let length = match &self.node.value {
            Value::Text(text) => time_scale
                .span(text)
                .map_err(|message| self.error(message))?,
            _ => self.number()?,
        };
        Some(length)
            .filter(|&length| length > 0.0)
            .ok_or_else(|| self.expected("a length of time above zero"))
    }

    pub(crate) fn cost(&self) -> Result<f64, Refusal> {
        self.number_where(
            |x| (0.0..=limits::MAGNITUDE).contains(&x),
            "a cost that is not negative",
        )
    }

    /// The tables of a list, each keyed by its `name`, which must be its own.
    pub(crate) fn by_name(
        &self,
        most: usize,
        what: &str,
        example: &str,
    ) -> Result<Vec<(String, Self)>, Refusal> {
        let mut tables: Vec<(String, Self)> = Vec::new();
        for table in self.items(most)? {
            let field = table.require("name", &format!("name = \"{example}\""))?;
            let name = field.text()?.trim().to_owned();
            if name.is_empty() || tables.iter().any(|(known, _)| *known == name) {
                return Err(field.error(format!("each {what} needs a name of its own")));
            }
            let table = Self::new(&format!("{}.{name}", self.key), table.node);
            tables.push((name, table));
        }
        Ok(tables)
    }

    pub(crate) fn choice<T: Copy>(&self, options: &[(&str, T)]) -> Result<T, Refusal> {
        choose(self.text()?, options).map_err(|help| {
            self.error(format!("{} is unknown", self.node.to_json()))
                .help(help)
        })
    }

    pub(crate) fn number(&self) -> Result<f64, Refusal> {
        match self.node.value {
            Value::Whole(n) => Ok(n as f64),
            Value::Float(x) if x.is_finite() => Ok(x + 0.0),
            _ => Err(self.expected("a number")),
        }
    }

    pub(crate) fn number_where(
        &self,
        holds: impl Fn(f64) -> bool,
        what: &str,
    ) -> Result<f64, Refusal> {
        Some(self.number()?)
            .filter(|&x| holds(x))
            .ok_or_else(|| self.expected(what))
    }

    /// A number that may also be written as a percentage in quotes.
    pub(crate) fn share_where(
        &self,
        holds: impl Fn(f64) -> bool,
        what: &str,
    ) -> Result<f64, Refusal> {
        let share = match &self.node.value {
            Value::Text(text) => units::share(text).ok(),
            _ => self.number().ok(),
        };
        share
            .filter(|&x| holds(x))
            .ok_or_else(|| self.expected(what))
    }

    pub(crate) fn numbers(&self) -> Result<Vec<f64>, Refusal> {
        self.items(usize::MAX)?.iter().map(Self::number).collect()
    }

    /// A number of servers from `least`, or "inf".
    pub(crate) fn servers(&self, least: u32) -> Result<Servers, Refusal> {
        match &self.node.value {
            Value::Text(text) if text == "inf" => Ok(Servers::Infinite),
            Value::Float(f64::INFINITY) => Ok(Servers::Infinite),
            _ => self.whole(least..=limits::COUNT).map(Servers::Finite),
        }
    }

    pub(crate) fn whole<T: Copy + Into<i128> + TryFrom<i128>>(
        &self,
        range: RangeInclusive<T>,
    ) -> Result<T, Refusal> {
        let (least, most) = ((*range.start()).into(), (*range.end()).into());
        let n = match self.node.value {
            Value::Whole(n) => n,
            Value::Float(x) if x.fract() == 0.0 => x as i128,
            _ => return Err(self.expected("a whole number")),
        };
        match T::try_from(n) {
            Ok(whole) if (least..=most).contains(&n) => Ok(whole),
            _ if n > most => Err(self.error(format!(
                "{} is past the limit of {most}",
                self.node.to_json()
            ))),
            _ if n < 0 => Err(self.error(format!("{n} is negative; it must be at least {least}"))),
            _ => Err(self.error(format!("it must be at least {least}, not {n}"))),
        }
    }

    /// The expression that this is; `None` for what is, or is meant for, a fuzzy number.
    pub(crate) fn expression(&self) -> Result<Option<Expression<Name<'a>>>, Refusal> {
        let Ok(text) = self.text() else {
            return Ok(None);
        };
        if !matches!(text.parse::<FuzzyNumber>(), Err(FuzzyError::Unreadable(_))) {
            return Ok(None);
        }
        let has_arithmetic = text.contains(|c: char| c.is_alphabetic() || "*^".contains(c));
        match parse(text) {
            Ok(expression) => Ok(Some(expression)),
            Err(_) if !has_arithmetic || units::is_number_and_unit(text) => Ok(None),
            Err(error) => Err(self.error_in(error.span.clone(), error)),
        }
    }

    /// A fuzzy number whose corners may be percentages, as `"30%"` or `["20%", "30%", "50%"]`.
    pub(crate) fn fuzzy_share(&self) -> Result<FuzzyNumber, Refusal> {
        let corners = self.items(usize::MAX)?;
        let is_percentage =
            |corner: &Self| corner.text().is_ok_and(|text| units::share(text).is_ok());
        if !corners.iter().any(is_percentage) {
            return self.fuzzy();
        }
        let share =
            |corner: &Self| corner.share_where(f64::is_finite, "a share, such as 0.3 or \"30%\"");
        let corners = corners.iter().map(share).collect::<Result<Vec<_>, _>>()?;
        FuzzyNumber::from_corners(&corners).map_err(|error| self.error(error))
    }

    pub(crate) fn fuzzy(&self) -> Result<FuzzyNumber, Refusal> {
        let number = match (
            &self.node.value,
            self.get("points"),
            self.get("values"),
            self.get("grades"),
        ) {
            (Value::Text(text), ..) if units::is_number_and_unit(text) => {
                return Err(self
                    .error(format!("the unit in `{text}` has a key of its own"))
                    .help("write { mean = 3, unit = \"min\" } or { rate = 20, per = \"h\" }"));
            }
            (Value::Text(text), ..) => text.parse(),
            (Value::Table(_), Some(points), None, None) => {
                let pair = |point: &Self| match point.numbers()?[..] {
                    [value, grade] => Ok((value, grade)),
                    _ => Err(point.error("each point is a pair [value, grade]")),
                };
                FuzzyNumber::polygon(
                    &points
                        .items(usize::MAX)?
                        .iter()
                        .map(pair)
                        .collect::<Result<Vec<_>, _>>()?,
                )
            }
            (Value::Table(_), None, Some(values), Some(grades)) => {
                FuzzyNumber::discrete(&values.numbers()?, &grades.numbers()?)
            }
            (Value::Table(_), ..) => {
                return Err(self.error("give either `points`, or both `values` and `grades`"));
            }
            _ => FuzzyNumber::from_corners(&self.numbers()?),
        };
        number.map_err(|error| self.error(error))
    }
}
