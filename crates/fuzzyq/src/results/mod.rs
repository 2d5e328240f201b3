//! What a run finds: the document behind `--json` and `results.json`.
//!
//! Every type here may gain fields. No value is ever NaN, and the infinities are written `"inf"`
//! and `"-inf"`.

mod comparison;
mod day;
mod network;
mod number;
mod staffing;

use serde::{Deserialize, Serialize};

use crate::Error;
pub use comparison::Comparison;
pub use day::{Day, Period, Range, Roster, RosterPeriod, RosterShift, RosterStation, TargetBand};
pub use network::{Flow, Network, Station};
pub(crate) use number::rounded;
pub use staffing::{Allocation, Doubt, Specialists, Staffing, StaffingOption, StationServers};

/// The version of the layout that this release writes.
pub(crate) const FORMAT: u32 = 1;

/// The keys and labels that tell one case of a sweep from the others. Empty outside a sweep.
pub type Case = serde_json::Map<String, serde_json::Value>;

/// Everything one scenario gave. It holds no clock time, so a rerun gives the same bytes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of this layout.
    pub format: u32,
    /// The version of fuzzyq that ran.
    pub version: String,
    /// The scenario's file name without its extension.
    pub name: String,
    /// The scenario's title.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// The seed of every random stream.
    pub seed: u64,
    /// The unit of times and rates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<String>,
    /// The queue; in a sweep, that of the first case.
    pub model: Model,
    /// The names of the parts of intuitionistic or neutrosophic numbers; empty if all are ordinary.
    /// Every case then has one as its `grade`, and α is 1 at the most plausible values of each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub grades: Vec<String>,
    /// The scenario with overrides and defaults filled in. Running it gives these results again.
    pub scenario: serde_json::Value,
    /// One answer for each case, method and measure, in that order.
    #[serde(rename = "results")]
    pub answers: Vec<Answer>,
    /// What each number of servers would give. Present with `[staffing]`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub staffing: Vec<Staffing>,
    /// For each case of a network, its stations and flows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub networks: Vec<Network>,
    /// For each case of a network with `[staffing]`, its servers.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub allocations: Vec<Allocation>,
    /// For each case of a day, its periods.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub days: Vec<Day>,
    /// For each case of a day with `[staffing]` or shifts, its roster.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rosters: Vec<Roster>,
    /// The scenario's `[[reference]]` values.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<Reference>,
    /// What the reader should know before trusting the answers.
    #[serde(default)]
    pub warnings: Vec<Warning>,
}

impl Results {
    /// Reads results stored by this or any earlier version.
    ///
    /// # Errors
    /// When the text is not such a document.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let results: Self = serde_json::from_str(text)
            .map_err(|error| Error::input(format!("these are not fuzzyq results: {error}")))?;
        if results.format > FORMAT {
            return Err(Error::input(format!(
                "format {} needs a newer fuzzyq",
                results.format
            )));
        }
        Ok(results)
    }

    /// The document on one line, as `--json` prints it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every key is text and every value can be written")
    }

    /// The answer that `method` gave for `measure`; over a day, for the whole of it. Where there are several, for the cases of a
    /// sweep, the [`grades`](Self::grades) or the inputs of `[sensitivity]`, it is `None`; look through [`answers`](Self::answers).
    pub fn answer(&self, method: Method, measure: &str) -> Option<&Answer> {
        let mut found = self.answers.iter().filter(|answer| {
            answer.method == method && answer.measure == measure && answer.period.is_none()
        });
        found.next().filter(|_| found.next().is_none())
    }
}

/// A queue as a reader would describe it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Model {
    /// Kendall's notation, with `F` before a fuzzy part: `FM/M/3`. Empty when there is no queue.
    pub kendall: String,
    /// The queue in a few sentences.
    pub description: String,
}

/// A way from fuzzy inputs to an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Formulas, through the extension principle.
    Exact,
    /// The crisp queue at the ranked inputs.
    Ranking,
    /// Monte Carlo sampling of the inputs.
    Sampling,
    /// Simulation of the queue.
    Simulation,
    /// The search for a number of servers. Its measures are `servers`, `scheduled` and `cost`.
    Staffing,
    /// Interval arithmetic at each level, after Dong, Shah and Wong. Its cuts can be too wide.
    Dsw,
    /// The share of a measure's vagueness that goes when one [`input`](Answer::input) is known.
    Sensitivity,
}

impl std::fmt::Display for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Ranking => "ranking",
            Self::Sampling => "sampling",
            Self::Simulation => "simulation",
            Self::Staffing => "staffing",
            Self::Dsw => "dsw",
            Self::Sensitivity => "sensitivity",
        })
    }
}

