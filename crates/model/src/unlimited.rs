//! A day with a server for everyone. Customers do not meet, so the mean number present is what each
//! period's arrivals leave behind, for any service (Eick, Massey and Whitt, 1993).

use std::sync::Arc;

use fuzzyq_cost::solving::{PAIR_OF_PERIODS, SERVICE_TAILS};
use fuzzyq_queue::{
    Class, Duration, Evaluator, Feature, Kind, Measure, SolveError, VANISHING_RATE,
};

use crate::{Day, Model};

/// A remaining service of this share of the mean is lost in the rounding of the sums.
const NEGLIGIBLE: f64 = 1e-18;
/// Past this many earlier days, what is left of a day that repeats is spread evenly over its periods.
const MOST_DAYS: usize = 1000;

/// The evaluator of such days.
#[derive(Default)]
pub struct UnlimitedDay {
    /// For each class and period, the service that it last had and what that leaves behind. A search
    /// changes few services from one solve to the next.
    remnants: Vec<Vec<Remnant>>,
    seconds_spent: f64,
}

type Remnant = Option<(Duration<f64>, Arc<[[f64; 2]]>)>;

impl Evaluator<Model<f64>> for UnlimitedDay {
    fn supports(&self, model: &Model<f64>, measure: Measure) -> bool {
        let Some((queue, day)) = model.as_day() else {
            return false;
        };
        day.staff[0].is_none()
            && queue.has_infinite_servers()
            && queue.has_only(&[Feature::Classes, Feature::Batches, Feature::Patience])
            && value(measure.kind, || 0.0, || 0.0, || 0.0).is_some()
    }

    fn cost(&self, _: &Model<f64>, _: &[Measure], _: f64, _: f64) -> Result<f64, SolveError> {
        Ok(0.0)
    }

    fn seconds_spent(&self) -> f64 {
        self.seconds_spent
    }

    fn evaluate(
        &mut self,
        model: &Model<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let (day, queues) = (
            model.day().ok_or(SolveError::Unknown)?,
            model.station_by_period(0),
        );
        let classes: Vec<Vec<Class<f64>>> = (0..queues[0].classes.len())
            .map(|k| {
                queues
                    .iter()
                    .map(|queue| queue.classes[k].clone())
                    .collect()
            })
            .collect();
        (self.remnants).resize_with(classes.len(), || vec![None; day.periods]);
        let loads: Vec<Vec<[f64; 2]>> = (classes.iter().enumerate())
            .map(|(k, class)| self.present_and_leaving(k, class, day))
            .collect();
        for (measure, found) in measures.iter().zip(values) {
            let periods = (measure.period.map(usize::from)).map_or(0..day.periods, |p| p..p + 1);
            let mean = |of: &dyn Fn(usize, usize) -> f64| {
                let covered = (0..classes.len()).filter(|&k| measure.covers(k));
                covered
                    .flat_map(|k| periods.clone().map(move |p| of(k, p)))
                    .sum::<f64>()
                    / periods.len() as f64
            };
            let flow = |k: usize, p: usize| classes[k][p].flow().max(VANISHING_RATE);
            let service = || mean(&|k, p| flow(k, p) * classes[k][p].service.mean()) / mean(&flow);
            *found = value(
                measure.kind,
                || mean(&|k, p| loads[k][p][0]),
                || mean(&|k, p| loads[k][p][1]),
                service,
            )
            .ok_or(SolveError::Unknown)?;
        }
        Ok(())
    }
}

fn value(
    kind: Kind,
    present: impl Fn() -> f64,
    leaving: impl Fn() -> f64,
    service: impl Fn() -> f64,
) -> Option<f64> {
    Some(match kind {
        Kind::Present => present(),
        Kind::Throughput => leaving(),
        Kind::Sojourn => service(),
        Kind::ServiceLevel(_) => 1.0,
        Kind::Waiting | Kind::Wait | Kind::WaitQuantile(_) | Kind::Delayed => 0.0,
        Kind::Utilization | Kind::Blocked | Kind::Abandoned => 0.0,
        _ => return None,
    })
}

