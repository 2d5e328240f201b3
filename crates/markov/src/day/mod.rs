//! A day of one queue with exponential service and patience, followed through its periods.

mod flow;
mod mass;
mod memory;
mod period;

use std::sync::Arc;

use fuzzyq_model::{Day, Model, StructuralAnalysis};
use fuzzyq_queue::{Evaluator, Feature, Kind, Measure, SolveError, Stability, VANISHING_RATE};

use crate::budget::{Allowance, Budget};
use flow::Rates;
use mass::Mass;
use memory::Memory;
use period::{Course, PeriodOutcome, Wanted};

/// A day that repeats has settled when the rest of its drift is less than this.
const SETTLED: f64 = 1e-11;

/// Stands for a server for everyone: more than any chain has present, and exact as a float.
const UNLIMITED: f64 = 1e15;

/// The evaluator of days, by uniformisation.
#[derive(Default)]
pub struct DayChain {
    allowance: Allowance,
    memory: Memory,
}

impl Evaluator<Model<f64>> for DayChain {
    fn supports(&self, model: &Model<f64>, measure: Measure) -> bool {
        use Kind::*;
        let Some((queue, day)) = model.as_day() else {
            return false;
        };
        let class = &queue.classes[0];
        (measure.kind.is_mean_congestion()
            || matches!(
                measure.kind,
                Utilization | Throughput | Delayed | Blocked | Abandoned | ServiceLevel(_)
            )
            || matches!(measure.kind, Exactly(_) | MoreThan(_) | AllBusy))
            && queue.has_only(&[Feature::Patience, Feature::Capacity, Feature::Balking])
            && day.keeps_durations()
            && class.service.shape.is_memoryless()
            && class
                .patience
                .is_none_or(|patience| patience.shape.is_memoryless())
    }

    fn cost(
        &self,
        model: &Model<f64>,
        measures: &[Measure],
        solves: f64,
        most: f64,
    ) -> Result<f64, SolveError> {
        let mut budget = Budget::new(most, solves);
        let mut values = vec![0.0; measures.len()];
        solve(
            model,
            measures,
            &mut values,
            &mut Memory::default(),
            &mut budget,
        )?;
        Ok(budget.seconds_spent())
    }

    fn allow(&mut self, seconds: f64) {
        self.allowance.seconds = seconds;
    }

    fn seconds_spent(&self) -> f64 {
        self.allowance.spent
    }

    fn evaluate(
        &mut self,
        model: &Model<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let mut budget = self.allowance.budget();
        solve(model, measures, values, &mut self.memory, &mut budget)?;
        self.allowance.charge(&budget);
        Ok(())
    }
}

fn solve(
    model: &Model<f64>,
    measures: &[Measure],
    values: &mut [f64],
    memory: &mut Memory,
    budget: &mut Budget,
) -> Result<(), SolveError> {
    let (day, analysis) = (
        model.day().ok_or(SolveError::Unknown)?,
        StructuralAnalysis::new(model.clone()),
    );
    let known: Vec<Option<f64>> = measures
        .iter()
        .map(|&m| analysis.structural_value(m))
        .collect();
    let mut wanted: Vec<Wanted> = Vec::new();
    for (measure, _) in measures
        .iter()
        .zip(&known)
        .filter(|(_, known)| known.is_none())
    {
        let periods = periods_of(*measure, day);
        wanted.resize(wanted.len().max(periods.end), Wanted::default());
        for wanted in &mut wanted[periods] {
            match measure.kind {
                Kind::Wait | Kind::Sojourn | Kind::Abandoned => wanted.waits = true,
                Kind::ServiceLevel(time) if !wanted.limits.contains(&(time / day.period)) => {
                    wanted.limits.push(time / day.period);
                }
                _ => {}
            }
        }
    }
    let course = course(model, day)?;
    let mut outcomes = Vec::new();
    if analysis.worst_stability() != Stability::Overloaded && !wanted.is_empty() {
        memory.turn_to(&course);
        outcomes = through_the_day(&course, day, &wanted, memory, budget)?;
    }
    for ((&measure, value), known) in measures.iter().zip(values).zip(known) {
        *value = match known {
            Some(known) => known,
            None if outcomes.is_empty() => when_overloaded(measure, &course, day)?,
            None => {
                let terms = periods_of(measure, day).map(|p| {
                    ratio(
                        measure.kind,
                        &course,
                        p,
                        day.period,
                        &wanted[p],
                        &outcomes[p],
                    )
                });
                let [above, below] = terms.fold([0.0; 2], |sums, term| {
                    [sums[0] + term[0], sums[1] + term[1]]
                });
                let value = if below > 0.0 { above / below } else { 0.0 };
                if measure.kind.is_probability() {
                    value.clamp(0.0, 1.0)
                } else {
                    value
                }
            }
        };
    }
    Ok(())
}

fn periods_of(measure: Measure, day: &Day<f64>) -> std::ops::Range<usize> {
    (measure.period.map(usize::from)).map_or(0..day.periods, |period| period..period + 1)
}

fn course<'a>(model: &'a Model<f64>, day: &Day<f64>) -> Result<Course<'a>, SolveError> {
    let (queue, periods) = (&model.stations[0], model.station_by_period(0));
    let class = &queue.classes[0];
    let rates = Rates {
        service: class.service.rate() * day.period,
        patience: class
            .patience
            .map_or(0.0, |patience| patience.rate() * day.period),
        room: queue.capacity.map_or(usize::MAX, |room| room as usize),
        balking: &queue.balking,
    };
    if !(rates.service + rates.patience).is_finite() {
        return Err(SolveError::TooLarge("durations that take some time"));
    }
    Ok(Course {
        rates,
        arrivals: periods
            .iter()
            .map(|queue| queue.flow() * day.period)
            .collect(),
        servers: periods
            .iter()
            .map(|queue| queue.server_count().min(UNLIMITED) as usize)
            .collect(),
        repeats: day.repeats,
        furthest: 0.into(),
    })
}

