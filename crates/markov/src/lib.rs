//! Exact measures of any queue whose durations are exponential, Erlang or hyperexponential, from its
//! Markov chain. This crate knows no fuzziness, and shares no logic with the simulation.
//!
//! `moves` states the transitions of each feature, `space` lists the states that they reach, and
//! `elimination` solves for their probabilities. `truncation` and `tail` deal with unbounded lines,
//! and `tagged` follows one customer. `network` joins the chains of several stations, `day` follows one
//! through changing rates, and `groups` has the states and moves of groups, chats and redials.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod absorbing;
mod budget;
mod chain;
mod coxian;
mod day;
mod departures;
mod elimination;
mod form;
mod graph;
mod groups;
mod law;
mod moves;
mod network;
mod orbit;
mod passage;
mod pattern;
mod point;
mod row;
mod size;
mod solve;
mod space;
mod state;
mod tagged;
mod tail;
mod transient;
mod truncation;
mod uniformisation;

use fuzzyq_queue::{Duration, Evaluator, Kind, Measure, Queue, SolveError, Stability};

use budget::{Allowance, Budget};
use chain::Chains;
pub use day::DayChain;
use form::Form;
use groups::GroupsChains;
pub use network::NetworkChain;
use solve::Solve;

/// The evaluator that solves a queue's Markov chain. It keeps the state spaces that it builds.
///
/// ```
/// use fuzzyq_markov::MarkovChain;
/// use fuzzyq_queue::{Class, Duration, Evaluator, Kind, Queue, Servers};
///
/// let class = Class::new(Duration::exponential(1.8), Duration::exponential(1.0));
/// let mut queue = Queue::new(vec![class]).with_servers(Servers::Finite(3));
/// queue.retrial = Some(Duration::exponential(1.5));
/// let mut orbit = [0.0];
/// MarkovChain::default().evaluate(&queue, &[Kind::Waiting.into()], &mut orbit)?;
/// assert!((orbit[0] - 1.051_886_76).abs() < 1e-8);
/// # Ok::<(), fuzzyq_queue::SolveError>(())
/// ```
#[derive(Default)]
pub struct MarkovChain {
    chains: Chains,
    groups: GroupsChains,
    allowance: Allowance,
}

impl MarkovChain {
    fn solve(
        &mut self,
        queue: &Queue<f64>,
        measures: &[Measure],
        values: &mut [f64],
        budget: &mut Budget,
    ) -> Result<(), SolveError> {
        if groups::is_needed_for(queue) {
            let chains = &mut self.groups;
            groups::Solve {
                queue,
                chains,
                budget,
            }
            .measures(measures, values)
        } else {
            let chains = &mut self.chains;
            Solve {
                queue,
                chains,
                budget,
            }
            .measures(measures, values)
        }
    }
}

impl Evaluator for MarkovChain {
    fn supports(&self, queue: &Queue<f64>, measure: Measure) -> bool {
        // No default, so that a new measure must say.
        let is_known = match measure.kind {
            Kind::Present
            | Kind::Waiting
            | Kind::Sojourn
            | Kind::Wait
            | Kind::Traffic
            | Kind::Utilization
            | Kind::Throughput
            | Kind::Delayed
            | Kind::Blocked
            | Kind::Abandoned
            | Kind::ServiceLevel(_)
            | Kind::WaitQuantile(_)
            | Kind::Exactly(_)
            | Kind::MoreThan(_)
            | Kind::AllBusy
            | Kind::AllBusyAt(_)
            | Kind::Transition(..)
            | Kind::SojournMoment(_)
            | Kind::SojournQuantile(_)
            | Kind::FactorialMoment(_) => true,
        };
        match groups::is_needed_for(queue) {
            true => is_known && groups::supports(queue, measure),
            false => is_known && Form::exists_for(queue),
        }
    }

    fn cost(
        &self,
        queue: &Queue<f64>,
        measures: &[Measure],
        solves: f64,
        most: f64,
    ) -> Result<f64, SolveError> {
        // A single solve is of this queue alone.
        let slowed = short_of_overload(queue).filter(|_| solves > 1.0);
        let (mut values, mut budget) = (vec![0.0; measures.len()], Budget::new(most, solves));
        Self::default().solve(
            slowed.as_ref().unwrap_or(queue),
            measures,
            &mut values,
            &mut budget,
        )?;
        Ok(budget.seconds_spent())
    }

    fn allow(&mut self, seconds: f64) {
        self.allowance.seconds = seconds;
    }

    fn seconds_spent(&self) -> f64 {
        self.allowance.spent
    }

    fn evaluate(
        &mut self,
        queue: &Queue<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let mut budget = self.allowance.budget();
        self.solve(queue, measures, values, &mut budget)?;
        self.allowance.charge(&budget);
        for (measure, value) in measures.iter().zip(values) {
            if measure.kind.is_probability() {
                *value = measure
                    .kind
                    .across_lines(value.clamp(0.0, 1.0), queue.lines);
            }
        }
        Ok(())
    }
}

/// The load at which a chain's cost is taken, for a family that reaches overload.
const BARELY_STABLE: f64 = 1.0 - 1e-6;

/// An overloaded queue with its arrivals slowed until it is barely stable, where it is dearest.
fn short_of_overload(queue: &Queue<f64>) -> Option<Queue<f64>> {
    let last = (0..queue.classes.len()).rfind(|&k| queue.stability(k) == Stability::Overloaded)?;
    let (mut slowed, factor) = (queue.clone(), BARELY_STABLE / queue.patient_demand(last));
    for class in &mut slowed.classes {
        let slower = Duration::exponential(class.arrival.rate() * factor);
        class.arrival = Duration {
            shape: class.arrival.shape,
            ..slower
        };
    }
    Some(slowed)
}
