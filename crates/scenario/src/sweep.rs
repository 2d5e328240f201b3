//! The `[sweep]` table: every combination of some rows and some lists of values.

use fuzzyq_study::{Case, Refusal, limits};
use fuzzyq_text::round_significant;
use serde_json::Value as Json;

use crate::field::Field;
use crate::keys::{OPTIONAL_TABLES, full_key, names_a_number, resembled_key};
use crate::node::{Entry, Node, Origin, Value};

/// One value of an axis, or one row of a table.
#[derive(Default)]
struct Choice {
    overrides: Vec<Entry>,
    names: Case,
}

#[derive(Default)]
pub(crate) struct Sweep {
    axes: Vec<Vec<Choice>>,
}

impl Sweep {
    /// Reads the table, whose CSV file has already been turned into `cases`.
    pub(crate) fn read(table: &Field, base: &Node) -> Result<Self, Refusal> {
        let mut sweep = Self::default();
        if let Some(rows) = table.get("cases") {
            sweep.axes.push(rows_of(&rows, base)?);
        }
        for entry in table
            .node
            .entries()
            .iter()
            .filter(|entry| entry.key != "cases")
        {
            sweep.add_axis(&entry.key, entry)?;
        }
        let size = sweep
            .axes
            .iter()
            .map(|axis| axis.len() as f64)
            .product::<f64>();
        if sweep.axes.is_empty() {
            return Err(table
                .error("there is nothing to vary")
                .help("add a line such as queue.servers = [1, 2, 3]"));
        }
        if size > limits::CASES as f64 {
            return Err(table.error(format!(
                "{size} cases are past the limit of {}",
                limits::CASES
            )));
        }
        Ok(sweep)
    }

    fn add_axis(&mut self, name: &str, entry: &Entry) -> Result<(), Refusal> {
        let field = Field::new(&format!("sweep.{name}"), &entry.node);
        let values = match &entry.node.value {
            Value::List(_) => field
                .items(limits::CASES)?
                .iter()
                .map(|item| item.node.clone())
                .collect(),
            Value::Table(_) if field.get("from").or_else(|| field.get("to")).is_some() => {
                range(&field)?
            }
            // An unquoted dotted key arrives as nested tables.
            Value::Table(entries) => {
                return entries
                    .iter()
                    .try_for_each(|inner| self.add_axis(&format!("{name}.{}", inner.key), inner));
            }
            _ => return Err(field.expected("a list of values, or { from = 1, to = 5, step = 1 }")),
        };
        let key = settable(name, entry)?.ok_or_else(|| not_a_key(name, entry))?;
        if self.varies(&key) {
            return Err(entry
                .origin
                .error(format!("the sweep varies `{key}` twice")));
        }
        let choice = |node: Node| Choice {
            names: Case::from_iter([(key.clone(), node.to_json())]),
            overrides: vec![Entry {
                key: key.clone(),
                origin: entry.origin.clone(),
                node,
            }],
        };
        self.axes.push(values.into_iter().map(choice).collect());
        Ok(())
    }

    pub(crate) fn varies(&self, key: &str) -> bool {
        self.origin_of(key).is_some()
    }

    /// Where the sweep first sets a key.
    pub(crate) fn origin_of(&self, key: &str) -> Option<&Origin> {
        Some(&self.overrides().find(|entry| entry.key == key)?.origin)
    }

    /// What it sets, in any case.
    pub(crate) fn overrides(&self) -> impl Iterator<Item = &Entry> {
        (self.axes.iter().flatten()).flat_map(|choice| &choice.overrides)
    }

    /// A label that holds numbers, other than the one that names the rows, may be meant as an input.
    pub(crate) fn warning(&self) -> Option<String> {
        let first = self.axes.first()?.first()?;
        let is_number = |value: &Json| {
            value.is_number()
                || value
                    .as_str()
                    .is_some_and(|text| text.parse::<f64>().is_ok())
        };
        let suspects = first
            .names
            .iter()
            .skip(1)
            .filter(|(name, value)| is_number(value) && *name != "row" && !self.varies(name));
        let names: Vec<_> = suspects.map(|(name, _)| name.as_str()).collect();
        (!names.is_empty()).then(|| format!("These columns of the sweep are only labels, and set nothing: {}. To set a key, head the column with it, as in queue.servers.", names.join(", ")))
    }

    pub(crate) fn len(&self) -> usize {
        self.axes.iter().map(Vec::len).product()
    }

    /// The tree and the name of one case. The last axis varies fastest.
    pub(crate) fn case(&self, base: &Node, index: usize) -> Result<(Node, Case), Refusal> {
        let (mut tree, mut names, mut stride) = (base.clone(), Case::new(), self.len());
        for axis in &self.axes {
            stride /= axis.len();
            let choice = &axis[index / stride % axis.len()];
            names.extend(choice.names.clone());
            choice
                .overrides
                .iter()
                .try_for_each(|entry| tree.set(entry.clone()))?;
        }
        Ok((tree, names))
    }
}

