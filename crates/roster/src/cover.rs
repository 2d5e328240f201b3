//! The cheapest shifts that give each slot so many servers: Dantzig's integer programme (1954).

use fuzzyq_cost::searching;
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions, Variable};

use crate::catalogue::{Shift, ShiftCatalogue};

/// The most nodes of one branch and bound.
pub(crate) const MOST_NODES: u64 = 3000;
/// The solver's tolerances would let a shift so many times dearer than a whole roster blur its cost.
const FAR_DEARER: f64 = 1e3;

/// People on shifts.
#[derive(Debug, Clone, PartialEq)]
pub struct Roster {
    /// The servers that it was to give each slot.
    pub needs: Vec<u32>,
    /// For each shift of the catalogue.
    pub people: Vec<u32>,
    /// Of them all.
    pub cost: f64,
    /// No roster for the same needs costs less.
    pub bound: f64,
    /// Roughly what finding it took, by a count of operations.
    pub seconds: f64,
}

/// Why no roster was found for some needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Uncovered {
    /// No shift works in this slot.
    NoShift(usize),
    /// The most people allowed cannot staff this slot as well as those before it.
    TooFew(usize),
    /// The solver stopped with no roster, and with no proof that there is none.
    Unknown,
}

impl ShiftCatalogue {
    /// The cheapest roster with at least so many servers in each slot.
    ///
    /// # Errors
    /// When there is none, or none was found.
    pub fn cover(&self, needs: &[u32]) -> Result<Roster, Uncovered> {
        self.cover_within(needs, MOST_NODES)
    }

    pub(crate) fn cover_within(&self, needs: &[u32], nodes: u64) -> Result<Roster, Uncovered> {
        let has_shift = self.on_duty(&vec![1; self.shifts.len()]);
        if let Some(slot) = (0..self.slots()).find(|&p| needs[p] > 0 && has_shift[p] == 0) {
            return Err(Uncovered::NoShift(slot));
        }
        self.solve(needs, nodes).map_err(|is_impossible| {
            let slots: Vec<usize> = (0..self.slots()).collect();
            let is_staffed = |&last: &usize| {
                let early = (0..self.slots()).map(|p| if p <= last { needs[p] } else { 0 });
                self.solve(&early.collect::<Vec<_>>(), nodes).err() != Some(true)
            };
            match is_impossible {
                true => Uncovered::TooFew(slots.partition_point(is_staffed).min(self.slots() - 1)),
                false => Uncovered::Unknown,
            }
        })
    }

    /// The error says whether it is proven that there is no roster.
    fn solve(&self, needs: &[u32], nodes: u64) -> Result<Roster, bool> {
        let first = self.solve_without_dearer(f64::INFINITY, needs, nodes)?;
        if first.cost == 0.0
            || (self.shifts.iter()).all(|shift| shift.cost <= FAR_DEARER * first.cost)
        {
            return Ok(first);
        }
        let second = self.solve_without_dearer(first.cost, needs, nodes);
        Ok(second
            .ok()
            .filter(|second| second.cost <= first.cost)
            .unwrap_or(first))
    }

    /// The same with no shift that costs more than `dearest`.
    fn solve_without_dearer(
        &self,
        dearest: f64,
        needs: &[u32],
        nodes: u64,
    ) -> Result<Roster, bool> {
        let is_impossible = |error| matches!(error, microlp::Error::Infeasible);
        let (relaxed, variables) = self.programme(needs, dearest, |problem, cost, most| {
            problem.add_var(cost, (0.0, most.into()))
        });
        let relaxed = relaxed
            .solve()
            .map_err(is_impossible)?
            .into_solution()
            .map_err(|_| false)?;
        let (mut pivots, mut bound) = (
            relaxed.stats().lp_iterations,
            relaxed.objective() * self.cheapest(),
        );
        let rounded_up = variables
            .iter()
            .map(|&v| (relaxed.var_value(v) - 1e-6).ceil() as u32);
        let mut best = Some(self.thinned(rounded_up.collect(), needs))
            .filter(|people| self.staffs(people, needs));

        if best.as_ref().is_none_or(|people| {
            self.cost(people) > self.least_cost_from(bound) + self.tolerance(bound)
        }) {
            let (problem, variables) = self.programme(needs, dearest, |problem, cost, most| {
                problem.add_integer_var(cost, (0, most))
            });
            let mut options = SolveOptions::default();
            options.node_limit = Some(nodes);
            options.warm_start = (best.as_ref()).map(|people| {
                variables
                    .iter()
                    .zip(people)
                    .map(|(&v, &n)| (v, n.into()))
                    .collect()
            });
            match problem.solve_with(options) {
                Ok(outcome) => {
                    pivots += outcome.stats().lp_iterations + 5 * outcome.stats().nodes_solved;
                    let people = outcome.solution().map(|found| {
                        Vec::from_iter(variables.iter().map(|&v| found.var_value(v).round() as u32))
                    });
                    // The solver's word is taken only for a roster that passes in whole numbers.
                    if let Some(people) = people.filter(|people| self.staffs(people, needs)) {
                        let proven = if outcome.is_optimal() {
                            Some(self.cost(&people))
                        } else {
                            (outcome.stats().best_bound).map(|bound| bound * self.cheapest())
                        };
                        bound = bound.max(proven.unwrap_or(0.0));
                        best = best
                            .into_iter()
                            .chain([people])
                            .min_by(|a, b| self.cost(a).total_cmp(&self.cost(b)));
                    }
                }
                Err(error) if best.is_none() => return Err(is_impossible(error)),
                Err(_) => {}
            }
        }
        let people = best.ok_or(false)?;
        Ok(Roster {
            needs: needs.to_vec(),
            cost: self.cost(&people),
            bound: self.least_cost_from(bound).min(self.cost(&people)),
            seconds: searching::PIVOT
                * ((pivots + 50) * (self.shifts.len() + self.slots()) as u64) as f64,
            people,
        })
    }

