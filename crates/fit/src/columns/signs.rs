//! What the columns suggest that a row is. `read::row_kind` weighs it with the times of all rows.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{self, has_word, is_one_of, unit_in};
use super::{Finder, Spelling, Term, When};
use crate::Error;
use crate::cell::{Holds, Unit};

const OPENING: &str = "opened open created create new submitted received arrival arrived arrive \
                       registered registration enterqueue start started";
const CLOSING: &str = "closed close resolved solved completed complete completeagent completecaller \
                       departure departed discharge discharged end ended done";

#[derive(Debug, Default)]
pub(crate) struct Signs {
    /// The count that the flag or a heading names.
    pub(crate) count: Vec<Term>,
    /// Its heading can mean nothing else.
    pub(crate) count_is_plain: bool,
    /// It is 1 on each of the first rows, as in a log that is meant to be summed.
    pub(crate) count_is_ones: bool,
    /// Its heading makes it a rate per this unit.
    pub(crate) count_per: Option<Unit>,
    /// Columns of numbers that could be counts under an unfamiliar heading.
    pub(crate) numbers: Vec<usize>,
    /// The time is named or spelt as intervals are.
    pub(crate) times_are_slots: bool,
    /// The first times are on whole minutes.
    pub(crate) times_are_round: bool,
    /// The service is named as a mean.
    pub(crate) has_means: bool,
    /// A service or a wait is not.
    pub(crate) has_durations: bool,
    pub(crate) has_outcomes: bool,
    /// Some of the first rows agree in their time and in all their words, as no two counts should.
    pub(crate) has_twins: bool,
    /// The column that tells rows of one time apart.
    pub(crate) series: Option<usize>,
    pub(crate) id: Option<Id>,
    /// A column that says what happened at the row's time.
    pub(crate) events: Option<usize>,
}

/// A column that may say which arrival a row belongs to.
#[derive(Debug, Clone)]
pub(crate) struct Id {
    pub(crate) columns: Vec<usize>,
    /// It stands for one arrival, and not for a person who may come again.
    pub(crate) is_plain: bool,
}

