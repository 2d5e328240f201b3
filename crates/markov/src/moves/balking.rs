//! An arrival sees how many are present, and may turn away. A chance of 1 is a `capacity`.

use super::arrival::admit;
use super::{CustomerEvent, Moves};
use crate::form::{ClassId, Form};
use crate::point::Clock;
use crate::state::State;

/// The step that an arrival meets.
pub(super) fn step_at(form: &Form, state: &State) -> Option<u32> {
    let is_endless = form.classes.iter().any(|class| class.is_overloaded);
    let is_reached = |&from: &u32| is_endless || from <= state.present(|_| true);
    (form.balking.partition_point(is_reached) as u32).checked_sub(1)
}

pub(super) fn moves(state: &State, moves: &mut Moves) {
    let Some((class, step)): Option<(ClassId, u32)> = state.hesitant else {
        return;
    };
    let decided = State {
        hesitant: None,
        ..state.clone()
    };
    moves.add_event(
        decided.clone(),
        1.0,
        Clock::Balks(step),
        Some((CustomerEvent::IsBlocked, class)),
    );
    admit(decided, class, 1.0, Clock::Stays(step), moves);
}
