//! What a given number of servers achieves, by formula where there is one and else by simulation.

use fuzzyq_convergence::Estimate;
use fuzzyq_fuzzy::{Level, Side, highest_level};

use crate::family::{Family, Quantity};
use crate::method::analysis::{self, Analysis};
use crate::method::answer_to;
use crate::results::{Answer, StaffingOption, rounded};
use crate::study::{Condition, Question, Simulation, Staffing, Study};
use crate::workers::Workers;
use crate::{Error, ErrorKind};

pub(super) struct Judge<'a> {
    study: &'a Study,
    pub(super) goal: &'a Staffing,
    pub(super) family: &'a Family,
    workers: Workers<'a>,
}

/// Cr = (Pos(holds) + 1 - Pos(fails)) / 2, and one of the two possibilities is always 1.
fn credibility(analysis: &mut dyn Analysis, margin: Quantity, halvings: u32) -> Result<f64, Error> {
    let mut possibility = |side, holds| {
        let reaches =
            |level| Ok::<_, Error>((analysis.end(margin, level, side)?.value >= 0.0) == holds);
        highest_level(halvings, reaches).map(|level| level.unwrap_or(0.0))
    };
    let credibility = match possibility(Side::Lower, false)? {
        1.0 => possibility(Side::Upper, true)? / 2.0,
        fails => 1.0 - fails / 2.0,
    };
    Ok((credibility * 1e9).round() / 1e9)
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
        }
    }

    /// Whether the decision needs simulation.
    pub(super) fn simulates(&self) -> bool {
        let family = self.family.with_servers(2.min(self.family.most_servers()));
        self.goal
            .costs
            .map(Quantity::Cost)
            .into_iter()
            .chain([Quantity::Margin(&self.goal.target)])
            .any(|q| !family.is_solvable(q))
    }

    fn trial<T>(
        &self,
        servers: u32,
        quantities: &[Quantity],
        effort: Simulation,
        work: impl FnOnce(&mut dyn Analysis) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let family = self.family.with_servers(servers);
        let mut best = analysis::best(&family, quantities, effort, self.study.seed, self.workers)?;
        work(&mut *best)
    }

    fn effort(&self) -> Simulation {
        self.study.simulation.unwrap_or(Simulation {
            customers: 50_000,
            ..Simulation::BRIEF
        })
    }

    /// A credibility β above ½ is met when the target holds everywhere above the level 2(1-β); one
    /// up to ½, when it holds somewhere at the level 2β.
    fn deciding_end(&self) -> (Level, Side) {
        match self.goal.credibility {
            wanted if wanted > 0.5 => (Level::Above(rounded(2.0 * (1.0 - wanted))), Side::Lower),
            wanted => (Level::At(2.0 * wanted), Side::Upper),
        }
    }

    fn margin(
        &self,
        servers: u32,
        conditions: &[Condition],
    ) -> Result<(Estimate, Vec<String>), Error> {
        let (margin, (level, side)) = (Quantity::Margin(conditions), self.deciding_end());
        self.trial(servers, &[margin], self.effort(), |trial| {
            Ok((trial.end(margin, level, side)?, trial.warnings()))
        })
    }

    /// Whether the conditions hold together with the credibility asked for.
    pub(super) fn meets(&self, servers: u32, conditions: &[Condition]) -> Result<bool, Error> {
        Ok(self.margin(servers, conditions)?.0.value >= 0.0)
    }

    /// The value of a condition's measure at the inputs that decide it.
    pub(super) fn deciding_value(&self, servers: u32, condition: &Condition) -> Result<f64, Error> {
        let (measure, (level, side)) = (Quantity::from(&condition.question), self.deciding_end());
        let side = if condition.is_ceiling() == (side == Side::Lower) {
            Side::Upper
        } else {
            Side::Lower
        };
        self.trial(servers, &[measure], self.effort(), |trial| {
            Ok(trial.end(measure, level, side)?.value)
        })
    }

    /// The expected cost; zero when there are no costs.
    pub(super) fn cost(&self, servers: u32) -> Result<f64, Error> {
        let Some(cost) = self.goal.costs.map(Quantity::Cost) else {
            return Ok(0.0);
        };
        let answers = self.trial(servers, &[cost], self.effort(), |trial| trial.answers(2))?;
        Ok(answers
            .iter()
            .flatten()
            .next()
            .map_or(f64::INFINITY, |answer| answer.value))
    }

    /// The reasons to distrust a simulated decision for `servers`.
    pub(super) fn doubts(&self, servers: u32) -> Result<Vec<String>, Error> {
        if !self.simulates() {
            return Ok(Vec::new());
        }
        if self.goal.target.is_empty() {
            let cost: Vec<_> = self.goal.costs.map(Quantity::Cost).into_iter().collect();
            return self.trial(servers, &cost, self.effort(), |trial| {
                trial.answers(2)?;
                Ok(trial.warnings())
            });
        }
        let (margin, mut doubts) = self.margin(servers, &self.goal.target)?;
        let (fewer, _) = self.margin((servers - 1).max(1), &self.goal.target)?;
        if [margin, fewer]
            .iter()
            .any(|margin| margin.value.abs() < margin.half_width)
        {
            doubts.push("The target is met or missed by less than the simulation's noise, so the answer may be one server out; raise `customers` under [simulation].".to_owned());
        }
        Ok(doubts)
    }

    /// The credibility of the target. If a `brief` simulation contradicts the decision, it is
    /// found again with the decision's own draws.
    fn credibility(&self, servers: u32, brief: Simulation) -> Result<f64, Error> {
        let (margin, wanted) = (Quantity::Margin(&self.goal.target), self.goal.credibility);
        let find = |effort, halvings| {
            self.trial(servers, &[margin], effort, |trial| {
                credibility(trial, margin, halvings)
            })
        };
        if !self.simulates() {
            return find(brief, 36);
        }
        match find(brief, 6)? {
            found if (found >= wanted) == self.meets(servers, &self.goal.target)? => Ok(found),
            _ => find(self.effort(), 12),
        }
    }

    /// The measures of one row. Overload can leave a formula with no value, which is then left out.
    fn measures(
        &self,
        servers: u32,
        questions: &[&Question],
        effort: Simulation,
    ) -> Result<Vec<Answer>, Error> {
        let (family, quantities) = (
            self.family.with_servers(servers),
            analysis::quantities(questions),
        );
        let is_at_risk =
            |q: &Question| q.formula().is_some() && family.overload_possibility(q.into()).is_some();
        let answers = match self.trial(servers, &quantities, effort, |trial| trial.answers(2)) {
            Err(error)
                if error.kind() == ErrorKind::Input && questions.iter().any(|q| is_at_risk(q)) =>
            {
                let safe: Vec<_> = questions
                    .iter()
                    .copied()
                    .filter(|q| !is_at_risk(q))
                    .collect();
                return self.measures(servers, &safe, effort);
            }
            answers => answers?,
        };
        let without_trace = |(answer, question): (Option<Answer>, &&Question)| {
            Some(Answer {
                trace: Vec::new(),
                ..answer_to(question, &family, answer?)
            })
        };
        Ok(answers
            .into_iter()
            .zip(questions)
            .filter_map(without_trace)
            .collect())
    }

    /// One row of the trade-off.
    pub(super) fn option(&self, servers: u32) -> Result<StaffingOption, Error> {
        let mut questions: Vec<&Question> = Vec::new();
        for question in self.study.every_question() {
            if questions.iter().all(|known| known.label != question.label) {
                questions.push(question);
            }
        }
        let effort = Simulation {
            customers: self.effort().customers.min(Simulation::BRIEF.customers),
            ..Simulation::BRIEF
        };
        let measures = self.measures(servers, &questions, effort)?;
        let credibility = (!self.goal.target.is_empty())
            .then(|| self.credibility(servers, effort))
            .transpose()?;
        Ok(StaffingOption {
            servers,
            // 21 / (1 - 0.3) is 30.000000000000004 in floating point.
            scheduled: rounded(f64::from(servers) / (1.0 - self.goal.shrinkage)).ceil() as u32,
            credibility,
            cost: self.goal.costs.map(|_| self.cost(servers)).transpose()?,
            measures,
        })
    }
}
