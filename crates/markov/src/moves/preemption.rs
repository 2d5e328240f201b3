//! A higher class interrupts the most recently begun service of the lowest class, unless its server
//! is under repair. The customer resumes from the same phase, before others of that class.

use fuzzyq_queue::Discipline;

use crate::form::{ClassId, Form};
use crate::state::State;

/// Says whether a server was freed for a customer of `class`.
pub(super) fn free_a_server(form: &Form, state: &mut State, class: ClassId) -> bool {
    if form.discipline != Discipline::Preemptive {
        return false;
    }
    let victim = (state.busy.runs())
        .filter(|(_, busy, _)| busy.job.class > class && busy.repair.is_none())
        .max_by_key(|(_, busy, _)| busy.job.class);
    if let Some((run, ..)) = victim {
        let job = state.stop(run);
        state.interrupted.push_front(job);
    }
    victim.is_some()
}
