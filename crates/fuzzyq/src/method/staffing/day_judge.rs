//! Whether the servers of a day meet the target at its worst inputs.
//!
//! Where those are not known beforehand, servers are judged at a few points only. A roster that passes
//! has the whole box searched for what breaks it, and any such point joins the few.

use std::ops::Range;

use fuzzyq_convergence::Estimate;
use fuzzyq_cost::budget;
use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_roster::{Grounds, Help, Judge};
use fuzzyq_study::{Condition, Rostering, Staffing, Study};

use super::judge::{deciding_end, deciding_side, together};
use crate::Error;
use crate::family::{Family, Quantity, Staff};
use crate::method::analysis::{End, clearly_falls, too_narrow};
use crate::method::ends::{Ends, Points};
use crate::results::{self, TargetBand, rounded};
use crate::workers::Workers;

/// The conditions of each period, and then those of the whole day.
pub(super) fn conditions(goal: &Staffing, family: &Family) -> Vec<Vec<Condition>> {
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

pub(super) struct DayJudge<'a> {
    pub(super) goal: &'a Staffing,
    family: &'a Family,
    pub(super) conditions: &'a [Vec<Condition>],
    /// Which of those decide.
    deciding: Range<usize>,
    margins: Vec<Margin<'a>>,
    help: Help,
    pub(super) ends: Ends<'a>,
    points: Points<'a>,
    /// Whether the end of some margin must be searched for.
    is_searched: bool,
    /// Cleared if a margin may be too low, for want of work in a search for the best point.
    is_exact: bool,
    /// Whether the last search for what breaks a roster reached its limit of work.
    may_be_missed: bool,
}

/// Some conditions of one period that are judged together.
struct Margin<'a> {
    /// The number of its period among those that decide.
    place: usize,
    quantity: Quantity<'a>,
    is_provable: bool,
}

impl<'a> DayJudge<'a> {
    pub(super) fn new(
        study: &'a Study,
        (goal, rostering): (&'a Staffing, &Rostering),
        conditions: &'a [Vec<Condition>],
        family: &'a Family,
        workers: Workers<'a>,
    ) -> Self {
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
                .filter(|own| is_helped(help, own))
                .count()
        };
        let help = match [Help::Everywhere, Help::InOwnPeriod].map(helped) {
            [0, 0] => Help::Unproven,
            [everywhere, in_own] if everywhere < in_own => Help::InOwnPeriod,
            _ => Help::Everywhere,
        };
        let of_period = |(place, own): (usize, &'a Vec<Condition>)| {
            together(goal, own).map(move |part| Margin {
                place,
                quantity: Quantity::Margin(part),
                is_provable: part.iter().all(|condition| is_helped(help, condition)),
            })
        };
        let margins = Vec::from_iter(
            conditions[deciding.clone()]
                .iter()
                .enumerate()
                .flat_map(of_period),
        );

        // What is proven may depend on how the servers change, so a day of uneven ones stands for any.
        let uneven = Staff::Periods((1..=periods as u32).rev().collect());
        let (staffed, (level, side)) = (family.with_servers(uneven), deciding_end(goal));
        let ends = Ends::new(study.decision_effort(), study.seed, workers);
        let mut points = Points::new(family, margins.iter().map(|own| own.quantity).collect());
        for margin in &margins {
            points.add(staffed.likely_end(margin.quantity, level, side), &ends);
        }
        Self {
            goal,
            family,
            conditions,
            deciding,
            help,
            ends,
            points,
            is_searched: margins
                .iter()
                .any(|own| !staffed.is_at_one_corner(own.quantity)),
            is_exact: true,
            may_be_missed: false,
            margins,
        }
    }

    fn is_for_the_day(&self) -> bool {
        self.deciding.end == self.conditions.len()
    }

    /// Each margin at its deciding end, and the inputs there.
    fn search(&mut self, servers: &[u32]) -> Result<Vec<(f64, Vec<f64>)>, Error> {
        let (level, side) = deciding_end(self.goal);
        let staffed = self.family.with_servers(Staff::Periods(servers.to_vec()));
        let ends: Vec<End> = self
            .margins
            .iter()
            .map(|own| (own.quantity, level, side))
            .collect();
        let found = self.ends.find(&staffed, &ends, budget::EXACT_DESCENT)?;
        self.may_be_missed = !self.ends.unfinished.is_empty();
        Ok(found
            .into_iter()
            .map(|(estimate, point)| (estimate.value, point))
            .collect())
    }

