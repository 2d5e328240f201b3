//! What a run would do, and roughly how much work it is.

use crate::Error;
use crate::family::{Family, Quantity};
use crate::scenario::describe::kendall;
use crate::scenario::{Plan, Scenario};
use crate::study::{Simulation, Study};

impl Scenario {
    /// Checks everything, and says in words what a run would do and roughly how much work it is.
    ///
    /// # Errors
    /// The first thing wrong with the scenario.
    pub fn check(&self) -> Result<String, Error> {
        forecast(&self.plan()?)
    }
}

fn forecast(plan: &Plan) -> Result<String, Error> {
    let first = &plan.studies[0];
    let family = Family::new(&first.system)?;
    let labels: Vec<&str> = first
        .questions
        .iter()
        .map(|question| question.label.as_str())
        .collect();
    let mut lines = vec![
        (
            "model",
            Some(kendall(&plan.studies))
                .filter(|name| !name.is_empty())
                .unwrap_or("formulas alone".to_owned()),
        ),
        ("measures", labels.join(", ")),
    ];
    lines.extend((!first.case.is_empty()).then(|| ("cases", plan.studies.len().to_string())));
    let evaluator = if is_solvable(first, &family) {
        "by formula"
    } else {
        "by simulation where there is no formula"
    };
    lines.extend(
        first
            .staffing
            .as_ref()
            .map(|_| ("staffing", "a search over the number of servers".to_owned())),
    );
    lines.extend(first.exact.then(|| {
        (
            "exact",
            format!(
                "{} cuts and the expected value of each measure",
                first.levels
            ),
        )
    }));
    lines.extend(
        first
            .dsw
            .then(|| ("dsw", "the same cuts by interval arithmetic".to_owned())),
    );
    lines.extend(first.sensitivity.then(|| {
        let inputs = family.inputs().len();
        (
            "sensitivity",
            format!("each of {inputs} fuzzy inputs fixed in turn, {evaluator}"),
        )
    }));
    lines.extend(
        first
            .ranking
            .map(|_| ("ranking", format!("one crisp queue, {evaluator}"))),
    );
    lines.extend(first.sampling.as_ref().map(|sampling| {
        (
            "sampling",
            format!(
                "{} repeats of {} evaluations, {evaluator}",
                sampling.repeats,
                sampling.iterations.iter().sum::<u64>()
            ),
        )
    }));
    lines.extend(first.simulation.map(|run| {
        let more = if run.precision.is_some() {
            ", and more until `precision` is reached"
        } else {
            ""
        };
        (
            "simulation",
            format!(
                "{} replications of {} customers at {}{more}",
                run.replications,
                run.customers,
                match points(first, &family) {
                    1 => "one point".to_owned(),
                    points => format!("about {points} points"),
                }
            ),
        )
    }));
    let time = match plan.studies.iter().map(seconds).sum::<Result<f64, _>>()? {
        ..1.0 => "under a second".to_owned(),
        seconds @ ..120.0 => format!("roughly {seconds:.0} s"),
        seconds @ ..7200.0 => format!("roughly {:.0} min", seconds / 60.0),
        seconds => format!("roughly {:.0} h", seconds / 3600.0),
    };
    let open_ended = first.simulation.is_some_and(|run| run.precision.is_some());
    let more = if open_ended {
        ", and then as long as `precision` takes"
    } else {
        ""
    };
    lines.push(("work", format!("{time} on one core{more}")));
    lines.extend(
        plan.warnings
            .iter()
            .map(|warning| ("warning", warning.clone())),
    );
    Ok(lines
        .iter()
        .map(|(heading, text)| format!("{heading:<12}{}\n", text.replace(char::is_control, " ")))
        .collect())
}

fn is_solvable(study: &Study, family: &Family) -> bool {
    (study.questions.iter()).all(|question| family.is_solvable(question.into()))
}

fn points(study: &Study, family: &Family) -> usize {
    if family.inputs().is_empty() {
        1
    } else {
        2 * study.levels.max(11) - 1
    }
}

/// An order of magnitude, from the costs in the benchmarks.
pub(crate) fn seconds(study: &Study) -> Result<f64, Error> {
    const EVALUATION: f64 = 1e-7;
    const ENGINE_CUSTOMER: f64 = 7e-8;
    const KERNEL_DRAW: f64 = 3e-9;
    const KERNEL_POINT: f64 = 1e-9;

    let family = Family::new(&study.system)?;
    let (points, questions) = (points(study, &family) as f64, study.questions.len() as f64);
    let quantities: Vec<Quantity> = study.questions.iter().map(Quantity::from).collect();
    let a_customer = if family.free_replications(&quantities) > 1 {
        KERNEL_DRAW + points * KERNEL_POINT
    } else {
        points * ENGINE_CUSTOMER
    };
    let simulated =
        |run: Simulation| run.customers as f64 * f64::from(run.replications) * a_customer;
    let unsolved = f64::from(!is_solvable(study, &family));
    let by_method = [
        study
            .exact
            .then_some(questions * points * 10.0 * EVALUATION),
        study
            .ranking
            .map(|_| unsolved * simulated(study.simulation.unwrap_or_default()) / points),
        study.sampling.as_ref().map(|sampling| {
            let evaluations =
                sampling.iterations.iter().sum::<u64>() as f64 * f64::from(sampling.repeats);
            evaluations * questions * EVALUATION
                + unsolved * (evaluations * 4000.0).max(2e8) * ENGINE_CUSTOMER
        }),
        study.simulation.map(simulated),
        study
            .staffing
            .as_ref()
            .map(|_| 0.02 + unsolved * 5e6 * a_customer),
    ];
    Ok(by_method.into_iter().flatten().sum())
}
