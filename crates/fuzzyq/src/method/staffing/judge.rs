//! Whether a number of servers meets the target, and what it costs. A simulation starts rough, and
//! grows only where the decision is close. Nothing is worked out twice.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use fuzzyq_convergence::Estimate;
use fuzzyq_cost::budget;
use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_study::{Condition, Simulation, Staffing, Study};

use crate::Error;
use crate::family::{Family, Quantity, Staff};
use crate::method::analysis::{self, CutFinder};
use crate::results::rounded;
use crate::workers::Workers;

/// The half-widths by which a rough run must clear the bound to settle a decision.
const ROUGHLY_CLEAR: f64 = 3.0;
/// The same for a full run. It is more than one, since a close decision is looked at several times.
const CLEAR: f64 = 1.5;
/// A close decision is simulated this many times as long, again and again.
const GROWTH: u64 = 4;
/// Nor once its half-width is this share of the bound, when a server either way changes little.
const FINE_ENOUGH: f64 = 0.005;

/// Whether some conditions hold with the credibility asked for.
#[derive(Clone)]
pub(super) struct Verdict {
    pub(super) holds: bool,
    /// By how much the worst of them holds, relative to its bound.
    pub(super) margin: f64,
    /// Whether noise cannot be the reason.
    pub(super) is_sure: bool,
    pub(super) warnings: Vec<String>,
}

/// How closely a cost is simulated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Care {
    Rough,
    Full,
}

pub(super) struct Judge<'a> {
    pub(super) study: &'a Study,
    pub(super) goal: &'a Staffing,
    pub(super) family: &'a Family,
    workers: Workers<'a>,
    /// Whether a close decision is simulated for longer than the scenario or the default says.
    lengthens_runs: bool,
    /// By the number of servers and the texts of the conditions.
    verdicts: Memo<(Staff, Vec<String>), Verdict>,
    /// Each with its warnings.
    costs: Memo<(Staff, Care), (f64, Vec<String>)>,
}

struct Memo<K, V>(Mutex<HashMap<K, V>>);

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn get(&self, key: &K) -> Option<V> {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(key)
            .cloned()
    }

    fn get_or_find(&self, key: K, find: impl FnOnce() -> Result<V, Error>) -> Result<V, Error> {
        if let Some(known) = self.get(&key) {
            return Ok(known);
        }
        let found = find()?;
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(key, found.clone());
        Ok(found)
    }
}

/// A credibility β above ½ is met when the target holds everywhere above the level 2(1-β); one up to
/// ½, when it holds somewhere at the level 2β.
pub(super) fn deciding_end(goal: &Staffing) -> (Level, Side) {
    match goal.credibility {
        wanted if wanted > 0.5 => (Level::Above(rounded(2.0 * (1.0 - wanted))), Side::Lower),
        wanted => (Level::At(2.0 * wanted), Side::Upper),
    }
}

/// The conditions that must be judged together. To hold together everywhere, they need only each
/// hold everywhere.
pub(super) fn together<'c>(
    goal: &Staffing,
    conditions: &'c [Condition],
) -> impl Iterator<Item = &'c [Condition]> + use<'c> {
    conditions.chunks(match deciding_end(goal).1 {
        Side::Lower => 1,
        Side::Upper => conditions.len().max(1),
    })
}

