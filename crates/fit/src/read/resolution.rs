//! How long a row is, or how finely its time is known, and the periods that allows.

use fuzzyq_text::MINUTES_A_DAY;

use super::grid::Grid;
use super::pass::Pass;
use super::row_kind::{CUSTOMERS, Classifier, RowKind, USUAL_PERIOD};
use crate::Error;
use crate::columns::{Spelling, Term};
use crate::options::PeriodLength;
use crate::words::counted;

impl Classifier<'_> {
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
        let when = pass.context.when;
        let resolution = match when.spelling {
            Spelling::None if grid.minutes.iter().eq(&[0]) => {
                if self.by.is_none() {
                    return Err(Error::input(
                        "the rows have a date but no time of day; name its column with --time, or \
                         give --by 24h to fit whole days",
                    ));
                }
                MINUTES_A_DAY
            }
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
        let spelt = match pass.context.when.spelling {
            Spelling::Hour if grid.usual_step().is_none() => Some(60),
            _ => ranges
                .first()
                .copied()
                .or(is_daily.then_some(MINUTES_A_DAY)),
        };
        let interval = options
            .interval
            .map(PeriodLength::minutes)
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
        let side = if pass.context.when.marks_end {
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
