//! Quantiles of the time present: where nobody waits, and in a birth-and-death queue.

use std::f64::consts::SQRT_2;

use libm::lgamma;
use statrs::function::erf::erfc_inv;
use statrs::function::gamma::{gamma_lr, gamma_ur};

use super::answers::{Answers, Solved};
use super::birth_death::BirthDeath;
use super::masses::Masses;
use crate::root::{root, time_with_tail};
use crate::{Duration, Kind, Queue, Shape, SolveError};

/// With a server for everyone admitted, the time present is the service, however they arrive.
pub(super) fn solve_without_wait(
    queue: &Queue<f64>,
    answers: &mut Answers,
) -> Result<(), SolveError> {
    if queue.room() > queue.servers.count() {
        return Err(SolveError::Unknown);
    }
    answers.fill(|measure| match (measure.kind, queue.covered(measure)) {
        (Kind::SojournQuantile(q), [class]) => quantile(class.service, q),
        _ => Err(SolveError::Unknown),
    })
}

fn quantile(duration: Duration<f64>, q: f64) -> Solved {
    let exponential = -(-q).ln_1p();
    let in_means = match duration.shape {
        Shape::Deterministic => 1.0,
        Shape::Exponential => exponential,
        Shape::Erlang { phases } => gamma_quantile(phases.into(), q)?,
        Shape::Gamma { shape } => gamma_quantile(shape, q)?,
        Shape::Lognormal { sigma } => (-sigma * (SQRT_2 * erfc_inv(2.0 * q) + 0.5 * sigma)).exp(),
        Shape::Weibull { shape, scale } => scale * exponential.powf(shape.recip()),
        Shape::Uniform { reach } => 1.0 + reach * (2.0 * q - 1.0),
        Shape::Hyperexponential { rare } => time_with_tail(q, 1.0, |t| {
            let branch = |p: f64| p * (-2.0 * p * t).exp();
            branch(rare) + branch(1.0 - rare)
        })?,
    };
    Ok(in_means * duration.mean())
}

/// For a mean of 1.
fn gamma_quantile(shape: f64, q: f64) -> Solved {
    // The distribution function is at most x^a / Γ(a + 1), and near zero equals it.
    let least = ((q.ln() + lgamma(shape + 1.0)) / shape).exp();
    if least < 1e-14 {
        return Ok(least / shape);
    }
    let miss = |x| {
        if q < 0.5 {
            gamma_lr(shape, x) - q
        } else {
            1.0 - q - gamma_ur(shape, x)
        }
    };
    Ok(root(0.5 * least, shape / (1.0 - q), miss)? / shape)
}

impl BirthDeath {
    pub(super) fn sojourn_quantile(&self, found: &Masses, q: f64) -> Solved {
        let at_once = found.share(|n| n < self.servers);
        let Some(longest) = self.longest_line(found)? else {
            // Any who find the servers busy give up there and then.
            let of_served = (q - found.share(|n| n >= self.servers)) / at_once;
            return if of_served > 0.0 {
                quantile(self.service, of_served)
            } else {
                Ok(0.0)
            };
        };
        let mean = found.mean_of(|n| self.wait(n) + self.served(n) * self.service.mean());
        time_with_tail(q, mean, |t| {
            at_once * (-self.service_rate * t).exp()
                + self.still_waiting(found, longest, t)
                + self.in_service_after_waiting(found, longest + 1, t)
        })
    }

    /// The share of admitted customers who had to wait and are in service at time `t`.
    ///
    /// Let a(j) be the rate of leaving place j. One who is served from place k is in service with
    /// probability S(k) = P(just k moves by t) + (1 - μ / a(k + 1)) S(k + 1). Every term is positive,
    /// where partial fractions would cancel.
    fn in_service_after_waiting(&self, found: &Masses, places: usize, t: f64) -> f64 {
        let leaving = |place: usize| self.death(self.servers + place as f64);
        // Written so, a(j) - μ keeps its digits when there is one server and much patience.
        let others = |place: usize| {
            (self.servers - 1.0) * self.service_rate + place as f64 * self.patience_rate
        };
        let moved = self.places_moved(leaving(1), t, places).masses;

        // S at the last place is a tail of the moves at rates a(j) - μ, tilted back.
        let tail = self.places_moved(others(1), t, places - 1).beyond;
        let mut in_service = if tail >= 1e-3 {
            let tilt: f64 = (1..=places).map(|j| (leaving(j) / others(j)).ln()).sum();
            tail * (tilt - self.service_rate * t).exp()
        } else {
            let (span, mut term, mut sum) = (self.span(t), moved[places], 0.0);
            for place in places + 1.. {
                sum += term;
                term *= others(place) * span / place as f64;
                if term <= 1e-18 * sum || term.is_nan() {
                    break;
                }
            }
            sum
        };

        let mut total = 0.0;
        for place in (1..=places).rev() {
            let n = self.servers + (place - 1) as f64;
            total += found.at(n as u64) * self.served(n) * in_service;
            in_service = moved[place - 1] + others(place) / leaving(place) * in_service;
        }
        total
    }
}
