//! Where to cut off each line. The bounds depend on the point alone, and never on what was solved
//! before it, so neither can a result.

use fuzzyq_queue::{Batch, Discipline, Kind, Measure, Servers};

use crate::coxian::Coxian;
use crate::form::{ClassId, Form};
use crate::law::Law;
use crate::point::Point;
use crate::tagged::{self, Horizon};

/// The relative error allowed of each cut.
pub(crate) const TOLERANCE: f64 = 1e-9;
/// The logarithm of the least ratio that a float holds.
const LN_LEAST: f64 = -745.0;
/// Past these bounds, it is quicker to sum the tail of a line, and of an orbit, than to list it.
pub(crate) const LONG_LINE: u32 = 100;
const LONG_ORBIT: u32 = 2048;

/// What the measures ask of a truncation.
pub(crate) struct Truncation<'a> {
    point: Point<'a>,
    /// For each class that never gives up, its load as a share of the most that it could have.
    loads: &'a [f64],
    /// The level from which on the mass must be right in relative terms.
    floor: u32,
    /// The highest moment.
    pub(crate) order: u32,
    tolerance: f64,
    /// The dimension whose tail can be summed.
    summable: Option<usize>,
}

impl<'a> Truncation<'a> {
    pub(crate) fn new(point: Point<'a>, loads: &'a [f64], measures: &[Measure]) -> Self {
        let form = point.form;
        let is_work_conserving =
            form.retrial.is_none() && form.vacation.is_none() && !form.serves_all_at_once();
        let seated = if is_work_conserving {
            form.servers.count() as u32
        } else {
            0
        };
        let batches = form.classes.iter().map(|class| match class.batch {
            Batch::Fixed(size) => size,
            Batch::Geometric(()) => 1,
        });
        // Shared servers are counted in the level, which does not repeat until they are all busy.
        let shared = match (form.discipline, form.servers) {
            (Discipline::Shared, Servers::Finite(count)) => count,
            _ => 0,
        };
        let mut floor = batches.fold(form.start_at.max(shared), u32::max);
        floor = floor.max(form.balking.last().map_or(0, |&from| from));
        let (mut order, mut tolerance, mut summable) = (1, TOLERANCE, longest_dimension(form));
        for measure in measures {
            let thinned = measure.class.filter(|_| form.is_pooled);
            let mut reach = |present: u32| {
                let level = match measure.class {
                    Some(k) if form.is_pooled => (f64::from(present) / point.pool_share(k)) as u32,
                    Some(_) => present,
                    None => present.saturating_sub(seated),
                };
                floor = floor.max(level.saturating_add(1));
            };
            match measure.kind {
                Kind::Exactly(n) | Kind::MoreThan(n) => reach(n),
                Kind::Transition(from, to) => reach(from.max(to) + 1),
                Kind::Blocked => floor = floor.max(form.capacity.unwrap_or(0)),
                Kind::FactorialMoment(k) => {
                    reach(k);
                    order = order.max(k);
                }
                Kind::SojournMoment(k) => order = order.max(k),
                _ => {}
            }
            tolerance = tolerance.min(tolerance_for(measure.kind));
            let counts = matches!(
                measure.kind,
                Kind::Exactly(_) | Kind::MoreThan(_) | Kind::FactorialMoment(_)
            );
            let is_overtaken = Horizon::of(form, measure.kind)
                .is_some_and(|h| !tagged::ignores_those_behind(form, h));
            if is_overtaken || (counts && thinned.is_some()) {
                summable = None;
            }
        }
        Self {
            point,
            loads,
            floor,
            order,
            tolerance,
            summable,
        }
    }

    /// Bounds that are likely to be enough.
    pub(crate) fn first_bounds(&self) -> Vec<u32> {
        let dimensions = 0..self.point.form.dimensions();
        dimensions.map(|d| self.rung(self.guess(d))).collect()
    }

    /// If a line is better summed than listed, shortens its bound and gives its dimension.
    pub(crate) fn shorten(&self, bounds: &mut [u32]) -> Option<usize> {
        let long = self.point.form.retrial.map_or(LONG_LINE, |_| LONG_ORBIT);
        let short = self.floor.saturating_add(12).saturating_mul(2);
        let dimension = self
            .summable
            .filter(|&d| bounds[d] > long.max(short.saturating_mul(3)))?;
        bounds[dimension] = short.next_power_of_two();
        Some(dimension)
    }

    /// Raises each bound that leaves too much out of `law`, and says whether there was one.
    pub(crate) fn deepen(&self, bounds: &mut [u32], law: &Law, summed: Option<usize>) -> bool {
        let mut is_short = false;
        for (dimension, bound) in bounds.iter_mut().enumerate() {
            if summed == Some(dimension) || !law.space.is_cut_off(dimension) {
                continue;
            }
            let mut masses = vec![0.0; *bound as usize + 1];
            for (&level, time) in law.space.levels[dimension].iter().zip(&law.time) {
                masses[level as usize] += time;
            }
            // A batch can overflow even though no time is spent at the bound.
            let lost = (law.cut_off(dimension)).max(share_beyond(&masses, self.floor, self.order));
            let tolerance = self.tolerance_of(dimension);
            if lost > tolerance {
                let growth = 1.05 * tolerance.ln() / lost.min(0.5).ln();
                *bound =
                    self.rung((f64::from(*bound) * growth.min(3.0)).max(f64::from(*bound) + 1.0));
                is_short = true;
            }
        }
        is_short
    }

