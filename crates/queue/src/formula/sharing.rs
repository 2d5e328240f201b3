//! Processor sharing. It is a symmetric queue (Kelly, 1979), so the number present has the law that
//! it would have in order of arrival with exponential service, whatever the service's shape. Each
//! of those present is of a class in proportion to its load, and stays in proportion to their work.

use super::answers::Answers;
use super::counts::{ln_none, mixture};
use crate::root::root;
use crate::{Class, Discipline, Duration, Feature, Kind, Queue, Scale, Shape, SolveError};

/// What overloaded shared servers do for one class.
pub(crate) struct Shares {
    pub(crate) finished: f64,
    pub(crate) work_done: f64,
}

impl Queue<f64> {
    /// The first-come queue of one exponential class whose number present has the same law, if
    /// this one shares its servers and has a product form.
    pub(crate) fn first_come_twin(&self) -> Option<Self> {
        // The time away from a finite source is insensitive too, unless it can keep members in step.
        let suits = |class: &Class<f64>| {
            let shape = class.arrival.shape;
            shape.is_memoryless() || (self.population.is_some() && shape != Shape::Deterministic)
        };
        if !self.has(Feature::Sharing)
            || self.has(Feature::Batches)
            || !self.classes.iter().all(suits)
        {
            return None;
        }
        // With no arrivals to weigh them by, the classes count alike.
        let flow = self.flow();
        let weight = |class: &Class<f64>| match flow {
            0.0 => (self.classes.len() as f64).recip(),
            _ => class.flow() / flow,
        };
        let service = Duration {
            shape: Shape::Exponential,
            scale: Scale::Mean,
            value: (self.classes.iter().map(|c| weight(c) * c.service.mean())).sum(),
        };
        Some(Self {
            classes: vec![Class::new(Duration::exponential(flow), service)],
            discipline: Discipline::Fcfs,
            lines: 1,
            ..self.clone()
        })
    }

    /// In overload the crowd grows at a rate α, so one who comes at time t with work S leaves at
    /// t exp(αS/c). Hence α = λ (1 - E exp(-αS/c)) (Jean-Marie and Robert, 1994).
    pub(crate) fn shares_under_sharing(&self, class: usize) -> Shares {
        let flow = self.flow() * (1.0 - self.last_balking_chance());
        let servers = self.servers.count();
        let shares = |class: &Class<f64>, growth: f64| {
            let exponent = growth * class.service.mean() / servers;
            if exponent == 0.0 {
                return Shares {
                    finished: 1.0,
                    work_done: 1.0,
                };
            }
            let (mut finished, mut work_done) = (0.0, 0.0);
            for part in mixture(class.service.shape, 0) {
                let ln_finished = ln_none(exponent * part.mean, part.variability);
                finished += part.weight * ln_finished.exp();
                work_done -= part.weight * ln_finished.exp_m1() / exponent;
            }
            Shares {
                finished,
                work_done,
            }
        };
        // The same equation says that the work done fills the servers.
        let spare = |unfinished: f64| {
            let done = |c: &Class<f64>| self.demand([c]) * shares(c, unfinished * flow).work_done;
            1.0 - self.classes.iter().map(done).sum::<f64>()
        };
        let unfinished = root(0.0, 1.0, spare).unwrap_or(f64::NAN);
        shares(&self.classes[class], unfinished * flow)
    }
}

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let twin = queue.first_come_twin().ok_or(SolveError::Unknown)?;
    let pooled = &twin.classes[0];
    let is_markovian = (queue.only_class())
        .is_some_and(|c| c.arrival.shape.is_memoryless() && c.service.shape.is_memoryless());
    answers.fill(|measure| {
        let of_all = |kind: Kind| twin.exact(kind.into());
        let class = measure
            .class
            .filter(|_| queue.classes.len() > 1)
            .map(|k| &queue.classes[k]);
        let share = |of: fn(&Class<f64>) -> f64| match class.map(of) {
            None => 1.0,
            Some(0.0) => 0.0,
            Some(of_class) => of_class / of(pooled),
        };
        Ok(match measure.kind {
            kind @ (Kind::Present | Kind::Utilization) => share(Class::load) * of_all(kind)?,
            kind @ Kind::FactorialMoment(k) => share(Class::load).powi(k as i32) * of_all(kind)?,
            kind @ Kind::Throughput => share(Class::flow) * of_all(kind)?,
            Kind::Sojourn | Kind::SojournMoment(1) => {
                let mean_service = class.unwrap_or(pooled).service.mean();
                match pooled.service.mean() {
                    0.0 => mean_service,
                    mean => mean_service / mean * of_all(Kind::Sojourn)?,
                }
            }
            Kind::ServiceLevel(_) => 1.0 - of_all(Kind::Blocked)?,
            kind @ (Kind::Blocked | Kind::AllBusy) => of_all(kind)?,
            kind @ (Kind::Exactly(_) | Kind::MoreThan(_)) if class.is_none() => of_all(kind)?,
            // Then the number present is the twin's as a process, and not only in law.
            kind @ (Kind::AllBusyAt(_) | Kind::Transition(..)) if is_markovian => of_all(kind)?,
            _ => return Err(SolveError::Unknown),
        })
    })
}
