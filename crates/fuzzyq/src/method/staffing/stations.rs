//! The servers of each of some stations, and how sure it is that they are the cheapest.

use std::slice::from_ref;

use fuzzyq_study::{PoolName, Question, StaffedStation};

use super::allocation::{Allocator, Choice, Proof};
use super::judge::{Judge, RunLength};
use super::outcome::{Decision, Failure, Outcome, scheduled};
use super::trade_off;
use crate::Error;
use crate::method::answers::quantities;
use crate::method::findings::Findings;
use crate::results::{self, Allocation, StationServers, rounded};

/// The names of the stations and groups whose servers are sought.
pub(super) fn names(judge: &Judge) -> Vec<PoolName> {
    let system = &judge.study.system;
    let name = |staffed: &StaffedStation| PoolName {
        station: system.stations.get(staffed.station).cloned(),
        group: (staffed.group).map(|group| system.groups[staffed.station][group].clone()),
    };
    judge.goal.stations.iter().map(name).collect()
}

/// The record of a search that has found nothing.
pub(super) fn blank(judge: &Judge) -> Allocation {
    Allocation {
        case: results::Case::new(),
        target: judge.goal.written_target(),
        credibility: judge.goal.stated_credibility(),
        stations: Vec::new(),
        cost: f64::INFINITY,
        proven: false,
        simulated: false,
        lower_bound: None,
        specialists: None,
        measures: Vec::new(),
    }
}

pub(super) fn decide(judge: &Judge, findings: &mut Findings) -> Result<Outcome, Error> {
    let allocator = Allocator::new(judge);
    let Some(choice) = allocator.choose(true)? else {
        findings.allocations.push(blank(judge));
        return why_none(judge, &allocator.ample()).map(Err);
    };
    findings.warn_of_all(judge.verdict(&choice.servers, &judge.goal.target)?.warnings);
    let is_proven = choice.proof == Proof::Whole;
    let single_rate = match judge.family.inputs() {
        [] => Some(choice.servers.clone()),
        _ => (judge.at_single_rates(|judge| Allocator::new(judge).choose(is_proven))?)
            .map(|choice| choice.servers),
    };
    record(judge, blank(judge), choice, single_rate, findings).map(Ok)
}

/// Writes a choice into an `allocation`, and that into the findings.
pub(super) fn record(
    judge: &Judge,
    mut allocation: Allocation,
    choice: Choice,
    single_rate: Option<Vec<u32>>,
    findings: &mut Findings,
) -> Result<Decision, Error> {
    let goal = judge.goal;
    (allocation.cost, allocation.proven) = (rounded(choice.cost), choice.proof == Proof::Whole);
    findings.warn_of_all(
        doubt(choice.proof).map(|doubt| format!("These servers are not proven cheapest: {doubt}.")),
    );
    let scheduled = Vec::from_iter(
        choice
            .servers
            .iter()
            .map(|&servers| scheduled(servers, goal.shrinkage)),
    );
    for (index, name) in names(judge).into_iter().enumerate() {
        allocation.stations.push(StationServers {
            station: name.station.unwrap_or_default(),
            group: name.group,
            servers: choice.servers[index],
            scheduled: scheduled[index],
            single_rate_servers: single_rate.as_ref().map(|servers| servers[index]),
        });
    }
    let staffed = judge.staffed(&choice.servers);
    let mut questions: Vec<&Question> = goal
        .target
        .iter()
        .map(|condition| &condition.question)
        .collect();
    questions.dedup();
    let mut row = judge.finder(
        &staffed,
        &quantities(&questions),
        judge.effort(RunLength::Rough),
    );
    allocation.measures = trade_off::measures(&mut *row, &questions, &staffed)?;
    findings.allocations.push(allocation);
    Ok(Decision {
        servers: choice.servers,
        scheduled,
        cost: Some(choice.cost),
    })
}

fn doubt(proof: Proof) -> Option<&'static str> {
    match proof {
        Proof::Whole => None,
        Proof::IfServersHelp => Some(
            "every cheaper choice is ruled out only if a server more never does harm, which is not proven for this network",
        ),
        Proof::InDoubt => Some(
            "some choice met or missed the target by less than the simulation's noise; raise `customers` under [simulation]",
        ),
        Proof::OutOfWork => Some(
            "the search reached its limit of work before it had ruled out every cheaper choice",
        ),
    }
}

pub(super) fn why_none(judge: &Judge, ample: &[u32]) -> Result<Failure, Error> {
    let mut reason =
        "no choice that was tried meets all its conditions at a finite cost".to_owned();
    for condition in judge
        .goal
        .target
        .iter()
        .rev()
        .filter(|c| judge.family.servers_should_help(c))
    {
        if !judge.meets(ample, from_ref(condition))? {
            let shortfall = judge.shortfall(ample, condition)?;
            let place = match judge.goal.sizes_groups() {
                true => "in each group",
                false => "at each station",
            };
            reason = format!(
                "`{}` fails even with ample servers {place} whose number is sought, where {shortfall}",
                condition.text
            );
        }
    }
    Ok(Failure {
        reason,
        is_proven: false,
    })
}
