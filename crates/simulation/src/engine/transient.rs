//! The state at a given time, over many starts from empty.

use std::sync::atomic::AtomicBool;

use fuzzyq_model::StructuralAnalysis;
use fuzzyq_queue::{Kind, Queue};

use super::station::FULL;
use super::system::{System, Until};
use super::world::Draws;
use crate::{Observation, Run, SimulationError};

/// The most arrivals in one start. By then the steady state answers as well.
const MOST_ARRIVALS: f64 = 1e6;

/// Fills in each `p_all_busy_at`: the share of starts that had every server busy at its time. There
/// are as many starts as the checkpoint's customers pay for.
pub(super) fn observe(
    run: &Run,
    analysis: &StructuralAnalysis,
    mut draws: Draws,
    observations: &mut [Observation],
    cancelled: &AtomicBool,
) -> Result<(), SimulationError> {
    let queue = &analysis.model().stations[0];
    for (index, measure) in run.measures.iter().enumerate() {
        let Kind::AllBusyAt(time) = measure.kind else {
            continue;
        };
        let cost = cost_of_start(queue, time)?;
        let (mut starts, mut busy) = (0.0, 0.0);
        for (&checkpoint, observation) in run.checkpoints.iter().zip(&mut *observations) {
            while starts * cost < checkpoint as f64 {
                let mut system = System::<FULL>::new(analysis, &[], draws);
                system.run(Until::Time(time.next_up()), cancelled)?;
                busy +=
                    f64::from(system.stations[0].tally_so_far().serving() == queue.server_count());
                starts += 1.0;
                draws = system.world.draws;
            }
            observation.values[index] = busy / starts;
        }
    }
    Ok(())
}

/// What one start from empty costs, in customers.
fn cost_of_start(queue: &Queue<f64>, time: f64) -> Result<f64, SimulationError> {
    let members = queue.members();
    let arrivals = members * time * queue.flow();
    if arrivals > MOST_ARRIVALS {
        return Err(SimulationError::TooFarAhead);
    }
    Ok(members + arrivals + queue.vacation.map_or(0.0, |_| queue.server_count()))
}
