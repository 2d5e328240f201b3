//! A state of the chain. Customers and servers that are alike are counted, not named.

use fuzzyq_queue::{Discipline, Servers};

use crate::coxian::Phase;
use crate::form::{ClassId, Form};
use crate::row::{Order, Row};

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// One for each class, or for each absent member of a population.
    pub(crate) sources: Row<ArrivalPhase>,
    /// The class of a batch that is coming in, and how many are left if its size is fixed.
    pub(crate) batch: Option<(ClassId, u32)>,
    /// The class of an arrival who may yet balk, and the step that gives the chance.
    pub(crate) hesitant: Option<(ClassId, u32)>,
    /// Those whose service has not begun, in the order of their turns; or the orbit.
    pub(crate) line: Row<Waiter>,
    pub(crate) interrupted: Row<Job>,
    /// Servers that hold a customer, in the order in which they began where that matters.
    pub(crate) busy: Row<Busy>,
    pub(crate) away: Row<Away>,
    /// The wear of the idle servers, the latest to stop last. Those not listed are as new.
    pub(crate) idle: Row<Phase>,
    /// Whether service is waiting for `start_at` customers.
    pub(crate) is_closed: bool,
    /// Whether the line holds a geometric number more than are listed; see `tagged`.
    pub(crate) has_tail: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ArrivalPhase {
    pub(crate) class: ClassId,
    pub(crate) phase: Phase,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Waiter {
    pub(crate) class: ClassId,
    pub(crate) is_tagged: bool,
    pub(crate) patience: Phase,
    pub(crate) retrial: Phase,
}

/// A customer whose service has begun.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Job {
    pub(crate) class: ClassId,
    pub(crate) is_tagged: bool,
    pub(crate) phase: Phase,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Busy {
    pub(crate) job: Job,
    /// The phase of the time to failure.
    pub(crate) wear: Phase,
    pub(crate) repair: Option<Phase>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Away {
    pub(crate) phase: Phase,
    pub(crate) wear: Phase,
}

impl Waiter {
    pub(crate) fn new(class: ClassId) -> Self {
        Self {
            class,
            is_tagged: false,
            patience: 0,
            retrial: 0,
        }
    }

    pub(crate) fn job(self) -> Job {
        Job {
            class: self.class,
            is_tagged: self.is_tagged,
            phase: 0,
        }
    }
}

impl Form {
    /// Preemption picks its victim by when service began.
    pub(crate) fn busy_order(&self, class: ClassId) -> Order {
        if self.discipline == Discipline::Preemptive && class > 0 {
            Order::Matters
        } else {
            Order::Free
        }
    }
}

impl State {
    /// The customers present of the classes that `counts`.
    pub(crate) fn present(&self, counts: impl Fn(ClassId) -> bool) -> u32 {
        self.line.count(|waiter| counts(waiter.class))
            + self.interrupted.count(|job| counts(job.class))
            + self.busy.count(|busy| counts(busy.job.class))
    }

    /// The count that is cut off in one dimension. A tagged customer is not in it.
    pub(crate) fn level(&self, form: &Form, dimension: usize) -> u32 {
        let counts = |job: Job| !job.is_tagged && form.dimension_of(job.class) == dimension;
        self.line.count(|waiter| counts(waiter.job()))
            + (self.busy).count(|busy| form.serves_all_at_once() && counts(busy.job))
    }

    pub(crate) fn idle_servers(&self, form: &Form) -> u32 {
        match form.servers {
            Servers::Finite(servers) if !form.serves_all_at_once() => {
                servers.saturating_sub(self.busy.len() + self.away.len())
            }
            _ => u32::MAX,
        }
    }

    /// Gives the job to the server that has been idle for the shortest time.
    pub(crate) fn start(&mut self, job: Job) {
        let wear = self.idle.pop().unwrap_or(0);
        self.busy.push(
            Busy {
                job,
                wear,
                repair: None,
            },
            1,
        );
    }

    /// Takes its job from one server of a run.
    pub(crate) fn stop(&mut self, run: usize) -> Job {
        let Busy { job, wear, .. } = self.busy.take(run);
        self.rest(wear);
        job
    }

    /// Adds an idle server.
    pub(crate) fn rest(&mut self, wear: Phase) {
        if wear > 0 || self.idle.len() > 0 {
            self.idle.push(wear, 1);
        }
    }

    /// Writes the state in the one way that all states with its future share.
    pub(crate) fn tidy(&mut self, form: &Form) {
        let rank = |class| if form.ranks_classes() { class } else { 0 };
        let is_free = |order| order == Order::Free;
        self.sources.tidy(|source| source);
        (self.line).tidy(|w| (rank(w.class), is_free(form.line_order()).then_some(w)));
        self.interrupted.tidy(|job| job.class);
        (self.busy).tidy(|b| {
            (
                b.job.class,
                is_free(form.busy_order(b.job.class)).then_some(b),
            )
        });
        self.away.tidy(|away| away);
    }
}
