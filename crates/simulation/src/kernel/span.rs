//! A span: the customers whom a kernel serves at a time, and what becomes of them.

use crate::Replication;
use crate::lanes::{Lanes, Mask, WIDTH};
use crate::random::BLOCK;

/// The customers served at a time: few enough that their draws and outcomes stay in the first cache.
pub(super) const SPAN: usize = BLOCK;

/// For each model of a run, a replication a lane.
pub(super) type Results = Vec<[Replication; WIDTH]>;

/// The customers of one span. Their works and patiences have mean 1.
#[derive(Clone, Copy)]
pub(super) struct SpanCustomers<'a> {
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

impl SpanCustomers<'_> {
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

impl Scales {
    /// Whether a customer with this offer and this wait is served.
    #[inline(always)]
    pub(super) fn is_served(&self, offer: Lanes, wait: Lanes) -> Mask {
        offer.at_most(wait + Lanes::splat(self.instant))
    }
}

/// What became of each customer of a span.
pub(super) struct SpanOutcomes {
    /// When a server is first free, from the time of arrival. Where positive, it is the offered wait.
    pub(super) offers: [Lanes; SPAN],
    /// The time until service starts or patience ends; NaN for one who is turned away.
    pub(super) waits: [Lanes; SPAN],
    /// If not, they need not be written.
    pub(super) are_read: bool,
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
