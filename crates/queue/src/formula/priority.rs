//! M/G/1 with several classes, by Cobham's argument (1954). A class keeps its finite means when
//! only those below it are overloaded.

use super::answers::{Answers, Solved};
use crate::{Class, Discipline, Kind, Measure, Queue, Servers, SolveError};

impl Queue<f64> {
    pub(crate) fn has_poisson_classes_at_one_server(&self) -> bool {
        let poisson = |class: &Class<f64>| class.arrival.shape.is_memoryless();
        self.servers == Servers::Finite(1) && self.classes.iter().all(poisson)
    }
}

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    if !queue.has_poisson_classes_at_one_server() {
        return Err(SolveError::Unknown);
    }
    answers.fill(|measure| of_measure(queue, measure))
}

fn of_measure(queue: &Queue<f64>, measure: Measure) -> Solved {
    let of_customer: fn(&Means) -> f64 = match measure.kind {
        Kind::Present | Kind::Sojourn => |means| means.sojourn,
        Kind::Waiting | Kind::Wait => |means| means.wait,
        Kind::Delayed => |means| means.delayed,
        _ => return Err(SolveError::Unknown),
    };
    let covered = || (0..queue.classes.len()).filter(|&k| measure.covers(k));
    let weighted = |weight: &dyn Fn(usize) -> f64| {
        let total: f64 = covered()
            .map(|k| weight(k) * of_customer(&Means::new(queue, k)))
            .sum();
        (total, covered().map(weight).sum::<f64>())
    };
    let (total, flow) = weighted(&|k| queue.classes[k].flow());
    if matches!(measure.kind, Kind::Present | Kind::Waiting) {
        return Ok(total);
    }
    // With no arrivals to weigh them by, the classes count alike.
    let (total, weight) = if flow > 0.0 {
        (total, flow)
    } else {
        weighted(&|_| 1.0)
    };
    Ok(total / weight)
}

struct Means {
    wait: f64,
    sojourn: f64,
    delayed: f64,
}

impl Means {
    fn new(queue: &Queue<f64>, class: usize) -> Self {
        let all = queue.classes.len();
        // How many classes overtake this one, go before it, and can be found holding the server.
        let (overtaking, ahead, holding) = match queue.discipline {
            Discipline::Fcfs => (0, all, all),
            Discipline::Priority => (class, class + 1, all),
            Discipline::Preemptive => (class, class + 1, class + 1),
            Discipline::Shared | Discipline::LastCome | Discipline::Random => {
                unreachable!("`FORMULAS` does not allow it")
            }
        };
        let load = |classes: usize| queue.demand(&queue.classes[..classes]);
        let residual = |k: usize| {
            0.5 * queue.share_served(k)
                * queue.classes[k].flow()
                * queue.classes[k].service.moment(2)
        };
        let wait = (0..holding).map(residual).sum::<f64>()
            / (1.0 - load(overtaking))
            / (1.0 - load(ahead));
        let interrupted = if queue.discipline == Discipline::Preemptive {
            load(overtaking)
        } else {
            0.0
        };
        let sojourn = wait + queue.classes[class].service.mean() / (1.0 - interrupted);
        Self {
            wait,
            sojourn,
            delayed: load(holding).min(1.0),
        }
    }
}
