//! The servers of each of some stations, and how sure it is that they are the cheapest.

use std::slice::from_ref;

use fuzzyq_study::Question;

use super::allocation::{Allocator, Proof};
use super::judge::{Judge, RunLength};
use super::outcome::{Decision, Failure, Outcome, scheduled};
use super::trade_off;
use crate::Error;
use crate::method::answers::quantities;
use crate::method::findings::Findings;
use crate::results::{self, Allocation, StationServers, rounded};

/// The names of the stations whose servers are sought.
pub(super) fn names(judge: &Judge) -> Vec<String> {
    let names = &judge.study.system.stations;
    (judge
        .goal
        .stations
        .iter()
        .map(|staffed| names[staffed.station].clone()))
    .collect()
}

pub(super) fn decide(judge: &Judge, findings: &mut Findings) -> Result<Outcome, Error> {
    let (goal, allocator) = (judge.goal, Allocator::new(judge));
    let mut allocation = Allocation {
        case: results::Case::new(),
        target: goal.written_target(),
        credibility: goal.stated_credibility(),
        stations: Vec::new(),
        cost: f64::INFINITY,
        proven: false,
        measures: Vec::new(),
    };
    let Some(choice) = allocator.choose(true)? else {
        findings.allocations.push(allocation);
        return why_none(judge, &allocator.ample()).map(Err);
    };
    (allocation.cost, allocation.proven) = (rounded(choice.cost), choice.proof == Proof::Whole);
    findings.warn_of_all(judge.verdict(&choice.servers, &goal.target)?.warnings);
    findings.warn_of_all(
        doubt(choice.proof).map(|doubt| format!("These servers are not proven cheapest: {doubt}.")),
    );

    let single_rate = match judge.family.inputs() {
        [] => Some(choice.servers.clone()),
        _ => (judge.at_single_rates(|judge| Allocator::new(judge).choose(allocation.proven))?)
            .map(|choice| choice.servers),
    };
    let scheduled = Vec::from_iter(
        choice
            .servers
            .iter()
            .map(|&servers| scheduled(servers, goal.shrinkage)),
    );
    for (index, station) in names(judge).into_iter().enumerate() {
        allocation.stations.push(StationServers {
            station,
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
    Ok(Ok(Decision {
        servers: choice.servers,
        scheduled,
        cost: Some(choice.cost),
    }))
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

fn why_none(judge: &Judge, ample: &[u32]) -> Result<Failure, Error> {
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
            reason = format!(
                "`{}` fails even with ample servers at each station whose number is sought, where {shortfall}",
                condition.text
            );
        }
    }
    Ok(Failure {
        reason,
        is_proven: false,
    })
}
