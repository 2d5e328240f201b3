//! The judge as a search for a roster sees it: a margin for each period, at the inputs that are worst for it.
//!
//! Where those are not known beforehand, servers are judged at a few points only. A roster that passes
//! has the whole box searched for what breaks it, and any such point joins the few.
//!
//! A mix of groups has too many rosters for full runs. They are compared on short ones, and each that passes
//! is confirmed on fresh draws. Where those show that the short runs flatter a margin, it is discounted.

use std::collections::HashMap;
use std::ops::Range;

use fuzzyq_convergence::Estimate;
use fuzzyq_cost::budget;
use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_roster::{Grounds, Help};
use fuzzyq_study::{Condition, Rostering};

use super::judge::{Judge, RunLength};
use super::points::Points;
use crate::Error;
use crate::family::{Family, Quantity};
use crate::method::answers::too_narrow;
use crate::method::cuts::{CutFinder, End, Located, SolveOrSimulate, clearly_falls};
use crate::results::{self, TargetBand, rounded};

/// The levels and the weights of the three-point Gauss rule, by which rosters' expected costs are compared.
const COST_LEVELS: [(f64, f64); 3] = [
    (0.112_701_665_379_258, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_742, 5.0 / 18.0),
];

/// The conditions of each period, and then those of the whole day.
pub(super) fn conditions(judge: &Judge) -> Vec<Vec<Condition>> {
    let (goal, family) = (judge.goal, judge.family);
    let mut conditions = vec![Vec::new(); family.system().grid.map_or(0, |grid| grid.periods)];
    for condition in &goal.target {
        for question in family.by_period(&condition.question) {
            conditions[question.period.map_or(0, usize::from)].push(Condition {
                question,
                ..condition.clone()
            });
        }
    }
    conditions.push(goal.target.clone());
    conditions
}

pub(super) struct WorstCases<'a> {
    judge: &'a Judge<'a>,
    pub(super) conditions: &'a [Vec<Condition>],
    /// Which of those decide.
    deciding: Range<usize>,
    margins: Vec<Margin<'a>>,
    help: Help,
    /// The margins at the worst inputs known so far.
    points: Points<'a>,
    /// The cost of congestion at some inputs, and the weight of each in its expected value.
    costs: Points<'a>,
    weights: Vec<f64>,
    /// The reasons to distrust the values of the last search, and the ends that it did not finish.
    doubts: Vec<String>,
    unfinished: Vec<usize>,
    /// Whether the end of some margin must be searched for.
    is_searched: bool,
    /// Cleared if a margin may be too low, for want of work in a search for the best point.
    is_exact: bool,
    /// Whether the last search for what breaks a roster reached its limit of work.
    may_be_missed: bool,
    /// That of the draws on which the box is searched.
    seed: u64,
    /// The servers that were tried on fresh draws, each with their seed and the margins that they gave.
    retried: HashMap<Vec<u32>, (u64, Vec<f64>)>,
}

/// Some conditions of one period that are judged together.
struct Margin<'a> {
    /// The number of its period among those that decide.
    place: usize,
    quantity: Quantity<'a>,
    is_provable: bool,
    /// The most by which a short run was seen to overstate it, where that decided.
    discount: f64,
}

