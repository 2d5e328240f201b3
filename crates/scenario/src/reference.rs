//! The `[[reference]]` tables: values printed elsewhere.

use fuzzyq_study::{Refusal, Study, limits};
use fuzzyq_text::decimal_places;
use serde_json::Value as Json;

use crate::field::Field;
use crate::node::{Node, Value};
use crate::vocabulary::Vocabulary;

pub(crate) const METHODS: [&str; 5] = ["exact", "dsw", "ranking", "sampling", "simulation"];
/// No number that can be stored has its last digit further from the point, on either side.
const MOST_DECIMALS: i32 = 340;

/// A value printed elsewhere.
#[expect(missing_docs, reason = "each is the key of the same name")]
pub struct Reference {
    pub source: Option<String>,
    pub method: Option<&'static str>,
    pub measure: String,
    pub iterations: Option<u64>,
    pub value: f64,
    pub decimals: i32,
    pub grade: Option<&'static str>,
    pub note: Option<String>,
}

/// `parts` are those of the scenario's numbers.
pub(crate) fn read(
    list: &Field,
    study: &Study,
    vocabulary: &Vocabulary,
    parts: &[&'static str],
) -> Result<Vec<Reference>, Refusal> {
    let mut references = Vec::new();
    for table in list.items(limits::MEASURES)? {
        let measure = measure(
            &table.require("measure", "measure = \"L\"")?,
            study,
            vocabulary,
        )?;
        let list = table.require("value", "value = 0.661")?;
        let values = list.numbers()?;
        let counts: Vec<_> = match table.get("iterations") {
            Some(list) => list
                .items(limits::ITERATION_COUNTS)?
                .iter()
                .map(|n| n.whole(1..=u64::MAX).map(Some))
                .collect::<Result<_, _>>()?,
            None => vec![None],
        };
        if values.len() != counts.len() {
            return Err(list.error("give one value, or one for each of `iterations`"));
        }
        let decimals = match table.get("decimals") {
            Some(given) => given_decimals(&given, &values)?,
            None => written_decimals(list.node),
        };
        let (source, note) = (
            table.optional("source", Field::text)?,
            table.optional("note", Field::text)?,
        );
        let method = table.optional("method", |method| {
            method.choice(&METHODS.map(|name| (name, name)))
        })?;
        let grade = table.optional("grade", |grade| match parts {
            [] => Err(grade.error(
                "no number of the scenario is intuitionistic or neutrosophic, so it has no parts",
            )),
            _ => grade.choice(&Vec::from_iter(parts.iter().map(|&name| (name, name)))),
        })?;
        for ((value, iterations), decimals) in values.into_iter().zip(counts).zip(decimals) {
            references.push(Reference {
                source: source.map(str::to_owned),
                method,
                measure: measure.clone(),
                iterations,
                value,
                decimals,
                grade,
                note: note
                    .filter(|note| !note.trim().is_empty())
                    .map(str::to_owned),
            });
        }
    }
    Ok(references)
}

fn measure(field: &Field, study: &Study, vocabulary: &Vocabulary) -> Result<String, Refusal> {
    let question = vocabulary.question(field.text()?);
    let label = question.map_err(|message| field.error(message))?.label;
    if (study.questions.iter()).all(|question| question.label != label) {
        return Err(field
            .error(format!("`{label}` is not worked out"))
            .help("add it to `measures`"));
    }
    Ok(label)
}

/// One for each of `values`. Fewer places than a value has would let a wrong one pass.
fn given_decimals(field: &Field, values: &[f64]) -> Result<Vec<i32>, Refusal> {
    let items = field.items(limits::ITERATION_COUNTS)?;
    if ![1, values.len()].contains(&items.len()) {
        return Err(field.error("give one number, or one for each value"));
    }
    let places = |(&value, item): (&f64, &Field)| {
        let least = match value {
            0.0 => -MOST_DECIMALS,
            _ => decimal_places(&format!("{value:e}")),
        };
        match item.whole(-MOST_DECIMALS..=MOST_DECIMALS)? {
            places if places < least => {
                Err(item.error(format!("{value} has more decimal places than {places}")))
            }
            places => Ok(places),
        }
    };
    values
        .iter()
        .zip(items.iter().cycle())
        .map(places)
        .collect()
}

/// The decimal places of each value as it was typed, trailing zeros included.
fn written_decimals(values: &Node) -> Vec<i32> {
    match &values.value {
        Value::List(items) => items.iter().flat_map(written_decimals).collect(),
        &Value::Float(value) => {
            let typed = values.origin.text().trim().replace('_', "");
            // JSON, and an override's list, keep only the number.
            let text = if typed.parse() == Ok(value) {
                typed
            } else {
                format!("{value:?}")
            };
            vec![decimal_places(&text).clamp(-MOST_DECIMALS, MOST_DECIMALS)]
        }
        _ => vec![0],
    }
}

/// The tables as the results store them: with `decimals`, where JSON would lose the digits typed.
pub(crate) fn resolved(node: &Node) -> Json {
    if let Value::List(tables) = &node.value {
        return tables.iter().map(resolved).collect();
    }
    let mut json = node.to_json();
    if let (Some(values), None) = (node.get("value"), node.get("decimals")) {
        let typed = written_decimals(values);
        if typed != written_decimals(&Node::from_json(&values.to_json())) {
            json["decimals"] = typed.into();
        }
    }
    json
}
