//! What the extension principle gives of some quantities, however their crisp values are found.
//! This is the one place that chooses between solving and simulating.

use std::collections::BTreeMap;

use fuzzyq_convergence::Estimate;
use fuzzyq_fuzzy::{Level, Side, zero_level};
use fuzzyq_study::{Question, Simulation, Study};

use super::exact::Exact;
use super::quicker::Quicker;
use super::simulation::Simulator;
use super::{Findings, answer_to, labels};
use crate::Error;
use crate::family::replications::Series;
use crate::family::{Family, Quantity};
use crate::results::Answer;
use crate::workers::Workers;

/// It knows the measures of the quantities that it was made for, and no others.
pub(super) trait CutFinder<'a> {
    /// One end of one cut.
    fn end(&mut self, quantity: Quantity<'a>, level: Level, side: Side) -> Result<Estimate, Error>;

    /// The possibility that a quantity is negative, for the lower side, or is not, for the upper.
    fn possibility(&mut self, quantity: Quantity<'a>, side: Side) -> Result<f64, Error>;

    /// For each quantity its cuts and expected value, unless it was never observed.
    fn answers(&mut self, levels: usize) -> Result<Vec<Option<Answer>>, Error>;

    /// For each quantity, ∫(upper - lower) dα.
    fn widths(&mut self) -> Result<Vec<Width>, Error>;

    /// The reasons to distrust the values found so far.
    fn doubts(&self) -> Vec<String>;

    /// The quantities whose search for extremes reached its limit of work.
    fn unfinished(&self) -> Vec<Quantity<'a>>;

    /// Both, in words.
    fn warnings(&self) -> Vec<String> {
        let unfinished =
            (!self.unfinished().is_empty()).then(|| may_be_too_narrow("some measures"));
        self.doubts().into_iter().chain(unfinished).collect()
    }
}

/// The warning for the questions whose search reached its limit of work, if there are any.
pub(super) fn too_narrow(questions: &[&Question], family: &Family) -> Option<String> {
    let is_whole =
        family.system().grid.is_some() && questions.iter().all(|own| own.period.is_none());
    let scope = if is_whole { " over the whole day" } else { "" };
    (!questions.is_empty()).then(|| may_be_too_narrow(&(labels(questions) + scope)))
}

fn may_be_too_narrow(measures: &str) -> String {
    format!(
        "The search for the extremes of {measures} reached its limit of work, so those cuts may be too narrow. Fewer fuzzy inputs would help, such as one parameter that scales every rate."
    )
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
) -> Result<Box<dyn CutFinder<'a> + 'a>, Error> {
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
    analysis: &mut dyn CutFinder,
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
    findings.warn_of_all(analysis.doubts());
    let unfinished = analysis.unfinished();
    let mut narrow = questions.to_vec();
    narrow.retain(|&question| unfinished.contains(&question.into()));
    findings.warn_of_all(too_narrow(&narrow, family));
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
    let period = |question: &Question| Some(study.system.grid?.label(question.period?.into()));
    let places: BTreeMap<(&str, Option<String>), usize> =
        (study.questions.iter().enumerate().rev())
            .map(|(place, question)| ((question.label.as_str(), period(question)), place))
            .collect();
    answers.sort_by_cached_key(|answer| {
        places
            .get(&(answer.measure.as_str(), answer.period.clone()))
            .copied()
    });
    answers
}

/// One end of one cut of a quantity.
pub(super) type End<'a> = (Quantity<'a>, Level, Side);

/// The value at an end, and the inputs that give it.
pub(super) type Located = (Estimate, Vec<f64>);

/// Whether values that the trends say must rise do not, beyond all noise and rounding.
pub(super) fn clearly_falls(values: impl IntoIterator<Item = Estimate>) -> bool {
    /// The half-widths by which each may be out, which is five standard errors.
    const NOISE: f64 = 2.5;
    /// What a solver may leave out: a share of a value, and a least probability.
    const LEFT_OUT: (f64, f64) = (1e-6, 1e-12);

    let mut floor = f64::NEG_INFINITY;
    values.into_iter().any(|Estimate { value, half_width }| {
        let slack = NOISE * half_width + LEFT_OUT.0 * value.abs().min(f64::MAX) + LEFT_OUT.1;
        floor = floor.max(value - slack);
        value + slack < floor
    })
}
