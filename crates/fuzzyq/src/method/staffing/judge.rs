//! Whether some servers meet the target, and what they cost. Every search asks this one judge, and gives it
//! its servers as a [`Staff`] has them. A simulation starts rough, and grows only where the decision is
//! close. Nothing is worked out twice.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use fuzzyq_convergence::Estimate;
use fuzzyq_cost::budget;
use fuzzyq_study::{Condition, Simulation, Staffing, Study};
use fuzzyq_text::round_significant;

use crate::Error;
use crate::family::{Family, Quantity, Staff};
use crate::method::cuts::{CutFinder, best};
use crate::workers::Workers;

/// The half-widths by which a rough run must clear the bound to settle a decision.
pub(super) const ROUGHLY_CLEAR: f64 = 3.0;
/// The same for a full run. It is more than one, since a close decision is looked at several times.
pub(super) const CLEAR: f64 = 1.5;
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
    /// Whether there is no noise at all.
    pub(super) is_exact: bool,
    /// The inputs that decide the margin.
    pub(super) point: Vec<f64>,
    pub(super) warnings: Vec<String>,
}

/// How closely a cost is simulated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum RunLength {
    Rough,
    Full,
}

pub(super) struct Judge<'a> {
    pub(super) study: &'a Study,
    pub(super) goal: &'a Staffing,
    pub(super) family: &'a Family,
    pub(super) workers: Workers<'a>,
    /// That of its draws, which all servers share.
    pub(super) seed: u64,
    /// Whether a close decision is simulated for longer than the scenario or the default says.
    lengthens_runs: bool,
    /// By the servers and the texts of the conditions.
    verdicts: Memo<(Vec<u32>, Vec<String>), Verdict>,
    /// Each with its warnings.
    costs: Memo<(Vec<u32>, RunLength), (Estimate, Vec<String>)>,
    /// Roughly what its verdicts and costs have taken, by a count of operations.
    seconds_spent: Mutex<f64>,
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
            seed: study.seed,
            seconds_spent: Mutex::default(),
            lengthens_runs: study.simulation.is_none(),
            verdicts: Memo(Mutex::default()),
            costs: Memo(Mutex::default()),
        }
    }

    /// The same for decisions that are many, or only shown for comparison, and so not worth a long run.
    pub(super) fn with_short_runs(self) -> Self {
        Self {
            lengthens_runs: false,
            ..self
        }
    }

    /// A judge of the same goal whose draws are independent of the scenario's own, and of any other `round`'s.
    pub(super) fn on_fresh_draws(&self, round: u64) -> Self {
        /// 2⁶⁴ over the golden ratio, whose multiples lie far from each other and from any likely seed.
        const STRIDE: u64 = 0x9E37_79B9_7F4A_7C15;

        Self {
            seed: self.study.seed.wrapping_add(round.wrapping_mul(STRIDE)),
            lengthens_runs: self.lengthens_runs,
            ..Self::new(self.study, self.goal, self.family, self.workers)
        }
    }

    pub(super) fn seconds_spent(&self) -> f64 {
        *(self.seconds_spent.lock()).unwrap_or_else(PoisonError::into_inner)
    }

    fn spend(&self, seconds: f64) {
        *(self.seconds_spent.lock()).unwrap_or_else(PoisonError::into_inner) += seconds;
    }

    pub(super) fn staff<'s>(&'s self, servers: &'s [u32]) -> Staff<'s> {
        let stations = &self.goal.stations;
        Staff { stations, servers }
    }

    pub(super) fn staffed(&self, servers: &[u32]) -> Family {
        self.family.with_servers(self.goal, servers)
    }

    /// What a `search` finds for a calculator that takes each input at its most plausible value.
    pub(super) fn at_single_rates<T>(
        &self,
        search: impl FnOnce(&Judge) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let likeliest = self.family.only(|input| input.likeliest())?;
        search(&Judge::new(self.study, self.goal, &likeliest, self.workers).with_short_runs())
    }

    /// Whether the decision for these servers needs simulation.
    pub(super) fn simulates(&self, servers: &[u32]) -> bool {
        let family = self.staffed(servers);
        let mut quantities = self
            .goal
            .costs
            .map(Quantity::Cost)
            .into_iter()
            .chain([Quantity::Margin(&self.goal.target)]);
        quantities.any(|quantity| !family.is_solvable(quantity))
    }

    /// The best finder of the cuts of some quantities of a family with its servers.
    pub(super) fn finder<'f>(
        &'f self,
        staffed: &'f Family,
        quantities: &[Quantity<'f>],
        effort: Simulation,
    ) -> Box<dyn CutFinder<'f> + 'f> {
        best(staffed, quantities, effort, self.seed, self.workers)
    }

    pub(super) fn effort(&self, length: RunLength) -> Simulation {
        match length {
            RunLength::Full => self.study.decision_effort(),
            RunLength::Rough => self.study.decision_effort().rough(),
        }
    }

    /// Whether the conditions hold together with the credibility asked for.
    pub(super) fn verdict(
        &self,
        servers: &[u32],
        conditions: &[Condition],
    ) -> Result<Verdict, Error> {
        let mut all = Verdict {
            holds: true,
            margin: f64::INFINITY,
            is_sure: true,
            is_exact: true,
            point: Vec::new(),
            warnings: Vec::new(),
        };
        for part in self.goal.together(conditions) {
            let key = (
                servers.to_vec(),
                part.iter()
                    .map(|condition| condition.text.clone())
                    .collect(),
            );
            let verdict = self
                .verdicts
                .get_or_find(key, || self.try_out(servers, part))?;
            if verdict.is_sure && !verdict.holds {
                return Ok(verdict);
            }
            all.holds &= verdict.holds;
            if verdict.margin < all.margin || all.point.is_empty() {
                all.point = verdict.point;
            }
            all.is_exact &= verdict.is_exact;
            all.margin = all.margin.min(verdict.margin);
            all.is_sure &= verdict.is_sure;
            all.warnings.extend(verdict.warnings);
        }
        Ok(all)
    }

    pub(super) fn meets(&self, servers: &[u32], conditions: &[Condition]) -> Result<bool, Error> {
        Ok(self.verdict(servers, conditions)?.holds)
    }

    /// Whether the conditions fail by more than noise.
    pub(super) fn surely_fails(
        &self,
        servers: &[u32],
        conditions: &[Condition],
    ) -> Result<bool, Error> {
        let verdict = self.verdict(servers, conditions)?;
        Ok(verdict.is_sure && !verdict.holds)
    }

    fn try_out(&self, servers: &[u32], conditions: &[Condition]) -> Result<Verdict, Error> {
        let (family, (level, side)) = (self.staffed(servers), self.goal.deciding_end());
        let margin = Quantity::Margin(conditions);
        // A run whose noise exceeds the greatest margin that there could be shows no target to be
        // met, though it may never have seen it missed.
        let greatest = family.range(margin).upper;
        let run = |effort, clear: f64| {
            let mut finder = self.finder(&family, &[margin], effort);
            let (Estimate { value, half_width }, point) = finder.end(margin, level, side)?;
            self.spend(finder.seconds_spent());
            let verdict = Verdict {
                holds: value >= 0.0 && half_width <= greatest,
                margin: value,
                is_sure: value.abs() >= clear * half_width,
                is_exact: half_width == 0.0,
                point,
                warnings: finder.warnings(),
            };
            Ok::<_, Error>((verdict, half_width))
        };

        // A run that is too short makes a queue look calmer than it is.
        let (rough, _) = run(self.effort(RunLength::Rough), ROUGHLY_CLEAR)?;
        if rough.is_sure && (!rough.holds || rough.warnings.is_empty()) {
            return Ok(rough);
        }
        let mut effort = self.effort(RunLength::Full);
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

    /// Says what a condition's measure is at the inputs that decide it.
    pub(super) fn shortfall(
        &self,
        servers: &[u32],
        condition: &Condition,
    ) -> Result<String, Error> {
        let (family, goal) = (self.staffed(servers), self.goal);
        let measure = Quantity::from(&condition.question);
        let mut finder = self.finder(&family, &[measure], self.effort(RunLength::Full));
        let (estimate, _) = finder.end(
            measure,
            goal.deciding_end().0,
            goal.deciding_side(condition),
        )?;
        Ok(format!(
            "{} is {} at the inputs that decide a credibility of {}",
            condition.question.label,
            round_significant(estimate.value, 4),
            goal.credibility
        ))
    }

    /// The expected cost, with the reasons to distrust it; zero when there are no costs.
    pub(super) fn cost(
        &self,
        servers: &[u32],
        length: RunLength,
    ) -> Result<(f64, Vec<String>), Error> {
        let (cost, warnings) = self.cost_estimate(servers, length)?;
        Ok((cost.value, warnings))
    }

    /// The same with its half-width.
    pub(super) fn cost_estimate(
        &self,
        servers: &[u32],
        length: RunLength,
    ) -> Result<(Estimate, Vec<String>), Error> {
        let estimate = |value, half_width: Option<f64>| Estimate {
            value,
            half_width: half_width.unwrap_or(0.0),
        };
        let Some(cost) = self.goal.costs.map(Quantity::Cost) else {
            return Ok((estimate(0.0, None), Vec::new()));
        };
        if let Some(known) = self.costs.get(&(servers.to_vec(), RunLength::Full)) {
            return Ok(known);
        }
        let family = self.staffed(servers);
        let length = if family.is_solvable(cost) {
            RunLength::Full
        } else {
            length
        };
        self.costs.get_or_find((servers.to_vec(), length), || {
            let mut finder = self.finder(&family, &[cost], self.effort(length));
            let answer = finder.answers(2)?.pop().flatten();
            self.spend(finder.seconds_spent());
            Ok((
                answer.map_or(estimate(f64::INFINITY, None), |answer| {
                    estimate(answer.value, answer.half_width)
                }),
                finder.warnings(),
            ))
        })
    }
}
