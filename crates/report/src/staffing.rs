//! What the sentences, tables and figures of staffing all ask of its results.

use fuzzyq::results::{Doubt, Staffing, StaffingOption};
use fuzzyq_text::with_thousands;

use crate::digits;

/// The trade-off's row for a number of servers.
pub(crate) fn option(staffing: &Staffing, servers: Option<u32>) -> Option<&StaffingOption> {
    staffing.options.iter().find(|o| Some(o.servers) == servers)
}

/// Whether the cases are the periods of a day.
pub(crate) fn is_day_plan(plan: &[Staffing]) -> bool {
    plan.iter().all(|case| case.case.contains_key("period"))
}

/// `1 server`, or `12 servers`.
pub(crate) fn servers(n: u32) -> String {
    let plural = if n == 1 { "" } else { "s" };
    format!("{} server{plural}", with_thousands(n.into()))
}

/// `12 to 14`, or `12 or more`.
pub(crate) fn open_range(doubt: Doubt) -> String {
    let count = |n: u32| with_thousands(n.into());
    match doubt.most {
        Some(most) => digits::span(count(doubt.least), count(most)),
        None => format!("{} or more", count(doubt.least)),
    }
}

/// What a table's column "Single rate" means.
pub(crate) const SINGLE_RATE_NOTE: &str =
    "Single rate: the servers a calculator would give at the most plausible rates.";