/// E[(S - x)₊ᵏ] / k! for k of 0, 1 and 2: the tail of a service, and its first two integrals.
fn tails(service: Duration<f64>, x: f64) -> [f64; 3] {
    let mean = service.mean();
    if mean == 0.0 {
        return [0.0; 3];
    }
    let [none, one, two] =
        [0, 1, 2].map(|k| service.shape.moment_beyond(k, x / mean) * mean.powi(k as i32));
    [
        none,
        one - x * none,
        0.5 * (two - 2.0 * x * one + x * x * none),
    ]
    .map(|tail| tail.max(0.0))
}

impl UnlimitedDay {
    /// For each period, the mean number present of class `k` and the rate of its departures.
    fn present_and_leaving(
        &mut self,
        k: usize,
        periods: &[Class<f64>],
        day: &Day<f64>,
    ) -> Vec<[f64; 2]> {
        let (count, length) = (periods.len(), day.period);
        let mut sums = vec![[0.0; 2]; count];
        self.seconds_spent += (count * count) as f64 * PAIR_OF_PERIODS;
        for (source, class) in periods.iter().enumerate() {
            let (left_behind, flow) = (self.remnant(k, source, class.service, day), class.flow());
            let (earlier, later) = sums.split_at_mut(source);
            let tomorrow = earlier.iter_mut().filter(|_| day.repeats);
            for (sum, remnant) in later.iter_mut().chain(tomorrow).zip(left_behind.iter()) {
                *sum = [0, 1].map(|i| sum[i] + flow * remnant[i]);
            }
        }
        let present = if k == 0 { day.present } else { 0 };
        for (period, sum) in sums.iter_mut().enumerate().filter(|_| present > 0) {
            let [before, after] =
                [period, period + 1].map(|p| tails(periods[0].service, p as f64 * length));
            *sum = [0, 1]
                .map(|i| sum[i] + f64::from(present) * (before[1 - i] - after[1 - i]) / length);
        }
        sums
    }

    /// [`by_lag`] for the service of a period, which is often its last one, or an earlier period's.
    fn remnant(
        &mut self,
        k: usize,
        period: usize,
        service: Duration<f64>,
        day: &Day<f64>,
    ) -> Arc<[[f64; 2]]> {
        let known = &mut self.remnants[k];
        let found = (known[..=period].iter().rev().flatten()).find(|remnant| remnant.0 == service);
        let lags = found
            .map(|remnant| Arc::clone(&remnant.1))
            .unwrap_or_else(|| {
                self.seconds_spent += day.periods as f64 * SERVICE_TAILS;
                by_lag(service, day).into()
            });
        known[period] = Some((service, Arc::clone(&lags)));
        lags
    }
}

/// What arrivals at a rate of 1 during one period add to each later one. If the day repeats, so do they.
fn by_lag(service: Duration<f64>, day: &Day<f64>) -> Vec<[f64; 2]> {
    let (count, length, mean) = (day.periods, day.period, service.mean());
    let (mut now, mut next) = (tails(service, 0.0), tails(service, length));
    let mut sums = vec![[0.0; 2]; count];
    sums[0] = [
        mean - (now[2] - next[2]) / length,
        1.0 - (now[1] - next[1]) / length,
    ];
    for lag in 1..if day.repeats {
        count * MOST_DAYS
    } else {
        count
    } {
        let before = std::mem::replace(&mut now, next);
        next = tails(service, (lag + 1) as f64 * length);
        let sum = &mut sums[lag % count];
        *sum = [0, 1]
            .map(|i| sum[i] + ((before[2 - i] - now[2 - i]) - (now[2 - i] - next[2 - i])) / length);
        if now[1] <= NEGLIGIBLE * mean {
            break;
        }
    }
    let rest =
        |i: usize| f64::from(day.repeats) * (now[2 - i] - next[2 - i]) / length / count as f64;
    sums.iter()
        .map(|sum| [0, 1].map(|i| (sum[i] + rest(i)).max(0.0)))
        .collect()
}
