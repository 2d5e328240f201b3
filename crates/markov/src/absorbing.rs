//! The measures of a tagged customer's chain, which is absorbed when their wait or stay ends.

use fuzzyq_queue::{Kind, SolveError};

use crate::budget::Budget;
use crate::elimination::Elimination;
use crate::graph::{Edge, Graph};
use crate::law::falling;
use crate::passage::Passage;
use crate::space::by_level;
use crate::uniformisation::Walk;

/// How many absorbing states come before all others.
pub(crate) const ENDS: usize = 2;

/// Customers per unit of time, of the classes that are followed.
#[derive(Clone, Copy)]
pub(crate) struct Arrivals {
    pub(crate) offered: f64,
    pub(crate) admitted: f64,
    /// Those of the admitted who join an endless line.
    pub(crate) never_served: f64,
}

pub(crate) struct Absorbing {
    pub(crate) graph: Graph,
    /// Each arrival, as an edge out of a state of the queue, and the state in which it starts.
    entries: Vec<(Edge, usize)>,
    levels: Vec<Vec<u32>>,
    elimination: Option<Elimination>,
}

impl Absorbing {
    /// `levels` has, for each dimension, the level of each state that is not absorbing.
    pub(crate) fn new(
        graph: Graph,
        entries: Vec<(Edge, usize)>,
        levels: impl Iterator<Item = impl Iterator<Item = u32>>,
    ) -> Self {
        let levels = levels.map(|levels| [0; ENDS].into_iter().chain(levels).collect());
        Self {
            graph,
            entries,
            levels: levels.collect(),
            elimination: None,
        }
    }

    /// The measure, given the stationary `mass` of each state of the queue.
    pub(crate) fn measure(
        &mut self,
        kind: Kind,
        mass: &[f64],
        rates: &[f64],
        arrivals: Arrivals,
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        let admitted = arrivals.admitted;
        let for_ever = arrivals.never_served / admitted;
        let mut initial = vec![0.0; self.graph.len()];
        for (edge, start) in &self.entries {
            initial[*start] += mass[edge.state as usize] * edge.rate(rates) / admitted;
        }
        if let Kind::SojournMoment(order) = kind {
            return self.moment(order, initial, rates, budget);
        }
        let mut passage = Passage::new(Walk::new(&self.graph, rates, initial));
        match kind {
            Kind::Delayed => Ok(passage.delayed() + for_ever),
            Kind::ServiceLevel(time) => {
                Ok(passage.served_within(time, budget)? * admitted / arrivals.offered)
            }
            Kind::WaitQuantile(q) | Kind::SojournQuantile(q) => {
                passage.time_until(1.0 - q - for_ever, budget)
            }
            _ => Err(SolveError::Unknown),
        }
    }

    /// A moment of a phase-type distribution: k! α (-T)^-k 1.
    fn moment(
        &mut self,
        order: u32,
        mut time: Vec<f64>,
        rates: &[f64],
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        let graph = &self.graph;
        let elimination = match &mut self.elimination {
            Some(elimination) => elimination,
            none => none.insert(Elimination::new(
                graph,
                by_level(graph.len(), &self.levels),
                budget,
            )?),
        };
        elimination.factor(graph, |_, edge| edge.rate(rates), budget)?;
        for _ in 0..order {
            time = elimination.occupancy(&time);
            (time.iter_mut().zip(&graph.is_vanishing))
                .filter(|pair| *pair.1)
                .for_each(|(t, _)| *t = 0.0);
        }
        Ok(falling(order, order) * time.iter().sum::<f64>())
    }
}
