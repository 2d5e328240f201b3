//! When a simulation's half-widths are not to be believed.

use fuzzyq_fuzzy::Level;
use fuzzyq_model::StructuralAnalysis;
use fuzzyq_queue::Stability;

use super::sample::Sample;
use crate::family::Family;
use crate::results::Effort;

/// A replication shorter than this many relaxation times has too few independent stretches.
const RELAXATION_TIMES_TO_TRUST: f64 = 20.0;
/// All the replications together should see this many of the rare events that decide the wait.
const RARE_EVENTS_TO_TRUST: f64 = 100.0;

impl Family {
    /// The relaxation time, in customers, where the load is greatest.
    pub(crate) fn relaxation_time(&self) -> f64 {
        (self.heaviest(Level::At(0.0))).map_or(0.0, |analysis| analysis.relaxation_time())
    }

    /// Whether a replication this long has enough independent stretches.
    pub(crate) fn settles_within(&self, customers: u64) -> bool {
        customers as f64 >= RELAXATION_TIMES_TO_TRUST * self.relaxation_time()
    }

    /// The same at one point.
    pub(crate) fn settles_at(&self, point: &[f64], customers: u64) -> bool {
        (self.analysis_at(point)).is_some_and(|analysis| {
            customers as f64 >= RELAXATION_TIMES_TO_TRUST * analysis.relaxation_time()
        })
    }
}

pub(super) fn warnings(samples: &[&Sample], effort: Effort) -> Vec<String> {
    let greatest = |of: fn(&StructuralAnalysis) -> f64| {
        samples
            .iter()
            .map(|sample| of(&sample.analysis))
            .fold(0.0, f64::max)
    };
    let (relaxation, customers) = (
        greatest(StructuralAnalysis::relaxation_time),
        effort.customers as f64,
    );
    let for_rare_events = RARE_EVENTS_TO_TRUST
        * greatest(StructuralAnalysis::customers_per_long_holdup)
        / f64::from(effort.replications);
    let needed = for_rare_events.max(RELAXATION_TIMES_TO_TRUST * relaxation);

    let length = |count: f64| match effort.days {
        Some(days) => format!(
            "{} days",
            round_up(count / customers * (days * u64::from(effort.replications)) as f64)
        ),
        None => format!("{} customers a replication", round_up(count)),
    };
    let key = effort.days.map_or("customers", |_| "days");
    let mut warnings = Vec::new();
    if customers < needed {
        let cause = if needed == for_rare_events {
            "rare, long jobs or stoppages decide the wait"
        } else {
            "the queue settles slowly where it is most congested"
        };
        warnings.push(format!(
            "The run is too short to trust: {cause}, which needs about {}, not {}. Values may be low and half-widths too narrow.",
            length(needed),
            effort.days.map_or(effort.customers, |days| days * u64::from(effort.replications))
        ));
    } else if samples.iter().any(|sample| sample.is_unsettled()) {
        warnings.push(format!(
            "The run is too short to trust: the queue had not settled by its end. Raise `{key}`."
        ));
    } else if samples.iter().any(|sample| {
        let relaxation = sample.analysis.relaxation_time();
        (sample.warmup as f64) < 2.0 * relaxation && customers < 1000.0 * relaxation
    }) {
        warnings.push(format!(
            "The warm-up is too short to trust; leave `warmup` out, or raise it to {}.",
            round_up(5.0 * relaxation)
        ));
    }
    if samples
        .iter()
        .any(|sample| sample.has_unknown_stability(customers / RELAXATION_TIMES_TO_TRUST))
    {
        warnings.push(format!(
            "The test of stability is inconclusive: a line had not settled by the end of the run, and grew too unevenly to tell overload from slow settling. Its values are only lower bounds, and may be infinite. Try {}.",
            length(30.0 * customers)
        ));
    } else if samples
        .iter()
        .any(|sample| sample.analysis.worst_stability() == Stability::Undecided)
    {
        let mut stations = samples.iter().flat_map(|sample| sample.analysis.stations());
        let jam = match stations.any(|queue| queue.groups().len() > 1) {
            true => ", or one that starts only once the groups jam,",
            false => "",
        };
        warnings.push(format!("No formula says whether every line keeps up here, so overload was judged from how the lines grew. A very slow growth{jam} can be missed."));
    }
    warnings
}

/// Up to one significant digit.
pub(super) fn round_up(count: f64) -> f64 {
    let unit = 10f64.powf(count.log10().floor());
    ((count / unit).ceil() * unit).min(fuzzyq_study::limits::CUSTOMERS as f64)
}
