//! Three fuzzy numbers that a scenario takes at the same α.
//!
//! That adds their margins, as if the busiest day in ten were always the slowest too. Independent
//! margins add in quadrature. So in the scenario the arrival rate keeps its own cuts, and service
//! and patience keep only what they add to the margin before them.

use super::{Cuts, Model};

/// The share of its own margin that each keeps, judged in the busiest period.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shares {
    pub(crate) service: f64,
    pub(crate) patience: f64,
}

impl Shares {
    pub(crate) fn of(model: &Model) -> Self {
        Self::with_service(model, &model.busiest().service_mean)
    }

    pub(crate) fn with_service(model: &Model, service_mean: &Cuts) -> Self {
        let (arrivals, service) = (model.busiest().arrival_rate.reach(), service_mean.reach());
        let patience = model.patience_mean.as_ref().map_or(0.0, Cuts::reach);
        Self {
            service: share(service, arrivals),
            patience: share(patience, arrivals.hypot(service)),
        }
    }
}

fn share(own: f64, before: f64) -> f64 {
    if own > 0.0 {
        (before.hypot(own) - before) / own
    } else {
        1.0
    }
}
