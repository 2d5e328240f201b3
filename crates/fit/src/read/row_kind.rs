//! What a row is: a customer, one of a customer's events, or the count of an interval.
//!
//! The mistake changes every rate many times over, so it is decided here alone, from the signs in
//! the columns and the times of all the rows. Where two readings fit, the error names both flags.

use std::fmt;

use super::grid::Grid;
use super::pass::Pass;
use crate::columns::{Finder, Signs, Spelling, Term};
use crate::options::{MINUTES_A_DAY, Rows};
use crate::words::{counted, listed};
use crate::{Error, Options};

const USUAL_PERIOD: usize = 60;
/// Ids that come again in fewer rows than this are the odd transfer, and not the file's design.
const MANY_REPEATS: f64 = 0.1;
const CUSTOMERS: &str = "--rows customers if a row is one customer";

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

/// How to go through the rows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Reading {
    /// Empty unless a row is an interval.
    pub(super) count: Vec<Term>,
    /// Empty unless a row is an event.
    pub(super) id: Vec<usize>,
    /// Minutes in a period.
    pub(super) by: usize,
}

pub(super) struct Judge<'a> {
    pub(super) signs: &'a Signs,
    pub(super) finder: &'a Finder<'a>,
    pub(super) options: &'a Options,
}

impl Judge<'_> {
    /// The likeliest reading before the rows are seen, so that one pass is mostly enough.
    pub(super) fn first_reading(&self) -> Reading {
        let (signs, options) = (self.signs, self.options);
        let is_likely = !signs.count_is_ones && (signs.count_is_plain || signs.times_are_round);
        let is_count = options.count.is_some()
            || (is_likely && options.id.is_none() && options.rows != Some(Rows::Customers));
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
            by: options.by.unwrap_or(USUAL_PERIOD),
        }
    }

    /// The reading that the whole file bears out.
    pub(super) fn reading(&self, pass: &Pass, notes: &mut Vec<String>) -> Result<Reading, Error> {
        let (options, mut reading) = (self.options, self.first_reading());
        if options.count.is_some() || options.id.is_some() || options.rows == Some(Rows::Customers)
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
            (signs.has_twins && !grid.is_even) || (signs.id.is_some() && !signs.has_means);
        match (signs.count_is_plain, is_on_grid) {
            // Uneven times are then a fault of their own.
            (true, _) => Ok(is_on_grid || !is_asked_of_customers),
            (false, true) if !is_customer_like => Ok(true),
            (false, false) if !signs.has_means && !(signs.times_are_slots && grid.is_round) => {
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
        match &signs.numbers[..] {
            [] if signs.has_means && is_regular => Err(Error::input(format!(
                "{spacing}, and hold a mean duration, but no column of counts; give --count, or {CUSTOMERS}"
            ))),
            [] => {
                if grid.is_even && grid.is_regular(6) && !signs.has_durations {
                    notes.push(format!("ASSUMED that a row is one customer, though {spacing} that have lost their column."));
                }
                Ok(Vec::new())
            }
            [only] if is_plain && grid.is_even => {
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

    /// What the rows turned out to be, and the minutes that their times cannot be told apart within.
    pub(super) fn kind(
        &self,
        pass: &Pass,
        notes: &mut Vec<String>,
    ) -> Result<(RowKind, usize), Error> {
        let grid = Grid::of(&pass.tally, pass.off_the_minute);
        if !pass.reading.count.is_empty() {
            let minutes = self.interval(pass, &grid)?;
            self.check_counts(pass, &grid, minutes, notes)?;
            let several = 10 * grid.rows > 11 * grid.slots;
            return Ok((RowKind::Interval { minutes, several }, minutes));
        }
        let is_rounded =
            grid.is_round && grid.minutes.len() >= 4 && grid.rows >= 30.max(grid.slots * 3 / 2);
        let when = pass.source.when;
        let resolution = match when.spelling {
            Spelling::None if grid.minutes.iter().eq(&[0]) => MINUTES_A_DAY,
            Spelling::Hour if when.shifts.is_empty() => 60,
            _ if is_rounded && MINUTES_A_DAY.is_multiple_of(grid.pitch()) => grid.pitch(),
            _ => 1,
        };
        let id: Vec<_> = pass.reading.id.iter().copied().map(Term::plus).collect();
        Ok(match id[..] {
            [] => (RowKind::Customer, resolution),
            _ => (
                RowKind::Event {
                    id: self.finder.spelt(&id),
                },
                resolution,
            ),
        })
    }

    /// The minutes that one row of counts covers.
    fn interval(&self, pass: &Pass, grid: &Grid) -> Result<usize, Error> {
        let options = self.options;
        let ranges: Vec<_> = pass
            .ranges
            .iter()
            .map(|&minutes| minutes as usize)
            .collect();
        if let ([short, long], None) = (&ranges[..], options.interval) {
            return Err(Error::input(format!(
                "some rows are {short} min long and some {long} min; leave out any that repeat \
                 others with --exclude, or give their true length with --interval"
            )));
        }
        let is_daily = grid.minutes.iter().eq(&[0]) && pass.tally.days.keys().all(Option::is_some);
        let spelt = match pass.source.when.spelling {
            Spelling::Hour if grid.usual_step().is_none() => Some(60),
            _ => ranges
                .first()
                .copied()
                .or(is_daily.then_some(MINUTES_A_DAY)),
        };
        let interval = options
            .interval
            .or(spelt)
            .or(grid.usual_step())
            .ok_or_else(|| {
                Error::input(
                    "one time a day does not show how long a row of counts is; give --interval",
                )
            })?;
        if let Some(odd) = grid
            .steps
            .keys()
            .find(|step| !step.is_multiple_of(interval))
        {
            return Err(Error::input(format!(
                "rows of counts should be {interval} min apart, but some are {odd} min apart; give \
                 their length with --interval, or {CUSTOMERS}"
            )));
        }
        // Any log fits a grid of minutes, so there a guessed column needs a grid without holes.
        if interval == 1 && grid.steps.len() > 1 && options.count.is_none() {
            return Err(Error::input(format!(
                "a column is named like counts, but the times are uneven like a log's; give --count \
                 if a row is an interval, or {CUSTOMERS}"
            )));
        }
        Ok(interval)
    }

    fn check_counts(
        &self,
        pass: &Pass,
        grid: &Grid,
        minutes: usize,
        notes: &mut Vec<String>,
    ) -> Result<(), Error> {
        let (signs, options) = (self.signs, self.options);
        let dates: Vec<_> = pass.tally.days.keys().flatten().collect();
        let is_weekly = dates.len() > 2
            && dates
                .windows(2)
                .all(|pair| pair[1].duration_since(*pair[0]).as_hours() >= 7 * 24);
        if minutes == MINUTES_A_DAY
            && is_weekly
            && options.interval.is_none()
            && options.days.is_none()
        {
            return Err(Error::input(
                "the dates are a week or more apart, like totals of weeks or months, which cannot \
                 be fitted; give --interval 24h if each row is one day's count",
            ));
        }
        if signs
            .count_per
            .is_some_and(|unit| unit.seconds() != 60.0 * minutes as f64)
            && options.count.is_none()
        {
            return Err(Error::input(format!(
                "{} is named like a rate, but a row is {minutes} min; if it counts that row's arrivals, give it as --count",
                self.finder.spelt(&signs.count)
            )));
        }
        let repeats = grid.rows - grid.slots;
        if dates.is_empty()
            && 2 * repeats >= grid.slots
            && signs.has_twins
            && options.rows.is_none()
        {
            return Err(Error::input(
                "the same times come again without a date, so they may be several days; name the \
                 dates with --date, or give --rows intervals to add them up as one day",
            ));
        }
        if repeats > 0 {
            let apart = signs.series.map(|column| {
                format!(
                    " (such as another {})",
                    self.finder.spelt(&[Term::plus(column)])
                )
            });
            let (rows, apart) = (counted(repeats, "row"), apart.unwrap_or_default());
            notes.push(format!(
                "Added {rows} to an earlier count with the same date and time{apart}."
            ));
        }
        if grid.holes(minutes) > 0 {
            notes.push(format!(
                "Took {} without a count as unobserved, not as zero; add rows of 0 if nobody came.",
                counted(grid.holes(minutes), "interval")
            ));
        }
        let side = if pass.source.when.marks_end {
            "up to"
        } else {
            "from"
        };
        notes.push(format!(
            "Took each row as the arrivals in the {minutes} min {side} its time."
        ));
        Ok(())
    }

    /// The minutes in a period, which must be a whole number of the rows' `resolution`.
    pub(super) fn period(&self, resolution: usize, kind: &RowKind) -> Result<usize, Error> {
        let fits = |by: &usize| by.is_multiple_of(resolution) && MINUTES_A_DAY.is_multiple_of(*by);
        let by = self
            .options
            .by
            .or([USUAL_PERIOD, resolution].into_iter().find(fits));
        by.filter(fits).ok_or_else(|| {
            let rows = match kind {
                RowKind::Interval { .. } => format!("rows of {resolution} min"),
                _ => format!("times that are rounded to {resolution} min"),
            };
            let by = by.unwrap_or(USUAL_PERIOD);
            Error::input(format!(
                "{rows} do not fill periods of {by} min; make --by a multiple of {resolution}min"
            ))
        })
    }
}
