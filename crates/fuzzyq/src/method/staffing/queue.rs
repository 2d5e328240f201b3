//! The servers of one queue, with the trade-off around them.

use super::judge::{Judge, RunLength};
use super::obstacle::Choice;
use super::outcome::{Decision, Failure, Outcome, scheduled};
use super::search::{self, choose};
use super::trade_off;
use crate::Error;
use crate::method::findings::Findings;
use crate::results::{self, Doubt};

pub(super) fn decide(judge: &Judge, findings: &mut Findings) -> Result<Outcome, Error> {
    let (goal, choice) = (judge.goal, choose(judge)?);
    let servers = choice.servers();
    let single_rate = match judge.family.inputs() {
        [] => servers,
        _ => judge.at_single_rates(choose)?.servers(),
    };
    let failure = |reason, is_proven| Err(Failure { reason, is_proven });
    let (outcome, doubt) = match choice {
        Choice::Servers(servers) => {
            findings.warn_of_all(judge.verdict(&[servers], &goal.target)?.warnings);
            let (cost, warnings) = judge.cost(&[servers], RunLength::Full)?;
            findings.warn_of_all(warnings);
            let doubt = search::doubt(judge, servers)?;
            findings.warn_of_all(doubt.map(|doubt| too_close_to_call(servers, doubt)));
            let decision = Decision {
                servers: vec![servers],
                scheduled: vec![scheduled(servers, goal.shrinkage)],
                cost: goal.costs.map(|_| cost),
            };
            (Ok(decision), doubt)
        }
        Choice::Impossible(reason) => (failure(reason, true), None),
        Choice::NotFound { least, reason } => {
            (failure(reason, false), Some(Doubt { least, most: None }))
        }
    };
    let answers: Vec<u32> = servers.into_iter().chain(single_rate).collect();
    findings.staffing.push(results::Staffing {
        case: results::Case::new(),
        target: goal.written_target(),
        credibility: goal.stated_credibility(),
        servers,
        single_rate_servers: single_rate,
        doubt,
        options: trade_off::options(judge, &answers)?,
    });
    Ok(outcome)
}

fn too_close_to_call(servers: u32, Doubt { least, most }: Doubt) -> String {
    let range = match most {
        Some(most) => format!("from {least} to {most}"),
        None => format!("{least} or more"),
    };
    format!(
        "With {servers} servers or thereabouts, the target is met or missed by less than the simulation's noise, so the right number may be {range}; raise `customers` under [simulation]."
    )
}
