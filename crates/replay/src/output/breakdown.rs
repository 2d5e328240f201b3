//! What each class met with, and how busy each group was.

use fuzzyq_queue::{Kind, Measure};
use fuzzyq_simulation::TracedPeriod;

use crate::Replay;

impl Replay {
    /// What is told of each class, with its label: the target's measures of customers, then waits and losses.
    pub(super) fn class_measures(&self) -> Vec<(&str, Kind)> {
        let targeted = (self.target.iter())
            .map(|condition| (condition.unscoped_label(), condition.measure.kind));
        let mut measures: Vec<(&str, Kind)> = Vec::new();
        for (label, kind) in targeted.chain([("Wq", Kind::Wait), ("p_abandon", Kind::Abandoned)]) {
            if kind != Kind::Utilization && measures.iter().all(|known| known.1 != kind) {
                measures.push((label, kind));
            }
        }
        measures
    }

    /// A class's arrivals in these periods, and its [`Self::class_measures`], which are NaN if nobody came.
    pub(super) fn of_class(&self, class: usize, periods: &[&TracedPeriod]) -> (usize, Vec<f64>) {
        let arrivals = periods
            .iter()
            .map(|period| period.arrivals(Some(class)))
            .sum();
        let value = |(_, kind)| match arrivals {
            0 => f64::NAN,
            _ => TracedPeriod::measure(periods, Measure::of(kind, Some(class))),
        };
        (
            arrivals,
            self.class_measures().into_iter().map(value).collect(),
        )
    }

    /// A group's hours on duty in a day, as planned.
    pub(super) fn hours_of_group(&self, group: usize) -> f64 {
        let servers = self
            .plan
            .staff
            .groups
            .iter()
            .map(|period| f64::from(period[group]));
        servers.sum::<f64>() * self.grid.hours()
    }
}

/// The share of a group's places that were in use in these periods. Overtime counts as on duty.
pub(super) fn occupancy(group: usize, periods: &[&TracedPeriod]) -> f64 {
    let measure = Measure {
        group: Some(group as u16),
        ..Kind::Utilization.into()
    };
    TracedPeriod::measure(periods, measure)
}
