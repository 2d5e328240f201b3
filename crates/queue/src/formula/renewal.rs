//! G/M/1. An arrival finds a geometric number present, whose ratio σ is the probability that
//! nothing happens, at rate μ(1-σ), between two arrivals.

use super::answers::Answers;
use super::combinatorics::falling;
use super::counts::{ln_none, mixture};
use super::memoryless_wait::MemorylessWait;
use crate::root::root;
use crate::{Kind, Queue, Servers, SolveError};

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let class = &queue.classes[0];
    if queue.servers != Servers::Finite(1) || !class.service.shape.is_memoryless() {
        return Err(SolveError::Unknown);
    }

    let load = class.load();
    let gap = mixture(class.arrival.shape, 0);
    let over_gap = |idle: f64, of_ln_none: fn(f64) -> f64| -> f64 {
        let terms = gap
            .iter()
            .map(|c| c.weight * of_ln_none(ln_none(c.mean * idle / load, c.variability)));
        terms.sum()
    };
    // Solving for 1-σ, with the trivial root divided out, keeps its digits in heavy traffic.
    let miss = |idle: f64| {
        if idle == 0.0 {
            load - 1.0
        } else {
            -idle / over_gap(idle, f64::exp_m1) - 1.0
        }
    };
    let (idle, sigma) = if load == 0.0 {
        (1.0, 0.0)
    } else {
        let idle = root(0.0, 1.0, miss)?;
        (idle, over_gap(idle, f64::exp))
    };

    answers.fill(|measure| {
        Ok(match measure.kind {
            Kind::Exactly(0) => 1.0 - load,
            Kind::Exactly(n) => load * idle * sigma.powf(f64::from(n - 1)),
            Kind::MoreThan(n) => load * sigma.powf(f64::from(n)),
            Kind::FactorialMoment(k) => {
                load * falling(f64::from(k), k) * (sigma / idle).powi(k as i32 - 1) / idle
            }
            kind => MemorylessWait {
                delayed: sigma,
                rate: class.service.rate() * idle,
            }
            .measure(class, kind)?,
        })
    })
}
