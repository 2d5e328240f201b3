//! One replication of a day: the same day many times over, each from its start or from the last.

use std::sync::atomic::AtomicBool;

use fuzzyq_model::{Day, StructuralAnalysis};
use fuzzyq_queue::Queue;

use super::station::FULL;
use super::system::{System, Until};
use super::world::Draws;
use crate::{Replication, Run, SimulationError};

/// A period ends this many instants early, so that servers change before anything else at its end.
pub(super) const EARLY: f64 = 8.0;

struct DayRun<'a> {
    system: System<FULL>,
    day: &'a Day<f64>,
    /// Each station in each period.
    stations: Vec<Vec<Queue<f64>>>,
    /// How many periods have begun, if each has streams of its own.
    parts: Option<u64>,
    cancelled: &'a AtomicBool,
}

pub(super) fn replicate(
    run: &Run,
    analysis: &StructuralAnalysis,
    day: &Day<f64>,
    draws: Draws,
    cancelled: &AtomicBool,
) -> Result<Replication, SimulationError> {
    let model = analysis.model();
    let mut days = DayRun {
        system: System::new(analysis, &run.measures, draws),
        day,
        stations: (0..model.stations.len())
            .map(|s| model.station_by_period(s))
            .collect(),
        parts: run.pairs_periods.then_some(0),
        cancelled,
    };
    for _ in 0..run.warmup_days(day) {
        days.pass(false)?;
    }
    days.system.world.customers.follow(0..u64::MAX);
    let (before, mut done) = (days.system.backlog(), 0);
    let mut replication = Replication::default();
    for &checkpoint in &run.checkpoints {
        for _ in done..day.days_for(checkpoint) {
            days.pass(true)?;
        }
        done = day.days_for(checkpoint);
        if Some(&checkpoint) == run.checkpoints.last() {
            let after = days.system.backlog().into_iter();
            replication.growth = after
                .zip(&before)
                .map(|(after, before)| after - before)
                .collect();
            replication.cut_short = days.drain(done)?;
        }
        let mut observation = days.system.observe(&run.measures, checkpoint);
        observation.controls = [0.0; 2];
        replication.observations.push(observation);
    }
    Ok(replication)
}

impl DayRun<'_> {
    /// One whole day.
    fn pass(&mut self, is_measured: bool) -> Result<(), SimulationError> {
        self.system.restart_clock();
        for period in 0..self.day.periods {
            let System {
                world,
                stations,
                router,
                ..
            } = &mut self.system;
            world.period = period as u16;
            if let Some(parts) = &mut self.parts {
                *parts += 1;
                world.draws.begin_part(*parts);
            }
            for (station, queues) in stations.iter_mut().zip(&self.stations) {
                station.open_period(world, &queues[period], self.day.keeps_durations());
            }
            (router.iter_mut()).for_each(|router| router.journeys.open_period(1.0, world.now()));
            for _ in 0..if period == 0 { self.day.present } else { 0 } {
                stations[0].place(world, 0);
            }

            let end = (period + 1) as f64 * self.day.period - EARLY * world.instant();
            self.system.run(Until::Time(end), self.cancelled)?;
            let System {
                world,
                stations,
                router,
                ..
            } = &mut self.system;
            world.pass_time_to(end);
            let now = world.now();
            if is_measured {
                (stations.iter_mut())
                    .for_each(|station| station.tally(world).post_period(period as u16, now));
                (router.iter_mut())
                    .for_each(|router| router.journeys.post_period(period as u16, now));
            }
        }
        if self.day.repeats {
            Ok(())
        } else {
            self.close()
        }
    }

    /// Stops the arrivals, and runs until all have gone.
    fn close(&mut self) -> Result<(), SimulationError> {
        for (station, queues) in self.system.stations.iter_mut().zip(&self.stations) {
            station.close(&mut self.system.world, queues[0].classes.len());
        }
        self.system
            .run(Until::Time(f64::INFINITY), self.cancelled)?;
        match self.system.world.customers.any_present() {
            true => Err(SimulationError::Stuck),
            false => Ok(()),
        }
    }

    /// Follows the measured customers for up to so many more days, and says whether some stayed on.
    fn drain(&mut self, most_days: u64) -> Result<bool, SimulationError> {
        self.system.world.customers.follow(0..0);
        for _ in 0..most_days {
            if !self.system.world.customers.any_followed() {
                break;
            }
            self.pass(false)?;
        }
        self.system.record_those_present();
        Ok(self.system.world.customers.any_followed())
    }
}
