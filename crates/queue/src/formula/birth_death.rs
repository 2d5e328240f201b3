//! M/M/c with a finite room, a finite source, impatience or balking: Erlang A and B, Engset and
//! machine repair. Where nobody waits, as in M/G/∞, only the mean of the service time matters.

use std::borrow::Cow;
use std::cell::LazyCell;

use super::answers::{Answers, Solved};
use super::combinatorics::falling;
use super::counts::Counts;
use super::masses::{Extent, MOST_STATES, Masses, TOO_MANY_STATES};
use crate::root::time_with_tail;
use crate::{BalkingStep, Class, Duration, Kind, Measure, Queue, SolveError, Stability};

impl Queue<f64> {
    /// The one class, if its distributions make the number present a birth-and-death process, or
    /// give it the stationary distribution of one.
    pub(crate) fn markov_class(&self) -> Option<&Class<f64>> {
        let nobody_waits = self.room() <= self.servers.count();
        self.only_class().filter(|class| {
            let exponential_line = class.service.shape.is_memoryless()
                && class
                    .patience
                    .is_none_or(|patience| patience.shape.is_memoryless());
            class.arrival.shape.is_memoryless() && (nobody_waits || exponential_line)
        })
    }
}

/// Stands for the top of a chain that has none.
const UNBOUNDED: u64 = 1 << 53;

/// The rates at which the number present rises and falls.
pub(super) struct BirthDeath {
    arrival_rate: f64,
    pub(super) service: Duration<f64>,
    pub(super) service_rate: f64,
    pub(super) patience_rate: f64,
    pub(super) servers: f64,
    population: Option<f64>,
    balking: Vec<BalkingStep<f64>>,
    /// The most that can be present.
    pub(super) top: u64,
}

impl BirthDeath {
    pub(super) fn new(queue: &Queue<f64>) -> Result<Self, SolveError> {
        let class = queue.markov_class().ok_or(SolveError::Unknown)?;
        Ok(Self {
            arrival_rate: class.arrival.rate(),
            service: class.service,
            service_rate: class.service.rate(),
            patience_rate: class.patience.map_or(0.0, |patience| patience.rate()),
            servers: queue.servers.count(),
            population: queue.population.map(f64::from),
            balking: queue.balking.clone(),
            top: (queue.room() as u64).min(UNBOUNDED),
        })
    }

    fn sources(&self, present: f64) -> f64 {
        self.population.map_or(1.0, |members| members - present)
    }

    /// The rate of arrivals, those who turn away included.
    pub(super) fn arrivals(&self, present: f64) -> f64 {
        self.arrival_rate * self.sources(present)
    }

    pub(super) fn balks(&self, present: f64) -> f64 {
        BalkingStep::chance_at(&self.balking, present)
    }

    pub(super) fn birth(&self, present: f64) -> f64 {
        self.arrivals(present) * (1.0 - self.balks(present))
    }

    pub(super) fn death(&self, present: f64) -> f64 {
        if present <= self.servers {
            present * self.service_rate
        } else {
            self.servers * self.service_rate + (present - self.servers) * self.patience_rate
        }
    }

