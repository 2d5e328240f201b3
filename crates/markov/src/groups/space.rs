//! The states of one form with groups within some bounds, and their transitions.

use foldhash::fast::FixedState;
use fuzzyq_queue::SolveError;
use indexmap::IndexMap;

use super::form::GroupsForm;
use super::moves::{Moves, Outcome};
use super::rates::Timing;
use super::state::{State, Workloads};
use crate::budget::Budget;
use crate::graph::{Edge, Graph, Numbering};

pub(super) struct GroupsSpace {
    pub(super) form: GroupsForm,
    pub(super) bounds: Vec<u32>,
    pub(super) states: Numbering<State>,
    pub(super) workloads: Workloads,
    pub(super) graph: Graph,
    pub(super) timings: Numbering<Timing>,
    /// For each dimension, each state's level.
    pub(super) levels: Vec<Vec<u32>>,
    /// For each, the states in which it happens and at what rates.
    pub(super) outcomes: IndexMap<Outcome, Vec<Edge>, FixedState>,
}

impl GroupsSpace {
    pub(super) fn new(
        form: &GroupsForm,
        bounds: &[u32],
        budget: &mut Budget,
    ) -> Result<Self, SolveError> {
        let fewest = fewest_states(form, bounds);
        if fewest > budget.most_states {
            return Err(budget.too_large(fewest));
        }
        let (mut states, mut timings) = (Numbering::default(), Numbering::default());
        let (mut graph, mut outcomes) = (Graph::default(), IndexMap::<_, Vec<_>, _>::default());
        let (mut moves, mut empty) = (
            Moves::new(form, bounds, Workloads::default()),
            State::empty(form),
        );
        moves.settle(&mut empty);
        states.insert(empty);
        while let Some(state) = states.get_index(graph.len()) {
            let is_vanishing = moves.list_from(state);
            for step in moves.list.drain(..) {
                let here = Edge::timed(graph.len(), step.weight, step.timing, &mut timings);
                graph.link_like(states.insert_full(step.to).0, here);
                for outcome in step.outcomes.into_iter().flatten() {
                    outcomes.entry(outcome).or_default().push(here);
                }
            }
            graph.close(is_vanishing);
            if states.len() as f64 > budget.most_states {
                return Err(budget.too_large(budget.most_states));
            }
        }
        budget.states_listed += graph.len();
        let levels = |dimension| states.iter().map(|s| s.level(form, dimension)).collect();
        Ok(Self {
            form: form.clone(),
            bounds: bounds.to_vec(),
            levels: (0..bounds.len()).map(levels).collect(),
            workloads: moves.workloads,
            states,
            graph,
            timings,
            outcomes,
        })
    }
}

/// The ways in which the lines can stand while every server is full, and so no more than the states.
fn fewest_states(form: &GroupsForm, bounds: &[u32]) -> f64 {
    let standing_room =
        (form.capacity).map_or(f64::INFINITY, |room| f64::from(room) - form.places());
    let listed = (form.lines.iter().zip(bounds)).filter(|&(line, _)| line & form.endless == 0);
    let ways = listed.map(|(&line, &bound)| {
        let length = f64::from(bound).min(standing_room).max(0.0);
        f64::from(form.kinds_of_waiter(line))
            .powf(length)
            .max(length + 1.0)
    });
    match form.capacity {
        Some(_) => ways.fold(1.0, f64::max),
        None => ways.product(),
    }
}
