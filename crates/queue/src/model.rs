//! One station, described once for any type of number.

use serde::{Deserialize, Serialize};

use crate::{Choose, Duration, Group};

/// The most classes that a queue may have.
pub const MOST_CLASSES: usize = 100;

/// A queue whose rates and means are of type `T`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Queue<T> {
    /// The kinds of customer, highest priority first; at least one.
    pub classes: Vec<Class<T>>,
    /// Who is served next.
    pub discipline: Discipline,
    /// Private, so that other crates cannot take a pool of servers for more than [`Self::servers`] says.
    pub(crate) servers: Servers,
    /// Private, so that `servers` is always their sum.
    pub(crate) groups: Vec<Group<T>>,
    /// Which free server of the groups an arrival gets.
    pub choose: Choose,
    /// Independent copies of the queue.
    pub lines: u32,
    /// The most customers present, those in service included.
    pub capacity: Option<u32>,
    /// The chances that an arrival turns away, by rising numbers present.
    pub balking: Vec<BalkingStep<T>>,
    /// The size of a finite source. The arrival is then each member's time away.
    pub population: Option<u32>,
    /// The time between a blocked customer's attempts from the orbit.
    pub retrial: Option<Duration<T>>,
    /// The length of each absence of a server that finds no work.
    pub vacation: Option<Duration<T>>,
    /// How many must be present before service resumes in an emptied queue.
    pub start_at: u32,
    /// Failures of the servers.
    pub breakdown: Option<Breakdown<T>>,
}

/// One kind of customer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Class<T> {
    /// The time between arrivals.
    pub arrival: Duration<T>,
    /// How many arrive together.
    pub batch: Batch<T>,
    /// The work each brings.
    pub service: Duration<T>,
    /// How long one waits for service to start before giving up.
    pub patience: Option<Duration<T>>,
    /// Whether one who gives up or is turned away comes back.
    pub redial: Option<Redial<T>>,
}

/// A lost customer's return, as a new arrival. Until then they are not present.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Redial<T> {
    /// That they come back, after each attempt that fails.
    pub chance: T,
    /// The time until they do.
    pub after: Duration<T>,
}

/// The size of an arriving group.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Batch<T> {
    /// Always this many.
    Fixed(u32),
    /// Geometric from 1, with this mean.
    Geometric(T),
}

/// From `from` present until the next step, an arrival turns away with this `chance`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct BalkingStep<T> {
    /// The least number present at which it applies.
    pub from: u32,
    /// From 0 to 1.
    pub chance: T,
}

/// Failures, which strike only a server that is serving.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Breakdown<T> {
    /// The serving time from one repair to the next failure.
    pub uptime: Duration<T>,
    /// The repair, after which the interrupted service resumes.
    pub repair: Duration<T>,
}

/// How many servers there are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Servers {
    /// This many; at least one, except in a period of a day.
    Finite(u32),
    /// One for every customer.
    Infinite,
}

/// The order of service.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Discipline {
    /// First come, first served.
    Fcfs,
    /// By class, without interrupting a service.
    Priority,
    /// By class; an interrupted service later resumes.
    Preemptive,
    /// Processor sharing: service starts on arrival, and each of n > c customers gets c/n of a server.
    Shared,
    /// Last come, first served, without interrupting a service.
    LastCome,
    /// Each who waits is as likely to be served next.
    Random,
}

impl Discipline {
    /// Whether earlier classes go before later ones.
    pub fn ranks_classes(self) -> bool {
        match self {
            Self::Fcfs | Self::Shared | Self::LastCome | Self::Random => false,
            Self::Priority | Self::Preemptive => true,
        }
    }
}

impl Servers {
    /// The count, which may be infinite.
    pub fn count(self) -> f64 {
        match self {
            Self::Finite(count) => f64::from(count),
            Self::Infinite => f64::INFINITY,
        }
    }
}

impl<T> Class<T> {
    /// Customers who arrive one by one and never give up.
    pub fn new(arrival: Duration<T>, service: Duration<T>) -> Self {
        Self {
            arrival,
            batch: Batch::Fixed(1),
            service,
            patience: None,
            redial: None,
        }
    }

    /// Whether they arrive one by one.
    pub fn arrives_singly(&self) -> bool {
        matches!(self.batch, Batch::Fixed(1))
    }
}

