//! What a row is: a customer, one of a customer's events, or the count of an interval.
//!
//! The mistake changes every rate many times over, so it is decided here alone, from the signs in
//! the columns and the times of all the rows. Where two readings fit, the error names both flags.

use std::fmt;

use fuzzyq_text::MINUTES_A_DAY;

use super::grid::Grid;
use super::pass::Pass;
use super::reading::Reading;
use crate::columns::{Finder, Signs, Term};
use crate::options::RowsAre;
use crate::words::{counted, listed};
use crate::{Error, LogOptions};

pub(super) const USUAL_PERIOD: usize = 60;
/// Ids that come again in fewer rows than this are the odd transfer, and not the file's design.
const MANY_REPEATS: f64 = 0.1;
pub(super) const CUSTOMERS: &str = "--rows customers if a row is one customer";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum RowKind {
    Customer,
    /// The id's column, in quotes.
    Event {
        id: String,
    },
    /// With `several`, rows of one time are added up.
    Interval {
        minutes: usize,
        several: bool,
    },
}

impl fmt::Display for RowKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Customer => f.write_str("one customer"),
            Self::Event { id } => write!(f, "one event, and each {id} arrives once"),
            Self::Interval { minutes, several } => {
                match *minutes {
                    MINUTES_A_DAY => f.write_str("a whole day")?,
                    minutes => f.write_str(&counted(minutes as u64, "minute"))?,
                }
                f.write_str(if *several { " of one queue" } else { "" })
            }
        }
    }
}

pub(super) struct Classifier<'a> {
    pub(super) signs: &'a Signs,
    pub(super) finder: &'a Finder<'a>,
    pub(super) options: &'a LogOptions,
    /// The minutes in a period, if the user chose them.
    pub(super) by: Option<usize>,
}

