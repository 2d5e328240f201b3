//! One replication: a plain path, and a branching one for its excursions.

use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_queue::{Kind, Measure};

use super::plan::SplittingPlan;
use super::process::Process;
use super::state::{PathState, PathStep, Tilt};
use crate::SimulationError;
use crate::totals::{Reading, Totals};

/// A path is split when its weight is this many times what its state deserves.
const SPLIT_FROM: f64 = 1.5;
/// It plays Russian roulette when its weight is this share of that.
const ROULETTE_BELOW: f64 = 0.3;
/// One split makes no more copies than this. They split again at their next event if they should.
const MOST_COPIES: f64 = 1000.0;

/// Why some work stopped short.
pub(super) enum Halt {
    Cancelled,
    OutOfWork,
}

impl Halt {
    /// Running out of work is no error: it only leaves no result.
    pub(super) fn allowed<T>(outcome: Result<T, Self>) -> Result<Option<T>, SimulationError> {
        match outcome {
            Ok(output) => Ok(Some(output)),
            Err(Self::OutOfWork) => Ok(None),
            Err(Self::Cancelled) => Err(SimulationError::Cancelled),
        }
    }
}

/// A process with a limit on its work.
pub(super) struct Walker<'a> {
    pub(super) process: Process,
    pub(super) limit: u64,
    pub(super) cancelled: &'a AtomicBool,
}

impl Walker<'_> {
    #[inline(always)]
    pub(super) fn check(&self) -> Result<(), Halt> {
        if self.process.work > self.limit {
            Err(Halt::OutOfWork)
        } else if self.cancelled.load(Ordering::Relaxed) {
            Err(Halt::Cancelled)
        } else {
            Ok(())
        }
    }

    pub(super) fn step(&mut self, state: &mut PathState) -> Result<PathStep, Halt> {
        self.check()?;
        Ok(self.process.step(state, Tilt::NONE))
    }

    /// A [step](Self::step) of a path that may run for long, and so must set its clock back.
    pub(super) fn step_plainly(&mut self, state: &mut PathState) -> Result<PathStep, Halt> {
        state.rewind();
        self.step(state)
    }

    pub(super) fn warm_up(&mut self, customers: u64) -> Result<PathState, Halt> {
        let (mut state, mut arrived) = (self.process.empty(), 0);
        while arrived < customers {
            arrived += u64::from(self.step_plainly(&mut state)?.arrived);
        }
        Ok(state)
    }
}

/// Weighted sums over every path.
#[derive(Default)]
struct WeightedSums {
    /// The time with each number present, up to the most that any measure tells apart.
    time_at: Vec<f64>,
    waits: f64,
    all_busy: f64,
    blocked: f64,
    delayed: f64,
    abandoned: f64,
}

impl WeightedSums {
    #[inline(always)]
    fn add(&mut self, step: &PathStep, weight: f64) {
        let (time, last) = (weight * step.time, self.time_at.len() - 1);
        self.time_at[last.min(step.present as usize)] += time;
        self.waits += time * f64::from(step.waiting);
        self.all_busy += time * f64::from(step.is_all_busy);
        self.blocked += weight * f64::from(step.blocked);
        self.delayed += weight * f64::from(step.delayed);
        self.abandoned += weight * step.abandoned;
    }
}

/// Copies of one state that are yet to be followed.
#[derive(Default)]
struct Pending {
    state: PathState,
    weight: f64,
    copies: u32,
}

pub(super) struct SplitRun<'a> {
    plan: &'a SplittingPlan,
    state: PathState,
    sums: WeightedSums,
    /// The excursions begun, from a random start so that each is as likely to be followed.
    excursions: usize,
    /// The plain path's time, and the customers who came and were let in along it.
    time: f64,
    arrived: u64,
    admitted: u64,
    /// The copy being followed, and a stack of the others. Entries are kept for their memory.
    copy: PathState,
    stack: Vec<Pending>,
}

