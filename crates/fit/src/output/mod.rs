//! The forms that a fit is written in.

mod json;
mod scenario;
mod summary;

pub(crate) use json::json;
pub(crate) use scenario::files;
pub(crate) use summary::summary;

use crate::estimate::Model;
use crate::words::counted;

/// People read rates per hour, whatever the period and the unit.
const HOUR: f64 = 3600.0;

/// `20 days (2025-03-03 to 2025-03-28)`.
fn span(model: &Model) -> String {
    let days = counted(model.days as u64, "day");
    match model.dates {
        Some((first, last)) if first < last => format!("{days} ({first} to {last})"),
        Some((date, _)) => format!("{days} ({date})"),
        None => days,
    }
}
