//! A chain that steps at the events of one Poisson clock (Jensen, 1953). Every term is positive.

use fuzzyq_queue::SolveError;

use crate::budget::Budget;
use crate::graph::Graph;

/// Poisson weights this far below the greatest are left out.
const NEGLIGIBLE: f64 = 1e-30;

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
    /// Those out of vanishing states, each after all those into its own.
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
        let mut walk = Self {
            rate,
            now: initial,
            next: vec![0.0; graph.len()],
            stays: (0..graph.len())
                .map(|s| (1.0 - leaving(s) / rate).max(0.0))
                .collect(),
            timed: timed().flat_map(|s| jumps(s, rate)).collect(),
            instant: (vanishing_in_order(graph).into_iter())
                .flat_map(|s| jumps(s, leaving(s)))
                .collect(),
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

/// Sorted topologically. Nothing that takes no time can be undone in no time, so there is no cycle.
fn vanishing_in_order(graph: &Graph) -> Vec<usize> {
    let vanishing = || (0..graph.len()).filter(|&s| graph.is_vanishing[s]);
    let targets = |s: usize| graph.edges.get(s).iter().map(|edge| edge.state as usize);
    let mut ways_in = vec![0_u32; graph.len()];
    vanishing()
        .flat_map(targets)
        .for_each(|to| ways_in[to] += 1);
    let mut order: Vec<usize> = vanishing().filter(|&s| ways_in[s] == 0).collect();
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        next += 1;
        for to in targets(state) {
            ways_in[to] -= 1;
            order.extend((ways_in[to] == 0 && graph.is_vanishing[to]).then_some(to));
        }
    }
    debug_assert_eq!(order.len(), vanishing().count());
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
