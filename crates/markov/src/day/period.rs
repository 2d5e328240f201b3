//! One period of a day: its averages over time, and what befalls those who come in it. They are taken
//! to come at a rate of 1, so that a period with no arrivals has the limit of its waits.

use std::cell::Cell;

use fuzzyq_queue::SolveError;

use super::flow::{Flow, Moving, Passed, Rates};
use super::mass::Mass;
use crate::budget::Budget;

/// Smaller masses are dropped: from the queue, and from those whose service level is sought.
const LEAST: f64 = 1e-22;
const LEAST_FOR_A_SHARE: f64 = 1e-13;

/// A day, with time in periods.
pub(super) struct Course<'a> {
    pub(super) rates: Rates<'a>,
    pub(super) arrivals: Vec<f64>,
    pub(super) servers: Vec<usize>,
    pub(super) repeats: bool,
    /// The last period whose servers have been asked for.
    pub(super) furthest: Cell<usize>,
}

/// What is asked of a period beyond its averages over time.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Wanted {
    pub(super) waits: bool,
    /// The times of its service levels.
    pub(super) limits: Vec<f64>,
}

pub(super) struct PeriodOutcome {
    /// The mean numbers busy, waiting, and on duty.
    pub(super) busy: f64,
    pub(super) waiting: f64,
    pub(super) on_duty: f64,
    /// The share of the period spent in each state.
    pub(super) time_in: Mass,
    /// The shares of arrivals who are let in, who are not, and who are let in to wait.
    pub(super) admitted: f64,
    pub(super) blocked: f64,
    pub(super) delayed: f64,
    /// The mean wait, over all arrivals.
    pub(super) waited: f64,
    /// For each limit, the share of arrivals who begin within it.
    pub(super) in_time: Vec<f64>,
    /// How many periods' servers it depends on, from its own onwards.
    pub(super) periods_seen: usize,
}

/// Some of a period's arrivals, for one service level.
struct Cohort {
    limit: usize,
    /// When they come. If at one moment, they stand for so much of the period.
    times: (f64, f64),
    weight: f64,
    /// What they find.
    found: Mass,
}

