//! Where a plan comes from: stored results, or a scenario that is run for them.

use std::path::Path;

use fuzzyq::Scenario;
use fuzzyq::results::Results;
use serde_json::Value;

use super::{seeks_servers, studies};
use crate::Error;

/// The results that hold a plan.
#[derive(Debug)]
pub struct PlanSource {
    pub(crate) name: String,
    pub(crate) results: Results,
    /// The scenario as written, whose comments may list the days fitted.
    pub(crate) text: String,
}

impl PlanSource {
    /// `name` stands for a file's in messages. `text` is the scenario as written, or empty.
    pub fn new(name: &str, results: Results, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            results,
            text: text.to_owned(),
        }
    }

    /// Reads a `results.json`, or a scenario as [`Self::of_scenario`] takes it.
    ///
    /// # Errors
    ///
    /// If the file is neither, or the run fails.
    pub fn open(
        path: &Path,
        run: impl FnOnce(&Scenario) -> Result<Results, fuzzyq::Error>,
    ) -> Result<Self, Error> {
        let name = path.to_string_lossy();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if ["csv", "tsv", "xlsx", "log"]
            .iter()
            .any(|ending| extension == *ending)
        {
            let message = "the plan comes first and the log second, and a plan is a scenario or its results.json";
            return Err(Error::input(message).about(&name));
        }
        // A file that cannot be read is left for `Scenario::open` to explain.
        let bytes = path.is_file().then(|| std::fs::read(path).ok()).flatten();
        let decoded = bytes.and_then(|bytes| fuzzyq_text::decode(&bytes).ok());
        let text = decoded.map(|decoded| decoded.text).unwrap_or_default();
        let is_stored =
            serde_json::from_str::<Value>(&text).is_ok_and(|json| json.get("format").is_some());
        if is_stored {
            let results =
                Results::from_json(&text).map_err(|error| Error::from(error).about(&name))?;
            return Ok(Self::new(&name, results, ""));
        }
        Self::of_scenario(&name, &Scenario::open(path)?, &text, run)
    }

    /// Has `run` answer a scenario, if it seeks its servers. Where it gives them, no answer is needed.
    ///
    /// # Errors
    ///
    /// If the scenario is wrong, or the run fails.
    pub fn of_scenario(
        name: &str,
        scenario: &Scenario,
        text: &str,
        run: impl FnOnce(&Scenario) -> Result<Results, fuzzyq::Error>,
    ) -> Result<Self, Error> {
        let outline = scenario.outline()?;
        let studies = studies(&outline).map_err(|error| error.about(name))?;
        let results = match studies.iter().any(seeks_servers) {
            true => run(scenario)?,
            false => outline,
        };
        Ok(Self::new(name, results, text))
    }
}
