//! Clock times and lengths on a day's grid. A time n days after the first is written `08:00+n`.

use fuzzyq_study::{Grid, Refusal};
use fuzzyq_text::ClockTime;

use crate::field::Field;
use crate::units::TimeScale;

/// The seconds since midnight of a time such as `8:30`, and the days after it.
pub(crate) fn parse(text: &str) -> Option<(u64, u64)> {
    let (time, days) = text.split_once('+').unwrap_or((text, "0"));
    let days: u32 = days.trim().parse().ok()?;
    Some((ClockTime::parse(time)?.seconds().into(), days.into()))
}

impl Field<'_> {
    pub(crate) fn clock_time(&self) -> Result<(u64, u64), Refusal> {
        (self.text().ok().and_then(parse))
            .ok_or_else(|| self.expected("a clock time in quotes, such as \"08:30\""))
    }

    /// A length of time in whole seconds.
    pub(crate) fn seconds(&self, time_scale: TimeScale) -> Result<u64, Refusal> {
        let seconds = self.length(time_scale)? * time_scale.0.unwrap_or(1.0);
        (Some(seconds.round())
            .filter(|whole| (whole - seconds).abs() < 1e-6 && (1.0..1e12).contains(whole)))
        .map(|whole| whole as u64)
        .ok_or_else(|| self.expected("a whole number of seconds"))
    }

    /// A length of time in whole periods.
    pub(crate) fn periods(&self, grid: Grid, time_scale: TimeScale) -> Result<usize, Refusal> {
        self.on_grid(grid, self.seconds(time_scale)?)
    }

    /// The period that starts at this clock time.
    pub(crate) fn period_starting(&self, grid: Grid) -> Result<usize, Refusal> {
        let (time, days) = self.clock_time()?;
        self.on_grid(
            grid,
            (time + Grid::DAY - grid.start) % Grid::DAY + days * Grid::DAY,
        )
    }

    fn on_grid(&self, grid: Grid, seconds: u64) -> Result<usize, Refusal> {
        if seconds.is_multiple_of(grid.period) {
            return Ok((seconds / grid.period) as usize);
        }
        let (first, second) = (grid.label(0), grid.label(1));
        Err((self.error(format!("{} is off the grid of periods", self.node.to_json())))
            .help(format!("the periods start at {first}, {second} and so on; choose a shorter `period`, or keep to these")))
    }
}
