//! What a run would do, and roughly how much work it is.

use crate::Error;
use crate::scenario::describe::kendall;
use crate::scenario::{Plan, Scenario};
use crate::study::{Simulation, Study};

impl Scenario {
    /// Checks everything, and says in words what a run would do and roughly how much work it is.
    ///
    /// # Errors
    /// The first thing wrong with the scenario.
    pub fn check(&self) -> Result<String, Error> {
        Ok(forecast(&self.plan()?))
    }
}

fn forecast(plan: &Plan) -> String {
    let first = &plan.studies[0];
    let labels: Vec<&str> = first
        .questions
        .iter()
        .map(|question| question.label.as_str())
        .collect();
    let mut lines = vec![
        ("model", kendall(&plan.studies)),
        ("measures", labels.join(", ")),
    ];
    lines.extend((!first.case.is_empty()).then(|| ("cases", plan.studies.len().to_string())));
    let evaluator = if first.has_every_formula() {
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
                match points(first) {
                    1 => "one point".to_owned(),
                    points => format!("about {points} points"),
                }
            ),
        )
    }));
    let time = match plan.studies.iter().map(seconds).sum::<f64>() {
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
    lines
        .iter()
        .map(|(heading, text)| format!("{heading:<11}{}\n", text.replace(char::is_control, " ")))
        .collect()
}

fn points(study: &Study) -> usize {
    let mut crisp = true;
    study.queue.map(|_, number| crisp &= number.is_crisp());
    if crisp {
        1
    } else {
        2 * study.levels.max(11) - 1
    }
}

/// An order of magnitude, from the costs in the benchmarks.
pub(crate) fn seconds(study: &Study) -> f64 {
    const EVALUATION: f64 = 1e-7;
    const ENGINE_CUSTOMER: f64 = 7e-8;
    const KERNEL_DRAW: f64 = 3e-9;
    const KERNEL_POINT: f64 = 1e-9;

    let (points, questions) = (points(study) as f64, study.questions.len() as f64);
    let measures: Vec<_> = study
        .questions
        .iter()
        .map(|question| question.measure)
        .collect();
    let a_customer = if fuzzyq_simulation::suits_kernel(&study.queue, &measures) {
        KERNEL_DRAW + points * KERNEL_POINT
    } else {
        points * ENGINE_CUSTOMER
    };
    let simulated =
        |run: Simulation| run.customers as f64 * f64::from(run.replications) * a_customer;
    let unsolved = f64::from(!study.has_every_formula());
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
    by_method.into_iter().flatten().sum()
}
