//! What is proven of one first-come queue through a day. Responses are to more congestion.
//!
//! Both proofs run two days together, so that one is never the less congested. What an arrival meets
//! is then ordered at each moment. Arrivals are Poisson at a steady rate within a period, so a
//! period's averages over them are ordered too. The whole day's are not, once a rate changes the
//! periods' weights: more calls in a well-staffed hour improve the day's service level.

use fuzzyq_queue::Response::{self, Falls, Rises};
use fuzzyq_queue::{Average, Feature, Kind, Measure, Part, Queue};

use super::rules::unmoved;
use crate::{Day, Role, StructuralAnalysis};

/// After this many mean services, too few of those who were present are left to show in any value.
const SERVICES_TO_LEAVE: f64 = 25.0;

#[derive(Clone, Copy)]
pub(super) struct DayView<'a> {
    queue: &'a Queue<f64>,
    /// The queue with each number at its least congested.
    lightest: &'a Queue<f64>,
    day: &'a Day<f64>,
}

/// Whether a measure follows from the time that an arrival would wait for a server, and their patience.
fn is_of_waits(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::Wait
            | Kind::WaitQuantile(_)
            | Kind::Delayed
            | Kind::ServiceLevel(_)
            | Kind::Abandoned
    )
}

/// Whether a measure rises, or falls, with the number present at each moment. No server idles while
/// anyone waits, so all are busy just when at least as many are present as servers are scheduled.
fn is_of_number_present(kind: Kind) -> bool {
    matches!(kind, Kind::Exactly(0) | Kind::MoreThan(_) | Kind::AllBusy)
}

/// Whether a measure rises, or falls, as any customer starts or leaves later.
fn is_of_start_times(kind: Kind) -> bool {
    kind.is_mean_congestion()
        || is_of_waits(kind)
        || is_of_number_present(kind)
        || matches!(kind, Kind::SojournQuantile(_) | Kind::SojournMoment(_))
}

impl<'a> DayView<'a> {
    pub(super) fn of(analysis: &'a StructuralAnalysis) -> Option<Self> {
        let (queue, day) = analysis.model.as_day()?;
        Some(Self {
            queue,
            lightest: analysis.lightest.as_deref().unwrap_or(queue),
            day,
        })
    }

    pub(super) fn response(self, measure: Measure, role: Role) -> Option<Response> {
        let Role::Station(_, input) = role else {
            return None;
        };
        if let (Part::Arrival(_), Average::OverCustomers) =
            (input.part, measure.kind.traits().average)
        {
            let is_scheduled = self
                .day
                .schedules
                .iter()
                .any(|schedule| schedule.input == input);
            let has_classes = self.queue.has(Feature::Classes);
            if measure.period.is_none() && (is_scheduled || has_classes) {
                return None;
            }
        }
        (self.by_start_times(measure, input.part))
            .or_else(|| self.by_states(measure.kind, input.part))
    }

    fn is_unlimited(self) -> bool {
        self.queue.has_infinite_servers() && self.day.staff[0].is_none()
    }

    /// Whether all are served, in the order in which they came.
    fn serves_in_order(self) -> bool {
        self.queue.has_only(&[Feature::Classes, Feature::Batches])
            || (self.is_unlimited()
                && (self.queue).has_only(&[Feature::Classes, Feature::Batches, Feature::Patience]))
    }

    /// With any services, a customer starts at the first moment at which fewer of those before them
    /// are left than servers are scheduled. By induction, a longer service, a customer more or a server
    /// fewer lets nobody start or leave sooner.
    fn by_start_times(self, measure: Measure, part: Part) -> Option<Response> {
        let kind = measure.kind;
        let mixes_classes = self.queue.has(Feature::Classes) && measure.class.is_none();
        // Every class finds the same line, unless some come in batches.
        let is_same_for_all = is_of_waits(kind) && !self.queue.has(Feature::Batches);
        let has_overtime = (self.day.staff[0].as_ref()).is_some_and(|staff| {
            !staff.is_sorted() || (self.day.repeats && staff.first() != staff.last())
        });
        match (kind, part) {
            _ if !self.serves_in_order() => None,
            (_, Part::Batch(_)) => None,
            (_, Part::Patience(_)) => Some(unmoved(kind)),
            (Kind::Present | Kind::Waiting, _) => Some(Rises),
            (Kind::Utilization, _) => (measure.class.is_none() && !has_overtime).then_some(Rises),
            (Kind::Throughput, Part::Arrival(_)) => self.is_unlimited().then_some(Rises),
            (Kind::Throughput, _) => None,
            (_, Part::Arrival(_)) if mixes_classes && !is_same_for_all => None,
            _ => is_of_start_times(kind).then_some(kind.traits().with_congestion),
        }
    }

