//! The scenario as the results store it.

use fuzzyq_study::Study;
use serde_json::Value as Json;

use crate::node::Node;

/// The scenario with the defaults that decide its numbers written out, so that it gives the same
/// results even if a later version has other defaults.
pub(crate) fn with_defaults(base: &Node, study: &Study) -> Json {
    let mut json = base.to_json();
    let mut fill = |table: &str, key: &str, default: Json| {
        let table = if table.is_empty() {
            Some(&mut json)
        } else {
            json.get_mut(table)
        };
        if let Some(Json::Object(table)) = table {
            table.entry(key).or_insert(default);
        }
    };
    fill("", "seed", study.seed.into());
    fill("", "levels", study.levels.into());
    fill("ranking", "index", "robust".into());
    fill("sampling", "scheme", "stratified".into());
    if let Some(staffing) = &study.staffing {
        fill("staffing", "credibility", staffing.credibility.into());
        fill("staffing", "shrinkage", staffing.shrinkage.into());
    }
    if let Some(simulation) = study.simulation {
        let day = study.system.day();
        match day.filter(|_| base.find("simulation.customers").is_none()) {
            Some(day) if study.case.is_empty() => {
                let days = day.days_for(simulation.customers) * u64::from(simulation.replications);
                fill("simulation", "days", days.into());
            }
            Some(_) => {}
            None => fill("simulation", "customers", simulation.customers.into()),
        }
        fill("simulation", "replications", simulation.replications.into());
    }
    // These defaults depend on the model, which may differ from case to case.
    if study.case.is_empty() && !study.questions.is_empty() {
        // Beside the staffing of a network or a day, `measures` would ask for more to be run.
        if study.staffing.is_none() || study.system.is_one_steady_queue() {
            let wholes = study
                .questions
                .iter()
                .filter(|question| question.period.is_none());
            fill(
                "",
                "measures",
                wholes.map(|question| question.label.as_str()).collect(),
            );
        }
        if let Some(sampling) = &study.sampling {
            fill("sampling", "iterations", sampling.iterations.clone().into());
            fill("sampling", "repeats", sampling.repeats.into());
        }
    }
    json
}