impl Finder<'_> {
    pub(crate) fn signs(&self, when: &When) -> Result<Signs, Error> {
        let (count, rivals) = self.count()?;
        let name = count.first().map_or("", |term| self.name(term.column));
        let flagged = |flag: &Option<String>| {
            flag.iter()
                .filter_map(|flag| self.sum("", flag).ok())
                .flatten()
                .map(|term| term.column)
                .collect::<Vec<_>>()
        };
        let guessed = |role| {
            self.guess(role, &|column| self.holds_durations(column))
                .ok()
                .flatten()
        };
        let mut durations = [flagged(&self.options.service), flagged(&self.options.wait)].concat();
        durations.extend(
            [&names::SERVICE, &names::WAIT]
                .into_iter()
                .filter_map(guessed),
        );
        let has_means = durations
            .iter()
            .any(|&column| has_word(self.name(column), names::MEANS));
        let has_durations = !has_means && !durations.is_empty();
        let id = self.id()?;
        let could_count = |&column: &usize| {
            let name = self.name(column);
            (self.holds_counts(column) || (self.holds[column] == Holds::Numbers && !has_durations))
                && !durations.contains(&column)
                && !id.iter().any(|id| id.columns.contains(&column))
                && !has_word(name, names::LABELS)
                && !has_word(name, names::MEANS)
                && !has_word(name, names::LOST_COUNT.words)
                && unit_in(name).is_none()
                && !self.numbers_the_rows(column)
        };
        let (series, has_twins) = self.series(when);
        let all_columns = 0..self.holds.len();
        Ok(Signs {
            count_is_plain: is_one_of(name, names::PLAIN_COUNTS),
            count_is_ones: count.len() == 1 && self.numbers(count[0].column).all(|n| n == 1.0),
            count_per: unit_in(name).filter(|_| has_word(name, "per") || name.contains('/')),
            numbers: if rivals.is_empty() {
                self.open().filter(could_count).collect()
            } else {
                rivals
            },
            times_are_slots: matches!(
                when.spelling,
                Spelling::Range | Spelling::Hour | Spelling::None
            ) && when.shifts.is_empty()
                || has_word(self.name(when.time[0]), "interval period half quarter"),
            times_are_round: !self.mostly(when.time[0], |text| {
                when.second_of_day(text)
                    .is_some_and(|second| (1..55).contains(&(second % 60)))
            }),
            has_outcomes: all_columns
                .clone()
                .any(|column| self.holds_outcomes(column))
                || self.options.abandoned.iter().any(|rule| rule.contains('=')),
            events: self.events(id.is_some()),
            count,
            has_means,
            has_durations,
            has_twins,
            series,
            id,
        })
    }

    /// The count, or else the columns with an equal claim to be it.
    fn count(&self) -> Result<(Vec<Term>, Vec<usize>), Error> {
        if let Some(flag) = &self.options.count {
            return Ok((self.sum("--count", flag)?, Vec::new()));
        }
        let fits = |column: usize| self.holds[column] == Holds::Numbers;
        let mut found = self.by_name(&names::COUNT, &fits);
        if found.is_empty() {
            found = self.by_word(&names::COUNT, &|column| self.holds_counts(column));
        }
        if found.len() > 1 {
            return Ok((Vec::new(), found));
        }
        if found.is_empty() {
            // Those served and those lost make up the arrivals, even if `--abandoned` names the latter.
            let mut all = self.clone();
            all.taken.clear();
            let guess = |role| {
                all.guess(role, &|column| self.holds_counts(column))
                    .ok()
                    .flatten()
            };
            if let Some(served) =
                guess(&names::SERVED_COUNT).filter(|&served| self.numbers(served).any(|n| n > 1.0))
            {
                found = [served]
                    .into_iter()
                    .chain(guess(&names::LOST_COUNT))
                    .collect();
            }
        }
        Ok((found.into_iter().map(Term::plus).collect(), Vec::new()))
    }

    fn numbers_the_rows(&self, column: usize) -> bool {
        let first = self.numbers(column).next().unwrap_or(0.0);
        let runs = self
            .numbers(column)
            .zip(0..)
            .all(|(number, row)| number == first + f64::from(row));
        runs && (first <= 1.0 || self.numbers(column).count() > 5)
            && self.numbers(column).count() > 1
    }

    /// The column that tells rows of one time apart, and whether any two rows are alike in all labels.
    fn series(&self, when: &When) -> (Option<usize>, bool) {
        let distinct = |columns: &[usize]| {
            let key = |row: &'_ Vec<String>| -> Vec<String> {
                let all = when.date.iter().chain(&when.time).chain(columns);
                all.filter_map(|&column| row.get(column).cloned()).collect()
            };
            self.table
                .sample
                .iter()
                .map(key)
                .collect::<BTreeSet<_>>()
                .len()
        };
        let is_label = |&column: &usize| {
            self.holds[column] == Holds::Text
                || has_word(self.name(column), "queue skill split site team")
        };
        let labels: Vec<_> = (0..self.holds.len()).filter(is_label).collect();
        let best = labels
            .iter()
            .rev()
            .copied()
            .max_by_key(|&column| distinct(&[column]));
        (
            best,
            !when.date_fills_down && 10 * distinct(&labels) < 9 * self.table.sample.len(),
        )
    }

    fn id(&self) -> Result<Option<Id>, Error> {
        if let Some(flag) = &self.options.id {
            let columns = self
                .sum("--id", flag)?
                .iter()
                .map(|term| term.column)
                .collect();
            return Ok(Some(Id {
                columns,
                is_plain: true,
            }));
        }
        let fits = |column: usize| {
            // An `id` with a handful of values among many rows names a queue or an agent.
            let distinct = self.values(column).collect::<BTreeSet<_>>().len();
            !self.holds[column].is_moment()
                && distinct > 0
                && 25 * distinct >= self.values(column).count()
        };
        let opened = self.open().find(|&column| self.holds_life_cycle(column));
        let by_values = || {
            self.open().find(|&column| {
                fits(column) && opened.is_some_and(|events| self.opens_once(column, events))
            })
        };
        let named = self.by_name(&names::ID, &fits).first().copied();
        // `number` may be a telephone's, and `id` the row's own.
        let is_vague = |&column: &usize| is_one_of(self.name(column), "number id");
        let column = named
            .filter(|column| !is_vague(column))
            .or_else(by_values)
            .or(named);
        let is_phone =
            |&column: &usize| is_one_of(self.name(column), "number") && self.events(true).is_none();
        Ok(column.filter(|column| !is_phone(column)).map(|column| Id {
            columns: vec![column],
            is_plain: Some(column) == named || self.table.header_line == 0,
        }))
    }

    /// Without an id, a `status` of open or closed is as likely each ticket's state now.
    fn events(&self, has_id: bool) -> Option<usize> {
        let is_named = |&column: &usize| is_one_of(self.name(column), names::EVENTS);
        let is_cycle = |&column: &usize| self.holds_life_cycle(column);
        let excluded = self.excluded().unwrap_or_default();
        let is_chosen = |column: &usize| excluded.iter().any(|rule| rule.column == *column);
        self.open().find(|column| match has_id {
            true => is_named(column) || is_cycle(column),
            false => is_named(column) && is_cycle(column) && !is_chosen(column),
        })
    }

    fn holds_life_cycle(&self, column: usize) -> bool {
        let values: BTreeSet<_> = self.values(column).collect();
        let has = |list| values.iter().any(|text| has_word(text, list));
        self.holds[column] == Holds::Text && values.len() <= 30 && has(OPENING) && has(CLOSING)
    }

    /// Whether the column's values come in several rows each, of which mostly just one opens it.
    fn opens_once(&self, column: usize, events: usize) -> bool {
        let mut rows = BTreeMap::<&str, (usize, usize)>::new();
        for row in &self.table.sample {
            if let (Some(id), Some(event)) = (row.get(column), row.get(events)) {
                let (all, openings) = rows.entry(id).or_default();
                (*all, *openings) = (*all + 1, *openings + usize::from(has_word(event, OPENING)));
            }
        }
        let lives = rows
            .values()
            .filter(|&&(all, openings)| all > 1 && openings == 1)
            .count();
        column != events && rows.len() > 1 && 10 * lives > 7 * rows.len()
    }
}