    /// The least and the greatest that the mean service may be over the mean patience, if both are
    /// exponential and the same all day.
    fn impatience(self) -> Option<[f64; 2]> {
        let (heavy, light) = (self.queue.only_class()?, self.lightest.only_class()?);
        let (longest, shortest) = (heavy.patience?, light.patience?);
        let applies = self.queue.has_only(&[Feature::Patience]) && longest.shape.is_memoryless();
        (applies && self.has_exponential_service()).then(|| {
            [
                light.service.mean() / longest.mean(),
                heavy.service.mean() / shortest.mean(),
            ]
        })
    }

    fn has_exponential_service(self) -> bool {
        let class = self.queue.only_class();
        self.day.keeps_durations() && class.is_some_and(|class| class.service.shape.is_memoryless())
    }

    /// With exponential durations, faster arrivals, slower service or more patience leave no fewer
    /// busy and no fewer waiting at any time. A finite room or balking would break that order, since
    /// a customer on overtime takes a place and frees no server.
    fn by_states(self, kind: Kind, part: Part) -> Option<Response> {
        let [least, most] = match self.queue.has_only(&[]) {
            true => self.has_exponential_service().then_some([0.0; 2])?,
            false => self.impatience()?,
        };
        match (kind, part) {
            (Kind::Present | Kind::Waiting | Kind::Utilization, _) => Some(Rises),
            _ if is_of_number_present(kind) => Some(kind.traits().with_congestion),
            (Kind::Throughput, Part::Service(_)) => None,
            (Kind::Throughput, _) => Some(Rises),
            // With more patience a customer stays for a longer wait, but those ahead stay too.
            (Kind::Abandoned | Kind::ServiceLevel(_), Part::Patience(_)) => None,
            (Kind::ServiceLevel(_), _) => Some(Falls),
            _ if is_of_waits(kind) => Some(Rises),
            // W = S + Wq(1 - S/patience): giving up can be quicker than being served.
            (Kind::Sojourn, _) if most <= 1.0 => Some(Rises),
            (Kind::Sojourn, Part::Arrival(_)) if least >= 1.0 => Some(Falls),
            _ => None,
        }
    }

    /// Where nobody gives up sooner than they would be served, on average, a server more in any period
    /// leaves no more present and no more waiting at any time.
    pub(super) fn response_to_servers(self, measure: Measure) -> Option<Response> {
        let kind = measure.kind;
        let is_patient = self.impatience().is_some_and(|[_, most]| most <= 1.0);
        let is_known = is_of_waits(kind) || kind.is_mean_congestion();
        match kind.traits().with_congestion {
            _ if is_patient && kind == Kind::Abandoned => Some(Falls),
            response
                if (self.serves_in_order() && is_of_start_times(kind))
                    || (is_patient && is_known) =>
            {
                Some(response.reversed())
            }
            _ => None,
        }
    }

    /// Where all give up sooner than that, a server more keeps more customers present, and so harms
    /// every later period. In its own it leaves no more waiting or on overtime, and no fewer idle. If
    /// the day repeats, it must be long enough for that to be forgotten before the period comes again.
    pub(super) fn response_to_period_servers(self, measure: Measure) -> Option<Response> {
        let [least, _] = self.impatience()?;
        let between = (self.day.periods as f64 - 2.0) * self.day.period;
        let forgets = !self.day.repeats
            || between >= SERVICES_TO_LEAVE * self.queue.classes[0].service.mean();
        match measure.kind {
            kind if least < 1.0 || !forgets || !is_of_waits(kind) => None,
            Kind::ServiceLevel(_) => Some(Rises),
            _ => Some(Falls),
        }
    }
}
