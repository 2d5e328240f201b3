//! Intuitionistic and neutrosophic numbers. A scenario that has any is read once for each part, from a
//! tree in which that part stands for the whole number, so nothing further on knows of them.

use fuzzyq_fuzzy::{FuzzyNumber, NumberKind, Protrusion, parts_of_text};
use fuzzyq_study::{Refusal, brief};

use crate::field::Field;
use crate::keys::{names_a_chance, names_a_number};
use crate::node::{Entry, Node, Value};

/// The key of a case that names its part.
pub(crate) const GRADE: &str = "grade";

/// The one kind of all the numbers with parts under some dotted keys, if there are any.
pub(crate) fn kind<'a>(
    trees: impl Iterator<Item = (&'a str, &'a Node)>,
) -> Result<Option<NumberKind>, Refusal> {
    let mut found = Vec::new();
    trees.for_each(|(key, node)| find(&Field::new(key, node), &mut found));
    let Some((kind, first)) = found.first() else {
        return Ok(None);
    };
    match found.iter().find(|(other, _)| other != kind) {
        None => Ok(Some(*kind)),
        Some((other, field)) => Err((field.error(format!(
            "this is {}, but `{}` is {}, and the two kinds do not mix",
            other.name(),
            first.key,
            kind.name()
        )))
        .help("write them all in one kind; an ordinary fuzzy number goes with either")),
    }
}

fn find<'a>(field: &Field<'a>, found: &mut Vec<(NumberKind, Field<'a>)>) {
    let as_part = (field.key.rsplit_once('.'))
        .and_then(|(number, part)| NumberKind::with_part(part).filter(|_| names_a_number(number)));
    match &field.node.value {
        _ if as_part.is_some() => found.extend(as_part.map(|kind| (kind, field.clone()))),
        Value::Text(text) if names_a_number(&field.key) => {
            found.extend(parts_of_text(text).map(|(kind, _)| (kind, field.clone())));
        }
        Value::List(items) => {
            (items.iter())
                .for_each(|item| find(&Field::new(&key_of_item(&field.key, item), item), found));
        }
        Value::Table(entries) => (entries.iter())
            .filter_map(|entry| field.get(&entry.key))
            .for_each(|child| find(&child, found)),
        _ => {}
    }
}

/// A station, a group or a class goes by its name, and a group's skill by its class.
fn key_of_item(list: &str, item: &Node) -> String {
    match item
        .get("name")
        .or_else(|| item.get("class"))
        .map(|name| &name.value)
    {
        Some(Value::Text(name)) => format!("{list}.{}", name.trim()),
        _ => list.to_owned(),
    }
}

/// Puts the part with this index in the place of each number that has parts.
pub(crate) fn select(key: &str, node: &mut Node, part: usize) -> Result<(), Refusal> {
    if names_a_number(key)
        && let Some((_, parts)) = read(&Field::new(key, node))?
    {
        node.value = written_out(&parts[part], node);
        return Ok(());
    }
    match &mut node.value {
        // Only in a day is a list one of numbers, and not of a number's corners.
        Value::List(items) => (items.iter_mut())
            .filter(|_| key.starts_with("day.") || !names_a_number(key))
            .try_for_each(|item| select(&key_of_item(key, item), item, part)),
        Value::Table(entries) => entries.iter_mut().try_for_each(|entry| {
            let key = format!("{key}.{}", entry.key);
            select(key.trim_start_matches('.'), &mut entry.node, part)
        }),
        _ => Ok(()),
    }
}

