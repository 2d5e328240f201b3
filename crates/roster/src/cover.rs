//! The cheapest shifts that give each period so many servers: Dantzig's integer programme (1954).

use fuzzyq_cost::searching;
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions, Variable};
use serde::{Deserialize, Serialize};

/// The most nodes of one branch and bound.
pub(crate) const MOST_NODES: u64 = 3000;
/// What rounding may take from a whole number of people.
const ROUNDING: f64 = 1e-9;
/// The solver's tolerances would let a shift so many times dearer than a whole roster blur its cost.
const FAR_DEARER: f64 = 1e3;

/// The shifts to choose from.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ShiftCatalogue {
    /// The periods of the day.
    pub periods: usize,
    /// At least one.
    pub shifts: Vec<Shift>,
    /// For each kind of shift, the most people on it, at all its starts together.
    pub most: Vec<Option<u32>>,
    /// The share of the people on a shift who are not serving.
    pub shrinkage: f64,
}

/// One kind of shift, from one start.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Shift {
    /// Its kind.
    pub kind: usize,
    /// Those in which it works.
    pub periods: Vec<usize>,
    /// That of one person; above zero.
    pub cost: f64,
}

/// People on shifts.
#[derive(Debug, Clone, PartialEq)]
pub struct Roster {
    /// The servers that it was to give each period.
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
    /// No shift works in this period.
    NoShift(usize),
    /// The most people allowed cannot staff this period as well as those before it.
    TooFew(usize),
    /// The solver stopped with no roster, and with no proof that there is none.
    Unknown,
}

impl ShiftCatalogue {
    /// One shift for each period, so that any numbers can be had.
    pub fn of_periods(periods: usize, cost: f64, shrinkage: f64) -> Self {
        let shift = |period| Shift {
            kind: 0,
            periods: vec![period],
            cost,
        };
        Self {
            periods,
            shifts: (0..periods).map(shift).collect(),
            most: vec![None],
            shrinkage,
        }
    }

    /// The people on duty in each period.
    pub fn on_duty(&self, people: &[u32]) -> Vec<u32> {
        let mut on_duty = vec![0; self.periods];
        for (shift, &people) in self.shifts.iter().zip(people) {
            shift
                .periods
                .iter()
                .for_each(|&period| on_duty[period] += people);
        }
        on_duty
    }

    /// The whole servers that are left of them in each period, after shrinkage.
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

    /// The most servers that each period could have, if no other mattered.
    pub fn most_servers(&self) -> Vec<u32> {
        let of_period = |period: usize| {
            let works = |kind: usize| {
                (self.shifts.iter()).any(|s| s.kind == kind && s.periods.contains(&period))
            };
            let kinds = (0..self.most.len()).filter(|&kind| works(kind));
            self.servers_of(kinds.fold(0, |sum: u32, kind| {
                sum.saturating_add(self.most[kind].unwrap_or(u32::MAX))
            }))
        };
        (0..self.periods).map(of_period).collect()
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

    fn is_allowed(&self, people: &[u32]) -> bool {
        let mut counts = vec![0; self.most.len()];
        (self.shifts.iter().zip(people)).for_each(|(shift, people)| counts[shift.kind] += people);
        (counts.iter().zip(&self.most)).all(|(&count, most)| most.is_none_or(|most| count <= most))
    }

    /// Whether some people keep to each shift's most, and give each period at least what it needs.
    pub(crate) fn staffs(&self, people: &[u32], needs: &[u32]) -> bool {
        self.is_allowed(people)
            && self
                .servers(people)
                .iter()
                .zip(needs)
                .all(|(servers, need)| servers >= need)
    }

    /// The cheapest roster with at least so many servers in each period.
    ///
    /// # Errors
    /// When there is none, or none was found.
    pub fn cover(&self, needs: &[u32]) -> Result<Roster, Uncovered> {
        self.cover_within(needs, MOST_NODES)
    }

    pub(crate) fn cover_within(&self, needs: &[u32], nodes: u64) -> Result<Roster, Uncovered> {
        let has_shift = self.on_duty(&vec![1; self.shifts.len()]);
        if let Some(period) = (0..self.periods).find(|&p| needs[p] > 0 && has_shift[p] == 0) {
            return Err(Uncovered::NoShift(period));
        }
        self.solve(needs, nodes).map_err(|is_impossible| {
            let periods: Vec<usize> = (0..self.periods).collect();
            let is_staffed = |&last: &usize| {
                let early = (0..self.periods).map(|p| if p <= last { needs[p] } else { 0 });
                self.solve(&early.collect::<Vec<_>>(), nodes).err() != Some(true)
            };
            match is_impossible {
                true => {
                    Uncovered::TooFew(periods.partition_point(is_staffed).min(self.periods - 1))
                }
                false => Uncovered::Unknown,
            }
        })
    }

    /// The error says whether it is proven that there is no roster.
    fn solve(&self, needs: &[u32], nodes: u64) -> Result<Roster, bool> {
        let first = self.solve_without_dearer(f64::INFINITY, needs, nodes)?;
        if first.cost == 0.0 || (self.shifts.iter()).all(|own| own.cost <= FAR_DEARER * first.cost)
        {
            return Ok(first);
        }
        let second = self.solve_without_dearer(first.cost, needs, nodes);
        Ok(second
            .ok()
            .filter(|own| own.cost <= first.cost)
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
                * ((pivots + 50) * (self.shifts.len() + self.periods) as u64) as f64,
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
            // More than its busiest period needs would be of no use.
            let most = shift
                .periods
                .iter()
                .map(|&p| self.people_for(needs[p]))
                .max();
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
            let own = self
                .shifts
                .iter()
                .zip(&variables)
                .filter(|own| counts(own.0));
            own.map(|(_, &variable)| (variable, 1.0)).collect()
        };
        for (period, &need) in needs.iter().enumerate().filter(|own| *own.1 > 0) {
            problem.add_constraint(
                sum(&|s| s.periods.contains(&period)),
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
            let periods = &self.shifts[shift].periods;
            let spare = periods
                .iter()
                .map(|&p| on_duty[p].saturating_sub(self.people_for(needs[p])));
            let spare = spare.fold(people[shift], u32::min);
            people[shift] -= spare;
            periods.iter().for_each(|&period| on_duty[period] -= spare);
        }
        people
    }

    fn cheapest(&self) -> f64 {
        (self.shifts.iter().map(|shift| shift.cost)).fold(f64::INFINITY, f64::min)
    }

    /// Costs this near each other are the same: they differ by the solver's rounding, or by a sum's.
    pub(crate) fn tolerance(&self, cost: f64) -> f64 {
        (1e-7 * self.cheapest()).max(1e-13 * cost)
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