/// The side of a condition's own measure that decides it.
pub(super) fn deciding_side(goal: &Staffing, condition: &Condition) -> Side {
    let side = deciding_end(goal).1;
    if condition.is_ceiling() {
        side.opposite()
    } else {
        side
    }
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        study: &'a Study,
        goal: &'a Staffing,
        family: &'a Family,
        workers: Workers<'a>,
    ) -> Self {
        Self {
            study,
            goal,
            family,
            workers,
            lengthens_runs: study.simulation.is_none(),
            verdicts: Memo(Mutex::default()),
            costs: Memo(Mutex::default()),
        }
    }

    /// The same for a figure that is only shown for comparison, and is not worth a long run.
    pub(super) fn for_comparison(self) -> Self {
        Self {
            lengthens_runs: false,
            ..self
        }
    }

    /// Whether the decision for this many servers needs simulation.
    pub(super) fn simulates(&self, servers: impl Into<Staff>) -> bool {
        let family = self.family.with_servers(servers);
        let mut quantities = self
            .goal
            .costs
            .map(Quantity::Cost)
            .into_iter()
            .chain([Quantity::Margin(&self.goal.target)]);
        quantities.any(|quantity| !family.is_solvable(quantity))
    }

    /// The best analysis of some quantities of a family with its number of servers.
    pub(super) fn analysis<'f>(
        &'f self,
        staffed: &'f Family,
        quantities: &[Quantity<'f>],
        effort: Simulation,
    ) -> Result<Box<dyn CutFinder<'f> + 'f>, Error> {
        analysis::best(staffed, quantities, effort, self.study.seed, self.workers)
    }

    pub(super) fn effort(&self, care: Care) -> Simulation {
        match care {
            Care::Full => self.study.decision_effort(),
            Care::Rough => self.study.decision_effort().rough(),
        }
    }

    pub(super) fn deciding_end(&self) -> (Level, Side) {
        deciding_end(self.goal)
    }

    /// Whether the conditions hold together with the credibility asked for.
    pub(super) fn verdict(
        &self,
        servers: impl Into<Staff>,
        conditions: &[Condition],
    ) -> Result<Verdict, Error> {
        let servers = servers.into();
        let mut all = Verdict {
            holds: true,
            margin: f64::INFINITY,
            is_sure: true,
            warnings: Vec::new(),
        };
        for part in together(self.goal, conditions) {
            let key = (
                servers.clone(),
                part.iter()
                    .map(|condition| condition.text.clone())
                    .collect(),
            );
            let verdict = self
                .verdicts
                .get_or_find(key, || self.try_out(servers.clone(), part))?;
            if verdict.is_sure && !verdict.holds {
                return Ok(verdict);
            }
            all.holds &= verdict.holds;
            all.margin = all.margin.min(verdict.margin);
            all.is_sure &= verdict.is_sure;
            all.warnings.extend(verdict.warnings);
        }
        Ok(all)
    }

    pub(super) fn meets(
        &self,
        servers: impl Into<Staff>,
        conditions: &[Condition],
    ) -> Result<bool, Error> {
        Ok(self.verdict(servers, conditions)?.holds)
    }

    fn try_out(&self, servers: Staff, conditions: &[Condition]) -> Result<Verdict, Error> {
        let (family, (level, side)) = (self.family.with_servers(servers), self.deciding_end());
        let margin = Quantity::Margin(conditions);
        // A run whose noise exceeds the greatest margin that there could be shows no target to be
        // met, though it may never have seen it missed.
        let greatest = family.range(margin).upper;
        let run = |effort, clear: f64| {
            let mut analysis = self.analysis(&family, &[margin], effort)?;
            let Estimate { value, half_width } = analysis.end(margin, level, side)?;
            let verdict = Verdict {
                holds: value >= 0.0 && half_width <= greatest,
                margin: value,
                is_sure: value.abs() >= clear * half_width,
                warnings: analysis.warnings(),
            };
            Ok::<_, Error>((verdict, half_width))
        };

        // A run that is too short makes a queue look calmer than it is.
        let (rough, _) = run(self.effort(Care::Rough), ROUGHLY_CLEAR)?;
        if rough.is_sure && (!rough.holds || rough.warnings.is_empty()) {
            return Ok(rough);
        }
        let mut effort = self.effort(Care::Full);
        loop {
            let (verdict, half_width) = run(effort, CLEAR)?;
            effort.customers *= GROWTH;
            let affordable =
                budget::CLOSE_DECISION / family.seconds_to_simulate(&[margin], effort, 1);
            let is_in_reach = half_width < greatest * affordable * GROWTH as f64;
            let is_worth_more = !verdict.is_sure && half_width > FINE_ENOUGH && is_in_reach;
            if !is_worth_more || affordable < 1.0 || !self.lengthens_runs {
                return Ok(verdict);
            }
        }
    }

    /// The value of a condition's measure at the inputs that decide it.
    pub(super) fn deciding_value(
        &self,
        servers: impl Into<Staff>,
        condition: &Condition,
    ) -> Result<f64, Error> {
        let family = self.family.with_servers(servers);
        let (level, side) = (self.deciding_end().0, deciding_side(self.goal, condition));
        let measure = Quantity::from(&condition.question);
        let mut analysis = self.analysis(&family, &[measure], self.effort(Care::Full))?;
        Ok(analysis.end(measure, level, side)?.value)
    }

    /// The expected cost, with the reasons to distrust it; zero when there are no costs.
    pub(super) fn cost(
        &self,
        servers: impl Into<Staff>,
        care: Care,
    ) -> Result<(f64, Vec<String>), Error> {
        let servers = servers.into();
        let Some(cost) = self.goal.costs.map(Quantity::Cost) else {
            return Ok((0.0, Vec::new()));
        };
        if let Some(known) = self.costs.get(&(servers.clone(), Care::Full)) {
            return Ok(known);
        }
        let family = self.family.with_servers(servers.clone());
        let care = if family.is_solvable(cost) {
            Care::Full
        } else {
            care
        };
        self.costs.get_or_find((servers, care), || {
            let mut analysis = self.analysis(&family, &[cost], self.effort(care))?;
            let answer = analysis.answers(2)?.pop().flatten();
            Ok((
                answer.map_or(f64::INFINITY, |answer| answer.value),
                analysis.warnings(),
            ))
        })
    }
}
