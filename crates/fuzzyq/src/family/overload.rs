//! Where in a cut the system is most congested, and whether it is overloaded there.
//!
//! That place is a corner unless an input pulls two ways, as one that raises both the arrival and
//! the service rate does. Then it is searched for, and may lie inside the cut.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fuzzyq_fuzzy::{Extension, Interval, Level, Side, Trend, highest_level};
use fuzzyq_model::{ClassAtStation, StructuralAnalysis};
use fuzzyq_queue::{Measure, Stability};
use fuzzyq_study::Symbol;
use fuzzyq_text::round_decimals;

use super::layout::MOST_FOR_A_LATTICE;
use super::trend::trend_of;
use super::{Family, Quantity};

/// What to tell a user whose answer overload makes infinite.
pub(crate) const OVERLOAD_REMEDY: &str =
    "More servers, a `capacity` or `patience` would bound the line.";

/// The decimals of a possibility of overload. Those beyond hold only the rounding of the loads.
pub(super) const POSSIBILITY_PLACES: u8 = 10;
/// Overload below this level touches only the edge of the supports.
const EDGE: f64 = 1e-9;

/// An end of a quantity's widest cut that is infinite.
#[derive(Clone, Copy)]
pub(crate) struct Pole {
    pub(crate) side: Side,
    /// Infinite, or `None` when the end rises so late that its integral is finite.
    pub(crate) expected_value: Option<f64>,
}

/// A cut's point of least or of greatest load, and the model there.
type Extreme = (Vec<f64>, Option<Arc<StructuralAnalysis>>);

/// What has been worked out of a family. A clone knows nothing, since it is made to be changed.
#[derive(Debug, Default)]
pub(super) struct Known {
    /// The lines that are known to be overloaded in some member, each with the possibility of that.
    overload: OnceLock<Vec<(ClassAtStation, f64)>>,
    /// By the bits of α, whether the level is just above it, and the side.
    extremes: Mutex<HashMap<(u64, bool, bool), Extreme>>,
}

impl Clone for Known {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Family {
    /// The point of a cut at which the load is least, or greatest. If a line that the quantity
    /// covers is overloaded anywhere in the cut, it is so at the greatest.
    pub(crate) fn extreme_load(&self, quantity: Quantity, level: Level, side: Side) -> Vec<f64> {
        let overloaded = (self.overloads(quantity))
            .filter(|&(_, possibility)| side == Side::Upper && level.alpha() <= possibility)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        match overloaded {
            Some((line, _)) => self.worst_point_for(line, level),
            None => self.of_extreme_load(level, side).0,
        }
    }

    /// The extreme of a `score` that rises with the load on one line, or on any.
    fn extreme_of(
        &self,
        level: Level,
        side: Side,
        line: Option<ClassAtStation>,
        score: impl Fn(&StructuralAnalysis) -> f64,
    ) -> Vec<f64> {
        let at = |point: &[f64]| self.analysis_at(point).as_ref().map_or(0.0, &score);
        self.locate_load(level, side, line, at).1
    }

    /// How the load on one line, or on any, moves with each input.
    pub(super) fn trends_of_load(&self, line: Option<ClassAtStation>) -> Vec<Trend> {
        let with = |role| {
            Some(trend_of(
                self.analysis.as_ref()?.response_of_load(line, role),
            ))
        };
        let trend = |input| self.through_fields(input, with).unwrap_or(Trend::Rising);
        (0..self.inputs.len()).map(trend).collect()
    }

    /// The extreme of a function of the point that moves as that load does, and its place.
    pub(super) fn locate_load(
        &self,
        level: Level,
        side: Side,
        line: Option<ClassAtStation>,
        load: impl Fn(&[f64]) -> f64,
    ) -> (f64, Vec<f64>) {
        let trends = self.trends_of_load(line);
        let searched = trends
            .iter()
            .filter(|&&trend| trend == Trend::Unknown)
            .count();
        let at = |point: &[f64]| Ok::<_, Infallible>(load(point));
        let mut extension = Extension::with_trends(&self.inputs, trends, at);
        if searched > MOST_FOR_A_LATTICE {
            extension = extension.descending(&self.plain_layout(), &|| true);
        }
        let Ok(found) = extension.locate(level, side);
        found
    }

    pub(super) fn of_extreme_load(&self, level: Level, side: Side) -> Extreme {
        let key = (
            level.alpha().to_bits(),
            matches!(level, Level::Above(_)),
            side == Side::Upper,
        );
        let mut known = self
            .known
            .extremes
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let find = || {
            let point = self.extreme_of(level, side, None, StructuralAnalysis::load);
            let analysis = self.analysis_at(&point).map(Arc::new);
            (point, analysis)
        };
        known.entry(key).or_insert_with(find).clone()
    }

    /// The most loaded model of a cut.
    pub(super) fn heaviest(&self, level: Level) -> Option<Arc<StructuralAnalysis>> {
        self.of_extreme_load(level, Side::Upper).1
    }

    /// The point of a cut at which a line is overloaded, if it is at any.
    fn worst_point_for(&self, line: ClassAtStation, level: Level) -> Vec<f64> {
        // The pole keeps a search going until it reaches a load that only touches 1.
        let congestion = |analysis: &StructuralAnalysis| match analysis.stability(line) {
            Stability::Overloaded => f64::INFINITY,
            _ => (1.0 - analysis.patient_demand(line))
                .max(f64::EPSILON)
                .recip(),
        };
        self.extreme_of(level, Side::Upper, Some(line), congestion)
    }

