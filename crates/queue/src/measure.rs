//! The questions that can be asked of a queue.

use serde::{Deserialize, Serialize};

/// A measure of one line, over all customers or those of one class.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Measure {
    /// What is measured.
    pub kind: Kind,
    /// The class, or all of them.
    pub class: Option<usize>,
}

/// What is measured. A customer waits until service first starts or they give up; one whose
/// service is interrupted is present but not waiting.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    /// `L`: the mean number present.
    Present,
    /// `Lq`: the mean number waiting.
    Waiting,
    /// `W`: the mean time present of admitted customers.
    Sojourn,
    /// `Wq`: the mean wait of admitted customers.
    Wait,
    /// Offered load per server.
    Traffic,
    /// The share of time a server is serving.
    Utilization,
    /// Services completed per unit of time.
    Throughput,
    /// The share of admitted customers who wait.
    Delayed,
    /// The share of all arrivals turned away.
    Blocked,
    /// The share of all arrivals who give up.
    Abandoned,
    /// The share of all arrivals whose service starts within this time.
    ServiceLevel(f64),
    /// This quantile of the wait of admitted customers.
    WaitQuantile(f64),
    /// The share of time with this many present.
    Exactly(u32),
    /// The share of time with more than this many present.
    MoreThan(u32),
    /// The share of time that every server of every line is serving.
    AllBusy,
    /// The probability of the same at this time, from empty.
    AllBusyAt(f64),
    /// The probability that a departure leaves the second number, when the last left the first.
    Transition(u32, u32),
    /// This moment of the time present.
    SojournMoment(u32),
    /// This factorial moment of the number present.
    FactorialMoment(u32),
}

impl From<Kind> for Measure {
    fn from(kind: Kind) -> Self {
        Self { kind, class: None }
    }
}

impl Measure {
    /// Whether customers of `class` count.
    pub fn covers(self, class: usize) -> bool {
        self.class.is_none_or(|own| own == class)
    }
}

impl Kind {
    /// Whether it lies between 0 and 1.
    pub fn is_probability(self) -> bool {
        !self.is_unbounded() && !matches!(self, Self::Traffic | Self::Throughput)
    }

    /// Whether overload makes it infinite.
    pub fn is_unbounded(self) -> bool {
        self.is_mean_congestion()
            || matches!(
                self,
                Self::WaitQuantile(_) | Self::SojournMoment(_) | Self::FactorialMoment(_)
            )
    }

    /// Whether it is `L`, `Lq`, `W` or `Wq`.
    pub fn is_mean_congestion(self) -> bool {
        matches!(
            self,
            Self::Present | Self::Waiting | Self::Sojourn | Self::Wait
        )
    }

    /// Whether it speaks of every line at once, and so is one line's value to the power `lines`.
    pub fn spans_lines(self) -> bool {
        matches!(self, Self::AllBusy | Self::AllBusyAt(_))
    }
}
