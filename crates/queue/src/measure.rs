//! The questions that can be asked of a queue.

use serde::{Deserialize, Serialize};

use crate::Response;

/// A measure, and its scope.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Measure {
    /// What is measured.
    pub kind: Kind,
    /// The class, or all of them. With a station, it is numbered among that station's classes.
    pub class: Option<usize>,
    /// One station of a network, or the whole.
    pub station: Option<u16>,
    /// One group of the station's servers, or all of them. A group has only a utilization and a throughput.
    pub group: Option<u16>,
    /// One period of a day, or the whole.
    pub period: Option<u16>,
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
    /// The share of admitted customers who wait; in a whole network, at any station.
    Delayed,
    /// The share of all arrivals turned away.
    Blocked,
    /// The share of all arrivals who give up.
    Abandoned,
    /// The share of all arrivals whose service starts within this time; in a whole network, who are
    /// served at every visit and wait no longer than this in all.
    ServiceLevel(f64),
    /// This quantile of the wait of admitted customers.
    WaitQuantile(f64),
    /// This quantile of the time present of admitted customers.
    SojournQuantile(f64),
    /// The share of time with this many present.
    Exactly(u32),
    /// The share of time with more than this many present.
    MoreThan(u32),
    /// The share of time that every server of every line is serving. In a day, that is with at
    /// least as many serving as are scheduled.
    AllBusy,
    /// The probability that every server of every line is serving at this time, from empty.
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
        Self::of(kind, None)
    }
}

impl Measure {
    /// The same, of its station taken alone and with no periods.
    #[must_use]
    pub fn local(self) -> Self {
        Self {
            station: None,
            period: None,
            ..self
        }
    }

    /// A long-run measure of a queue that stands alone.
    pub fn of(kind: Kind, class: Option<usize>) -> Self {
        Self {
            kind,
            class,
            station: None,
            group: None,
            period: None,
        }
    }

    /// Whether customers of `class` count.
    pub fn covers(self, class: usize) -> bool {
        self.class.is_none_or(|covered| covered == class)
    }
}

/// What a measure's value is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    /// A probability or a share, from 0 to 1.
    Share,
    /// A number of customers.
    Count,
    /// A length of time.
    Time,
    /// A power of a count or of a time.
    Moment,
    /// Customers, or work, per unit of time.
    Rate,
}

/// What a measure is taken over.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Average {
    /// The passing of time.
    OverTime,
    /// The customers who arrive.
    OverCustomers,
    /// The moments of departure.
    OverDepartures,
    /// Independent histories, at one moment.
    OverHistories,
}

/// All that the other layers may assume of a kind of measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Traits {
    /// What its value is.
    pub dimension: Dimension,
    /// What it is taken over.
    pub average: Average,
    /// How it moves when every customer waits longer and more are present.
    pub with_congestion: Response,
    /// Whether it speaks of every line at once, and so is one line's value to the power `lines`.
    pub spans_lines: bool,
    /// Whether it speaks of waiting alone, and so is 0 where nobody waits.
    pub is_of_waiting: bool,
    /// The power of a count or of a time that it is.
    pub order: u32,
}

impl Kind {
    /// The one table of measures. It has no default, so a new measure must state its own row.
    #[rustfmt::skip]
    #[inline]
    pub const fn traits(self) -> Traits {
        use {Average::*, Dimension::*, Response::*};
        let (dimension, average, with_congestion, spans_lines, is_of_waiting, order) = match self {
            Self::Present            => (Count,  OverTime,       Rises,   false, false, 1),
            Self::Waiting            => (Count,  OverTime,       Rises,   false, true,  1),
            Self::Sojourn            => (Time,   OverCustomers,  Rises,   false, false, 1),
            Self::Wait               => (Time,   OverCustomers,  Rises,   false, true,  1),
            Self::Traffic            => (Rate,   OverTime,       Unknown, false, false, 1),
            Self::Utilization        => (Share,  OverTime,       Unknown, false, false, 1),
            Self::Throughput         => (Rate,   OverTime,       Unknown, false, false, 1),
            Self::Delayed            => (Share,  OverCustomers,  Rises,   false, true,  1),
            Self::Blocked            => (Share,  OverCustomers,  Unknown, false, false, 1),
            Self::Abandoned          => (Share,  OverCustomers,  Unknown, false, false, 1),
            Self::ServiceLevel(_)    => (Share,  OverCustomers,  Falls,   false, false, 1),
            Self::WaitQuantile(_)    => (Time,   OverCustomers,  Rises,   false, true,  1),
            Self::SojournQuantile(_) => (Time,   OverCustomers,  Rises,   false, false, 1),
            Self::Exactly(0)         => (Share,  OverTime,       Falls,   false, false, 1),
            Self::Exactly(_)         => (Share,  OverTime,       Unknown, false, false, 1),
            Self::MoreThan(_)        => (Share,  OverTime,       Rises,   false, false, 1),
            Self::AllBusy            => (Share,  OverTime,       Rises,   true,  false, 1),
            Self::AllBusyAt(_)       => (Share,  OverHistories,  Rises,   true,  false, 1),
            Self::Transition(..)     => (Share,  OverDepartures, Unknown, false, false, 1),
            Self::SojournMoment(k)   => (Moment, OverCustomers,  Rises,   false, false, k),
            Self::FactorialMoment(k) => (Moment, OverTime,       Rises,   false, false, k),
        };
        Traits { dimension, average, with_congestion, spans_lines, is_of_waiting, order }
    }

    /// Whether it lies between 0 and 1.
    #[inline]
    pub fn is_probability(self) -> bool {
        self.traits().dimension == Dimension::Share
    }

    /// Whether it grows without bound as the line does.
    #[inline]
    pub fn is_unbounded(self) -> bool {
        !self.is_probability() && self.traits().with_congestion == Response::Rises
    }

    /// The share of customers below it, if it is a quantile.
    pub fn quantile(self) -> Option<f64> {
        match self {
            Self::WaitQuantile(q) | Self::SojournQuantile(q) => Some(q),
            _ => None,
        }
    }

    /// Whether it is `L`, `Lq`, `W` or `Wq`.
    pub fn is_mean_congestion(self) -> bool {
        matches!(
            self,
            Self::Present | Self::Waiting | Self::Sojourn | Self::Wait
        )
    }

    /// The measure of `lines` independent lines, from that of one.
    #[inline]
    pub fn across_lines(self, per_line: f64, lines: u32) -> f64 {
        if self.traits().spans_lines {
            per_line.powi(lines as i32)
        } else {
            per_line
        }
    }
}
