//! What is proven about how a measure moves with each number of the queue. A wrong claim here
//! gives wrong cuts, while a missing one only costs a search.

use crate::Feature::{self, *};
use crate::Response::{self, Falls, Monotone, Rises, Unknown};
use crate::{Average, Discipline, Input, Kind, Measure, Part, Queue, Scale, Stability};

impl Input {
    /// Whether a greater number means more congestion, as a faster arrival or a longer service do.
    pub fn adds_congestion(self) -> bool {
        matches!(
            self.part,
            Part::Arrival(_) | Part::Uptime | Part::RedialChance(_)
        ) == (self.scale == Scale::Rate)
    }
}

/// Gives the response of a measure to more congestion from one part, where it applies.
type Proof = fn(&Queue<f64>, Measure, Part) -> Option<Response>;

/// Each proof, with the features that it allows.
#[rustfmt::skip]
const PROOFS: [(Proof, &[Feature]); 8] = [
    (Queue::by_flow_balance, &[Batches, Retrial, Vacation, Threshold, Breakdown]),
    (Queue::by_coupling, &[Batches]),
    (Queue::by_birth_and_death, &[Patience, Capacity, Population, Balking]),
    (Queue::by_mean_value, &[Batches, Retrial, Vacation, Threshold, Breakdown]),
    (Queue::by_embedded_chain, &[Capacity]),
    (Queue::by_orbit_coupling, &[Retrial]),
    (Queue::by_cobham, &[Classes, Priority, Preemption]),
    (Queue::by_sharing, &[Sharing, Classes, Batches, Capacity, Population, Balking]),
];

impl Queue<f64> {
    /// How `measure` responds to `input`, here and in every less congested queue of the same form.
    pub fn response(&self, measure: Measure, input: Input) -> Response {
        let response = match measure.kind {
            Kind::Traffic => Rises,
            Kind::Blocked | Kind::Abandoned if self.serves_everyone() => Rises,
            _ => self.by_any_proof(measure, input.part).unwrap_or(Unknown),
        };
        if input.adds_congestion() {
            response
        } else {
            response.reversed()
        }
    }

    fn by_any_proof(&self, measure: Measure, part: Part) -> Option<Response> {
        (PROOFS.iter())
            .filter(|(_, allowed)| self.has_only(allowed))
            .find_map(|(proof, _)| proof(self, measure, part))
    }

    /// What comes in goes out, up to the servers' limit.
    fn by_flow_balance(&self, measure: Measure, part: Part) -> Option<Response> {
        match (measure.kind, part) {
            (Kind::Utilization, Part::Uptime | Part::Repair) => Some(Falls),
            (Kind::Utilization, _) => Some(Rises),
            (Kind::Throughput, Part::Arrival(_) | Part::Batch(_)) => Some(Rises),
            (Kind::Throughput, _) => Some(Falls),
            _ => None,
        }
    }

    /// In G/G/c, longer services or shorter gaps delay every customer (Kiefer and Wolfowitz, 1955).
    fn by_coupling(&self, measure: Measure, part: Part) -> Option<Response> {
        match (measure.kind, part) {
            (_, Part::Batch(_)) | (Kind::AllBusyAt(_), Part::Arrival(_)) => None,
            (kind, _) => with_congestion(kind),
        }
    }

    /// Each number moves the stationary distribution one way in the likelihood-ratio order.
    fn by_birth_and_death(&self, measure: Measure, part: Part) -> Option<Response> {
        let impatient = self.markov_class()?.patience.is_some();
        match (measure.kind, part) {
            // As many are admitted as leave, and more leave when more are present.
            (Kind::Blocked, Part::Balking(_)) => Some(Falls),
            (Kind::ServiceLevel(_), Part::Balking(_)) => None,
            (Kind::Abandoned | Kind::Sojourn, _) if impatient && self.has(Balking) => None,
            // A longer line may put off fewer.
            (Kind::Blocked | Kind::ServiceLevel(_), _) | (Kind::Throughput, Part::Service(_))
                if !self.balking_must_rise() =>
            {
                None
            }
            (Kind::Throughput, Part::Service(_)) => Some(Falls),
            (Kind::Throughput | Kind::Utilization | Kind::Blocked, _) => Some(Rises),
            (Kind::Abandoned, _) if impatient && self.capacity.is_some() => None,
            (Kind::Abandoned, Part::Patience(_)) => Some(Falls),
            (Kind::Abandoned, _) => Some(Rises),
            // W = S + Wq(1 - θS): giving up can be quicker than being served.
            (Kind::Sojourn, Part::Arrival(_)) if impatient => Some(Monotone),
            (Kind::SojournMoment(_) | Kind::SojournQuantile(_), _) if impatient => None,
            (Kind::ServiceLevel(_), Part::Patience(_)) => None,
            (Kind::AllBusyAt(_), _) if !self.classes[0].service.shape.is_memoryless() => None,
            (kind, _) => with_congestion(kind),
        }
    }

