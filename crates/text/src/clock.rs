//! Times of day, as scenarios, plans and messages write them.

use std::fmt;

/// The length of a day on the clock.
pub const SECONDS_A_DAY: u32 = 86_400;
/// The same day in minutes, by which periods are counted.
pub const MINUTES_A_DAY: usize = 24 * 60;

/// A time of day in whole seconds, from `00:00` to the `24:00` that ends the day.
///
/// It names no day. Whoever names periods adds that around it, as in `08:30+1`.
///
/// ```
/// use fuzzyq_text::ClockTime;
///
/// let opening = ClockTime::parse("8:30").unwrap();
/// assert_eq!(opening.seconds(), 30_600);
/// assert_eq!(opening.to_string(), "08:30");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClockTime(u32);

impl ClockTime {
    /// Reads `8:30`, `08:30:15` or `24:00`, with any spaces around the parts.
    pub fn parse(text: &str) -> Option<Self> {
        let parts = text.split(':').map(|part| part.trim().parse().ok());
        let (hours, minutes, seconds) = match parts.collect::<Option<Vec<u32>>>()?[..] {
            [hours @ ..24, minutes @ ..60] | [hours @ 24, minutes @ 0] => (hours, minutes, 0),
            [hours @ ..24, minutes @ ..60, seconds @ ..60] => (hours, minutes, seconds),
            _ => return None,
        };
        Some(Self(3600 * hours + 60 * minutes + seconds))
    }

    /// What the clock shows so many seconds after some midnight. Every midnight is `00:00`.
    pub fn after_midnight(seconds: u64) -> Self {
        Self((seconds % u64::from(SECONDS_A_DAY)) as u32)
    }

    /// The time so many minutes into one day, whose end is `24:00`. Later times wrap round.
    pub fn at_minute(minute: usize) -> Self {
        match minute {
            0..=MINUTES_A_DAY => Self(60 * minute as u32),
            _ => Self::at_minute(minute % MINUTES_A_DAY),
        }
    }

    /// The seconds since midnight. `24:00` is a midnight, so it gives 0.
    pub fn seconds(self) -> u32 {
        self.0 % SECONDS_A_DAY
    }

    /// The minute of the day that begins at this time. None begins at `08:30:15`, or at `24:00`.
    pub fn starting_minute(self) -> Option<u32> {
        (self.0 < SECONDS_A_DAY && self.0.is_multiple_of(60)).then_some(self.0 / 60)
    }

    /// `08:30:00`, for a column in which other times need their seconds.
    pub fn with_seconds(self) -> String {
        match self.0 % 60 {
            0 => format!("{self}:00"),
            _ => self.to_string(),
        }
    }
}

/// `08:30`, or `08:30:15` if the time is not a whole minute.
impl fmt::Display for ClockTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}", self.0 / 3600, self.0 / 60 % 60)?;
        match self.0 % 60 {
            0 => Ok(()),
            seconds => write!(f, ":{seconds:02}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_and_written() {
        for (text, seconds, minute, written) in [
            ("0:00", 0, Some(0), "00:00"),
            (" 8 : 30 ", 30_600, Some(510), "08:30"),
            ("08:30:00", 30_600, Some(510), "08:30"),
            ("23:59:59", 86_399, None, "23:59:59"),
            ("24:00", 0, None, "24:00"),
        ] {
            let time = ClockTime::parse(text).unwrap();
            assert_eq!((time.seconds(), time.starting_minute()), (seconds, minute));
            assert_eq!(time.to_string(), written);
        }
    }

    #[test]
    fn what_no_clock_shows_is_refused() {
        for text in [
            "", "8", "8:", "8:60", "24:01", "-1:00", "8:30:60", "1:2:3:4", "8:30+1",
        ] {
            assert_eq!(ClockTime::parse(text), None, "{text}");
        }
    }

    #[test]
    fn only_the_end_of_one_day_is_24_00() {
        assert_eq!(ClockTime::at_minute(1440).to_string(), "24:00");
        assert_eq!(ClockTime::at_minute(1441).to_string(), "00:01");
        assert_eq!(ClockTime::after_midnight(86_400).with_seconds(), "00:00:00");
        assert_eq!(ClockTime::after_midnight(86_415).with_seconds(), "00:00:15");
    }
}
