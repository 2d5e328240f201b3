//! How many customers to discard at the start of each replication.

use fuzzyq_convergence::truncation;
use fuzzyq_fuzzy::{Level, evenly_spaced};
use fuzzyq_model::StructuralAnalysis;
use fuzzyq_simulation::{LANES, Run};
use fuzzyq_study::{Simulation, limits};

use super::Draws;
use crate::Error;
use crate::family::Family;
use crate::workers::Workers;

const BATCHES: u64 = 32;

impl Family {
    /// Theory proposes a length for the slowest member. That length is then doubled until
    /// a trial run of it shows its start-up ending within the first quarter.
    pub(crate) fn automatic_warmup(
        &self,
        effort: Simulation,
        seed: u64,
        workers: Workers,
    ) -> Result<u64, Error> {
        let customers = effort.customers;
        let members = evenly_spaced(21)
            .into_iter()
            .filter_map(|alpha| self.heaviest(Level::At(alpha)));
        let Some((analysis, measure)) = members
            .filter_map(|analysis| Some((analysis.clone(), analysis.warmup_measure()?)))
            .max_by(|a, b| a.0.relaxation_time().total_cmp(&b.0.relaxation_time()))
        else {
            return Ok(customers.min(1000));
        };
        let longest = longest(&analysis, customers);
        let mut length = proposed(analysis.relaxation_time(), effort) as u64;
        // A day's own rhythm would hide its start-up from the trial.
        while 2 * length <= longest && analysis.model().day().is_none() {
            let trial = Run {
                seed,
                study: Draws::Warmup as u8,
                pairs_periods: false,
                replications: 0..LANES as u32,
                warmup: 0,
                checkpoints: (1..=BATCHES)
                    .map(|batch| batch * (length / BATCHES))
                    .collect(),
                measures: vec![measure],
                models: vec![analysis.model().clone()],
            };
            let replications = workers.map(vec![trial])?.concat().concat();
            let total = |batches: usize| match batches.checked_sub(1) {
                Some(last) => {
                    batches as f64
                        * replications
                            .iter()
                            .map(|r| r.observations[last].values[0])
                            .sum::<f64>()
                }
                None => 0.0,
            };
            let batch_means: Vec<f64> = (0..BATCHES as usize)
                .map(|batch| total(batch + 1) - total(batch))
                .collect();
            if truncation(&batch_means) <= batch_means.len() / 4 {
                break;
            }
            length *= 2;
        }
        Ok(length.min(longest))
    }
}

/// Ten relaxation times, or five for a rough run.
pub(super) fn proposed(relaxation_time: f64, effort: Simulation) -> f64 {
    (relaxation_time * if effort.is_rough { 5.0 } else { 10.0 })
        .ceil()
        .clamp(1000.0, 1e12)
}

/// The most warm-up for a run of this length. However short that is, the servers must fill.
pub(super) fn longest(analysis: &StructuralAnalysis, customers: u64) -> u64 {
    let in_service = analysis.in_service();
    // More than the limit of servers would never fill, and the run then warns that it is too short.
    let can_fill = in_service <= f64::from(limits::COUNT);
    customers.max(1000 + (15.0 * in_service) as u64 * u64::from(can_fill))
}

/// The warm-up of one queue: the `usual` one, doubled until it is five of that queue's relaxation
/// times, or as long as the run.
pub(super) fn adapted(usual: u64, analysis: &StructuralAnalysis, customers: u64) -> u64 {
    let needed = ((5.0 * analysis.relaxation_time()) as u64).min(customers);
    usual * needed.div_ceil(usual.max(1)).next_power_of_two()
}
