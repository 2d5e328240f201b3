//! A server with nothing to do takes vacations until it returns to find work.

use super::Moves;
use crate::form::Form;
use crate::point::Clock;
use crate::state::{Away, State};

pub(super) fn send_idle_away(form: &Form, state: &mut State) {
    if form.vacation.is_some() {
        while let Some(wear) = state.idle.pop() {
            state.away.push(Away { phase: 0, wear }, 1);
        }
        let as_new = state.idle_servers(form);
        state.away.push(Away { phase: 0, wear: 0 }, as_new);
    }
}

pub(super) fn moves(state: &State, moves: &mut Moves) {
    let Some(vacation) = moves.form.vacation else {
        return;
    };
    for (run, away, count) in state.away.runs() {
        for (rate, next) in vacation.steps(away.phase) {
            let mut to = state.clone();
            to.away.take(run);
            match next {
                Some(phase) => to.away.push(Away { phase, ..away }, 1),
                None => to.rest(away.wear),
            }
            moves.add(to, rate * f64::from(count), Clock::Vacation);
        }
    }
}
