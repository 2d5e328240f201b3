//! How many servers are enough: the fewest that meet a target with some credibility, or the
//! cheapest.

mod judge;
mod search;

use super::Findings;
use crate::Error;
use crate::family::Family;
use crate::results::{self, Answer, Method};
use crate::study::{Staffing, Study};
use crate::workers::{Workers, in_parallel};
use judge::Judge;
use search::{Choice, choose};

/// The most rows of the trade-off, by formula and by simulation.
const ROWS: [u32; 2] = [24, 8];

/// Gives the number of servers, unless the target cannot be met.
pub(super) fn run(
    study: &Study,
    goal: &Staffing,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<Option<u32>, Error> {
    let judge = Judge::new(study, goal, family, workers);
    let choice = choose(&judge)?;
    let likeliest = family.only(|input| input.likeliest())?;
    let single_rate = if family.inputs().is_empty() {
        choice.servers()
    } else {
        choose(&Judge::new(study, goal, &likeliest, workers))?.servers()
    };
    let servers = choice.servers();
    match choice {
        Choice::Servers(servers) => findings.warn_of_all(judge.doubts(servers)?),
        Choice::Impossible(reason) => findings.warn(format!("The target cannot be met: {reason}.")),
    }

    let mut rows: Vec<u32> = servers.into_iter().chain(single_rate).collect();
    if study.case.is_empty() {
        rows.extend(around(&rows, &judge));
    }
    rows.sort_unstable();
    rows.dedup();
    let options = in_parallel(rows, |servers| judge.option(servers))?;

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
        target: goal
            .target
            .iter()
            .map(|condition| condition.text.clone())
            .collect(),
        credibility: (!goal.target.is_empty()).then_some(goal.credibility),
        servers,
        single_rate_servers: single_rate,
        options,
    });
    Ok(servers)
}

/// Numbers of servers that show what lies on each side of the answers.
fn around(answers: &[u32], judge: &Judge) -> Vec<u32> {
    let fallback = judge.family.offered_load().ceil() as u32;
    let (least, most) = (
        answers.iter().copied().min().unwrap_or(fallback),
        answers.iter().copied().max().unwrap_or(fallback),
    );
    let reach = ((most - least) * 2 / 3).max(most.isqrt()).max(3);
    let (first, last) = (
        least.saturating_sub(reach).max(1),
        most.saturating_add(reach).min(judge.family.most_servers()),
    );
    let stride = (last.saturating_sub(first) + 1).div_ceil(ROWS[usize::from(judge.simulates())]);
    (first..=last).step_by(stride as usize).collect()
}
