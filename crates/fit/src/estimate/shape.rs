//! The day's shape: each period's rate on an average day, with help from its neighbours.
//!
//! The rate follows a random walk through the day, with rare jumps, as at opening. The size of its
//! steps is learnt from the counts, so a flat day is pooled whole and a sharp one is left alone.
//! The filter is Harvey and Fernandes's for Poisson counts, run in both directions.

use statrs::function::gamma::ln_gamma;

use super::counts::Count;
use super::spread::{SCALES, cv, ln_negative_binomial, ln_sum};

/// Jeffreys's half an event, which keeps an empty stretch from meaning a rate of exactly zero.
const HALF: f64 = 0.5;
/// The prior number of jumps in a day: one day in five has one.
const JUMPS: f64 = 0.2;
/// After a jump, the log of the rate is uniform over a range this wide.
const JUMP_RANGE: f64 = 10.0;
/// A walk is preferred to a flat rate when it makes the counts this many times as likely.
const TELLING_ODDS: f64 = 3.0;
/// The chance of taking some stretch of a day as closed when it was empty by accident.
const FALSE_ALARM: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Estimate {
    pub(super) rate: f64,
    /// The estimate's variance, over the rate squared.
    pub(super) variance: f64,
}

#[derive(Debug)]
pub(super) struct Shape(pub(super) Vec<Estimate>);

impl Shape {
    /// `effective_share` is the share of each period's events that counts as independent evidence.
    pub(super) fn of(periods: &[Count], effective_share: &[f64]) -> Self {
        let closed = closed(periods);
        let evidence =
            |at: usize| periods[at].times(if closed[at] { 0.0 } else { effective_share[at] });
        let evidence: Vec<_> = (0..periods.len()).map(evidence).collect();
        let flat = Walk::through(&evidence, 0.0);
        let steps = (0..SCALES).step_by(3).map(|scale| cv(scale).powi(2));
        let walks: Vec<_> = steps.map(|step| Walk::through(&evidence, step)).collect();
        let total = ln_sum(walks.iter().map(|walk| walk.ln_likelihood));
        let odds = (total - flat.ln_likelihood).exp() / walks.len() as f64;
        let mut estimates = if odds > TELLING_ODDS {
            (0..periods.len())
                .map(|at| averaged(&walks, total, at))
                .collect()
        } else {
            flat.estimates
        };
        for (estimate, _) in estimates.iter_mut().zip(closed).filter(|pair| pair.1) {
            estimate.rate = 0.0;
        }
        // Smoothing moves events between periods, and must neither make nor lose any.
        let fitted = estimates.iter().zip(periods);
        let fitted: f64 = fitted.map(|(at, count)| at.rate * count.exposure).sum();
        let scale = periods.iter().map(|count| count.events).sum::<f64>() / fitted;
        estimates.iter_mut().for_each(|at| at.rate *= scale);
        Self(estimates)
    }
}

/// One period's estimate over all sizes of step, each weighted by its likelihood.
fn averaged(walks: &[Walk], ln_total: f64, period: usize) -> Estimate {
    let mean = |of: &dyn Fn(Estimate) -> f64| -> f64 {
        let term = |walk: &Walk| (walk.ln_likelihood - ln_total).exp() * of(walk.estimates[period]);
        walks.iter().map(term).sum()
    };
    let rate = mean(&|at| at.rate);
    let variance = mean(&|at| at.variance + (at.rate / rate - 1.0).powi(2));
    Estimate { rate, variance }
}

/// The stretches that are empty on every day, where the rates on either side rule out chance.
fn closed(periods: &[Count]) -> Vec<bool> {
    let telling = (periods.len() as f64 / FALSE_ALARM).ln();
    let pooled = |counts: &[Count]| counts.iter().copied().sum::<Count>();
    let mut closed = Vec::new();
    for run in periods.chunk_by(|a, b| (a.events == 0.0) == (b.events == 0.0)) {
        let (start, end) = (closed.len(), closed.len() + run.len());
        let before = pooled(&periods[start.saturating_sub(run.len())..start]);
        let after = pooled(&periods[end..periods.len().min(end + run.len())]);
        let expected = (before.rate() * after.rate()).sqrt() * pooled(run).exposure;
        closed.resize(end, run[0].events == 0.0 && expected > telling);
    }
    closed
}

/// The day under one relative variance of step.
struct Walk {
    ln_likelihood: f64,
    estimates: Vec<Estimate>,
}

impl Walk {
    fn through(periods: &[Count], step: f64) -> Self {
        // A gamma belief about the rate is as good as a count, and a step makes it worth less.
        let stepped = |belief: Count| belief.times(1.0 / (1.0 + (belief.events + HALF) * step));
        let jump_chance = JUMPS / periods.len().max(2) as f64;
        let mut ln_likelihood = 0.0;
        let mut from_before = Vec::with_capacity(periods.len());
        let mut belief = Count::default();
        for &count in periods {
            let mut jumped = false;
            if belief.exposure > 0.0 && count.exposure > 0.0 {
                let events = belief.events + HALF;
                let mean = events / belief.exposure * count.exposure;
                let stay = ln_negative_binomial(count.events, mean, 1.0 / events)
                    - ln_gamma(count.events + 1.0);
                let jump = (jump_chance / JUMP_RANGE / (count.events + HALF)).ln();
                jumped = jump > stay;
                ln_likelihood += stay.max(jump);
            }
            if jumped {
                belief = Count::default();
            }
            from_before.push((belief, jumped));
            belief = stepped(belief.plus(count));
        }
        let mut from_after = Count::default();
        let mut estimates = Vec::with_capacity(periods.len());
        for (&count, (before, jumped)) in periods.iter().zip(from_before).rev() {
            let all = before.plus(count).plus(from_after);
            let events = all.events.max(HALF);
            estimates.push(Estimate {
                // Far from any exposure both terms fade alike, so their ratio needs no floor.
                rate: if count.exposure > 0.0 {
                    events / all.exposure
                } else {
                    all.rate()
                },
                variance: 1.0 / events,
            });
            from_after = stepped(from_after.plus(count)).times(if jumped { 0.0 } else { 1.0 });
        }
        estimates.reverse();
        Self {
            ln_likelihood,
            estimates,
        }
    }
}
