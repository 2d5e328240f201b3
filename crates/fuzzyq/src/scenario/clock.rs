//! The clock times of a day's periods. One that is n days or more after the start is written `08:00+n`.

use super::field::Field;
use super::units::Clock;
use crate::Error;

pub(super) const DAY: u64 = 86_400;

/// A day's periods, in whole seconds.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// Since midnight.
    pub(super) start: u64,
    pub(super) period: u64,
    pub(super) periods: usize,
}

/// The seconds since midnight of a time such as `8:30`, and the days after it.
pub(super) fn parse(text: &str) -> Option<(u64, u64)> {
    let (time, days) = text.split_once('+').unwrap_or((text, "0"));
    let parts: Vec<u64> = time
        .trim()
        .split(':')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let seconds = match parts[..] {
        [hours @ ..24, minutes @ ..60] | [hours @ 24, minutes @ 0] => 3600 * hours + 60 * minutes,
        [hours @ ..24, minutes @ ..60, seconds @ ..60] => 3600 * hours + 60 * minutes + seconds,
        _ => return None,
    };
    Some((seconds % DAY, days.trim().parse::<u32>().ok()?.into()))
}

impl Field<'_> {
    pub(super) fn clock_time(&self) -> Result<(u64, u64), Error> {
        (self.text().ok().and_then(parse))
            .ok_or_else(|| self.expected("a clock time in quotes, such as \"08:30\""))
    }

    /// A length of time in whole seconds.
    pub(super) fn seconds(&self, clock: Clock) -> Result<u64, Error> {
        let seconds = self.length(clock)? * clock.0.unwrap_or(1.0);
        (Some(seconds.round())
            .filter(|whole| (whole - seconds).abs() < 1e-6 && (1.0..1e12).contains(whole)))
        .map(|whole| whole as u64)
        .ok_or_else(|| self.expected("a whole number of seconds"))
    }
}

impl Grid {
    /// The clock time at which so many periods have passed.
    pub(super) fn label(self, periods: usize) -> String {
        let passed = periods as u64 * self.period;
        let (time, days) = ((self.start + passed) % DAY, passed / DAY);
        let mut label = format!("{:02}:{:02}", time / 3600, time / 60 % 60);
        if !(self.start.is_multiple_of(60) && self.period.is_multiple_of(60)) {
            label += &format!(":{:02}", time % 60);
        }
        if days > 0 && self.periods as u64 * self.period > DAY {
            label += &format!("+{days}");
        }
        label
    }

    /// The seconds from the start to a clock time.
    pub(super) fn offset(self, (time, days): (u64, u64)) -> u64 {
        (time + DAY - self.start) % DAY + days * DAY
    }

    /// So many seconds as a whole number of periods.
    pub(super) fn whole_periods(self, seconds: u64, field: &Field) -> Result<usize, Error> {
        match seconds % self.period {
            0 => Ok((seconds / self.period) as usize),
            _ => Err((field.error(format!("{} is off the grid of periods", field.node.to_json())))
                .help(format!("the periods start at {}, {} and so on; choose a shorter `period`, or keep to these", self.label(0), self.label(1)))),
        }
    }
}
