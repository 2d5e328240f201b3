//! When a simulation's half-widths are not to be believed.

use fuzzyq_queue::{Queue, Stability};

use super::point::Point;
use crate::results::Effort;

/// A replication shorter than this many times the queue's memory has too few independent stretches.
pub(in crate::method) const RELAXATION_TIMES_TO_TRUST: f64 = 20.0;
/// All the replications together should see this many of the rare events that decide the wait.
const RARE_EVENTS_TO_TRUST: f64 = 100.0;

pub(super) fn warnings(points: &[&Point], effort: Effort) -> Vec<String> {
    let greatest = |of: fn(&Queue<f64>) -> f64| {
        points
            .iter()
            .map(|point| of(&point.queue))
            .fold(0.0, f64::max)
    };
    let (memory, customers) = (greatest(Queue::relaxation_time), effort.customers as f64);
    let for_rare_events = RARE_EVENTS_TO_TRUST * greatest(Queue::customers_per_long_spell)
        / f64::from(effort.replications);
    let needed = for_rare_events.max(RELAXATION_TIMES_TO_TRUST * memory);

    let mut warnings = Vec::new();
    if customers < needed {
        let cause = if needed == for_rare_events {
            "rare, long jobs or stoppages decide the wait"
        } else {
            "the queue settles slowly where it is most congested"
        };
        warnings.push(format!(
            "The run is too short to trust: {cause}, which needs about {} customers a replication, not {customers}. Values may be low and half-widths too narrow.",
            round_up(needed)
        ));
    } else if points.iter().any(|point| point.is_unsettled()) {
        warnings.push("The run is too short to trust: the queue had not settled by its end. Raise `customers` or `warmup`.".to_owned());
    } else if (effort.warmup as f64) < 2.0 * memory && customers < 1000.0 * memory {
        warnings.push(format!(
            "The warm-up is too short to trust; leave `warmup` out, or raise it to {}.",
            round_up(5.0 * memory)
        ));
    }
    if points
        .iter()
        .any(|point| point.queue.worst_stability() == Stability::Undecided)
    {
        warnings.push("Whether a patient class keeps up depends on how many above it give up, so overload was judged from the growth of its line. A very slow growth can be missed.".to_owned());
    }
    warnings
}

/// Up to one significant digit.
fn round_up(count: f64) -> f64 {
    let unit = 10f64.powf(count.log10().floor());
    ((count / unit).ceil() * unit).min(crate::limits::CUSTOMERS as f64)
}
