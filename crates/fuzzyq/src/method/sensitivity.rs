//! Which number is worth measuring better: the share of a measure's width, ∫(upper - lower) dα,
//! that goes when one input is fixed at the middle of its core.

use fuzzyq_convergence::Estimate;
use fuzzyq_study::{Question, Simulation, Study};

use super::answers;
use super::cuts::{CutFinder, Exact, Simulator, Width, best};
use super::findings::Findings;
use crate::Error;
use crate::family::Family;
use crate::family::replications::Series;
use crate::results::{Answer, Method, rounded};
use crate::workers::Workers;

pub(super) fn run(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let mut answers = Vec::new();
    let (whole, of_expectations): (Vec<Question>, Vec<Question>) =
        // Of a day, it is the whole that is worth measuring better.
        (study.questions.iter().filter(|question| question.period.is_none()).cloned()).partition(|question| question.power.is_none());
    for question in of_expectations {
        findings.warn(format!(
            "{} has no cuts, and so no sensitivity.",
            question.label
        ));
    }
    for questions in answers::by_solvability(&whole, family) {
        answers.extend(shares(study, &questions, family, workers, findings)?);
    }
    (findings.answers).extend(answers::in_order_of(study, answers));
    Ok(())
}

fn shares(
    study: &Study,
    questions: &[&Question],
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<Vec<Answer>, Error> {
    let quantities = answers::quantities(questions);
    let mut widths_by = |finder: &mut dyn CutFinder| {
        let widths = finder.widths()?;
        findings.warn_of_all(finder.warnings());
        Ok::<_, Error>(widths)
    };
    let mut effort = study.effort();
    let before = widths_by(&mut *best(family, &quantities, effort, study.seed, workers))?;
    // The same replications again, so that each is paired with its twin.
    if let Some(Width::Simulated(series, _)) = before.first() {
        effort = Simulation {
            replications: series.values.len() as u32,
            precision: None,
            ..effort
        };
    }
    let mut after = Vec::new();
    for (input, number) in family.inputs().iter().enumerate() {
        let fixed = family.fixing([(input, number.likeliest())].into_iter())?;
        // Widths are compared only with those found in the same way.
        after.push(match before.first() {
            Some(Width::Simulated(..)) => widths_by(&mut Simulator::new(
                &fixed,
                &quantities,
                effort,
                study.seed,
                workers,
            )?)?,
            _ => widths_by(&mut Exact::new(&fixed, &quantities, workers))?,
        });
    }

    let parameters = &family.system().parameters;
    let mut answers = Vec::new();
    for (index, question) in questions.iter().enumerate() {
        let remaining = |p| family.input_of(p).map(|input: usize| &after[input][index]);
        let bounding = (0..parameters.len())
            .filter(|&p| remaining(p).is_some_and(|width| width.estimate().value.is_finite()))
            .map(|p| parameters[p].name.as_str());
        if let Some(reason) = why_no_shares(question, family, before[index].estimate(), bounding) {
            findings.warn(reason);
            continue;
        }
        for p in (0..parameters.len()).filter(|&p| !parameters[p].number.is_crisp()) {
            let moves = |input| family.moves(quantities[index], input);
            let (share, half_width) = match remaining(p) {
                Some(width) if family.input_of(p).is_some_and(moves) => {
                    let (share, half_width) = before[index].share_lost(width);
                    // A costly descent may be solved or simulated, and has the same fields either way.
                    let quantity = quantities[index];
                    let may_be_simulated =
                        family.is_descended(quantity) && !family.is_solvable(quantity);
                    (share, half_width.or(may_be_simulated.then_some(0.0)))
                }
                _ => (0.0, None),
            };
            answers.push(Answer {
                input: Some(parameters[p].name.clone()),
                half_width: half_width.map(rounded),
                ..answers::named_for(
                    question,
                    family,
                    Answer::new(Method::Sensitivity, "", share.clamp(0.0, 1.0)),
                )
            });
        }
    }
    Ok(answers)
}

/// `bounding` names the inputs each of which, once fixed, leaves a finite width.
fn why_no_shares<'a>(
    question: &Question,
    family: &Family,
    width: Estimate,
    bounding: impl Iterator<Item = &'a str>,
) -> Option<String> {
    let label = &question.label;
    if width.value.is_nan() {
        Some(answers::never_observed(question, family))
    } else if width.value.is_infinite() {
        let remedy = match bounding.collect::<Vec<_>>().join(" or ").as_str() {
            "" => "No one input would bound them if it were known".to_owned(),
            names => format!("They would be bounded if {names} were at its most plausible value"),
        };
        Some(format!(
            "The cuts of {label} have no end, so [sensitivity] has no shares for it. {remedy}."
        ))
    } else if width.half_width == 0.0 && width.value <= 0.0 {
        Some(format!(
            "No fuzzy input moves {label}, so [sensitivity] has no shares for it."
        ))
    } else if width.value <= width.half_width {
        Some(format!(
            "The inputs move {label} by less than the simulation's noise, so [sensitivity] has no shares for it; raise `customers` under [simulation]."
        ))
    } else {
        None
    }
}

impl Width {
    fn estimate(&self) -> Estimate {
        match self {
            &Self::Exact(value) => Estimate {
                value,
                half_width: 0.0,
            },
            Self::Simulated(series, bias) => series.estimate(*bias),
        }
    }

    /// The share of this width that is gone from `remaining`, and its half-width if simulated.
    fn share_lost(&self, remaining: &Self) -> (f64, Option<f64>) {
        let whole = self.estimate().value;
        let ratio = remaining.estimate().value / whole;
        let (Self::Simulated(before, bias_before), Self::Simulated(after, bias_after)) =
            (self, remaining)
        else {
            // The widths are good to 1e-8, so a smaller share is only their error.
            return (((1.0 - ratio) * 1e8).round() / 1e8, None);
        };
        // The delta method for a ratio of paired means.
        let mut deviations = Series::constant(0.0, before.values.len());
        deviations.add(whole.recip(), after);
        deviations.add(-ratio / whole, before);
        let bias = (bias_after + ratio.abs() * bias_before) / whole;
        (1.0 - ratio, Some(deviations.estimate(bias).half_width))
    }
}
