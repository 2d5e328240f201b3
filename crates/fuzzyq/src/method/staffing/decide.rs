//! Chooses the search that suits a study, and reports what it found.

use fuzzyq_study::{Case, Rostering, Study};

use super::judge::Judge;
use super::outcome::Sought;
use super::{mix, queue, roster, stations};
use crate::Error;
use crate::family::Family;
use crate::method::findings::Findings;
use crate::workers::Workers;

/// Gives the servers, if any are sought and found.
pub(crate) fn run(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<Option<Vec<u32>>, Error> {
    let judge = (study.staffing.as_ref()).map(|goal| Judge::new(study, goal, family, workers));
    let (sought, outcome) = match (&study.rostering, judge) {
        (None, None) => return Ok(None),
        (Some(rostering), None) => (
            Sought::Roster(rostering),
            roster::cover(rostering, findings),
        ),
        (Some(rostering), Some(judge)) => (
            Sought::Roster(rostering),
            roster::decide(&judge, rostering, findings)?,
        ),
        (None, Some(judge)) if study.sizes_groups() => (
            Sought::Stations(stations::names(&judge)),
            mix::decide(&judge, findings)?,
        ),
        (None, Some(judge)) if study.system.stations.is_empty() => {
            (Sought::Queue, queue::decide(&judge, findings)?)
        }
        (None, Some(judge)) => {
            let judge = judge.with_short_runs();
            (
                Sought::Stations(stations::names(&judge)),
                stations::decide(&judge, findings)?,
            )
        }
    };
    sought.report(&outcome, findings);
    Ok(outcome.ok().map(|decision| decision.servers))
}

/// The cheapest shifts for a day whose periods were staffed as steady states, with the servers that they
/// need as `given`. Each period has its own rows already, so only the cost is added.
pub(crate) fn cover_steady_periods(rostering: Option<&Rostering>, case: &Case) -> Findings {
    let mut findings = Findings::default();
    match rostering {
        Some(rostering) => {
            let outcome = roster::cover(rostering, &mut findings);
            Sought::Roster(rostering).report(&outcome, &mut findings);
        }
        None => findings.warn("There is no roster, since no servers were found for some period."),
    }
    findings.answers.retain(|answer| answer.period.is_none());
    findings.belong_to(case);
    findings
}
