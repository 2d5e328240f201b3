//! The crisp system at the ranked inputs. It is another answer, not an estimate of the fuzzy one.

use fuzzyq_fuzzy::Index;
use fuzzyq_study::Study;

use super::answers;
use super::cuts::best;
use super::findings::Findings;
use crate::Error;
use crate::family::Family;
use crate::results::{Answer, Method};
use crate::workers::Workers;

pub(super) fn run(
    study: &Study,
    index: Index,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let ranked = family.only(|input| input.rank(index))?;
    let (effort, mut answers) = (study.effort(), Vec::new());
    for questions in answers::by_solvability(&study.questions, &ranked) {
        let quantities = answers::quantities(&questions);
        let mut finder = best(&ranked, &quantities, effort, study.seed, workers);
        // Ranking hides an overload that is merely possible, so the fuzzy system's is stated.
        answers.extend(answers::answer(
            &mut *finder,
            &questions,
            family,
            study.levels,
            findings,
        )?);
    }
    let single_number = |answer| Answer {
        method: Method::Ranking,
        cuts: Vec::new(),
        trace: Vec::new(),
        ..answer
    };
    let answers = answers::in_order_of(study, answers);
    findings
        .answers
        .extend(answers.into_iter().map(single_number));
    Ok(())
}
