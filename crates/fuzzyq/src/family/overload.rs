//! Where in a cut the system is most congested, and whether it is overloaded there.
//!
//! That place is a corner unless an input pulls two ways, as one that raises both the arrival and
//! the service rate does. Then it is searched for, and may lie inside the cut.

use std::convert::Infallible;

use fuzzyq_fuzzy::{Extension, Interval, Level, Side, Trend, highest_level};
use fuzzyq_queue::{Measure, Queue, Stability};

use super::trend::congestion_trend;
use super::{Family, Quantity};
use crate::study::Symbol;

/// What to tell a user whose answer overload makes infinite.
pub(crate) const OVERLOAD_REMEDY: &str =
    "More servers, a `capacity` or `patience` would bound the line.";

/// Overload below this level touches only the edge of the supports.
const EDGE: f64 = 1e-9;

/// An end of a quantity's widest cut that is infinite.
#[derive(Clone, Copy)]
pub(crate) struct Pole {
    pub(crate) side: Side,
    /// Infinite, or `None` when the end rises so late that its integral is finite.
    pub(crate) expected_value: Option<f64>,
}

fn total_load(queue: &Queue<f64>) -> f64 {
    queue.demand(&queue.classes)
}

impl Family {
    /// The point of a cut at which the load is least, or greatest. If a class that the quantity
    /// covers is overloaded anywhere in the cut, it is so at the greatest.
    pub(crate) fn extreme_load(&self, quantity: Quantity, level: Level, side: Side) -> Vec<f64> {
        let overloaded = (self.overloads(quantity))
            .filter(|&(_, possibility)| side == Side::Upper && level.alpha() <= possibility)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        match overloaded {
            Some((class, _)) => self.worst_point_for(class, level),
            None => self.extreme_of(level, side, total_load),
        }
    }

    /// The extreme of a `gauge` that rises with congestion.
    fn extreme_of(&self, level: Level, side: Side, gauge: impl Fn(&Queue<f64>) -> f64) -> Vec<f64> {
        let trend = |input| self.through_fields(input, |role| Some(congestion_trend(role)));
        let trends = (0..self.inputs.len()).map(|input| trend(input).unwrap_or(Trend::Rising));
        let at =
            |point: &[f64]| Ok::<_, Infallible>(self.queue_at(point).as_ref().map_or(0.0, &gauge));
        let Ok((_, point)) =
            Extension::with_trends(&self.inputs, trends.collect(), at).locate(level, side);
        point
    }

    /// The most loaded queue of a cut.
    pub(super) fn heaviest_queue(&self, level: Level) -> Option<Queue<f64>> {
        self.queue_of_extreme_load(level, Side::Upper)
    }

    pub(super) fn queue_of_extreme_load(&self, level: Level, side: Side) -> Option<Queue<f64>> {
        self.queue_at(&self.extreme_of(level, side, total_load))
    }

    /// The point of a cut at which a class is overloaded, if it is at any.
    fn worst_point_for(&self, class: usize, level: Level) -> Vec<f64> {
        // The pole keeps a search going until it reaches a load that only touches 1.
        let congestion = |queue: &Queue<f64>| match queue.stability(class) {
            Stability::Overloaded => f64::INFINITY,
            _ => (1.0 - queue.patient_demand(class))
                .max(f64::EPSILON)
                .recip(),
        };
        self.extreme_of(level, Side::Upper, congestion)
    }

    fn worst_queue_for(&self, class: usize, level: Level) -> Option<Queue<f64>> {
        self.queue_at(&self.worst_point_for(class, level))
    }

    /// The share of the servers' time that is to spare at the heaviest point of a cut.
    pub(crate) fn spare_capacity(&self, level: Level) -> f64 {
        (self.heaviest_queue(level)).map_or(1.0, |queue| 1.0 - total_load(&queue))
    }

    /// Whether an end of a quantity's cut may grow like one over the spare capacity.
    pub(crate) fn may_have_pole(&self, quantity: Quantity, side: Side) -> bool {
        let grows = match quantity {
            Quantity::Measure(measure) => measure.kind.is_unbounded() && side == Side::Upper,
            Quantity::Formula(formula) => formula.measures().any(|m| m.kind.is_unbounded()),
            Quantity::Cost(_) | Quantity::Margin(_) => false,
        };
        grows && self.form().is_some_and(Queue::has_unbounded_line)
    }

