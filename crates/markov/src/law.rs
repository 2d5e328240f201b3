//! The stationary distribution, and the measures that are averages over it.

use fuzzyq_queue::{Kind, Measure};
use statrs::distribution::{Binomial, Discrete, DiscreteCDF};

use crate::form::POOLED;
use crate::moves::CustomerEvent;
use crate::point::Point;
use crate::space::Space;

/// In a law with a tail, each state of the anchor stands for itself and all like it at later levels.
pub(crate) struct Tail {
    pub(crate) dimension: usize,
    pub(crate) anchor: u32,
    /// For each order j from 1, each state of the anchor with the sum over k of C(k, j) times the
    /// share of time in the like state k levels on.
    pub(crate) excess: Vec<Vec<(usize, f64)>>,
}

pub(crate) struct Law<'a> {
    pub(crate) space: &'a Space,
    pub(crate) point: Point<'a>,
    pub(crate) rates: Vec<f64>,
    /// The share of time in each state.
    pub(crate) time: Vec<f64>,
    /// The share of time in each state, but for a vanishing state what gives its flows when multiplied by its rates.
    pub(crate) mass: Vec<f64>,
    pub(crate) tail: Option<Tail>,
}

impl<'a> Law<'a> {
    /// From masses of any scale, which those of the tail share.
    pub(crate) fn new(
        space: &'a Space,
        point: Point<'a>,
        mut mass: Vec<f64>,
        mut tail: Option<Tail>,
    ) -> Self {
        let timed = mass.iter().zip(&space.graph.is_vanishing);
        let mut time: Vec<f64> = timed
            .map(|(&m, &vanishes)| if vanishes { 0.0 } else { m })
            .collect();
        let scale = time.iter().sum::<f64>().recip();
        time.iter_mut().for_each(|m| *m *= scale);
        mass.iter_mut().for_each(|m| *m *= scale);
        let excesses = tail
            .iter_mut()
            .flat_map(|tail| tail.excess.iter_mut().flatten());
        excesses.for_each(|(_, m)| *m *= scale);
        let rates = space.graph.rates(&point);
        Self {
            space,
            point,
            rates,
            time,
            mass,
            tail,
        }
    }

    /// The measure, if it is an average over time or a ratio of flows.
    pub(crate) fn measure(&self, Measure { kind, class, .. }: Measure) -> Option<f64> {
        let (space, census) = (self.space, self.space.census(class));
        let flow = |event| self.flow(event, class);
        let present = || self.mean_count(&census.present, class);
        let waiting = || self.mean_count(&census.waiting, class);
        Some(match kind {
            Kind::Present => present(),
            Kind::Waiting => waiting(),
            Kind::Sojourn => present() / self.admitted(class),
            Kind::Wait => waiting() / self.admitted(class),
            Kind::Utilization => self.mean(|s| census.serving[s]) / space.form.servers.count(),
            Kind::AllBusy => self.mean(|s| space.is_all_busy(space.census(None), s).into()),
            Kind::Throughput => flow(CustomerEvent::IsServed),
            Kind::Delayed => {
                (flow(CustomerEvent::Joins) + self.point.overloaded_flow(class))
                    / self.admitted(class)
            }
            Kind::Blocked => flow(CustomerEvent::IsBlocked) / self.offered(class),
            Kind::Abandoned => flow(CustomerEvent::GivesUp) / self.offered(class),
            Kind::Exactly(n) => self.share(
                class,
                n,
                |more, pool| more.map_or(0.0, |k| pool.pmf(k)),
                u32::eq,
            ),
            Kind::MoreThan(n) => self.share(
                class,
                n,
                |more, pool| more.map_or(1.0, |k| pool.sf(k)),
                u32::gt,
            ),
            Kind::FactorialMoment(order) => self.factorial_moment(class, order),
            _ => return None,
        })
    }

    pub(crate) fn admitted(&self, class: Option<usize>) -> f64 {
        self.flow(CustomerEvent::Starts, class)
            + self.flow(CustomerEvent::Joins, class)
            + self.point.overloaded_flow(class)
    }

    pub(crate) fn offered(&self, class: Option<usize>) -> f64 {
        let balking = match self.point.overloaded_flow(class) {
            0.0 => 0.0,
            joined => joined / self.point.joining() - joined,
        };
        self.admitted(class) + self.flow(CustomerEvent::IsBlocked, class) + balking
    }

