//! Trace-driven simulation: the customers of a log, through one station whose servers change by period.
//!
//! The station is the engine's own, so it has every feature of its queue. Times are in seconds.

use std::sync::atomic::AtomicBool;

use fuzzyq_model::{Day, Model, StructuralAnalysis};
use fuzzyq_queue::{Class, Duration, Kind, Measure, Queue};

use super::days::EARLY;
use super::station::{FULL, LoggedCustomer};
use super::system::{System, Until};
use super::tally::{Outcome, Stay};
use super::world::{Draws, World};
use crate::SimulationError;
use crate::random::StreamId;
use crate::totals::{Reading, Totals};

/// Times this close are simultaneous. It is about a nanosecond, and a power of two, so that the
/// calendar adds it to a log's times and takes it off again with no rounding.
const INSTANT: f64 = 1.0 / (1 << 30) as f64;
/// So that the quantile 0.8 of 15 customers is the twelfth, although 0.8 × 15 rounds to above 12.
const RANK_ROUNDING: f64 = 1e-12;

/// A station through a day, to be given its customers by a log.
#[derive(Debug, Clone, Copy)]
pub struct Trace<'a> {
    /// The queue in each period. Only the servers, those of each group and the capacity may differ, and
    /// shared servers may not. Of its classes only the number is read, and it has no finite source.
    pub queues: &'a [Queue<f64>],
    /// The length of a period.
    pub period: f64,
    /// Whether each day runs into the next. If not, its last servers stay until all have gone.
    pub repeats: bool,
    /// For what the queue's features draw, such as retrials and breakdowns.
    pub seed: u64,
}

/// One day of a log.
#[derive(Debug, Clone, Default)]
pub struct LoggedDay {
    /// Those who are there at the start, and are not measured.
    pub present: Vec<LoggedCustomer>,
    /// In order of arrival, all within the day's periods.
    pub customers: Vec<LoggedCustomer>,
}

/// What happened in one period of one day, and to those who came in it.
#[derive(Debug, Clone, Default)]
pub struct TracedPeriod {
    /// By class.
    arrivals: Vec<usize>,
    /// Of those who were let in.
    stays: Vec<Stay>,
    /// The servers' time with each class, overtime included.
    serving: Vec<f64>,
    on_duty: f64,
    /// Each group's time serving, and on duty.
    groups: Vec<[f64; 2]>,
}

