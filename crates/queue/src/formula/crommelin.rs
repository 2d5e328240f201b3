//! M/D/c. One service time later, all who were being served have gone, so the line obeys
//! Q' = max(Q + A - c, 0) with A a Poisson count (Crommelin, 1932).
//!
//! Crommelin's series alternate in sign or converge slowly. Here Q is the maximum of a random walk,
//! and so a geometric sum of its ladder heights, which Grassmann and Jain's iteration (1989) finds
//! with only positive terms. The distribution of the wait is that of Franx (2001).

use std::cell::LazyCell;

use super::answers::{Answers, Solved};
use super::combinatorics::{choose, falling, moment_of_sum};
use super::counts::Counts;
use crate::root::root;
use crate::{Class, Kind, Queue, Servers, Shape, SolveError};

/// The iteration takes about 100,000 steps for each server.
const MOST_SERVERS: u32 = 10_000;
const MOST_ROUNDS: usize = 1000;
const MOST_LISTED: usize = 1_000_000;
/// A chance that is nothing to an `f64`.
const NOTHING: f64 = 1e-290;

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let suits = |class: &&Class<f64>| {
        class.arrival.shape.is_memoryless() && class.service.shape == Shape::Deterministic
    };
    let (Some(class), Servers::Finite(servers @ ..=MOST_SERVERS)) =
        (queue.only_class().filter(suits), queue.servers)
    else {
        return Err(SolveError::Unknown);
    };
    let (load, service) = (class.load(), class.service.mean());
    let solved = LazyCell::new(|| NumberWaiting::new(load, servers as usize));
    let line = || solved.as_ref().map_err(|&error| error);
    // Little's formula in its distributional form.
    let wait = |line: &NumberWaiting, k: u32| match line.factorial_moments(k)[k as usize] {
        0.0 => 0.0,
        moment => moment / class.flow().powi(k as i32),
    };
    answers.fill(|measure| {
        Ok(match measure.kind {
            Kind::Waiting => line()?.factorial_moments(1)[1],
            Kind::Present => line()?.factorial_moments(1)[1] + load,
            Kind::Wait => wait(line()?, 1),
            Kind::Sojourn => wait(line()?, 1) + service,
            Kind::Delayed | Kind::AllBusy => {
                line()?.with_arrivals_over(f64::from(servers - 1), load)
            }
            Kind::MoreThan(n) => line()?.with_arrivals_over(n.into(), load),
            Kind::Exactly(n) => line()?.present(n as usize),
            Kind::ServiceLevel(_) if load == 0.0 => 1.0,
            Kind::ServiceLevel(time) => 1.0 - line()?.waits_over(time / service),
            Kind::WaitQuantile(q) => service * line()?.wait_quantile(q)?,
            Kind::SojournQuantile(q) => service * (line()?.wait_quantile(q)? + 1.0),
            Kind::SojournMoment(k) => {
                let line = line()?;
                moment_of_sum(k, |i| wait(line, i), |i| service.powi(i as i32))
            }
            Kind::FactorialMoment(k) => {
                let of_line = line()?.factorial_moments(k);
                moment_of_sum(k, |i| of_line[i as usize], |i| load.powi(i as i32))
            }
            _ => return Err(SolveError::Unknown),
        })
    })
}

/// The number waiting.
struct NumberWaiting {
    load: f64,
    servers: usize,
    /// The chance that the walk ever rises above its start, and first does so by each height from 1.
    ladder: Vec<f64>,
    /// P(Q = n) and P(Q > n), until they fall by a constant ratio.
    masses: Vec<f64>,
    tails: Vec<f64>,
    /// The logarithm of one over that ratio.
    decay: f64,
}

impl NumberWaiting {
    fn new(load: f64, servers: usize) -> Result<Self, SolveError> {
        let (ladder, empty) = ladder_heights(load, servers)?;
        let (mut masses, mut tails, mut decay) = (vec![empty], vec![ladder.iter().sum()], 0.0);
        if !ladder.is_empty() {
            // The root of Crommelin's equation that is outside the unit circle, and nearest to it.
            let ln_load = (load / servers as f64).ln();
            let growth = |y: f64| {
                if y < 1e-3 {
                    y / 2.0 + y * y / 24.0 - y.powi(4) / 2880.0
                } else {
                    y + (-(-y).exp_m1() / y).ln()
                }
            };
            decay = root(-ln_load, -2.1 * ln_load, |y| growth(y) / ln_load + 1.0)?;
        }
        let mut higher: Vec<f64> = ladder
            .iter()
            .rev()
            .scan(0.0, |sum, h| Some(std::mem::replace(sum, *sum + h)))
            .collect();
        higher.reverse();
        let (ratio, mut steady) = ((-decay).exp(), 0);
        // A ratio is constant for good once it has been so for longer than the walk is likely to step.
        while tails[tails.len() - 1] > NOTHING && steady < 20 + 10 * load.sqrt() as usize {
            let n = tails.len();
            if n > MOST_LISTED {
                return Err(SolveError::TooLarge("1,000,000 customers waiting"));
            }
            masses.push(dot(&ladder, masses.iter().rev()));
            tails.push(higher.get(n - 1).unwrap_or(&0.0) + dot(&ladder, tails.iter().rev()));
            let is_steady = (tails[n] / tails[n - 1] / ratio - 1.0).abs() < 1e-13;
            steady = if is_steady { steady + 1 } else { 0 };
        }
        Ok(Self {
            load,
            servers,
            ladder,
            masses,
            tails,
            decay,
        })
    }

