//! What a run would do, and roughly how much work it is.

mod work;

use crate::Error;
use crate::family::{Family, Quantity};
use crate::plan::Plan;
pub(crate) use work::seconds;

pub(crate) fn in_words(plan: &Plan) -> Result<String, Error> {
    let first = &plan.studies[0];
    let family = Family::new(&first.system)?;
    let quantities: Vec<Quantity> = first.questions.iter().map(Quantity::from).collect();
    let labels: Vec<&str> = first
        .questions
        .iter()
        .filter(|question| question.period.is_none())
        .map(|question| question.label.as_str())
        .collect();
    let mut lines = vec![
        (
            "model",
            Some(plan.model.kendall.clone())
                .filter(|name| !name.is_empty())
                .unwrap_or_else(|| {
                    first
                        .rostering
                        .as_ref()
                        .map_or("formulas alone", |_| "given servers")
                        .to_owned()
                }),
        ),
        ("measures", labels.join(", ")),
    ];
    let cases = plan.studies.len() / plan.grades.len().max(1);
    lines.extend((first.swept_keys() > 0).then(|| ("cases", cases.to_string())));
    lines.extend(first.is_part.then(|| ("parts", plan.grades.join(", "))));
    let evaluator = if quantities
        .iter()
        .all(|&quantity| family.is_solvable(quantity))
    {
        "by formula"
    } else if quantities
        .iter()
        .all(|&quantity| family.has_exact_method(quantity))
    {
        "exactly or by simulation, whichever is quicker"
    } else {
        "by simulation where there is no formula"
    };
    let search = match (&first.rostering, &first.staffing) {
        (Some(rostering), _) if rostering.labels.is_empty() => {
            Some("a search over the servers of each period".to_owned())
        }
        (Some(rostering), _) => Some(format!(
            "a search over the people on each shift ({} in all)",
            rostering.labels.len()
        )),
        (None, Some(goal)) if goal.sizes_groups() => {
            Some("a search over the mix of groups".to_owned())
        }
        (None, Some(_)) if first.system.stations.is_empty() => {
            Some("a search over the number of servers".to_owned())
        }
        (None, Some(goal)) => Some(format!(
            "a search over the servers of {} stations",
            goal.stations.len()
        )),
        (None, None) => None,
    };
    lines.extend(search.map(|search| ("staffing", search)));
    lines.extend((first.exact && !labels.is_empty()).then(|| {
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
                "{} replications of {} at {}{more}",
                run.replications,
                match first.system.day() {
                    Some(day) => format!("{} days", day.days_for(run.customers)),
                    None => format!("{} customers", run.customers),
                },
                match work::simulated_points(&family, &quantities, first.levels) {
                    1 => "one point".to_owned(),
                    points => format!("about {points} points"),
                }
            ),
        )
    }));
    let time = match seconds(&plan.studies)? {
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
