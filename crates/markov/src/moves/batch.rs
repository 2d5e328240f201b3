//! A batch comes in one customer after another, in no time.

use fuzzyq_queue::Batch;

use super::Moves;
use super::arrival::arrive;
use crate::form::{ClassId, Form};
use crate::point::Clock;
use crate::state::State;

/// Notes who follow the first of a batch.
pub(super) fn begin(form: &Form, state: &mut State, class: ClassId) {
    state.batch = match form.class(class).batch {
        Batch::Fixed(size) => (size > 1).then(|| (class, size - 1)),
        Batch::Geometric(()) => Some((class, 0)),
    };
}

pub(super) fn moves(state: &State, moves: &mut Moves) {
    let Some((class, left)) = state.batch else {
        return;
    };
    let mut to = state.clone();
    match moves.form.class(class).batch {
        Batch::Fixed(_) => {
            to.batch = (left > 1).then(|| (class, left - 1));
            arrive(to, class, 1.0, Clock::Certain, moves);
        }
        Batch::Geometric(()) => {
            arrive(state.clone(), class, 1.0, Clock::BatchGoesOn(class), moves);
            to.batch = None;
            moves.add(to, 1.0, Clock::BatchEnds(class));
        }
    }
}