/// The kind and the parts of a number; `None` for an ordinary one.
pub(crate) fn read(field: &Field) -> Result<Option<(NumberKind, Vec<FuzzyNumber>)>, Refusal> {
    let entries = field.node.entries();
    let (kind, parts) = match field.text().ok().and_then(parts_of_text) {
        Some((kind, parts)) => (kind, parts.map_err(|error| field.error(error))?),
        None => match (entries.iter()).find_map(|entry| NumberKind::with_part(&entry.key)) {
            Some(kind) => (kind, of_table(field, kind)?),
            None => return Ok(None),
        },
    };
    if kind == NumberKind::Intuitionistic
        && let Some(Protrusion { value, alpha }) = parts[0].protrusion_from(&parts[1])
    {
        return Err((field.error(format!(
            "the parts do not nest: at α = {} the membership has the value {}, and the non-membership does not contain it",
            brief(alpha),
            brief(value)
        )))
        .help("the non-membership comes second and is the wider at every level, as in \"(3, 4, 5; 2, 4, 6)\""));
    }
    Ok(Some((kind, parts)))
}

fn of_table(field: &Field, kind: NumberKind) -> Result<Vec<FuzzyNumber>, Refusal> {
    let mut entries = field.node.entries().iter();
    if let Some(stray) = entries.find(|entry| !kind.parts().contains(&entry.key.as_str())) {
        return Err(stray.origin.error(format!(
            "`{}`: `{}` is no part of this {} number, whose parts are {}",
            field.key,
            stray.key,
            kind.name(),
            kind.parts().join(", ")
        )));
    }
    let part = |name: &&str| {
        let part = field.require(name, &format!("{name} = [2, 4, 6]"))?;
        let number = match names_a_chance(&field.key) {
            true => part.fuzzy_share(),
            false => part.fuzzy(),
        };
        number.map_err(|error| match part.expression() {
            Ok(Some(_)) => error
                .help("a part is no expression; give a parameter the parts, and use that in one"),
            _ => error,
        })
    };
    kind.parts().iter().map(part).collect()
}

/// A number as a table, since in a day a list of corners would be taken for a list of periods.
fn written_out(number: &FuzzyNumber, like: &Node) -> Value {
    let node = |value| Node {
        value,
        origin: like.origin.clone(),
    };
    let list = |numbers: Vec<f64>| {
        node(Value::List(
            numbers.into_iter().map(Value::Float).map(node).collect(),
        ))
    };
    let entry = |key: &str, node| Entry {
        key: key.to_owned(),
        origin: like.origin.clone(),
        node,
    };
    let points = number.points().iter().copied();
    Value::Table(if number.is_discrete() {
        let (values, grades) = points.unzip();
        vec![entry("values", list(values)), entry("grades", list(grades))]
    } else {
        let points = points.map(|(value, grade)| list(vec![value, grade]));
        vec![entry("points", node(Value::List(points.collect())))]
    })
}

/// What the parts of a case's numbers are, in a sentence or two.
pub(crate) fn in_words(kind: NumberKind, tree: &Node) -> String {
    /// A day may have hundreds.
    const MOST_NAMED: usize = 4;

    let mut found = Vec::new();
    find(&Field::new("", tree), &mut found);
    let names = Vec::from_iter(kind.parts().iter().map(|name| name.replace('_', "-")));
    let mut words = format!(
        "Some numbers are {}, so every method runs once for each part. Those above are of the {}.",
        kind.name(),
        names[0]
    );
    for (index, name) in names.iter().enumerate().skip(1) {
        let part = |(_, field): &(NumberKind, Field)| match field.key.rsplit_once('.')? {
            (key, part) if part == kind.parts()[index] && names_a_number(key) => {
                Some(format!("{key} is {}", field.fuzzy_share().ok()?))
            }
            _ => Some(format!("{} is {}", field.key, read(field).ok()??.1[index])),
        };
        let outside_a_day = found
            .iter()
            .filter(|(_, field)| !field.key.starts_with("day."));
        let numbers = Vec::from_iter(outside_a_day.filter_map(part));
        if (1..=MOST_NAMED).contains(&numbers.len()) {
            words += &format!(" In the {name}, {}.", numbers.join("; "));
        }
    }
    words
}
