//! What the columns suggest that a row is. `read::row_kind` weighs it with the times of all rows.

use std::collections::BTreeSet;

use fuzzyq_text::TimeUnit;

use super::ids::Id;
use super::names::{self, has_word, is_one_of, unit_in};
use super::{Finder, Spelling, Term, When};
use crate::Error;
use crate::cell::Holds;

#[derive(Debug, Default)]
pub(crate) struct Signs {
    /// The count that the flag or a heading names.
    pub(crate) count: Vec<Term>,
    /// Its heading can mean nothing else.
    pub(crate) count_is_plain: bool,
    /// It is 1 on each of the first rows, as in a log that is meant to be summed.
    pub(crate) count_is_ones: bool,
    /// Its heading makes it a rate per this unit.
    pub(crate) count_per: Option<TimeUnit>,
    /// Columns of numbers that could be counts under an unfamiliar heading.
    pub(crate) numbers: Vec<usize>,
    /// Other columns of numbers, whose headings speak against that.
    pub(crate) unlikely_numbers: Vec<usize>,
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
            (self.holds_counts(column) || (self.holds[column] == Holds::Numbers && !has_durations))
                && !durations.contains(&column)
                && !self.numbers_the_rows(column)
        };
        let is_likely = |&column: &usize| {
            let (name, lists) = (
                self.name(column),
                [names::LABELS, names::MEANS, names::LOST_COUNT.words],
            );
            !lists.iter().any(|list| has_word(name, list))
                && unit_in(name).is_none()
                && !id.iter().any(|id| id.columns.contains(&column))
        };
        let (numbers, unlikely_numbers) = self.open().filter(could_count).partition(is_likely);
        let (series, has_twins) = self.series(when);
        Ok(Signs {
            count_is_plain: is_one_of(name, names::PLAIN_COUNTS),
            count_is_ones: count.len() == 1
                && self.distinct(count[0].column) == 1
                && self.numbers(count[0].column).all(|n| n == 1.0),
            count_per: unit_in(name).filter(|_| has_word(name, "per") || name.contains('/')),
            numbers: if rivals.is_empty() { numbers } else { rivals },
            unlikely_numbers,
            times_are_slots: matches!(
                when.spelling,
                Spelling::Range | Spelling::Hour | Spelling::None
            ) && when.shifts.is_empty()
                || has_word(self.name(when.time[0]), "interval period half quarter"),
            times_are_round: !self.mostly(when.time[0], |text| {
                when.second_of_day(text)
                    .is_some_and(|second| (1..55).contains(&(second % 60)))
            }),
            has_outcomes: (0..self.holds.len()).any(|column| self.holds_outcomes(column))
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
        let mut free = self.clone();
        free.taken.clear();
        let guess = |role| {
            free.guess(role, &|column| self.holds_counts(column))
                .ok()
                .flatten()
        };
        let served =
            guess(&names::SERVED_COUNT).filter(|&served| self.numbers(served).any(|n| n > 1.0));
        let total = |column: usize| self.numbers(column).sum::<f64>();
        let begins_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let mut found = self.by_name(&names::COUNT, &|column| {
            self.holds[column] == Holds::Nothing
                || (!self.holds[column].is_moment() && self.values(column).any(begins_with_digit))
        });
        if found.is_empty() {
            // Far fewer than were served is a count of something else.
            let is_enough =
                |column| served.is_none_or(|served| total(column) > 0.7 * total(served));
            found = self.by_word(&names::COUNT, &|column| {
                self.holds_counts(column) && is_enough(column)
            });
        }
        if found.len() > 1 {
            return Ok((Vec::new(), found));
        }
        if let (true, Some(served)) = (found.is_empty(), served) {
            found = [served]
                .into_iter()
                .chain(guess(&names::LOST_COUNT))
                .collect();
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
        // A word of its own for each row is a customer's name, and no queue's.
        let is_label = |&column: &usize| {
            self.is_label(column)
                && self.distinct(column) <= 10.max(self.table.sample.len() * 2 / 3)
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
}
