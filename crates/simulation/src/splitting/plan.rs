//! How much to split and to tilt, as the pilot has found.

use fuzzyq_queue::{Feature, Kind, Measure, Queue, Servers};
use serde::{Deserialize, Serialize};

use super::importance::{Direction, Ladder};
use super::process::Process;
use super::state::{PathState, Tilt};

/// What a pilot found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SplittingSurvey {
    /// One plan for the measures above the usual number present, and one for those below.
    pub plans: Vec<SplittingPlan>,
    /// A generous bound on the chance of the events that it did not reach, which are in no plan.
    pub ceiling: f64,
}

/// How to split for some measures of one queue. Work is counted in events of a small queue.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SplittingPlan {
    /// The measures that it reaches.
    pub measures: Vec<Measure>,
    /// Roughly the work for each arrival of the plain path.
    pub work_per_arrival: f64,
    pub(super) direction: Direction,
    /// One excursion in this many is followed.
    pub(super) stride: u32,
    pub(super) ladders: Vec<Ladder>,
    /// By height.
    pub(super) tilts: Vec<Tilt>,
}

impl SplittingPlan {
    /// How many copies a state deserves: the most that any importance function asks, or none once its excursion
    /// is over.
    #[inline(always)]
    pub(super) fn rarity(&self, process: &Process, state: &PathState) -> f64 {
        if self.direction.height(state.present) == 0 {
            return 0.0;
        }
        let of =
            |ladder: &Ladder| ladder.rarity(ladder.function.level(process, self.direction, state));
        self.ladders.iter().map(of).fold(1.0, f64::max)
    }

    #[inline(always)]
    pub(super) fn tilt(&self, state: &PathState) -> Tilt {
        let height = self.direction.height(state.present);
        self.tilts.get(height).copied().unwrap_or(Tilt::NONE)
    }
}

/// The number present at which a measure's events begin.
pub(super) fn level_of(queue: &Queue<f64>, measure: Measure) -> Option<u32> {
    let servers = match queue.servers() {
        Servers::Finite(servers) => Some(servers),
        Servers::Infinite => None,
    };
    // With vacations, a customer can wait though few are present.
    let crowd = servers.filter(|_| !queue.has(Feature::Vacation));
    match measure.kind {
        Kind::Exactly(n) => Some(n),
        Kind::MoreThan(n) => Some(n + 1),
        Kind::Blocked => queue.capacity,
        Kind::AllBusy => servers,
        Kind::Delayed => crowd,
        Kind::Waiting | Kind::Wait | Kind::Abandoned => crowd.map(|servers| servers + 1),
        _ => None,
    }
}