impl Course<'_> {
    /// After its last period, a day that does not repeat keeps that period's servers.
    pub(super) fn servers_in(&self, period: usize) -> usize {
        self.furthest.set(self.furthest.get().max(period));
        let periods = self.servers.len();
        self.servers[if self.repeats {
            period % periods
        } else {
            period.min(periods - 1)
        }]
    }

    /// The queue at the end of a period, from that at its start, and what befell it meanwhile.
    pub(super) fn pass(
        &self,
        period: usize,
        queue: &Mass,
        wanted: &Wanted,
        budget: &mut Budget,
    ) -> Result<(Mass, PeriodOutcome), SolveError> {
        self.furthest.set(period);
        let servers = self.servers[period];
        let flow = Flow {
            rates: &self.rates,
            arrivals: self.arrivals[period],
            is_joined: wanted.waits,
            least: if wanted.waits { LEAST } else { 1e4 * LEAST },
        };
        let mut moving = Moving {
            queue: queue.clone().with_servers(servers),
            waiting: Mass::none(servers),
        };
        let mut cohorts = self.cohorts(period, &wanted.limits);
        let mut stops: Vec<f64> = cohorts
            .iter()
            .map(|cohort| cohort.times.1)
            .chain([1.0])
            .collect();
        stops.extend(cohorts.iter().map(|cohort| cohort.times.0));
        stops.sort_unstable_by(f64::total_cmp);
        stops.dedup();

        let (mut now, mut all) = (0.0, Passed::none(servers));
        for stop in stops {
            let passed = flow.pass(&mut moving, stop - now, budget)?;
            for cohort in &mut cohorts {
                match cohort.times {
                    (from, to) if from <= now && stop <= to => cohort.found.add(1.0, &passed.queue),
                    (from, to) if from == stop && to == stop => {
                        cohort.found.add(cohort.weight, &moving.queue)
                    }
                    _ => {}
                }
            }
            all.queue.add(1.0, &passed.queue);
            (all.waited, now) = (all.waited + passed.waited, stop);
        }

        let mut in_time = vec![0.0; wanted.limits.len()];
        for Cohort {
            limit,
            times,
            found,
            ..
        } in cohorts
        {
            let (newcomers, comes) = (self.rates.newcomers(&found), times.0.midpoint(times.1));
            let time = wanted.limits[limit];
            in_time[limit] += self
                .follow(newcomers, period, comes, time, LEAST_FOR_A_SHARE, budget)?
                .served;
        }
        let after = self.follow(moving.waiting, period, 1.0, f64::INFINITY, LEAST, budget)?;
        let admitted = |busy: usize, waiting: usize| self.rates.admitted(busy + waiting);
        let outcome = PeriodOutcome {
            busy: all.queue.sum(|busy, _| busy as f64),
            waiting: all.queue.sum(|_, waiting| waiting as f64),
            on_duty: all.queue.sum(|busy, _| busy.max(servers) as f64),
            admitted: all.queue.sum(admitted),
            blocked: all.queue.sum(|busy, waiting| 1.0 - admitted(busy, waiting)),
            delayed: (all.queue)
                .sum(|busy, waiting| f64::from(busy >= servers) * admitted(busy, waiting)),
            waited: all.waited + after.waited,
            in_time,
            periods_seen: (self.furthest.get() + 1 - period).min(self.servers.len()),
            time_in: all.queue,
        };
        Ok((moving.queue, outcome))
    }

    /// Those whose time runs out before the servers change fare alike whenever they come. For the
    /// others, the time of coming is integrated by Gauss and Legendre's rule.
    fn cohorts(&self, period: usize, limits: &[f64]) -> Vec<Cohort> {
        let (servers, mut cohorts) = (self.servers[period], Vec::new());
        for (limit, time) in limits.iter().enumerate() {
            let (ahead, turn) = ((*time as usize).min(self.servers.len()), 1.0 - time.fract());
            for (from, to, ahead) in [(0.0, turn, ahead), (turn, 1.0, ahead + 1)] {
                let cohort = |times, weight| Cohort {
                    limit,
                    times,
                    weight,
                    found: Mass::none(servers),
                };
                let seen = || (period..=period + ahead).map(|later| self.servers_in(later));
                if from < to && seen().all(|later| later == servers) {
                    cohorts.push(cohort((from, to), 1.0));
                } else if from < to {
                    // However many servers come, few more are busy than were before, or have arrived.
                    let most =
                        2.0 * (servers as f64 + self.arrivals[period] / self.rates.service) + 100.0;
                    let busy = most.min(seen().max().unwrap_or(0) as f64);
                    let pace = self.arrivals[period]
                        + busy * self.rates.service
                        + 10.0 * self.rates.patience;
                    let nodes = gauss_legendre(
                        (6.0 + 2.5 * (pace * (to - from)).sqrt()).min(400.0) as usize,
                    );
                    cohorts.extend(nodes.map(|(x, weight)| {
                        let time = from + x * (to - from);
                        cohort((time, time), weight * (to - from))
                    }));
                }
            }
        }
        cohorts
    }

    /// Follows some customers for a `time`, from some way into a period.
    fn follow(
        &self,
        mut waiting: Mass,
        mut period: usize,
        mut into: f64,
        mut time: f64,
        least: f64,
        budget: &mut Budget,
    ) -> Result<Passed, SolveError> {
        let flow = Flow {
            rates: &self.rates,
            arrivals: 0.0,
            is_joined: false,
            least,
        };
        let mut all = Passed::none(0);
        loop {
            all.served += waiting.take_free();
            waiting.trim(least);
            if waiting.is_empty() || time <= 0.0 {
                return Ok(all);
            }
            let is_for_good = !self.repeats && period + 1 >= self.servers.len();
            if is_for_good && waiting.servers == 0 && self.rates.patience == 0.0 {
                all.waited = f64::INFINITY;
                return Ok(all);
            }
            let length = time.min(1.0 - into);
            let mut moving = Moving {
                queue: Mass::none(waiting.servers),
                waiting,
            };
            let passed = flow.pass(&mut moving, length, budget)?;
            (all.waited, all.served) = (all.waited + passed.waited, all.served + passed.served);
            (period, into, time) = (period + 1, 0.0, time - length);
            waiting = moving.waiting;
            if time > 0.0 {
                waiting = waiting.with_servers(self.servers_in(period));
            }
        }
    }
}

/// The nodes and the weights of a rule from 0 to 1, by Newton's method on Legendre's polynomial.
fn gauss_legendre(count: usize) -> impl Iterator<Item = (f64, f64)> {
    let n = count as f64;
    (0..count).map(move |i| {
        let (mut x, mut slope) = (
            libm::cos(std::f64::consts::PI * (i as f64 + 0.75) / (n + 0.5)),
            1.0,
        );
        for _ in 0..5 {
            let (mut before, mut value) = (1.0, x);
            for k in (2..=count).map(|k| k as f64) {
                (before, value) = (
                    value,
                    ((2.0 * k - 1.0) * x * value - (k - 1.0) * before) / k,
                );
            }
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        (0.5 * (1.0 - x), 1.0 / ((1.0 - x * x) * slope * slope))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_of_n_nodes_integrates_powers_below_2n() {
        for count in [6, 31, 400] {
            for power in [0, 1, 2 * count - 1] {
                let sum: f64 = gauss_legendre(count as usize)
                    .map(|(x, w)| w * x.powi(power))
                    .sum();
                assert!(
                    (sum * f64::from(power + 1) - 1.0).abs() < 1e-11,
                    "{count} {power}"
                );
            }
        }
    }
}
