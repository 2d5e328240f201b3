//! How a distribution moves on while the rates stay the same, by uniformisation. Time is in periods.
//!
//! Beside the queue itself, it moves the customers who wait: a state of theirs is the number busy and
//! the number ahead. Those who come later do not bear on them.

use fuzzyq_cost::solving::day_step_operations;
use fuzzyq_queue::{BalkingStep, SolveError};

use super::mass::{Mass, add_at};
use crate::budget::Budget;

/// The most steps that are taken with one rate of the clock.
const STEPS_AT_A_TIME: f64 = 4000.0;
/// A distribution that moves by less in so many has settled.
const SETTLED: f64 = 1e-13;

/// What stays the same all day.
pub(super) struct Rates<'a> {
    pub(super) service: f64,
    pub(super) patience: f64,
    pub(super) room: usize,
    pub(super) balking: &'a [BalkingStep<f64>],
}

impl Rates<'_> {
    /// The share of arrivals who stay when so many are present.
    pub(super) fn admitted(&self, present: usize) -> f64 {
        f64::from(present < self.room)
            * (1.0 - BalkingStep::chance_at(self.balking, present as f64))
    }

    /// Those who come to a queue in these states at a rate of 1, and stay.
    pub(super) fn newcomers(&self, queue: &Mass) -> Mass {
        let mut mass = queue.clone();
        if self.room < usize::MAX || !self.balking.is_empty() {
            let rows = (mass.servers + 1..)
                .zip(&mut mass.overtime)
                .chain([(mass.first, &mut mass.main)]);
            for (first, row) in rows {
                (first..)
                    .zip(row)
                    .for_each(|(n, mass)| *mass *= self.admitted(n));
            }
        }
        mass
    }
}

/// The queue, or some who wait in it, or both.
#[derive(Clone)]
pub(super) struct Moving {
    pub(super) queue: Mass,
    pub(super) waiting: Mass,
}

/// What passed while a distribution moved on.
pub(super) struct Passed {
    /// The integral of the queue's distribution.
    pub(super) queue: Mass,
    /// The integral of the number of waiting customers who are followed.
    pub(super) waited: f64,
    /// How many of those began their service.
    pub(super) served: f64,
}

pub(super) struct Flow<'a> {
    pub(super) rates: &'a Rates<'a>,
    pub(super) arrivals: f64,
    /// Whether newcomers join the waiting, at a rate of 1.
    pub(super) is_joined: bool,
    /// Smaller masses are dropped.
    pub(super) least: f64,
}

/// The chances of one step, by the number present or waiting.
struct Chances {
    clock: f64,
    admitted: Vec<f64>,
    /// That one of so many in line gives up, and that one of so many present leaves.
    giving_up: Vec<f64>,
    leaving: Vec<f64>,
}

