//! The discrete-event engine.
//!
//! [`station`] holds the plain queue: customers join, are served and leave. Each feature has a file
//! of its own, with its state and the events it handles. This file runs one replication.

mod arrivals;
mod breakdown;
mod calendar;
mod customers;
mod draws;
mod line;
mod patience;
mod preemption;
mod probes;
mod quantiles;
mod retrial;
mod station;
mod tally;
mod vacation;

use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_queue::{Kind, Queue};

use crate::run::counts_customers;
use crate::{Observation, Replication, Run, SimulationError};
use draws::Draws;
use probes::Probes;
use station::{FULL, LEAN, Station, has_extras};

/// Measured customers are followed until they leave, but for no more arrivals than the run has had,
/// and this many more.
const EXTRA_DRAIN: u64 = 5000;

pub(crate) fn replicate(
    run: &Run,
    queue: &Queue<f64>,
    number: u32,
    cancelled: &AtomicBool,
) -> Result<Replication, SimulationError> {
    let mut draws = Draws::new(queue, run.stream(number));
    let mut replication = if run
        .measures
        .iter()
        .all(|m| matches!(m.kind, Kind::AllBusyAt(_)))
    {
        let blank = Observation {
            values: vec![f64::NAN; run.measures.len()],
            controls: [0.0; 2],
        };
        Replication {
            observations: vec![blank; run.checkpoints.len()],
            ..Replication::default()
        }
    } else if has_extras(queue) || Probes::are_needed(&run.measures) {
        steady_state::<FULL>(run, queue, &mut draws, cancelled)?
    } else {
        steady_state::<LEAN>(run, queue, &mut draws, cancelled)?
    };
    for (index, measure) in run.measures.iter().enumerate() {
        if let Kind::AllBusyAt(time) = measure.kind {
            let shares = from_empty(run, queue, time, &mut draws, cancelled)?;
            (replication.observations.iter_mut().zip(shares))
                .for_each(|(o, share)| o.values[index] = share);
        }
    }
    Ok(replication)
}

fn steady_state<const EXTRAS: bool>(
    run: &Run,
    queue: &Queue<f64>,
    draws: &mut Draws,
    cancelled: &AtomicBool,
) -> Result<Replication, SimulationError> {
    let mut station = Station::<EXTRAS>::new(queue, &run.measures, draws);
    let customers = run.checkpoints[run.checkpoints.len() - 1];
    station.measured = run.warmup..run.warmup + customers;
    station.run_while(cancelled, |station| station.arrived < run.warmup)?;
    station.tally.start(station.now);
    let backlog_before = station.tally.backlog();

    let mut observations = Vec::new();
    for &checkpoint in &run.checkpoints {
        station.run_while(cancelled, |station| {
            station.arrived < run.warmup + checkpoint
        })?;
        observations.push(station.tally.observe(station.now, checkpoint));
    }
    let growth = station
        .tally
        .backlog()
        .into_iter()
        .zip(backlog_before)
        .take(station.queue.classes.len())
        .map(|(after, before)| after - before)
        .collect();

    let follows = run
        .measures
        .iter()
        .any(|measure| counts_customers(measure.kind));
    let last_arrival = if follows {
        2 * station.arrived + EXTRA_DRAIN
    } else {
        0
    };
    station.run_while(cancelled, |station| {
        station.followed > 0 && station.arrived < last_arrival
    })?;
    let cut_short = follows && station.followed > 0;
    station.record_those_present();
    let drained = station.tally.observe(station.now, customers).values;
    let last = observations.len() - 1;
    for ((value, drained), measure) in observations[last]
        .values
        .iter_mut()
        .zip(drained)
        .zip(&run.measures)
    {
        if counts_customers(measure.kind) {
            *value = drained;
        }
    }
    Ok(Replication {
        observations,
        growth,
        cut_short,
    })
}

/// At each checkpoint, the share of fresh starts that had every server busy at `time`. There are as
/// many starts as the checkpoint's customers pay for.
fn from_empty(
    run: &Run,
    queue: &Queue<f64>,
    time: f64,
    draws: &mut Draws,
    cancelled: &AtomicBool,
) -> Result<Vec<f64>, SimulationError> {
    let members = queue.members();
    let arrivals = members * time * queue.flow();
    if arrivals > 1e6 {
        return Err(SimulationError::TooFarAhead);
    }
    let cost = members + arrivals + queue.vacation.map_or(0.0, |_| queue.servers.count());
    let (mut starts, mut busy) = (0.0, 0.0);
    let share_at = |&checkpoint: &u64| {
        while starts * cost < checkpoint as f64 {
            let mut station = Station::<FULL>::new(queue, &[], draws);
            station.run_while(cancelled, |station| station.next_event_time() <= time)?;
            busy += f64::from(station.tally.serving() == queue.servers.count());
            starts += 1.0;
        }
        Ok(busy / starts)
    };
    run.checkpoints.iter().map(share_at).collect()
}

impl<const EXTRAS: bool> Station<'_, EXTRAS> {
    #[inline(never)]
    fn run_while(
        &mut self,
        cancelled: &AtomicBool,
        going: impl Fn(&mut Self) -> bool,
    ) -> Result<(), SimulationError> {
        while going(self) {
            if self.events.is_multiple_of(1 << 12) {
                if cancelled.load(Ordering::Relaxed) {
                    return Err(SimulationError::Cancelled);
                }
                if self.events > 1000 * (self.arrived + 10_000) {
                    return Err(SimulationError::TooManyEvents);
                }
            }
            self.step();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
