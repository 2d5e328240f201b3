//! Whose turn it is: the first to come, or under priorities the first of the highest class.

use super::{backlog, preemption};
use crate::form::Form;
use crate::state::{State, Waiter};

enum Turn {
    Interrupted(usize),
    Backlog,
    Waiting(usize),
}

/// Takes one step towards serving the next customer, and says whether there was one to take.
pub(super) fn serve_next(form: &Form, state: &mut State) -> bool {
    let interrupted =
        (state.interrupted.runs()).map(|(run, job, _)| (job.class, Turn::Interrupted(run)));
    let backlog = backlog::class(form).map(|class| (class, Turn::Backlog));
    // Nobody is called from an orbit.
    let waiting = (state.line.runs().filter(|_| form.retrial.is_none()))
        .map(|(run, waiter, _)| (waiter.class, Turn::Waiting(run)));
    let rank = |class| if form.ranks_classes() { class } else { 0 };
    let next = (interrupted.chain(backlog).chain(waiting)).min_by_key(|&(class, _)| rank(class));
    let Some((class, turn)) = next else {
        return false;
    };
    if state.idle_servers(form) == 0 {
        return preemption::free_a_server(form, state, class);
    }
    let job = match turn {
        Turn::Interrupted(run) => state.interrupted.take(run),
        Turn::Backlog => Waiter::new(class).job(),
        Turn::Waiting(run) => state.line.take(run).job(),
    };
    state.start(job);
    true
}
