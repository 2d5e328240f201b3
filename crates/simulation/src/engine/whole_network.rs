//! The totals of a whole network: those of its journeys, with what only its stations can tell.

use fuzzyq_queue::{Kind, Measure};

use super::tally::Tally;
use crate::totals::{Reading, Totals};

/// The tallies of a network at one moment.
pub(super) struct WholeNetwork<'a, const EXTRAS: bool> {
    pub(super) journeys: &'a Tally<EXTRAS>,
    pub(super) stations: &'a [&'a Tally<EXTRAS>],
    /// For each station, which class of the network each of its classes is.
    pub(super) classes: &'a [Vec<usize>],
    pub(super) now: f64,
}

impl<const EXTRAS: bool> WholeNetwork<'_, EXTRAS> {
    pub(super) fn totals(&self, measure: Measure) -> Totals {
        let mut totals = self.journeys.totals(measure, self.now);
        if matches!(measure.kind, Kind::Present | Kind::Waiting) {
            // The stations give means, which need no further division.
            totals.present = self.sum(measure, |station| station.value(Kind::Present));
            totals.waiting = self.sum(measure, |station| station.value(Kind::Waiting));
            totals.occupancy_time = 1.0;
        } else if totals.waits.is_infinite() {
            self.mend_for_overload(measure, &mut totals);
        }
        totals
    }

    /// A journey that meets an overloaded line is never seen to end. The stations still show what is
    /// lost and waited for each customer who comes, but not in which period that customer came.
    fn mend_for_overload(&self, measure: Measure, totals: &mut Totals) {
        let over_visits = |kind: Kind| {
            self.sum(measure, |station| match station.customers(kind) {
                Some(0.0) | None => 0.0,
                Some(visits) => visits * station.value(kind),
            })
        };
        let over_journeys = |kind| measure.period.map_or(over_visits(kind), |_| f64::NAN);
        totals.blocked = over_journeys(Kind::Blocked);
        totals.abandoned = Reading::Sum(over_journeys(Kind::Abandoned));
        totals.waits = over_journeys(Kind::Wait);
        // Past overloaded shared servers the wait is finite, and nobody's whole wait is seen.
        let hides_waits =
            |station: Totals| station.sojourns.is_infinite() && station.waits.is_finite();
        let is_unseen = match measure.kind {
            Kind::Delayed | Kind::ServiceLevel(_) => {
                let all_day = Measure {
                    period: None,
                    ..measure
                };
                self.sum(all_day, |station| hides_waits(station).into()) > 0.0
            }
            // Their means come from the stations' own.
            Kind::Wait | Kind::Waiting => false,
            kind => kind.traits().is_of_waiting && over_visits(Kind::Wait).is_finite(),
        };
        if is_unseen {
            (totals.delayed, totals.probe) = (Reading::NONE, Reading::NONE);
        }
    }

    /// The sum of a function of the totals of each class that a measure covers, at each station.
    fn sum(&self, measure: Measure, of: impl Fn(Totals) -> f64) -> f64 {
        let of_station = |(tally, classes): (&&Tally<EXTRAS>, &Vec<usize>)| {
            let of_class = |k: usize| {
                let class = Some(k);
                of(tally.totals(Measure { class, ..measure }, self.now))
            };
            let covered = (0..classes.len()).filter(|&k| measure.covers(classes[k]));
            covered.map(of_class).sum::<f64>()
        };
        self.stations.iter().zip(self.classes).map(of_station).sum()
    }
}
