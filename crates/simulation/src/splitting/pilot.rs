//! The pilot, which finds how rare each level is by climbing them one at a time.

use fuzzyq_queue::{Feature, Kind, Measure, Queue};

use super::importance::{Direction, ImportanceFunction, Ladder};
use super::plan::{SplittingPlan, SplittingSurvey, level_of};
use super::replication::{Halt, SplitRun, Walker};
use super::state::PathState;
use crate::SimulationError;

/// A level is tried until this many paths have reached it.
const SUCCESSES: usize = 128;
/// One that none of this many trials reaches is given up.
const HOPELESS: usize = 200_000;
/// The climb ends at this rarity, far beyond any practical question.
const RAREST: f64 = 1e60;
/// The arrivals from which the usual number present is found.
const GLANCE: u64 = 1000;
/// The most work on excursions, over that on the plain path. Neighbouring excursions are alike, so
/// beyond this it is better to follow only some, along a longer path.
const BRANCHING: f64 = 6.0;

pub(super) fn survey(
    walker: &mut Walker,
    queue: &Queue<f64>,
    measures: &[Measure],
    warmup: u64,
) -> Result<SplittingSurvey, SimulationError> {
    // Every replication repeats the warm-up, so that may take only a part.
    let allowance = walker.limit;
    walker.limit /= 4;
    let Some((mut state, usual)) = Halt::allowed(glance(walker, warmup))? else {
        return Ok(SplittingSurvey {
            plans: Vec::new(),
            ceiling: 1.0,
        });
    };
    let (below, above): (Vec<Measure>, Vec<Measure>) = (measures.iter())
        .partition(|measure| matches!(measure.kind, Kind::Exactly(n) if f64::from(n) < usual));
    let (mut plans, mut ceiling) = (Vec::new(), 0.0);
    for (direction, measures) in [
        (Direction::Above(usual.floor() as u32), above),
        (Direction::Below(usual.ceil() as u32), below),
    ] {
        if !measures.is_empty() {
            let mut pilot = Pilot {
                walker,
                direction,
                allowance,
                ceiling: 1.0,
            };
            plans.extend(pilot.plan(queue, measures, &mut state)?);
            ceiling += pilot.ceiling;
        }
    }
    Ok(SplittingSurvey { plans, ceiling })
}

/// A settled state, and the mean number present.
fn glance(walker: &mut Walker, warmup: u64) -> Result<(PathState, f64), Halt> {
    let mut state = walker.warm_up(warmup)?;
    let (mut arrived, mut time, mut area) = (0, 0.0, 0.0);
    while arrived < GLANCE.max(warmup) || time == 0.0 {
        let step = walker.step_plainly(&mut state)?;
        arrived += u64::from(step.arrived);
        time += step.time;
        area += step.time * f64::from(step.present);
    }
    Ok((state, area / time))
}

struct Pilot<'w, 'a> {
    walker: &'w mut Walker<'a>,
    direction: Direction,
    /// The work that each of its tasks may take.
    allowance: u64,
    /// A bound on the chance of being above the levels climbed.
    ceiling: f64,
}

/// What the trials at one level showed.
#[derive(Clone, Copy)]
struct Rung {
    rarity: f64,
    abandoned: f64,
}