/// What befalls each period that is `wanted`. A day that repeats is followed until it has settled,
/// from where the last one that was solved did.
fn through_the_day(
    course: &Course,
    day: &Day<f64>,
    wanted: &[Wanted],
    memory: &mut Memory,
    budget: &mut Budget,
) -> Result<Vec<Arc<PeriodOutcome>>, SolveError> {
    /// Most days settle within so many. Any more are followed with nothing wanted, which is quicker.
    const AS_A_RULE: usize = 2;

    let present = (day.present as usize).min(course.rates.room);
    // What that day left would never quite die away in one where nobody comes, or nobody serves.
    let is_busy =
        course.arrivals.iter().any(|&rate| rate > 0.0) && course.servers.iter().any(|&n| n > 0);
    let earlier = memory.settled.take().filter(|_| is_busy);
    let starts_empty = earlier.is_none();
    let mut queue = earlier.unwrap_or_else(|| Arc::new(Mass::at(present, course.servers[0])));
    let mut pass = |queue: &mut Arc<Mass>, wanted: &[Wanted]| {
        let count = if day.repeats {
            day.periods
        } else {
            wanted.len()
        };
        let nothing = Wanted::default();
        // A day that is recalled whole must still count against the limit.
        budget.spend(count as f64, queue.len())?;
        (0..count)
            .map(|period| {
                memory.pass(
                    course,
                    period,
                    queue,
                    wanted.get(period).unwrap_or(&nothing),
                    budget,
                )
            })
            .collect::<Result<Vec<_>, _>>()
    };
    let mut drift = f64::INFINITY;
    for days in 0.. {
        let before = Mass::clone(&queue).with_servers(course.servers[day.periods - 1]);
        let mut outcomes = pass(&mut queue, if days < AS_A_RULE { wanted } else { &[] })?;
        if !day.repeats {
            return Ok(outcomes);
        }
        let latest = queue.distance(&before);
        // The drift shrinks by about the same ratio each day, which the first does not show.
        let ratio = if days == 0 { 1.0 } else { latest / drift };
        drift = latest;
        // A line that has shrunk must have done so even in its least likely states.
        if latest / (1.0 - ratio).max(1e-3) < SETTLED
            && (starts_empty || queue.is_close_to(&before))
        {
            if days >= AS_A_RULE {
                outcomes = pass(&mut queue, wanted)?;
            }
            memory.settled = Some(queue);
            return Ok(outcomes);
        }
    }
    unreachable!("the budget ends the days")
}

/// With a line that never ends, every server is always serving.
fn when_overloaded(measure: Measure, course: &Course, day: &Day<f64>) -> Result<f64, SolveError> {
    match measure.kind {
        Kind::Utilization | Kind::AllBusy => Ok(1.0),
        Kind::Throughput
            if course
                .servers
                .iter()
                .all(|&servers| servers == course.servers[0]) =>
        {
            Ok(course.servers[0] as f64 * course.rates.service / day.period)
        }
        _ => Err(SolveError::Overloaded),
    }
}

/// One period's parts of the two expected totals of which a measure is the ratio.
fn ratio(
    kind: Kind,
    course: &Course,
    period: usize,
    length: f64,
    wanted: &Wanted,
    outcome: &PeriodOutcome,
) -> [f64; 2] {
    let (rates, arrivals) = (&course.rates, course.arrivals[period].max(VANISHING_RATE));
    let (busy, admitted) = (outcome.busy, outcome.admitted);
    let abandoned = rates.patience * outcome.waited;
    let of_arrivals = |share: f64| [arrivals * share, arrivals];
    let of_admitted = |total: f64| [arrivals * total, arrivals * admitted];
    let of_time = |is_counted: &dyn Fn(usize) -> bool| {
        let time = outcome
            .time_in
            .sum(|busy, waiting| is_counted(busy + waiting).into());
        [time, 1.0]
    };
    match kind {
        Kind::Exactly(n) => of_time(&|present| present == n as usize),
        Kind::MoreThan(n) => of_time(&|present| present > n as usize),
        // No server idles while anyone waits.
        Kind::AllBusy => of_time(&|present| present >= course.servers[period]),
        Kind::Present => [busy + outcome.waiting, 1.0],
        Kind::Waiting => [outcome.waiting, 1.0],
        Kind::Utilization => [busy, outcome.on_duty],
        Kind::Throughput => [busy * rates.service / length, 1.0],
        Kind::Wait => of_admitted(length * outcome.waited),
        Kind::Sojourn if rates.patience == 0.0 => {
            of_admitted(length * (outcome.waited + admitted / rates.service))
        }
        Kind::Sojourn => {
            of_admitted(length * (outcome.waited + (admitted - abandoned) / rates.service))
        }
        Kind::Delayed => of_admitted(outcome.delayed),
        Kind::Blocked => of_arrivals(outcome.blocked),
        Kind::Abandoned => of_arrivals(abandoned),
        Kind::ServiceLevel(time) => {
            let limit = wanted
                .limits
                .iter()
                .position(|&limit| limit == time / length);
            of_arrivals(limit.map_or(0.0, |limit| outcome.in_time[limit]))
        }
        // `supports` lets no other through.
        _ => [f64::NAN, 1.0],
    }
}
