//! A log as it happened, read as a fit reads it.

use std::collections::BTreeSet;

use crate::estimate::drop_quiet_days;
use crate::input::Table;
use crate::read::{self, Day, Keep, Record, RowKind, Sums};
use crate::{Error, LogFile, LogOptions};

/// The rows of a log that count as arrivals. Times are in seconds.
#[derive(Debug)]
pub struct History {
    /// In order of time, and then as in the file.
    pub records: Vec<Record>,
    /// The time that a row covers, if rows are counts.
    pub interval: Option<u32>,
    /// As measured, or else as given with `--mean-service`.
    pub mean_service: Option<f64>,
    /// Total wait over the number who gave up, so infinite if nobody did. `None` if the columns
    /// do not tell.
    pub mean_patience: Option<f64>,
    /// What was guessed, assumed or left out.
    pub notes: Vec<String>,
}

/// Reads a log. Days that look closed are left out, as in a fit; surges stay.
///
/// # Errors
///
/// If the file cannot be read, is ambiguous, passes a limit or holds no usable row.
pub fn history(file: &LogFile, options: &LogOptions) -> Result<History, Error> {
    let read = || {
        let mut notes = Vec::new();
        let table = Table::open(file, options, &mut notes)?;
        let mut log = read::log(&table, options, None, Keep::Records, &mut notes)?;
        if !options.keep_quiet_days {
            drop_quiet_days(&mut log.days, &mut log.account, &mut notes);
        }
        notes.extend(log.account.notes());
        let open: BTreeSet<_> = log.days.iter().map(|day| day.date).collect();
        let mut records = log.records;
        records.retain(|record| open.contains(&record.date));
        records.sort_by_key(|record| (record.date, record.second));

        let totals: Vec<Sums> = log.days.iter().map(Day::total).collect();
        let total: Sums = totals.iter().sum();
        let measured = (total.served > 0.0).then(|| total.service / total.served);
        let patience = if total.wait > 0.0 {
            total.wait / total.abandoned
        } else {
            f64::INFINITY
        };
        Ok(History {
            records,
            interval: match log.row {
                RowKind::Interval { minutes, .. } => Some(60 * minutes as u32),
                _ => None,
            },
            mean_service: measured.or(options.mean_service),
            mean_patience: log.has_patience.then_some(patience),
            notes,
        })
    };
    read().map_err(|error: Error| error.in_file(file.name()))
}
