//! The probability that every server is busy at a given time, from empty, by uniformisation: the
//! chain steps at the events of one Poisson clock, and every term is positive.

use super::answers::{Answers, Solved};
use super::birth_death::BirthDeath;
use super::counts::Counts;
use crate::{Kind, Queue, SolveError};

const MOST_UPDATES: usize = 200_000_000;
const TOO_LONG: SolveError = SolveError::TooLarge("200,000,000 state updates");
/// States with less probability than this are left out of the work.
const NEGLIGIBLE: f64 = 1e-120;

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    answers.fill(|measure| match measure.kind {
        Kind::AllBusyAt(time) => all_busy_at(queue, time),
        _ => Err(SolveError::Unknown),
    })
}

fn all_busy_at(queue: &Queue<f64>, time: f64) -> Solved {
    let service = queue.classes[0].service;
    if !service.shape.is_memoryless() {
        return Err(SolveError::Unknown);
    }
    let chain = BirthDeath::new(queue)?;
    if service.mean() == 0.0 {
        return Ok(0.0);
    }

    // No more can be present than have arrived, and no more can wait than M/M/∞ would hold.
    let generously = |mean: f64| mean + 12.0 * mean.sqrt() + 40.0;
    let line = match chain.arrivals(0.0) * time.min(chain.patience_rate.recip()) {
        0.0 => 0.0,
        mean => generously(mean),
    };
    let top = (chain.servers + line).min(chain.top as f64) as usize;
    let clock = chain.arrivals(0.0) + chain.death(top as f64);
    let steps = generously((clock * time).max(chain.servers));

    let busy = busy_after_each_step(&chain, clock, top, steps as usize)?;
    let weights = Counts::negative_binomial(clock * time, 0.0, busy.len() - 1);
    let listed: f64 = weights
        .masses
        .iter()
        .zip(&busy)
        .map(|(weight, busy)| weight * busy)
        .sum();
    Ok(listed + weights.beyond * busy[busy.len() - 1])
}

/// The list ends early once further steps would change nothing.
fn busy_after_each_step(
    chain: &BirthDeath,
    clock: f64,
    top: usize,
    steps: usize,
) -> Result<Vec<f64>, SolveError> {
    let servers = chain.servers as usize;
    let (mut up, mut down) = (Vec::new(), Vec::new());
    let (mut now, mut next) = (vec![1.0], Vec::new());
    let (mut first, mut updates) = (0, 0);
    let mut busy = vec![0.0];
    while busy.len() <= steps {
        updates += now.len() + 10;
        if updates > MOST_UPDATES {
            return Err(TOO_LONG);
        }
        for n in up.len()..first + now.len() {
            up.push(if n < top {
                chain.birth(n as f64) / clock
            } else {
                0.0
            });
            down.push(chain.death(n as f64) / clock);
        }

        // `next` starts one state below `now`, and ends one above.
        next.clear();
        next.resize(now.len() + 2, 0.0);
        let (up, down) = (&up[first..], &down[first..]);
        (next.iter_mut().zip(&now).zip(down)).for_each(|((to, p), down)| *to = p * down);
        (next[2..].iter_mut().zip(&now).zip(up)).for_each(|((to, p), up)| *to += p * up);
        let moves = up.iter().zip(down).map(|(up, down)| up + down);
        (next[1..].iter_mut().zip(&now).zip(moves))
            .for_each(|((to, p), moves)| *to += p * (1.0 - moves));

        let low = next.iter().position(|&p| p > NEGLIGIBLE).unwrap_or(1);
        let high = next.iter().rposition(|&p| p > NEGLIGIBLE).unwrap_or(1);
        let settled = next[1..]
            .iter()
            .zip(&now)
            .all(|(new, old)| (new - old).abs() <= 1e-14 * old + 1e-60);
        first = first + low - 1;
        now.clear();
        now.extend_from_slice(&next[low..=high]);

        let (idle, full) = now.split_at(servers.saturating_sub(first).min(now.len()));
        busy.push(full.iter().sum());
        // From empty the probability only rises, so it cannot come back from 1.
        if settled || idle.iter().sum::<f64>() < 1e-16 {
            break;
        }
    }
    Ok(busy)
}
