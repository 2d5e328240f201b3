//! Which column holds what: as the flags say, or else by its name and its first values.

mod ids;
mod measures;
mod names;
mod outcome;
mod reference;
mod signs;
mod spans;
mod spelling;
mod when;

pub(crate) use measures::Measures;
pub(crate) use outcome::{Outcome, OutcomeColumn, Selection};
pub(crate) use reference::Term;
pub(crate) use signs::Signs;
pub(crate) use spans::{Part, Span};
pub(crate) use spelling::Spelling;
pub(crate) use when::When;

use std::collections::BTreeMap;

use crate::cell::{Holds, Numbers, digits, is_missing};
use crate::input::Table;
use crate::words::{listed, quoted};
use crate::{Error, LogOptions};
use names::{Role, has_word, is_one_of, letters};
use reference::{named, terms};

/// Looks columns up, and remembers what it guessed.
#[derive(Clone)]
pub(crate) struct Finder<'a> {
    table: &'a Table<'a>,
    options: &'a LogOptions,
    holds: Vec<Holds>,
    /// The columns that are not open to guesses.
    taken: Vec<usize>,
    guesses: Vec<String>,
    remarks: Vec<String>,
}

impl<'a> Finder<'a> {
    pub(crate) fn new(table: &'a Table<'a>, options: &'a LogOptions) -> Self {
        let header = &table.header;
        let flagged = options.column_flags().flat_map(|flag| terms(header, flag));
        let mut finder = Self {
            table,
            options,
            holds: Vec::new(),
            taken: flagged
                .filter_map(|(_, name)| named(header, name).pop())
                .collect(),
            guesses: Vec::new(),
            remarks: Vec::new(),
        };
        finder.holds = (0..header.len())
            .map(|column| Holds::of_column(finder.values(column)))
            .collect();
        finder
    }

    /// What was guessed, and what follows from it.
    pub(crate) fn notes(self) -> impl Iterator<Item = String> {
        let guessed =
            (!self.guesses.is_empty()).then(|| format!("Guessed: {}.", self.guesses.join(", ")));
        guessed.into_iter().chain(self.remarks)
    }

    /// The rules of `--exclude`.
    pub(crate) fn excluded(&self) -> Result<Vec<Selection>, Error> {
        let rules = self.options.exclude.iter();
        rules
            .map(|rule| self.selection("--exclude", rule))
            .collect()
    }

    /// The column of `--class`.
    pub(crate) fn class(&self) -> Result<Option<usize>, Error> {
        let flag = self.options.class.as_deref();
        flag.map(|name| self.given("--class", name)).transpose()
    }

    fn selection(&self, flag: &str, rule: &str) -> Result<Selection, Error> {
        let (name, values) = (rule.split_once('=')).ok_or_else(|| {
            Error::input(format!("{flag} {} should be COLUMN=VALUE", quoted(rule)))
        })?;
        Ok(Selection::new(self.given(flag, name)?, values))
    }

