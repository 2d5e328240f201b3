//! Each customer in the orbit tries again and again, until an attempt finds an idle server.

use super::Moves;
use crate::point::Clock;
use crate::state::{State, Waiter};

pub(super) fn moves(state: &State, moves: &mut Moves) {
    let Some(retrial) = moves.form.retrial else {
        return;
    };
    for (run, waiter, count) in state.line.runs() {
        for (rate, next) in retrial.steps(waiter.retrial) {
            let mut to = state.clone();
            if next.is_none() && state.idle_servers(moves.form) > 0 {
                let job = to.line.take(run).job();
                to.start(job);
            } else {
                let retrial = next.unwrap_or(0);
                to.line.replace(run, 0, Waiter { retrial, ..waiter });
            }
            moves.add(to, rate * f64::from(count), Clock::Retrial);
        }
    }
}