    /// Its costs are in units of the cheapest shift's.
    fn programme(
        &self,
        needs: &[u32],
        dearest: f64,
        add: impl Fn(&mut Problem, f64, i32) -> Variable,
    ) -> (Problem, Vec<Variable>) {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let unit = self.cheapest();
        let variable = |shift: &Shift| {
            // More than its busiest slot needs would be of no use.
            let most = shift.slots.iter().map(|&p| self.people_for(needs[p])).max();
            match most.filter(|_| shift.cost <= dearest) {
                Some(most) => add(
                    &mut problem,
                    shift.cost / unit,
                    most.min(i32::MAX as u32) as i32,
                ),
                None => add(&mut problem, 0.0, 0),
            }
        };
        let variables: Vec<Variable> = self.shifts.iter().map(variable).collect();
        let sum = |counts: &dyn Fn(&Shift) -> bool| -> Vec<(Variable, f64)> {
            let counted = self
                .shifts
                .iter()
                .zip(&variables)
                .filter(|(shift, _)| counts(shift));
            counted.map(|(_, &variable)| (variable, 1.0)).collect()
        };
        for (slot, &need) in needs.iter().enumerate().filter(|(_, need)| **need > 0) {
            problem.add_constraint(
                sum(&|s| s.slots.contains(&slot)),
                ComparisonOp::Ge,
                self.people_for(need).into(),
            );
        }
        for (kind, most) in self.most.iter().enumerate() {
            if let Some(most) = *most {
                problem.add_constraint(sum(&|s| s.kind == kind), ComparisonOp::Le, most.into());
            }
        }
        (problem, variables)
    }

    /// Without anyone whom the needs can spare, the dearest first.
    fn thinned(&self, mut people: Vec<u32>, needs: &[u32]) -> Vec<u32> {
        let mut on_duty = self.on_duty(&people);
        let mut order: Vec<usize> = (0..people.len()).collect();
        order.sort_by(|&a, &b| self.shifts[b].cost.total_cmp(&self.shifts[a].cost));
        for shift in order {
            let slots = &self.shifts[shift].slots;
            let spare = slots
                .iter()
                .map(|&p| on_duty[p].saturating_sub(self.people_for(needs[p])));
            let spare = spare.fold(people[shift], u32::min);
            people[shift] -= spare;
            slots.iter().for_each(|&slot| on_duty[slot] -= spare);
        }
        people
    }

    /// The least that a roster can cost, at or above a bound. Its cost is a multiple of any unit that
    /// divides those of the shifts, and Euclid's algorithm proposes one.
    fn least_cost_from(&self, bound: f64) -> f64 {
        let (least, costs) = (
            self.tolerance(0.0),
            self.shifts.iter().map(|shift| shift.cost),
        );
        let rest = |a: f64, b: f64| (a - b * (a / b).round()).abs();
        let divisor = |mut a: f64, mut b: f64| {
            while b > least {
                (a, b) = (b, rest(a, b));
            }
            a
        };
        let unit = costs.clone().fold(0.0, divisor);
        match costs.clone().all(|cost| rest(cost, unit) <= 1e-13 * cost) {
            true => bound
                .max(unit * ((bound - self.tolerance(bound)) / unit - 1e-6).ceil())
                .max(0.0),
            false => bound.max(0.0),
        }
    }
}
