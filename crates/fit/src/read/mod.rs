//! From rows to the arrivals, services and waits of each day and period. Nothing here estimates.

mod account;
mod arrival;
mod checks;
mod classes;
mod days;
mod grid;
mod ids;
mod measure;
mod pass;
mod reading;
mod record;
mod resolution;
mod row_kind;
mod tally;
mod titles;

pub(crate) use account::{Account, Reason};
pub(crate) use classes::Class;
pub(crate) use days::{Day, Observed};
pub(crate) use record::Keep;
pub use record::{Entry, Record};
pub(crate) use row_kind::RowKind;
pub(crate) use tally::Sums;

use crate::columns::Finder;
use crate::input::Table;
use crate::{Error, LogOptions, PeriodLength};
use pass::{Context, Pass};
use row_kind::Classifier;
use tally::Tally;

/// All that is kept of a file.
pub(crate) struct Log {
    pub(crate) row: RowKind,
    /// Minutes in a period.
    pub(crate) by: usize,
    /// In order, and never empty.
    pub(crate) days: Vec<Day>,
    /// Empty without `--class`. A record's class is its place here.
    pub(crate) classes: Vec<Class>,
    /// In the file's order. Empty unless they were asked for.
    pub(crate) records: Vec<Record>,
    pub(crate) account: Account,
    /// Whether the columns tell both the wait and who gave up.
    pub(crate) has_patience: bool,
}

/// Reads the rows as they first seem to be, and again if the whole file shows otherwise.
pub(crate) fn log(
    table: &Table,
    options: &LogOptions,
    by: Option<PeriodLength>,
    keep: Keep,
    notes: &mut Vec<String>,
) -> Result<Log, Error> {
    let mut finder = Finder::new(table, options);
    let when = finder.when()?;
    let signs = finder.signs(&when)?;
    let context = Context {
        table,
        options,
        keep,
        when: &when,
        class: finder.class()?,
        excluded: finder.excluded()?,
        watched_id: signs.id.as_ref().map_or(&[], |id| &id.columns),
    };
    let classifier = Classifier {
        signs: &signs,
        finder: &finder,
        options,
        by: by.map(PeriodLength::minutes),
    };
    let (mut reading, mut is_settled, mut reasons) =
        (classifier.first_reading(), false, Vec::new());
    // The kind of row can change once, and then the length of a period.
    loop {
        let mut finder = finder.clone();
        let measures = finder.measures(&when, &reading.count)?;
        let pass = Pass::over(&context, &reading, &measures)?;
        if !is_settled {
            is_settled = true;
            checks::rows(&pass, |reason| reason.estimate().is_none())?;
            reading = classifier.reading(&pass, &mut reasons)?;
            if reading != pass.reading {
                continue;
            }
        }
        let mut checked = checks::finished(&pass)?;
        let (row, resolution) = classifier.kind(&pass, &mut checked)?;
        reading.by = classifier.period(resolution, &row)?;
        if reading != pass.reading {
            continue;
        }
        let interval = matches!(row, RowKind::Interval { .. }).then_some(resolution);
        notes.extend(reasons.into_iter().chain(finder.notes()).chain(checked));
        if interval.is_none() && resolution == 1 {
            notes.extend(days::part_period_notes(&pass.tally));
        }
        return Ok(Log {
            row,
            by: reading.by,
            days: days::days(&pass.tally, interval),
            classes: pass.classes.all,
            records: pass.records,
            account: pass.account,
            has_patience: measures.wait.is_some() && measures.tells_abandonment,
        });
    }
}