    /// The signs of the terms that each feature adds to the wait of Pollaczek and Khinchine.
    fn by_mean_value(&self, measure: Measure, part: Part) -> Option<Response> {
        self.single_server_class()?;
        // Arrivals also shorten the wait for `start_at`.
        let two_edged = self.has(Threshold) && is_time_by_arrivals(measure, part);
        (measure.kind.is_mean_congestion() && !two_edged).then_some(Rises)
    }

    /// In M/G/1/K the number that a departure leaves, and the number lost during a service, rise
    /// with the arrivals during a service and with the number that the last departure left.
    fn by_embedded_chain(&self, measure: Measure, part: Part) -> Option<Response> {
        self.single_server_class()?;
        match (measure.kind, part) {
            (Kind::Throughput, Part::Service(_)) => Some(Falls),
            (
                Kind::Throughput
                | Kind::Utilization
                | Kind::Blocked
                | Kind::Delayed
                | Kind::AllBusy,
                _,
            ) => Some(Rises),
            // Little's formula divides by the throughput, which a longer service lowers.
            (Kind::Sojourn | Kind::Wait, Part::Service(_)) => Some(Rises),
            (kind, _) => of_numbers_present(kind),
        }
    }

    /// Two M/M/c retrial queues can be run together so that the one with faster arrivals, slower
    /// service or slower retrials never has fewer in its orbit, nor fewer present.
    fn by_orbit_coupling(&self, measure: Measure, part: Part) -> Option<Response> {
        let class = self.only_class()?;
        let is_markovian = [class.arrival, class.service, self.retrial?]
            .iter()
            .all(|d| d.shape.is_memoryless());
        match (measure.kind, part) {
            _ if !is_markovian => None,
            (Kind::Sojourn | Kind::Wait, Part::Service(_) | Part::Retrial) => Some(Rises),
            (kind, _) => of_numbers_present(kind),
        }
    }

    /// Where nobody is lost, more work for one customer slows all the others. Where there is a
    /// product form, what is proven of the first-come twin carries over.
    fn by_sharing(&self, measure: Measure, part: Part) -> Option<Response> {
        let (kind, twin) = (measure.kind, self.first_come_twin());
        let is_stable = self.worst_stability() == Stability::Stable;
        match (kind, part) {
            _ if kind.traits().is_of_waiting => Some(Rises),
            // In overload, more arrivals can mean that fewer are finished.
            (Kind::Throughput | Kind::Utilization, _) if !is_stable => None,
            (Kind::Throughput | Kind::Utilization, _) if self.serves_everyone() => {
                self.by_flow_balance(measure, part)
            }
            (_, Part::Service(_)) if self.serves_everyone() => with_congestion(kind),
            // Arrivals also change the mix of classes.
            _ if self.has(Classes) => {
                let is_mean =
                    kind == Kind::Present || (kind == Kind::Sojourn && measure.class.is_some());
                (is_mean && self.serves_everyone() && twin.is_some()).then_some(Rises)
            }
            (Kind::ServiceLevel(_), _) => {
                Some(twin?.by_any_proof(Kind::Blocked.into(), part)?.reversed())
            }
            _ if is_insensitive(kind) => twin?.by_any_proof(measure, part),
            _ => None,
        }
    }

    /// The signs of the terms in Cobham's formula (1954).
    fn by_cobham(&self, measure: Measure, part: Part) -> Option<Response> {
        // In overload, more short jobs of a middle class push out the long jobs of a lower one.
        let crowded_out =
            self.discipline == Discipline::Priority && self.worst_stability() != Stability::Stable;
        // Arrivals also change the mix of classes.
        let two_edged = self.covered(measure).len() > 1 && is_time_by_arrivals(measure, part);
        let applies = self.has_poisson_classes_at_one_server() && measure.kind.is_mean_congestion();
        (applies && !crowded_out && !two_edged).then_some(Rises)
    }
}

/// Whether the law of the number present decides a measure, with Little's formula.
pub(crate) fn is_insensitive(kind: Kind) -> bool {
    kind.traits().average == Average::OverTime || matches!(kind, Kind::Sojourn | Kind::Blocked)
}

fn is_time_by_arrivals(measure: Measure, part: Part) -> bool {
    matches!(measure.kind, Kind::Sojourn | Kind::Wait) && matches!(part, Part::Arrival(_))
}

/// The response of a measure that depends on nothing but the numbers present and waiting.
fn of_numbers_present(kind: Kind) -> Option<Response> {
    match kind {
        Kind::Present
        | Kind::Waiting
        | Kind::Exactly(_)
        | Kind::MoreThan(_)
        | Kind::FactorialMoment(_) => with_congestion(kind),
        _ => None,
    }
}

pub(crate) fn with_congestion(kind: Kind) -> Option<Response> {
    Some(kind.traits().with_congestion).filter(|&response| response != Unknown)
}
