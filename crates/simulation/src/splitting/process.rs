//! A queue whose state is cheap to copy, and whose copies share nothing of their future.
//!
//! Memoryless durations are only counted. Each other one has a clock, which a copy draws again
//! given its age. A service is drawn when it starts, and a geometric batch arrives one by one.

use fuzzyq_queue::{Batch, Duration, Queue, Shape};

use super::residual::{Chance, beyond, stream};
use super::state::Activity::{self, Arrival, Patience, Repair, Retrial, Service, Uptime, Vacation};
use super::state::{ACTIVITIES, ActivityClock, PathState, PathStep, Tilt};
use crate::random::{Purpose, Stream, StreamId};
use crate::run::{INSTANT, time_scale};

struct ActivityLaw {
    shape: Shape,
    mean: f64,
    /// Zero for a law with clocks, and for one that the queue lacks.
    rate: f64,
    has_clocks: bool,
    lengths: Stream,
}

pub(super) struct Process {
    laws: [ActivityLaw; 7],
    servers: u32,
    capacity: u32,
    population: Option<u32>,
    batch: Batch<f64>,
    has_orbit: bool,
    has_vacations: bool,
    instant: f64,
    pub(super) chance: Chance,
    /// The work done so far, in events of a small queue.
    pub(super) work: u64,
}

impl Process {
    /// The queue must be one that [`can_split`](super::can_split) allows.
    pub(super) fn new(queue: &Queue<f64>, id: StreamId) -> Self {
        let (class, breakdown) = (&queue.classes[0], queue.breakdown);
        let vacation = queue.vacation.filter(|vacation| vacation.mean() > 0.0);
        let law = |purpose, duration: Option<Duration<f64>>| {
            let duration = duration.filter(|duration| duration.rate() > 0.0);
            let shape = duration.map_or(Shape::Exponential, |duration| duration.shape);
            // A repair's clock remembers the service that it interrupts.
            let remembers = purpose == Purpose::Repair && !class.service.shape.is_memoryless();
            let has_clocks = duration.is_some() && (remembers || !shape.is_memoryless());
            ActivityLaw {
                shape,
                mean: duration.map_or(f64::INFINITY, |duration| duration.mean()),
                rate: (duration.filter(|_| !has_clocks)).map_or(0.0, |duration| duration.rate()),
                has_clocks,
                lengths: stream(id, purpose, shape),
            }
        };
        Self {
            laws: [
                law(Purpose::Service, Some(class.service)),
                law(Purpose::Uptime, breakdown.map(|b| b.uptime)),
                law(Purpose::Repair, breakdown.map(|b| b.repair)),
                law(Purpose::Vacation, vacation),
                law(Purpose::Retrial, queue.retrial),
                law(Purpose::Patience, class.patience),
                law(Purpose::Arrival, Some(class.arrival)),
            ],
            servers: queue.server_count() as u32,
            capacity: queue.capacity.unwrap_or(u32::MAX),
            population: queue.population,
            batch: class.batch,
            has_orbit: queue.retrial.is_some(),
            has_vacations: vacation.is_some(),
            instant: INSTANT * time_scale(queue),
            chance: Chance::new(id),
            work: 0,
        }
    }

    pub(super) fn mean(&self, activity: Activity) -> f64 {
        self.laws[activity as usize].mean
    }

    pub(super) fn shape(&self, activity: Activity) -> Shape {
        self.laws[activity as usize].shape
    }

    pub(super) fn has_clocks(&self) -> bool {
        self.laws.iter().any(|law| law.has_clocks)
    }

    pub(super) fn empty(&mut self) -> PathState {
        let mut state = PathState::default();
        for _ in 0..self.population.unwrap_or(1) {
            self.begin(&mut state, Arrival);
        }
        if self.has_vacations {
            (0..self.servers).for_each(|_| self.begin(&mut state, Vacation));
        } else {
            state.idle = self.servers;
        }
        state
    }

    /// Gives a copy a future of its own.
    pub(super) fn redraw(&mut self, state: &mut PathState) {
        self.work += 1 + state.clocks.len() as u64 / 2;
        for clock in &mut state.clocks {
            if self.shape(clock.activity) != Shape::Deterministic {
                clock.due = self.due(clock.activity, clock.start, state.now);
            }
        }
    }

    #[inline(always)]
    fn due(&mut self, activity: Activity, start: f64, now: f64) -> f64 {
        let law = &mut self.laws[activity as usize];
        let age = (now - start) / law.mean;
        let length = beyond(age, law.shape, &mut law.lengths, &mut self.chance);
        start + length * law.mean + f64::from(activity as u8) * self.instant
    }

    #[inline(always)]
    fn count(&self, state: &mut PathState, activity: Activity, by: i32) {
        let index = activity as usize;
        state.counts[index] = state.counts[index].wrapping_add_signed(by);
        state.rates[index] = self.laws[index].rate * f64::from(state.counts[index]);
    }

    #[inline(always)]
    fn begin(&mut self, state: &mut PathState, activity: Activity) {
        self.begin_aged(state, activity, 0.0, 0.0);
    }

    #[inline(always)]
    fn begin_aged(&mut self, state: &mut PathState, activity: Activity, age: f64, served: f64) {
        self.count(state, activity, 1);
        if self.laws[activity as usize].has_clocks {
            let start = state.now - age;
            state.clocks.push(ActivityClock {
                activity,
                start,
                due: self.due(activity, start, state.now),
                served,
            });
        }
    }

