//! From a study's questions to quantities, and from what is found of those to named answers.

use std::collections::BTreeMap;

use fuzzyq_study::{Question, Study, Subject};

use super::cuts::{CutFinder, may_be_too_narrow};
use super::findings::Findings;
use crate::Error;
use crate::family::{Family, Quantity};
use crate::results::{Answer, rounded};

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

/// The answers of a finder that was made for these questions. Its warnings go to `findings`.
pub(super) fn answer(
    finder: &mut dyn CutFinder,
    questions: &[&Question],
    family: &Family,
    levels: usize,
    findings: &mut Findings,
) -> Result<Vec<Answer>, Error> {
    let mut answers = Vec::new();
    for (question, expectation) in questions.iter().zip(finder.answers(levels)?) {
        match expectation {
            Some(expectation) => answers.push(answer_to(question, family, expectation)),
            None => findings.warn(never_observed(question, family)),
        }
    }
    findings.warn_of_all(finder.doubts());
    let unfinished = finder.unfinished();
    let mut narrow = questions.to_vec();
    narrow.retain(|&question| unfinished.contains(&question.into()));
    findings.warn_of_all(too_narrow(&narrow, family));
    Ok(answers)
}

pub(super) fn never_observed(question: &Question, family: &Family) -> String {
    let when = question.period.map_or("", |_| " in some period");
    let key = family.system().day().map_or("customers", |_| "days");
    let remedy = match family.overload_possibility(question.into()) {
        Some(_) => format!("overload may leave it none, and otherwise raise `{key}`"),
        None => format!("raise `{key}`"),
    };
    format!(
        "The simulation never saw what {} speaks of{when}, so it has no value; {remedy}.",
        question.label
    )
}

/// The warning for the questions whose search reached its limit of work, if there are any.
pub(super) fn too_narrow(questions: &[&Question], family: &Family) -> Option<String> {
    let is_whole = family.system().grid.is_some()
        && questions.iter().all(|question| question.period.is_none());
    let scope = if is_whole { " over the whole day" } else { "" };
    (!questions.is_empty()).then(|| may_be_too_narrow(&(labels(questions) + scope)))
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

/// Names some questions in a warning.
pub(super) fn labels(questions: &[&Question]) -> String {
    let mut labels: Vec<&str> = Vec::new();
    for question in questions {
        if !labels.contains(&question.label.as_str()) {
            labels.push(&question.label);
        }
    }
    labels.join(", ")
}

/// An answer with the names of a question's measure, station, group and period.
pub(super) fn named_for(question: &Question, family: &Family, answer: Answer) -> Answer {
    let system = family.system();
    let (station, group) = match question.subject {
        Subject::Measure(measure) => (measure.station, measure.group),
        Subject::Formula(_) => (None, None),
    };
    Answer {
        group: group
            .map(|group| system.groups[station.map_or(0, usize::from)][usize::from(group)].clone()),
        measure: question.label.clone(),
        station: station.map(|station| system.stations[usize::from(station)].clone()),
        period: (system.grid.zip(question.period)).map(|(grid, period)| grid.label(period.into())),
        ..answer
    }
}

/// The expected value of a question's quantity as the answer to that question.
pub(super) fn answer_to(question: &Question, family: &Family, expectation: Answer) -> Answer {
    let known = family.overload_possibility(question.into());
    let overload = known.into_iter().chain(expectation.overload_possibility);
    let answer = Answer {
        overload_possibility: overload.reduce(f64::max),
        ..named_for(question, family, expectation)
    };
    match question.power {
        Some(exponent) => raised(answer, exponent),
        None => answer,
    }
}

/// A power of an expected value, which is a single number and so has no cuts.
fn raised(mut answer: Answer, exponent: u32) -> Answer {
    let power = |value: f64| value.powf(exponent.into());
    let widened = |half_width| {
        Some(power(answer.value + half_width) - power(answer.value)).filter(|w| w.is_finite())
    };
    answer.half_width = answer.half_width.and_then(widened).map(rounded);
    answer.value = rounded(power(answer.value));
    answer.cuts.clear();
    for point in &mut answer.trace {
        [point.value, point.low, point.high] =
            [point.value, point.low, point.high].map(|v| rounded(power(v)));
    }
    answer
}
