//! Refusing a file that seems to have been misunderstood, and saying how it was understood.

use std::collections::BTreeSet;

use super::pass::Pass;
use super::{Reason, Sums};
use crate::Error;
use crate::cell::DecimalMark;
use crate::columns::Outcome;
use crate::words::{counted, listed, quoted};

/// Footers and the odd damaged row are normal. More than this share, and than
/// [`FEW_ROWS`], points to a wrong column or format, and what is left would be a biased sample.
const TOLERATED_SHARE: f64 = 0.05;
const FEW_ROWS: u64 = 3;

/// Checks that few rows are left out for a reason that `matters`, and that some are left.
pub(super) fn rows(pass: &Pass, matters: fn(Reason) -> bool) -> Result<(), Error> {
    let account = &pass.account;
    let unwanted = [
        Reason::Excluded,
        Reason::OtherWeekday,
        Reason::SkippedDate,
        Reason::Totals,
    ];
    let wanted = account.read
        - unwanted
            .map(|reason| account.rows(reason))
            .iter()
            .sum::<u64>();
    for (reason, entry) in &account.left_out {
        let many = entry.rows > FEW_ROWS && entry.rows as f64 > TOLERATED_SHARE * wanted as f64;
        if let (Some(remedy), Some((line, value))) = (reason.remedy(), &entry.example)
            && matters(*reason)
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

/// Checks the pass that is kept, and gives its notes.
pub(super) fn finished(pass: &Pass) -> Result<Vec<String>, Error> {
    rows(pass, |_| true)?;
    check_meridiem(pass)?;
    let total: Sums = pass.tally.days.values().flat_map(|day| &day.periods).sum();
    if total.abandoned > total.arrivals {
        return Err(Error::input(format!(
            "{} gave up, of only {} arrivals; check --abandoned and --count",
            total.abandoned, total.arrivals
        )));
    }
    let is_comma =
        pass.numbers.mark == Some(DecimalMark::Comma) && pass.context.options.decimal.is_none();
    let notes = [
        undated_note(pass)?,
        pass.arrivals.zone_note()?,
        outcome_note(pass)?,
        pass.arrivals
            .dates
            .order()
            .map(|order| format!("Read dates as {order}.")),
        is_comma.then(|| "Read the comma as the decimal mark.".into()),
    ];
    Ok(notes.into_iter().flatten().collect())
}

/// A day that has noon and one o'clock but never 13:00 has its afternoon in the night.
fn check_meridiem(pass: &Pass) -> Result<(), Error> {
    let minutes = pass.tally.days.values().flat_map(|day| day.minutes());
    let hours = minutes.fold(0u32, |hours, minute| hours | 1 << (minute / 60));
    let has = |hour: u32| hours >> hour & 1 == 1;
    let when = pass.context.when;
    if when.may_lack_meridiem
        && !when.marks_end
        && [11, 12, 1].into_iter().all(has)
        && !has(0)
        && hours < 1 << 13
    {
        return Err(Error::input(
            "the hours run from 1 to 12, like a 12-hour clock without AM and PM; export them with \
             it, or if they are a 24-hour clock's, give a --date-format with %H, such as \"%H:%M\"",
        ));
    }
    Ok(())
}

/// Taking many days for one would multiply every rate, so any sign of a date is an error.
fn undated_note(pass: &Pass) -> Result<Option<String>, Error> {
    if !pass.tally.days.contains_key(&None) {
        return Ok(None);
    }
    let context = pass.context;
    let fault = match context.when.unused_date {
        _ if pass.tally.days.len() > 1 => "some times have a date and some have none".to_owned(),
        Some(column) => format!(
            "the times have no date, but {} may",
            quoted(&context.table.header[column])
        ),
        None if pass.laps.are_several()
            && pass.reading.count.is_empty()
            && context.options.rows.is_none() =>
        {
            "the times have no date, and go through the day more than once; give --rows customers \
             to take them as one day"
                .to_owned()
        }
        None if context.options.days.is_some() => {
            "--days needs dates, and the times have none".to_owned()
        }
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

fn outcome_note(pass: &Pass) -> Result<Option<String>, Error> {
    let list = |values: BTreeSet<String>| listed(values.iter().map(|value| quoted(value)));
    let [served, unserved, gave_up] = [Outcome::Served, Outcome::Unserved, Outcome::GaveUp]
        .map(|outcome| list(pass.outcomes.meaning(outcome)));
    let rule = pass.context.options.abandoned.as_deref();
    if let Some(rule) = rule.filter(|rule| rule.contains('=') && gave_up.is_empty()) {
        return Err(Error::input(format!(
            "no row matches --abandoned {}: the column holds {}. If nobody gave up, leave the flag \
             out; if the values look garbled, give --encoding",
            quoted(rule),
            listed(
                [served, unserved]
                    .into_iter()
                    .filter(|values| !values.is_empty())
            )
        )));
    }
    let meanings = [
        (gave_up, "giving up"),
        (unserved, "neither served nor giving up"),
        (served, "served"),
    ];
    let meanings = meanings.iter().filter(|(values, _)| !values.is_empty());
    let meanings: Vec<_> = meanings
        .map(|(values, meaning)| format!("{values} to mean {meaning}"))
        .collect();
    Ok((!meanings.is_empty()).then(|| {
        format!(
            "Took {} (see --abandoned and --unserved).",
            meanings.join("; ")
        )
    }))
}
