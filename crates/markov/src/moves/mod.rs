//! The transitions out of a state. Each feature states its own, in a file of its own.
//!
//! A state that is left at once, as in the middle of a batch, is *vanishing*: its moves have
//! chances in place of rates, and no time is spent in it.

mod arrival;
mod backlog;
pub(crate) mod balking;
mod batch;
mod breakdown;
mod line;
mod patience;
pub(crate) mod pool;
mod population;
mod preemption;
mod retrial;
mod service;
pub(crate) mod sharing;
mod threshold;
mod vacation;

use crate::form::{ClassId, Form};
use crate::point::Clock;
use crate::state::State;

type FeatureMoves = fn(&State, &mut Moves);

/// The choices that take no time. The first that applies is made first.
const CHOICES: [FeatureMoves; 3] = [pool::moves, balking::moves, batch::moves];

const TIMED: [FeatureMoves; 6] = [
    arrival::moves,
    service::moves,
    patience::moves,
    retrial::moves,
    vacation::moves,
    breakdown::moves,
];

/// What happens to a customer in a move.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum CustomerEvent {
    /// Arrives, and is served without waiting.
    Starts,
    /// Arrives, and waits.
    Joins,
    /// Has joined, and starts in the same instant, since a server that was held up is let go.
    StartsAfterAll,
    /// Arrives, and is turned away.
    IsBlocked,
    /// Arrives, and is lost only because the chain is cut off.
    IsCutOff,
    IsServed,
    GivesUp,
}

pub(crate) struct Move {
    pub(crate) to: State,
    /// The rate is this times the clock's.
    pub(crate) weight: f64,
    pub(crate) clock: Clock,
    pub(crate) event: Option<(CustomerEvent, ClassId)>,
}

/// The moves out of one state.
pub(crate) struct Moves<'a> {
    pub(crate) form: &'a Form,
    /// The greatest level in each dimension.
    bounds: &'a [u32],
    /// Whether whoever arrives is tagged.
    pub(crate) tags_arrivals: bool,
    pub(crate) list: Vec<Move>,
    pub(crate) take_no_time: bool,
}

impl<'a> Moves<'a> {
    pub(crate) fn new(form: &'a Form, bounds: &'a [u32]) -> Self {
        Self {
            form,
            bounds,
            tags_arrivals: false,
            list: Vec::new(),
            take_no_time: false,
        }
    }

    /// Lists the moves out of `state`, in place of those before.
    pub(crate) fn list_from(&mut self, state: &State) {
        self.list.clear();
        self.take_no_time = true;
        for choice in CHOICES {
            choice(state, self);
            if !self.list.is_empty() {
                return;
            }
        }
        TIMED.iter().for_each(|feature| feature(state, self));

        // Of the durations with a mean of zero, services end before patience does.
        let form = self.form;
        let urgency = |step: &Move| match step.clock {
            Clock::Service(class) if form.class(class).is_served_at_once => 2,
            Clock::Patience(class) if form.class(class).gives_up_at_once => 1,
            _ => 0,
        };
        let most = self.list.iter().map(urgency).max().unwrap_or(0);
        self.list.retain(|step| urgency(step) == most);
        self.take_no_time = most > 0;
    }

    /// Lists the moves in which a customer comes to `state` from another station.
    pub(crate) fn list_arrival(&mut self, state: &State, class: ClassId) {
        self.list.clear();
        arrival::arrive(state.clone(), class, 1.0, Clock::Certain, self);
    }

    /// Lists the moves in which a service ends.
    pub(crate) fn list_completions(&mut self, state: &State) {
        self.list.clear();
        service::moves(state, self);
        self.list.retain(|step| step.event.is_some());
    }

    fn add(&mut self, to: State, weight: f64, clock: Clock) {
        self.add_event(to, weight, clock, None);
    }

    fn add_event(
        &mut self,
        mut to: State,
        weight: f64,
        clock: Clock,
        event: Option<(CustomerEvent, ClassId)>,
    ) {
        settle(self.form, &mut to);
        self.list.push(Move {
            to,
            weight,
            clock,
            event,
        });
    }
}

/// The queue at time zero.
pub(crate) fn empty(form: &Form) -> State {
    let mut state = State::default();
    arrival::start_sources(form, &mut state);
    settle(form, &mut state);
    state
}

/// Does all that follows from a change, at once and for certain.
pub(crate) fn settle(form: &Form, state: &mut State) {
    threshold::open_or_close(form, state);
    while !state.is_closed && line::serve_next(form, state) {}
    vacation::send_idle_away(form, state);
    state.tidy(form);
}
