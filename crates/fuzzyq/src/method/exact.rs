//! `[exact]`: cuts and expected values by formula or by Markov chain.

use fuzzyq_cost::budget;
use fuzzyq_study::{Question, Study};

use super::answers::{self, labels};
use super::cuts::{Exact, seconds_for_cuts};
use super::findings::Findings;
use crate::family::Family;
use crate::workers::Workers;
use crate::{Error, ErrorKind};

pub(super) fn run(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let [mut solved, others] = answers::by_solvability(&study.questions, family);
    let (mut costly, unsolved): (Vec<&Question>, Vec<&Question>) = others
        .iter()
        .partition(|&&question| family.has_exact_method(question.into()));
    if !unsolved.is_empty() {
        findings.warn(format!(
            "There is no formula for {} in this model; only [simulation] can give a value.",
            labels(&unsolved)
        ));
    }
    if study.simulation.is_none() && study.staffing.is_none() {
        solved.append(&mut costly);
    }
    let mut exact = Exact::new(family, &answers::quantities(&solved), workers);
    let mut answers = answers::answer(&mut exact, &solved, family, study.levels, findings)?;

    // The means need not go without because a quantile is too dear.
    let groups: [Vec<&Question>; 2] = costly
        .iter()
        .partition(|&&q| !family.needs_own_solve(q.into()))
        .into();
    for questions in groups.iter().filter(|group| !group.is_empty()) {
        let quantities = answers::quantities(questions);
        let seconds = match study.simulation {
            Some(effort) if !study.names_methods => seconds_for_cuts(family, &quantities, effort),
            _ => budget::EXACT_ON_REQUEST,
        };
        let mut exact = Exact::new(family, &quantities, workers).within(seconds);
        if study.names_methods || study.system.grid.is_some() {
            exact = exact.descending_for(budget::EXACT_DESCENT);
        }
        match answers::answer(&mut exact, questions, family, study.levels, findings) {
            Ok(found) => answers.extend(found),
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            // Nobody asked for it, and a day is simulated as a matter of course.
            Err(_) if !study.names_methods && study.system.grid.is_some() => {}
            Err(error) => findings.warn(format!(
                "There is no exact value for {}: {}.",
                labels(questions),
                error.cause()
            )),
        }
    }
    findings
        .answers
        .extend(answers::in_order_of(study, answers));
    Ok(())
}
