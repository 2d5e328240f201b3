//! The recursion that gives each customer's wait and outcome on arrival.
//!
//! The offered wait is the earliest time a server is free, less the time of arrival. A customer
//! whose patience is shorter gives up, and leaves the servers as they were (Baccelli and Hébuterne,
//! 1981). A finite room is a second pool, of places: a customer holds one until leaving, and is
//! turned away if none is free.

use super::pool::{FRONT, OpenPool, Pool};
use super::span::{CustomerSums, SPAN, Scales, SpanCustomers, SpanOutcomes};
use crate::lanes::{Lanes, Mask, vectorised};

/// What the recursion must allow for. The rest is compiled away.
pub(super) trait Rules {
    const ONE_SERVER: bool = false;
    const PATIENCE: bool = false;
    const ROOM: bool = false;
    const NO_LINE: bool = false;
    /// No probe reads the outcomes.
    const TOTALS_ONLY: bool = false;
}

macro_rules! rules {
    ($($name:ident: $($rule:ident)*;)*) => {$(
        pub(super) struct $name;

        impl Rules for $name {
            $(const $rule: bool = true;)*
        }
    )*};
}
rules! {
    OneServer: ONE_SERVER;
    OneServerTotals: ONE_SERVER TOTALS_ONLY;
    Plain: ;
    PlainTotals: TOTALS_ONLY;
    Impatient: PATIENCE;
    Loss: NO_LINE;
    Room: ROOM;
    ImpatientRoom: PATIENCE ROOM;
}

/// A span of customers at one queue.
pub(super) struct Span<'a> {
    pub(super) customers: SpanCustomers<'a>,
    pub(super) scales: Scales,
    pub(super) outcomes: &'a mut SpanOutcomes,
    pub(super) last_offered: &'a mut Lanes,
    /// The sums start as they would be if everyone were served.
    pub(super) sums: CustomerSums,
}

impl Span<'_> {
    #[inline(never)]
    pub(super) fn run<R: Rules>(&mut self, servers: &mut Pool, room: Option<&mut Pool>) {
        vectorised(
            #[inline(always)]
            || self.recur::<R>(servers, room),
        );
    }

    #[inline(always)]
    fn recur<R: Rules>(&mut self, servers: &mut Pool, room: Option<&mut Pool>) {
        let (origin, count) = (self.customers.origin, self.customers.times.len().min(SPAN));
        let mut state = Registers {
            scales: self.scales,
            outcomes: self.outcomes,
            servers: servers.open(origin),
            room: match room {
                Some(room) if R::ROOM => Some(room.open(origin)),
                _ => None,
            },
            last_offered: *self.last_offered,
            sums: CustomerSums::default(),
        };
        // Lindley's recursion is so short that it pays to count time from the span's start.
        if R::ONE_SERVER {
            state
                .servers
                .replace_only(state.servers.earliest() - origin);
        }
        let customers = self.customers.part(0, count);
        for first in (0..count / FRONT).map(|group| FRONT * group) {
            let four = customers.part(first, FRONT);
            state.arrive_pair::<R>(four, first, 0);
            state.arrive_pair::<R>(four, first, 2);
            state.merge::<R>();
        }
        for i in count - count % FRONT..count {
            state.arrive::<R>(customers, 0, i);
            state.merge::<R>();
        }
        if R::ONE_SERVER {
            state
                .servers
                .replace_only(state.servers.earliest() + origin);
        }
        state.servers.close();
        if let Some(room) = state.room {
            room.close();
        }

        let mut sums = state.sums;
        if !(R::ROOM || R::NO_LINE) {
            sums.admitted = self.sums.admitted;
            if !R::PATIENCE {
                (sums.served, sums.excess_work) = (self.sums.served, self.sums.excess_work);
            }
        }
        (self.sums, *self.last_offered) = (sums, state.last_offered);
    }
}

/// All that the hot loop touches, as local values that can stay in registers.
struct Registers<'a> {
    scales: Scales,
    outcomes: &'a mut SpanOutcomes,
    servers: OpenPool<'a>,
    room: Option<OpenPool<'a>>,
    last_offered: Lanes,
    sums: CustomerSums,
}

impl Registers<'_> {
    #[inline(always)]
    fn arrive_pair<R: Rules>(&mut self, customers: SpanCustomers, first: usize, i: usize) {
        let free = self.servers.earliest();
        self.arrive::<R>(customers, first, i);
        self.arrive::<R>(customers, first, i + 1);
        if R::ONE_SERVER {
            // The same time again, but only two operations after `free`, where it was four.
            let mean = Lanes::splat(self.scales.service);
            let [one, two] = [i, i + 1].map(|k| Lanes(customers.works[k]) * mean);
            let from_idle = (customers.times[i] + one).max(customers.times[i + 1]) + two;
            self.servers.replace_only(from_idle.max(free + (one + two)));
        }
    }

    /// Takes the `i`th of `customers`, who begin at the `first` of the span.
    #[inline(always)]
    fn arrive<R: Rules>(&mut self, customers: SpanCustomers, first: usize, i: usize) {
        let scales = &self.scales;
        let (instant, least_stay) = (
            Lanes::splat(scales.instant),
            Lanes::splat(scales.least_stay),
        );
        let mut now = customers.times[i];
        if !R::ONE_SERVER {
            now += customers.origin;
        }
        let service = Lanes(customers.works[i]) * Lanes::splat(scales.service);
        let free = self.servers.earliest();
        let (offer, start) = (free - now, free.max(now));
        let offered = if R::TOTALS_ONLY {
            start - now
        } else {
            offer.max(Lanes::ZERO)
        };
        let (mut wait, mut done) = (offered, start + service);
        let (mut admitted, mut served) = (Mask::ALL, Mask::ALL);
        if R::PATIENCE {
            let patience = Lanes(customers.patiences[i]) * Lanes::splat(scales.patience);
            served = offer.at_most(patience + instant);
            wait = served.select(offered, patience);
        }
        if R::NO_LINE {
            (admitted, wait) = (offer.at_most(instant), Lanes::ZERO);
            done = now + service.max(least_stay);
        }
        if let Some(room) = &mut self.room {
            let place = room.earliest();
            admitted = place.at_most(now + instant);
            let gone = served.select(done, now + wait).max(now + least_stay);
            room.replace_earliest(admitted.select(gone, place));
        }
        served = served & admitted;
        if R::ONE_SERVER {
            self.servers.replace_only(done);
        } else {
            self.servers.replace_earliest(served.select(done, free));
        }

        if !R::TOTALS_ONLY {
            self.outcomes.offers[first + i] = offer;
            self.outcomes.waits[first + i] = admitted.select(wait, Lanes::splat(f64::NAN));
        }
        let (sums, excess) = (&mut self.sums, served.keep(customers.excesses[i]));
        sums.admitted += admitted.keep(Lanes::ONE);
        sums.served += served.keep(Lanes::ONE);
        sums.waits += admitted.keep(wait);
        sums.excess_work += excess;
        sums.weighted_work += self.last_offered * excess;
        sums.weighted_lateness += self.last_offered * customers.lateness[i];
        self.last_offered = offered;
    }

    #[inline(always)]
    fn merge<R: Rules>(&mut self) {
        if !R::ONE_SERVER {
            self.servers.merge();
        }
        if let Some(room) = &mut self.room {
            room.merge();
        }
    }
}