    fn worst_for(&self, line: ClassAtStation, level: Level) -> Option<StructuralAnalysis> {
        self.analysis_at(&self.worst_point_for(line, level))
    }

    /// The share of the busiest servers' time that is to spare at the heaviest point of a cut.
    pub(crate) fn spare_capacity(&self, level: Level) -> f64 {
        self.heaviest(level)
            .map_or(1.0, |analysis| 1.0 - analysis.load())
    }

    /// Whether an end of a quantity's cut may grow like one over the spare capacity.
    pub(crate) fn may_have_pole(&self, quantity: Quantity, side: Side) -> bool {
        let grows = match quantity {
            Quantity::Measure(measure) => measure.kind.is_unbounded() && side == Side::Upper,
            Quantity::Formula(formula) => formula.measures().any(|m| m.kind.is_unbounded()),
            Quantity::Cost(_) | Quantity::Margin(_) => false,
        };
        grows
            && self
                .analysis
                .as_ref()
                .is_some_and(StructuralAnalysis::has_unbounded_line)
    }

    /// The lines that are known to be overloaded in some member, each with the possibility of that.
    pub(super) fn overload(&self) -> &[(ClassAtStation, f64)] {
        let possibility = |line: ClassAtStation| {
            let reaches = |level| {
                let worst = self.worst_for(line, level);
                Ok::<_, Infallible>(
                    worst.is_some_and(|worst| worst.stability(line) == Stability::Overloaded),
                )
            };
            let Ok(possibility) = highest_level(f64::MANTISSA_DIGITS - 1, reaches);
            Some((line, possibility?))
        };
        self.known.overload.get_or_init(|| {
            let suspects = (self.analysis.iter()).flat_map(|worst_case| {
                worst_case
                    .lines()
                    .filter(|&line| worst_case.may_be_overloaded(line))
            });
            suspects.filter_map(possibility).collect()
        })
    }

    /// The levels below which one more line can be overloaded, and cuts may jump.
    pub(crate) fn overload_levels(&self) -> impl Iterator<Item = f64> {
        self.overload().iter().map(|&(_, possibility)| possibility)
    }

    fn covers(&self, measure: Measure, line: ClassAtStation) -> bool {
        (self.analysis.as_ref()).is_some_and(|worst_case| worst_case.covers(measure, line))
    }

    /// Each line that a quantity covers and that may be overloaded, with the possibility of that.
    fn overloads(&self, quantity: Quantity) -> impl Iterator<Item = (ClassAtStation, f64)> {
        let is_covered = move |&(line, _): &(ClassAtStation, f64)| {
            (self.measures(&[quantity]).iter()).any(|&measure| self.covers(measure, line))
        };
        self.overload().iter().copied().filter(is_covered)
    }

    /// The possibility that some line that a quantity covers is overloaded, as it is reported.
    pub(crate) fn overload_possibility(&self, quantity: Quantity) -> Option<f64> {
        let greatest = self.overloads(quantity).map(|(_, p)| p).reduce(f64::max);
        greatest.map(|p| round_decimals(p, POSSIBILITY_PLACES))
    }

    /// Whether, and how, a quantity is known to be infinite in the supports.
    pub(crate) fn pole(&self, quantity: Quantity) -> Option<Pole> {
        let mut is_at_edge_only = true;
        let mut orders = Vec::new();
        for measure in self.measures(&[quantity]) {
            for line in self
                .analysis
                .as_ref()?
                .lines()
                .filter(|&line| self.covers(measure, line))
            {
                let possibility = self
                    .overload()
                    .iter()
                    .find(|&&(known, _)| known == line)
                    .map(|&(_, possibility)| possibility);
                // A queue's wait can also be endless for want of arrivals.
                if possibility.is_none() && self.queue().is_none() {
                    continue;
                }
                let worst = self.worst_for(line, Level::At(0.0))?;
                if worst.structural_value(measure) == Some(f64::INFINITY) {
                    is_at_edge_only &= possibility.is_some_and(|level| level < EDGE);
                    orders.push((measure, self.order_of_pole(measure, line, &worst)));
                }
            }
        }
        // The quantity's range when each such measure is as large as it would be at `alpha`.
        let range_at = |alpha: f64| {
            let range_of = |&symbol: &Symbol| {
                let poles = orders
                    .iter()
                    .filter(|pole| Symbol::Measure(pole.0) == symbol);
                let size = poles.map(|pole| alpha.powf(-pole.1)).reduce(f64::max);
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
        // The end grows like α to the minus `order`, whose integral is finite only well below 1.
        let order = (near / far).log10() / 10.0;
        Some(Pole {
            side,
            expected_value: (!(is_at_edge_only && order < 0.9)).then_some(limit),
        })
    }

    /// The p for which a measure grows like α^-p towards an overload at the `edge` of the supports.
    /// A line that only a vanishing rate of patience leaves at exactly full load grows like one over
    /// the root of that rate (Ward and Glynn, 2003); any other, like one over the spare capacity.
    fn order_of_pole(
        &self,
        measure: Measure,
        line: ClassAtStation,
        edge: &StructuralAnalysis,
    ) -> f64 {
        let inside = self.worst_for(line, Level::At(EDGE));
        let is_held_by_patience = inside.is_some_and(|analysis| analysis.gives_up(line));
        let of_line = if is_held_by_patience && edge.patient_demand(line) < 1.0 + 1e-12 {
            0.5
        } else {
            1.0
        };
        of_line * f64::from(measure.kind.traits().order)
    }
}
