//! One station of a network's chain. Its states are numbered, and its moves are those of a queue that
//! stands alone, listed once.
//!
//! A customer who is held up keeps a server and a place. So with h of them, the station moves as one
//! with h fewer of each.

use std::collections::HashMap;
use std::rc::Rc;

use fuzzyq_queue::Servers;

use crate::form::{ClassId, Form};
use crate::graph::Numbering;
use crate::moves::{self, CustomerEvent, Moves};
use crate::point::Clock;
use crate::state::State;

/// A move, to a state by its number.
#[derive(Clone, Copy)]
pub(super) struct StationStep {
    pub(super) to: u32,
    pub(super) weight: f64,
    pub(super) clock: Clock,
    pub(super) event: Option<(CustomerEvent, ClassId)>,
}

/// Some moves, and whether they take no time.
type Steps = Rc<(Vec<StationStep>, bool)>;

pub(super) struct StationChain<'a> {
    form: &'a Form,
    bounds: &'a [u32],
    /// For each class, whether any come from outside.
    enters: &'a [bool],
    /// Whether a customer keeps their server until their way on is known.
    holds: bool,
    pub(super) states: Numbering<State>,
    /// By the state, the number held up, and the class of any newcomer.
    listed: HashMap<(u32, u32, Option<ClassId>), Steps>,
}

impl<'a> StationChain<'a> {
    /// State 0 is the empty station.
    pub(super) fn new(form: &'a Form, bounds: &'a [u32], enters: &'a [bool], holds: bool) -> Self {
        Self {
            form,
            bounds,
            enters,
            holds,
            states: Numbering::from_iter([moves::empty(form)]),
            listed: HashMap::new(),
        }
    }

    fn form_with(&self, held: u32) -> Form {
        let mut form = self.form.clone();
        if let Servers::Finite(servers) = &mut form.servers {
            *servers = servers.saturating_sub(held);
        }
        (form.capacity.iter_mut().chain(&mut form.balking))
            .for_each(|n| *n = n.saturating_sub(held));
        form
    }

    pub(super) fn state(&self, number: u32) -> &State {
        &self.states[number as usize]
    }

    /// The station's own moves; or with a `newcomer`, those in which they come from another.
    pub(super) fn steps(&mut self, number: u32, held: u32, newcomer: Option<ClassId>) -> Steps {
        if let Some(known) = self.listed.get(&(number, held, newcomer)) {
            return known.clone();
        }
        let (form, state) = (self.form_with(held), self.state(number).clone());
        let mut moves = Moves::new(&form, self.bounds);
        match newcomer {
            Some(class) => moves.list_arrival(&state, class),
            None => moves.list_from(&state),
        }
        let mut list = moves.list;
        list.retain(
            |step| !matches!(step.clock, Clock::Arrival(k) if !self.enters[usize::from(k)]),
        );
        if self.holds && newcomer.is_none() && !moves.take_no_time {
            let form = self.form_with(held + 1);
            let mut completions = Moves::new(&form, self.bounds);
            completions.list_completions(&state);
            list.retain(|step| !matches!(step.event, Some((CustomerEvent::IsServed, _))));
            list.append(&mut completions.list);
        }
        let step = |step: moves::Move| StationStep {
            to: self.states.insert_full(step.to).0 as u32,
            weight: step.weight,
            clock: step.clock,
            event: step.event,
        };
        let steps = Rc::new((list.into_iter().map(step).collect(), moves.take_no_time));
        self.listed.insert((number, held, newcomer), steps.clone());
        steps
    }

    /// The state once a customer has let their server go, and so many are still held up.
    pub(super) fn released(&mut self, number: u32, held: u32) -> u32 {
        if !self.holds {
            return number;
        }
        let mut state = self.state(number).clone();
        moves::settle(&self.form_with(held), &mut state);
        self.states.insert_full(state).0 as u32
    }
}
