//! A member of a finite source is either away or present. One who is blocked is away again at once.

use crate::form::Form;
use crate::state::{ArrivalPhase, State};

const JUST_LEFT: ArrivalPhase = ArrivalPhase { class: 0, phase: 0 };

/// The member who has just arrived is admitted, and so does not start another time away.
pub(super) fn take_member(form: &Form, state: &mut State) {
    let member = form
        .population
        .and_then(|_| state.sources.find(|s| s == JUST_LEFT));
    if let Some((run, _)) = member {
        state.sources.take(run);
    }
}

pub(super) fn return_member(form: &Form, state: &mut State) {
    if form.population.is_some() {
        state.sources.push(JUST_LEFT, 1);
    }
}
