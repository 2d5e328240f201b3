//! The rates of a chain at one point of a fuzzy queue.

use fuzzyq_queue::{Duration, Queue, VANISHING_RATE};

use crate::form::{ClassId, Form};

/// What times a transition, or gives the chance of one that takes no time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Clock {
    Arrival(ClassId),
    Service(ClassId),
    Patience(ClassId),
    Retrial,
    Vacation,
    Failure,
    Repair,
    Certain,
    BatchGoesOn(ClassId),
    BatchEnds(ClassId),
    /// That an arrival turns away at this step of balking.
    Balks(u32),
    Stays(u32),
    /// That a pooled customer is of this class.
    Class(ClassId),
    /// That a line of geometric length holds one more.
    TailGoesOn,
    TailEnds,
}

#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    pub(crate) queue: &'a Queue<f64>,
    pub(crate) form: &'a Form,
    /// One less the ratio of a geometric tail.
    pub(crate) gap: f64,
}

impl<'a> Point<'a> {
    pub(crate) fn new(queue: &'a Queue<f64>, form: &'a Form) -> Self {
        let gap = 1.0;
        Self { queue, form, gap }
    }

    pub(crate) fn rate(&self, clock: Clock) -> f64 {
        let queue = self.queue;
        let class = |k: ClassId| {
            queue
                .classes
                .get(usize::from(k))
                .unwrap_or(&queue.classes[0])
        };
        // What takes no time races with nothing else, so any rate will do.
        let of = |duration: Option<Duration<f64>>| {
            (duration.map(|d| d.rate()).filter(|r| r.is_finite())).unwrap_or(1.0)
        };
        match clock {
            Clock::Arrival(k) => class(k).arrival.rate().max(VANISHING_RATE),
            Clock::Service(k) => of(Some(class(k).service)),
            Clock::Patience(k) => of(class(k).patience),
            Clock::Retrial => of(queue.retrial),
            Clock::Vacation => of(queue.vacation),
            Clock::Failure => of(queue.breakdown.map(|b| b.uptime)),
            Clock::Repair => of(queue.breakdown.map(|b| b.repair)),
            Clock::Certain => 1.0,
            Clock::BatchGoesOn(k) => (class(k).batch.mean() - 1.0) / class(k).batch.mean(),
            Clock::BatchEnds(k) => class(k).batch.mean().recip(),
            Clock::Balks(step) => queue.balking[step as usize].chance,
            Clock::Stays(step) => 1.0 - queue.balking[step as usize].chance,
            Clock::Class(k) => self.pool_share(k.into()),
            Clock::TailGoesOn => 1.0 - self.gap,
            Clock::TailEnds => self.gap,
        }
    }

    /// Customers of a class per unit of time; with a finite source, per member.
    pub(crate) fn flow(&self, class: usize) -> f64 {
        self.rate(Clock::Arrival(class as ClassId)) * self.queue.classes[class].batch.mean()
    }

    /// The chance that a pooled customer is of `class`.
    pub(crate) fn pool_share(&self, class: usize) -> f64 {
        let pooled_flow = |k: usize| {
            let is_pooled = self.form.is_pooled || self.form.classes[k].is_overloaded;
            if is_pooled { self.flow(k) } else { 0.0 }
        };
        let all: f64 = (0..self.form.classes.len()).map(pooled_flow).sum();
        pooled_flow(class) / all.max(f64::MIN_POSITIVE)
    }

    /// The share of arrivals who do not balk at a very long line.
    pub(crate) fn joining(&self) -> f64 {
        1.0 - self.queue.balking.last().map_or(0.0, |step| step.chance)
    }

    /// The flow of those who join an endless line, and so wait for ever, among the classes covered.
    pub(crate) fn overloaded_flow(&self, class: Option<usize>) -> f64 {
        (0..self.form.classes.len())
            .filter(|&k| {
                self.form.classes[k].is_overloaded && class.is_none_or(|covered| covered == k)
            })
            .map(|k| self.flow(k) * self.joining())
            .sum()
    }
}
