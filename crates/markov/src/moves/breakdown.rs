//! A server wears while it serves, and keeps its customer while it is repaired.

use super::Moves;
use crate::point::Clock;
use crate::state::{Busy, State};

pub(super) fn moves(state: &State, moves: &mut Moves) {
    let Some((uptime, repair)) = moves.form.breakdown else {
        return;
    };
    for (run, busy, count) in state.busy.runs() {
        let (steps, clock) = match busy.repair {
            None => (uptime.steps(busy.wear), Clock::Failure),
            Some(phase) => (repair.steps(phase), Clock::Repair),
        };
        for (rate, next) in steps {
            let changed = match (busy.repair, next) {
                (None, Some(wear)) => Busy { wear, ..busy },
                (None, None) => Busy {
                    wear: 0,
                    repair: Some(0),
                    ..busy
                },
                (Some(_), repair) => Busy { repair, ..busy },
            };
            for (place, servers) in moves.form.busy_order(busy.job.class).places(count) {
                let mut to = state.clone();
                to.busy.replace(run, place, changed);
                moves.add(to, rate * servers, clock);
            }
        }
    }
}