impl Classifier<'_> {
    /// The likeliest reading before the rows are seen, so that one pass is mostly enough.
    pub(super) fn first_reading(&self) -> Reading {
        let (signs, options) = (self.signs, self.options);
        let is_likely = !signs.count_is_ones && (signs.count_is_plain || signs.times_are_round);
        let is_count = options.count.is_some()
            || (is_likely && options.id.is_none() && options.rows != Some(RowsAre::Customers));
        Reading {
            count: if is_count {
                signs.count.clone()
            } else {
                Vec::new()
            },
            id: options
                .id
                .as_ref()
                .and(signs.id.clone())
                .map(|id| id.columns)
                .unwrap_or_default(),
            by: self.by.unwrap_or(USUAL_PERIOD),
        }
    }

    /// The reading that the whole file bears out.
    pub(super) fn reading(&self, pass: &Pass, notes: &mut Vec<String>) -> Result<Reading, Error> {
        let (options, mut reading) = (self.options, self.first_reading());
        if options.count.is_some()
            || options.id.is_some()
            || options.rows == Some(RowsAre::Customers)
        {
            return Ok(reading);
        }
        let grid = Grid::of(&pass.tally, pass.off_the_minute);
        reading.count = match (options.rows, &self.signs.count[..], &self.signs.numbers[..]) {
            (Some(_), [], [only]) => vec![Term::plus(*only)],
            (Some(_), [], _) => {
                return Err(Error::input(
                    "no column is plainly the count; name it with --count",
                ));
            }
            (Some(_), count, _) => count.into(),
            (None, [], _) => self.unnamed_count(&grid, pass.ranges.len() > 1, notes)?,
            (None, count, _) => {
                if self.named_count_holds(&grid)? {
                    count.into()
                } else {
                    Vec::new()
                }
            }
        };
        if reading.count.is_empty() {
            reading.id = self.id(pass, notes)?;
        }
        Ok(reading)
    }

    fn named_count_holds(&self, grid: &Grid) -> Result<bool, Error> {
        let (signs, options) = (self.signs, self.options);
        let pitch = grid.pitch();
        let is_dense = grid.is_even && grid.slots >= 30 && grid.usual_step() == Some(1);
        let is_on_grid = (grid.is_round && (pitch == 0 || pitch >= 5 || is_dense))
            || (grid.is_even && grid.is_regular(3));
        if signs.count_is_ones {
            // Either reading then gives the same arrivals, but only a log's gaps are zeros.
            return Ok(grid.is_round
                && grid.is_regular(1)
                && signs.count_is_plain
                && !signs.has_outcomes);
        }
        let is_asked_of_customers = options.wait.is_some() || options.abandoned.is_some();
        let is_customer_like =
            (signs.has_twins && !grid.is_even) || (signs.id.is_some() && signs.has_durations);
        match (signs.count_is_plain, is_on_grid) {
            // Uneven times are then a fault of their own.
            (true, _) => Ok(is_on_grid || !is_asked_of_customers),
            (false, true) if !is_customer_like => Ok(true),
            (false, false) if !(signs.has_means || (signs.times_are_slots && grid.is_round)) => {
                Ok(false)
            }
            (false, _) if signs.id.is_some() && !grid.is_regular(3) => Ok(false),
            (false, _) => Err(Error::input(format!(
                "{} is named like counts, but the rows are like a log's; give --count if a row is \
                 an interval, or {CUSTOMERS}",
                self.finder.spelt(&signs.count)
            ))),
        }
    }

    /// Counts taken for a log would give one arrival an interval, whatever the true load.
    fn unnamed_count(
        &self,
        grid: &Grid,
        ranges_differ: bool,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Term>, Error> {
        let (signs, pitch) = (self.signs, grid.pitch());
        let is_regular =
            grid.is_even && grid.is_regular(3) && (grid.is_round || grid.usual_step() > Some(1));
        let is_coarse = (pitch >= 15 && grid.slots >= 4) || (pitch >= 5 && grid.slots >= 20);
        let is_told = (signs.times_are_slots && !ranges_differ)
            || (signs.has_means && (pitch == 0 || pitch >= 5));
        let is_on_grid = is_regular || (grid.is_round && (is_coarse || is_told));
        let is_one_a_slot = grid.rows == grid.slots;
        let is_customer = (signs.has_twins && !grid.is_even && !signs.has_means)
            || (signs.has_outcomes && (is_one_a_slot || signs.has_durations))
            || (signs.id.is_some()
                && (signs.has_durations || !is_regular || signs.numbers.is_empty()));
        if !is_on_grid || is_customer {
            return Ok(Vec::new());
        }
        let spacing = match grid.usual_step() {
            Some(step) if is_regular => {
                format!("the rows are evenly {step} min apart, like counts")
            }
            _ => "the rows are on a grid of times, like counts".to_owned(),
        };
        let name = |column: &usize| self.finder.spelt(&[Term::plus(*column)]);
        let is_plain = is_told || (is_regular && grid.slots >= 8 && !signs.has_durations);
        let is_bare = is_regular && !signs.has_durations && signs.id.is_none();
        let numbers = if signs.numbers.is_empty() && is_bare {
            &signs.unlikely_numbers
        } else {
            &signs.numbers
        };
        match &numbers[..] {
            [] if signs.has_means && is_regular => Err(Error::input(format!(
                "{spacing}, and hold a mean duration, but no column of counts; give --count, or {CUSTOMERS}"
            ))),
            [] => {
                if grid.is_even && grid.is_regular(6) && !signs.has_durations {
                    notes.push(format!("ASSUMED that a row is one customer, though {spacing} that have lost their column."));
                }
                Ok(Vec::new())
            }
            [only] if is_plain && grid.is_even && !signs.numbers.is_empty() => {
                notes.push(format!(
                    "ASSUMED that {} counts arrivals: {spacing}, and no other column could. If not, give {CUSTOMERS}.",
                    name(only)
                ));
                Ok(vec![Term::plus(*only)])
            }
            numbers => Err(Error::input(format!(
                "{spacing}, which could be in {}; name their column or sum with --count, or give {CUSTOMERS}",
                listed(numbers.iter().map(name))
            ))),
        }
    }

    /// Events taken for customers would count each ticket once for all that happens to it.
    fn id(&self, pass: &Pass, notes: &mut Vec<String>) -> Result<Vec<usize>, Error> {
        let signs = self.signs;
        let name = |column: usize| self.finder.spelt(&[Term::plus(column)]);
        let Some(id) = &signs.id else {
            return match signs.events {
                Some(events) => Err(Error::input(format!(
                    "{} tells of both arrivals and departures; name the customer's column with \
                     --id, or leave out all but arrivals with --exclude, or give {CUSTOMERS}",
                    name(events)
                ))),
                None => Ok(Vec::new()),
            };
        };
        let (again, same_day) = pass.repeats.shares();
        let repeats = format!(
            "{:.0}% of rows repeat an earlier {}",
            100.0 * again,
            name(id.columns[0])
        );
        // Queue tickets start again each day, and one row then holds a whole visit.
        let is_daily = same_day < MANY_REPEATS && (signs.has_durations || signs.has_outcomes);
        if again >= MANY_REPEATS && signs.events.is_some() && id.is_plain && !is_daily {
            notes.push(format!(
                "Counted each id once, at its earliest time, as {repeats}; give {CUSTOMERS}."
            ));
            return Ok(id.columns.clone());
        }
        if again >= MANY_REPEATS && !is_daily {
            return Err(Error::input(format!(
                "{repeats}; give --id {} to count each once, or {CUSTOMERS}",
                name(id.columns[0]).replace('`', "\"")
            )));
        }
        if again >= 0.005 {
            notes.push(format!(
                "Each row counts as an arrival, though {repeats}; --id counts each once."
            ));
        }
        Ok(Vec::new())
    }
}
