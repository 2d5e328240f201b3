//! From rows to a tally, refusing a file that seems to have been misunderstood.

mod account;
mod arrival;
mod days;
mod pass;
mod tally;

pub(crate) use account::{Account, Reason};
pub(crate) use days::{Day, Observed};
pub(crate) use tally::Sums;
use tally::Tally;

use crate::cell::{Dates, DecimalMark, Numbers};
use crate::columns::Columns;
use crate::input::Table;
use crate::words::{counted, listed, quoted};
use crate::{Error, Options};
use pass::Pass;

/// Totals, footers and the odd damaged row are normal. More than this share, and than
/// [`FEW_ROWS`], points to a wrong column or format, and what is left would be a biased sample.
const TOLERATED_SHARE: f64 = 0.05;
const FEW_ROWS: u64 = 3;

pub(crate) struct Log {
    pub(crate) by: usize,
    pub(crate) days: Vec<Day>,
    pub(crate) account: Account,
    pub(crate) row: RowKind,
    pub(crate) has_patience: bool,
}

pub(crate) enum RowKind { Customer, Interval }

impl RowKind {
    pub(crate) fn is_customer(&self) -> bool { matches!(self, Self::Customer) }
}

struct Raw {
    pub(crate) tally: Tally,
    pub(crate) account: Account,
    pub(crate) columns: Columns,
    /// How many columns the header has.
    pub(crate) width: usize,
}

pub(crate) fn log(table: &Table, options: &Options, notes: &mut Vec<String>) -> Result<Log, Error> {
    let columns = Columns::find(table, options, notes)?;
    let numbers = Numbers {
        mark: options.decimal,
        comma_separated: table.is_comma_separated(),
    };
    let mut conventions = (Dates::default(), numbers);
    // Each new start has one more convention settled, so there are three at most.
    let pass = loop {
        let mut pass = Pass::new(table, &columns, options, conventions);
        table.rows(&mut |line, row| pass.visit(line, row))?;
        let settled = pass.doubt_is_settled();
        match pass.doubt.take() {
            None => break pass,
            Some(_) if settled => conventions = (pass.arrivals.dates, pass.numbers),
            Some((_, error)) => return Err(error),
        }
    };
    check_rows(&pass)?;
    notes.extend(undated_note(&pass, table, options)?);
    notes.extend(pass.arrivals.zone_note()?);
    notes.extend(outcome_note(&pass, options)?);
    notes.extend(
        pass.arrivals
            .dates
            .order()
            .map(|order| format!("Read dates as {order}.")),
    );
    if pass.numbers.mark == Some(DecimalMark::Comma) && options.decimal.is_none() {
        notes.push("Read the comma as the decimal mark.".into());
    }
    for column in [columns.service, columns.wait].into_iter().flatten() {
        if let Some(unit) = pass.units[column].filter(|&unit| unit != options.unit) {
            let (name, unit) = (quoted(&table.header[column]), unit.symbol());
            notes.push(format!("Read {name} in {unit}, as its heading says."));
        }
    }
    let raw = Raw {
        tally: pass.tally,
        account: pass.account,
        columns,
        width: table.header.len(),
    };
    Ok(Log { by: options.by, days: days::days(&raw, options, notes)?, account: raw.account,
      row: raw.columns.count.map_or(RowKind::Customer, |_| RowKind::Interval),
      has_patience: raw.columns.wait.is_some() && raw.columns.abandoned.is_some() })
}

fn check_rows(pass: &Pass) -> Result<(), Error> {
    let account = &pass.account;
    let unwanted = [Reason::Excluded, Reason::OtherWeekday, Reason::SkippedDate];
    let wanted = account.read
        - unwanted
            .map(|reason| account.rows(reason))
            .iter()
            .sum::<u64>();
    for (reason, entry) in &account.left_out {
        let many = entry.rows > FEW_ROWS && entry.rows as f64 > TOLERATED_SHARE * wanted as f64;
        if let (Some(remedy), Some((line, value))) = (reason.remedy(), &entry.example)
            && (many || entry.rows == wanted)
        {
            let (why, rows, of) = (reason.words(), entry.rows, counted(wanted, "row"));
            return Err(
                Error::input(format!("{why} ({value}) in {rows} of {of}; {remedy}")).at(*line),
            );
        }
    }
    if account.read == 0 {
        return Err(Error::input("there are no rows below the header"));
    }
    if pass.tally.days.is_empty() {
        let why = account.notes().collect::<Vec<_>>().join(" ");
        return Err(Error::input(format!("no row is left to fit. {why}")));
    }
    Ok(())
}

/// Taking many days for one would multiply every rate, so any sign of a date is an error.
fn undated_note(pass: &Pass, table: &Table, options: &Options) -> Result<Option<String>, Error> {
    if !pass.tally.days.contains_key(&None) {
        return Ok(None);
    }
    let fault = match pass.unused_date {
        _ if pass.tally.days.len() > 1 => "some times have a date and some have none".to_owned(),
        Some(column) => format!(
            "the times have no date, but {} may",
            quoted(&table.header[column])
        ),
        None if options.days.is_some() => "--days needs dates, and the times have none".to_owned(),
        None => {
            return Ok(Some(
                "ASSUMED that all rows are of one day: they have no date.".into(),
            ));
        }
    };
    Err(Error::input(format!(
        "{fault}; name the column of dates with --date"
    )))
}

fn outcome_note(pass: &Pass, options: &Options) -> Result<Option<String>, Error> {
    let those = |wanted: bool| {
        let outcomes = pass
            .outcomes
            .iter()
            .filter(|&(_, &gave_up)| gave_up == wanted);
        listed(outcomes.map(|(outcome, _)| quoted(outcome)))
    };
    let (gave_up, served) = (those(true), those(false));
    match options
        .abandoned
        .as_deref()
        .filter(|rule| rule.contains('='))
    {
        Some(rule) if gave_up.is_empty() => Err(Error::input(format!(
            "no row matches --abandoned {}: the column holds {served}. If nobody gave up, leave \
             the flag out; if the values look garbled, give --encoding",
            quoted(rule)
        ))),
        Some(_) => Ok(None),
        None if served.is_empty() => Ok(None),
        None if gave_up.is_empty() => Ok(Some(format!(
            "Took none of {served} to mean giving up; --abandoned COLUMN=VALUE says otherwise."
        ))),
        None => Ok(Some(format!(
            "Took {gave_up} to mean giving up, and {served} to mean served."
        ))),
    }
}