    /// For each class, the possibility that it is known to be overloaded; `None` when no member is.
    fn overload(&self) -> &[Option<f64>] {
        let of_class = |envelope: &Queue<f64>, class| {
            let is_overloaded =
                |queue: &Queue<f64>| queue.stability(class) == Stability::Overloaded;
            if !is_overloaded(envelope) {
                return None;
            }
            let reaches = |level| {
                let worst = self.worst_queue_for(class, level);
                Ok::<_, Infallible>(worst.as_ref().is_some_and(is_overloaded))
            };
            let Ok(possibility) = highest_level(52, reaches);
            possibility
        };
        self.overload.get_or_init(|| match self.form() {
            Some(queue) => (0..queue.classes.len())
                .map(|class| of_class(queue, class))
                .collect(),
            None => Vec::new(),
        })
    }

    /// The levels below which one more class can be overloaded, and cuts may jump.
    pub(crate) fn overload_levels(&self) -> impl Iterator<Item = f64> {
        self.overload().iter().flatten().copied()
    }

    /// Each class that a quantity covers and that may be overloaded, with the possibility of that.
    fn overloads(&self, quantity: Quantity) -> impl Iterator<Item = (usize, f64)> {
        let is_covered = move |class| {
            let measures = self.measures(&[quantity]);
            measures.iter().any(|measure| measure.covers(class))
        };
        (self.overload().iter().enumerate())
            .filter_map(|(class, possibility)| Some((class, (*possibility)?)))
            .filter(move |&(class, _)| is_covered(class))
    }

    /// The possibility that some class that a quantity covers is overloaded, as it is reported.
    pub(crate) fn overload_possibility(&self, quantity: Quantity) -> Option<f64> {
        let greatest = self.overloads(quantity).map(|(_, p)| p).reduce(f64::max);
        greatest.map(|p| (p * 1e10).round() / 1e10)
    }

    /// Whether, and how, a quantity is known to be infinite in the supports.
    pub(crate) fn pole(&self, quantity: Quantity) -> Option<Pole> {
        let mut is_at_edge_only = true;
        let mut orders = Vec::new();
        for measure in self.measures(&[quantity]) {
            let covered = (0..self.overload().len()).filter(|&class| measure.covers(class));
            for class in covered {
                let queue = self.worst_queue_for(class, Level::At(0.0))?;
                if queue.structural_value(measure) == Some(f64::INFINITY) {
                    is_at_edge_only &= self.overload()[class].is_some_and(|level| level < EDGE);
                    orders.push((measure, self.order_of_pole(measure, class, &queue)));
                }
            }
        }
        // The quantity's range when each such measure is as large as it would be at `alpha`.
        let range_at = |alpha: f64| {
            let range_of = |&symbol: &Symbol| {
                let own = orders
                    .iter()
                    .filter(|pole| Symbol::Measure(pole.0) == symbol);
                let size = own.map(|pole| alpha.powf(-pole.1)).reduce(f64::max);
                size.map_or_else(|| self.symbol_range(symbol), Interval::point)
            };
            match quantity {
                Quantity::Measure(measure) => range_of(&Symbol::Measure(measure)),
                Quantity::Formula(formula) => {
                    let Ok(range) = formula.expression.evaluate(&mut Vec::new(), range_of);
                    range
                }
                Quantity::Cost(_) | Quantity::Margin(_) => Interval::EVERYTHING,
            }
        };
        let (side, limit) = match range_at(0.0) {
            range if range.lower == f64::INFINITY => (Side::Upper, f64::INFINITY),
            range if range.upper == f64::NEG_INFINITY => (Side::Lower, f64::NEG_INFINITY),
            _ => return None,
        };
        let [far, near] = [1e-20, 1e-30].map(|alpha| range_at(alpha).end(side.opposite()));
        let order = (near / far).log10() / 10.0;
        Some(Pole {
            side,
            expected_value: (!(is_at_edge_only && order < 0.9)).then_some(limit),
        })
    }

    /// The p for which a measure grows like α^-p towards an overload at the `edge` of the supports.
    /// A line that only a vanishing rate of patience leaves at exactly full load grows like one over
    /// the root of that rate (Ward and Glynn, 2003); any other, like one over the spare capacity.
    fn order_of_pole(&self, measure: Measure, class: usize, edge: &Queue<f64>) -> f64 {
        let inside = self.worst_queue_for(class, Level::At(EDGE));
        let is_held_by_patience = inside.is_some_and(|queue| queue.classes[class].gives_up());
        let of_line = if is_held_by_patience && edge.patient_demand(class) < 1.0 + 1e-12 {
            0.5
        } else {
            1.0
        };
        of_line * f64::from(measure.kind.order())
    }
}