impl Trace<'_> {
    /// Each period of some days that follow one another; just one, unless the day repeats.
    /// Different `stream`s have unrelated draws.
    ///
    /// # Errors
    /// When the queue's features ask for unreasonably many events.
    pub fn serve(
        &self,
        days: &[&LoggedDay],
        stream: u32,
    ) -> Result<Vec<Vec<TracedPeriod>>, SimulationError> {
        let no_arrivals = Class::new(Duration::exponential(0.0), Duration::exponential(1.0));
        let fed_by_log = |queue: &Queue<f64>| {
            queue
                .clone()
                .with(|queue| queue.classes = vec![no_arrivals.clone(); queue.classes.len().max(1)])
        };
        let mut queues: Vec<Queue<f64>> = self.queues.iter().map(fed_by_log).collect();
        let mut system = self.empty_system(&queues[0], stream);
        (system.stations[0].tally(&mut system.world)).keep_stays(days.len() * queues.len());

        let mut traced = Vec::new();
        for (index, day) in days.iter().enumerate() {
            traced.push(self.serve_day(&mut system, &queues, day, index * queues.len())?);
        }
        // No more will come, so those who are left are served however few they are.
        queues.iter_mut().for_each(|queue| queue.start_at = 1);
        self.drain(&mut system, &queues)?;

        let stays = system.stations[0].tally(&mut system.world).take_stays();
        for (period, stays) in traced.iter_mut().flatten().zip(stays) {
            period.stays = stays;
        }
        Ok(traced)
    }

    fn empty_system(&self, queue: &Queue<f64>, stream: u32) -> System<FULL> {
        // The periods are opened one by one below, so the model need only say that it is a day.
        let day = Day {
            period: self.period,
            periods: 1,
            present: 0,
            repeats: false,
            schedules: Vec::new(),
            group_staff: Vec::new(),
            staff: vec![None],
            customers: 1,
        };
        let analysis = StructuralAnalysis::new(Model::new(vec![queue.clone()], None, Some(day)));
        let id = StreamId {
            seed: self.seed,
            study: 0,
            replication: stream,
        };
        let of_group = |group| Measure {
            group: Some(group),
            ..Kind::Utilization.into()
        };
        let measures = Vec::from_iter((0..queue.groups().len() as u16).map(of_group));
        System::in_world(
            World::new(INSTANT, Draws::new(id, None)),
            &analysis,
            &measures,
        )
    }

    /// `periods_before` are those of the earlier days.
    fn serve_day(
        &self,
        system: &mut System<FULL>,
        queues: &[Queue<f64>],
        day: &LoggedDay,
        periods_before: usize,
    ) -> Result<Vec<TracedPeriod>, SimulationError> {
        system.restart_clock();
        let (mut traced, mut to_come) = (Vec::new(), &day.customers[..]);
        for (period, queue) in queues.iter().enumerate() {
            system.stations[0].open_period(&mut system.world, queue, true);
            for customer in day.present.iter().filter(|_| period == 0) {
                system.stations[0].place_from_log(&mut system.world, customer);
            }
            let end = (period + 1) as f64 * self.period;
            let arrivals;
            (arrivals, to_come) = to_come.split_at(to_come.partition_point(|c| c.arrival < end));
            let mut by_class = vec![0; queue.classes.len()];
            for customer in arrivals {
                by_class[usize::from(customer.class)] += 1;
                // An arrival is the last of simultaneous events.
                pass_time(system, customer.arrival, customer.arrival + INSTANT)?;
                let log_period = (periods_before + period) as u32;
                system.stations[0].arrive_from_log(&mut system.world, customer, log_period);
            }
            pass_time(system, end, end - EARLY * INSTANT)?;
            let now = system.world.now();
            let tally = system.stations[0].tally(&mut system.world);
            traced.push(TracedPeriod {
                arrivals: by_class,
                stays: Vec::new(),
                serving: tally.times_serving(now),
                groups: tally.times_of_groups(now),
                on_duty: tally.time_on_duty(now),
            });
        }
        Ok(traced)
    }

    /// Runs on from the end of the last day, until all have gone who ever will.
    fn drain(
        &self,
        system: &mut System<FULL>,
        queues: &[Queue<f64>],
    ) -> Result<(), SimulationError> {
        let classes = queues[0].classes.len();
        let has_server = |class| queues.iter().any(|queue| has_server_for(queue, class));
        let is_ever_served = Vec::from_iter((0..classes).map(has_server));
        if self.repeats && is_ever_served.contains(&true) {
            for (period, queue) in (queues.len()..).zip(queues.iter().cycle()) {
                if !system.world.customers.any_followed() {
                    return Ok(());
                }
                if !(system.world.customers.followed())
                    .any(|c| is_ever_served[usize::from(c.class)])
                {
                    break;
                }
                system.stations[0].open_period(&mut system.world, queue, true);
                // Otherwise retrials that never find a server could pass for ever within the limit.
                system.events += 1;
                let end = (period + 1) as f64 * self.period;
                pass_time(system, end, end - EARLY * INSTANT)?;
            }
        }
        system.stations[0].close(&mut system.world, classes);
        system.run(Until::Time(f64::INFINITY), &AtomicBool::new(false))?;
        system.stations[0].record_never_served(&system.world);
        Ok(())
    }
}