    /// The greatest share of a class that is lost at the bound of a dimension.
    pub(crate) fn cut_off(&self, dimension: usize) -> f64 {
        let (form, queue) = (self.point.form, self.point.queue);
        let line_classes =
            (0..form.classes.len()).filter(|&k| form.dimension_of(k as u8) == dimension);
        let share = |k| {
            self.flow(CustomerEvent::IsCutOff, Some(k)) / (self.point.flow(k) * queue.members())
        };
        line_classes.map(share).fold(0.0, f64::max)
    }

    fn flow(&self, event: CustomerEvent, class: Option<usize>) -> f64 {
        let mut total = 0.0;
        for (event_class, edges) in self.space.events(event) {
            let share = match class {
                Some(class) if event_class == POOLED => self.point.pool_share(class),
                Some(class) if usize::from(event_class) != class => continue,
                _ => 1.0,
            };
            let flows = edges
                .iter()
                .map(|e| self.mass[e.state as usize] * e.rate(&self.rates));
            total += share * flows.sum::<f64>();
        }
        total
    }

    fn mean(&self, of: impl Fn(usize) -> f64) -> f64 {
        self.time.iter().enumerate().map(|(s, p)| p * of(s)).sum()
    }

    /// The chance that a pooled customer is of `class`, if that is a question.
    fn pool_share(&self, class: Option<usize>) -> Option<f64> {
        class
            .filter(|_| self.space.form.is_pooled)
            .map(|k| self.point.pool_share(k))
    }

    /// The tail, if the customers in it may be of `class`.
    fn tail_of(&self, class: Option<usize>) -> Option<&Tail> {
        let holds = |tail: &&Tail| {
            class.is_none_or(|k| self.space.form.dimension_of(k as u8) == tail.dimension)
        };
        self.tail.as_ref().filter(holds)
    }

    /// The mean of a count that includes those of `class` who wait.
    fn mean_count(&self, count: &[u32], class: Option<usize>) -> f64 {
        let listed = |count: &[u32]| {
            (self.time.iter().zip(count))
                .map(|(p, &n)| p * f64::from(n))
                .sum::<f64>()
        };
        let beyond =
            (self.tail_of(class)).map_or(0.0, |tail| tail.excess[0].iter().map(|e| e.1).sum());
        match self.pool_share(class) {
            Some(share) => listed(count) + share * (listed(&self.space.pool().waiting) + beyond),
            None => listed(count) + beyond,
        }
    }

    /// The share of time that the number present `compares` with `n`. With a pool, `chance` is that
    /// of the same in one state, given how many short of `n` the others are.
    fn share(
        &self,
        class: Option<usize>,
        n: u32,
        chance: impl Fn(Option<u64>, Binomial) -> f64,
        compares: impl Fn(&u32, &u32) -> bool,
    ) -> f64 {
        let present = &self.space.census(class).present;
        let Some(share) = self.pool_share(class) else {
            return self.mean(|s| compares(&present[s], &n).into());
        };
        self.mean(|s| {
            let pool = Binomial::new(share, self.space.pool().waiting[s].into());
            pool.map_or(f64::NAN, |pool| {
                chance(n.checked_sub(present[s]).map(u64::from), pool)
            })
        })
    }

    /// By Vandermonde's identity, from the factorial moments of the pool or of the tail.
    fn factorial_moment(&self, class: Option<usize>, order: u32) -> f64 {
        let (present, pool) = (
            &self.space.census(class).present,
            &self.space.pool().waiting,
        );
        let rest = |state: usize, i: u32| falling(order, i) * falling(present[state], order - i);
        let mut moment = self.mean(|s| rest(s, 0));
        for i in 1..=order {
            if let Some(share) = self.pool_share(class) {
                let pooled = self.mean(|s| rest(s, i) * falling(pool[s], i));
                moment += pooled * share.powi(i as i32) / falling(i, i);
            } else if let Some(tail) = self.tail_of(class) {
                moment += (tail.excess[i as usize - 1].iter())
                    .map(|&(s, m)| m * rest(s, i))
                    .sum::<f64>();
            }
        }
        moment
    }
}

/// n(n-1)...(n-k+1).
pub(crate) fn falling(n: u32, k: u32) -> f64 {
    (0..k).map(|i| f64::from(n.saturating_sub(i))).product()
}
