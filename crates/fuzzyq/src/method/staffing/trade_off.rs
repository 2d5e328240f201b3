//! The table of what each number of servers would give.

use fuzzyq_fuzzy::Side;
use fuzzyq_study::Question;
use fuzzyq_text::round_decimals;

use super::judge::{Judge, RunLength};
use super::outcome::scheduled;
use crate::family::{Family, Quantity};
use crate::method::answers::{answer_to, quantities};
use crate::method::cuts::CutFinder;
use crate::results::{Answer, StaffingOption, rounded};
use crate::workers::in_parallel;
use crate::{Error, ErrorKind};

/// The most rows around the answers, when they are exact and when they are simulated.
pub(crate) const EXACT_ROWS: u32 = 24;
pub(crate) const SIMULATED_ROWS: u32 = 8;

/// The rows of the `answers`, and outside a sweep some on each side.
pub(super) fn options(judge: &Judge, answers: &[u32]) -> Result<Vec<StaffingOption>, Error> {
    let mut rows = answers.to_vec();
    if judge.study.swept_keys() == 0 {
        rows.extend(around(answers, judge));
    }
    rows.sort_unstable();
    rows.dedup();
    let mut questions: Vec<&Question> = Vec::new();
    for question in judge.study.every_question() {
        if questions.iter().all(|known| known.label != question.label) {
            questions.push(question);
        }
    }
    in_parallel(rows, |servers| option(judge, servers, &questions))
}

fn around(answers: &[u32], judge: &Judge) -> Vec<u32> {
    let fallback =
        (judge.family.offered_load().ceil() as u32).clamp(1, judge.family.most_servers());
    let (least, most) = (
        answers.iter().copied().min().unwrap_or(fallback),
        answers.iter().copied().max().unwrap_or(fallback),
    );
    let reach = ((most - least) * 2 / 3).max(most.isqrt()).max(3);
    let (first, last) = (
        least.saturating_sub(reach).max(1),
        most.saturating_add(reach).min(judge.family.most_servers()),
    );
    let rows = if judge.simulates(&[most]) {
        SIMULATED_ROWS
    } else {
        EXACT_ROWS
    };
    let stride = (last.saturating_sub(first) + 1).div_ceil(rows);
    (first..=last).step_by(stride as usize).collect()
}

fn option(judge: &Judge, servers: u32, questions: &[&Question]) -> Result<StaffingOption, Error> {
    let (family, goal) = (judge.staffed(&[servers]), judge.goal);
    let mut row = judge.finder(
        &family,
        &quantities(questions),
        judge.effort(RunLength::Rough),
    );
    let measures = match measures(&mut *row, questions, &family) {
        // Overload can leave a formula with no value, and the row then goes without it.
        Err(error) if error.kind() == ErrorKind::Input => {
            let is_safe = |q: &&Question| {
                q.formula().is_none() || family.overload_possibility((*q).into()).is_none()
            };
            let safe: Vec<&Question> = questions.iter().copied().filter(is_safe).collect();
            let mut rest =
                judge.finder(&family, &quantities(&safe), judge.effort(RunLength::Rough));
            measures(&mut *rest, &safe, &family)?
        }
        measures => measures?,
    };
    let cost = goal.costs.map(|_| judge.cost(&[servers], RunLength::Rough));
    Ok(StaffingOption {
        servers,
        scheduled: scheduled(servers, goal.shrinkage),
        credibility: credibility(judge, servers, &family, &mut *row)?,
        cost: cost.transpose()?.map(|cost| cost.0),
        measures,
    })
}

pub(super) fn measures(
    row: &mut dyn CutFinder,
    questions: &[&Question],
    family: &Family,
) -> Result<Vec<Answer>, Error> {
    let answers = row.answers(2)?.into_iter().zip(questions);
    Ok(answers
        .filter_map(|(answer, question)| Some(answer_to(question, family, answer?)))
        .collect())
}

/// The credibility of the target. A rough figure near the one asked for is held to the decision.
fn credibility<'f>(
    judge: &'f Judge,
    servers: u32,
    family: &'f Family,
    row: &mut dyn CutFinder<'f>,
) -> Result<Option<f64>, Error> {
    /// How far a rough credibility may be out.
    const NEAR: f64 = 0.1;

    if judge.goal.target.is_empty() {
        return Ok(None);
    }
    let (margin, wanted) = (Quantity::Margin(&judge.goal.target), judge.goal.credibility);
    if family.is_solvable(margin) {
        let mut exact = judge.finder(family, &[margin], judge.effort(RunLength::Full));
        return Ok(Some(round_decimals(
            credibility_of(margin, &mut *exact)?,
            9,
        )));
    }
    let rough = round_decimals(credibility_of(margin, row)?, 3);
    if rough < wanted - NEAR {
        return Ok(Some(rough));
    }
    let verdict = judge.verdict(&[servers], &judge.goal.target)?;
    Ok(match (verdict.holds, rough >= wanted) {
        (true, false) => Some(wanted),
        // The row's run saw no miss, but was too short to show that there is none.
        (false, true) if !verdict.is_sure && rough == 1.0 => None,
        (false, true) => Some(rounded((wanted - 0.001).max(0.0))),
        _ => Some(rough),
    })
}

/// Cr = (Pos(holds) + 1 - Pos(fails)) / 2, and one of the two possibilities is always 1.
fn credibility_of<'f>(margin: Quantity<'f>, finder: &mut dyn CutFinder<'f>) -> Result<f64, Error> {
    Ok(match finder.possibility(margin, Side::Lower)? {
        1.0 => finder.possibility(margin, Side::Upper)? / 2.0,
        fails => 1.0 - fails / 2.0,
    })
}