impl Flow<'_> {
    pub(super) fn pass(
        &self,
        moving: &mut Moving,
        mut time: f64,
        budget: &mut Budget,
    ) -> Result<Passed, SolveError> {
        let mut passed = Passed::none(moving.queue.servers);
        let mut margin = 1.0;
        while time > 0.0 && !(moving.queue.is_empty() && moving.waiting.is_empty()) {
            let clock = self.clock(moving, time, margin);
            let length = time.min(STEPS_AT_A_TIME / clock);
            let Some((next, part)) = self.stretch(moving.clone(), length, clock, budget)? else {
                margin *= 2.0;
                continue;
            };
            let has_settled = length < time
                && !next.queue.is_empty()
                && next.queue.distance(&moving.queue) + next.waiting.distance(&moving.waiting)
                    < SETTLED;
            let times = if has_settled { time / length } else { 1.0 };
            passed.queue.add(times, &part.queue);
            passed.waited += times * part.waited;
            passed.served += times * part.served;
            (*moving, time) = (next, if has_settled { 0.0 } else { time - length });
        }
        Ok(passed)
    }

    /// A rate that no state should exceed in this time, with so many times the usual margin.
    fn clock(&self, moving: &Moving, time: f64, margin: f64) -> f64 {
        let Rates {
            service, patience, ..
        } = *self.rates;
        let of = |mass: &Mass, arrivals: f64| {
            let lines = mass.overtime.iter().map(Vec::len).max().unwrap_or(0);
            let now = (mass.first + mass.main.len()) as f64;
            let steady = (arrivals / service).max(now);
            let added = margin * (10.0 + 10.0 * steady.sqrt()) * f64::from(arrivals > 0.0);
            let (present, servers) = (
                steady.min(now + arrivals * time) + added,
                mass.servers as f64,
            );
            let busy = match mass.overtime.len() {
                0 => present.min(servers),
                overtime => servers + overtime as f64,
            };
            let waiting = (present - servers)
                .max(lines as f64 + added * f64::from(lines > 0))
                .max(0.0);
            arrivals + busy * service + (waiting + 1.0) * patience
        };
        (1.02 * of(&moving.queue, self.arrivals).max(of(&moving.waiting, 0.0))).max(1e-3 / time)
    }

    /// Nothing, if some state turns out to be faster than the clock.
    fn stretch(
        &self,
        mut now: Moving,
        time: f64,
        clock: f64,
        budget: &mut Budget,
    ) -> Result<Option<(Moving, Passed)>, SolveError> {
        let servers = now.queue.servers;
        let (mut end, mut next) = (Moving::none(servers), Moving::none(servers));
        let mut passed = Passed::none(servers);
        let mut chances = Chances {
            clock,
            admitted: Vec::new(),
            giving_up: Vec::new(),
            leaving: Vec::new(),
        };
        for (chance, beyond) in poisson(clock * time, self.least) {
            let size = now.queue.len() + now.waiting.len();
            budget.spend(day_step_operations(size, now.queue.overtime.len()), size)?;
            if chance > 0.0 {
                end.queue.add(chance, &now.queue);
                end.waiting.add(chance, &now.waiting);
            }
            passed.queue.add(beyond / clock, &now.queue);
            if size == 0 {
                break;
            }
            let fits = self.step(&now.queue, &mut next.queue, &mut chances, false)
                && self.step(&now.waiting, &mut next.waiting, &mut chances, true);
            if !fits {
                return Ok(None);
            }
            let rows = now.waiting.overtime.iter().chain([&now.waiting.main]);
            passed.waited += beyond / clock * rows.map(|row| sum(row)).sum::<f64>();
            passed.served += beyond * next.waiting.take_free();
            if self.is_joined {
                self.join(&now.queue, &mut next.waiting, &chances);
            }
            next.queue.trim(self.least);
            next.waiting.trim(self.least / clock.max(1.0));
            std::mem::swap(&mut now, &mut next);
        }
        end.queue.trim(self.least);
        end.waiting.trim(self.least / clock.max(1.0));
        Ok(Some((end, passed)))
    }

    /// Adds one step's newcomers who find no server free.
    fn join(&self, queue: &Mass, waiting: &mut Mass, chances: &Chances) {
        let free = queue
            .servers
            .saturating_sub(queue.first)
            .min(queue.main.len());
        let admitted = |first: usize, row: &[f64]| -> Vec<f64> {
            row.iter()
                .zip(&chances.admitted[first..])
                .map(|(mass, share)| mass * share)
                .collect()
        };
        if free < queue.main.len() {
            let first = queue.first + free;
            waiting.add_to_main(
                first,
                chances.clock.recip(),
                &admitted(first, &queue.main[free..]),
            );
        }
        for (busy, row) in (queue.servers + 1..).zip(&queue.overtime) {
            add_at(
                waiting.row(busy),
                0,
                chances.clock.recip(),
                &admitted(busy, row),
            );
        }
    }

    /// One tick of the clock, for the queue or for those who wait. Says whether it is fast enough.
    fn step(&self, from: &Mass, to: &mut Mass, chances: &mut Chances, is_waiting: bool) -> bool {
        to.main.clear();
        to.overtime.resize(from.overtime.len(), Vec::new());
        if from.is_empty() {
            return true;
        }
        let (servers, clock) = (from.servers, chances.clock);
        let (service, patience) = (self.rates.service / clock, self.rates.patience / clock);
        let longest = from
            .overtime
            .iter()
            .map(Vec::len)
            .max()
            .map(|row| servers + from.overtime.len() + row);
        for n in chances.admitted.len()..=longest.unwrap_or(0).max(from.first + from.main.len()) {
            chances.admitted.push(self.rates.admitted(n));
            chances.giving_up.push(n as f64 * patience);
            chances.leaving.push(
                n.min(servers) as f64 * service + n.saturating_sub(servers) as f64 * patience,
            );
        }
        let (rise, lost) = if is_waiting {
            (0.0, patience)
        } else {
            (self.arrivals / clock, 0.0)
        };

        let (first, mut fits) = (from.first, true);
        if !from.main.is_empty() {
            fits = birth_and_death(
                &from.main,
                &mut to.main,
                rise,
                &chances.admitted[first..],
                &chances.leaving[first..],
                lost,
            );
            to.first = first.saturating_sub(1);
            to.main.drain(..usize::from(first == 0));
        }
        for (place, row) in from.overtime.iter().enumerate() {
            let (busy, next) = (servers + 1 + place, &mut to.overtime[place]);
            let finishing = busy as f64 * service;
            next.clear();
            if !row.is_empty() {
                fits &= birth_and_death(
                    row,
                    next,
                    rise,
                    &chances.admitted[busy..],
                    &chances.giving_up,
                    lost + finishing,
                );
                next.remove(0);
            }
            match place.checked_sub(1) {
                Some(below) => add_at(&mut to.overtime[below], 0, finishing, row),
                None => to.add_to_main(servers, finishing, row),
            }
        }
        fits
    }
}

