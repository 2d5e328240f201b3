//! The discrete-event engine.
//!
//! A [`system`] is a [`world`] with [`station`]s in it, each of which keeps a [`tally`], and
//! in a network a [`router`] between them. This file
//! runs the models of a replication by turns, so that each finds the draws that the first has made.

mod days;
mod per_class;
mod router;
mod station;
mod steady_state;
mod system;
mod tally;
mod trace;
mod transient;
mod whole_network;
mod world;

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;

use fuzzyq_model::StructuralAnalysis;
use fuzzyq_queue::{Average, Measure};

use crate::{Observation, Replication, Run, SimulationError};
pub use station::LoggedCustomer;
use steady_state::{SteadyState, measured};
pub(crate) use system::most_events_a_customer;
pub use trace::{LoggedDay, Trace, TracedPeriod};
use world::{Draws, SharedDraws};

/// The arrivals in one turn: enough to repay fetching a model's state, and few enough for their
/// draws to stay in the processor's cache.
const TURN: u64 = 4096;

/// A model with more customers and scheduled events than this runs to its end at once, so that the memory of
/// many such is never needed together.
const LARGE: usize = 16_384;

/// The draws of more stations than this would take too much memory to keep for others.
const MOST_SHARING: usize = 20;

/// For each model, its replications.
pub(crate) fn simulate(
    run: &Run,
    cancelled: &AtomicBool,
) -> Result<Vec<Vec<Replication>>, SimulationError> {
    let models: Vec<_> = run
        .observable_models()
        .map(StructuralAnalysis::new)
        .collect();
    let mut results = vec![Vec::new(); models.len()];
    for number in run.replications.clone() {
        let replications = replicate(run, &models, number, cancelled)?;
        for (all, replication) in results.iter_mut().zip(replications) {
            all.push(replication);
        }
    }
    Ok(results)
}

/// One replication of each model.
fn replicate(
    run: &Run,
    models: &[StructuralAnalysis],
    number: u32,
    cancelled: &AtomicBool,
) -> Result<Vec<Replication>, SimulationError> {
    let (first, stations) = (models[0].model(), models[0].stations().len());
    if let Some(day) = first.day() {
        let draws = || Draws::new(run.stream(number), None);
        let days = |analysis: &StructuralAnalysis| {
            days::replicate(
                run,
                analysis,
                analysis.model().day().unwrap_or(day),
                draws(),
                cancelled,
            )
        };
        return models.iter().map(days).collect();
    }
    let shared = (models.len() > 1 && stations <= MOST_SHARING).then(SharedDraws::default);
    let fresh_draws = || Draws::new(run.stream(number), shared.clone());
    let mut results = vec![blank(run); models.len()];
    let is_transient = |measure: &Measure| measure.kind.traits().average == Average::OverHistories;
    if run.measures.iter().all(is_transient) {
        for (model, result) in models.iter().zip(&mut results) {
            transient::observe(
                run,
                model,
                fresh_draws(),
                &mut result.observations,
                cancelled,
            )?;
        }
        return Ok(results);
    }

    let mut paused: VecDeque<(usize, u64, Box<dyn SteadyState>)> = VecDeque::new();
    let mut unbegun = models.iter().enumerate().map(|(index, model)| {
        (
            index,
            0,
            steady_state::begin(run, model, fresh_draws(), cancelled),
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
                &models[index],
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
        ..Observation::default()
    };
    Replication {
        observations: vec![observation; run.checkpoints.len()],
        ..Replication::default()
    }
}

#[cfg(test)]
mod tests;
