//! What is wrong with some input, and where.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The keys and labels that tell one case of a sweep from the others. Empty outside a sweep.
pub type Case = serde_json::Map<String, serde_json::Value>;

/// A cause, with its place in the input and a way out when they are known. `Display` gives them all.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Refusal(Box<Details>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Details {
    message: String,
    place: Option<Place>,
    help: Option<String>,
}

/// A stretch of one line of input.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    /// The name of the file.
    pub source: String,
    /// The number of the line, from 1.
    pub line: usize,
    /// The line's text before the stretch, in it, and after it.
    pub parts: [String; 3],
}

impl Refusal {
    /// A refusal with no place and no advice.
    pub fn new(message: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            message: message.to_string(),
            place: None,
            help: None,
        }))
    }

    /// What is wrong, without the place or the advice.
    pub fn cause(&self) -> &str {
        &self.0.message
    }

    /// The same, pointing at a place.
    #[must_use]
    pub fn at(mut self, place: Option<Place>) -> Self {
        self.0.place = place;
        self
    }

    /// The same, with what to do about it.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The same, naming the case of a sweep in which it happened.
    #[must_use]
    pub fn in_case(mut self, case: &Case) -> Self {
        if !case.is_empty() {
            let keys = Vec::from_iter(
                case.iter()
                    .map(|(key, value)| format!("{} = {value}", key.escape_debug())),
            );
            self.0.message += &format!(" (in the case {})", keys.join(", "));
        }
        self
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Lines and messages quote the user's text, which may be long or hold terminal codes.
        fn shown(text: impl Iterator<Item = char>, most: usize) -> String {
            text.take(most)
                .map(|c| if c.is_control() { ' ' } else { c })
                .collect()
        }
        f.write_str(&shown(self.0.message.chars(), 1000))?;
        if let Some(Place {
            source,
            line,
            parts: [before, stretch, after],
        }) = &self.0.place
        {
            let column = before.chars().count();
            let before = shown(before.chars().skip(column.saturating_sub(60)), 60);
            let (stretch, after) = (shown(stretch.chars(), 100), shown(after.chars(), 60));
            let margin = " ".repeat(line.to_string().len());
            let (indent, carets) = (
                " ".repeat(before.chars().count()),
                "^".repeat(stretch.chars().count().max(1)),
            );
            write!(
                f,
                "\n{margin}--> {}:{line}:{}",
                shown(source.chars(), 1000),
                column + 1
            )?;
            write!(
                f,
                "\n{line} | {before}{stretch}{after}\n{margin} | {indent}{carets}"
            )?;
        }
        self.0
            .help
            .iter()
            .try_for_each(|help| write!(f, "\nhelp: {}", shown(help.chars(), 1000)))
    }
}

impl std::error::Error for Refusal {}
