//! All of a queue that shapes its chain, and none of its rates. Points of a fuzzy queue with one
//! form share a state space.

use fuzzyq_queue::{Batch, Class, Discipline, Duration, Feature, Queue, Servers};

use crate::coxian::Coxian;
use crate::row::Order;

/// The features whose transitions are stated in `moves`.
const ALLOWED: &[Feature] = &[
    Feature::Classes,
    Feature::Priority,
    Feature::Preemption,
    Feature::Sharing,
    Feature::Batches,
    Feature::Patience,
    Feature::Capacity,
    Feature::Balking,
    Feature::Population,
    Feature::Retrial,
    Feature::Vacation,
    Feature::Threshold,
    Feature::Breakdown,
];

/// The index of a class, or [`POOLED`].
pub(crate) type ClassId = u8;

/// The class of a customer for whom it has not been drawn yet; see `moves::pool`.
pub(crate) const POOLED: ClassId = ClassId::MAX;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Form {
    pub(crate) classes: Vec<ClassForm>,
    pub(crate) discipline: Discipline,
    pub(crate) servers: Servers,
    pub(crate) capacity: Option<u32>,
    /// The number present at which each step of balking begins.
    pub(crate) balking: Vec<u32>,
    pub(crate) population: Option<u32>,
    pub(crate) retrial: Option<Coxian>,
    pub(crate) vacation: Option<Coxian>,
    pub(crate) start_at: u32,
    /// The time to failure, and the repair.
    pub(crate) breakdown: Option<(Coxian, Coxian)>,
    /// Whether waiting customers have no class yet.
    pub(crate) is_pooled: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ClassForm {
    pub(crate) arrival: Coxian,
    pub(crate) batch: Batch<()>,
    pub(crate) service: Coxian,
    pub(crate) patience: Option<Coxian>,
    pub(crate) is_served_at_once: bool,
    pub(crate) gives_up_at_once: bool,
    /// Whether its line is endless; see `moves::backlog`.
    pub(crate) is_overloaded: bool,
}

impl Form {
    /// Whether every queue like this one has a form, whatever its rates.
    pub(crate) fn exists_for(queue: &Queue<f64>) -> bool {
        let of_classes = (queue.classes.iter())
            .flat_map(|class| [Some(class.arrival), Some(class.service), class.patience]);
        let (uptime, repair) = queue.breakdown.map(|b| (b.uptime, b.repair)).unzip();
        let durations = of_classes.chain([queue.retrial, queue.vacation, uptime, repair]);
        queue.has_only(ALLOWED) && (durations.flatten()).all(|d| Coxian::of(d.shape).is_some())
    }

    /// The form at these rates. A feature that they switch off is left out.
    pub(crate) fn of(queue: &Queue<f64>) -> Option<Self> {
        if !Self::exists_for(queue) {
            return None;
        }
        let phases = |duration: Duration<f64>| {
            let timed = Coxian::of(duration.shape).filter(|_| duration.mean() > 0.0);
            timed.unwrap_or(Coxian::EXPONENTIAL)
        };
        let classes = queue.classes.iter().map(|class| ClassForm {
            arrival: phases(class.arrival),
            batch: match class.batch {
                Batch::Fixed(size) => Batch::Fixed(size),
                Batch::Geometric(_) => Batch::Geometric(()),
            },
            service: phases(class.service),
            patience: class.patience.filter(|_| class.gives_up()).map(phases),
            is_served_at_once: class.service.mean() == 0.0,
            gives_up_at_once: class.patience.is_some_and(|p| p.mean() == 0.0),
            is_overloaded: false,
        });
        let (balking, all_balk) = balking_steps(queue);
        Some(Self {
            classes: classes.collect(),
            discipline: queue.discipline,
            servers: queue.servers(),
            capacity: queue.capacity.into_iter().chain(all_balk).min(),
            balking,
            population: queue.population,
            retrial: queue.retrial.map(phases),
            vacation: queue.vacation.filter(|v| v.mean() > 0.0).map(phases),
            start_at: queue.start_at,
            breakdown: (queue.breakdown)
                .filter(|b| b.uptime.rate() > 0.0 && b.repair.mean() > 0.0)
                .map(|b| (phases(b.uptime), phases(b.repair))),
            is_pooled: can_pool(queue),
        })
    }

    /// Pooled customers wait as those of the first class do.
    pub(crate) fn class(&self, class: ClassId) -> &ClassForm {
        self.classes
            .get(usize::from(class))
            .unwrap_or(&self.classes[0])
    }

    pub(crate) fn ranks_classes(&self) -> bool {
        self.discipline.ranks_classes()
    }

    /// Whether there is no bound on the customers in service, so that they too must be cut off.
    pub(crate) fn serves_all_at_once(&self) -> bool {
        self.servers == Servers::Infinite || self.discipline == Discipline::Shared
    }

    /// An orbit has no order.
    pub(crate) fn line_order(&self) -> Order {
        self.retrial.map_or(Order::Matters, |_| Order::Free)
    }

    /// How many counts are cut off, each at a bound of its own.
    pub(crate) fn dimensions(&self) -> usize {
        let is_one_line = self.is_pooled
            || (!self.ranks_classes() && self.retrial.is_none() && !self.serves_all_at_once());
        if is_one_line { 1 } else { self.classes.len() }
    }

    /// The dimension in which a class is counted.
    pub(crate) fn dimension_of(&self, class: ClassId) -> usize {
        usize::from(class).min(self.dimensions() - 1)
    }

    /// The most that can be present.
    pub(crate) fn room(&self) -> u32 {
        (self.capacity.into_iter().chain(self.population).min()).unwrap_or(u32::MAX)
    }
}

/// The number present at which each step of balking begins, up to any that turns everyone away; and that one's.
pub(crate) fn balking_steps(queue: &Queue<f64>) -> (Vec<u32>, Option<u32>) {
    let uncertain = queue.balking.iter().take_while(|step| step.chance < 1.0);
    let starts: Vec<u32> = uncertain.map(|step| step.from).collect();
    let certain = queue.balking.get(starts.len()).map(|step| step.from);
    (starts, certain)
}

/// Whether the classes in line can be pooled: they arrive as Poisson streams, and wait alike.
fn can_pool(queue: &Queue<f64>) -> bool {
    let patience = |class: &Class<f64>| {
        (class.patience.filter(|_| class.gives_up())).map(|p| (p.shape, p.rate()))
    };
    let is_alike = |class: &Class<f64>| {
        class.arrival.shape.is_memoryless()
            && class.arrives_singly()
            && patience(class) == patience(&queue.classes[0])
    };
    queue.classes.len() > 1
        && queue.discipline == Discipline::Fcfs
        && queue.servers() != Servers::Infinite
        && queue.classes.iter().all(is_alike)
}
