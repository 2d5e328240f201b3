//! The values in the column of `--class`, and a tally for each.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::tally::MOST_PERIODS;
use super::{Day, Observed, Sums, Tally};
use crate::Error;
use crate::class_name::{class_key, class_name, tidied};
use crate::words::{counted, listed, quoted};

/// As many as a scenario may have.
const MOST_CLASSES: usize = 100;

/// The rows of one class.
#[derive(Debug)]
pub(crate) struct Class {
    /// The ways in which its value is written, each with its rows. They differ only in case, spacing or how accents are encoded.
    spellings: BTreeMap<String, u64>,
    tally: Tally,
}

impl Class {
    /// Its commonest spelling, which is empty for the rows without a value.
    pub(crate) fn value(&self) -> &str {
        let commonest = self.spellings.iter().rev().max_by_key(|&(_, rows)| rows);
        commonest.map_or("", |(spelling, _)| spelling)
    }

    pub(crate) fn name(&self) -> String {
        class_name(self.value())
    }

    /// Its part of the whole log's `days`. Where those were observed and it has no row, nobody of it came.
    pub(crate) fn days(&self, days: &[Day]) -> Vec<Day> {
        let part = |day: &Day| {
            let tally = self.tally.days.get(&day.date);
            let observed = |(period, seen): (usize, &Option<Observed>)| {
                let sums = tally.map_or_else(Sums::default, |tally| tally.periods[period]);
                seen.map(|seen| Observed { sums, ..seen })
            };
            Day {
                date: day.date,
                periods: day.periods.iter().enumerate().map(observed).collect(),
            }
        };
        days.iter().map(part).collect()
    }

    /// How its name came from the file, unless it is just the value.
    pub(crate) fn note(&self, total: &Sums) -> Option<String> {
        let (name, value) = (self.name(), self.value());
        let values = listed(self.spellings.keys().map(|spelling| quoted(spelling)));
        if tidied(value).is_empty() {
            Some(format!(
                "The class {} is that of {} with no value for --class.",
                quoted(&name),
                counted(total.rows, "row")
            ))
        } else if name != tidied(value) {
            Some(format!(
                "Named the class of {values} {}, so that keys and targets can hold its name.",
                quoted(&name)
            ))
        } else {
            (self.spellings.len() > 1)
                .then(|| format!("Took {values} as one class, {}.", quoted(&name)))
        }
    }
}

/// The classes met so far.
#[derive(Debug)]
pub(super) struct Classes {
    /// In the order in which they were met, which numbers them.
    pub(super) all: Vec<Class>,
    by_spelling: BTreeMap<String, u16>,
    by_key: BTreeMap<String, u16>,
    /// Minutes in a period.
    by: usize,
    /// Those that the tallies hold together.
    periods: usize,
}

impl Classes {
    pub(super) fn new(by: usize) -> Self {
        Self {
            all: Vec::new(),
            by_spelling: BTreeMap::new(),
            by_key: BTreeMap::new(),
            by,
            periods: 0,
        }
    }

    /// The number of the class of one more row with this value.
    pub(super) fn number(&mut self, value: &str) -> Result<u16, Error> {
        let number = match self.by_spelling.get(value) {
            Some(&number) => number,
            None => self.add_spelling(value)?,
        };
        let rows = self.all[usize::from(number)].spellings.get_mut(value);
        rows.into_iter().for_each(|rows| *rows += 1);
        Ok(number)
    }

    fn add_spelling(&mut self, value: &str) -> Result<u16, Error> {
        let next = self.all.len() as u16;
        let number = *self.by_key.entry(class_key(value)).or_insert(next);
        if number == next {
            if self.all.len() == MOST_CLASSES {
                return Err(Error::input(format!(
                    "with {}, the column of --class passes the limit of {MOST_CLASSES} different values; name a \
                     column of kinds of customer, or leave some kinds out with --exclude",
                    quoted(value)
                )));
            }
            self.all.push(Class {
                spellings: BTreeMap::new(),
                tally: Tally::new(self.by),
            });
        }
        let class = &mut self.all[usize::from(number)];
        if number != next && tidied(class.value()).to_lowercase() != tidied(value).to_lowercase() {
            return Err(Error::input(format!(
                "the values {} and {} of --class would both be named {}; rename one in the file, or leave it out with --exclude",
                quoted(class.value()),
                quoted(value),
                quoted(&class.name())
            )));
        }
        class.spellings.insert(value.to_owned(), 0);
        self.by_spelling.insert(value.to_owned(), number);
        Ok(number)
    }

    pub(super) fn add(
        &mut self,
        class: u16,
        date: Option<Date>,
        minute: usize,
        row: &Sums,
    ) -> Result<(), Error> {
        let tally = &mut self.all[usize::from(class)].tally;
        let days = tally.days.len();
        tally.add(date, minute, row)?;
        self.periods += (tally.days.len() - days) * (fuzzyq_text::MINUTES_A_DAY / self.by);
        if self.periods > MOST_PERIODS {
            return Err(Error::input(format!(
                "classes times days times periods passes the limit of {MOST_PERIODS}; use fewer days or a longer --by"
            )));
        }
        Ok(())
    }
}
