//! The columns of an event log: whose event a row is, and which.

use std::collections::{BTreeMap, BTreeSet};

use super::Finder;
use super::names::{self, has_word, is_one_of};
use crate::Error;
use crate::cell::Holds;

const OPENING: &str = "opened open created create new submitted received arrival arrived arrive \
                       registered registration enterqueue start started";
const CLOSING: &str = "closed close resolved solved completed complete completeagent completecaller \
                       departure departed discharge discharged end ended done";
/// The most rows that an id has on average, and the most kinds of event.
const MOST_EVENTS: usize = 30;

/// A column that may say which arrival a row belongs to.
#[derive(Debug, Clone)]
pub(crate) struct Id {
    pub(crate) columns: Vec<usize>,
    /// It stands for one arrival, and not for a person who may come again.
    pub(crate) is_plain: bool,
}

impl Finder<'_> {
    pub(super) fn id(&self) -> Result<Option<Id>, Error> {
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
        // An `id` with a handful of values among many rows names a queue or an agent.
        let fits = |column: usize| {
            let distinct = self.distinct(column);
            !self.holds[column].is_moment()
                && distinct > 0
                && MOST_EVENTS * distinct >= self.values(column).count()
        };
        let named = self.by_name(&names::ID, &fits).first().copied();
        // `number` may be a telephone's, and `id` the row's own.
        let is_vague = |&column: &usize| is_one_of(self.name(column), "number id");
        let is_phone =
            |&column: &usize| is_one_of(self.name(column), "number") && self.events(true).is_none();
        let by_values = || {
            let is_kind = |&column: &usize| {
                self.holds[column] == Holds::Text
                    && (2..=MOST_EVENTS).contains(&self.distinct(column))
            };
            let kinds: Vec<_> = self.open().filter(is_kind).take(10).collect();
            let has_lives = |&column: &usize| {
                fits(column) && kinds.iter().any(|&kind| self.opens_once(column, kind))
            };
            self.open().find(has_lives)
        };
        let found = named.filter(|column| !is_vague(column)).or_else(by_values);
        Ok(found
            .or(named.filter(|column| !is_phone(column)))
            .map(|column| Id {
                columns: vec![column],
                is_plain: !has_word(
                    self.name(column),
                    "customer patient caller client user requester person",
                ),
            }))
    }

    /// The column of what happened. Without an id, a `status` of open or closed is as likely each
    /// ticket's state now.
    pub(super) fn events(&self, has_id: bool) -> Option<usize> {
        let is_named = |column: usize| is_one_of(self.name(column), names::EVENTS);
        let excluded = self.excluded().unwrap_or_default();
        let is_chosen = |column: usize| excluded.iter().any(|rule| rule.column == column);
        self.open().find(|&column| {
            let is_cycle = self.holds_life_cycle(column);
            if has_id {
                is_named(column) || is_cycle
            } else {
                is_named(column) && is_cycle && !is_chosen(column)
            }
        })
    }

    fn holds_life_cycle(&self, column: usize) -> bool {
        let values: BTreeSet<_> = self.values(column).collect();
        let has = |list| values.iter().any(|text| has_word(text, list));
        self.holds[column] == Holds::Text
            && values.len() <= MOST_EVENTS
            && has(OPENING)
            && has(CLOSING)
    }

    /// Whether the column's values come in several rows each, and one kind of event comes just once
    /// for nearly every value, as no caller's outcomes do.
    fn opens_once(&self, column: usize, kinds: usize) -> bool {
        let mut times = BTreeMap::<(&str, &str), usize>::new();
        for row in &self.table.sample {
            if let (Some(id), Some(kind)) = (row.get(column), row.get(kinds)) {
                *times.entry((kind, id)).or_default() += 1;
            }
        }
        let mut once = BTreeMap::<&str, usize>::new();
        for ((kind, _), times) in times {
            *once.entry(kind).or_default() += usize::from(times == 1);
        }
        let (ids, rows) = (self.distinct(column), self.values(column).count());
        let enough = if self.holds_life_cycle(kinds) { 2 } else { 10 };
        column != kinds
            && ids >= enough
            && 2 * rows >= 3 * ids
            && once.values().any(|&once| 10 * once >= 9 * ids)
    }
}
