//! The servers and the room of one queue, and what passes through them.

use fuzzyq_queue::{Queue, Servers};

use super::pool::Pool;
use super::recursion::{self as rules, Span};
use super::span::{CustomerSums, Scales, SpanCustomers, SpanOutcomes};
use crate::lanes::Lanes;
use crate::run::{INSTANT, time_scale};

/// The pools that a queue needs.
enum Pools {
    /// A server for everyone.
    None,
    /// Servers and an endless line.
    Servers(Pool),
    /// A place is a server, and nobody waits.
    Loss(Pool),
    Both {
        servers: Pool,
        room: Pool,
    },
}

pub(super) struct KernelStation {
    pub(super) scales: Scales,
    pools: Pools,
    last_offered: Lanes,
}

impl KernelStation {
    pub(super) fn new(queue: &Queue<f64>) -> Self {
        let class = &queue.classes[0];
        let rate = class.arrival.rate();
        let instant = INSTANT * time_scale(queue) * rate;
        let pool = |size: u32| Pool::new(size as usize);
        Self {
            scales: Scales {
                service: class.service.mean() * rate,
                patience: class.patience.map_or(f64::INFINITY, |p| p.mean() * rate),
                instant,
                least_stay: if class.arrives_singly() {
                    0.0
                } else {
                    2.0 * instant
                },
            },
            pools: match (queue.servers(), queue.capacity) {
                (Servers::Infinite, None) => Pools::None,
                (Servers::Finite(servers), None) => Pools::Servers(pool(servers)),
                (Servers::Finite(servers), Some(room)) if room > servers => Pools::Both {
                    servers: pool(servers),
                    room: pool(room),
                },
                (_, Some(room)) => Pools::Loss(pool(room)),
            },
            last_offered: Lanes::ZERO,
        }
    }

    /// The pool that holds the most customers.
    pub(super) fn outer_pool(&self) -> Option<&Pool> {
        match &self.pools {
            Pools::None => None,
            Pools::Servers(pool) | Pools::Loss(pool) | Pools::Both { room: pool, .. } => Some(pool),
        }
    }

    /// Counts time from `origin`.
    #[inline(always)]
    pub(super) fn rewind(&mut self, origin: Lanes) {
        match &mut self.pools {
            Pools::None => {}
            Pools::Servers(pool) | Pools::Loss(pool) => pool.rewind(origin),
            Pools::Both { servers, room } => {
                servers.rewind(origin);
                room.rewind(origin);
            }
        }
    }

    /// Serves a span. `excess_work` is the sum of all its works, less 1 each.
    #[inline(always)]
    pub(super) fn serve(
        &mut self,
        customers: SpanCustomers,
        excess_work: Lanes,
        outcomes: &mut SpanOutcomes,
    ) -> CustomerSums {
        let is_probed = outcomes.are_read;
        let everyone = Lanes::splat(customers.times.len() as f64);
        let mut span = Span {
            customers,
            scales: self.scales,
            outcomes,
            last_offered: &mut self.last_offered,
            sums: CustomerSums {
                admitted: everyone,
                served: everyone,
                excess_work,
                ..CustomerSums::default()
            },
        };
        match (&mut self.pools, self.scales.patience.is_finite()) {
            (Pools::None, _) => {
                span.outcomes.offers.fill(Lanes::splat(f64::NEG_INFINITY));
                span.outcomes.waits.fill(Lanes::ZERO);
            }
            (Pools::Servers(servers), false) => match (servers.size(), is_probed) {
                (1, false) => span.run::<rules::OneServerTotals>(servers, None),
                (1, true) => span.run::<rules::OneServer>(servers, None),
                (_, false) => span.run::<rules::PlainTotals>(servers, None),
                (_, true) => span.run::<rules::Plain>(servers, None),
            },
            (Pools::Servers(servers), true) => span.run::<rules::Impatient>(servers, None),
            (Pools::Loss(servers), _) => span.run::<rules::Loss>(servers, None),
            (Pools::Both { servers, room }, false) => span.run::<rules::Room>(servers, Some(room)),
            (Pools::Both { servers, room }, true) => {
                span.run::<rules::ImpatientRoom>(servers, Some(room))
            }
        }
        span.sums
    }
}