impl<'a> SplitRun<'a> {
    pub(super) fn new(plan: &'a SplittingPlan, state: PathState, walker: &mut Walker) -> Self {
        let counts = plan.measures.iter().map(|measure| match measure.kind {
            Kind::Exactly(n) | Kind::MoreThan(n) => n as usize + 2,
            _ => 1,
        });
        Self {
            plan,
            state,
            sums: WeightedSums {
                time_at: vec![0.0; counts.fold(1, usize::max)],
                ..WeightedSums::default()
            },
            excursions: walker.process.chance.pick(plan.stride),
            time: 0.0,
            arrived: 0,
            admitted: 0,
            copy: PathState::default(),
            stack: Vec::new(),
        }
    }

    pub(super) fn arrived(&self) -> u64 {
        self.arrived
    }

    /// Carries the plain path on until so many have arrived. It counts towards the sums only
    /// between its excursions.
    pub(super) fn advance_to(&mut self, arrivals: u64, walker: &mut Walker) -> Result<(), Halt> {
        let direction = self.plan.direction;
        while self.arrived < arrivals {
            let step = walker.step_plainly(&mut self.state)?;
            self.time += step.time;
            self.arrived += u64::from(step.arrived);
            self.admitted += u64::from(step.arrived - step.blocked);
            if direction.height(step.present) == 0 {
                self.sums.add(&step, 1.0);
                if direction.height(self.state.present) > 0 {
                    self.excursions += 1;
                    if self.excursions.is_multiple_of(self.plan.stride as usize) {
                        self.follow_excursion(walker)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Splitting, roulette and tilting each keep the expected weight, so the sums are unbiased
    /// however poor the plan is.
    fn follow_excursion(&mut self, walker: &mut Walker) -> Result<(), Halt> {
        let (plan, state) = (self.plan, &mut self.copy);
        let (mut weight, mut depth) = (1.0, 0);
        state.copy(&self.state);
        walker.process.redraw(state);
        loop {
            let excess = weight * plan.rarity(&walker.process, state);
            if excess >= SPLIT_FROM {
                let copies = (excess.min(MOST_COPIES) + 0.5) as u32;
                weight /= f64::from(copies);
                if depth == self.stack.len() {
                    self.stack.push(Pending::default());
                }
                let pending = &mut self.stack[depth];
                pending.state.copy(state);
                (pending.weight, pending.copies) = (weight, copies - 1);
                depth += 1;
            } else if excess < ROULETTE_BELOW {
                if excess > walker.process.chance.uniform() {
                    weight /= excess;
                } else if let Some(pending) = self.stack[..depth].last_mut() {
                    state.copy(&pending.state);
                    walker.process.redraw(state);
                    weight = pending.weight;
                    pending.copies -= 1;
                    depth -= usize::from(pending.copies == 0);
                } else {
                    return Ok(());
                }
            }
            walker.check()?;
            let step = walker.process.step(state, plan.tilt(state));
            weight *= step.likelihood;
            self.sums.add(&step, weight * f64::from(plan.stride));
        }
    }

    pub(super) fn value(&self, measure: Measure) -> f64 {
        let sums = &self.sums;
        let totals = Totals {
            elapsed: self.time,
            waiting: sums.waits,
            occupancy_time: self.time,
            arrivals: self.arrived as f64,
            admitted: self.admitted as f64,
            blocked: sums.blocked,
            abandoned: Reading::Sum(sums.abandoned),
            delayed: Reading::Sum(sums.delayed),
            // By Little's law, the integral of the number waiting is also the sum of the waits.
            waits: sums.waits,
            probe: match measure.kind {
                Kind::Exactly(n) => Reading::Sum(sums.time_at[n as usize]),
                Kind::MoreThan(n) => Reading::Sum(sums.time_at[n as usize + 1..].iter().sum()),
                Kind::AllBusy => Reading::Sum(sums.all_busy),
                _ => Reading::NONE,
            },
            ..Totals::NONE
        };
        totals.value(measure.kind)
    }
}
