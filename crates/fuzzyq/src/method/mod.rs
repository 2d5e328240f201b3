//! The methods. Each turns a way of evaluating crisp queues into an answer for a fuzzy one.

mod exact;
mod family;
mod quantity;
mod ranking;
mod sampling;
mod simulation;
mod staffing;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::results::{self, Answer, Warning, rounded};
use crate::study::{Question, Study};
use crate::workers::{Job, Workers};
use family::Family;
pub(crate) use sampling::Repeat;

/// What some cases gave.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub(crate) answers: Vec<Answer>,
    pub(crate) staffing: Vec<results::Staffing>,
    pub(crate) warnings: Vec<Warning>,
}

impl FromIterator<Self> for Findings {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.answers.extend(part.answers);
            all.staffing.extend(part.staffing);
            all.warnings.extend(part.warnings);
        }
        all
    }
}

impl Findings {
    fn warn(&mut self, message: impl Into<String>) {
        let warning = Warning {
            case: results::Case::new(),
            message: message.into(),
        };
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// Consecutive cases of a sweep.
#[derive(Serialize, Deserialize)]
pub(crate) struct Cases(pub(crate) Vec<Study>);

impl Job for Cases {
    const KIND: &str = "cases";

    type Output = Findings;

    fn perform(&self, workers: Workers) -> Result<Findings, Error> {
        self.0
            .iter()
            .map(|study| investigate(study, workers).map_err(|e| e.in_case(&study.case)))
            .collect()
    }
}

/// Runs every method of one study.
pub(crate) fn investigate(study: &Study, workers: Workers) -> Result<Findings, Error> {
    let mut findings = Findings::default();
    let mut family = Family::new(&study.queue);
    if let Some(goal) = &study.staffing {
        let servers = staffing::run(study, goal, &family, workers, &mut findings)?;
        if let (Some(servers), true) = (servers, goal.sets_servers) {
            family = family.with_servers(servers);
        }
    }

    if study.exact {
        exact::run(study, &family, workers, &mut findings)?;
    }
    if let Some(index) = study.ranking {
        ranking::run(study, index, &family, workers, &mut findings)?;
    }
    if let Some(settings) = &study.sampling {
        sampling::run(study, settings, &family, workers, &mut findings)?;
    }
    if let Some(settings) = study.simulation {
        simulation::run(study, settings, &family, workers, &mut findings)?;
    }

    warn_of_infinities(study, &mut findings);
    findings
        .answers
        .iter_mut()
        .for_each(|answer| answer.case.clone_from(&study.case));
    findings
        .staffing
        .iter_mut()
        .for_each(|staffing| staffing.case.clone_from(&study.case));
    findings
        .warnings
        .iter_mut()
        .for_each(|warning| warning.case.clone_from(&study.case));
    Ok(findings)
}

fn warn_of_infinities(study: &Study, findings: &mut Findings) {
    let mut unbounded: Vec<&str> = Vec::new();
    // A sweep's plan shows only numbers of servers, and not the measures behind them.
    let shown = findings.staffing.iter().filter(|_| study.case.is_empty());
    let chosen = shown.flat_map(|staffing| {
        staffing
            .options
            .iter()
            .filter(|option| Some(option.servers) == staffing.servers)
    });
    for answer in findings
        .answers
        .iter()
        .chain(chosen.flat_map(|option| &option.measures))
    {
        let by_overload = answer.value.is_infinite() && answer.overload_possibility.is_some();
        if by_overload && !unbounded.contains(&answer.measure.as_str()) {
            unbounded.push(&answer.measure);
        }
    }
    if !unbounded.is_empty() {
        findings.warn(format!(
            "Overload leaves no finite expected value for {}. More servers, a `capacity` or `patience` would bound the line.",
            unbounded.join(", ")
        ));
    }
}

impl Answer {
    /// Completes the answer to a question: states the possibility of overload, and for
    /// `busy_product` takes the power of the expected value.
    fn to(mut self, question: &Question, family: &Family) -> Self {
        self.measure.clone_from(&question.label);
        let known = family.overload_possibility(question.measure);
        self.overload_possibility = known
            .into_iter()
            .chain(self.overload_possibility)
            .reduce(f64::max);
        if question.is_product {
            let power = |value: f64| value.powf(family.shape().lines.into());
            let widened = |half_width| {
                Some(power(self.value + half_width) - power(self.value)).filter(|w| w.is_finite())
            };
            self.half_width = self.half_width.and_then(widened).map(rounded);
            self.value = rounded(power(self.value));
            self.cuts.clear();
            for point in &mut self.trace {
                [point.value, point.low, point.high] =
                    [point.value, point.low, point.high].map(|v| rounded(power(v)));
            }
        }
        self
    }
}
