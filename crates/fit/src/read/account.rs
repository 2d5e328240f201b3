//! The rows and values that were not used, by reason.

use std::collections::BTreeMap;

use crate::words::{counted, quoted};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Excluded,
    OtherWeekday,
    SkippedDate,
    QuietDay,
    BesideGap,
    LaterRow,
    Totals,
    ExtraCells,
    NoTime,
    UnreadableTime,
    NoCount,
    UnreadableCount,
    // From here on the row still counts as an arrival.
    NotServed,
    NoService,
    UnreadableService,
    NoWait,
    UnreadableWait,
    UnreadableAbandoned,
    LeftAtOnce,
}

impl Reason {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Excluded => "matched by --exclude",
            Self::OtherWeekday => "outside --days",
            Self::SkippedDate => "on --skip-dates",
            Self::QuietDay => "on a day that looks closed",
            Self::BesideGap => "in a partly logged period",
            Self::LaterRow => "a later row of the same id",
            Self::Totals => "a row of totals",
            Self::ExtraCells => "more cells than the header",
            Self::NoTime => "no date or time",
            Self::UnreadableTime => "unreadable date or time",
            Self::NoCount => "no count",
            Self::UnreadableCount => "unreadable count",
            Self::NotServed => "not served",
            Self::NoService => "missing, zero or negative service time",
            Self::UnreadableService => "unreadable service time",
            Self::NoWait => "missing or negative wait",
            Self::UnreadableWait => "unreadable wait",
            Self::UnreadableAbandoned => "unreadable count of those who gave up",
            Self::LeftAtOnce => "gave up without waiting",
        }
    }

    /// The one estimate that the row is left out of, or `None` for all of them.
    pub(crate) fn estimate(self) -> Option<&'static str> {
        match self {
            Self::NotServed | Self::NoService | Self::UnreadableService => Some("service"),
            Self::NoWait | Self::UnreadableWait | Self::UnreadableAbandoned | Self::LeftAtOnce => {
                Some("patience")
            }
            _ => None,
        }
    }

    /// What to do when this happens so often that the file must have been misunderstood.
    pub(super) fn remedy(self) -> Option<&'static str> {
        Some(match self {
            Self::ExtraCells => "put quotes round values that hold the delimiter, such as \"1,5\"",
            Self::NoTime => "check --date and --time",
            Self::UnreadableTime => {
                "a row needs a time of day, such as 09:30: name its column with --time, or describe \
                 the spelling with --date-format (such as \"%d.%m.%Y %H.%M\", or `excel` or \
                 `unix` for serial numbers)"
            }
            Self::UnreadableCount => "--count needs whole numbers from 0 to a billion",
            Self::UnreadableService => "--service needs durations, such as 200 or 0:03:20",
            Self::UnreadableWait => "--wait needs durations, such as 200 or 0:03:20",
            Self::UnreadableAbandoned => "with counts, --abandoned needs whole numbers",
            _ => return None,
        })
    }
}

#[derive(Debug, Default)]
pub(crate) struct LeftOut {
    pub(crate) rows: u64,
    /// The first line and its value.
    pub(super) example: Option<(u64, String)>,
}

#[derive(Debug, Default)]
pub(crate) struct Account {
    pub(crate) read: u64,
    pub(crate) left_out: BTreeMap<Reason, LeftOut>,
}

impl Account {
    pub(crate) fn add(&mut self, reason: Reason, rows: u64) {
        if rows > 0 {
            self.left_out.entry(reason).or_default().rows += rows;
        }
    }

    pub(super) fn add_line(&mut self, reason: Reason, line: u64, value: &str) {
        let entry = self.left_out.entry(reason).or_default();
        entry.rows += 1;
        entry.example.get_or_insert_with(|| (line, quoted(value)));
    }

    pub(crate) fn rows(&self, reason: Reason) -> u64 {
        self.left_out.get(&reason).map_or(0, |entry| entry.rows)
    }

    /// The rows that count as arrivals.
    pub(crate) fn used(&self) -> u64 {
        let whole = self
            .left_out
            .iter()
            .filter(|(reason, _)| reason.estimate().is_none());
        self.read - whole.map(|(_, entry)| entry.rows).sum::<u64>()
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        self.left_out.iter().map(|(reason, entry)| {
            let (rows, why) = (counted(entry.rows, "row"), reason.words());
            let first = match &entry.example {
                Some((line, value)) => format!(" (first on line {line}: {value})"),
                None => String::new(),
            };
            match reason.estimate() {
                Some(what) => format!("Left out of {what} only, {rows}: {why}{first}."),
                None => format!("Left out {rows}: {why}{first}."),
            }
        })
    }
}