    /// An entry of `masses` or `tails`, or of what would follow.
    fn extended(&self, list: &[f64], n: f64) -> f64 {
        let last = list.len() - 1;
        match list.get(n as usize) {
            Some(&listed) => listed,
            None if self.ladder.is_empty() => 0.0,
            None => list[last] * (-self.decay * (n - last as f64)).exp(),
        }
    }

    /// The factorial moments of orders 0 to `order`.
    fn factorial_moments(&self, order: u32) -> Vec<f64> {
        let of_height = |k| {
            (1..)
                .zip(&self.ladder)
                .map(|(i, h)| h * falling(f64::from(i), k))
                .sum::<f64>()
        };
        let mut moments = vec![1.0];
        for k in 1..=order {
            let terms = (1..=k).map(|j| choose(k, j) * of_height(j) * moments[(k - j) as usize]);
            moments.push(terms.sum::<f64>() / self.masses[0]);
        }
        moments
    }

    /// Those present are those who were waiting one service time ago, and all who have come since.
    fn present(&self, count: usize) -> f64 {
        let arrivals =
            Counts::negative_binomial(self.load, 0.0, count.min(self.most_arrivals())).masses;
        (arrivals.iter().enumerate())
            .map(|(k, p)| p * self.extended(&self.masses, (count - k) as f64))
            .sum()
    }

    /// The chance that Q and a Poisson count with this `mean` come to more than `count`.
    fn with_arrivals_over(&self, count: f64, mean: f64) -> f64 {
        let arrivals =
            Counts::negative_binomial(mean, 0.0, (count as usize).min(self.most_arrivals()));
        let terms = (0..)
            .zip(&arrivals.masses)
            .map(|(k, p)| p * self.extended(&self.tails, count - f64::from(k)));
        terms.sum::<f64>() + arrivals.beyond
    }

    fn most_arrivals(&self) -> usize {
        self.servers + self.ladder.len()
    }

    /// The chance of a wait longer than this many service times.
    fn waits_over(&self, services: f64) -> f64 {
        let rounds = services.floor() + 1.0;
        self.with_arrivals_over(
            rounds * self.servers as f64 - 1.0,
            self.load * (rounds - services),
        )
    }

    /// In service times.
    fn wait_quantile(&self, q: f64) -> Solved {
        let excess = |services| self.waits_over(services) / (1.0 - q) - 1.0;
        if excess(0.0) <= 0.0 {
            return Ok(0.0);
        }
        let mut high = 1.0;
        while excess(high) > 0.0 {
            high *= 2.0;
        }
        root(0.0, high, excess)
    }
}

/// The rising ladder heights of the walk with steps A - c, and the chance that it never rises.
fn ladder_heights(load: f64, servers: usize) -> Result<(Vec<f64>, f64), SolveError> {
    let reach = (load + 38.0 * load.sqrt()) as usize + 200;
    let arrivals = Counts::negative_binomial(load, 0.0, reach.max(servers)).masses;
    let (level, rises) = arrivals.split_at(servers + 1);
    let rises: Vec<f64> = rises.iter().copied().take_while(|&p| p > NOTHING).collect();
    if rises.is_empty() {
        return Ok((rises, 1.0));
    }
    // The chances of a step down by 1, 2 and so on, as far as they count.
    let deepest = level.iter().position(|&p| p > 1e-25).unwrap_or(0);
    let drops: Vec<f64> = level[deepest..servers].iter().rev().copied().collect();

    let (mut rising, mut falling) = (rises.clone(), drops.clone());
    let mut earlier = 0.0;
    for _ in 0..MOST_ROUNDS {
        let falls: f64 = falling.iter().sum();
        for i in (0..rising.len()).rev() {
            rising[i] = (rises[i] + dot(&falling, &rising[i + 1..])) / falls;
        }
        for j in (0..falling.len()).rev() {
            falling[j] = drops[j] + dot(&rising, &falling[j + 1..]);
        }
        // The Wiener-Hopf factorisation, differentiated at 1.
        let mean_fall: f64 = (1..).zip(&falling).map(|(j, g)| f64::from(j) * g).sum();
        if (mean_fall - earlier).abs() <= 2e-15 * mean_fall {
            return Ok((rising, (servers as f64 - load) / mean_fall));
        }
        earlier = mean_fall;
    }
    Err(SolveError::NoRoot)
}

fn dot<'a>(left: &[f64], right: impl IntoIterator<Item = &'a f64>) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
