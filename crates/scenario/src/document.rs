//! A scenario whose syntax is right, and that overrides may still complete.

use std::path::Path;

use fuzzyq_fuzzy::{FuzzyNumber, NumberKind};
use fuzzyq_study::{Refusal, suggestion};
use serde_json::Value as Json;

use crate::field::Field;
use crate::node::{Entry, Node, Origin};
use crate::text::File;
use crate::{keys, parts, syntax};

/// The tree of a scenario.
#[derive(Debug, Clone)]
pub struct Document {
    name: String,
    pub(crate) root: Node,
    /// The keys given to `set`, and where.
    pub(crate) overridden: Vec<(String, Origin)>,
    pub(crate) warnings: Vec<String>,
}

impl Document {
    /// Reads TOML, or JSON if the file's name says so, in any encoding that people save.
    ///
    /// # Errors
    /// When it is not text, or its syntax is wrong.
    pub fn from_file(file: File) -> Result<Self, Refusal> {
        let path = Path::new(&file.name);
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let is_json = (path.extension()).is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
        let (source, warning) = file.decode()?;
        let mut document = match is_json {
            true => Self::from_json(&name, source.text())?,
            false => Self::new(&name, syntax::document(&source)?),
        };
        document.warnings.extend(warning);
        Ok(document)
    }

    /// Reads TOML text.
    ///
    /// # Errors
    /// When the text is not TOML.
    pub fn from_toml(name: &str, text: &str) -> Result<Self, Refusal> {
        let source = Origin::whole(name, text.trim_start_matches('\u{feff}'));
        Ok(Self::new(name, syntax::document(&source)?))
    }

    /// Reads the same keys from JSON text, or the scenario out of stored results.
    ///
    /// # Errors
    /// When the text is not JSON.
    pub fn from_json(name: &str, text: &str) -> Result<Self, Refusal> {
        let json: Json = serde_json::from_str(text)
            .map_err(|error| Refusal::new(format!("{name} is not valid JSON: {error}")))?;
        Ok(match (json.get("format"), json.get("scenario")) {
            (Some(_), Some(stored)) => Self::new(
                json["name"].as_str().unwrap_or(name),
                Node::from_json(stored),
            ),
            _ => Self::new(name, Node::from_json(&json)),
        })
    }

    fn new(name: &str, root: Node) -> Self {
        Self {
            name: name.to_owned(),
            root,
            overridden: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The name of its file, without the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Overrides a dotted key. The value is TOML, or else text.
    ///
    /// # Errors
    /// When the key leads through something that is not a table.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Refusal> {
        let written = Origin::whole("override", format!("{key}={value}"));
        let node = syntax::value(value.trim(), &written.at(key.len() + 1..usize::MAX))?;
        let origin = written.at(0..key.len());
        let key = keys::full_key(key).unwrap_or_else(|| key.to_owned());
        self.overridden.push((key.clone(), origin.clone()));
        self.root.set(Entry { key, origin, node })
    }
}

/// Reads a fuzzy number in any notation of a scenario, or the `part` of one that has parts. An ordinary
/// number is the same in all parts.
///
/// # Errors
/// When the text is in none of them, or has no such part.
pub fn fuzzy_number(text: &str, part: Option<&str>) -> Result<FuzzyNumber, Refusal> {
    let node = syntax::value(text.trim(), &Origin::default())?;
    let field = Field::new("", &node);
    if let Some(name) = part.filter(|name| NumberKind::with_part(name).is_none()) {
        let known = NumberKind::ALL.map(NumberKind::parts).concat();
        return Err(field
            .error(format!("there is no part `{name}`"))
            .help(suggestion(name, &known)));
    }
    let Some((kind, mut parts)) = parts::read(&field)? else {
        return field.fuzzy();
    };
    match kind.parts().iter().position(|&name| Some(name) == part) {
        Some(index) => Ok(parts.swap_remove(index)),
        None => Err(field.error(format!(
            "this number is {}, so name one of its parts as the grade: {}",
            kind.name(),
            kind.parts().join(", ")
        ))),
    }
}