fn has_server_for(queue: &Queue<f64>, class: usize) -> bool {
    match queue.groups() {
        [] => queue.server_count() > 0.0,
        groups => (groups.iter()).any(|group| group.has_server_for(class)),
    }
}

/// Handles the events that come before `events_before`, and moves the clock on to `time`.
fn pass_time(
    system: &mut System<FULL>,
    time: f64,
    events_before: f64,
) -> Result<(), SimulationError> {
    system.run(Until::Time(events_before), &AtomicBool::new(false))?;
    system.world.pass_time_to(time);
    Ok(())
}

impl TracedPeriod {
    /// How many came, of one class or of all, those turned away included.
    pub fn arrivals(&self, class: Option<usize>) -> usize {
        class.map_or_else(|| self.arrivals.iter().sum(), |class| self.arrivals[class])
    }

    /// Whether [`Self::measure`] gives this kind of measure.
    pub fn gives(kind: Kind) -> bool {
        use Kind::*;
        kind.quantile().is_some()
            || matches!(
                kind,
                Wait | Sojourn | Delayed | Blocked | Abandoned | ServiceLevel(_) | Utilization
            )
    }

    /// A measure over these periods together. It is NaN if it is of customers, and they have none.
    pub fn measure(periods: &[&Self], measure: Measure) -> f64 {
        let Measure {
            kind, class, group, ..
        } = measure;
        let total =
            |of: &dyn Fn(&Self) -> f64| periods.iter().map(|period| of(period)).sum::<f64>();
        let stays = || {
            let all = periods.iter().flat_map(|period| &period.stays);
            all.filter(|stay| measure.covers(stay.class.into()))
        };
        let (arrivals, admitted) = (total(&|p| p.arrivals(class) as f64), stays().count() as f64);
        let times = |period: &Self| match (group, class) {
            (Some(group), _) => period.groups[usize::from(group)],
            (None, Some(class)) => [period.serving[class], period.on_duty],
            (None, None) => [period.serving.iter().sum(), period.on_duty],
        };
        let mut totals = Totals {
            serving: total(&|period| times(period)[0]),
            // With nobody on duty, utilization is 0.
            on_duty: total(&|period| times(period)[1]).max(f64::MIN_POSITIVE),
            arrivals,
            admitted,
            blocked: arrivals - admitted,
            ..Totals::NONE
        };
        // A log may have millions of customers, so only the sum that is needed is made.
        let count = |is_counted: &dyn Fn(&Stay) -> bool| {
            Reading::Sum(stays().filter(|stay| is_counted(stay)).count() as f64)
        };
        match kind {
            Kind::Wait => totals.waits = stays().map(|stay| stay.wait).sum(),
            Kind::Sojourn => totals.sojourns = stays().map(|stay| stay.sojourn).sum(),
            Kind::Delayed => totals.delayed = count(&|stay| stay.is_delayed(INSTANT)),
            Kind::Abandoned => totals.abandoned = count(&|stay| stay.outcome == Outcome::Abandoned),
            Kind::ServiceLevel(time) => {
                totals.probe = count(&|stay| stay.starts_within(time + INSTANT))
            }
            Kind::WaitQuantile(q) => totals.probe = quantile(stays().map(|stay| stay.wait), q),
            Kind::SojournQuantile(q) => {
                totals.probe = quantile(stays().map(|stay| stay.sojourn), q)
            }
            _ => {}
        }
        totals.value(kind)
    }
}

/// The least of the times that at least the share `q` of them do not exceed.
fn quantile(times: impl Iterator<Item = f64>, q: f64) -> Reading {
    let mut times: Vec<f64> = times.collect();
    if times.is_empty() {
        return Reading::NONE;
    }
    let rank = (q * times.len() as f64 * (1.0 - RANK_ROUNDING)).ceil() as usize;
    Reading::Value(
        *times
            .select_nth_unstable_by(rank.max(1) - 1, f64::total_cmp)
            .1,
    )
}
