//! M/M/c, whose distribution is geometric once every server is busy.

use super::answers::Answers;
use super::birth_death::BirthDeath;
use super::combinatorics::{choose, falling};
use super::memoryless_wait::MemorylessWait;
use crate::{Kind, Queue, Servers, SolveError};

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let (chain, class) = (BirthDeath::new(queue)?, &queue.classes[0]);
    let (Servers::Finite(servers), false) = (queue.servers, class.gives_up()) else {
        return Err(SolveError::Unknown);
    };
    let (c, load) = (chain.servers, queue.demand([class]));
    // The last state stands for itself and all above it.
    let head = chain
        .stationary(servers.into(), answers.measures)?
        .weighted(|n| if n < c { 1.0 - load } else { 1.0 });
    let delayed = head.at(servers.into());
    let at_least = |n: u32| delayed * load.powf(f64::from(n - servers));

    answers.fill(|measure| {
        Ok(match measure.kind {
            Kind::AllBusy => delayed,
            Kind::Exactly(n) if n < servers => head.at(n.into()),
            Kind::Exactly(n) => at_least(n) * (1.0 - load),
            Kind::MoreThan(bound) if bound < servers => head.share(|n| n > f64::from(bound)),
            Kind::MoreThan(bound) => at_least(bound + 1),
            // Vandermonde's identity splits the moment between the servers and the geometric line.
            Kind::FactorialMoment(k) => {
                let line = |i: u32| falling(f64::from(i), i) * (load / (1.0 - load)).powi(i as i32);
                let with_line: f64 = (1..=k)
                    .map(|i| choose(k, i) * falling(c, k - i) * line(i))
                    .sum();
                head.mean_of(|n| falling(n, k)) + delayed * with_line
            }
            kind => MemorylessWait {
                delayed,
                rate: chain.death(c) * (1.0 - load),
            }
            .measure(class, kind)?,
        })
    })
}