/// One measure by one method.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// The case of the sweep.
    #[serde(default, skip_serializing_if = "Case::is_empty")]
    pub case: Case,
    /// How it was found.
    pub method: Method,
    /// The measure, spelt as in the scenario.
    pub measure: String,
    /// The station of a network that it is of. The measure's own name begins with it too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub station: Option<String>,
    /// The group of servers that it is of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// The period of a day that it is of, by the clock time of its start.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub period: Option<String>,
    /// For [`Method::Sensitivity`], the fuzzy input: a parameter's name, or a dotted key.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub input: Option<String>,
    /// The credibility expected value; for a crisp queue, simply the value.
    #[serde(with = "number")]
    pub value: f64,
    /// Half the width of the 95% interval around a simulated value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[serde(with = "number::optional")]
    pub half_width: Option<f64>,
    /// The possibility that the line grows without bound, when any point of the inputs' supports
    /// does that. Zero means that only the very edge does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overload_possibility: Option<f64>,
    /// How much was simulated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effort: Option<Effort>,
    /// The cuts, from α = 0 to α = 1. Empty for a single number.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cuts: Vec<Cut>,
    /// The value as the work grew.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<TracePoint>,
}

impl Answer {
    /// A single number, outside any sweep.
    pub(crate) fn new(method: Method, measure: &str, value: f64) -> Self {
        Self {
            case: Case::new(),
            method,
            measure: measure.to_owned(),
            station: None,
            group: None,
            period: None,
            input: None,
            value: rounded(value),
            half_width: None,
            overload_possibility: None,
            effort: None,
            cuts: Vec::new(),
            trace: Vec::new(),
        }
    }

    /// The same with its cuts, from α = 0 upwards. This is the one way to give it any. Whatever noise
    /// or rounding would have it, each then holds the next, and the first holds the expected value.
    pub(crate) fn with_cuts(mut self, mut cuts: Vec<Cut>) -> Self {
        let mut inner: Option<Cut> = None;
        for cut in cuts.iter_mut().rev() {
            match inner {
                Some(inner) => {
                    (cut.lower, cut.upper) =
                        (cut.lower.min(inner.lower), cut.upper.max(inner.upper))
                }
                // Each end is found apart, so noise can cross the two ends of a narrow core.
                None if cut.lower > cut.upper => {
                    cut.lower = rounded(cut.lower.midpoint(cut.upper));
                    cut.upper = cut.lower;
                }
                None => {}
            }
            inner = Some(*cut);
        }
        if let Some(widest) = inner {
            self.value = self.value.max(widest.lower).min(widest.upper);
        }
        Self { cuts, ..self }
    }
}

/// The range of a measure over the inputs whose membership is at least `alpha`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cut {
    /// The level.
    pub alpha: f64,
    /// The least value.
    #[serde(with = "number")]
    pub lower: f64,
    /// The greatest value.
    #[serde(with = "number")]
    pub upper: f64,
    /// The 95% half-width of a simulated `lower`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_half_width: Option<f64>,
    /// The 95% half-width of a simulated `upper`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub upper_half_width: Option<f64>,
}

impl Cut {
    pub(crate) fn exact(alpha: f64, cut: fuzzyq_fuzzy::Interval) -> Self {
        Self {
            alpha: rounded(alpha),
            lower: rounded(cut.lower),
            upper: rounded(cut.upper),
            lower_half_width: None,
            upper_half_width: None,
        }
    }
}

/// An estimate part of the way through a run, with its 95% band.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TracePoint {
    /// Function evaluations, in sampling.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub iterations: Option<u64>,
    /// Measured customers per replication, in simulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub customers: Option<u64>,
    /// The estimate; in sampling, the mean over the repeats.
    #[serde(with = "number")]
    pub value: f64,
    /// The bottom of the band. One repeat has no band, so there it equals `value`.
    #[serde(with = "number")]
    pub low: f64,
    /// The top of the band.
    #[serde(with = "number")]
    pub high: f64,
}

/// The size of a simulation, at each point of the inputs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effort {
    /// Customers measured in each replication.
    pub customers: u64,
    /// Independent replications.
    pub replications: u32,
    /// Customers discarded at the start of each replication.
    pub warmup: u64,
    /// For a day, how many were measured in each replication. Each counts for its usual customers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub days: Option<u64>,
    /// At how many points a rare event was estimated by splitting, if at any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub split_points: Option<u32>,
}

/// A value printed elsewhere, to be set beside ours.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reference {
    /// Where it was printed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// The method that should reproduce it. With none, it is set beside every method.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// The measure.
    pub measure: String,
    /// The iteration count at which it was printed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub iterations: Option<u64>,
    /// The printed value.
    pub value: f64,
    /// The decimal places to which it was printed; -2 for hundreds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decimals: Option<i32>,
    /// The one of the [`grades`](Results::grades) that it is of. With none, it is set beside each.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grade: Option<String>,
    /// Why it differs from ours, if it does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// A caution about the answers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// The case of the sweep.
    #[serde(default, skip_serializing_if = "Case::is_empty")]
    pub case: Case,
    /// What is wrong, and what to do about it.
    pub message: String,
}
