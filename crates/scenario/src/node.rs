//! A scenario as a tree in which every part remembers where it was written: in the file, in a
//! table of cases, or on the command line.

use std::ops::Range;
use std::sync::Arc;

use fuzzyq_study::{Place, Refusal, limits};
use serde_json::Value as Json;

#[derive(Debug)]
pub(crate) struct NamedText {
    pub(crate) name: String,
    pub(crate) text: String,
}

/// A span of a source; nothing, for a scenario that was never text.
#[derive(Debug, Clone, Default)]
pub(crate) struct Origin(pub(crate) Option<(Arc<NamedText>, Range<usize>)>);

impl Origin {
    pub(crate) fn whole(name: impl Into<String>, text: impl Into<String>) -> Self {
        let source = NamedText {
            name: name.into(),
            text: text.into(),
        };
        let span = 0..source.text.len();
        Self(Some((Arc::new(source), span)))
    }

    /// Another span of the same source.
    pub(crate) fn at(&self, span: Range<usize>) -> Self {
        Self(self.0.as_ref().map(|(source, _)| (source.clone(), span)))
    }

    /// Some bytes of `text`, if it stands here letter for letter; otherwise the whole span.
    pub(crate) fn within(&self, text: &str, bytes: Range<usize>) -> Self {
        match (&self.0, self.text().find(text)) {
            (Some((_, span)), Some(offset)) => {
                self.at(span.start + offset + bytes.start..span.start + offset + bytes.end)
            }
            _ => self.clone(),
        }
    }

    pub(crate) fn text(&self) -> &str {
        self.0
            .as_ref()
            .and_then(|(source, span)| source.text.get(span.clone()))
            .unwrap_or("")
    }

    pub(crate) fn place(&self) -> Option<Place> {
        let (source, span) = self.0.as_ref()?;
        let (before, rest) = source
            .text
            .split_at(source.text.floor_char_boundary(span.start));
        let rest = rest.lines().next().unwrap_or("");
        let (stretch, after) = rest.split_at(rest.floor_char_boundary(span.len()));
        Some(Place {
            source: source.name.clone(),
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            parts: [before.rsplit('\n').next().unwrap_or(""), stretch, after].map(str::to_owned),
        })
    }

    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Refusal {
        Refusal::new(message).at(self.place())
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub(crate) value: Value,
    pub(crate) origin: Origin,
}

#[derive(Debug, Clone)]
pub(crate) enum Value {
    Whole(i128),
    Float(f64),
    Text(String),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub(crate) key: String,
    pub(crate) origin: Origin,
    pub(crate) node: Node,
}

/// The place in a list of the table with this `name`, or else this number.
fn position_in(items: &[Node], name: &str) -> Option<usize> {
    let is_named = |item: &Node| matches!(item.get("name").or_else(|| item.get("class")), Some(Node { value: Value::Text(text), .. }) if text.trim() == name);
    items
        .iter()
        .position(is_named)
        .or_else(|| name.parse().ok())
}

impl Node {
    pub(crate) fn entries(&self) -> &[Entry] {
        match &self.value {
            Value::Table(entries) => entries,
            _ => &[],
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.entries()
            .iter()
            .find(|entry| entry.key == key)
            .map(|entry| &entry.node)
    }

    /// The node at a dotted key, as [`Self::set`] reads it.
    pub(crate) fn find(&self, key: &str) -> Option<&Self> {
        key.split('.')
            .try_fold(self, |here, part| match &here.value {
                Value::List(items) => items.get(position_in(items, part.trim())?),
                _ => here.get(part.trim()),
            })
    }

    pub(crate) fn remove(&mut self, key: &str) -> Option<Self> {
        let Value::Table(entries) = &mut self.value else {
            return None;
        };
        Some(
            entries
                .remove(entries.iter().position(|entry| entry.key == key)?)
                .node,
        )
    }

    /// Takes a key out of one of its tables.
    pub(crate) fn remove_at(&mut self, table: &str, key: &str) {
        if let Value::Table(entries) = &mut self.value {
            let tables = entries.iter_mut().filter(|entry| entry.key == table);
            tables.for_each(|entry| _ = entry.node.remove(key));
        }
    }

    /// Puts a node at a dotted key, making tables on the way. In a list of tables, a part of the key
    /// is a table's `name`, or its position from 0.
    pub(crate) fn set(&mut self, entry: Entry) -> Result<(), Refusal> {
        let Entry { key, origin, node } = entry;
        if key.split('.').count() > limits::KEY_DEPTH {
            return Err(origin.error(format!(
                "the key is past the limit of {} parts",
                limits::KEY_DEPTH
            )));
        }
        let mut here = self;
        for part in key.split('.').map(str::trim) {
            here = match &mut here.value {
                Value::Table(entries) => {
                    let found = entries.iter().position(|entry| entry.key == part);
                    let index = found.unwrap_or_else(|| {
                        let node = Self {
                            value: Value::Table(Vec::new()),
                            origin: origin.clone(),
                        };
                        entries.push(Entry {
                            key: part.to_owned(),
                            origin: origin.clone(),
                            node,
                        });
                        entries.len() - 1
                    });
                    &mut entries[index].node
                }
                Value::List(items) => {
                    let index = position_in(items, part);
                    let missing =
                        || origin.error(format!("`{key}`: the list has no item `{part}`"));
                    index
                        .and_then(|index| items.get_mut(index))
                        .ok_or_else(missing)?
                }
                _ => {
                    return Err(origin.error(format!(
                        "`{key}`: what comes before `{part}` is a value, not a table"
                    )));
                }
            };
        }
        *here = node;
        Ok(())
    }

    /// A null counts as a key left out.
    pub(crate) fn from_json(json: &Json) -> Self {
        let value = match json {
            Json::Null => Value::Text("null".to_owned()),
            Json::Bool(flag) => Value::Flag(*flag),
            Json::Number(n) => n.as_i128().map_or_else(
                || Value::Float(n.as_f64().unwrap_or(f64::NAN)),
                Value::Whole,
            ),
            Json::String(text) => Value::Text(text.clone()),
            Json::Array(items) => Value::List(items.iter().map(Self::from_json).collect()),
            Json::Object(map) => Value::Table(
                (map.iter().filter(|(_, json)| !json.is_null()))
                    .map(|(key, json)| Entry {
                        key: key.clone(),
                        origin: Origin::default(),
                        node: Self::from_json(json),
                    })
                    .collect(),
            ),
        };
        Self {
            value,
            origin: Origin::default(),
        }
    }

    pub(crate) fn to_json(&self) -> Json {
        match &self.value {
            Value::Whole(n) => {
                serde_json::Number::from_i128(*n).map_or_else(|| (*n as f64).into(), Json::Number)
            }
            Value::Float(x) if x.is_finite() => (*x).into(),
            Value::Float(x) => x.to_string().into(),
            Value::Text(text) => text.as_str().into(),
            Value::Flag(flag) => (*flag).into(),
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(entries) => Json::Object(
                entries
                    .iter()
                    .map(|e| (e.key.clone(), e.node.to_json()))
                    .collect(),
            ),
        }
    }
}
