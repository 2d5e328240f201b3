//! Exact values. Each module solves one family of queues; none holds an approximation.

mod answers;
mod birth_death;
mod combinatorics;
mod counts;
mod crommelin;
mod embedded;
mod erlang_c;
mod finite_room;
mod geometric_tail;
mod masses;
mod mean_value;
mod memoryless_wait;
mod priority;
mod renewal;
mod sharing;
mod sojourn;
mod transient;

use fuzzyq_cost::solving::{RECURRENCE_OPERATION, crommelin_operations};

use crate::Feature::*;
use crate::feature::SERVE_EVERYONE;
use crate::{Class, Evaluator, Features, Kind, Measure, Part, Queue, Scale, SolveError};

use answers::Answers;

/// Answers what it can for a queue of its family. Whatever else it is asked is `Unknown`.
type Formula = fn(&Queue<f64>, &mut Answers) -> Result<(), SolveError>;

/// Each formula with the features that it allows, cheapest first.
#[rustfmt::skip]
const FORMULAS: [(Formula, Features); 11] = [
    (flow_balance, SERVE_EVERYONE),
    (sojourn::solve_without_wait, Features::of(&[Batches, Patience, Capacity, Population, Retrial, Sharing, Balking])),
    (mean_value::solve, Features::of(&[Batches, Retrial, Vacation, Threshold, Breakdown])),
    (transient::solve, Features::of(&[Patience, Capacity, Population, Balking])),
    (erlang_c::solve, Features::of(&[Patience])),
    (embedded::solve, Features::of(&[Retrial, Vacation, Threshold])),
    (geometric_tail::solve, Features::of(&[Patience, Balking])),
    (birth_death::solve, Features::of(&[Patience, Capacity, Population, Balking])),
    (renewal::solve, Features::of(&[])),
    (priority::solve, Features::of(&[Classes, Priority, Preemption])),
    (sharing::solve, Features::of(&[Sharing, Classes, Capacity, Population, Balking])),
];

/// The formulas whose work grows quickly with the servers or the room, and may exceed a simulation's.
#[rustfmt::skip]
const RECURRENCES: [(Formula, Features); 2] = [
    (crommelin::solve, Features::of(&[])),
    (finite_room::solve, Features::of(&[Capacity])),
];

/// The evaluator that knows the formulas that take next to no time.
#[derive(Debug, Clone, Copy, Default)]
pub struct ClosedForm;

/// The evaluator that knows M/D/c and M/G/1/K.
#[derive(Debug, Clone, Copy, Default)]
pub struct Recurrence {
    seconds_left: Option<f64>,
}

impl Evaluator for ClosedForm {
    fn supports(&self, queue: &Queue<f64>, measure: Measure) -> bool {
        is_known(&FORMULAS, queue, measure)
    }

    fn cost(&self, _: &Queue<f64>, _: &[Measure], _: f64, _: f64) -> Result<f64, SolveError> {
        Ok(0.0)
    }

    fn evaluate(
        &mut self,
        queue: &Queue<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        evaluate(&FORMULAS, queue, measures, values)
    }
}

impl Evaluator for Recurrence {
    fn supports(&self, queue: &Queue<f64>, measure: Measure) -> bool {
        is_known(&RECURRENCES, queue, measure)
    }

    fn cost(
        &self,
        queue: &Queue<f64>,
        _: &[Measure],
        solves: f64,
        _: f64,
    ) -> Result<f64, SolveError> {
        let operations = match queue.capacity {
            Some(room) => finite_room::operations(queue.classes[0].service.shape, room),
            None => crommelin_operations(queue.servers.count()),
        };
        Ok(RECURRENCE_OPERATION * operations * solves)
    }

    fn allow(&mut self, seconds: f64) {
        self.seconds_left = Some(seconds);
    }

    fn evaluate(
        &mut self,
        queue: &Queue<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        if let Some(left) = self.seconds_left {
            let left = left - self.cost(queue, measures, 1.0, left)?;
            self.seconds_left = Some(left);
            if left < 0.0 {
                return Err(SolveError::OutOfTime);
            }
        }
        evaluate(&RECURRENCES, queue, measures, values)
    }
}

/// Whether one of `formulas` gives the measure, whatever the rates and means.
fn is_known(formulas: &[(Formula, Features)], queue: &Queue<f64>, measure: Measure) -> bool {
    let lightly_loaded = queue.map(|input, &value| match (input.part, input.scale) {
        (Part::Arrival(_), Scale::Rate) => 1e-9,
        (Part::Arrival(_), Scale::Mean) => 1e9,
        (Part::Balking(_), _) if value >= 1.0 => 1.0,
        (Part::Balking(_) | Part::RedialChance(_), _) => 0.5,
        _ => 2.0,
    });
    let kind = match measure.kind {
        Kind::AllBusyAt(_) => Kind::AllBusyAt(0.0),
        kind => kind,
    };
    let measures = [Measure { kind, ..measure }];
    evaluate(formulas, &lightly_loaded, &measures, &mut [0.0]) != Err(SolveError::Unknown)
}

#[inline]
fn evaluate(
    formulas: &[(Formula, Features)],
    queue: &Queue<f64>,
    measures: &[Measure],
    values: &mut [f64],
) -> Result<(), SolveError> {
    values.fill(f64::NAN);
    let mut answers = Answers {
        measures,
        open: values.len(),
        values,
    };
    let features = queue.features();
    let structural_value = queue.structural_values(features);
    answers.fill(|measure| structural_value(measure).ok_or(SolveError::Unknown))?;
    for &(formula, allowed) in formulas {
        if answers.open == 0 {
            break;
        }
        if features.are_within(allowed) {
            match formula(queue, &mut answers) {
                Ok(()) | Err(SolveError::Unknown) => {}
                Err(error) => return Err(error),
            }
        }
    }
    if answers.open > 0 {
        return Err(SolveError::Unknown);
    }
    for (measure, value) in measures.iter().zip(values) {
        if measure.kind.is_probability() {
            *value = measure
                .kind
                .across_lines(value.clamp(0.0, 1.0), queue.lines);
        }
    }
    Ok(())
}

impl Queue<f64> {
    /// One measure by formula.
    ///
    /// ```
    /// use fuzzyq_queue::{Class, Duration, Kind, Queue};
    ///
    /// let class = Class::new(Duration::exponential(3.0), Duration::exponential(4.0));
    /// assert_eq!(Queue::new(vec![class]).exact(Kind::Present.into()), Ok(3.0));
    /// ```
    ///
    /// # Errors
    /// When there is no formula, or it is too large to work out.
    pub fn exact(&self, measure: Measure) -> Result<f64, SolveError> {
        let mut value = [0.0];
        match ClosedForm.evaluate(self, &[measure], &mut value) {
            Err(SolveError::Unknown) => evaluate(&RECURRENCES, self, &[measure], &mut value)?,
            outcome => outcome?,
        }
        Ok(value[0])
    }
}

/// What holds for any stable queue that serves everyone: all work offered is done.
fn flow_balance(queue: &Queue<f64>, answers: &mut Answers) -> Result<(), SolveError> {
    answers.fill(|measure| {
        let total = |of: fn(&Class<f64>) -> f64| queue.covered(measure).iter().map(of).sum::<f64>();
        match measure.kind {
            Kind::Throughput => Ok(total(Class::flow)),
            Kind::Utilization => Ok(total(Class::load) / queue.servers.count()),
            Kind::AllBusy if queue.servers.count() == 1.0 => Ok(total(Class::load)),
            _ => Err(SolveError::Unknown),
        }
    })
}
