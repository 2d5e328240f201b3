//! The discrete-event engine.
//!
//! A [`system`] is a [`world`] with [`station`]s in it, each of which keeps a [`tally`]. This file
//! runs the queues of a replication by turns, so that each finds the draws that the first has made.

mod per_class;
mod station;
mod steady_state;
mod system;
mod tally;
mod transient;
mod world;

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;

use fuzzyq_queue::{Average, Measure, Queue};

use crate::{Observation, Replication, Run, SimulationError};
use steady_state::{SteadyState, measured};
use world::{Draws, SharedDraws};

/// The arrivals in one turn: enough to repay fetching a queue's state, and few enough for their
/// draws to stay in the processor's cache.
const TURN: u64 = 4096;

/// A queue with more customers and alarms than this runs to its end at once, so that the memory of
/// many such is never needed together.
const LARGE: usize = 16_384;

/// For each queue, its replications.
pub(crate) fn simulate(
    run: &Run,
    cancelled: &AtomicBool,
) -> Result<Vec<Vec<Replication>>, SimulationError> {
    let queues: Vec<_> = run.observable_queues().collect();
    let mut results = vec![Vec::new(); queues.len()];
    for number in run.replications.clone() {
        let replications = replicate(run, &queues, number, cancelled)?;
        for (all, replication) in results.iter_mut().zip(replications) {
            all.push(replication);
        }
    }
    Ok(results)
}

/// One replication of each queue.
fn replicate(
    run: &Run,
    queues: &[Queue<f64>],
    number: u32,
    cancelled: &AtomicBool,
) -> Result<Vec<Replication>, SimulationError> {
    let shared = (queues.len() > 1).then(SharedDraws::default);
    let fresh_draws = || Draws::new(run.stream(number), shared.clone());
    let mut results = vec![blank(run); queues.len()];
    let is_transient = |measure: &Measure| measure.kind.traits().average == Average::OverHistories;
    if run.measures.iter().all(is_transient) {
        for (queue, result) in queues.iter().zip(&mut results) {
            transient::observe(
                run,
                queue,
                fresh_draws(),
                &mut result.observations,
                cancelled,
            )?;
        }
        return Ok(results);
    }

    let mut paused: VecDeque<(usize, u64, Box<dyn SteadyState>)> = VecDeque::new();
    let mut unbegun = queues.iter().enumerate().map(|(index, queue)| {
        (
            index,
            0,
            steady_state::begin(run, queue, fresh_draws(), cancelled),
        )
    });
    while let Some((index, arrived, mut state)) = unbegun.next().or_else(|| paused.pop_front()) {
        let arrived = arrived + TURN;
        state.advance_to(arrived)?;
        if arrived < run.warmup + measured(run) && state.size() <= LARGE {
            paused.push_back((index, arrived, state));
        } else {
            let (mut result, draws) = state.finish()?;
            transient::observe(
                run,
                &queues[index],
                draws,
                &mut result.observations,
                cancelled,
            )?;
            results[index] = result;
        }
    }
    Ok(results)
}

/// A replication in which nothing has been observed.
fn blank(run: &Run) -> Replication {
    let observation = Observation {
        values: vec![f64::NAN; run.measures.len()],
        controls: [0.0; 2],
    };
    Replication {
        observations: vec![observation; run.checkpoints.len()],
        ..Replication::default()
    }
}

#[cfg(test)]
mod tests;
