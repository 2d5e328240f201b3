//! M/G/1 through the chain embedded at departures: transitions, state probabilities and moments.
//!
//! The textbook closed form for M/D/1 alternates in sign and loses every digit as n grows. These
//! recurrences balance the crossings of each level instead, and have only positive terms.

use super::answers::{Answers, Solved};
use super::combinatorics::{choose, moment_of_sum};
use super::counts::Counts;
use crate::{Class, Kind, Measure, Queue, SolveError};

/// The recurrences take n² steps.
const MOST_PRESENT: u32 = 2000;

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let class = queue.single_server_class().ok_or(SolveError::Unknown)?;
    answers.fill(|measure| of_measure(queue, class, measure))
}

fn of_measure(queue: &Queue<f64>, class: &Class<f64>, measure: Measure) -> Solved {
    let plain = queue.has_only(&[]);
    let listed = |n: u32| match n {
        0..=MOST_PRESENT => Ok(n as usize),
        _ => Err(SolveError::TooLarge("2,000 customers present")),
    };
    Ok(match measure.kind {
        Kind::Exactly(n) => present(queue, class, listed(n)?)?.0,
        Kind::MoreThan(n) => present(queue, class, listed(n)?)?.1,
        Kind::Transition(from, to) if plain => {
            let arrivals = listed(to + 1 - from.max(1))?;
            Counts::during(class.service.shape, class.load(), arrivals).masses[arrivals]
        }
        Kind::SojournMoment(k) if plain => sojourn_moment(class, k),
        // Little's formula in its distributional form.
        Kind::FactorialMoment(k) if plain => class.flow().powi(k as i32) * sojourn_moment(class, k),
        _ => return Err(SolveError::Unknown),
    })
}

/// P(N = n) and P(N > n).
fn present(queue: &Queue<f64>, class: &Class<f64>, n: usize) -> Result<(f64, f64), SolveError> {
    let load = class.load();
    if let Some(retrial) = queue.retrial {
        if !class.service.shape.is_memoryless() {
            return Err(SolveError::Unknown);
        }
        let order = 1.0 + class.flow() * retrial.mean();
        let counts = Counts::from_ratios(order * (-load).ln_1p(), order * load, load, n);
        return Ok((counts.masses[n], counts.beyond));
    }

    let arrivals = Counts::during(class.service.shape, load, n);
    let (more, none) = (arrivals.tails(), arrivals.masses[0]);
    let (mut exactly, mut above) = (vec![1.0 - load], Vec::new());
    let mut excesses = vec![arrivals.excess; n + 1];
    for k in (0..n).rev() {
        excesses[k] = excesses[k + 1] + more[k + 1];
    }
    for k in 0..=n {
        let carried = |lower: &[f64]| {
            lower
                .iter()
                .rev()
                .zip(&more[1..])
                .map(|(p, a)| p * a)
                .sum::<f64>()
        };
        above.push(((1.0 - load) * more[k] + excesses[k] + carried(&above)) / none);
        exactly.push(((1.0 - load) * more[k] + carried(&exactly[1..])) / none);
    }

    // Those who gathered while the server was away are independent of the rest.
    let (gathered, more_gathered) = match queue.vacation.filter(|v| v.mean() * class.flow() > 0.0) {
        Some(vacation) => {
            let mean = vacation.mean() * class.flow();
            let counts = Counts::during(vacation.shape, mean, n);
            (
                counts.tails().iter().map(|tail| tail / mean).collect(),
                counts.excess / mean,
            )
        }
        None => {
            let (count, share) = (queue.start_at as usize, f64::from(queue.start_at).recip());
            (
                vec![share; count.min(n + 1)],
                count.saturating_sub(n + 1) as f64 * share,
            )
        }
    };
    let with_gathered = |rest: &[f64]| {
        gathered
            .iter()
            .zip(rest[..=n].iter().rev())
            .map(|(g, p)| g * p)
            .sum::<f64>()
    };
    Ok((
        with_gathered(&exactly),
        with_gathered(&above) + more_gathered,
    ))
}

/// By Takács's recurrence for the moments of the wait.
fn sojourn_moment(class: &Class<f64>, k: u32) -> f64 {
    let mut waits = vec![1.0];
    for order in 1..=k {
        let term = |i: u32| {
            choose(order, i) * class.service.moment(i + 1) / f64::from(i + 1)
                * waits[(order - i) as usize]
        };
        waits.push(class.flow() / (1.0 - class.load()) * (1..=order).map(term).sum::<f64>());
    }
    moment_of_sum(k, |i| waits[i as usize], |i| class.service.moment(i))
}
