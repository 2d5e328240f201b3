//! What is proven about how a measure moves with each number of the queue. A wrong claim here
//! gives wrong cuts, while a missing one only costs a search.

use crate::{Class, Discipline, Input, Kind, Measure, Part, Queue, Scale, Servers, Stability};

/// How a measure moves as one number grows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Response {
    /// It never falls.
    Rises,
    /// It never rises.
    Falls,
    /// It does not turn round, but its direction depends on the other numbers.
    Monotone,
    /// Nothing is proven.
    Unknown,
}

use Response::{Falls, Monotone, Rises, Unknown};

impl Response {
    /// The response of the measure's negative.
    #[must_use]
    pub fn reversed(self) -> Self {
        match self {
            Rises => Falls,
            Falls => Rises,
            other => other,
        }
    }
}

impl Input {
    /// Whether a greater number means more congestion, as a faster arrival or a longer service do.
    pub fn adds_congestion(self) -> bool {
        matches!(self.part, Part::Arrival(_) | Part::Uptime) == (self.scale == Scale::Rate)
    }
}

impl Queue<f64> {
    /// How `measure` responds to `input`, here and in every less congested queue of the same form.
    pub fn response(&self, measure: Measure, input: Input) -> Response {
        let proofs = [
            Self::by_flow_balance,
            Self::by_coupling,
            Self::by_birth_and_death,
            Self::by_mean_value,
        ];
        let response = proofs
            .iter()
            .find_map(|proof| proof(self, measure, input.part));
        let response = response.unwrap_or(Unknown);
        if input.adds_congestion() {
            response
        } else {
            response.reversed()
        }
    }

    // Each proof below gives the response to more congestion from one part.

    /// What comes in goes out, up to the servers' limit.
    fn by_flow_balance(&self, measure: Measure, part: Part) -> Option<Response> {
        let balanced = self.serves_everyone() && self.classes.len() == 1;
        match (measure.kind, part) {
            (Kind::Traffic, _) => Some(Rises),
            (Kind::Blocked | Kind::Abandoned, _) if self.serves_everyone() => Some(Rises),
            (Kind::Utilization, Part::Uptime | Part::Repair) if balanced => Some(Falls),
            (Kind::Utilization, _) if balanced => Some(Rises),
            (Kind::Throughput, Part::Arrival(_) | Part::Batch(_)) if balanced => Some(Rises),
            (Kind::Throughput, _) if balanced => Some(Falls),
            _ => None,
        }
    }

    /// In G/G/c, longer services or shorter gaps delay every customer (Kiefer and Wolfowitz, 1955).
    fn by_coupling(&self, measure: Measure, part: Part) -> Option<Response> {
        match (measure.kind, part) {
            _ if !self.is_plain() => None,
            (_, Part::Batch(_)) | (Kind::AllBusyAt(_), Part::Arrival(_)) => None,
            (kind, _) => with_congestion(kind),
        }
    }

    /// Each number moves the stationary distribution one way in the likelihood-ratio order.
    fn by_birth_and_death(&self, measure: Measure, part: Part) -> Option<Response> {
        let impatient = self.markov_class()?.patience.is_some();
        match (measure.kind, part) {
            (Kind::Throughput, Part::Service(_)) => Some(Falls),
            (Kind::Throughput | Kind::Utilization | Kind::Blocked, _) => Some(Rises),
            (Kind::Abandoned, _) if impatient && self.capacity.is_some() => None,
            (Kind::Abandoned, Part::Patience(_)) => Some(Falls),
            (Kind::Abandoned, _) => Some(Rises),
            // W = S + Wq(1 - θS): giving up can be quicker than being served.
            (Kind::Sojourn, Part::Arrival(_)) if impatient => Some(Monotone),
            (Kind::SojournMoment(_), _) if impatient => None,
            (Kind::ServiceLevel(_), Part::Patience(_)) => None,
            (Kind::AllBusyAt(_), _) if !self.classes[0].service.shape.is_memoryless() => None,
            (kind, _) => with_congestion(kind),
        }
    }

    /// The signs of the terms in the mean-value formulas for one server and Poisson arrivals.
    fn by_mean_value(&self, measure: Measure, part: Part) -> Option<Response> {
        let poisson = |class: &Class<f64>| class.arrival.shape.is_memoryless();
        let solved = self.servers == Servers::Finite(1)
            && self.classes.iter().all(poisson)
            && measure.kind.is_mean_congestion()
            && (self.single_server_class().is_some() || self.has_priority_formula());
        // In overload, more short jobs of a middle class push out the long jobs of a lower one.
        let crowded_out =
            self.discipline == Discipline::Priority && self.worst_stability() != Stability::Stable;
        // Arrivals also shorten the wait for `start_at`, and change the mix of classes.
        let is_time = matches!(measure.kind, Kind::Sojourn | Kind::Wait);
        let mixed = self.start_at > 1 || self.covered(measure).len() > 1;
        let two_edged = is_time && mixed && matches!(part, Part::Arrival(_));
        (solved && !crowded_out && !two_edged).then_some(Rises)
    }
}

/// The response of a measure when every customer waits longer and more are present.
fn with_congestion(kind: Kind) -> Option<Response> {
    match kind {
        Kind::Exactly(0) | Kind::ServiceLevel(_) => Some(Falls),
        Kind::Delayed | Kind::MoreThan(_) | Kind::AllBusy | Kind::AllBusyAt(_) => Some(Rises),
        _ => kind.is_unbounded().then_some(Rises),
    }
}
