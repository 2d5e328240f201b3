//! Where to cut off the lines and orbits of a chain of groups. The bounds depend on the point alone.

use fuzzyq_queue::{Kind, Measure, Queue};

use super::form::{GroupsForm, covered, first};
use super::law::GroupsLaw;
use super::tagged::{horizon, ignores_all_others};
use crate::truncation::{LONG_LINE, TOLERANCE, rung, share_beyond, tolerance_for};

/// Where a line or an orbit is first cut off.
const FIRST_BOUND: u32 = 8;

/// What the measures ask of a truncation.
pub(super) struct Truncation<'a> {
    form: &'a GroupsForm,
    measures: &'a [Measure],
    /// The length that each line must be able to reach, for a measure to see what it counts.
    floor: u32,
    /// The highest moment.
    pub(super) order: u32,
    /// The line whose tail can be summed.
    summable: Option<usize>,
}

impl<'a> Truncation<'a> {
    pub(super) fn new(queue: &Queue<f64>, form: &'a GroupsForm, measures: &'a [Measure]) -> Self {
        let last_step = form.balking.last().copied().unwrap_or(0);
        let (mut floor, mut order) = (0, 1);
        for measure in measures {
            let present = match measure.kind {
                Kind::Exactly(n) | Kind::MoreThan(n) | Kind::FactorialMoment(n) => {
                    n.saturating_add(1)
                }
                Kind::Blocked => form.capacity.unwrap_or(last_step),
                _ => 0,
            };
            // The cast leaves 0 where the servers can hold them all.
            floor = floor
                .max((f64::from(present) - measure.class.map_or(form.places(), |_| 0.0)) as u32);
            order = order.max(measure.kind.traits().order);
        }

        let allows_a_sum = |measure: &Measure| {
            let mut lines = form
                .lines
                .iter()
                .filter(|&line| line & covered(measure.class) != 0);
            !matches!(measure.kind, Kind::FactorialMoment(_))
                && horizon(measure.kind)
                    .is_none_or(|h| lines.all(|&line| ignores_all_others(form, line, h)))
        };
        let demand = |line: usize| queue.patient_demand(first(form.lines[line]));
        let summable = (0..form.lines.len())
            .filter(|&line| {
                form.is_homogeneous(form.lines[line]) && form.lines[line] & form.endless == 0
            })
            .max_by(|&a, &b| demand(a).total_cmp(&demand(b)))
            .filter(|_| form.capacity.is_none() && measures.iter().all(allows_a_sum));
        Self {
            form,
            measures,
            floor,
            order,
            summable,
        }
    }

    pub(super) fn first_bounds(&self) -> Vec<u32> {
        let least = |dimension| match dimension < self.form.lines.len() {
            true => FIRST_BOUND.max(self.floor),
            false => FIRST_BOUND,
        };
        (0..self.form.dimensions())
            .map(|d| self.bound(d, least(d).into()))
            .collect()
    }

    /// If a line is better summed than listed, shortens its bound and gives its dimension.
    pub(super) fn shorten(&self, bounds: &mut [u32]) -> Option<usize> {
        let counted = self.measures.iter().map(|measure| match measure.kind {
            Kind::Exactly(n) | Kind::MoreThan(n) => n,
            _ => 0,
        });
        // The anchor lies past every number that a measure or an arrival tells from the next.
        let repeats_from = counted
            .chain(self.form.balking.last().copied())
            .max()
            .unwrap_or(0);
        let short = repeats_from.saturating_add(12).saturating_mul(2);
        let line = (self.summable)
            .filter(|&line| bounds[line] > LONG_LINE.max(short.saturating_mul(3)))?;
        bounds[line] = short.next_power_of_two();
        Some(line)
    }

    /// Raises each bound that leaves too much out of `law`, and says whether there was one.
    pub(super) fn deepen(&self, bounds: &mut [u32], law: &GroupsLaw) -> bool {
        let tolerance = self.tolerance(law);
        let mut is_short = false;
        for (dimension, bound) in bounds.iter_mut().enumerate() {
            let is_summed = law.summed.is_some_and(|summed| summed.line == dimension);
            let Some(cut_off) = law.cut_off(dimension).filter(|_| !is_summed) else {
                continue;
            };
            let times = law.time_by_level(dimension);
            let lost = cut_off.max(share_beyond(&times, 1, self.order));
            if lost > tolerance {
                // The levels needed if the last ratio held. Where it falls, as with patience, that is too many.
                let ratio = times[times.len() - 1] / times[times.len() - 2];
                let more = if ratio < 1.0 {
                    (tolerance / lost).ln() / ratio.ln()
                } else {
                    f64::INFINITY
                };
                let now = f64::from(*bound);
                let is_ordered = (self.form.lines.get(dimension))
                    .is_some_and(|&line| self.form.kinds_of_waiter(line) > 1);
                *bound = self.bound(
                    dimension,
                    now + if is_ordered {
                        1.0
                    } else {
                        more.clamp(1.0, now)
                    },
                );
                is_short = true;
            }
        }
        is_short
    }

    /// The share of customers that each bound may lose: less where a measure is a small probability of
    /// many present, and less again where a line near overload would miss their work.
    fn tolerance(&self, law: &GroupsLaw) -> f64 {
        let of_measure = |measure: &Measure| {
            let kind = match measure.kind {
                Kind::Exactly(n) | Kind::MoreThan(n) => Kind::MoreThan(n),
                Kind::Blocked => Kind::Blocked,
                kind => return tolerance_for(kind),
            };
            let chance = law.measure(Measure { kind, ..*measure });
            TOLERANCE * chance.filter(|&chance| chance > 0.0).unwrap_or(1.0)
        };
        self.measures
            .iter()
            .map(of_measure)
            .fold(TOLERANCE, f64::min)
            * law.rates.gap.max(1e-8)
    }

    /// A line as long as the room is never cut off.
    fn bound(&self, dimension: usize, least: f64) -> u32 {
        let room = self
            .form
            .capacity
            .filter(|_| dimension < self.form.lines.len());
        rung(least).min(room.unwrap_or(u32::MAX))
    }
}