impl Passed {
    pub(super) fn none(servers: usize) -> Self {
        Self {
            queue: Mass::none(servers),
            waited: 0.0,
            served: 0.0,
        }
    }
}

impl Moving {
    pub(super) fn none(servers: usize) -> Self {
        Self {
            queue: Mass::none(servers),
            waiting: Mass::none(servers),
        }
    }
}

/// One step of a row, into `to`, which starts one place lower. A share is `lost` from each place.
/// Says whether every chance of staying is one.
#[inline]
fn birth_and_death(
    from: &[f64],
    to: &mut Vec<f64>,
    rise: f64,
    admitted: &[f64],
    falling: &[f64],
    lost: f64,
) -> bool {
    let count = from.len();
    let (admitted, falling) = (&admitted[..count], &falling[..count]);
    to.clear();
    to.extend(
        from.iter()
            .zip(falling)
            .map(|(mass, falling)| mass * falling),
    );
    to.extend([0.0; 2]);
    for (i, sum) in to[1..=count].iter_mut().enumerate() {
        *sum += from[i] * (1.0 - lost - rise * admitted[i] - falling[i]);
    }
    if rise > 0.0 {
        for (i, sum) in to[2..count + 2].iter_mut().enumerate() {
            *sum += from[i] * rise * admitted[i];
        }
    }
    lost + rise + falling[count - 1] <= 1.0
}

/// Four sums side by side do not wait for each other.
fn sum(row: &[f64]) -> f64 {
    let (fours, rest) = row.as_chunks::<4>();
    let sums = fours.iter().fold([0.0; 4], |sums, four| {
        std::array::from_fn(|i| sums[i] + four[i])
    });
    sums.iter().chain(rest).sum()
}

/// For each number of steps that matters, the chance of just so many, and of more.
fn poisson(mean: f64, least: f64) -> Vec<(f64, f64)> {
    let mode = mean as usize;
    let mut weights = vec![0.0; mode + 1];
    weights[mode] = 1.0;
    for k in (0..mode).rev() {
        weights[k] = Some(weights[k + 1] * (k + 1) as f64 / mean)
            .filter(|&w| w > least)
            .unwrap_or(0.0);
    }
    while weights[weights.len() - 1] > least {
        weights.push(weights[weights.len() - 1] * mean / weights.len() as f64);
    }
    let (total, mut beyond) = (weights.iter().sum::<f64>(), 0.0);
    let mut steps = vec![(0.0, 0.0); weights.len()];
    for (step, weight) in steps.iter_mut().zip(weights).rev() {
        (*step, beyond) = ((weight / total, beyond), beyond + weight / total);
    }
    steps
}
