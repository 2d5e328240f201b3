//! The discrete-event engine.
//!
//! A [`system`] is a [`world`] with [`station`]s in it, each of which keeps a [`tally`]. This file
//! runs one replication.

mod per_class;
mod quantiles;
mod station;
mod system;
mod tally;
mod world;

use std::sync::atomic::AtomicBool;

use fuzzyq_queue::{Kind, Queue};

use crate::run::counts_customers;
use crate::{Observation, Replication, Run, SimulationError};
use station::{FULL, LEAN, can_be_lean};
use system::System;
use world::Draws;

/// Measured customers are followed until they leave, but for no more arrivals than the run has had,
/// and this many more.
const EXTRA_DRAIN: u64 = 5000;

pub(crate) fn replicate(
    run: &Run,
    queue: &Queue<f64>,
    number: u32,
    cancelled: &AtomicBool,
) -> Result<Replication, SimulationError> {
    let draws = Draws::new(run.stream(number));
    let (mut replication, mut draws) = if run
        .measures
        .iter()
        .all(|m| matches!(m.kind, Kind::AllBusyAt(_)))
    {
        let blank = Observation {
            values: vec![f64::NAN; run.measures.len()],
            controls: [0.0; 2],
        };
        let replication = Replication {
            observations: vec![blank; run.checkpoints.len()],
            ..Replication::default()
        };
        (replication, draws)
    } else if can_be_lean(queue, &run.measures) {
        steady_state::<LEAN>(run, queue, draws, cancelled)?
    } else {
        steady_state::<FULL>(run, queue, draws, cancelled)?
    };
    for (index, measure) in run.measures.iter().enumerate() {
        if let Kind::AllBusyAt(time) = measure.kind {
            let shares;
            (shares, draws) = from_empty(run, queue, time, draws, cancelled)?;
            (replication.observations.iter_mut().zip(shares))
                .for_each(|(o, share)| o.values[index] = share);
        }
    }
    Ok(replication)
}

fn steady_state<const EXTRAS: bool>(
    run: &Run,
    queue: &Queue<f64>,
    draws: Draws,
    cancelled: &AtomicBool,
) -> Result<(Replication, Draws), SimulationError> {
    let mut system = System::<EXTRAS>::new(queue, &run.measures, draws);
    let observe = |system: &mut System<EXTRAS>, customers| {
        let now = system.world.now();
        system.tally().observe(&run.measures, now, customers)
    };
    let customers = run.checkpoints[run.checkpoints.len() - 1];
    system
        .world
        .customers
        .follow(run.warmup..run.warmup + customers);
    system.run_while(cancelled, |world| world.customers.arrived() < run.warmup)?;
    let now = system.world.now();
    system.tally().start(now);
    let backlog_before = system.tally().backlog();

    let mut observations = Vec::new();
    for &checkpoint in &run.checkpoints {
        let end = run.warmup + checkpoint;
        system.run_while(cancelled, |world| world.customers.arrived() < end)?;
        observations.push(observe(&mut system, checkpoint));
    }
    let growth = system
        .tally()
        .backlog()
        .into_iter()
        .zip(backlog_before)
        .take(queue.classes.len())
        .map(|(after, before)| after - before)
        .collect();

    let follows = run
        .measures
        .iter()
        .any(|measure| counts_customers(measure.kind));
    let last_arrival = if follows {
        2 * system.world.customers.arrived() + EXTRA_DRAIN
    } else {
        0
    };
    system.run_while(cancelled, |world| {
        world.customers.any_followed() && world.customers.arrived() < last_arrival
    })?;
    system.record_those_present();
    let cut_short = follows && system.world.customers.any_followed();
    let drained = observe(&mut system, customers).values;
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
    let replication = Replication {
        observations,
        growth,
        cut_short,
    };
    Ok((replication, system.world.draws))
}

/// At each checkpoint, the share of fresh starts that had every server busy at `time`. There are as
/// many starts as the checkpoint's customers pay for.
fn from_empty(
    run: &Run,
    queue: &Queue<f64>,
    time: f64,
    mut draws: Draws,
    cancelled: &AtomicBool,
) -> Result<(Vec<f64>, Draws), SimulationError> {
    let members = queue.members();
    let arrivals = members * time * queue.flow();
    if arrivals > 1e6 {
        return Err(SimulationError::TooFarAhead);
    }
    let cost = members + arrivals + queue.vacation.map_or(0.0, |_| queue.servers.count());
    let (mut starts, mut busy, mut shares) = (0.0, 0.0, Vec::new());
    for &checkpoint in &run.checkpoints {
        while starts * cost < checkpoint as f64 {
            let mut system = System::<FULL>::new(queue, &[], draws);
            system.run_while(cancelled, |world| world.next_event_time() <= time)?;
            busy += f64::from(system.tally().serving() == queue.servers.count());
            starts += 1.0;
            draws = system.world.draws;
        }
        shares.push(busy / starts);
    }
    Ok((shares, draws))
}

#[cfg(test)]
mod tests;