impl Pilot<'_, '_> {
    fn attempt<T>(
        &mut self,
        task: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, SimulationError> {
        self.walker.limit = self.walker.process.work + self.allowance;
        Halt::allowed(task(self))
    }

    fn plan(
        &mut self,
        queue: &Queue<f64>,
        mut measures: Vec<Measure>,
        state: &mut PathState,
    ) -> Result<Option<SplittingPlan>, SimulationError> {
        let Some((entrances, plain_work)) = self.attempt(|pilot| pilot.entrances(state))? else {
            return Ok(None);
        };
        let direction = self.direction;
        // Patience that is not memoryless may run out only in a line of some length.
        let must_be_seen = (queue.classes[0].patience).is_some_and(|p| !p.shape.is_memoryless());
        let top_for = |measure: &Measure, rungs: &[Rung]| {
            let least = direction.height(level_of(queue, *measure)?);
            let is_seen = |&level: &usize| rungs[level].abandoned >= SUCCESSES as f64 / 4.0;
            match measure.kind {
                Kind::Abandoned if must_be_seen => {
                    (least..rungs.len()).find(is_seen).or_else(|| {
                        let full = direction.height(queue.most_present()?);
                        (full < rungs.len()).then_some(full)
                    })
                }
                _ => (least < rungs.len()).then_some(least),
            }
        };
        let mut rungs = self.climb(ImportanceFunction::Height, &entrances, |rungs| {
            (measures.iter()).all(|measure| top_for(measure, rungs).is_some())
        })?;
        // A visit to the top may last for as long as the queue takes to forget each level.
        let stay = rungs.len() as f64 * queue.relaxation_time().max(1.0);
        self.ceiling = stay / rungs[rungs.len() - 1].rarity;
        measures.retain(|measure| top_for(measure, &rungs).is_some());
        let Some(top) = measures.iter().filter_map(|m| top_for(m, &rungs)).max() else {
            return Ok(None);
        };
        rungs.truncate(top + 1);

        let rarest = rungs[top].rarity;
        let ladder = |function, rungs: &[Rung]| Ladder {
            function,
            rarities: rungs.iter().map(|rung| rung.rarity.min(rarest)).collect(),
        };
        let mut ladders = vec![ladder(ImportanceFunction::Height, &rungs)];
        for function in ImportanceFunction::others(queue, &self.walker.process, direction) {
            let is_high_enough = |rungs: &[Rung]| rungs[rungs.len() - 1].rarity >= rarest;
            ladders.push(ladder(
                function,
                &self.climb(function, &entrances, is_high_enough)?,
            ));
        }
        // A tilt by one customer's worth misleads where a batch or one long job brings many.
        let by_age = (ladders.iter())
            .any(|ladder| matches!(ladder.function, ImportanceFunction::Age { .. }));
        let tilts = if by_age || queue.has(Feature::Batches) {
            Vec::new()
        } else {
            ladders[0].tilts(&self.walker.process, direction)
        };
        let mut plan = SplittingPlan {
            measures,
            direction,
            stride: 1,
            tilts,
            ladders,
            work_per_arrival: 0.0,
        };
        let branching = (self.work_per_arrival(&plan, state)? - plain_work).max(0.0);
        plan.stride = (branching / (BRANCHING * plain_work)).ceil().max(1.0) as u32;
        plan.work_per_arrival = plain_work + branching / f64::from(plan.stride);
        Ok(Some(plan))
    }

    /// The states in which the next excursions begin, and the work of a plain path per arrival.
    fn entrances(&mut self, state: &mut PathState) -> Result<(Vec<PathState>, f64), Halt> {
        let (mut entrances, mut arrived, before) = (Vec::new(), 0, self.walker.process.work);
        while entrances.len() < SUCCESSES {
            let step = self.walker.step_plainly(state)?;
            arrived += u64::from(step.arrived);
            if self.direction.height(step.present) == 0 && self.direction.height(state.present) > 0
            {
                entrances.push(copy_of(state));
            }
        }
        Ok((
            entrances,
            (self.walker.process.work - before) as f64 / arrived as f64,
        ))
    }

    /// The levels from 0 up, until they are enough or the next is out of reach.
    fn climb(
        &mut self,
        function: ImportanceFunction,
        entrances: &[PathState],
        are_enough: impl Fn(&[Rung]) -> bool,
    ) -> Result<Vec<Rung>, SimulationError> {
        let mut rungs = vec![Rung {
            rarity: 1.0,
            abandoned: 0.0,
        }];
        let mut states: Vec<PathState> = entrances.iter().map(copy_of).collect();
        self.attempt(|pilot| {
            while let rarity = rungs[rungs.len() - 1].rarity
                && rarity < RAREST
                && !are_enough(&rungs)
            {
                let (trials, abandoned) = pilot.try_level(function, rungs.len(), &mut states)?;
                rungs.push(Rung {
                    rarity: rarity * trials as f64 / SUCCESSES as f64,
                    abandoned,
                });
            }
            Ok(())
        })?;
        Ok(rungs)
    }

    /// Replaces `states` by as many at the level. Gives the trials, and the customers who gave up.
    fn try_level(
        &mut self,
        function: ImportanceFunction,
        level: usize,
        states: &mut Vec<PathState>,
    ) -> Result<(usize, f64), Halt> {
        let (walker, direction) = (&mut *self.walker, self.direction);
        let is_there = |walker: &Walker, state: &PathState| {
            function.level(&walker.process, direction, state) >= level
        };
        walker.process.work += SUCCESSES as u64;
        walker.check()?;
        if states.iter().all(|state| is_there(walker, state)) {
            return Ok((SUCCESSES, 0.0));
        }
        let (mut reached, mut state) = (Vec::new(), PathState::default());
        let (mut trials, mut abandoned) = (0, 0.0);
        while reached.len() < SUCCESSES {
            if trials == HOPELESS && reached.is_empty() {
                return Err(Halt::OutOfWork);
            }
            state.copy(&states[trials % SUCCESSES]);
            walker.process.redraw(&mut state);
            trials += 1;
            while direction.height(state.present) > 0 {
                if is_there(walker, &state) {
                    reached.push(copy_of(&state));
                    break;
                }
                abandoned += walker.step(&mut state)?.abandoned;
            }
        }
        *states = reached;
        Ok((trials, abandoned))
    }

    /// From a trial that takes as much work as the pilot has so far.
    fn work_per_arrival(
        &mut self,
        plan: &SplittingPlan,
        state: &PathState,
    ) -> Result<f64, SimulationError> {
        let before = self.walker.process.work;
        let mut trial = SplitRun::new(plan, copy_of(state), self.walker);
        self.walker.limit = before + before.min(self.allowance / 8);
        Halt::allowed(trial.advance_to(u64::MAX, self.walker))?;
        Ok((self.walker.process.work - before) as f64 / trial.arrived().max(1) as f64)
    }
}

fn copy_of(state: &PathState) -> PathState {
    let mut copy = PathState::default();
    copy.copy(state);
    copy
}
