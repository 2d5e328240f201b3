//! How far a run has come, and how long the rest should take.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Until this share of the work is done, its pace says less than the forecast does.
const TELLING: f64 = 0.02;

pub(crate) struct Progress<'a> {
    on_units: Option<&'a (dyn Fn(u64, u64) + Sync)>,
    on_time_left: Option<&'a (dyn Fn(Duration) + Sync)>,
    start: Instant,
    /// The seconds that the whole run should take on one core.
    forecast: f64,
    totals: Mutex<Totals>,
}

#[derive(Default, Clone, Copy)]
struct Totals {
    units_done: u64,
    units_known: u64,
    seconds_done: f64,
    seconds_known: f64,
}

impl<'a> Progress<'a> {
    /// Starts the clock, and reports the forecast.
    pub(crate) fn start(
        on_units: Option<&'a (dyn Fn(u64, u64) + Sync)>,
        on_time_left: Option<&'a (dyn Fn(Duration) + Sync)>,
        forecast: f64,
    ) -> Self {
        let progress = Self {
            on_units,
            on_time_left,
            start: Instant::now(),
            forecast,
            totals: Mutex::default(),
        };
        progress.report_time_left(Totals::default());
        progress
    }

    /// Takes note of some new units, and gives the seconds that each counts for.
    pub(super) fn begin(&self, estimates: Vec<Option<f64>>) -> Vec<f64> {
        let mut shares = Vec::new();
        self.update(|totals| {
            let equal = (self.forecast - totals.seconds_known).max(0.0) / estimates.len() as f64;
            shares.extend(estimates.iter().map(|seconds| seconds.unwrap_or(equal)));
            totals.units_known += shares.len() as u64;
            totals.seconds_known += shares.iter().sum::<f64>();
        });
        shares
    }

    pub(super) fn finish(&self, units: usize, seconds: f64) {
        self.update(|totals| {
            totals.units_done += units as u64;
            totals.seconds_done += seconds;
        });
    }

    fn update(&self, change: impl FnOnce(&mut Totals)) {
        let totals = {
            let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
            change(&mut totals);
            *totals
        };
        self.on_units
            .iter()
            .for_each(|report| report(totals.units_done, totals.units_known));
        self.report_time_left(totals);
    }

    fn report_time_left(&self, totals: Totals) {
        let (elapsed, threads) = (
            self.start.elapsed().as_secs_f64(),
            rayon::current_num_threads(),
        );
        let left = seconds_left(totals, self.forecast, elapsed, threads as f64);
        let left = Duration::try_from_secs_f64(left).unwrap_or(Duration::MAX);
        self.on_time_left.iter().for_each(|report| report(left));
    }
}

fn seconds_left(totals: Totals, forecast: f64, elapsed: f64, threads: f64) -> f64 {
    let all = forecast.max(totals.seconds_known);
    let left = if totals.seconds_done > TELLING * all {
        elapsed * (all / totals.seconds_done - 1.0)
    } else {
        all / threads - elapsed
    };
    left.max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pace_so_far_corrects_the_forecast() {
        let after = |seconds_done, seconds_known| Totals {
            seconds_done,
            seconds_known,
            ..Totals::default()
        };
        assert_eq!(seconds_left(after(0.0, 0.0), 100.0, 10.0, 2.0), 40.0);
        assert_eq!(seconds_left(after(25.0, 50.0), 100.0, 60.0, 2.0), 180.0);
        assert_eq!(seconds_left(after(100.0, 200.0), 100.0, 60.0, 2.0), 60.0);
    }
}
