//! The forms that a fit is written in.

mod json;
mod scenario;
mod summary;

pub(crate) use json::json;
pub(crate) use scenario::files;
pub(crate) use summary::summary;

use crate::estimate::Model;
use crate::read::RowKind;
use crate::words::{counted, grouped};

/// People read rates per hour, whatever the period and the unit.
const HOUR: f64 = 3600.0;

/// `Each row is 30 minutes of one queue; 15,931 arrivals.`
pub(crate) fn reading(model: &Model, row: &RowKind) -> String {
    let arrivals = model
        .periods
        .iter()
        .map(|period| period.arrivals as u64)
        .sum();
    let plural = if arrivals == 1 { "" } else { "s" };
    format!("Each row is {row}; {} arrival{plural}.", grouped(arrivals))
}

/// `20 days (2025-03-03 to 2025-03-28)`.
fn span(model: &Model) -> String {
    let days = counted(model.days as u64, "day");
    match model.dates {
        Some((first, last)) if first < last => format!("{days} ({first} to {last})"),
        Some((date, _)) => format!("{days} ({date})"),
        None => days,
    }
}
