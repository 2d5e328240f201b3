//! How many servers are enough: the fewest that meet a target with some credibility, or the
//! cheapest. They are sought for a queue, for each of some stations, or for each period of a day.

mod allocation;
mod day_judge;
mod judge;
mod obstacle;
mod queue;
mod roster;
mod search;
mod stations;
mod trade_off;

use fuzzyq_study::Study;

use super::Findings;
use crate::Error;
use crate::family::{Family, Staff};
use crate::results::rounded;
use crate::workers::Workers;
pub(crate) use trade_off::{EXACT_ROWS, SIMULATED_ROWS};

/// Gives the servers, if any are sought and found.
pub(super) fn run(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<Option<Staff>, Error> {
    match (&study.rostering, &study.staffing) {
        (Some(rostering), _) => roster::run(study, rostering, family, workers, findings),
        (None, Some(goal)) if goal.posts.is_empty() => {
            Ok(queue::run(study, goal, family, workers, findings)?.map(Staff::Queue))
        }
        (None, Some(goal)) => stations::run(study, goal, family, workers, findings),
        (None, None) => Ok(None),
    }
}

/// The people to schedule for so many servers.
fn scheduled(servers: u32, shrinkage: f64) -> u32 {
    // 21 / (1 - 0.3) is 30.000000000000004 in floating point.
    rounded(f64::from(servers) / (1.0 - shrinkage)).ceil() as u32
}
