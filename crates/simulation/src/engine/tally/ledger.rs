//! A day's totals, by period. What is averaged over time is posted at the end of each period, and
//! what befalls a customer is posted to the period in which they came.

use fuzzyq_queue::Measure;

use super::{Level, Stay, Tally, needs_states};
use crate::totals::{Reading, Totals};

pub(super) struct Ledger {
    /// One for each period, and then the whole day's. Each stands at time zero, and its `start`
    /// lies back by all the time that it covers.
    pages: Vec<LedgerPage>,
    /// The servers who are past their shift, and finishing a customer.
    pub(super) overtime: Level,
    /// For a log, every stay by its [period there](Stay::log_period), in place of the pages' sums.
    stays: Option<Vec<Vec<Stay>>>,
}

struct LedgerPage {
    tally: Tally<false>,
    on_duty: f64,
    /// Each measure of the states, with its integral over time.
    states: Vec<(Measure, f64)>,
}

impl Ledger {
    pub(super) fn new(periods: usize, classes: usize, measures: &[Measure], instant: f64) -> Self {
        let page = |period: Option<u16>| {
            let asked: Vec<Measure> = measures
                .iter()
                .copied()
                .filter(|m| m.period == period)
                .collect();
            LedgerPage {
                tally: Tally::new(1.0, classes, &asked, instant, None),
                on_duty: 0.0,
                states: (asked.iter().filter(|&&measure| needs_states(&[measure])))
                    .map(|&measure| (measure, 0.0))
                    .collect(),
            }
        };
        Self {
            pages: (0..periods as u16)
                .map(Some)
                .chain([None])
                .map(page)
                .collect(),
            overtime: Level::default(),
            stays: None,
        }
    }

    fn post(&mut self, period: u16, mut entry: impl FnMut(&mut LedgerPage)) {
        let whole = self.pages.len() - 1;
        entry(&mut self.pages[usize::from(period)]);
        entry(&mut self.pages[whole]);
    }

    #[inline(never)]
    pub(super) fn record(&mut self, stay: Stay) {
        match &mut self.stays {
            Some(stays) => stays[stay.log_period as usize].push(stay),
            None => self.post(stay.period, |page| page.tally.record(stay)),
        }
    }

    pub(super) fn block(&mut self, class: u16, period: u16, followed: bool) {
        self.post(period, |page| page.tally.block(class, period, followed));
    }

    pub(super) fn totals(&self, measure: Measure) -> Totals {
        let page = &self.pages[measure.period.map_or(self.pages.len() - 1, usize::from)];
        let totals = page.tally.totals(measure, 0.0);
        if measure.group.is_some() {
            return totals;
        }
        let of_states = page.states.iter().find(|(probed, _)| *probed == measure);
        // The servers change, so those serving and those on duty are both integrals over time.
        Totals {
            serving: totals.serving * totals.elapsed,
            on_duty: page.on_duty,
            probe: of_states.map_or(totals.probe, |&(_, integral)| Reading::Sum(integral)),
            ..totals
        }
    }
}

impl<const STATES: bool> Tally<STATES> {
    pub(in crate::engine) fn change_overtime(&mut self, by: i64, now: f64) {
        if let Some(ledger) = &mut self.ledger {
            ledger.overtime.change(by, now);
        }
    }

    /// Begins a period with so many servers, forgetting the time since the last was posted.
    pub(in crate::engine) fn open_period(&mut self, servers: f64, now: f64) {
        self.start(now);
        self.servers = servers;
        if let Some(ledger) = &mut self.ledger {
            ledger.overtime.offset = -(ledger.overtime.count as f64) * now;
        }
    }

    /// Keeps each stay of a log that spans so many periods, until [`Self::take_stays`].
    pub(in crate::engine) fn keep_stays(&mut self, periods: usize) {
        if let Some(ledger) = &mut self.ledger {
            ledger.stays = Some(vec![Vec::new(); periods]);
        }
    }

    /// The stays that have been kept, by the period in which each began.
    pub(in crate::engine) fn take_stays(&mut self) -> Vec<Vec<Stay>> {
        let stays = self.ledger.as_mut().and_then(|ledger| ledger.stays.take());
        stays.unwrap_or_default()
    }

    /// The servers' time spent serving each class since the period was opened.
    pub(in crate::engine) fn times_serving(&self, now: f64) -> Vec<f64> {
        let classes = self.classes[..self.used].iter();
        classes.map(|class| class.serving.area(now)).collect()
    }

    /// The servers' time on duty since the period was opened, overtime included.
    pub(in crate::engine) fn time_on_duty(&self, now: f64) -> f64 {
        let overtime = (self.ledger.as_ref()).map_or(0.0, |ledger| ledger.overtime.area(now));
        self.servers * (now - self.start) + overtime
    }

    /// Posts the time since the period was opened.
    pub(in crate::engine) fn post_period(&mut self, period: u16, now: f64) {
        let (time, on_duty) = (now - self.start, self.time_on_duty(now));
        let Some(ledger) = &mut self.ledger else {
            return;
        };
        ledger.post(period, |page| {
            page.tally.start -= time;
            page.on_duty += on_duty;
            (page.tally.groups.iter_mut().zip(&self.groups))
                .for_each(|(sum, period)| sum.post(period, now));
            for (measure, integral) in &mut page.states {
                *integral += self
                    .states
                    .integral(*measure, self.servers, now)
                    .unwrap_or(f64::NAN);
            }
            for (total, of_period) in page
                .tally
                .classes
                .iter_mut()
                .zip(&mut self.classes[..self.used])
            {
                total.completed += of_period.completed;
                for (total, of_period) in total.levels().into_iter().zip(of_period.levels()) {
                    total.offset += of_period.area(now);
                }
            }
        });
    }
}
