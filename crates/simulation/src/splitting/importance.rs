//! How near a state is to the rare event, and so how many copies of it are worth following.

use fuzzyq_queue::{Queue, Shape};
use serde::{Deserialize, Serialize};

use super::process::Process;
use super::state::{Activity, PathState, Tilt};

/// A level's factor is averaged over neighbours until they span this much, to smooth the pilot's noise.
const SMOOTHED_OVER: f64 = 4.0;
/// While a clock runs, a step's likelihood ratio has a third moment only up to this tilt.
const MOST_TIMED_TILT: f64 = 1.5;

/// Below this cv², services are so regular that their ages tell more than the number present.
const REGULAR: f64 = 0.4;

/// The way from the usual number present to the rare one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Direction {
    Above(u32),
    Below(u32),
}

impl Direction {
    /// How far that way a number present is. An excursion lasts while this is positive.
    #[inline(always)]
    pub(super) fn height(self, present: u32) -> usize {
        match self {
            Self::Above(base) => present.saturating_sub(base) as usize,
            Self::Below(base) => base.saturating_sub(present) as usize,
        }
    }
}

/// An importance function, in whole levels.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum ImportanceFunction {
    /// The number present, counted from the usual one.
    Height,
    /// The work expected of those present. When services are regular, a crowd can only grow if it
    /// came lately. A service counts from 1 when it starts down to `floor`, which is its cv².
    Work { floor: f64 },
    /// The age of the oldest of an activity with a heavy tail. One long one makes a long line, if
    /// the other servers cannot keep up.
    Age { of_repairs: bool },
}

impl ImportanceFunction {
    /// The functions that can lead where [`Self::Height`] alone would seldom go.
    pub(super) fn others(queue: &Queue<f64>, process: &Process, direction: Direction) -> Vec<Self> {
        let is_heavy = |activity| match process.shape(activity) {
            Shape::Lognormal { .. } => true,
            Shape::Weibull { shape, .. } => shape < 1.0,
            _ => false,
        };
        let floor = process.shape(Activity::Service).variability();
        let servers = queue.server_count();
        let needs_every_server = queue.offered_load() > servers - 1.0 && !queue.is_loss_system();
        let functions = [
            (floor < REGULAR, Self::Work { floor }),
            (
                is_heavy(Activity::Service) && needs_every_server,
                Self::Age { of_repairs: false },
            ),
            (
                is_heavy(Activity::Repair) && needs_every_server,
                Self::Age { of_repairs: true },
            ),
        ];
        let is_upward = matches!(direction, Direction::Above(_));
        let useful = functions
            .into_iter()
            .filter(|&(applies, _)| applies && is_upward);
        useful.map(|(_, function)| function).collect()
    }

    #[inline(always)]
    pub(super) fn level(self, process: &Process, direction: Direction, state: &PathState) -> usize {
        let ages = |activity| {
            let per_mean = process.mean(activity).recip();
            let running = (state.clocks.iter()).filter(move |clock| clock.activity == activity);
            running.map(move |clock| (state.now - clock.start) * per_mean)
        };
        match self {
            Self::Height => direction.height(state.present),
            Self::Work { floor } => {
                let done: f64 = ages(Activity::Service).map(|age| age.min(1.0)).sum();
                (2.0 * (f64::from(state.present) - (1.0 - floor) * done)) as usize
            }
            Self::Age { of_repairs } => {
                let activity = if of_repairs {
                    Activity::Repair
                } else {
                    Activity::Service
                };
                // Time counts from about the start of the excursion, and the pilot saw no more.
                let most = state.now / process.mean(activity);
                (4.0 * ages(activity).fold(0.0, f64::max).min(most).sqrt()) as usize
            }
        }
    }
}

/// For each level of an importance function, how many excursions it takes for one to reach it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Ladder {
    pub(super) function: ImportanceFunction,
    pub(super) rarities: Vec<f64>,
}

impl Ladder {
    /// The rarity of a level, or of the top for any above it.
    #[inline(always)]
    pub(super) fn rarity(&self, level: usize) -> f64 {
        self.rarities[level.min(self.rarities.len() - 1)]
    }

    /// For each height below the top, the tilt that makes each move likelier by as much as it adds
    /// to the rarity: Doob's h-transform, with the pilot's estimate for h. In heavy traffic it
    /// spares most of the splitting.
    pub(super) fn tilts(&self, process: &Process, direction: Direction) -> Vec<Tilt> {
        let (rarities, top) = (&self.rarities, self.rarities.len() - 1);
        let most = if process.has_clocks() {
            MOST_TIMED_TILT
        } else {
            f64::INFINITY
        };
        let factor = |level: usize| {
            let (mut low, mut high) = (level, level + 1);
            while rarities[high] < SMOOTHED_OVER * rarities[low] && low > 1 && high < top {
                (low, high) = (low - 1, high + 1);
            }
            libm::pow(
                rarities[high] / rarities[low],
                ((high - low) as f64).recip(),
            )
            .min(most)
        };
        let tilt = |level: usize| {
            let (on, back) = (factor(level), factor(level.saturating_sub(1)).recip());
            match direction {
                Direction::Above(_) => Tilt { up: on, down: back },
                Direction::Below(_) => Tilt { up: back, down: on },
            }
        };
        (0..top).map(tilt).collect()
    }
}