/// The key that a name sets, or `None` for a label.
fn settable(name: &str, entry: &Entry) -> Result<Option<String>, Refusal> {
    let key = full_key(name);
    match key.as_deref().and_then(|key| key.split('.').next()) {
        Some(fixed @ ("time_unit" | "sweep" | "reference")) => {
            Err(entry.origin.error(format!("a sweep cannot vary `{fixed}`")))
        }
        Some("title") => Ok(None),
        // These name tables, so a column of plain values under one is a label.
        Some(table)
            if OPTIONAL_TABLES.contains(&table)
                && !name.contains('.')
                && !matches!(entry.node.value, Value::Table(_)) =>
        {
            Ok(None)
        }
        None if resembled_key(name).is_some() => Err(not_a_key(name, entry)),
        _ => Ok(key),
    }
}

fn not_a_key(name: &str, entry: &Entry) -> Refusal {
    let help = match resembled_key(name) {
        Some(key) => format!("did you mean `queue.{key}`?"),
        None => "name a key of the scenario, such as `queue.arrival.rate` or `parameters.mu`, or give a CSV `table`"
            .to_owned(),
    };
    entry
        .origin
        .error(format!("the sweep's `{name}` is not a key"))
        .help(help)
}

/// Each row is named by its labels or, having none, by the values it sets. If that does not tell
/// them apart, they are numbered too.
fn rows_of(list: &Field, base: &Node) -> Result<Vec<Choice>, Refusal> {
    let mut rows = Vec::new();
    let (mut seen, mut ambiguous) = (std::collections::HashSet::new(), false);
    for row in list.items(limits::CASES)? {
        if !matches!(row.node.value, Value::Table(_)) {
            return Err(row.expected("a table of keys and labels"));
        }
        let mut choice = Choice::default();
        for entry in row.node.entries() {
            // A column such as `station.name` is a label, unless the scenario has such a table.
            let is_there = |key: &String| {
                let table = key.split('.').next().unwrap_or_default();
                !OPTIONAL_TABLES.contains(&table) || base.get(table).is_some()
            };
            match settable(&entry.key, entry)?.filter(is_there) {
                Some(key) => set_leaves(key, entry, &mut choice.overrides),
                None if base
                    .get("parameters")
                    .is_some_and(|all| all.get(&entry.key).is_some()) =>
                {
                    let name = &entry.key;
                    return Err((entry
                        .origin
                        .error(format!("`{name}` would only be a label")))
                    .help(format!("to set the parameter, write `parameters.{name}`")));
                }
                None => _ = choice.names.insert(entry.key.clone(), entry.node.to_json()),
            }
        }
        if choice.names.is_empty() {
            choice.names = choice
                .overrides
                .iter()
                .map(|entry| (entry.key.clone(), entry.node.to_json()))
                .collect();
        }
        ambiguous |=
            choice.names.is_empty() || !seen.insert(Json::from(choice.names.clone()).to_string());
        rows.push(choice);
    }
    for (number, row) in (1..).zip(&mut rows).filter(|_| ambiguous) {
        row.names.insert("row".to_owned(), Json::from(number));
    }
    Ok(rows)
}

/// `queue.servers = 3` in a row arrives as a nested table, which must not replace the whole queue.
fn set_leaves(key: String, entry: &Entry, overrides: &mut Vec<Entry>) {
    match &entry.node.value {
        Value::Table(inner) if !names_a_number(&key) => {
            inner
                .iter()
                .for_each(|inner| set_leaves(format!("{key}.{}", inner.key), inner, overrides));
        }
        _ => overrides.push(Entry {
            key,
            ..entry.clone()
        }),
    }
}

fn range(field: &Field) -> Result<Vec<Node>, Refusal> {
    if let Some(stray) = field
        .node
        .entries()
        .iter()
        .find(|e| !["from", "to", "step", "count"].contains(&e.key.as_str()))
    {
        return Err(stray.origin.error(format!(
            "a range takes `from`, `to`, and `step` or `count`, not `{}`",
            stray.key
        )));
    }
    let (from, to) = (
        field.require("from", "from = 1")?.number()?,
        field.require("to", "to = 10")?.number()?,
    );
    let (step, steps) = match (field.optional("step", Field::number)?, field.get("count")) {
        (None, Some(count)) => {
            let steps = f64::from(count.whole(2..=limits::CASES as u32)? - 1);
            ((to - from) / steps, steps)
        }
        (step, None) => (
            step.unwrap_or(1.0),
            ((to - from) / step.unwrap_or(1.0) + 1e-9).floor(),
        ),
        _ => return Err(field.error("give a `step` or a `count`, not both")),
    };
    if !(steps >= 0.0 && steps.is_finite()) {
        return Err(field.error(format!("steps of {step} never lead from {from} to {to}")));
    }
    if steps >= limits::CASES as f64 {
        return Err(field.error(format!(
            "{} cases are past the limit of {}",
            steps + 1.0,
            limits::CASES
        )));
    }
    let node = |i: u32| {
        // Rounding gives 0.3 and not 0.30000000000000004.
        let x = round_significant(from + step * f64::from(i), 12) + 0.0;
        let value = if from.fract() == 0.0 && step.fract() == 0.0 {
            Value::Whole((from + step * f64::from(i)) as i128)
        } else {
            Value::Float(x)
        };
        Node {
            value,
            origin: field.node.origin.clone(),
        }
    };
    Ok((0..=steps as u32).map(node).collect())
}
