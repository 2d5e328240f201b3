//! The states of one form within some bounds, with all that can be known of them without the rates.

use std::cmp::Reverse;

use fuzzyq_queue::SolveError;

use crate::budget::Budget;
use crate::form::{ClassId, Form, POOLED};
use crate::graph::{Edge, Graph, Numbering};
use crate::moves::{self, CustomerEvent, Moves, sharing};
use crate::size;
use crate::state::State;

/// An estimate this many times the limit is not worth checking.
const FAR_PAST: f64 = 3.0;

/// State 0 is the empty queue.
pub(crate) struct Space {
    pub(crate) form: Form,
    pub(crate) bounds: Vec<u32>,
    pub(crate) states: Numbering<State>,
    pub(crate) graph: Graph,
    /// For each dimension, each state's level.
    pub(crate) levels: Vec<Vec<u32>>,
    /// For each class, the pooled customers and then everyone.
    censuses: Vec<Census>,
    /// The rates at which each event happens to each class, and the states in which they do.
    events: Vec<((CustomerEvent, ClassId), Vec<Edge>)>,
}

/// Counts of some customers, in each state.
#[derive(Default)]
pub(crate) struct Census {
    pub(crate) present: Vec<u32>,
    pub(crate) waiting: Vec<u32>,
    /// The servers that are serving them.
    pub(crate) serving: Vec<f64>,
}

impl Space {
    pub(crate) fn new(form: &Form, bounds: &[u32], budget: &Budget) -> Result<Self, SolveError> {
        let estimate = size::estimate(form, bounds);
        if estimate > FAR_PAST * budget.most_states {
            return Err(budget.too_large(estimate));
        }
        let (mut states, mut graph) = (Numbering::default(), Graph::default());
        let mut events: Vec<(_, Vec<Edge>)> = Vec::new();
        states.insert(moves::empty(form));
        let mut moves = Moves::new(form, bounds);
        while let Some(state) = states.get_index(graph.len()) {
            moves.list_from(state);
            for step in moves.list.drain(..) {
                graph.link(states.insert_full(step.to).0, step.weight, step.clock);
                if let Some(event) = step.event {
                    let edge = graph.edge(graph.len(), step.weight, step.clock);
                    match events.iter_mut().find(|(known, _)| *known == event) {
                        Some((_, edges)) => edges.push(edge),
                        None => events.push((event, vec![edge])),
                    }
                }
            }
            graph.close(moves.take_no_time);
            if states.len() as f64 > budget.most_states {
                return Err(budget.too_large(estimate));
            }
        }

        let classes = (0..form.classes.len() as ClassId).chain([POOLED]).map(Some);
        let levels = |dimension| states.iter().map(|s| s.level(form, dimension)).collect();
        Ok(Self {
            form: form.clone(),
            bounds: bounds.to_vec(),
            levels: (0..bounds.len()).map(levels).collect(),
            censuses: classes
                .chain([None])
                .map(|class| Census::new(form, &states, class))
                .collect(),
            states,
            graph,
            events,
        })
    }

    /// The counts of those known to be of one class, or of everyone.
    pub(crate) fn census(&self, class: Option<usize>) -> &Census {
        &self.censuses[class.unwrap_or(self.censuses.len() - 1)]
    }

    pub(crate) fn pool(&self) -> &Census {
        &self.censuses[self.censuses.len() - 2]
    }

    /// For each class to which `event` happens, the states in which it does and at what rates.
    pub(crate) fn events(&self, event: CustomerEvent) -> impl Iterator<Item = (ClassId, &[Edge])> {
        let of_event = self.events.iter().filter(move |((e, _), _)| *e == event);
        of_event.map(|((_, class), edges)| (*class, &edges[..]))
    }

    /// Whether the bound of this dimension ever turns anyone away.
    pub(crate) fn is_cut_off(&self, dimension: usize) -> bool {
        (self.events(CustomerEvent::IsCutOff))
            .any(|(class, _)| self.form.dimension_of(class) == dimension)
    }

    /// Whether every server is serving the customers of `census` in a state.
    pub(crate) fn is_all_busy(&self, census: &Census, state: usize) -> bool {
        census.serving[state] >= self.form.servers.count()
    }

    pub(crate) fn by_level(&self) -> Vec<u32> {
        by_level(self.graph.len(), &self.levels)
    }
}

/// The states from the highest level to the lowest, by the last dimension first. Of those at one
/// level, the last found come first.
pub(crate) fn by_level(states: usize, levels: &[Vec<u32>]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..states as u32).rev().collect();
    for level in levels {
        order.sort_by_key(|&state| Reverse(level[state as usize]));
    }
    order
}

impl Census {
    fn new(form: &Form, states: &Numbering<State>, class: Option<ClassId>) -> Self {
        let counts = |other: ClassId| class.is_none_or(|class| class == other);
        let mut census = Self::default();
        for state in states {
            let serving = state
                .busy
                .count(|b| b.repair.is_none() && counts(b.job.class));
            census.present.push(state.present(counts));
            census.waiting.push(state.line.count(|w| counts(w.class)));
            census
                .serving
                .push(sharing::servers_for(serving, form, state));
        }
        census
    }
}
