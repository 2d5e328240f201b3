//! A chain that steps at the events of one Poisson clock (Jensen, 1953). Every term is positive.

use fuzzyq_queue::SolveError;

use crate::budget::Budget;
use crate::graph::Graph;

/// Poisson weights this far below the greatest are left out.
const NEGLIGIBLE: f64 = 1e-30;

#[derive(Clone, Copy)]
struct Jump {
    from: u32,
    to: u32,
    chance: f64,
}

/// A distribution over the states, and the means to move it on.
pub(crate) struct Walk {
    /// The rate of the clock.
    pub(crate) rate: f64,
    pub(crate) now: Vec<f64>,
    next: Vec<f64>,
    stays: Vec<f64>,
    timed: Vec<Jump>,
    /// The transitions out of vanishing states, each after all those into its state.
    instant: Vec<Jump>,
}

impl Walk {
    pub(crate) fn new(graph: &Graph, rates: &[f64], initial: Vec<f64>) -> Self {
        let leaving = |s: usize| {
            graph
                .edges
                .get(s)
                .iter()
                .map(|e| e.rate(rates))
                .sum::<f64>()
        };
        let jumps = |from: usize, total: f64| {
            (graph.edges.get(from).iter()).map(move |e| Jump {
                from: from as u32,
                to: e.state,
                chance: e.rate(rates) / total,
            })
        };
        let timed = || (0..graph.len()).filter(|&s| !graph.is_vanishing[s]);
        // A little faster than any state needs, so that the steps cannot be periodic.
        let rate = 1.05 * timed().map(leaving).fold(f64::MIN_POSITIVE, f64::max);
        let instant = (0..graph.len())
            .map(|s| {
                jumps(s, leaving(s))
                    .filter(|_| graph.is_vanishing[s])
                    .collect()
            })
            .collect();
        let mut walk = Self {
            rate,
            now: initial,
            next: vec![0.0; graph.len()],
            stays: (0..graph.len())
                .map(|s| (1.0 - leaving(s) / rate).max(0.0))
                .collect(),
            timed: timed().flat_map(|s| jumps(s, rate)).collect(),
            instant: in_order(without_returns(instant)),
        };
        walk.leave_vanishing_states();
        walk
    }

    pub(crate) fn step(&mut self, budget: &mut Budget) -> Result<(), SolveError> {
        let operations = 2 * (self.now.len() + self.instant.len()) + self.timed.len() + 20;
        budget.spend(operations as f64, self.now.len())?;
        (self.next.iter_mut().zip(&self.now).zip(&self.stays))
            .for_each(|((to, p), stays)| *to = p * stays);
        for jump in &self.timed {
            self.next[jump.to as usize] += self.now[jump.from as usize] * jump.chance;
        }
        std::mem::swap(&mut self.now, &mut self.next);
        self.leave_vanishing_states();
        Ok(())
    }

    fn leave_vanishing_states(&mut self) {
        for jump in &self.instant {
            self.now[jump.to as usize] += self.now[jump.from as usize] * jump.chance;
        }
        (self.instant.iter()).for_each(|jump| self.now[jump.from as usize] = 0.0);
    }
}

/// The jumps out of each vanishing state, with those that lead straight back replaced by where they
/// lead in the end. A member of a geometric batch who balks makes such a round trip.
fn without_returns(mut out: Vec<Vec<Jump>>) -> Vec<Vec<Jump>> {
    for state in 0..out.len() as u32 {
        let leads_back = |jump: &Jump| out[jump.to as usize].iter().any(|next| next.to == state);
        let (round_trips, mut jumps): (Vec<Jump>, Vec<Jump>) =
            out[state as usize].iter().copied().partition(leads_back);
        if round_trips.is_empty() {
            continue;
        }
        for first in round_trips {
            let onward = out[first.to as usize]
                .iter()
                .filter(|next| next.to != state);
            jumps.extend(onward.map(|next| Jump {
                from: state,
                to: next.to,
                chance: first.chance * next.chance,
            }));
        }
        let total: f64 = jumps.iter().map(|jump| jump.chance).sum();
        jumps.iter_mut().for_each(|jump| jump.chance /= total);
        out[state as usize] = jumps;
    }
    out
}

/// The jumps out of each state, sorted topologically. They have no cycle.
fn in_order(out: Vec<Vec<Jump>>) -> Vec<Jump> {
    let mut ways_in = vec![0_u32; out.len()];
    (out.iter().flatten()).for_each(|jump| ways_in[jump.to as usize] += 1);
    let sources = (0..out.len()).filter(|&state| ways_in[state] == 0);
    let mut order: Vec<Jump> = sources.flat_map(|state| out[state].clone()).collect();
    let mut next = 0;
    while let Some(to) = order.get(next).map(|jump| jump.to as usize) {
        next += 1;
        ways_in[to] -= 1;
        if ways_in[to] == 0 {
            order.extend(&out[to]);
        }
    }
    debug_assert_eq!(order.len(), out.iter().flatten().count());
    order
}

/// The fewest and the most steps that count when `mean` are expected.
pub(crate) fn likely_steps(mean: f64) -> (f64, f64) {
    let spread = 12.0 * mean.sqrt();
    (mean - spread, mean + spread + 50.0)
}

/// The mean of `after` a Poisson number of steps.
pub(crate) fn poisson_mean(mean: f64, after: impl Fn(usize) -> f64) -> f64 {
    let mode = mean as usize;
    let (mut sum, mut total) = (after(mode), 1.0);
    let mut add = |steps: &mut dyn Iterator<Item = (usize, f64)>| {
        let mut weight = 1.0;
        for (k, ratio) in steps {
            weight *= ratio;
            if weight < NEGLIGIBLE {
                break;
            }
            (sum, total) = (sum + weight * after(k), total + weight);
        }
    };
    add(&mut (0..mode).rev().map(|k| (k, (k + 1) as f64 / mean)));
    add(&mut (mode + 1..=likely_steps(mean).1 as usize).map(|k| (k, mean / k as f64)));
    sum / total
}
