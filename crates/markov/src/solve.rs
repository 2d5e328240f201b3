//! One point: which classes are overloaded, and then ever deeper chains until the answers hold.

use fuzzyq_queue::{Kind, Measure, Queue, SolveError, Stability, VANISHING_RATE};

use crate::budget::Budget;
use crate::chain::{Chain, Chains};
use crate::form::Form;
use crate::point::Point;
use crate::transient;
use crate::truncation::{TOLERANCE, Truncation};

/// A load this near 1 is taken for 1, since rounding would leave few digits of the line's length.
pub(crate) const FULL: f64 = 1.0 - 1e-11;
/// The rounding in the ratio of a tail, which its sum magnifies.
const ROUNDING: f64 = 2e-14;

pub(crate) struct Solve<'a> {
    pub(crate) queue: &'a Queue<f64>,
    pub(crate) chains: &'a mut Chains,
    pub(crate) budget: &'a mut Budget,
}

impl Solve<'_> {
    /// Writes each measure of one line.
    pub(crate) fn measures(
        &mut self,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let queue = self.queue;
        let mut form = Form::of(queue).ok_or(SolveError::Unknown)?;
        // A departure must tell how many of its own class it leaves.
        form.is_pooled &=
            !(measures.iter()).any(|m| m.class.is_some() && matches!(m.kind, Kind::Transition(..)));
        let mut open = Vec::new();
        for (index, &measure) in measures.iter().enumerate() {
            match (queue.structural_value(measure), measure.kind) {
                (Some(value), _) => values[index] = value,
                (None, Kind::AllBusyAt(time)) => values[index] = self.all_busy_at(&form, time)?,
                (None, _) => open.push(index),
            }
        }
        if open.is_empty() {
            return Ok(());
        }

        let loads = self.find_overload(&mut form)?;
        let is_overloaded = |class: usize| form.classes[class].is_overloaded;
        let mut asked = Vec::new();
        for index in std::mem::take(&mut open) {
            let measure = measures[index];
            let is_endless = (0..loads.len()).any(|k| is_overloaded(k) && measure.covers(k));
            match (queue.overload_limit(measure, is_overloaded), measure.kind) {
                (Some(value), _) => values[index] = value,
                (None, Kind::Transition(..)) if is_endless => {
                    return Err(SolveError::NoSteadyState);
                }
                // Shared servers have no turn for an endless line to take.
                (None, _) if is_endless && form.serves_all_at_once() => {
                    return Err(SolveError::Unknown);
                }
                (None, _) => {
                    open.push(index);
                    asked.push(measure);
                }
            }
        }
        if !asked.is_empty() {
            let has_rare_class = queue.classes.iter().any(|class| class.flow() == 0.0);
            for (index, value) in open
                .into_iter()
                .zip(self.stationary(&form, &loads, &asked)?)
            {
                values[index] = if has_rare_class {
                    limit_of_rare(value)
                } else {
                    value
                };
            }
        }
        Ok(())
    }

    /// Marks the overloaded classes, and gives the load of each class that never gives up, as a share
    /// of what would overload it.
    fn find_overload(&mut self, form: &mut Form) -> Result<Vec<f64>, SolveError> {
        let queue = self.queue;
        let mut loads = vec![0.0; form.classes.len()];
        for class in 0..loads.len() {
            if form.classes[class].patience.is_some() || form.room() < u32::MAX {
                continue;
            }
            let overloaded = form.overloaded_from(class);
            loads[class] = match queue.stability(class) {
                Stability::Overloaded => 1.0,
                Stability::Stable if form.ranks_classes() => queue.demand(&queue.classes[..=class]),
                Stability::Stable => queue.patient_demand(class),
                // It is stable if an endless line of it would be served faster than it arrives.
                Stability::Undecided => {
                    let throughput = Measure::of(Kind::Throughput, Some(class));
                    queue.classes[class].flow() * Point::new(queue, form).joining()
                        / self.stationary(&overloaded, &loads, &[throughput])?[0]
                }
            };
            if loads[class] >= FULL {
                *form = overloaded;
                break;
            }
        }
        Ok(loads)
    }

    fn stationary(
        &mut self,
        form: &Form,
        loads: &[f64],
        measures: &[Measure],
    ) -> Result<Vec<f64>, SolveError> {
        let point = Point::new(self.queue, form);
        let truncation = Truncation::new(point, loads, measures);
        let (mut bounds, mut summed) = (truncation.first_bounds(), None);
        let mut shallower: Option<Vec<f64>> = None;
        loop {
            summed = summed.or_else(|| truncation.shorten(&mut bounds));
            let Chain { space, solvers } = self.chains.get(form, &bounds, self.budget)?;
            let tail = summed.map(|dimension| (dimension, truncation.order));
            let mut values = None;
            if let Some(law) = solvers.law(space, point, tail, self.budget)? {
                if truncation.deepen(&mut bounds, &law, summed) {
                    shallower = None;
                    continue;
                }
                let found = measures
                    .iter()
                    .map(|&m| solvers.measure(&law, m, self.budget));
                let found = found.collect::<Result<Vec<_>, _>>()?;
                if found.iter().any(|value| value.is_nan()) {
                    return Err(SolveError::TooLarge("floating-point range"));
                }
                let agrees =
                    |old: &Vec<f64>| sums_agree(old, &found, truncation.order, law.point.gap);
                if law.tail.is_none() || shallower.as_ref().is_some_and(agrees) {
                    return Ok(found);
                }
                values = Some(found);
            }
            shallower = values;
            summed.iter().for_each(|&dimension| bounds[dimension] *= 2);
        }
    }

    /// Doubles every bound until that changes nothing.
    fn all_busy_at(&mut self, form: &Form, time: f64) -> Result<f64, SolveError> {
        let (point, mut shallower) = (Point::new(self.queue, form), f64::NAN);
        let least = if form.serves_all_at_once() {
            form.servers.count() as u32
        } else {
            form.start_at
        };
        let mut bound = (least + 4).next_power_of_two();
        loop {
            let bounds = vec![bound.min(form.room()); form.dimensions()];
            let space = &self.chains.get(form, &bounds, self.budget)?.space;
            let found = transient::all_busy_at(space, &point, time, self.budget)?;
            if agree(found, shallower, 5.0 * TOLERANCE)
                || !(0..bounds.len()).any(|d| space.is_cut_off(d))
            {
                return Ok(found);
            }
            (shallower, bound) = (found, 2 * bound);
        }
    }
}

impl Form {
    /// The form when `class` is overloaded, and with it every later one that never gives up.
    fn overloaded_from(&self, class: usize) -> Self {
        let mut form = Self {
            is_pooled: false,
            ..self.clone()
        };
        (form.classes[class..].iter_mut()).for_each(|c| c.is_overloaded = c.patience.is_none());
        form
    }
}

/// A summed tail is trusted once a chain twice as deep agrees with it, in moments up to `order`. The
/// `gap` is one less the tail's ratio.
pub(crate) fn sums_agree(shallower: &[f64], deeper: &[f64], order: u32, gap: f64) -> bool {
    let tolerance = 5.0 * TOLERANCE + ROUNDING * f64::from(order) / gap;
    (shallower.iter().zip(deeper)).all(|(a, b)| agree(*a, *b, tolerance))
}

fn agree(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a - b).abs() <= tolerance * a.min(b) + 1e-280
}

/// What is left of the rate that stands in for zero is zero, and its reciprocal is infinite.
pub(crate) fn limit_of_rare(value: f64) -> f64 {
    const TRACE: f64 = VANISHING_RATE * 1e30;
    match value {
        ..TRACE => 0.0,
        _ if value * TRACE > 1.0 => f64::INFINITY,
        _ => value,
    }
}