impl<'a> WorstCases<'a> {
    pub(super) fn new(
        judge: &'a Judge<'a>,
        rostering: &Rostering,
        conditions: &'a [Vec<Condition>],
    ) -> Self {
        let (goal, family) = (judge.goal, judge.family);
        let periods = rostering.catalogue.periods;
        let deciding = match rostering.is_for_the_day {
            true => periods..periods + 1,
            false => 0..periods,
        };
        let is_helped = |help: Help, condition: &Condition| match help {
            Help::Everywhere => family.proves_servers_help(condition),
            Help::InOwnPeriod => {
                !rostering.is_for_the_day && family.proves_own_servers_help(condition)
            }
            Help::Unproven => false,
        };
        let helped = |help| {
            goal.target
                .iter()
                .filter(|condition| is_helped(help, condition))
                .count()
        };
        let help = match [Help::Everywhere, Help::InOwnPeriod].map(helped) {
            [0, 0] => Help::Unproven,
            [everywhere, in_own] if everywhere < in_own => Help::InOwnPeriod,
            _ => Help::Everywhere,
        };
        let of_period = |(place, conditions): (usize, &'a Vec<Condition>)| {
            goal.together(conditions).map(move |part| Margin {
                place,
                quantity: Quantity::Margin(part),
                is_provable: part.iter().all(|condition| is_helped(help, condition)),
                discount: 0.0,
            })
        };
        let margins = Vec::from_iter(
            conditions[deciding.clone()]
                .iter()
                .enumerate()
                .flat_map(of_period),
        );

        // What is proven may depend on how the servers change, so a day of uneven ones stands for any.
        let uneven = Vec::from_iter((1..=rostering.catalogue.slots() as u32).rev());
        let (staffed, (level, side)) = (judge.staffed(&uneven), goal.deciding_end());
        let quantities = margins.iter().map(|margin| margin.quantity).collect();
        let length = if goal.sizes_groups() {
            RunLength::Rough
        } else {
            RunLength::Full
        };
        let mut points = Points::new(judge, quantities, judge.effort(length));
        for margin in &margins {
            points.add(staffed.likely_end(margin.quantity, level, side));
        }
        let (costs, weights) = cost_points(judge, &staffed);
        Self {
            judge,
            conditions,
            deciding,
            help,
            points,
            costs,
            weights,
            doubts: Vec::new(),
            unfinished: Vec::new(),
            is_searched: margins
                .iter()
                .any(|margin| !staffed.is_at_one_corner(margin.quantity)),
            is_exact: true,
            may_be_missed: false,
            seed: judge.seed,
            retried: HashMap::new(),
            margins,
        }
    }

    fn is_for_the_day(&self) -> bool {
        self.deciding.end == self.conditions.len()
    }

    /// Searches for each end. A descent by solving may take so many seconds.
    fn find(&mut self, family: &Family, ends: &[End], descent: f64) -> Result<Vec<Located>, Error> {
        let (judge, mut quantities) = (self.judge, Vec::from_iter(ends.iter().map(|end| end.0)));
        quantities.dedup();
        let effort = judge.effort(RunLength::Full);
        let mut finder =
            SolveOrSimulate::new(family, &quantities, effort, self.seed, judge.workers)
                .allowing(self.points.allowance(descent));
        let found = finder.ends(ends)?;
        self.points.is_simulated |= finder.has_simulated();
        self.points.seconds_spent += finder.seconds_spent();
        let unfinished = finder.unfinished();
        self.unfinished = (0..ends.len())
            .filter(|&i| unfinished.contains(&ends[i].0))
            .collect();
        self.doubts = finder.doubts();
        Ok(found)
    }

    /// Each margin at its deciding end, and the inputs there.
    fn search(&mut self, servers: &[u32]) -> Result<Vec<(f64, Vec<f64>)>, Error> {
        let (level, side) = self.judge.goal.deciding_end();
        let ends = Vec::from_iter(
            self.margins
                .iter()
                .map(|margin| (margin.quantity, level, side)),
        );
        let found = self.find(&self.judge.staffed(servers), &ends, budget::EXACT_DESCENT)?;
        self.may_be_missed = !self.unfinished.is_empty();
        Ok(found
            .into_iter()
            .map(|(estimate, point)| (estimate.value, point))
            .collect())
    }

    /// Each margin at the known point that decides it.
    fn at_the_points(&mut self, servers: &[u32]) -> Result<Vec<f64>, Error> {
        let (side, at_points) = (
            self.judge.goal.deciding_end().1,
            self.points.values(servers)?,
        );
        let extreme = |number: usize| {
            let signed = at_points.iter().map(|values| side.sign() * values[number]);
            side.sign() * signed.fold(f64::NAN, f64::min)
        };
        Ok((0..self.margins.len()).map(extreme).collect())
    }

