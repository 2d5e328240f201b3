//! M/M/c with balking and no bound. Past the last step and the servers, the distribution is
//! geometric. Summing that part in closed form keeps the work small however near overload is.

use super::answers::Answers;
use super::birth_death::BirthDeath;
use super::combinatorics::{choose, falling};
use crate::{Kind, Queue, Servers, SolveError};

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let (Some(step), Servers::Finite(servers)) = (queue.balking.last(), queue.servers) else {
        return Err(SolveError::Unknown);
    };
    let (chain, ratio) = (BirthDeath::new(queue)?, queue.demand(&queue.classes));
    if queue.room().is_finite() || queue.classes[0].gives_up() || ratio >= 1.0 {
        return Err(SolveError::Unknown);
    }
    let (c, start) = (chain.servers, u64::from(servers.max(step.from)));
    let measures = answers.measures;
    // The state `last` stands for itself and all above it.
    let up_to = |last: u64| {
        let head = chain.stationary(last, measures)?;
        let present = head.weighted(|n| if n < last as f64 { 1.0 - ratio } else { 1.0 });
        let found = present.clone().weighted(|n| 1.0 - chain.balks(n));
        Ok::<_, SolveError>((present, found))
    };
    let (present, found) = up_to(start)?;
    let at_least = |n: u64| present.at(start) * ratio.powf((n - start) as f64);
    let beyond = ratio / (1.0 - ratio);
    let admitted = present.mean_of(|n| 1.0 - chain.balks(n));
    let wait = found.mean_of(|n| chain.wait(n)) + found.at(start) * beyond / chain.death(c);

    answers.fill(|measure| {
        Ok(match measure.kind {
            Kind::Present => present.mean_of(|n| n) + at_least(start) * beyond,
            Kind::Waiting => present.mean_of(|n| (n - c).max(0.0)) + at_least(start) * beyond,
            Kind::Wait => wait,
            Kind::Sojourn => wait + chain.service.mean(),
            Kind::Utilization => present.mean_of(|n| n.min(c)) / c,
            Kind::Throughput => admitted * queue.flow(),
            Kind::Delayed => found.share(|n| n >= c),
            Kind::Blocked => present.mean_of(|n| chain.balks(n)),
            Kind::AllBusy => present.share(|n| n >= c),
            Kind::Exactly(n) if u64::from(n) < start => present.at(n.into()),
            Kind::Exactly(n) => at_least(n.into()) * (1.0 - ratio),
            Kind::MoreThan(n) if u64::from(n) < start => present.share(|m| m > f64::from(n)),
            Kind::MoreThan(n) => at_least(u64::from(n) + 1),
            // Vandermonde's identity splits the moment between the head and the tail.
            Kind::FactorialMoment(k) => {
                let tail = |i: u32| falling(f64::from(i), i) * beyond.powi(i as i32);
                let term = |i| choose(k, i) * falling(start as f64, k - i) * tail(i);
                present.mean_of(|n| falling(n, k))
                    + at_least(start) * (1..=k).map(term).sum::<f64>()
            }
            // Nobody is served in time from behind more than can leave in that time.
            Kind::ServiceLevel(t) if ratio > 0.0 => {
                let leaving = chain.death(c) * t;
                let out_of_reach = (c + leaving + 12.0 * leaving.sqrt() + 40.0).min(1e15);
                admitted * chain.served_within(&up_to(start.max(out_of_reach as u64))?.1, t)?
            }
            _ => return Err(SolveError::Unknown),
        })
    })
}
