//! The crisp queue at the ranked inputs. It is another answer, not an estimate of the fuzzy one.

use fuzzyq_fuzzy::Index;

use super::{Family, Findings, exact, simulation};
use crate::Error;
use crate::results::{Answer, Method};
use crate::study::Study;
use crate::workers::Workers;

pub(super) fn run(
    study: &Study,
    index: Index,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let ranked = family.only(
        &family
            .inputs
            .iter()
            .map(|input| input.rank(index))
            .collect::<Vec<_>>(),
    );
    let (mut solved, mut simulated) = (study.clone(), study.clone());
    (solved.questions, simulated.questions) = study
        .questions
        .iter()
        .cloned()
        .partition(|q| ranked.shape().has_formula(q.measure));

    let mut crisp = Findings::default();
    exact::run(&solved, &ranked, workers, &mut crisp)?;
    if !simulated.questions.is_empty() {
        simulation::run(
            &simulated,
            study.simulation.unwrap_or_default(),
            &ranked,
            workers,
            &mut crisp,
        )?;
    }
    crisp
        .warnings
        .into_iter()
        .for_each(|warning| findings.warn(warning.message));
    for question in &study.questions {
        findings.answers.extend(
            crisp
                .answers
                .iter()
                .find(|answer| answer.measure == question.label)
                .map(|answer| Answer {
                    method: Method::Ranking,
                    // Ranking hides an overload that is merely possible, so the fuzzy queue's is stated.
                    overload_possibility: family
                        .overload_possibility(question.measure)
                        .or(answer.overload_possibility),
                    cuts: Vec::new(),
                    trace: Vec::new(),
                    ..answer.clone()
                }),
        );
    }
    Ok(())
}