    /// Work that is lost of one class is missed by a lower one, the more as that nears overload.
    fn tolerance_of(&self, dimension: usize) -> f64 {
        let is_patient = |&k: &usize| self.point.form.classes[k].patience.is_none();
        let lower = (dimension + 1..self.point.form.dimensions()).filter(is_patient);
        let spare = lower
            .map(|k| 1.0 - self.loads[k])
            .filter(|&spare| spare > 0.0);
        self.tolerance * spare.fold(1.0, f64::min).max(1e-8)
    }

    fn rung(&self, least: f64) -> u32 {
        rung(least).min(self.point.form.room())
    }

    /// The bound that a birth-and-death process of like load and variability would need.
    fn guess(&self, dimension: usize) -> f64 {
        let Point { queue, form, .. } = self.point;
        let line_classes = || {
            (0..form.classes.len()).filter(|&k| {
                form.dimension_of(k as ClassId) == dimension && !form.classes[k].is_overloaded
            })
        };
        let Some(first) = line_classes().next() else {
            return 0.0;
        };
        let (class, servers) = (&queue.classes[first], queue.server_count());
        let flow: f64 = line_classes().map(|k| self.point.flow(k)).sum();
        let work = line_classes()
            .map(|k| self.point.flow(k) * queue.classes[k].service.mean())
            .sum::<f64>();
        let hold = work / flow * queue.completion_factor();
        let patience = line_classes()
            .map(|k| queue.classes[k].patience.map_or(0.0, |p| p.rate()))
            .fold(f64::MAX, f64::min);
        let higher = if form.ranks_classes() {
            queue.demand(&queue.classes[..first])
        } else {
            0.0
        };
        let variability = class.arrival.shape.variability() + class.service.shape.variability();
        let pace = (2.0 / variability).min(1.5) / (1.0 + class.batch.mean_ahead());
        let ratio = |level: f64| {
            let members = (form.population).map_or(1.0, |n| (f64::from(n) - level).max(0.0));
            let plain = if form.serves_all_at_once() && level < servers {
                members * flow * hold / level
            } else if patience == 0.0
                && form.room() == u32::MAX
                && self.loads[first] > 0.0
                && flow > 1e-50
            {
                self.loads[first]
            } else {
                members * flow / ((1.0 - higher).max(1e-3) * servers / hold + level * patience)
            };
            plain
                * queue
                    .retrial
                    .map_or(1.0, |r| 1.0 + flow * r.mean() / (servers * level))
        };

        let allowed = self.tolerance_of(dimension).ln();
        let (mut level, mut ln_mass, mut peak, mut kept) = (1.0, 0.0, 0.0, f64::NEG_INFINITY);
        while level < f64::from(form.room()) && ln_mass > peak + LN_LEAST {
            let weighted = ln_mass + f64::from(self.order) * f64::ln(level);
            if level >= f64::from(self.floor) {
                kept = kept.max(weighted);
            }
            if weighted < kept + allowed + 1.0 {
                break;
            }
            let step = 1.0 + (level / 8.0).floor();
            ln_mass += step * pace * ratio(level + step / 2.0).ln();
            (level, peak) = (level + step, f64::max(peak, ln_mass));
        }
        level
    }
}

/// The relative error that a measure allows of each cut. A far quantile needs less.
pub(crate) fn tolerance_for(kind: Kind) -> f64 {
    (kind.quantile()).map_or(TOLERANCE, |q| TOLERANCE.min(TOLERANCE * 10.0 * (1.0 - q)))
}

/// The next bound of a fixed series, so that nearby points share a state space.
pub(crate) fn rung(least: f64) -> u32 {
    ((3.0 * least.max(2.0).log2()).ceil() / 3.0).exp2().ceil() as u32
}

/// Given the mass of each level up to a bound, roughly the moment of some `order` that lies past the
/// bound, over that which lies between `floor` and it.
pub(crate) fn share_beyond(masses: &[f64], floor: u32, order: u32) -> f64 {
    let bound = masses.len() as u32 - 1;
    let weighted = |level: u32| masses[level as usize] * f64::from(level).powi(order as i32);
    // The sum of no levels is -0, which would make what lies beyond them seem less than nothing.
    let kept = (floor..=bound).map(weighted).sum::<f64>() + 0.0;
    let beyond = weighted(bound) * reach_of_tail(f64::from(bound));
    if beyond > 0.0 { beyond / kept } else { 0.0 }
}

/// Roughly the mass past a bound, over that at it, once that is small.
fn reach_of_tail(bound: f64) -> f64 {
    (bound / 20.0).max(1.0)
}

/// The dimension that grows without end as the load nears 1, if its customers are all alike.
fn longest_dimension(form: &Form) -> Option<usize> {
    let class = (form.classes.iter())
        .rposition(|class| class.patience.is_none() && !class.is_overloaded)?;
    let is_alike = form.classes.len() == 1 || form.is_pooled || form.ranks_classes();
    let is_memoryless = form
        .retrial
        .is_none_or(|retrial| retrial == Coxian::EXPONENTIAL);
    let has_phases_in_level =
        form.serves_all_at_once() && form.classes[class].service != Coxian::EXPONENTIAL;
    let is_unbounded = form.room() == u32::MAX && form.servers != Servers::Infinite;
    (is_alike && is_memoryless && is_unbounded && !has_phases_in_level)
        .then(|| form.dimension_of(class as ClassId))
}
