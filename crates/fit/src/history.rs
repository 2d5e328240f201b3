//! A log as it happened, read as a fit reads it.

use std::collections::BTreeSet;

use crate::estimate::{drop_quiet_days, shows_patience, shows_service};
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
    /// Empty without `--class`. Some may have no records.
    pub classes: Vec<LoggedClass>,
    /// What was guessed, assumed or left out.
    pub notes: Vec<String>,
}

/// One value in the column of `--class`. A mean is `None` where the class's rows are too few to show it.
#[derive(Debug)]
pub struct LoggedClass {
    /// As a fit would name it.
    pub name: String,
    /// Over those served.
    pub mean_service: Option<f64>,
    /// Infinite if nobody gave up.
    pub mean_patience: Option<f64>,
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

        let total = Day::total_of(&log.days);
        let measured = (total.served > 0.0).then(|| total.service / total.served);
        let mut classes = Vec::new();
        for class in &log.classes {
            let sums = Day::total_of(&class.days(&log.days));
            notes.extend(class.note(&sums));
            classes.push(LoggedClass {
                name: class.name(),
                mean_service: shows_service(&sums).then(|| sums.service / sums.served),
                mean_patience: (log.has_patience && shows_patience(&sums, &total))
                    .then(|| mean_patience(&sums)),
            });
        }
        Ok(History {
            records,
            interval: match log.row {
                RowKind::Interval { minutes, .. } => Some(60 * minutes as u32),
                _ => None,
            },
            mean_service: measured.or(options.mean_service),
            mean_patience: log.has_patience.then(|| mean_patience(&total)),
            classes,
            notes,
        })
    };
    read().map_err(|error: Error| error.in_file(file.name()))
}

fn mean_patience(sums: &Sums) -> f64 {
    if sums.wait > 0.0 {
        sums.wait / sums.abandoned
    } else {
        f64::INFINITY
    }
}
