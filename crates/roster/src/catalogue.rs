//! The shifts to choose from, and the servers that people on them make.

use serde::{Deserialize, Serialize};

/// What rounding may take from a whole number of people.
const ROUNDING: f64 = 1e-9;

/// The shifts to choose from.
///
/// They staff some pools of servers, such as the stations of a network. One pool in one period is a
/// *slot*. A list of slots has all the periods of the first pool, then all those of the next.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ShiftCatalogue {
    /// At least one.
    pub pools: usize,
    /// The periods of the day.
    pub periods: usize,
    /// At least one.
    pub shifts: Vec<Shift>,
    /// For each kind of shift, the most people on it, at all its starts and in all pools together.
    pub most: Vec<Option<u32>>,
    /// The share of the people on a shift who are not serving.
    pub shrinkage: f64,
}

/// One kind of shift, from one start, in one pool.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Shift {
    /// Its kind.
    pub kind: usize,
    /// Those in which it works.
    pub slots: Vec<usize>,
    /// That of one person; above zero.
    pub cost: f64,
}

impl ShiftCatalogue {
    /// One shift for each slot, so that any numbers can be had. Each pool has its cost for a period.
    pub fn of_slots(costs: &[f64], periods: usize, shrinkage: f64) -> Self {
        let shift = |slot: usize| Shift {
            kind: 0,
            slots: vec![slot],
            cost: costs[slot / periods],
        };
        Self {
            pools: costs.len(),
            periods,
            shifts: (0..costs.len() * periods).map(shift).collect(),
            most: vec![None],
            shrinkage,
        }
    }

    /// The same with only the shifts of some pools, and the number here of each that is kept.
    pub fn restricted_to(&self, pools: &[bool]) -> (Self, Vec<usize>) {
        let is_kept = |&shift: &usize| pools[self.pool_of(shift)];
        let kept = Vec::from_iter((0..self.shifts.len()).filter(is_kept));
        let shifts = kept
            .iter()
            .map(|&shift| self.shifts[shift].clone())
            .collect();
        (
            Self {
                shifts,
                ..self.clone()
            },
            kept,
        )
    }

    /// The pool in which a shift works.
    pub fn pool_of(&self, shift: usize) -> usize {
        self.shifts[shift].slots[0] / self.periods
    }

    /// How many slots there are.
    pub fn slots(&self) -> usize {
        self.pools * self.periods
    }

    /// The slot of the same pool so many periods later, if the day has it or `repeats`.
    pub(crate) fn later(&self, slot: usize, periods: isize, repeats: bool) -> Option<usize> {
        let (count, period) = (self.periods as isize, slot % self.periods);
        let other = period as isize + periods;
        (repeats || (0..count).contains(&other))
            .then(|| slot - period + other.rem_euclid(count) as usize)
    }

    /// The least that one person costs in a slot, with each shift's cost spread over its slots.
    pub(crate) fn price(&self, slot: usize) -> f64 {
        let working = self
            .shifts
            .iter()
            .filter(|shift| shift.slots.contains(&slot));
        (working.map(|shift| shift.cost / shift.slots.len() as f64)).fold(f64::INFINITY, f64::min)
    }

    /// The people on duty in each slot.
    pub fn on_duty(&self, people: &[u32]) -> Vec<u32> {
        let mut on_duty = vec![0; self.slots()];
        for (shift, &people) in self.shifts.iter().zip(people) {
            shift.slots.iter().for_each(|&slot| on_duty[slot] += people);
        }
        on_duty
    }

    /// The whole servers that are left of them in each slot, after shrinkage.
    pub fn servers(&self, people: &[u32]) -> Vec<u32> {
        self.on_duty(people)
            .into_iter()
            .map(|people| self.servers_of(people))
            .collect()
    }

    fn servers_of(&self, people: u32) -> u32 {
        (f64::from(people) * (1.0 - self.shrinkage) + ROUNDING) as u32
    }

    /// The fewest people who leave so many servers, after shrinkage.
    pub fn people_for(&self, servers: u32) -> u32 {
        ((f64::from(servers) - ROUNDING) / (1.0 - self.shrinkage)).ceil() as u32
    }

    /// The most servers that each slot could have, if no other mattered.
    pub fn most_servers(&self) -> Vec<u32> {
        let of_slot = |slot: usize| {
            let works = |kind: usize| {
                (self.shifts.iter()).any(|s| s.kind == kind && s.slots.contains(&slot))
            };
            let kinds = (0..self.most.len()).filter(|&kind| works(kind));
            self.servers_of(kinds.fold(0, |sum: u32, kind| {
                sum.saturating_add(self.most[kind].unwrap_or(u32::MAX))
            }))
        };
        (0..self.slots()).map(of_slot).collect()
    }

    /// That of so many people on each shift.
    pub fn cost(&self, people: &[u32]) -> f64 {
        (self
            .shifts
            .iter()
            .zip(people)
            .map(|(shift, &people)| shift.cost * f64::from(people)))
        .sum()
    }

    pub(crate) fn is_allowed(&self, people: &[u32]) -> bool {
        let mut counts = vec![0; self.most.len()];
        (self.shifts.iter().zip(people)).for_each(|(shift, people)| counts[shift.kind] += people);
        (counts.iter().zip(&self.most)).all(|(&count, most)| most.is_none_or(|most| count <= most))
    }

    /// Whether some people keep to each shift's most, and give each slot at least what it needs.
    pub(crate) fn staffs(&self, people: &[u32], needs: &[u32]) -> bool {
        self.is_allowed(people)
            && self
                .servers(people)
                .iter()
                .zip(needs)
                .all(|(servers, need)| servers >= need)
    }

    pub(crate) fn cheapest(&self) -> f64 {
        (self.shifts.iter().map(|shift| shift.cost)).fold(f64::INFINITY, f64::min)
    }

    /// Costs this near each other are the same: they differ by the solver's rounding, or by a sum's.
    pub(crate) fn tolerance(&self, cost: f64) -> f64 {
        (1e-7 * self.cheapest()).max(1e-13 * cost)
    }
}
