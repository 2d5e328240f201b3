//! A first-come line of several classes can stand in a vast number of orders. But if the classes
//! arrive as Poisson streams and wait alike, those in line are of independent classes, so each one's
//! can be drawn when service begins.

use super::Moves;
use crate::form::{ClassId, Form, POOLED};
use crate::point::Clock;
use crate::state::State;

pub(super) fn class_in_line(form: &Form, class: ClassId) -> ClassId {
    if form.is_pooled { POOLED } else { class }
}

pub(super) fn moves(state: &State, moves: &mut Moves) {
    let Some((run, mut busy)) = state.busy.find(|busy| busy.job.class == POOLED) else {
        return;
    };
    let form = moves.form;
    for (class, _) in (0..)
        .zip(&form.classes)
        .filter(|(_, c)| form.is_pooled || c.is_overloaded)
    {
        let mut to = state.clone();
        busy.job.class = class;
        to.busy.replace(run, 0, busy);
        moves.add(to, 1.0, Clock::Class(class));
    }
}
