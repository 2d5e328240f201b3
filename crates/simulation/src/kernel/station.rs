//! The recursion that gives each customer's fate on arrival.
//!
//! The offered wait is the earliest time a server is free, less the time of arrival. A customer
//! whose patience is shorter gives up, and leaves the servers as they were (Baccelli and Hébuterne,
//! 1981). A finite room is a second pool, of places: a customer holds one until leaving, and is
//! turned away if none is free.

use fuzzyq_queue::{Queue, Servers};

use super::SPAN;
use super::pool::Pool;
use crate::lanes::{Lanes, Mask, WIDTH, vectorised};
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

/// A queue's times, in mean gaps between arrivals. The pools hold only times, so these may change
/// from one span to the next.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    pub(super) service: f64,
    /// Infinite if nobody gives up.
    pub(super) patience: f64,
    pub(super) instant: f64,
    /// The least time for which a place is held. A whole batch enters before any of it can leave.
    least_stay: f64,
}

/// What became of each customer of a span.
pub(super) struct Fates {
    /// When a server is first free, from the time of arrival. Where positive, it is the offered wait.
    pub(super) offers: [Lanes; SPAN],
    /// The time until service starts or patience ends; NaN for one who is turned away.
    pub(super) waits: [Lanes; SPAN],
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
pub(super) struct Totals {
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
            pools: match (queue.servers, queue.capacity) {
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
    pub(super) fn serve(
        &mut self,
        customers: Customers,
        excess_work: Lanes,
        fates: &mut Fates,
    ) -> Totals {
        let everyone = Lanes::splat(customers.times.len() as f64);
        let mut span = Span {
            customers,
            scales: self.scales,
            fates,
            last_offered: &mut self.last_offered,
            totals: Totals {
                admitted: everyone,
                served: everyone,
                excess_work,
                ..Totals::default()
            },
        };
        match (&mut self.pools, self.scales.patience.is_finite()) {
            (Pools::None, _) => {
                span.fates.offers.fill(Lanes::splat(f64::NEG_INFINITY));
                span.fates.waits.fill(Lanes::ZERO);
            }
            (Pools::Servers(one), false) if one.size() == 1 => span.run::<OneServer>(one, None),
            (Pools::Servers(servers), false) => span.run::<Plain>(servers, None),
            (Pools::Servers(servers), true) => span.run::<Impatient>(servers, None),
            (Pools::Loss(servers), _) => span.run::<Loss>(servers, None),
            (Pools::Both { servers, room }, false) => span.run::<Room>(servers, Some(room)),
            (Pools::Both { servers, room }, true) => span.run::<ImpatientRoom>(servers, Some(room)),
        }
        span.totals
    }
}

/// What the recursion must allow for. The rest is compiled away.
trait Rules {
    const ONE_SERVER: bool = false;
    const PATIENCE: bool = false;
    const ROOM: bool = false;
    const NO_LINE: bool = false;
}

macro_rules! rules {
    ($($name:ident: $($rule:ident)*;)*) => {$(
        struct $name;

        impl Rules for $name {
            $(const $rule: bool = true;)*
        }
    )*};
}
rules! {
    OneServer: ONE_SERVER;
    Plain: ;
    Impatient: PATIENCE;
    Loss: NO_LINE;
    Room: ROOM;
    ImpatientRoom: PATIENCE ROOM;
}

struct Span<'a> {
    customers: Customers<'a>,
    scales: Scales,
    fates: &'a mut Fates,
    last_offered: &'a mut Lanes,
    /// These start as they would be if everyone were served.
    totals: Totals,
}

impl Span<'_> {
    #[inline(never)]
    fn run<R: Rules>(&mut self, servers: &mut Pool, room: Option<&mut Pool>) {
        vectorised(
            #[inline(always)]
            || self.recur::<R>(servers, room),
        );
    }

    /// The hot loop.
    #[inline(always)]
    fn recur<R: Rules>(&mut self, servers: &mut Pool, room: Option<&mut Pool>) {
        let (Customers { origin, times, .. }, scales) = (self.customers, self.scales);
        let count = times.len().min(SPAN);
        let lateness = &self.customers.lateness[..count];
        let excesses = &self.customers.excesses[..count];
        let (works, patiences) = (
            &self.customers.works[..count],
            &self.customers.patiences[..count],
        );
        let [mean_service, mean_patience, instant, least_stay] = [
            scales.service,
            scales.patience,
            scales.instant,
            scales.least_stay,
        ]
        .map(Lanes::splat);
        let (mut sums, mut last_offered) = (Totals::default(), *self.last_offered);
        let mut servers = servers.open(origin);
        let mut room = match room {
            Some(room) if R::ROOM => Some(room.open(origin)),
            _ => None,
        };
        if R::ONE_SERVER {
            // Lindley's recursion is so short that it pays to count time from the span's start.
            servers.replace_only(servers.earliest() - origin);
        }
        for i in 0..count {
            let now = if R::ONE_SERVER {
                times[i]
            } else {
                origin + times[i]
            };
            let (work, free) = (Lanes(works[i]), servers.earliest());
            let (offer, start) = (free - now, free.max(now));
            let offered = offer.max(Lanes::ZERO);
            let (mut wait, mut done) = (offered, start + work * mean_service);
            let (mut admitted, mut served) = (Mask::ALL, Mask::ALL);
            if R::PATIENCE {
                let patience = Lanes(patiences[i]) * mean_patience;
                served = offer.at_most(patience + instant);
                wait = served.select(offered, patience);
            }
            if R::NO_LINE {
                (admitted, wait) = (offer.at_most(instant), Lanes::ZERO);
                done = now + (work * mean_service).max(least_stay);
            }
            if let Some(room) = &mut room {
                let place = room.earliest();
                admitted = place.at_most(now + instant);
                let gone = served.select(done, now + wait).max(now + least_stay);
                room.replace_earliest(admitted.select(gone, place));
            }
            served = served & admitted;
            if R::ONE_SERVER {
                servers.replace_only(done);
            } else {
                servers.replace_earliest(served.select(done, free));
            }

            self.fates.offers[i] = offer;
            self.fates.waits[i] = admitted.select(wait, Lanes::splat(f64::NAN));
            let excess = served.keep(excesses[i]);
            sums.admitted += admitted.keep(Lanes::ONE);
            sums.served += served.keep(Lanes::ONE);
            sums.waits += admitted.keep(wait);
            sums.excess_work += excess;
            sums.weighted_work += last_offered * excess;
            sums.weighted_lateness += last_offered * lateness[i];
            last_offered = offered;
        }
        if R::ONE_SERVER {
            servers.replace_only(servers.earliest() + origin);
        }
        servers.close();
        if let Some(room) = room {
            room.close();
        }
        if !(R::ROOM || R::NO_LINE) {
            sums.admitted = self.totals.admitted;
            if !R::PATIENCE {
                (sums.served, sums.excess_work) = (self.totals.served, self.totals.excess_work);
            }
        }
        (self.totals, *self.last_offered) = (sums, last_offered);
    }
}

impl std::ops::AddAssign for Totals {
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