    fn name(&self, column: usize) -> &'a str {
        &self.table.header[column]
    }

    /// A sum as a flag would spell it.
    pub(crate) fn spelt(&self, terms: &[Term]) -> String {
        let mut text = String::new();
        for (at, term) in terms.iter().enumerate() {
            text += [" + ", " - ", ""][if at == 0 { 2 } else { term.negative.into() }];
            match self.name(term.column) {
                "" => text += &(term.column + 1).to_string(),
                name => text += name,
            }
        }
        format!("`{}`", crate::words::printable(&text))
    }

    /// The column's first values, less those that are missing.
    fn values(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let cells = self
            .table
            .sample
            .iter()
            .filter_map(move |row| row.get(column));
        cells.map(String::as_str).filter(|cell| !is_missing(cell))
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = f64> + Clone + use<'a> {
        self.values(column).filter_map(Numbers::roughly)
    }

    fn distinct(&self, column: usize) -> usize {
        self.tallied(column).len()
    }

    /// How often each of the column's first values comes.
    fn tallied(&self, column: usize) -> BTreeMap<&'a str, usize> {
        let mut times = BTreeMap::new();
        self.values(column)
            .for_each(|value| *times.entry(value).or_default() += 1);
        times
    }

    /// Whether the column may name the queue that a row of counts is for.
    fn is_label(&self, column: usize) -> bool {
        self.holds[column] == Holds::Text
            || has_word(self.name(column), "queue skill split site team")
            || self.class().is_ok_and(|class| class == Some(column))
    }

    /// Whether more than half of the column's first values pass `test`.
    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let vote = |(value, times)| {
            if test(value) {
                times as i64
            } else {
                -(times as i64)
            }
        };
        self.tallied(column).into_iter().map(vote).sum::<i64>() > 0
    }

    fn open(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.holds.len()).filter(|column| !self.taken.contains(column))
    }

    /// The open columns that `fit` and share the role's best name that any has.
    fn by_name(&self, role: &Role, fits: &dyn Fn(usize) -> bool) -> Vec<usize> {
        self.best(role.names, |column, name| {
            is_one_of(self.name(column), name) && fits(column)
        })
    }

    /// The same for the role's words.
    fn by_word(&self, role: &Role, fits: &dyn Fn(usize) -> bool) -> Vec<usize> {
        self.best(role.words, |column, word| {
            let name = self.name(column);
            has_word(name, word) && !has_word(name, role.unless) && fits(column)
        })
    }

    fn best(&self, list: &str, matches: impl Fn(usize, &str) -> bool) -> Vec<usize> {
        let those = |entry| {
            self.open()
                .filter(|&column| matches(column, entry))
                .collect()
        };
        let mut found = list.split(' ').map(those);
        found
            .find(|those: &Vec<_>| !those.is_empty())
            .unwrap_or_default()
    }

    /// The one column that plays the role. Two of one name are an error, and two that only share
    /// a word are no guess, unless just one of them is a mean.
    fn guess(&self, role: &Role, fits: &dyn Fn(usize) -> bool) -> Result<Option<usize>, Error> {
        let found = self.by_name(role, fits);
        if !found.is_empty() {
            return self.only(role.flag, &found).map(Some);
        }
        let mut found = self.by_word(role, fits);
        if found.len() > 1 {
            found.retain(|&column| has_word(self.name(column), names::MEANS));
        }
        Ok(found.first().copied().filter(|_| found.len() == 1))
    }

    /// Settles on a guess.
    fn take(&mut self, flag: &str, terms: &[Term]) {
        self.taken.extend(terms.iter().map(|term| term.column));
        self.guesses.push(format!("{flag} {}", self.spelt(terms)));
    }

    fn sum(&self, flag: &str, text: &str) -> Result<Vec<Term>, Error> {
        let term = |(negative, name)| {
            Ok(Term {
                column: self.given(flag, name)?,
                negative,
            })
        };
        terms(&self.table.header, text)
            .into_iter()
            .map(term)
            .collect()
    }

    fn given(&self, flag: &str, name: &str) -> Result<usize, Error> {
        let found = named(&self.table.header, name);
        if !found.is_empty() {
            return self.only(flag, &found);
        }
        let close = |other: &&String| strsim::jaro_winkler(&letters(other), &letters(name)) > 0.9;
        let hint = self.table.header.iter().find(close);
        let hint = hint.map(|other| format!(" (did you mean {}?)", quoted(other)));
        let (name, hint) = (quoted(name), hint.unwrap_or_default());
        Err(self.error(&format!("there is no column {name} for {flag}{hint}")))
    }

    fn only(&self, flag: &str, found: &[usize]) -> Result<usize, Error> {
        match found {
            [column] => Ok(*column),
            _ => Err(self.error(&format!(
                "columns {} could each be {flag}{}; give the exact name, or the number",
                listed(found.iter().map(|column| (column + 1).to_string())),
                if flag == "--time" {
                    ", the time at which a customer joins the line"
                } else {
                    ""
                }
            ))),
        }
    }

    fn error(&self, cause: &str) -> Error {
        let table = self.table;
        let cells = |row: &[String]| listed(row.iter().map(|cell| quoted(cell)));
        if let (0, Some(first)) = (table.header_line, table.sample.first()) {
            return Error::input(format!(
                "{cause}. There is no header, so columns go by number from 1. The first row is {}",
                cells(first)
            ));
        }
        let mut message = format!("{cause}. The header is {}", cells(&table.header));
        if table.code_page_assumed {
            message += ". It is not UTF-8: if it looks garbled, give --encoding";
        }
        Error::input(message).at(table.header_line)
    }
}

/// How many of the cells in a row name a column of interest; 0 unless one is the time or date.
pub(crate) fn recognised(row: &[String], options: &LogOptions) -> usize {
    let forms: Vec<_> = row
        .iter()
        .flat_map(|name| [letters(name), names::plain(name)])
        .collect();
    let has = |role: &&Role| {
        role.names
            .split(' ')
            .any(|name| forms.iter().any(|form| form == name))
    };
    let is_there =
        |(_, name): &(bool, &str)| digits(name).is_none() && !named(row, name).is_empty();
    let flagged = options.column_flags().flat_map(|flag| terms(row, flag));
    let others = [names::SERVICE, names::WAIT, names::ABANDONED, names::COUNT];
    match flagged.filter(is_there).count() + [names::TIME, names::DATE].iter().filter(has).count() {
        0 => 0,
        some => some + others.iter().filter(has).count(),
    }
}
