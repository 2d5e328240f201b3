//! The servers and the room of one queue, and what passes through them.

use fuzzyq_queue::{Queue, Servers};

use super::SPAN;
use super::pool::Pool;
use super::recursion::{self as rules, Span};
use crate::lanes::{Lanes, Mask, WIDTH};
use crate::run::{INSTANT, time_scale};

/// The customers of one span. Their works and patiences have mean 1.
#[derive(Clone, Copy)]
pub(super) struct Customers<'a> {
    /// The time at which the span begins.
    pub(super) origin: Lanes,
    /// The times of arrival, from `origin`.
    pub(super) times: &'a [Lanes],
    pub(super) lateness: &'a [Lanes],
    pub(super) works: &'a [[f64; WIDTH]],
    /// The works, less 1 each.
    pub(super) excesses: &'a [Lanes],
    pub(super) patiences: &'a [[f64; WIDTH]],
}

impl Customers<'_> {
    /// `count` of them from `first`. Cutting all to one length spares a loop over them its checks.
    #[inline(always)]
    pub(super) fn part(self, first: usize, count: usize) -> Self {
        Self {
            origin: self.origin,
            times: &self.times[first..][..count],
            lateness: &self.lateness[first..][..count],
            works: &self.works[first..][..count],
            excesses: &self.excesses[first..][..count],
            patiences: &self.patiences[first..][..count],
        }
    }
}

/// A queue's times, in mean gaps between arrivals. The pools hold only times, so these may change
/// from one span to the next.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    pub(super) service: f64,
    /// Infinite if nobody gives up.
    pub(super) patience: f64,
    pub(super) instant: f64,
    /// The least time for which a place is held. A whole batch enters before any of it can leave.
    pub(super) least_stay: f64,
}

/// What became of each customer of a span.
pub(super) struct Fates {
    /// When a server is first free, from the time of arrival. Where positive, it is the offered wait.
    pub(super) offers: [Lanes; SPAN],
    /// The time until service starts or patience ends; NaN for one who is turned away.
    pub(super) waits: [Lanes; SPAN],
    /// If not, they need not be written.
    pub(super) are_read: bool,
}

impl Scales {
    /// Whether a customer with this offer and this wait is served.
    #[inline(always)]
    pub(super) fn is_served(&self, offer: Lanes, wait: Lanes) -> Mask {
        offer.at_most(wait + Lanes::splat(self.instant))
    }
}

/// Sums over customers.
#[derive(Clone, Copy, Default)]
pub(super) struct CustomerSums {
    pub(super) admitted: Lanes,
    pub(super) served: Lanes,
    pub(super) waits: Lanes,
    /// The works of those served, less 1 each.
    pub(super) excess_work: Lanes,
    /// That and the lateness, each weighted by the wait offered to the customer before.
    pub(super) weighted_work: Lanes,
    pub(super) weighted_lateness: Lanes,
}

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

pub(super) struct Station {
    pub(super) scales: Scales,
    pools: Pools,
    last_offered: Lanes,
}

impl Station {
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
        customers: Customers,
        excess_work: Lanes,
        fates: &mut Fates,
    ) -> CustomerSums {
        let is_probed = fates.are_read;
        let everyone = Lanes::splat(customers.times.len() as f64);
        let mut span = Span {
            customers,
            scales: self.scales,
            fates,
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
                span.fates.offers.fill(Lanes::splat(f64::NEG_INFINITY));
                span.fates.waits.fill(Lanes::ZERO);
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

impl std::ops::AddAssign for CustomerSums {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.admitted += other.admitted;
        self.served += other.served;
        self.waits += other.waits;
        self.excess_work += other.excess_work;
        self.weighted_work += other.weighted_work;
        self.weighted_lateness += other.weighted_lateness;
    }
}
