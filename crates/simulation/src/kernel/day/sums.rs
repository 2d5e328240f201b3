//! The totals of each period over all days, and the measures read from them. Times are in periods.

use fuzzyq_queue::{Kind, Measure};

use crate::lanes::Lanes;

/// Sums over the customers who come.
#[derive(Clone, Copy, Default)]
pub(super) struct Customers {
    pub(super) arrivals: Lanes,
    pub(super) served: Lanes,
    pub(super) delayed: Lanes,
    pub(super) waits: Lanes,
    pub(super) services: Lanes,
}

#[derive(Clone, Default)]
pub(super) struct Page {
    pub(super) customers: Customers,
    /// For each service level, how many began in time.
    pub(super) within: Vec<Lanes>,
    /// The integrals of the numbers waiting, serving and past their shifts.
    pub(super) waiting: Lanes,
    pub(super) serving: Lanes,
    pub(super) overtime: Lanes,
    servers: f64,
}

pub(super) struct Sums {
    /// In the scenario's unit.
    period: f64,
    pages: Vec<Page>,
    /// What every page's `waiting` lacks, from waits of whole days.
    pub(super) waiting_throughout: Lanes,
}

impl Page {
    fn new(servers: f64, levels: usize) -> Self {
        Self {
            within: vec![Lanes::ZERO; levels],
            servers,
            ..Self::default()
        }
    }
}

impl Sums {
    pub(super) fn new(period: f64, servers: &[usize], levels: usize) -> Self {
        Self {
            period,
            pages: servers
                .iter()
                .map(|&servers| Page::new(servers as f64, levels))
                .collect(),
            waiting_throughout: Lanes::ZERO,
        }
    }

    #[inline(always)]
    pub(super) fn page(&mut self, period: usize) -> &mut Page {
        &mut self.pages[period]
    }

    pub(super) fn clear(&mut self) {
        self.waiting_throughout = Lanes::ZERO;
        (self.pages.iter_mut()).for_each(|page| *page = Page::new(page.servers, page.within.len()));
    }

    fn pages_of(&self, measure: Measure) -> &[Page] {
        match measure.period.map(usize::from) {
            Some(period) => &self.pages[period..=period],
            None => &self.pages[..],
        }
    }

    /// How many came in the periods that a measure is of.
    pub(super) fn arrivals(&self, measure: Measure, lane: usize) -> f64 {
        let pages = self.pages_of(measure).iter();
        pages.map(|page| page.customers.arrivals.0[lane]).sum()
    }

    /// `limits` are the times of the service levels.
    pub(super) fn value(&self, measure: Measure, limits: &[f64], days: f64, lane: usize) -> f64 {
        let pages = self.pages_of(measure);
        let total =
            |of: &dyn Fn(&Page) -> Lanes| pages.iter().map(|page| of(page).0[lane]).sum::<f64>();
        let (time, arrivals) = (days * pages.len() as f64, self.arrivals(measure, lane));
        let waiting = || total(&|page| page.waiting + self.waiting_throughout).max(0.0);
        match measure.kind {
            Kind::Waiting => waiting() / time,
            Kind::Present => (waiting() + total(&|page| page.serving).max(0.0)) / time,
            Kind::Utilization => {
                total(&|page| page.serving).max(0.0)
                    / total(&|page| page.overtime + Lanes::splat(days * page.servers))
            }
            Kind::Wait => self.period * total(&|page| page.customers.waits) / arrivals,
            Kind::Sojourn => {
                self.period * total(&|page| page.customers.waits + page.customers.services)
                    / arrivals
            }
            Kind::Delayed => total(&|page| page.customers.delayed) / arrivals,
            Kind::Abandoned => 1.0 - total(&|page| page.customers.served) / arrivals,
            Kind::Blocked => 0.0,
            Kind::ServiceLevel(time) => (limits.iter().position(|&limit| limit == time))
                .map_or(f64::NAN, |level| {
                    total(&|page| page.within[level]) / arrivals
                }),
            // `suits` lets no other through.
            _ => f64::NAN,
        }
    }
}

impl std::ops::AddAssign for Customers {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.arrivals += other.arrivals;
        self.served += other.served;
        self.delayed += other.delayed;
        self.waits += other.waits;
        self.services += other.services;
    }
}
