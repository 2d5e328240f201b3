//! A plan's periods on the clock.

use crate::Error;

pub(crate) const DAY: u32 = 86_400;

/// In whole seconds, and at most a day long.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    /// After midnight.
    pub(crate) start: u32,
    pub(crate) period: u32,
    pub(crate) periods: usize,
    /// Whether one day runs into the next.
    pub(crate) repeats: bool,
}

impl Grid {
    pub(super) fn checked(self) -> Result<Self, Error> {
        let length = u64::from(self.period) * self.periods as u64;
        if length == 0 || length > DAY.into() || (self.repeats && length < DAY.into()) {
            return Err(Error::input(format!(
                "the plan lasts {} h, and a log is replayed a day at a time; give it 24 h at most, \
                 and exactly that with repeat = true",
                length as f64 / 3600.0
            )));
        }
        Ok(self)
    }

    /// The clock time at which so many periods have passed.
    pub(crate) fn label(self, periods: usize) -> String {
        let time = (self.start + periods as u32 * self.period) % DAY;
        let label = format!("{:02}:{:02}", time / 3600, time / 60 % 60);
        match time % 60 {
            0 => label,
            seconds => format!("{label}:{seconds:02}"),
        }
    }

    pub(crate) fn hours(self) -> f64 {
        f64::from(self.period) / 3600.0
    }
}

/// The seconds after midnight of `8:30` or `08:30:15`.
pub(super) fn clock_time(text: &str) -> Option<u32> {
    let parts: Option<Vec<u32>> = text
        .trim()
        .split(':')
        .map(|part| part.parse().ok())
        .collect();
    match parts?[..] {
        [hours @ ..24, minutes @ ..60] => Some(3600 * hours + 60 * minutes),
        [hours @ ..24, minutes @ ..60, seconds @ ..60] => {
            Some(3600 * hours + 60 * minutes + seconds)
        }
        _ => None,
    }
}

/// The longest step that all these numbers of seconds are multiples of; 0 if all are 0.
pub(crate) fn common_step(seconds: impl Iterator<Item = u32>) -> u32 {
    seconds.fold(0, |mut step, mut rest| {
        while rest > 0 {
            (step, rest) = (rest, step % rest);
        }
        step
    })
}
