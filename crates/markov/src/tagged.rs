//! Waits and times present, from the chain of the queue with one customer tagged. It starts as an
//! arrival finds the queue, and is absorbed when that customer's wait or stay ends.

use fuzzyq_queue::{Batch, Discipline, Kind, SolveError};

use crate::absorbing::{Absorbing, Arrivals, ENDS};
use crate::budget::Budget;
use crate::form::{ClassId, Form, POOLED};
use crate::graph::{Graph, Numbering};
use crate::law::Law;
use crate::moves::{CustomerEvent, Move, Moves};
use crate::passage::{GAVE_UP, SERVED};
use crate::point::Clock;
use crate::row::Row;
use crate::space::Space;
use crate::state::{State, Waiter};

/// How long the customer is followed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Horizon {
    Wait,
    Stay,
}

impl Horizon {
    /// That which a measure needs, if it needs a tagged customer.
    pub(crate) fn of(form: &Form, kind: Kind) -> Option<Self> {
        // One who joins the line may yet start in the same instant.
        let may_not_wait = (form.classes.iter()).any(|class| {
            class.is_served_at_once || (form.start_at > 1 && class.batch != Batch::Fixed(1))
        });
        match kind {
            Kind::Delayed if may_not_wait => Some(Self::Wait),
            Kind::ServiceLevel(_) | Kind::WaitQuantile(_) => Some(Self::Wait),
            Kind::SojournMoment(_) | Kind::SojournQuantile(_) => Some(Self::Stay),
            _ => None,
        }
    }
}

/// Who is followed and for how long, and the dimension and anchor of a geometric tail.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Question {
    pub(crate) horizon: Horizon,
    pub(crate) class: Option<usize>,
    pub(crate) tail: Option<(usize, u32)>,
}

pub(crate) struct Tagged {
    pub(crate) question: Question,
    pub(crate) chain: Absorbing,
}

impl Tagged {
    pub(crate) fn new(
        space: &Space,
        question: Question,
        budget: &mut Budget,
    ) -> Result<Self, SolveError> {
        let form = &space.form;
        let (mut states, mut graph, mut entries) =
            (Numbering::default(), Graph::default(), Vec::new());
        (0..ENDS).for_each(|_| graph.close(false));
        let number = |states: &mut Numbering<State>, step: Move| match question.follow(form, step) {
            Ok(state) => ENDS + states.insert_full(state).0,
            Err(end) => end,
        };

        let mut moves = Moves::new(form, &space.bounds);
        moves.tags_arrivals = true;
        for (index, state) in space.states.iter().enumerate() {
            let past_anchor = question
                .tail
                .map(|(d, anchor)| space.levels[d][index].cmp(&anchor));
            if past_anchor.is_some_and(|order| order.is_gt()) {
                continue;
            }
            moves.list_from(state);
            for mut step in moves.list.drain(..) {
                if let Some((CustomerEvent::Starts | CustomerEvent::Joins, class)) = step.event
                    && question
                        .class
                        .is_none_or(|covered| covered == usize::from(class))
                {
                    step.to.has_tail = past_anchor.is_some_and(|order| order.is_eq());
                    entries.push((
                        graph.edge(index, step.weight, step.clock),
                        number(&mut states, step),
                    ));
                }
            }
        }

        moves.tags_arrivals = false;
        while let Some(state) = states.get_index(graph.len() - ENDS) {
            if !question.draw_from_tail(state, &mut moves) {
                moves.list_from(state);
            }
            for step in moves.list.drain(..) {
                let (weight, clock) = (step.weight, step.clock);
                graph.link(number(&mut states, step), weight, clock);
            }
            graph.close(moves.take_no_time);
            if states.len() as f64 > budget.most_states {
                return Err(budget.too_large(budget.most_states));
            }
        }
        budget.states_listed += space.graph.len() + graph.len();
        let levels = (0..form.dimensions()).map(|d| states.iter().map(move |s| s.level(form, d)));
        Ok(Self {
            question,
            chain: Absorbing::new(graph, entries, levels),
        })
    }

