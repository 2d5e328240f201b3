//! The measures of a queue in which a customer who waits at all waits an exponential time, as in
//! M/M/c and G/M/1.

use super::answers::Solved;
use super::combinatorics::moment_of_sum;
use crate::root::time_with_tail;
use crate::{Class, Duration, Kind, SolveError};

pub(super) struct MemorylessWait {
    /// The share of customers who wait.
    pub(super) delayed: f64,
    /// The rate at which a wait ends.
    pub(super) rate: f64,
}

impl MemorylessWait {
    pub(super) fn measure(&self, class: &Class<f64>, kind: Kind) -> Solved {
        let Self { delayed, rate } = *self;
        let wait = |k: u32| {
            if k == 0 {
                1.0
            } else {
                delayed * Duration::exponential(rate).moment(k)
            }
        };
        Ok(match kind {
            Kind::Delayed => delayed,
            Kind::Wait => wait(1),
            Kind::Waiting => class.flow() * wait(1),
            Kind::Sojourn => wait(1) + class.service.mean(),
            Kind::Present => class.flow() * wait(1) + class.load(),
            Kind::ServiceLevel(_) if delayed == 0.0 => 1.0,
            Kind::ServiceLevel(t) => 1.0 - delayed * (-rate * t).exp(),
            Kind::WaitQuantile(q) => (delayed / (1.0 - q)).ln().max(0.0) / rate,
            Kind::SojournQuantile(q) => self.sojourn_quantile(class.service.rate(), q)?,
            Kind::SojournMoment(k) => moment_of_sum(k, wait, |i| class.service.moment(i)),
            _ => return Err(SolveError::Unknown),
        })
    }

    /// In both families the service is exponential too.
    fn sojourn_quantile(&self, service_rate: f64, q: f64) -> Solved {
        let Self { delayed, rate } = *self;
        let (slower, gap) = (rate.min(service_rate), (rate - service_rate).abs());
        time_with_tail(q, delayed / rate + service_rate.recip(), |t| {
            // (exp(-μt) - exp(-rt)) / (r - μ), in a form that holds as the two rates meet.
            let span = if gap > 0.0 {
                -(-gap * t).exp_m1() / gap
            } else {
                t
            };
            (-service_rate * t).exp() + delayed * service_rate * span * (-slower * t).exp()
        })
    }
}
