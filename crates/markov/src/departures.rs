//! The chain from one departure after service to the next, which absorbs it.

use fuzzyq_queue::SolveError;

use crate::budget::Budget;
use crate::elimination::Elimination;
use crate::graph::{Edge, Graph};
use crate::law::Law;
use crate::moves::{CustomerEvent, Moves};
use crate::space::Space;

pub(crate) struct Departures {
    /// The class whose departures and numbers count, or all.
    pub(crate) class: Option<usize>,
    pub(crate) graph: Graph,
    /// Each departure, as an edge out of a state, and the state that it leaves behind.
    exits: Vec<(Edge, usize)>,
    elimination: Elimination,
}

impl Departures {
    pub(crate) fn new(
        space: &Space,
        class: Option<usize>,
        budget: &Budget,
    ) -> Result<Self, SolveError> {
        let (mut graph, mut exits, end) = (Graph::default(), Vec::new(), space.graph.len());
        let mut moves = Moves::new(&space.form, &space.bounds);
        for (index, state) in space.states.iter().enumerate() {
            moves.list_from(state);
            for step in &moves.list {
                let mut to = (space.states.get_index_of(&step.to))
                    .expect("a space holds all that it reaches");
                if let Some((CustomerEvent::IsServed, served_class)) = step.event
                    && class.is_none_or(|class| class == usize::from(served_class))
                {
                    exits.push((graph.edge(index, step.weight, step.clock), to));
                    to = end;
                }
                graph.link(to, step.weight, step.clock);
            }
            graph.close(moves.take_no_time);
        }
        graph.close(false);
        let order = [space.by_level(), vec![end as u32]].concat();
        let elimination = Elimination::new(&graph, order, budget)?;
        Ok(Self {
            class,
            graph,
            exits,
            elimination,
        })
    }

    /// The chance that a departure leaves `to` when the last left `from`; zero if none ever does.
    pub(crate) fn transition(
        &mut self,
        from: u32,
        to: u32,
        law: &Law,
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        let (rates, present) = (
            self.graph.rates(&law.point),
            &law.space.census(self.class).present,
        );
        let leaving = |count: u32| {
            self.exits
                .iter()
                .filter(move |exit| present[exit.1] == count)
        };
        let mut initial = vec![0.0; self.graph.len()];
        for (edge, state) in leaving(from) {
            initial[*state] += law.mass[edge.state as usize] * edge.rate(&rates);
        }
        let total = initial.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        initial.iter_mut().for_each(|p| *p /= total);
        (self.elimination).factor(&self.graph, |_, edge| edge.rate(&rates), budget)?;
        let time = self.elimination.occupancy(&initial);
        Ok(leaving(to)
            .map(|(edge, _)| time[edge.state as usize] * edge.rate(&rates))
            .sum())
    }
}
