//! What happened to each customer, and the probes that keep more of it than its mean.

use std::mem::discriminant;

use fuzzyq_queue::{Kind, Measure};

use crate::engine::world::{Customer, Journey};
use crate::quantiles::Quantiles;
use crate::totals::Reading;

/// How a stay ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) enum Outcome {
    Served,
    Abandoned,
    /// A network's customer was turned away at a later station.
    Lost,
    /// It had not, when the run did.
    Unfinished,
}

/// What happened to one admitted customer.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Stay {
    pub(in crate::engine) class: u16,
    pub(super) period: u16,
    pub(super) log_period: u32,
    pub(in crate::engine) wait: f64,
    pub(in crate::engine) sojourn: f64,
    pub(super) started: bool,
    pub(in crate::engine) outcome: Outcome,
}

impl Stay {
    #[inline(always)]
    pub(in crate::engine) fn of(customer: &Customer, outcome: Outcome, end: f64) -> Self {
        let sojourn = end - customer.arrived;
        let started = match outcome {
            Outcome::Served => true,
            Outcome::Abandoned | Outcome::Lost => false,
            Outcome::Unfinished => !customer.wait.is_nan(),
        };
        Self {
            class: customer.class,
            period: customer.period,
            log_period: customer.journey.log_period,
            wait: if started { customer.wait } else { sojourn },
            sojourn,
            started,
            outcome,
        }
    }

    /// The whole journey that ends with this stay, by a customer of this `class` of the network.
    #[inline(always)]
    pub(in crate::engine) fn after(self, journey: Journey, arrived: f64, class: u16) -> Self {
        Self {
            class,
            period: journey.period,
            wait: journey.waited + self.wait,
            sojourn: arrived - journey.entered + self.sojourn,
            ..self
        }
    }

    /// Whether the customer waited. Giving up at once counts, and being turned away does not.
    #[inline(always)]
    pub(in crate::engine) fn is_delayed(self, instant: f64) -> bool {
        (self.wait > instant) | !(self.started | (self.outcome == Outcome::Lost))
    }

    /// Whether service began after a wait of no more than `limit`.
    #[inline(always)]
    pub(in crate::engine) fn starts_within(self, limit: f64) -> bool {
        self.started & (self.wait <= limit)
    }

    /// This stay with no wait, as at shared servers.
    pub(in crate::engine) fn begun_at_once(self) -> Self {
        Self {
            wait: 0.0,
            started: true,
            ..self
        }
    }

    /// The stay of a customer in an overloaded class.
    pub(in crate::engine) fn endless(class: u16, period: u16) -> Self {
        Self {
            class,
            period,
            log_period: 0,
            wait: f64::INFINITY,
            sojourn: f64::INFINITY,
            started: false,
            outcome: Outcome::Unfinished,
        }
    }
}

/// The probe of one measure.
pub(super) enum StayProbe {
    /// How many began their service within a time.
    StartedWithin { limit: f64, count: u64 },
    /// The sum of a power of the sojourns.
    SojournPowers { power: i32, sum: f64 },
    /// The distribution of the waits or the sojourns, which serves every quantile of one scope.
    Times(Box<Quantiles>),
}

#[derive(Default)]
pub(super) struct StayProbes(Vec<(Measure, StayProbe)>);

impl StayProbes {
    pub(super) fn add(&mut self, measure: Measure, probe: StayProbe) {
        self.0.push((measure, probe));
    }

    #[inline(always)]
    pub(super) fn record(&mut self, stay: Stay) {
        for (measure, probe) in &mut self.0 {
            let is_covered = measure.covers(stay.class.into());
            match probe {
                StayProbe::StartedWithin { limit, count } => {
                    *count += u64::from(is_covered & stay.starts_within(*limit));
                }
                StayProbe::SojournPowers { power, sum } if is_covered => {
                    *sum += stay.sojourn.powi(*power)
                }
                StayProbe::Times(times) if is_covered => times.add(match measure.kind {
                    Kind::WaitQuantile(_) => stay.wait,
                    _ => stay.sojourn,
                }),
                StayProbe::SojournPowers { .. } | StayProbe::Times(_) => {}
            }
        }
    }

    /// What has been recorded for a measure, if it has a probe here.
    pub(super) fn reading(&self, measure: Measure) -> Option<Reading> {
        if let Some(q) = measure.kind.quantile() {
            return Some(Reading::Value(self.quantiles(measure)?.quantile(q)));
        }
        match self.0.iter().find(|(probed, _)| *probed == measure)?.1 {
            StayProbe::StartedWithin { count, .. } => Some(Reading::Sum(count as f64)),
            StayProbe::SojournPowers { sum, .. } => Some(Reading::Sum(sum)),
            StayProbe::Times(_) => None,
        }
    }

    /// The distribution of which a measure is a quantile.
    pub(super) fn quantiles(&self, measure: Measure) -> Option<&Quantiles> {
        let times_of = |measure: &Measure| (discriminant(&measure.kind), measure.class);
        self.0.iter().find_map(|(probed, probe)| match probe {
            StayProbe::Times(times) if times_of(probed) == times_of(&measure) => Some(&**times),
            _ => None,
        })
    }
}