    /// Whether some servers meet the target on draws that no others have had.
    fn confirms_afresh(&mut self, servers: &[u32]) -> Result<bool, Error> {
        if let Some((_, values)) = self.retried.get(servers) {
            return Ok(!values.iter().any(|&value| value < 0.0));
        }
        self.seed = (self.judge.on_fresh_draws(1 + self.retried.len() as u64)).seed;
        let found = self.search(servers)?;
        let values = Vec::from_iter(found.iter().map(|found| found.0));
        self.retried
            .insert(servers.to_vec(), (self.seed, values.clone()));
        let failing = found.into_iter().filter(|found| found.0 < 0.0);
        let Some((_, worst)) = failing.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(true);
        };
        self.points.add(worst);
        let known = self.at_the_points(servers)?;
        for ((margin, known), fresh) in self.margins.iter_mut().zip(known).zip(values) {
            if fresh < 0.0 && known >= 0.0 && (known - fresh).is_finite() {
                margin.discount = margin.discount.max(known - fresh);
            }
        }
        Ok(false)
    }

    /// For each period that decides, the least of its margins that `counts`.
    fn least(&mut self, servers: &[u32], counts: fn(&Margin) -> bool) -> Result<Vec<f64>, Error> {
        let (goal, side) = (self.judge.goal, self.judge.goal.deciding_end().1);
        let values: Vec<f64> = if let Some((_, values)) = self.retried.get(servers) {
            values.clone()
        } else if self.is_searched && side == Side::Upper && !goal.sizes_groups() {
            // A target that need hold only somewhere is not shown to fail by failing at a few points.
            let found = self.search(servers)?;
            self.is_exact &= !std::mem::take(&mut self.may_be_missed);
            found.into_iter().map(|(value, _)| value).collect()
        } else {
            let values = self.at_the_points(servers)?.into_iter().zip(&self.margins);
            values
                .map(|(value, margin)| value - margin.discount)
                .collect()
        };
        let mut least = vec![f64::INFINITY; self.deciding.len()];
        let is_deserted = self.is_for_the_day()
            && servers.iter().all(|&count| count == 0)
            && self.judge.family.left_unserved(servers).is_some();
        for (margin, value) in self
            .margins
            .iter()
            .zip(values)
            .filter(|(margin, _)| counts(margin))
        {
            // A period in which a simulation saw nobody has too few customers to staff for. But with
            // nobody on duty all day, a measure has no value for want of servers, and meets no target.
            let value = if is_deserted {
                value.max(f64::NEG_INFINITY)
            } else {
                value
            };
            least[margin.place] = least[margin.place].min(value);
        }
        Ok(least)
    }

    /// For each period and then the whole day, how it fares against each condition.
    pub(super) fn bands(&mut self, servers: &[u32]) -> Result<Vec<Vec<TargetBand>>, Error> {
        if let Some(&(seed, _)) = self.retried.get(servers) {
            self.seed = seed;
        }
        let mut ends: Vec<End> = Vec::new();
        for condition in self.conditions.iter().flatten() {
            let places = [
                (
                    self.judge.goal.deciding_end().0,
                    self.judge.goal.deciding_side(condition),
                ),
                (Level::At(0.0), Side::Lower),
                (Level::At(0.0), Side::Upper),
            ];
            ends.extend(
                places.map(|(level, side)| (Quantity::from(&condition.question), level, side)),
            );
        }
        let staffed = self.judge.staffed(servers);
        let cores: Vec<End> = ends.iter().step_by(3).copied().collect();
        let likeliest = self.find(&staffed.only(|input| input.likeliest())?, &cores, 0.0)?;
        let to_descend = match self.is_for_the_day() {
            true => budget::EXACT_DESCENT,
            false => budget::REPORTED_DESCENT
                .max(budget::REPORTED_DESCENT_SHARE * self.points.seconds_spent),
        };
        let found = self.find(&staffed, &ends, to_descend)?;
        let mut values = (found.as_chunks::<3>().0.iter()).zip(likeliest).zip(cores);
        let mut band = |condition: &Condition| {
            let (([deciding, lower, upper], likeliest), (quantity, _, side)) = values.next()?;
            let rising = match side {
                Side::Lower => [lower.0, deciding.0, likeliest.0, upper.0],
                Side::Upper => [lower.0, likeliest.0, deciding.0, upper.0],
            };
            if rising.iter().any(|estimate| estimate.value.is_nan()) {
                return None;
            }
            if staffed.is_at_one_corner(quantity) && clearly_falls(rising) {
                staffed.refute();
            }
            let values = rising.map(|Estimate { value, .. }| value);
            Some(TargetBand {
                measure: condition.question.label.clone(),
                bound: condition.bound,
                deciding: rounded(deciding.0.value),
                half_width: self
                    .points
                    .is_simulated
                    .then(|| rounded(deciding.0.half_width)),
                range: results::Range::new([
                    values.into_iter().fold(f64::INFINITY, f64::min),
                    likeliest.0.value,
                    values.into_iter().fold(f64::NEG_INFINITY, f64::max),
                ]),
            })
        };
        let of_period =
            |conditions: &Vec<Condition>| conditions.iter().filter_map(&mut band).collect();
        Ok(self.conditions.iter().map(of_period).collect())
    }

    /// The reasons to distrust the last roster that was confirmed, and the last bands.
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.doubts.clone();
        if self.may_be_missed {
            warnings.push("The search for the inputs that are worst for this roster reached its limit of work, so it may miss the target at some that were not tried.".to_owned());
        }
        let conditions: Vec<&Condition> = self.conditions.iter().flatten().collect();
        let questions = self
            .unfinished
            .iter()
            .map(|end| &conditions[end / 3].question);
        warnings.extend(too_narrow(&Vec::from_iter(questions), self.judge.family));
        warnings
    }
}

