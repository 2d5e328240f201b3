//! `[simulation]`: cuts and expected values by simulation.

use fuzzyq_study::{Question, Simulation, Study};

use super::answers;
use super::cuts::{Exact, Simulator};
use super::findings::Findings;
use crate::Error;
use crate::family::Family;
use crate::results::{Answer, Method};
use crate::workers::Workers;

pub(super) fn run(
    study: &Study,
    settings: Simulation,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let (observable, given): (Vec<&Question>, Vec<&Question>) =
        (study.questions.iter()).partition(|&question| family.is_observable(question.into()));
    let quantities = answers::quantities(&observable);
    let mut simulator = Simulator::new(family, &quantities, settings, study.seed, workers)?;
    let mut answers = answers::answer(&mut simulator, &observable, family, study.levels, findings)?;

    let mut exact = Exact::new(family, &answers::quantities(&given), workers);
    let known = answers::answer(&mut exact, &given, family, study.levels, findings)?;
    answers.extend(known.into_iter().map(without_noise));
    (findings.answers).extend(answers::in_order_of(study, answers));
    Ok(())
}

/// A formula of parameters alone has nothing to simulate, and takes its exact value.
fn without_noise(mut answer: Answer) -> Answer {
    for cut in &mut answer.cuts {
        (cut.lower_half_width, cut.upper_half_width) = (Some(0.0), Some(0.0));
    }
    Answer {
        method: Method::Simulation,
        half_width: Some(0.0),
        ..answer
    }
}
