//! Once the queue is empty, service waits until `start_at` are present.

use super::backlog;
use crate::form::Form;
use crate::state::State;

pub(super) fn open_or_close(form: &Form, state: &mut State) {
    if form.start_at > 1 && backlog::class(form).is_none() {
        let present = state.present(|_| true);
        state.is_closed = present == 0 || (state.is_closed && present < form.start_at);
    }
}
