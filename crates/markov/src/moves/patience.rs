//! A customer whose service has not begun may give up.

use super::{CustomerEvent, Moves, population};
use crate::point::Clock;
use crate::state::{State, Waiter};

pub(super) fn moves(state: &State, moves: &mut Moves) {
    let form = moves.form;
    for (run, waiter, count) in state.line.runs() {
        let (patience, clock) = (
            form.class(waiter.class).patience,
            Clock::Patience(waiter.class),
        );
        for (rate, next) in patience.iter().flat_map(|p| p.steps(waiter.patience)) {
            let Some(patience) = next else {
                let mut to = state.clone();
                to.line.take(run);
                population::return_member(form, &mut to);
                let event = Some((CustomerEvent::GivesUp, waiter.class));
                moves.add_event(to, rate * f64::from(count), clock, event);
                continue;
            };
            for (place, waiters) in form.line_order().places(count) {
                let mut to = state.clone();
                to.line.replace(run, place, Waiter { patience, ..waiter });
                moves.add(to, rate * waiters, clock);
            }
        }
    }
}
