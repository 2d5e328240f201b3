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
use crate::work::Workers;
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

    let staffed = findings.answers.len();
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

    let possibilities = findings.answers[staffed..]
        .iter()
        .filter_map(|a| a.overload_possibility);
    if let Some(possibility) = possibilities.reduce(f64::max) {
        findings.warn(overload_warning(possibility, &family));
    }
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

fn overload_warning(possibility: f64, family: &Family) -> String {
    let extent = match possibility {
        _ if family.inputs.is_empty() => "The queue is overloaded".to_owned(),
        0.0 => "The queue reaches full load at the very edge of the inputs' ranges".to_owned(),
        _ => format!("Overload has possibility {possibility:.3}"),
    };
    format!(
        "{extent}: work arrives as fast as it can be done or faster, so the line and the wait have no finite mean."
    )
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
