//! Waits and times present among groups, from the chain with one customer tagged.

use fuzzyq_queue::{Kind, SolveError};

use super::form::{ClassSet, GroupsForm};
use super::law::{GroupsLaw, SummedLine};
use super::moves::{Move, Moves, Outcome};
use super::rates::{Factor, Timing};
use super::space::GroupsSpace;
use super::state::{State, Waiter, Workloads};
use crate::absorbing::{Absorbing, ENDS};
use crate::budget::Budget;
use crate::graph::{Edge, Graph, Numbering};
use crate::moves::CustomerEvent;
use crate::passage::{GAVE_UP, SERVED};
use crate::tagged::Horizon;

/// How long a measure needs a customer followed, if at all.
pub(super) fn horizon(kind: Kind) -> Option<Horizon> {
    match kind {
        Kind::ServiceLevel(_) | Kind::WaitQuantile(_) => Some(Horizon::Wait),
        Kind::SojournMoment(_) | Kind::SojournQuantile(_) => Some(Horizon::Stay),
        _ => None,
    }
}

/// Whether only those ahead in the same line are of any consequence to a customer of `line`.
pub(super) fn ignores_all_others(form: &GroupsForm, line: ClassSet, horizon: Horizon) -> bool {
    form.is_never_overtaken(line) && !shares_a_server(form, horizon)
}

/// Whether later arrivals may slow the customer's own service.
fn shares_a_server(form: &GroupsForm, horizon: Horizon) -> bool {
    horizon == Horizon::Stay && form.has_chats()
}

/// Who is followed and for how long.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Question {
    pub(super) horizon: Horizon,
    pub(super) classes: ClassSet,
    pub(super) summed: Option<SummedLine>,
}

pub(super) struct Tagged {
    pub(super) question: Question,
    pub(super) chain: Absorbing,
    timings: Numbering<Timing>,
}

impl Tagged {
    pub(super) fn new(
        space: &GroupsSpace,
        question: Question,
        budget: &mut Budget,
    ) -> Result<Self, SolveError> {
        let form = &space.form;
        let (mut states, mut timings) = (Numbering::default(), Numbering::default());
        let (mut graph, mut entries) = (Graph::default(), Vec::new());
        (0..ENDS).for_each(|_| graph.close(false));
        let number = |states: &mut Numbering<State>, workloads: &Workloads, step: Move| {
            (question.follow(form, workloads, step))
                .map_or_else(|end| end, |state| ENDS + states.insert_full(state).0)
        };

        let mut moves = Moves::new(form, &space.bounds, space.workloads.clone());
        moves.tags_arrivals = true;
        for (index, state) in space.states.iter().enumerate() {
            let past_anchor = (question.summed).map(|s| space.levels[s.line][index].cmp(&s.anchor));
            if past_anchor.is_some_and(|order| order.is_gt()) {
                continue;
            }
            moves.list_from(state);
            for mut step in moves.list.drain(..) {
                if let Some(Outcome::Event(CustomerEvent::Starts | CustomerEvent::Joins, class, _)) =
                    step.outcomes[0]
                    && class & question.classes != 0
                {
                    step.to.has_tail = past_anchor.is_some_and(|order| order.is_eq());
                    let arrival = Edge::timed(index, step.weight, step.timing, &mut timings);
                    entries.push((arrival, number(&mut states, &moves.workloads, step)));
                }
            }
        }

        moves.tags_arrivals = false;
        while let Some(state) = states.get_index(graph.len() - ENDS) {
            let is_vanishing =
                question.draw_from_tail(form, state, &mut moves) || moves.list_from(state);
            for step in moves.list.drain(..) {
                let here = Edge::timed(graph.len(), step.weight, step.timing, &mut timings);
                graph.link_like(number(&mut states, &moves.workloads, step), here);
            }
            graph.close(is_vanishing);
            if states.len() as f64 > budget.most_states {
                return Err(budget.too_large(budget.most_states));
            }
        }
        budget.states_listed += space.graph.len() + graph.len();
        let levels = (0..form.dimensions()).map(|d| states.iter().map(move |s| s.level(form, d)));
        Ok(Self {
            question,
            chain: Absorbing::new(graph, entries, levels),
            timings,
        })
    }

    pub(super) fn measure(
        &mut self,
        kind: Kind,
        law: &GroupsLaw,
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        let (rates, arrivals) = (
            law.rates.of_all(&self.timings),
            law.arrivals(self.question.classes),
        );
        self.chain
            .measure(kind, &law.mass, &rates, arrivals, budget)
    }
}

impl Question {
    /// The state that a move leads to, less all that cannot matter any more; or the end.
    fn follow(&self, form: &GroupsForm, workloads: &Workloads, step: Move) -> Result<State, usize> {
        let mut state = step.to;
        let Some((place, tagged)) = state.waiting.find(|waiter| waiter.is_tagged) else {
            let holder = (state.servers)
                .find(|server| server.jobs(workloads).count(|job| job.is_tagged) > 0);
            return match (holder, step.outcomes[0]) {
                (None, Some(Outcome::Event(CustomerEvent::GivesUp, ..))) => Err(GAVE_UP),
                (None, _) => Err(SERVED),
                (Some(_), _) if self.horizon == Horizon::Wait => Err(SERVED),
                (Some((_, server)), _)
                    if form.groups[usize::from(server.group)].concurrency == 1 =>
                {
                    let mut alone = State::default();
                    alone.servers.push(server, 1);
                    Ok(alone)
                }
                (Some(_), _) => Ok(state),
            };
        };

        let line = form.lines[form.line_of(tagged.classes)];
        state.has_tail &= self
            .summed
            .is_some_and(|summed| form.lines[summed.line] == line);
        if ignores_all_others(form, line, self.horizon) {
            state
                .waiting
                .retain(|run, waiter| run <= place && waiter.classes & line != 0);
            (state.servers)
                .retain(|_, server| form.groups[usize::from(server.group)].serves & line != 0);
            (state.sources, state.orbit) = Default::default();
        } else if form.capacity.is_none()
            && form.balking.is_empty()
            && !shares_a_server(form, self.horizon)
        {
            // Later ones of the same class start later, and take nobody's room.
            state
                .waiting
                .retain(|run, waiter| run <= place || waiter.classes != tagged.classes);
            state
                .orbit
                .retain(|_, caller| 1 << caller.class != tagged.classes);
        }
        state.tidy(form);
        Ok(state)
    }

    /// When one has left a line with a geometric tail, lists the choice of whether the tail has another.
    fn draw_from_tail(&self, form: &GroupsForm, state: &State, moves: &mut Moves) -> bool {
        let is_short = |s: &SummedLine| state.has_tail && state.level(form, s.line) < s.anchor;
        let Some(summed) = self.summed.filter(is_short) else {
            return false;
        };
        let (mut longer, mut ended) = (state.clone(), state.clone());
        longer
            .waiting
            .push_front(Waiter::new(form.lines[summed.line]));
        ended.has_tail = false;
        moves.add(longer, 1.0, Timing::of(Factor::TailGoesOn));
        moves.add(ended, 1.0, Timing::of(Factor::TailEnds));
        true
    }
}
