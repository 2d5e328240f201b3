//! M/G/1/K, through the chain embedded at departures. The recurrence balances the crossings of each
//! level, and the customers lost are counted directly, so that every term is positive.

use std::cell::LazyCell;

use super::answers::Answers;
use super::combinatorics::falling;
use super::counts::{Counts, mixture};
use crate::{Class, Kind, Queue, Shape, SolveError};

/// The recurrence takes K² steps.
const MOST_ROOM: u32 = 2000;

pub(super) fn solve(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    let class = queue.single_server_class().ok_or(SolveError::Unknown)?;
    let room = (queue.capacity.filter(|&room| room <= MOST_ROOM)).ok_or(SolveError::Unknown)?;
    let law = LazyCell::new(|| FiniteRoomLaw::new(class, room as usize));
    let waiting = || law.mean_of(|n| (n - 1.0).max(0.0));
    let throughput = || class.flow() / (1.0 + law.lost);
    let wait = || {
        if class.load() > 0.0 {
            waiting() / throughput()
        } else {
            0.0
        }
    };
    answers.fill(|measure| {
        Ok(match measure.kind {
            Kind::Present => law.mean_of(|n| n),
            Kind::Waiting => waiting(),
            Kind::Wait => wait(),
            Kind::Sojourn => wait() + class.service.mean(),
            Kind::Throughput => throughput(),
            Kind::Utilization | Kind::AllBusy => throughput() * class.service.mean(),
            Kind::Delayed => law.left_behind[1..].iter().sum(),
            Kind::Blocked => law.lost / (1.0 + law.lost),
            Kind::Exactly(count) => law.mean_of(|n| f64::from(n == f64::from(count))),
            Kind::MoreThan(count) => law.mean_of(|n| f64::from(n > f64::from(count))),
            Kind::FactorialMoment(k) => law.mean_of(|n| falling(n, k)),
            Kind::Transition(from, to) if from.max(to) >= room => 0.0,
            Kind::Transition(from, to) => {
                let arrivals = (to + 1 - from.max(1)) as usize;
                if to + 1 < room {
                    law.arrivals[arrivals]
                } else {
                    law.at_least[arrivals]
                }
            }
            _ => return Err(SolveError::Unknown),
        })
    })
}

/// Roughly the operations of one solve: the recurrence, and a quadrature for each count.
pub(super) fn operations(shape: Shape, room: u32) -> f64 {
    let nodes = mixture(shape, room as usize).len();
    fuzzyq_cost::solving::finite_room_operations(room.into(), nodes as f64)
}

struct FiniteRoomLaw {
    /// The chances of k arrivals during a service, and of k or more.
    arrivals: Vec<f64>,
    at_least: Vec<f64>,
    /// The distribution of the number that a departure leaves.
    left_behind: Vec<f64>,
    /// The customers lost for each one served.
    lost: f64,
}

impl FiniteRoomLaw {
    fn new(class: &Class<f64>, room: usize) -> Self {
        let counts = Counts::during(class.service.shape, class.load(), room - 1);
        let (more, none) = (counts.tails(), counts.masses[0]);
        let mut left_behind = vec![1.0];
        for level in 0..room - 1 {
            let from_above_zero = left_behind[1..].iter().rev().zip(&more[1..]);
            let rising =
                left_behind[0] * more[level] + from_above_zero.map(|(p, a)| p * a).sum::<f64>();
            // The greatest mass is kept at 1, since in overload they grow without bound.
            if rising > none {
                left_behind.iter_mut().for_each(|p| *p *= none / rising);
            }
            left_behind.push(if rising > 0.0 {
                (rising / none).min(1.0)
            } else {
                0.0
            });
        }
        let total: f64 = left_behind.iter().sum();
        left_behind.iter_mut().for_each(|p| *p /= total);

        // With m places free as a service begins, the mean loss during it is E[(A - m)+].
        let mut overflow = vec![counts.excess; room + 1];
        for free in (0..room).rev() {
            overflow[free] = overflow[free + 1] + more[free];
        }
        let losses = left_behind
            .iter()
            .enumerate()
            .map(|(n, p)| p * overflow[room - n.max(1)]);
        Self {
            lost: losses.sum(),
            arrivals: counts.masses,
            at_least: [&[1.0], &more[..]].concat(),
            left_behind,
        }
    }

    /// Over time. Those admitted find what departures leave, and those lost find the room full.
    fn mean_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        let admitted: f64 = (0..)
            .zip(&self.left_behind)
            .map(|(n, p)| p * function(f64::from(n)))
            .sum();
        (admitted + self.lost * function(self.left_behind.len() as f64)) / (1.0 + self.lost)
    }
}
