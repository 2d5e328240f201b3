//! Why a search found no number of servers. A target is called impossible only with a proof.

use std::ops::RangeInclusive;
use std::slice::from_ref;

use fuzzyq_study::Condition;

use super::candidates::candidates;
use super::judge::Judge;
use crate::Error;

/// How a search of one queue ended.
pub(super) enum Choice {
    Servers(u32),
    /// With the proof, in words.
    Impossible(String),
    /// Fewer than `least` fail, and the search showed no number to be enough.
    NotFound {
        least: u32,
        reason: String,
    },
}

impl Choice {
    pub(super) fn servers(&self) -> Option<u32> {
        match self {
            Self::Servers(servers) => Some(*servers),
            Self::Impossible(_) | Self::NotFound { .. } => None,
        }
    }
}

const NEVER_TOGETHER: &str = "its conditions never hold at the same inputs";

/// A search is a proof when it leaves no number untried.
fn ending_at(judge: &Judge, last: u32, reason: String) -> Choice {
    if last == judge.family.most_servers() {
        Choice::Impossible(reason)
    } else {
        Choice::NotFound {
            least: last + 1,
            reason,
        }
    }
}

/// The first of the conditions that is not shown to hold on its own.
fn failing<'c>(
    judge: &Judge,
    conditions: &'c [Condition],
    servers: u32,
) -> Result<Option<&'c Condition>, Error> {
    for condition in conditions {
        if !judge.meets(&[servers], from_ref(condition))? {
            return Ok(Some(condition));
        }
    }
    Ok(None)
}

/// A condition that fails with this many servers, and that more can only harm.
pub(super) fn fails_for_good<'j>(
    judge: &'j Judge,
    servers: u32,
) -> Result<Option<&'j Condition>, Error> {
    for condition in &judge.goal.target {
        if judge.family.proves_servers_harm(condition)
            && judge.surely_fails(&[servers], from_ref(condition))?
        {
            return Ok(Some(condition));
        }
    }
    Ok(None)
}

/// The conditions that servers help were not met with `most`. From `undecided` upwards, if from
/// anywhere, they were not shown to fail either.
pub(super) fn out_of_reach(
    judge: &Judge,
    helped: &[Condition],
    undecided: Option<u32>,
    most: u32,
) -> Result<Choice, Error> {
    let Some(condition) = failing(judge, helped, most)? else {
        return Ok(ending_at(
            judge,
            most,
            format!("{NEVER_TOGETHER} with up to {most} servers"),
        ));
    };
    if let Some(least) = undecided {
        let reason = format!(
            "fewer than {least} servers miss it, and from there the simulation is too short to tell whether `{}` holds; raise `customers` under [simulation]",
            condition.text
        );
        return Ok(Choice::NotFound { least, reason });
    }
    let obstacle = judge.family.obstacle(condition, most);
    let cause = obstacle.map_or(String::new(), |obstacle| format!("; {obstacle}"));
    let (text, shortfall) = (&condition.text, judge.shortfall(&[most], condition)?);
    Ok(ending_at(
        judge,
        most,
        format!("`{text}` fails even with {most} servers, where {shortfall}{cause}"),
    ))
}

/// The conditions that servers help hold throughout `tried`, but the others never joined them.
pub(super) fn conflict(
    judge: &Judge,
    helped: &[Condition],
    tried: RangeInclusive<u32>,
) -> Result<Choice, Error> {
    let (fewest, last) = tried.into_inner();
    let need = match helped {
        [] => String::new(),
        _ => format!("its other conditions need at least {fewest} servers, and "),
    };
    // All below this are known to fail.
    let mut least = fewest;
    for servers in candidates(judge, fewest..=last) {
        if !judge.surely_fails(&[servers], &judge.goal.target)? {
            let reason = format!(
                "with {servers} servers the simulation is too short to tell; raise `customers` under [simulation]"
            );
            return Ok(Choice::NotFound { least, reason });
        }
        least += u32::from(least == servers);
        if let Some(condition) = fails_for_good(judge, servers)? {
            if least <= servers {
                let reason = format!(
                    "{need}none that was tried meets it before `{}` fails for good, with {servers}",
                    condition.text
                );
                return Ok(Choice::NotFound { least, reason });
            }
            let (text, shortfall) = (&condition.text, judge.shortfall(&[servers], condition)?);
            let before = if servers > fewest {
                "with fewer they never all hold; "
            } else {
                ""
            };
            return Ok(Choice::Impossible(format!(
                "{need}{before}`{text}` fails with {servers} or more; with {servers}, {shortfall}"
            )));
        }
    }
    let Some(condition) = failing(judge, &judge.goal.target, last)? else {
        return Ok(ending_at(
            judge,
            last,
            format!("{NEVER_TOGETHER} with up to {last} servers"),
        ));
    };
    let (text, shortfall) = (&condition.text, judge.shortfall(&[last], condition)?);
    let reason = format!(
        "{need}no number that was tried, up to {last}, meets it; there `{text}` fails, and {shortfall}"
    );
    Ok(if least > last {
        ending_at(judge, last, reason)
    } else {
        Choice::NotFound { least, reason }
    })
}

pub(super) fn endless_cost(judge: &Judge, tried: RangeInclusive<u32>) -> Choice {
    let last = *tried.end();
    ending_at(
        judge,
        last,
        format!("the expected cost is infinite even with {last} servers"),
    )
}
