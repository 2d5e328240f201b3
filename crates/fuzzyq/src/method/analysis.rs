//! What the extension principle gives of some quantities, however their crisp values are found.
//! This is the one place that chooses between solving and simulating.

use std::collections::BTreeMap;

use fuzzyq_convergence::Estimate;
use fuzzyq_fuzzy::{Level, Side, Trend, zero_level};

use super::exact::Exact;
use super::quicker::{Quicker, unless_refused};
use super::simulation::Simulator;
use super::{Findings, answer_to};
use crate::Error;
use crate::family::replications::Series;
use crate::family::{Family, Quantity, Solver};
use crate::results::Answer;
use crate::study::{Question, Simulation, Study};
use crate::workers::Workers;

/// It knows the measures of the quantities that it was made for, and no others.
pub(super) trait Analysis<'a> {
    /// One end of one cut.
    fn end(&mut self, quantity: Quantity<'a>, level: Level, side: Side) -> Result<Estimate, Error>;

    /// The possibility that a quantity is negative, for the lower side, or is not, for the upper.
    fn possibility(&mut self, quantity: Quantity<'a>, side: Side) -> Result<f64, Error>;

    /// For each quantity its cuts and expected value, unless it was never observed.
    fn answers(&mut self, levels: usize) -> Result<Vec<Option<Answer>>, Error>;

    /// For each quantity, ∫(upper - lower) dα.
    fn widths(&mut self) -> Result<Vec<Width>, Error>;

    /// The reasons to distrust what has been found so far.
    fn warnings(&self) -> Vec<String>;
}

/// The highest level at which one `end` of the cuts is on its own side of zero, or else 0.
pub(super) fn level_of_sign_change(
    side: Side,
    tolerance: f64,
    mut end: impl FnMut(Level) -> Result<f64, Error>,
) -> Result<f64, Error> {
    // What was never observed counts as negative.
    let rising = |level| Ok(side.sign() * end(level)?.max(f64::NEG_INFINITY));
    zero_level(tolerance, rising).map(|level| level.unwrap_or(0.0))
}

/// The area under a membership function.
pub(super) enum Width {
    Exact(f64),
    /// With a bound on its bias.
    Simulated(Series, f64),
}

/// The exact analysis if it gives all the quantities in less time than a simulation, and else that.
pub(super) fn best<'a>(
    family: &'a Family,
    quantities: &[Quantity<'a>],
    effort: Simulation,
    seed: u64,
    workers: Workers<'a>,
) -> Result<Box<dyn Analysis<'a> + 'a>, Error> {
    Ok(if quantities.iter().all(|&q| family.is_solvable(q)) {
        Box::new(Exact::new(family, quantities, workers))
    } else if quantities.iter().all(|&q| family.has_exact_method(q)) {
        Box::new(Quicker::new(family, quantities, effort, seed, workers))
    } else {
        Box::new(Simulator::new(family, quantities, effort, seed, workers)?)
    })
}

/// The questions that quick formulas answer, and the others.
pub(super) fn by_solvability<'q>(
    questions: &'q [Question],
    family: &Family,
) -> [Vec<&'q Question>; 2] {
    (questions.iter())
        .partition(|&question| family.is_solvable(question.into()))
        .into()
}

pub(super) fn quantities<'q>(questions: &[&'q Question]) -> Vec<Quantity<'q>> {
    questions.iter().map(|&question| question.into()).collect()
}

/// The answers of an analysis that was made for these questions. Its warnings go to `findings`.
pub(super) fn answer(
    analysis: &mut dyn Analysis,
    questions: &[&Question],
    family: &Family,
    levels: usize,
    findings: &mut Findings,
) -> Result<Vec<Answer>, Error> {
    let mut answers = Vec::new();
    for (question, expectation) in questions.iter().zip(analysis.answers(levels)?) {
        match expectation {
            Some(expectation) => answers.push(answer_to(question, family, expectation)),
            None => findings.warn(never_observed(question)),
        }
    }
    findings.warn_of_all(analysis.warnings());
    Ok(answers)
}

pub(super) fn never_observed(question: &Question) -> String {
    let (when, key) = question
        .period
        .map_or(("", "customers"), |_| (" in some period", "days"));
    format!(
        "The simulation never saw what {} speaks of{when}, so it has no value; raise `{key}`.",
        question.label
    )
}

/// Puts the answers of several groups back in the order of the questions.
pub(super) fn in_order_of(study: &Study, mut answers: Vec<Answer>) -> Vec<Answer> {
    let period = |question: &Question| {
        question
            .period
            .map(|own| study.system.periods[usize::from(own)].as_str())
    };
    let places: BTreeMap<(&str, Option<&str>), usize> = (study.questions.iter().enumerate().rev())
        .map(|(place, question)| ((question.label.as_str(), period(question)), place))
        .collect();
    answers.sort_by_cached_key(|answer| {
        places
            .get(&(answer.measure.as_str(), answer.period.as_deref()))
            .copied()
    });
    answers
}

/// One end of one cut of a quantity.
pub(super) type End<'a> = (Quantity<'a>, Level, Side);

/// Finds many ends at once, again and again for systems that differ little. Their values will be
/// compared, so it keeps to solving, however slow beside a simulation, until that is refused.
pub(super) struct Ends<'a> {
    effort: Simulation,
    seed: u64,
    workers: Workers<'a>,
    pub(super) simulates: bool,
    /// Those of the last simulation.
    pub(super) warnings: Vec<String>,
}

impl<'a> Ends<'a> {
    pub(super) fn new(effort: Simulation, seed: u64, workers: Workers<'a>) -> Self {
        Self {
            effort,
            seed,
            workers,
            simulates: false,
            warnings: Vec::new(),
        }
    }

    pub(super) fn find(&mut self, family: &Family, ends: &[End]) -> Result<Vec<Estimate>, Error> {
        /// Solving may take this many seconds, or so many times as long as simulating.
        const SECONDS: f64 = 5.0;
        const TIMES: f64 = 5.0;

        let mut quantities: Vec<Quantity> = ends.iter().map(|end| end.0).collect();
        quantities.dedup();
        if !self.simulates && quantities.iter().all(|&q| family.has_exact_method(q)) {
            let points = 2 * ends.len() / quantities.len().max(1);
            let seconds =
                SECONDS.max(TIMES * family.seconds_to_simulate(&quantities, self.effort, points));
            let exact = Exact::new(family, &quantities, self.workers).within(seconds);
            if let Some(found) = unless_refused(exact.ends(ends))? {
                return Ok(found);
            }
        }
        self.simulates = true;
        let mut simulator =
            Simulator::new(family, &quantities, self.effort, self.seed, self.workers)?;
        let found = simulator.ends(ends)?;
        self.warnings = simulator.warnings();
        Ok(found)
    }

    /// Roughly what finding one end of each of these takes.
    pub(super) fn seconds(&self, family: &Family, quantities: &[Quantity]) -> f64 {
        let corners = |&quantity: &Quantity| {
            family
                .trends(quantity)
                .iter()
                .filter(|&&t| !matches!(t, Trend::Rising | Trend::Falling))
                .count()
        };
        let points = 1 << quantities.iter().map(corners).max().unwrap_or(0).min(6);
        let simulated = family.seconds_to_simulate(quantities, self.effort, points);
        match self.simulates {
            true => simulated,
            false => (Solver::new(family, quantities, self.workers).cost(points as f64, 30.0))
                .unwrap_or(simulated),
        }
    }
}
