//! What can go wrong, and where.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A failure, with its place in the input and a way out when they are known. `Display` gives the
/// whole message, as the command line prints it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Error(Box<Details>);

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The scenario is wrong, or asks for more than the limits allow.
    Input,
    /// The run was cancelled.
    Cancelled,
    /// Anything else, such as a failed worker.
    Other,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    help: Option<String>,
}

/// A stretch of one line of input.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Place {
    pub(crate) source: String,
    pub(crate) line: usize,
    /// The line's text before the stretch, in it, and after it.
    pub(crate) parts: [String; 3],
}

impl Error {
    /// An error of your own, for an [`Executor`](crate::work::Executor) or a fuzzy function to return.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            place: None,
            help: None,
        }))
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place or the remedy.
    pub(crate) fn cause(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message.to_string())
    }

    pub(crate) fn other(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Other, message)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the run was cancelled")
    }

    pub(crate) fn at(mut self, place: Option<Place>) -> Self {
        self.0.place = place;
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Names the case of a sweep in which it happened.
    pub(crate) fn in_case(mut self, case: &serde_json::Map<String, serde_json::Value>) -> Self {
        if !case.is_empty() && self.kind() == ErrorKind::Input {
            self.0.message += &format!(" (in the case {})", serde_json::Value::from(case.clone()));
        }
        self
    }
}

impl fmt::Display for Error {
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

impl std::error::Error for Error {}

/// The option that a word names, or else advice.
pub(crate) fn choose<T: Copy>(word: &str, options: &[(&str, T)]) -> Result<T, String> {
    let names = || options.iter().map(|option| option.0).collect::<Vec<_>>();
    let found = options.iter().find(|option| option.0 == word);
    found
        .map(|option| option.1)
        .ok_or_else(|| suggestion(word, &names()))
}

/// Points a misspelt word to the nearest of the right ones, or else lists them.
pub(crate) fn suggestion(word: &str, known: &[&str]) -> String {
    match nearest(word, known) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("use one of: {}", known.join(", ")),
    }
}

pub(crate) fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&word, &name.to_lowercase());
    let best = known
        .iter()
        .copied()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    best.filter(|name| likeness(name) >= 0.6)
}