/// The points of least and of greatest load at a few levels, with their weights in an expected cost.
fn cost_points<'a>(judge: &'a Judge<'a>, staffed: &Family) -> (Points<'a>, Vec<f64>) {
    let cost = judge.goal.costs.map(Quantity::Cost);
    let mut points = Points::new(judge, Vec::from_iter(cost), judge.effort(RunLength::Rough));
    let mut weights = Vec::new();
    for (cost, (alpha, weight)) in cost
        .into_iter()
        .flat_map(|cost| COST_LEVELS.map(|level| (cost, level)))
    {
        for side in [Side::Lower, Side::Upper] {
            let point = staffed.extreme_load(cost, Level::At(alpha), side);
            match points.number_of(&point) {
                Some(known) => weights[known] += weight / 2.0,
                None => {
                    points.add(point);
                    weights.push(weight / 2.0);
                }
            }
        }
    }
    (points, weights)
}

impl fuzzyq_roster::Judge for WorstCases<'_> {
    type Error = Error;

    fn margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Error> {
        self.least(servers, |_| true)
    }

    fn provable_margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Error> {
        self.least(servers, |margin| margin.is_provable)
    }

    fn confirms(&mut self, servers: &[u32]) -> Result<bool, Error> {
        if self.judge.goal.sizes_groups() {
            return Ok(self.margins.is_empty() || self.confirms_afresh(servers)?);
        }
        if !self.is_searched || self.judge.goal.deciding_end().1 == Side::Upper {
            return Ok(true);
        }
        let mut is_confirmed = true;
        for (_, point) in self
            .search(servers)?
            .into_iter()
            .filter(|&(margin, _)| margin < 0.0)
        {
            // A known point, at which the servers have passed, can fail now only by rounding.
            is_confirmed &= !self.points.add(point);
        }
        Ok(is_confirmed)
    }

    fn congestion(&mut self, servers: &[u32]) -> Result<f64, Error> {
        let at_points = self.costs.values(servers)?;
        Ok((at_points.iter().zip(&self.weights))
            .map(|(values, weight)| weight * values[0])
            .sum())
    }

    fn grounds(&self) -> Option<Grounds> {
        (self.is_exact && !self.points.is_simulated).then(|| Grounds {
            help: self.help,
            is_of_all: self.margins.iter().all(|margin| margin.is_provable),
        })
    }

    fn seconds_spent(&self) -> f64 {
        self.points.seconds_spent + self.costs.seconds_spent
    }
}
