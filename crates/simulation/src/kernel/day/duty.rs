//! Who is on duty. A service begins only when fewer are busy than are scheduled, so the pool holds
//! the latest ends of service, as many as there are servers. Any others are those of overtime.
//!
//! The times at which services begin only rise. So each lane's pool moves through the periods in
//! order, ahead of the arrivals when the line is long.

use super::sums::DaySums;
use crate::lanes::{Lanes, WIDTH};
use crate::run::INSTANT;

pub(super) struct Duty {
    /// For each period.
    servers: Vec<usize>,
    repeats: bool,
    lanes: [Lane; WIDTH],
    /// The work begun in each lane's period.
    pub(super) started: Lanes,
    pub(super) sums: DaySums,
    /// Kept to spare allocations.
    busy: Vec<f64>,
}

#[derive(Default)]
struct Lane {
    /// The period that the pool is in, counted from the start of this day.
    period: usize,
    /// The work that was unfinished when it began.
    carried: f64,
    /// When those who are past their shift will finish.
    overtime: Vec<f64>,
}

impl Duty {
    pub(super) fn new(
        servers: Vec<usize>,
        repeats: bool,
        sums: DaySums,
        times: &mut [Lanes],
    ) -> Self {
        let mut duty = Self {
            servers,
            repeats,
            lanes: Default::default(),
            started: Lanes::ZERO,
            sums,
            busy: Vec::new(),
        };
        duty.empty(times);
        duty
    }

    fn empty(&mut self, times: &mut [Lanes]) {
        let (on_duty, others) = times.split_at_mut(self.servers[0]);
        on_duty.fill(Lanes::ZERO);
        others.fill(Lanes::INFINITY);
        (self.lanes, self.started) = Default::default();
    }

    /// Must follow [`Self::reach`] of the day's end.
    pub(super) fn begin_day(&mut self, times: &mut [Lanes]) {
        if !self.repeats {
            return self.empty(times);
        }
        let day = self.servers.len() as f64;
        times
            .iter_mut()
            .for_each(|time| *time = *time - Lanes::splat(day));
        for lane in &mut self.lanes {
            lane.period -= self.servers.len();
            lane.overtime.iter_mut().for_each(|time| *time -= day);
        }
    }

    /// How many periods ahead of the arrivals the pool has run, at the start of a day.
    pub(super) fn lead(&self) -> Lanes {
        Lanes(std::array::from_fn(|lane| self.lanes[lane].period as f64))
    }

    /// Brings every lane at least as far as a period.
    pub(super) fn reach(&mut self, period: usize, times: &mut [Lanes]) {
        for lane in 0..WIDTH {
            while self.lanes[lane].period < period {
                self.advance(lane, times);
            }
        }
    }

    /// For the customers who come in `period` at the times `now`, moves each pool on to the period
    /// in which it offers service, and any wait past the end of their own to where it is spent.
    #[cold]
    #[inline(never)]
    pub(super) fn carry_over(
        &mut self,
        period: usize,
        now: Lanes,
        patience: Lanes,
        times: &mut [Lanes],
    ) {
        let periods = self.servers.len();
        for lane in (0..WIDTH).filter(|&lane| !now.0[lane].is_nan()) {
            while times[0].0[lane] >= (self.lanes[lane].period + 1) as f64 - INSTANT
                && (self.repeats || self.lanes[lane].period < periods)
            {
                self.advance(lane, times);
            }
            let (leaves, end) = (
                times[0].0[lane].min(now.0[lane] + patience.0[lane]),
                (period + 1) as f64,
            );
            let mut beyond = (leaves - end).max(0.0);
            self.sums.page(period).waiting.0[lane] -= beyond;
            if self.repeats && beyond > periods as f64 {
                let days = (beyond / periods as f64).floor();
                self.sums.waiting_throughout.0[lane] += days;
                beyond -= days * periods as f64;
            }
            for later in (period + 1..).take_while(|&later| self.repeats || later < periods) {
                if beyond <= 0.0 {
                    break;
                }
                self.sums.page(later % periods).waiting.0[lane] += beyond.min(1.0);
                beyond -= 1.0;
            }
        }
    }

    /// Ends one lane's period, and staffs its next.
    fn advance(&mut self, lane: usize, times: &mut [Lanes]) {
        let (state, periods) = (&mut self.lanes[lane], self.servers.len());
        let (before, end) = (
            self.servers[state.period % periods],
            (state.period + 1) as f64,
        );
        self.busy.clear();
        let ends = times
            .iter()
            .map(|time| time.0[lane])
            .chain(state.overtime.iter().copied());
        self.busy
            .extend(ends.filter(|&time| time > end && time < f64::INFINITY));

        let unfinished: f64 = self.busy.iter().map(|time| time - end).sum();
        let page = self.sums.page(state.period % periods);
        page.serving.0[lane] +=
            std::mem::take(&mut self.started.0[lane]) + state.carried - unfinished;
        page.overtime.0[lane] += state
            .overtime
            .iter()
            .map(|time| (time - end).min(0.0) + 1.0)
            .sum::<f64>();
        (state.period, state.carried) = (state.period + 1, unfinished);

        let servers = self.servers[state.period % periods];
        state.overtime.retain(|&time| time > end);
        if servers == before || (!self.repeats && state.period == periods) {
            return;
        }
        // Times are positive, so their bits sort as they do.
        self.busy.sort_unstable_by_key(|time| time.to_bits());
        let (overtime, latest) = self.busy.split_at(self.busy.len().saturating_sub(servers));
        state.overtime.clear();
        state.overtime.extend(overtime);
        let free = std::iter::repeat_n(end, servers - latest.len());
        let ends = free
            .chain(latest.iter().copied())
            .chain(std::iter::repeat(f64::INFINITY));
        times
            .iter_mut()
            .zip(ends)
            .for_each(|(time, end)| time.0[lane] = end);
    }
}
