//! What a finite run has not seen: long service periods, and episodes of congestion. These are orders of
//! magnitude, which size warnings and half-widths, and never enter a value.

use crate::relaxation::LEAST_SHARE;
use crate::{Average, Class, Dimension, Duration, Kind, Measure, Queue};

impl Queue<f64> {
    /// The jobs, repairs and vacations that hold a server, each with how often it happens.
    fn service_periods(&self) -> impl Iterator<Item = (f64, Duration<f64>)> + Clone {
        let members = self.members();
        let jobs = (self.classes.iter()).map(move |class| (members * class.flow(), class.service));
        let repairs =
            (self.breakdown).map(|b| (self.total(Class::load) * b.uptime.rate(), b.repair));
        let idle = (1.0 - self.offered_demand(&self.classes)).max(LEAST_SHARE);
        let vacations = (self.vacation.filter(|v| v.mean() > 0.0)).map(|v| (idle * v.rate(), v));
        jobs.chain(repairs).chain(vacations)
    }

    /// Roughly how many customers it takes to see one of the rare, long service periods that decide the
    /// mean wait. Until it has seen many, a run looks calmer and surer than it is.
    pub fn customers_per_long_holdup(&self) -> f64 {
        if self.room() <= self.servers.count() {
            return 0.0;
        }
        let moment = |k| {
            self.service_periods()
                .map(|(rate, length)| rate * length.moment(k))
                .sum::<f64>()
        };
        self.total(Class::flow) * moment(4) / moment(2).powi(2).max(f64::MIN_POSITIVE)
    }

    /// How much of a measure, whose value is about `value`, is owed to service periods so long that this
    /// many customers are expected to meet only two, and so may well meet none.
    ///
    /// With no server to spare, one long service period stops the line, and the k-th moment of the wait grows
    /// with the next moment of the service periods (Scheller-Wolf and Vesilo, 2006).
    pub fn owed_to_unseen_holdups(&self, measure: Measure, value: f64, customers: f64) -> f64 {
        let covered =
            |of: fn(&Class<f64>) -> f64| self.covered(measure).iter().map(of).sum::<f64>();
        let (order, of_waiting) = match measure.kind {
            _ if !self.serves_everyone() || self.offered_load() < self.servers.count() - 1.0 => {
                return 0.0;
            }
            Kind::Wait | Kind::Waiting => (1, value),
            Kind::Present => (1, value - covered(Class::load)),
            Kind::Sojourn => (1, value - covered(Class::load) / covered(Class::flow)),
            kind if kind.traits().dimension == Dimension::Moment => (kind.traits().order, value),
            _ => return 0.0,
        };
        let (mut unseen, mut all) = (0.0, 0.0);
        for (rate, length) in self.service_periods() {
            let (weight, met) = (
                rate * length.moment(order + 1),
                customers * rate / self.flow(),
            );
            unseen += weight
                * length
                    .shape
                    .share_of_longest(order + 1, (2.0 / met).min(1.0));
            all += weight;
        }
        (of_waiting * unseen / all).max(0.0)
    }

    /// What one episode of congestion adds to the sum of a measure over the customers, for a measure
    /// that is nothing between episodes, given the [relaxation time](Self::relaxation_time).
    pub fn episode(&self, measure: Measure, relaxation_time: f64) -> Option<f64> {
        let customers = (relaxation_time / 3.0).max(1.0);
        let load = self.offered_load() / self.servers.count();
        let waits = customers * customers.sqrt() * load / self.total(Class::flow);
        let traits = measure.kind.traits();
        match (measure.kind, traits.dimension, traits.average) {
            _ if self.is_deterministic() => None,
            (Kind::Wait, ..) => Some(waits),
            (Kind::Waiting, ..) => Some(waits * self.total(Class::flow)),
            (_, Dimension::Share, Average::OverTime) => {
                Some(customers * self.offered_load().min(1.0))
            }
            (_, Dimension::Share, _) => Some(customers),
            _ => None,
        }
        .filter(|size| size.is_normal())
    }
}
