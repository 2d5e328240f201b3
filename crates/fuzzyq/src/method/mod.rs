//! The methods. Each turns the values of a [`Family`]'s crisp members into a fuzzy answer, and none
//! knows what those members are.

mod analysis;
mod domain;
mod dsw;
mod ends;
mod exact;
mod quicker;
mod ranking;
mod sampling;
mod sensitivity;
mod simulation;
mod staffing;

use std::borrow::Cow;

use fuzzyq_study::{Question, Study, Subject};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::family::{Family, OVERLOAD_REMEDY};
use crate::results::{self, Answer, Warning, rounded};
use crate::workers::{Job, Workers};
pub(crate) use sampling::{Repeat, simulated_points_and_customers};
pub(crate) use staffing::{EXACT_ROWS, SIMULATED_ROWS};

/// What some cases gave.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub(crate) answers: Vec<Answer>,
    pub(crate) staffing: Vec<results::Staffing>,
    pub(crate) networks: Vec<results::Network>,
    pub(crate) allocations: Vec<results::Allocation>,
    pub(crate) days: Vec<results::Day>,
    pub(crate) rosters: Vec<results::Roster>,
    pub(crate) warnings: Vec<Warning>,
}

impl FromIterator<Self> for Findings {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.answers.extend(part.answers);
            all.staffing.extend(part.staffing);
            all.networks.extend(part.networks);
            all.allocations.extend(part.allocations);
            all.days.extend(part.days);
            all.rosters.extend(part.rosters);
            all.warnings.extend(part.warnings);
        }
        all
    }
}

impl Findings {
    fn belong_to(&mut self, case: &results::Case) {
        let Self {
            answers,
            staffing,
            networks,
            allocations,
            days,
            rosters,
            warnings,
        } = self;
        (answers.iter_mut().map(|own| &mut own.case))
            .chain(staffing.iter_mut().map(|own| &mut own.case))
            .chain(networks.iter_mut().map(|own| &mut own.case))
            .chain(allocations.iter_mut().map(|own| &mut own.case))
            .chain(days.iter_mut().map(|own| &mut own.case))
            .chain(rosters.iter_mut().map(|own| &mut own.case))
            .chain(warnings.iter_mut().map(|own| &mut own.case))
            .for_each(|own| own.clone_from(case));
    }

    fn warn_of_all(&mut self, messages: impl IntoIterator<Item = String>) {
        messages.into_iter().for_each(|message| self.warn(message));
    }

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
    checked(study, &Family::new(&study.system)?, workers)
}

/// Should a value contradict a direction that was taken as proven, it starts again with none.
pub(crate) fn checked(study: &Study, family: &Family, workers: Workers) -> Result<Findings, Error> {
    let mut findings = by_every_method(study, family, workers)?;
    if let Some(family) = family.if_refuted() {
        findings = by_every_method(study, &family, workers)?;
        findings.warn("A measure moved against a direction that was taken as proven, so every input was searched instead. The answers stand, but that is a fault of fuzzyq and worth reporting.");
    }
    findings.belong_to(&study.case);
    Ok(findings)
}

fn by_every_method(study: &Study, family: &Family, workers: Workers) -> Result<Findings, Error> {
    let (mut findings, mut family) = (Findings::default(), Cow::Borrowed(family));
    let staff = staffing::run(study, &family, workers, &mut findings)?;
    if study
        .staffing
        .as_ref()
        .is_some_and(|goal| goal.sets_servers)
    {
        match staff {
            Some(staff) => family = Cow::Owned(family.with_servers(staff)),
            None if study.system.is_one_steady_queue() => {}
            // There are no servers at which to give anything else.
            None => return Ok(findings),
        }
    }
    findings.networks.extend(family.network());
    findings.days.extend(family.day());

    domain::check(study, &family, workers, &mut findings)?;
    if study.exact {
        exact::run(study, &family, workers, &mut findings)?;
    }
    if study.dsw {
        dsw::run(study, &family, &mut findings);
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
    if study.sensitivity {
        sensitivity::run(study, &family, workers, &mut findings)?;
    }

    warn_of_infinities(study, &mut findings);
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
            "Overload leaves no finite expected value for {}. {OVERLOAD_REMEDY}",
            unbounded.join(", ")
        ));
    }
}

/// Names some questions in a warning.
fn labels(questions: &[&Question]) -> String {
    let mut labels: Vec<&str> = Vec::new();
    for question in questions {
        if !labels.contains(&question.label.as_str()) {
            labels.push(&question.label);
        }
    }
    labels.join(", ")
}

/// An answer with the names of a question's measure, station and period.
fn named_for(question: &Question, family: &Family, answer: Answer) -> Answer {
    let system = family.system();
    let station = match question.subject {
        Subject::Measure(measure) => measure.station,
        Subject::Formula(_) => None,
    };
    Answer {
        measure: question.label.clone(),
        station: station.map(|station| system.stations[usize::from(station)].clone()),
        period: (system.grid.zip(question.period)).map(|(grid, period)| grid.label(period.into())),
        ..answer
    }
}

/// The expected value of a question's quantity as the answer to that question.
fn answer_to(question: &Question, family: &Family, expectation: Answer) -> Answer {
    let known = family.overload_possibility(question.into());
    let overload = known.into_iter().chain(expectation.overload_possibility);
    let answer = Answer {
        overload_possibility: overload.reduce(f64::max),
        ..named_for(question, family, expectation)
    };
    match question.power {
        Some(exponent) => raised(answer, exponent),
        None => answer,
    }
}

/// A power of an expected value, which is a single number and so has no cuts.
fn raised(mut answer: Answer, exponent: u32) -> Answer {
    let power = |value: f64| value.powf(exponent.into());
    let widened = |half_width| {
        Some(power(answer.value + half_width) - power(answer.value)).filter(|w| w.is_finite())
    };
    answer.half_width = answer.half_width.and_then(widened).map(rounded);
    answer.value = rounded(power(answer.value));
    answer.cuts.clear();
    for point in &mut answer.trace {
        [point.value, point.low, point.high] =
            [point.value, point.low, point.high].map(|v| rounded(power(v)));
    }
    answer
}
