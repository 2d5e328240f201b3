//! The periods of a day. Everywhere else a period is its number from 0, and only here a clock time.

use fuzzyq_text::{ClockTime, SECONDS_A_DAY};
use serde::{Deserialize, Serialize};

/// A day's periods, in whole seconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grid {
    /// When the first starts, since midnight.
    pub start: u64,
    /// The length of each.
    pub period: u64,
    /// How many there are.
    pub periods: usize,
}

impl Grid {
    /// The seconds of a day on the clock.
    pub const DAY: u64 = SECONDS_A_DAY as u64;

    /// The length of a period in hours.
    pub fn hours(self) -> f64 {
        self.period as f64 / 3600.0
    }

    /// How many whole days pass before a period starts, if the periods span more than one.
    pub fn days_before(self, period: usize) -> Option<u64> {
        (self.periods as u64 * self.period > Self::DAY)
            .then(|| period as u64 * self.period / Self::DAY)
    }

    /// The clock time at which a period starts. One that is n days or more after the first is `08:00+n`.
    pub fn label(self, period: usize) -> String {
        let time = ClockTime::after_midnight(self.start + period as u64 * self.period);
        let time = match self.start.is_multiple_of(60) && self.period.is_multiple_of(60) {
            true => time.to_string(),
            false => time.with_seconds(),
        };
        match self.days_before(period) {
            Some(days @ 1..) => format!("{time}+{days}"),
            _ => time,
        }
    }

    /// The label for a sentence, which spells the day out where there are several.
    pub fn in_words(self, period: usize) -> String {
        match self.days_before(period) {
            Some(days) => format!("{} (day {})", self.label(period), days + 1),
            None => self.label(period),
        }
    }
}
