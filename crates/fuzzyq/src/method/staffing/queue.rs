//! The servers of one queue, with the trade-off around them.

use fuzzyq_study::{Staffing, Study};

use super::judge::{Care, Judge};
use super::search::{self, Choice, choose};
use super::trade_off;
use crate::Error;
use crate::family::Family;
use crate::method::Findings;
use crate::results::{self, Answer, Doubt, Method};
use crate::workers::Workers;

/// Gives the number of servers, if one is found.
pub(super) fn run(
    study: &Study,
    goal: &Staffing,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<Option<u32>, Error> {
    let judge = Judge::new(study, goal, family, workers);
    let choice = choose(&judge)?;
    let servers = choice.servers();
    let single_rate = if family.inputs().is_empty() {
        servers
    } else {
        let likeliest = family.only(|input| input.likeliest())?;
        choose(&Judge::new(study, goal, &likeliest, workers).for_comparison())?.servers()
    };
    let doubt = match choice {
        Choice::Servers(servers) => {
            findings.warn_of_all(judge.verdict(servers, &goal.target)?.warnings);
            findings.warn_of_all(judge.cost(servers, Care::Full)?.1);
            let doubt = search::doubt(&judge, servers)?;
            findings.warn_of_all(doubt.map(|doubt| too_close_to_call(servers, doubt)));
            doubt
        }
        Choice::Impossible(reason) => {
            findings.warn(format!("The target cannot be met: {reason}."));
            None
        }
        Choice::NotFound { least, reason } => {
            findings.warn(format!(
                "No number of servers was shown to meet the target, which does not prove that none can: {reason}."
            ));
            Some(Doubt { least, most: None })
        }
    };
    let answers: Vec<u32> = servers.into_iter().chain(single_rate).collect();
    let options = trade_off::options(&judge, &answers)?;

    let chosen = options
        .iter()
        .find(|option| Some(option.servers) == servers);
    let count = |of: fn(&results::StaffingOption) -> u32| {
        chosen.map_or(f64::INFINITY, |option| of(option).into())
    };
    findings.answers.push(Answer::new(
        Method::Staffing,
        "servers",
        count(|option| option.servers),
    ));
    findings.answers.push(Answer::new(
        Method::Staffing,
        "scheduled",
        count(|option| option.scheduled),
    ));
    findings.answers.extend(
        chosen
            .and_then(|option| option.cost)
            .map(|cost| Answer::new(Method::Staffing, "cost", cost)),
    );
    findings.staffing.push(results::Staffing {
        case: results::Case::new(),
        target: goal.written_target(),
        credibility: (!goal.target.is_empty()).then_some(goal.credibility),
        servers,
        single_rate_servers: single_rate,
        doubt,
        options,
    });
    Ok(servers)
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