    /// The distribution on `0..=top`, as far as these measures depend on it.
    pub(super) fn stationary(&self, top: u64, measures: &[Measure]) -> Result<Masses, SolveError> {
        let mut extent = Extent {
            first: u64::MAX,
            last: 0,
            tail: 1e-18,
        };
        let mut include = |n: u64| {
            (extent.first, extent.last) = (
                extent.first.min(n.saturating_sub(1)),
                extent.last.max(n + 1),
            );
        };
        include(if self.servers.is_finite() {
            self.servers as u64
        } else {
            0
        });
        if let Some(step) = self.balking.last() {
            include(top.min(step.from.into()));
        }
        let mut weighs_tail = false;
        for measure in measures {
            match measure.kind {
                Kind::Exactly(n) | Kind::MoreThan(n) => include(n.into()),
                Kind::Blocked if self.is_bounded() => include(top),
                Kind::Present | Kind::Waiting | Kind::Sojourn | Kind::Wait => {}
                kind if kind.is_unbounded() => weighs_tail = true,
                _ => {}
            }
        }
        if weighs_tail {
            extent.tail = 1e-60;
        }
        let ratio = |n| self.birth(n) / self.death(n + 1.0);
        let eases = |steps: &&[BalkingStep<f64>]| {
            steps[1].chance < steps[0].chance && u64::from(steps[1].from) < top
        };
        match self.balking.windows(2).rfind(eases) {
            Some(steps) => Masses::with_peaks(top, steps[1].from.into(), extent, ratio),
            None if self.balking.is_empty() && self.population.is_none() => {
                Masses::new(top, extent, |_| self.arrival_rate, |n| self.death(n))
            }
            None => Masses::new(top, extent, |n| self.birth(n), |n| self.death(n)),
        }
    }

    fn is_bounded(&self) -> bool {
        self.top < UNBOUNDED
    }

    /// The mean wait of a customer who is admitted to find `n` present.
    pub(super) fn wait(&self, n: f64) -> f64 {
        if n < self.servers {
            0.0
        } else {
            (n + 1.0 - self.servers) / self.death(n + 1.0)
        }
    }

    /// The probability that such a customer is served.
    pub(super) fn served(&self, n: f64) -> f64 {
        if n < self.servers {
            1.0
        } else {
            self.death(self.servers) / self.death(n + 1.0)
        }
    }

    /// The probability that such a customer gives up.
    fn abandons(&self, n: f64) -> f64 {
        if self.patience_rate.is_finite() {
            self.patience_rate * self.wait(n)
        } else {
            1.0 - self.served(n)
        }
    }

    /// How many places a waiting customer has moved up by time `t`. The stages of the wait have
    /// rates that step by the patience rate from `slowest`, so in reverse order they are the births
    /// of a Yule process, whose count is negative binomial.
    pub(super) fn places_moved(&self, slowest: f64, t: f64, places: usize) -> Counts {
        let slope = -(-self.patience_rate * t).exp_m1();
        Counts::from_ratios(-slowest * t, slowest * self.span(t), slope, places)
    }

    /// The mean of the lesser of `t` and a customer's patience.
    pub(super) fn span(&self, t: f64) -> f64 {
        match -(-self.patience_rate * t).exp_m1() {
            0.0 => t,
            gone => gone / self.patience_rate,
        }
    }

    /// The longest line that an admitted customer finds, if any finds the servers busy.
    pub(super) fn longest_line(&self, found: &Masses) -> Result<Option<usize>, SolveError> {
        match found.last().checked_sub(self.servers as u64) {
            Some(longest) if longest > MOST_STATES => Err(TOO_MANY_STATES),
            longest => Ok(longest
                .filter(|_| self.patience_rate.is_finite())
                .map(|n| n as usize)),
        }
    }

    pub(super) fn served_within(&self, found: &Masses, t: f64) -> Solved {
        let Some(longest) = self.longest_line(found)? else {
            return Ok(found.share(|n| n < self.servers));
        };
        let in_time = self
            .places_moved(self.death(self.servers + 1.0), t, longest)
            .tails();
        let waiting = (self.servers as u64..).zip(in_time);
        let after_waiting = waiting.map(|(n, share)| found.at(n) * self.served(n as f64) * share);
        Ok(found.share(|n| n < self.servers) + after_waiting.sum::<f64>())
    }

    /// The share of admitted customers who are still waiting after a time `t`.
    pub(super) fn still_waiting(&self, found: &Masses, longest: usize, t: f64) -> f64 {
        let moved = self.places_moved(self.death(self.servers), t, longest);
        let (mut not_past, mut waiting) = (0.0, 0.0);
        for (n, mass) in (self.servers as u64..).zip(moved.masses) {
            not_past += mass;
            waiting += found.at(n) * not_past;
        }
        waiting * (-self.patience_rate * t).exp()
    }

