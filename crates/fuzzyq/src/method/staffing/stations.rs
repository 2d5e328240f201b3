//! The servers of each of some stations, and how sure it is that they are the cheapest.

use std::slice::from_ref;

use fuzzyq_study::{Question, Staffing, Study};

use super::allocation::{Allocator, Proof};
use super::judge::{Care, Judge};
use super::{obstacle, scheduled, trade_off};
use crate::Error;
use crate::family::{Family, Staff};
use crate::method::{Findings, analysis};
use crate::results::{self, Allocation, Answer, Method, StationServers, rounded};
use crate::workers::Workers;

pub(super) fn run(
    study: &Study,
    goal: &Staffing,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<Option<Staff>, Error> {
    let judge = Judge::new(study, goal, family, workers).for_comparison();
    let allocator = Allocator::new(&judge);
    let mut allocation = Allocation {
        case: results::Case::new(),
        target: goal.written_target(),
        credibility: (!goal.target.is_empty()).then_some(goal.credibility),
        stations: Vec::new(),
        cost: f64::INFINITY,
        proven: false,
        measures: Vec::new(),
    };
    let Some(choice) = allocator.choose(true)? else {
        findings.warn(why_none(&judge, allocator.staff(&allocator.ample()))?);
        (findings.answers).extend(
            ["servers", "scheduled", "cost"]
                .map(|name| Answer::new(Method::Staffing, name, f64::INFINITY)),
        );
        findings.allocations.push(allocation);
        return Ok(None);
    };
    let staff = allocator.staff(&choice.servers);
    findings.warn_of_all(judge.verdict(staff.clone(), &goal.target)?.warnings);
    findings.warn_of_all(
        doubt(choice.proof).map(|doubt| format!("These servers are not proven cheapest: {doubt}.")),
    );

    let single_rate = if family.inputs().is_empty() {
        Some(choice.servers.clone())
    } else {
        let likeliest = family.only(|input| input.likeliest())?;
        let judge = Judge::new(study, goal, &likeliest, workers).for_comparison();
        Allocator::new(&judge)
            .choose(choice.proof == Proof::Whole)?
            .map(|choice| choice.servers)
    };
    for (index, (post, &servers)) in goal.posts.iter().zip(&choice.servers).enumerate() {
        allocation.stations.push(StationServers {
            station: family.system().stations[post.station].clone(),
            servers,
            scheduled: scheduled(servers, goal.shrinkage),
            single_rate_servers: single_rate.as_ref().map(|own| own[index]),
        });
    }
    let staffed = family.with_servers(staff.clone());
    let mut questions: Vec<&Question> = goal
        .target
        .iter()
        .map(|condition| &condition.question)
        .collect();
    questions.dedup();
    let mut row = judge.analysis(
        &staffed,
        &analysis::quantities(&questions),
        judge.effort(Care::Rough),
    )?;
    allocation.measures = trade_off::measures(&mut *row, &questions, &staffed)?;
    (allocation.cost, allocation.proven) = (rounded(choice.cost), choice.proof == Proof::Whole);
    findings.answers.extend(answers(&allocation));
    findings.allocations.push(allocation);
    Ok(Some(staff))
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

fn why_none(judge: &Judge, ample: Staff) -> Result<String, Error> {
    let mut reason =
        "no choice that was tried meets all its conditions at a finite cost".to_owned();
    for condition in judge
        .goal
        .target
        .iter()
        .rev()
        .filter(|c| judge.family.servers_should_help(c))
    {
        if !judge.meets(ample.clone(), from_ref(condition))? {
            let shortfall = obstacle::shortfall(judge, condition, ample.clone())?;
            reason = format!(
                "`{}` fails even with ample servers at each station whose number is sought, where {shortfall}",
                condition.text
            );
        }
    }
    Ok(format!(
        "No servers were shown to meet the target, which does not prove that none can: {reason}."
    ))
}

/// The totals, and then each station's own.
fn answers(allocation: &Allocation) -> Vec<Answer> {
    let counts = |own: &StationServers| [("servers", own.servers), ("scheduled", own.scheduled)];
    let total = |i: usize| {
        allocation
            .stations
            .iter()
            .map(|own| f64::from(counts(own)[i].1))
            .sum()
    };
    let totals = [
        ("servers", total(0)),
        ("scheduled", total(1)),
        ("cost", allocation.cost),
    ];
    let mut answers =
        Vec::from(totals.map(|(name, value)| Answer::new(Method::Staffing, name, value)));
    for own in &allocation.stations {
        answers.extend(counts(own).map(|(name, count)| Answer {
            station: Some(own.station.clone()),
            ..Answer::new(
                Method::Staffing,
                &format!("{}.{name}", own.station),
                count.into(),
            )
        }));
    }
    answers
}
