//! The one place where a simulator's totals become measures.
//!
//! The event engine, the three kernels and splitting each keep their sums in the form that is
//! fastest for them. Each hands them over as [`Totals`], so a measure means the same in all.

use fuzzyq_queue::{Average, Kind};

/// A total, in the form in which a simulator has it.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Reading {
    /// A sum over the customers, or an integral over time.
    Sum(f64),
    /// The count of all other customers, such as those served where those who gave up are wanted.
    AllBut(f64),
    /// The measure itself, which a probe has worked out from its distribution.
    Value(f64),
}

impl Reading {
    /// The reading of a total that was not kept.
    pub(crate) const NONE: Self = Self::Value(f64::NAN);

    fn over(self, whole: f64) -> f64 {
        match self {
            Self::Sum(sum) => sum / whole,
            Self::AllBut(rest) => 1.0 - rest / whole,
            Self::Value(value) => value,
        }
    }
}

/// The totals of one replication, over the classes, the stations and the periods that a measure
/// covers. A total that a simulator does not keep is NaN, and so is every measure that needs it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Totals {
    /// The simulator's unit of time, in the scenario's.
    pub(crate) time_unit: f64,

    /// The time measured, and the services completed in it.
    pub(crate) elapsed: f64,
    pub(crate) completed: f64,
    /// The integrals of the numbers present and waiting, and the time that they span. By Little's
    /// law they may be sums of sojourns and waits, over the time in which so many are expected.
    pub(crate) present: f64,
    pub(crate) waiting: f64,
    pub(crate) occupancy_time: f64,
    /// The servers who are serving, and those on duty: both as means, or both as integrals.
    pub(crate) serving: f64,
    pub(crate) on_duty: f64,

    /// The customers who came, and those of them who were let in.
    pub(crate) arrivals: f64,
    pub(crate) admitted: f64,
    /// Those turned away, on arrival or at a later station.
    pub(crate) blocked: f64,
    pub(crate) abandoned: Reading,
    pub(crate) delayed: Reading,
    /// Sums over the admitted customers.
    pub(crate) waits: f64,
    pub(crate) sojourns: f64,

    /// For a measure that needs a probe of its own, what that probe has recorded.
    pub(crate) probe: Reading,
}

impl Totals {
    /// No total is kept, and times are in the scenario's unit.
    pub(crate) const NONE: Self = Self {
        time_unit: 1.0,
        elapsed: f64::NAN,
        completed: f64::NAN,
        present: f64::NAN,
        waiting: f64::NAN,
        occupancy_time: f64::NAN,
        serving: f64::NAN,
        on_duty: f64::NAN,
        arrivals: f64::NAN,
        admitted: f64::NAN,
        blocked: f64::NAN,
        abandoned: Reading::NONE,
        delayed: Reading::NONE,
        waits: f64::NAN,
        sojourns: f64::NAN,
        probe: Reading::NONE,
    };

    /// How many customers a measure is an average over, if it is one.
    pub(crate) fn customers(&self, kind: Kind) -> Option<f64> {
        counts_customers(kind).then_some(match kind {
            Kind::Blocked | Kind::Abandoned | Kind::ServiceLevel(_) => self.arrivals,
            _ => self.admitted,
        })
    }

    /// A measure's [value](Self::value) and its [customers](Self::customers).
    pub(crate) fn observed(&self, kind: Kind) -> (f64, Option<f64>) {
        (self.value(kind), self.customers(kind))
    }

    /// The value of a measure. The match has no default, so a new measure must say what it is.
    pub(crate) fn value(&self, kind: Kind) -> f64 {
        let customers = self.customers(kind).unwrap_or(f64::NAN);
        match kind {
            Kind::Present => self.present / self.occupancy_time,
            Kind::Waiting => self.waiting / self.occupancy_time,
            Kind::Utilization => self.serving / self.on_duty,
            Kind::Throughput => self.completed / self.elapsed / self.time_unit,
            Kind::Sojourn => self.time_unit * self.sojourns / customers,
            Kind::Wait => self.time_unit * self.waits / customers,
            Kind::Delayed => self.delayed.over(customers),
            Kind::Blocked => self.blocked / customers,
            Kind::Abandoned => self.abandoned.over(customers),
            Kind::ServiceLevel(_)
            | Kind::SojournMoment(_)
            | Kind::WaitQuantile(_)
            | Kind::SojournQuantile(_) => self.probe.over(customers),
            Kind::Exactly(_) | Kind::MoreThan(_) | Kind::FactorialMoment(_) | Kind::AllBusy => {
                self.probe.over(self.elapsed)
            }
            Kind::Transition(..) => self.probe.over(self.completed),
            // Traffic is an input, and `p_all_busy_at` is no average along one run.
            Kind::Traffic | Kind::AllBusyAt(_) => f64::NAN,
        }
    }
}

/// Whether a measure averages over customers, as against over time.
pub(crate) fn counts_customers(kind: Kind) -> bool {
    kind.traits().average == Average::OverCustomers
}