    fn wait_quantile(&self, found: &Masses, q: f64) -> Solved {
        let Some(longest) = self.longest_line(found)? else {
            return Ok(0.0);
        };
        let mean = found.mean_of(|n| self.wait(n));
        time_with_tail(q, mean, |t| self.still_waiting(found, longest, t))
    }

    fn sojourn_moment(&self, found: &Masses, k: u32) -> Solved {
        let mut moments: Vec<f64> = (0..=k).map(|i| self.service.moment(i)).collect();
        let mut total = found.share(|n| n < self.servers) * self.service.moment(k);
        // Each place in the line adds one exponential stage, which ends in moving up or giving up.
        let places = self.longest_line(found)?.map_or(0, |longest| longest + 1);
        for n in (self.servers as u64..=found.last()).take(places) {
            let rate = self.death(n as f64 + 1.0);
            for i in 1..moments.len() {
                moments[i] = (i as f64 * moments[i - 1] + self.death(n as f64) * moments[i]) / rate;
            }
            total += found.at(n) * moments[k as usize];
        }
        Ok(total)
    }
}

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let chain = BirthDeath::new(queue)?;
    if queue.stability(0) == Stability::Overloaded {
        return Err(SolveError::Unknown);
    }
    let (servers, top) = (chain.servers, chain.top as f64);
    let present = chain.stationary(chain.top, answers.measures)?;
    // What an arrival finds, and what an admitted arrival finds.
    let seen = LazyCell::new(|| present.clone().weighted(|n| chain.sources(n)));
    let turns_away = |n| if n < top { chain.balks(n) } else { 1.0 };
    let found = LazyCell::new(|| {
        if !chain.is_bounded() && queue.balking.is_empty() {
            return Cow::Borrowed(&present);
        }
        let admitted = |n| chain.sources(n) * (1.0 - turns_away(n));
        Cow::Owned(present.clone().weighted(admitted))
    });
    let admitted = || {
        if queue.can_turn_away() {
            seen.mean_of(|n| 1.0 - turns_away(n))
        } else {
            1.0
        }
    };
    answers.fill(|measure| {
        Ok(match measure.kind {
            Kind::Present => present.mean_of(|n| n),
            Kind::Waiting => present.mean_of(|n| (n - servers).max(0.0)),
            Kind::Utilization => present.mean_of(|n| n.min(servers)) / servers,
            Kind::Exactly(n) => present.at(n.into()),
            Kind::MoreThan(bound) => present.share(|n| n > f64::from(bound)),
            Kind::AllBusy => present.share(|n| n >= servers),
            Kind::FactorialMoment(k) => present.mean_of(|n| falling(n, k)),
            Kind::Throughput => present.mean_of(|n| {
                if n < top {
                    chain.birth(n) * chain.served(n)
                } else {
                    0.0
                }
            }),
            Kind::Blocked => seen.mean_of(turns_away),
            Kind::Delayed => found.share(|n| n >= servers),
            Kind::Wait => found.mean_of(|n| chain.wait(n)),
            Kind::Sojourn => {
                found.mean_of(|n| chain.wait(n) + chain.served(n) * chain.service.mean())
            }
            Kind::Abandoned => admitted() * found.mean_of(|n| chain.abandons(n)),
            Kind::ServiceLevel(t) => admitted() * chain.served_within(&found, t)?,
            Kind::WaitQuantile(q) => chain.wait_quantile(&found, q)?,
            Kind::SojournQuantile(q) => chain.sojourn_quantile(&found, q)?,
            Kind::SojournMoment(k) => chain.sojourn_moment(&found, k)?,
            _ => return Err(SolveError::Unknown),
        })
    })
}
