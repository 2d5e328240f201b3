//! The sums of each period over all days. Times are in periods.

use fuzzyq_queue::{Kind, Measure};

use crate::lanes::Lanes;
use crate::totals::{Reading, Totals};

/// Sums over the customers who come.
#[derive(Clone, Copy, Default)]
pub(super) struct ArrivalSums {
    pub(super) arrivals: Lanes,
    pub(super) served: Lanes,
    pub(super) delayed: Lanes,
    pub(super) waits: Lanes,
    pub(super) services: Lanes,
}

#[derive(Clone, Default)]
pub(super) struct PeriodSums {
    pub(super) customers: ArrivalSums,
    /// For each service level, how many began in time.
    pub(super) within: Vec<Lanes>,
    /// The integrals of the numbers waiting, serving and past their shifts.
    pub(super) waiting: Lanes,
    pub(super) serving: Lanes,
    pub(super) overtime: Lanes,
    servers: f64,
}

pub(super) struct DaySums {
    /// In the scenario's unit.
    period: f64,
    pages: Vec<PeriodSums>,
    /// What every page's `waiting` lacks, from waits of whole days.
    pub(super) waiting_throughout: Lanes,
}

impl PeriodSums {
    fn new(servers: f64, levels: usize) -> Self {
        Self {
            within: vec![Lanes::ZERO; levels],
            servers,
            ..Self::default()
        }
    }
}

impl DaySums {
    pub(super) fn new(period: f64, servers: &[usize], levels: usize) -> Self {
        Self {
            period,
            pages: servers
                .iter()
                .map(|&servers| PeriodSums::new(servers as f64, levels))
                .collect(),
            waiting_throughout: Lanes::ZERO,
        }
    }

    #[inline(always)]
    pub(super) fn page(&mut self, period: usize) -> &mut PeriodSums {
        &mut self.pages[period]
    }

    pub(super) fn clear(&mut self) {
        self.waiting_throughout = Lanes::ZERO;
        (self.pages.iter_mut())
            .for_each(|page| *page = PeriodSums::new(page.servers, page.within.len()));
    }

    /// The totals that a measure is read from. `limits` are the times of the service levels.
    pub(super) fn totals(
        &self,
        measure: Measure,
        limits: &[f64],
        days: f64,
        lane: usize,
    ) -> Totals {
        let pages = match measure.period.map(usize::from) {
            Some(period) => &self.pages[period..=period],
            None => &self.pages[..],
        };
        let total = |of: &dyn Fn(&PeriodSums) -> Lanes| {
            pages.iter().map(|page| of(page).0[lane]).sum::<f64>()
        };
        let arrivals = total(&|page| page.customers.arrivals);
        let waiting = total(&|page| page.waiting + self.waiting_throughout).max(0.0);
        let serving = total(&|page| page.serving).max(0.0);
        let level = (limits.iter()).position(|&limit| measure.kind == Kind::ServiceLevel(limit));
        Totals {
            time_unit: self.period,
            present: waiting + serving,
            waiting,
            occupancy_time: days * pages.len() as f64,
            serving,
            on_duty: total(&|page| page.overtime + Lanes::splat(days * page.servers)),
            arrivals,
            admitted: arrivals,
            blocked: 0.0,
            abandoned: Reading::AllBut(total(&|page| page.customers.served)),
            delayed: Reading::Sum(total(&|page| page.customers.delayed)),
            waits: total(&|page| page.customers.waits),
            sojourns: total(&|page| page.customers.waits + page.customers.services),
            probe: level.map_or(Reading::NONE, |level| {
                Reading::Sum(total(&|page| page.within[level]))
            }),
            ..Totals::NONE
        }
    }
}

impl std::ops::AddAssign for ArrivalSums {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.arrivals += other.arrivals;
        self.served += other.served;
        self.delayed += other.delayed;
        self.waits += other.waits;
        self.services += other.services;
    }
}
