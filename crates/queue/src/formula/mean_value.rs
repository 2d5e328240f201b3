//! The means of M/G/1, with batches, breakdowns, vacations, a start threshold or retrials.
//!
//! Repairs lengthen the time for which a customer holds the server. Each other feature adds its own
//! term to the wait of Pollaczek and Khinchine (Fuhrmann and Cooper, 1985; Falin and Templeton, 1997).

use super::answers::Answers;
use crate::{Class, Kind, Queue, Servers, SolveError};

impl Queue<f64> {
    /// The one class, if its distributions and the mix of features suit this family.
    pub(crate) fn single_server_class(&self) -> Option<&Class<f64>> {
        self.only_class().filter(|class| {
            // The threshold and retrial terms count customers who come one by one.
            let counts_customers = self.start_at > 1 || self.retrial.is_some();
            self.servers == Servers::Finite(1)
                && class.arrival.shape.is_memoryless()
                && self
                    .retrial
                    .is_none_or(|retrial| retrial.shape.is_memoryless())
                && self
                    .breakdown
                    .is_none_or(|breakdown| breakdown.uptime.shape.is_memoryless())
                && (!counts_customers || (class.arrives_singly() && self.vacation.is_none()))
        })
    }
}

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let class = queue.single_server_class().ok_or(SolveError::Unknown)?;
    let (flow, stretch, load) = (
        class.flow(),
        queue.completion_factor(),
        queue.demand([class]),
    );
    let hold = class.service.mean() * stretch;
    let repairs = queue.breakdown.map_or(0.0, |b| {
        class.service.mean() * b.uptime.rate() * b.repair.moment(2)
    });
    let hold_squared = class.service.moment(2) * stretch * stretch + repairs;

    let behind_work = 0.5 * flow * hold_squared + class.batch.mean_ahead() * hold;
    let in_orbit = queue.retrial.map_or(0.0, |retrial| load * retrial.mean());
    let for_return = queue
        .vacation
        .map_or(0.0, |v| 0.5 * v.mean() * v.shape.moment(2));
    let wait = (behind_work + in_orbit) / (1.0 - load) + for_return;
    // Kept as a number of customers, which stays finite as arrivals stop.
    let gathering = f64::from(queue.start_at - 1) / 2.0;
    let for_others = if gathering > 0.0 {
        gathering / flow
    } else {
        0.0
    };

    answers.fill(|measure| {
        Ok(match measure.kind {
            Kind::Wait => wait + for_others,
            Kind::Sojourn => wait + for_others + hold,
            Kind::Waiting => flow * wait + gathering,
            Kind::Present => flow * wait + gathering + load,
            Kind::Delayed if for_return > 0.0 => 1.0,
            // With no time in service, a whole batch starts at once.
            Kind::Delayed if hold == 0.0 => 1.0 - f64::from(queue.start_at).recip(),
            // Even the one who completes the threshold waits for those who came before.
            Kind::Delayed if queue.start_at > 1 => 1.0,
            Kind::Delayed => load + (1.0 - load) * (1.0 - class.batch.mean().recip()),
            _ => return Err(SolveError::Unknown),
        })
    })
}