    /// For each period that decides, the least of its margins that `counts`.
    fn least(&mut self, servers: &[u32], counts: fn(&Margin) -> bool) -> Result<Vec<f64>, Error> {
        let side = deciding_end(self.goal).1;
        // A target that need hold only somewhere is not shown to fail by failing at a few points.
        let values: Vec<f64> = if self.is_searched && side == Side::Upper {
            let found = self.search(servers)?;
            self.is_exact &= !std::mem::take(&mut self.may_be_missed);
            found.into_iter().map(|own| own.0).collect()
        } else {
            let at_points = self
                .ends
                .at(&mut self.points, Staff::Periods(servers.to_vec()))?;
            let extreme = |number: usize| {
                let signed = at_points.iter().map(|values| side.sign() * values[number]);
                side.sign() * signed.fold(f64::NAN, f64::min)
            };
            (0..self.margins.len()).map(extreme).collect()
        };
        let mut least = vec![f64::INFINITY; self.deciding.len()];
        let is_deserted = self.is_for_the_day()
            && servers.iter().all(|&count| count == 0)
            && self.family.left_unserved(servers).is_some();
        for (margin, value) in self.margins.iter().zip(values).filter(|own| counts(own.0)) {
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
        let mut ends: Vec<End> = Vec::new();
        for condition in self.conditions.iter().flatten() {
            let own = [
                (
                    deciding_end(self.goal).0,
                    deciding_side(self.goal, condition),
                ),
                (Level::At(0.0), Side::Lower),
                (Level::At(0.0), Side::Upper),
            ];
            ends.extend(
                own.map(|(level, side)| (Quantity::from(&condition.question), level, side)),
            );
        }
        let staffed = self.family.with_servers(Staff::Periods(servers.to_vec()));
        let cores: Vec<End> = ends.iter().step_by(3).copied().collect();
        let likeliest = (self.ends).find(&staffed.only(|input| input.likeliest())?, &cores, 0.0)?;
        let to_descend = match self.is_for_the_day() {
            true => budget::EXACT_DESCENT,
            false => budget::REPORTED_DESCENT
                .max(budget::REPORTED_DESCENT_SHARE * self.ends.seconds_spent),
        };
        let found = self.ends.find(&staffed, &ends, to_descend)?;
        let mut values = (found.as_chunks::<3>().0.iter()).zip(likeliest).zip(cores);
        let mut band = |condition: &Condition| {
            let (([deciding, lower, upper], likeliest), (quantity, _, side)) = values.next()?;
            let rising = match side {
                Side::Lower => [lower.0, deciding.0, likeliest.0, upper.0],
                Side::Upper => [lower.0, likeliest.0, deciding.0, upper.0],
            };
            if rising.iter().any(|own| own.value.is_nan()) {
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
                half_width: self.ends.simulates.then(|| rounded(deciding.0.half_width)),
                range: results::Range::new([
                    values.into_iter().fold(f64::INFINITY, f64::min),
                    likeliest.0.value,
                    values.into_iter().fold(f64::NEG_INFINITY, f64::max),
                ]),
            })
        };
        let of_period = |own: &Vec<Condition>| own.iter().filter_map(&mut band).collect();
        Ok(self.conditions.iter().map(of_period).collect())
    }

    /// The reasons to distrust the last roster that was confirmed, and the last bands.
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.ends.doubts.clone();
        if self.may_be_missed {
            warnings.push("The search for the inputs that are worst for this roster reached its limit of work, so it may miss the target at some that were not tried.".to_owned());
        }
        let conditions: Vec<&Condition> = self.conditions.iter().flatten().collect();
        let questions = self
            .ends
            .unfinished
            .iter()
            .map(|end| &conditions[end / 3].question);
        warnings.extend(too_narrow(&Vec::from_iter(questions), self.family));
        warnings
    }
}

impl Judge for DayJudge<'_> {
    type Error = Error;

    fn margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Error> {
        self.least(servers, |_| true)
    }

    fn provable_margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Error> {
        self.least(servers, |margin| margin.is_provable)
    }

    fn confirms(&mut self, servers: &[u32]) -> Result<bool, Error> {
        if !self.is_searched || deciding_end(self.goal).1 == Side::Upper {
            return Ok(true);
        }
        let mut is_confirmed = true;
        for (_, point) in self.search(servers)?.into_iter().filter(|own| own.0 < 0.0) {
            // A known point, at which the servers have passed, can fail now only by rounding.
            is_confirmed &= !self.points.add(point, &self.ends);
        }
        Ok(is_confirmed)
    }

    fn grounds(&self) -> Option<Grounds> {
        (self.is_exact && !self.ends.simulates).then(|| Grounds {
            help: self.help,
            is_of_all: self.margins.iter().all(|own| own.is_provable),
        })
    }

    fn seconds_spent(&self) -> f64 {
        self.ends.seconds_spent
    }
}
