//! Runs every method of a study, and checks what was taken as proven.

use std::borrow::Cow;

use fuzzyq_study::Study;
use serde::{Deserialize, Serialize};

use super::findings::Findings;
use super::{domain, dsw, exact, ranking, routing, sampling, sensitivity, simulation, staffing};
use crate::Error;
use crate::family::{Family, OVERLOAD_REMEDY};
use crate::workers::{Job, Workers};

/// Consecutive cases of a sweep.
#[derive(Serialize, Deserialize)]
pub(crate) struct CaseBundle(pub(crate) Vec<Study>);

impl Job for CaseBundle {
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
    let servers = staffing::run(study, &family, workers, &mut findings)?;
    // A steady state is given one server even where nobody comes, but no shift need cover that.
    let in_use = |&servers: &u32| servers * u32::from(family.has_arrivals());
    (findings.servers).push(servers.as_ref().map(|all| all.iter().map(in_use).collect()));
    let goal = study.staffing.as_ref().filter(|goal| goal.sets_servers);
    let has_servers = goal.is_none() || servers.is_some();
    if let Some(goal) = goal {
        match servers {
            Some(servers) => family = Cow::Owned(family.with_servers(goal, &servers)),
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

    if has_servers && study.swept_keys() == 0 {
        routing::run(study, &family, workers, &mut findings)?;
    }

    warn_of_infinities(study, &mut findings);
    Ok(findings)
}

fn warn_of_infinities(study: &Study, findings: &mut Findings) {
    let mut unbounded: Vec<&str> = Vec::new();
    // A sweep's plan shows only numbers of servers, and not the measures behind them.
    let shown = findings.staffing.iter().filter(|_| study.swept_keys() == 0);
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