    /// Cuts short one of an activity, the oldest or else any at random, and gives its age.
    #[inline(always)]
    fn interrupt(&mut self, state: &mut PathState, activity: Activity, which: Which) -> f64 {
        let mut age = 0.0;
        if self.laws[activity as usize].has_clocks {
            let place = match which {
                Which::Oldest => 0,
                Which::Any => self.chance.pick(state.counts[activity as usize]),
            };
            let mut running =
                (0..state.clocks.len()).filter(|&i| state.clocks[i].activity == activity);
            let index = running.nth(place).expect("each has its clock");
            age = state.now - state.clocks.remove(index).start;
        }
        self.count(state, activity, -1);
        age
    }

    /// Carries the state past its next event.
    #[inline(always)]
    pub(super) fn step(&mut self, state: &mut PathState, tilt: Tilt) -> PathStep {
        let mut step = PathStep {
            present: state.present,
            waiting: state.waiting,
            is_all_busy: state.serving == self.servers,
            likelihood: 1.0,
            ..PathStep::default()
        };
        self.work += 1 + state.clocks.len() as u64 / 16;
        if let (true, Batch::Geometric(mean)) = (state.in_batch, self.batch) {
            if self.chance.uniform() * mean > 1.0 {
                self.admit(state, &mut step);
                return step;
            }
            state.in_batch = false;
        }
        let giving_up = state.rates[Patience as usize];
        let (activity, served) = self.next_event(state, tilt, &mut step);
        step.abandoned = giving_up * step.time;
        self.count(state, activity, -1);
        match activity {
            Arrival => self.arrive(state, &mut step),
            Service => {
                state.serving -= 1;
                self.count(state, Uptime, -1);
                self.leave(state);
                self.release(state);
            }
            Uptime => {
                state.serving -= 1;
                let served = self.interrupt(state, Service, Which::Any);
                self.begin_aged(state, Repair, 0.0, served);
            }
            Repair => self.serve(state, served),
            Vacation => self.release(state),
            Retrial if state.idle == 0 => self.count(state, Retrial, 1),
            Retrial => {
                state.idle -= 1;
                self.take_waiting(state, Which::Any);
            }
            Patience => {
                step.abandoned += f64::from(giving_up == 0.0);
                state.waiting -= 1;
                self.count(state, Retrial, -i32::from(self.has_orbit));
                self.leave(state);
            }
        }
        step
    }

    /// Passes the time until an activity ends. Gives that, and its clock's `served`.
    #[inline(always)]
    fn next_event(
        &mut self,
        state: &mut PathState,
        tilt: Tilt,
        step: &mut PathStep,
    ) -> (Activity, f64) {
        let (factors, mut total, mut tilted) = (tilt.factors(), 0.0, 0.0);
        let sums: [f64; 7] = std::array::from_fn(|index| {
            total += state.rates[index];
            tilted += state.rates[index] * factors[index];
            tilted
        });
        if state.clocks.is_empty() {
            // Nothing depends on how long this takes, so its mean will do.
            step.time = total.recip();
            step.likelihood = tilted * step.time;
        } else {
            let first = state.first_clock();
            let ActivityClock { activity, due, .. } = state.clocks[first];
            step.time = self.chance.exponential() / tilted;
            let rings = tilted == 0.0 || state.now + step.time >= due;
            if rings {
                let end = due - f64::from(activity as u8) * self.instant;
                step.time = (end - state.now).max(0.0);
            }
            state.now += step.time;
            if tilted != total {
                step.likelihood = libm::exp((tilted - total) * step.time);
            }
            if rings {
                return (activity, state.clocks.remove(first).served);
            }
        }
        let drawn = (self.chance.uniform() * tilted).min(tilted.next_down());
        let passed: usize = sums.iter().map(|&sum| usize::from(sum <= drawn)).sum();
        step.likelihood /= factors[passed];
        (ACTIVITIES[passed], 0.0)
    }

    #[inline(always)]
    fn arrive(&mut self, state: &mut PathState, step: &mut PathStep) {
        if self.population.is_none() {
            self.begin(state, Arrival);
        }
        let size = match self.batch {
            Batch::Fixed(size) => size,
            Batch::Geometric(_) => {
                state.in_batch = true;
                1
            }
        };
        self.work += u64::from(size / 2);
        for _ in 0..size {
            self.admit(state, step);
        }
    }

    #[inline(always)]
    fn admit(&mut self, state: &mut PathState, step: &mut PathStep) {
        step.arrived += 1;
        state.present += 1;
        if state.present > self.capacity {
            step.blocked += 1;
            self.leave(state);
        } else if state.idle > 0 {
            state.idle -= 1;
            self.serve(state, 0.0);
        } else {
            step.delayed += 1;
            state.waiting += 1;
            self.count(state, Retrial, i32::from(self.has_orbit));
            self.begin(state, Patience);
        }
    }

    #[inline(always)]
    fn serve(&mut self, state: &mut PathState, age: f64) {
        state.serving += 1;
        self.count(state, Uptime, 1);
        self.begin_aged(state, Service, age, 0.0);
    }

    #[inline(always)]
    fn take_waiting(&mut self, state: &mut PathState, which: Which) {
        state.waiting -= 1;
        self.interrupt(state, Patience, which);
        self.serve(state, 0.0);
    }

    /// A server with no customer takes the next, or else goes on vacation or idles.
    #[inline(always)]
    fn release(&mut self, state: &mut PathState) {
        if state.waiting > 0 && !self.has_orbit {
            self.take_waiting(state, Which::Oldest);
        } else if self.has_vacations {
            self.begin(state, Vacation);
        } else {
            state.idle += 1;
        }
    }

    #[inline(always)]
    fn leave(&mut self, state: &mut PathState) {
        state.present -= 1;
        if self.population.is_some() {
            self.begin(state, Arrival);
        }
    }
}

#[derive(Clone, Copy)]
enum Which {
    Oldest,
    Any,
}