impl<T> Queue<T> {
    /// One server, first come, first served.
    pub fn new(classes: Vec<Class<T>>) -> Self {
        Self {
            classes,
            discipline: Discipline::Fcfs,
            servers: Servers::Finite(1),
            groups: Vec::new(),
            choose: Choose::First,
            lines: 1,
            capacity: None,
            balking: Vec::new(),
            population: None,
            retrial: None,
            vacation: None,
            start_at: 1,
            breakdown: None,
        }
    }

    /// The servers that share the line, those of all groups together.
    #[inline]
    pub fn servers(&self) -> Servers {
        self.servers
    }

    /// Their number, which may be infinite.
    #[inline]
    pub fn server_count(&self) -> f64 {
        self.servers.count()
    }

    /// Whether there is a server for everyone.
    pub fn has_infinite_servers(&self) -> bool {
        self.servers == Servers::Infinite
    }

    /// Changes the servers, and nothing else. Where there are several groups, each has its own to change.
    pub fn set_servers(&mut self, servers: Servers) {
        match (&mut self.groups[..], servers) {
            ([], _) => self.servers = servers,
            ([only], Servers::Finite(count)) => (only.servers, self.servers) = (count, servers),
            // A server for everyone is one pool.
            (_, Servers::Infinite) => (self.groups, self.servers) = (Vec::new(), servers),
            _ => {}
        }
    }

    /// The same queue with other servers.
    #[must_use]
    pub fn with_servers(self, servers: Servers) -> Self {
        self.with(|queue| queue.set_servers(servers))
    }

    /// The same queue after a `change`.
    #[must_use]
    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    /// The one class of a queue that has no others.
    pub fn only_class(&self) -> Option<&Class<T>> {
        match self.classes.as_slice() {
            [class] => Some(class),
            _ => None,
        }
    }

    /// The most customers that the room and the source allow.
    pub fn most_present(&self) -> Option<u32> {
        self.capacity.into_iter().chain(self.population).min()
    }

    /// How many sources each arrival rate stands for: the population, or else one.
    pub fn members(&self) -> f64 {
        self.population.map_or(1.0, f64::from)
    }

    /// Whether there is room for just as many as there are servers.
    pub fn is_loss_system(&self) -> bool {
        self.capacity.map(Servers::Finite) == Some(self.servers) && self.groups.is_empty()
    }

    /// Whether it has a feature by which an arrival may be turned away.
    pub fn can_turn_away(&self) -> bool {
        self.capacity.is_some() || !self.balking.is_empty()
    }
}

impl Queue<f64> {
    /// Becomes a copy of `other` in the storage that it has, which `clone_from` would not keep.
    pub fn copy_from(&mut self, other: &Self) {
        let mut classes = std::mem::take(&mut self.classes);
        classes.clone_from(&other.classes);
        *self = Self {
            classes,
            balking: other.balking.clone(),
            groups: other.groups.clone(),
            ..*other
        };
    }

    /// The most that can be present, which a balking chance of 1 bounds too; or else infinity.
    #[inline]
    pub fn room(&self) -> f64 {
        let bound = |most: Option<u32>| most.map_or(f64::INFINITY, f64::from);
        bound(self.most_present()).min(bound(self.balking_limit()))
    }

    /// Customers of every class per unit of time; with a finite source, per member.
    pub fn flow(&self) -> f64 {
        self.classes.iter().map(Class::flow).sum()
    }
}

impl Batch<f64> {
    /// The mean size.
    pub fn mean(self) -> f64 {
        match self {
            Self::Fixed(size) => f64::from(size),
            Self::Geometric(mean) => mean,
        }
    }

    /// How many of its own batch are ahead of a customer, on average: `E[X(X-1)] / 2E[X]`.
    pub fn mean_ahead(self) -> f64 {
        match self {
            Self::Fixed(size) => f64::from(size - 1) / 2.0,
            Self::Geometric(mean) => mean - 1.0,
        }
    }
}

impl Class<f64> {
    /// Customers per unit of time; with a finite source, per member.
    pub fn flow(&self) -> f64 {
        self.arrival.rate() * self.batch.mean()
    }

    /// Work per unit of time, in erlangs.
    pub fn load(&self) -> f64 {
        self.flow() * self.service.mean()
    }

    /// The chance that one who is lost comes back.
    pub fn redial_chance(&self) -> f64 {
        self.redial.map_or(0.0, |redial| redial.chance)
    }

    /// Whether a waiting customer ever leaves.
    pub fn gives_up(&self) -> bool {
        self.patience.is_some_and(|patience| patience.rate() > 0.0)
    }
}
