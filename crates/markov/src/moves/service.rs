//! Services move through their phases, and end.

use super::{CustomerEvent, Moves, population, sharing};
use crate::point::Clock;
use crate::state::{Busy, Job, State};

pub(super) fn moves(state: &State, moves: &mut Moves) {
    let (form, speed) = (moves.form, sharing::servers_for(1, moves.form, state));
    for (run, busy, count) in state.busy.runs().filter(|run| run.1.repair.is_none()) {
        let Job { class, phase, .. } = busy.job;
        for (rate, next) in form.class(class).service.steps(phase) {
            let Some(phase) = next else {
                let mut to = state.clone();
                to.stop(run);
                population::return_member(form, &mut to);
                let event = Some((CustomerEvent::IsServed, class));
                moves.add_event(
                    to,
                    speed * rate * f64::from(count),
                    Clock::Service(class),
                    event,
                );
                continue;
            };
            for (place, servers) in form.busy_order(class).places(count) {
                let (mut to, job) = (state.clone(), Job { phase, ..busy.job });
                to.busy.replace(run, place, Busy { job, ..busy });
                moves.add(to, speed * rate * servers, Clock::Service(class));
            }
        }
    }
}
