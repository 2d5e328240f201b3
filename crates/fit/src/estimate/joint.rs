//! Arrival rate, service and patience, which a scenario takes at the same α.
//!
//! Taking them so adds their margins, as if the busiest day in ten were always the slowest too.
//! Independent margins add in quadrature. So in the scenario the arrival rate keeps its own cuts,
//! and service and patience keep only what they add to the margin before them.

use super::{Cuts, FittedModel};

/// The share of its own margin that each duration keeps, judged in the busiest period.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MarginShares {
    pub(crate) service: f64,
    pub(crate) patience: f64,
}

impl MarginShares {
    pub(crate) fn of(model: &FittedModel) -> Self {
        Self::with_service(model, &model.busiest().service_mean)
    }

    pub(crate) fn with_service(model: &FittedModel, service_mean: &Cuts) -> Self {
        let (arrivals, service) = (
            model.busiest().arrival_rate.log_margin(),
            service_mean.log_margin(),
        );
        let patience = model.patience_mean.as_ref().map_or(0.0, Cuts::log_margin);
        Self {
            service: share(service, arrivals),
            patience: share(patience, arrivals.hypot(service)),
        }
    }
}

/// What a `margin` adds in quadrature to those `before` it, as a share of itself.
fn share(margin: f64, before: f64) -> f64 {
    if margin > 0.0 {
        (before.hypot(margin) - before) / margin
    } else {
        1.0
    }
}