    pub(crate) fn measure(
        &mut self,
        kind: Kind,
        law: &Law,
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        let (class, rates) = (self.question.class, self.chain.graph.rates(&law.point));
        let arrivals = Arrivals {
            offered: law.offered(class),
            admitted: law.admitted(class),
            never_served: law.point.overloaded_flow(class),
        };
        self.chain
            .measure(kind, &law.mass, &rates, arrivals, budget)
    }
}

/// Whether those who are behind a customer in the line can be of no consequence to that customer.
pub(crate) fn ignores_those_behind(form: &Form, horizon: Horizon) -> bool {
    // They may take the room of a higher class, or keep a server from being there to be taken.
    let crowd_out = form.ranks_classes() && (form.capacity.is_some() || !form.balking.is_empty());
    let shield = (form.discipline, horizon) == (Discipline::Preemptive, Horizon::Stay)
        && (form.vacation.is_some() || form.breakdown.is_some());
    let slow_down = (form.discipline, horizon) == (Discipline::Shared, Horizon::Stay);
    form.retrial.is_none() && !slow_down && !crowd_out && !shield
}

impl Question {
    /// The state that a move leads to, less all that cannot matter any more; or the end.
    fn follow(&self, form: &Form, step: Move) -> Result<State, usize> {
        let mut state = step.to;
        let waiting = state.line.find(|waiter| waiter.is_tagged);
        let in_service = state
            .busy
            .find(|busy| busy.job.is_tagged)
            .map(|(_, busy)| busy);
        let interrupted = state
            .interrupted
            .find(|job| job.is_tagged)
            .map(|(_, job)| job);
        let class = match (waiting, in_service.map(|busy| busy.job).or(interrupted)) {
            (Some((_, waiter)), _) => waiter.class,
            (None, Some(job)) if self.horizon == Horizon::Stay => job.class,
            _ if matches!(step.event, Some((CustomerEvent::GivesUp, _)))
                && in_service.is_none() =>
            {
                return Err(GAVE_UP);
            }
            _ => return Err(SERVED),
        };

        let is_left_alone = match form.discipline {
            Discipline::Fcfs | Discipline::Priority => true,
            Discipline::Preemptive => class == 0,
            Discipline::Shared | Discipline::LastCome | Discipline::Random => false,
        };
        if let Some(busy) = in_service.filter(|_| is_left_alone) {
            let mut alone = Row::default();
            alone.push(busy, 1);
            return Ok(State {
                busy: alone,
                ..State::default()
            });
        }
        if !state.is_closed && ignores_those_behind(form, self.horizon) {
            let overtakes = |other: ClassId| form.ranks_classes() && other < class;
            state.line.retain(|run, w| {
                waiting.map_or(overtakes(w.class), |(tagged_run, _)| run <= tagged_run)
            });
            state.interrupted.retain(|_, job| job.class <= class);
            state.sources.retain(|_, source| overtakes(source.class));
            state.batch = state.batch.filter(|&(other, _)| overtakes(other));
            state.has_tail &= self
                .tail
                .is_some_and(|(d, _)| d <= form.dimension_of(class));
        }
        Ok(state)
    }

    /// When one has left a line with a geometric tail, lists the choice of whether the tail has another.
    fn draw_from_tail(&self, state: &State, moves: &mut Moves) -> bool {
        let form = moves.form;
        let Some((dimension, _)) =
            (self.tail).filter(|&(d, anchor)| state.has_tail && state.level(form, d) < anchor)
        else {
            return false;
        };
        let (mut longer, ended) = (
            state.clone(),
            State {
                has_tail: false,
                ..state.clone()
            },
        );
        let class = if form.is_pooled {
            POOLED
        } else {
            dimension as ClassId
        };
        longer.line.push_front(Waiter::new(class));
        longer.tidy(form);
        let choices = [(longer, Clock::TailGoesOn), (ended, Clock::TailEnds)];
        moves.list = choices
            .map(|(to, clock)| Move {
                to,
                weight: 1.0,
                clock,
                event: None,
            })
            .into();
        moves.take_no_time = true;
        true
    }
}
