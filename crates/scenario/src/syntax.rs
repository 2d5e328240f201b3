//! From TOML to a tree, with advice on the slips that TOML's own messages do not explain.

use std::ops::Range;

use fuzzyq_fuzzy::{FuzzyError, commas_are_ambiguous};
use fuzzyq_study::Refusal;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::node::{Entry, Node, Origin, Value};

/// Reads a whole scenario.
pub(crate) fn document(source: &Origin) -> Result<Node, Refusal> {
    let table = DeTable::parse(source.text()).map_err(|error| {
        let origin = source.at(error.span().unwrap_or(0..0));
        let line = origin
            .place()
            .map(|place| place.parts.concat())
            .unwrap_or_default();
        let error = match error.message() {
            message if message.contains("recurs") => {
                origin.error("brackets or keys are nested past the limit of 80")
            }
            message => origin.error(format!("this is not valid TOML: {message}")),
        };
        advice(&line).into_iter().fold(error, Refusal::help)
    })?;
    convert(
        &Spanned::new(0..0, DeValue::Table(table.into_inner())),
        source.text(),
        &|span| source.at(span),
    )
}

/// Reads the value of an override or of a cell. What is not a TOML value is text, so that
/// `(3/4/5)` and `priority` need no quotes.
pub(crate) fn value(text: &str, origin: &Origin) -> Result<Node, Refusal> {
    match DeValue::parse(text) {
        Ok(value) => convert(&value, text, &|_| origin.clone()),
        Err(_) => Ok(Node {
            value: Value::Text(text.to_owned()),
            origin: origin.clone(),
        }),
    }
}

fn advice(line: &str) -> Option<&'static str> {
    let decimal_comma =
        |[a, comma, b]: &[u8; 3]| a.is_ascii_digit() && *comma == b',' && b.is_ascii_digit();
    if line.contains(['“', '”', '„', '‘', '’', '«', '»']) {
        Some("the line has curly quotes; use straight ones (\")")
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}']) {
        Some("the line has a no-break or invisible space; retype its spaces")
    } else if line.as_bytes().array_windows().any(decimal_comma) {
        Some(
            "if a number has a decimal comma, write it with a point (1.5); group thousands as 10_000",
        )
    } else if line.contains(['±', '(', '%']) || line.contains("+-") {
        Some("measures, and fuzzy numbers such as \"(3/4/5)\" or \"5 ± 20%\", go in quotes")
    } else {
        None
    }
}

fn convert(
    spanned: &Spanned<DeValue>,
    text: &str,
    origin_of: &dyn Fn(Range<usize>) -> Origin,
) -> Result<Node, Refusal> {
    let origin = origin_of(spanned.span());
    let too_large = |_| origin.error("the number is past the limit of what can be stored");
    let value = match spanned.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(n) => {
            Value::Whole(i128::from_str_radix(n.as_str(), n.radix()).map_err(too_large)?)
        }
        DeValue::Float(x) => Value::Float(x.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Array(items) => {
            let written = text.get(spanned.span()).unwrap_or("");
            let all_whole = items.iter().all(|item| item.get_ref().is_integer());
            if all_whole && !written.contains('\n') && commas_are_ambiguous(written) {
                return Err(origin.error(FuzzyError::Comma(written.to_owned())));
            }
            Value::List(
                items
                    .iter()
                    .map(|item| convert(item, text, origin_of))
                    .collect::<Result<_, _>>()?,
            )
        }
        DeValue::Table(table) => {
            let entries = table.iter().map(|(key, value)| {
                let node = convert(value, text, origin_of)?;
                Ok(Entry {
                    key: key.get_ref().to_string(),
                    origin: origin_of(key.span()),
                    node,
                })
            });
            Value::Table(entries.collect::<Result<_, Refusal>>()?)
        }
    };
    Ok(Node { value, origin })
}
