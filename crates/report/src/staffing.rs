//! What the sentences, tables and figures of staffing all ask of its results.

use fuzzyq::results::{Doubt, Roster, Specialists, Staffing, StaffingOption};
use fuzzyq_text::with_thousands;

use crate::{digits, text};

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

/// `seniors`, `desk` or `desk.seniors`, for servers who are staffed together.
pub(crate) fn pool(station: &str, group: Option<&str>) -> String {
    match (station, group) {
        (station, None) => station.to_owned(),
        ("", Some(group)) => group.to_owned(),
        (station, Some(group)) => format!("{station}.{group}"),
    }
}

/// `at desk`, or `in seniors`.
pub(crate) fn in_pool(station: &str, group: Option<&str>, columns: usize) -> String {
    let word = if group.is_some() { "in" } else { "at" };
    format!("{word} {}", text::shortened(&pool(station, group), columns))
}

/// Whether a roster staffs groups.
pub(crate) fn has_groups(roster: &Roster) -> bool {
    let mut pools = roster
        .periods
        .iter()
        .take(1)
        .flat_map(|period| &period.stations);
    pools.any(|pool| pool.group.is_some())
}

/// What cross-training saves.
pub(crate) fn saving(specialists: &Specialists) -> String {
    let Specialists { cost, saving, .. } = *specialists;
    if cost.is_infinite() {
        return "With specialists alone, nothing was found that meets the target.".to_owned();
    }
    let least = if specialists.proven {
        "the least cost"
    } else {
        "the least cost found"
    };
    let gain = match saving > 0.0 {
        true => format!(
            "{}, or {}%",
            digits::exact(saving),
            digits::significant(100.0 * saving / cost, 2)
        ),
        false => "nothing".to_owned(),
    };
    format!(
        "With specialists alone {least} is {}, so cross-training saves {gain}.",
        digits::exact(cost)
    )
}
