//! The search over the number of servers.

use std::ops::RangeInclusive;

use super::judge::Judge;
use crate::Error;
use crate::study::Condition;

pub(super) enum Choice {
    Servers(u32),
    /// With the reason.
    Impossible(String),
}

impl Choice {
    pub(super) fn servers(&self) -> Option<u32> {
        match self {
            Self::Servers(servers) => Some(*servers),
            Self::Impossible(_) => None,
        }
    }
}

/// The conditions that more servers can only help give a lower bound, by bisection. Any others,
/// such as a least utilization, are then tried one number at a time.
pub(super) fn choose(judge: &Judge) -> Result<Choice, Error> {
    let target = &judge.goal.target;
    let helped: Vec<Condition> = target
        .iter()
        .filter(|condition| judge.family.servers_help(condition))
        .cloned()
        .collect();
    let (ample, most) = reach(judge);

    let Some(fewest) = bisect(ample, most, |servers| judge.meets(servers, &helped))? else {
        return unreachable_condition(judge, &helped, most).map(Choice::Impossible);
    };
    let meets_all =
        |servers| Ok::<_, Error>(helped.len() == target.len() || judge.meets(servers, target)?);
    let mut candidates = fewest..=ample.max(fewest);
    let fewest = loop {
        match candidates.next() {
            Some(servers) if meets_all(servers)? => break servers,
            Some(_) => {}
            None => {
                return conflict(judge, &helped, fewest, ample.max(fewest)).map(Choice::Impossible);
            }
        }
    };
    if judge.goal.costs.is_none() {
        return Ok(Choice::Servers(fewest));
    }

    let most = if helped.len() == target.len() {
        most
    } else {
        ample.max(fewest)
    };
    let found = cheapest(judge, fewest..=most, ample.max(fewest), meets_all)?;
    let unbounded = || format!("the expected cost is infinite even with {most} servers");
    Ok(found.map_or_else(|| Choice::Impossible(unbounded()), Choice::Servers))
}

/// A number of servers with which almost nobody waits, and the most that are worth trying.
fn reach(judge: &Judge) -> (u32, u32) {
    /// A simulation slows as servers are added, so it is not taken to the limit.
    const SIMULATED_BEYOND_AMPLE: u32 = 16;

    let (ample, most) = (judge.family.ample_servers(), judge.family.most_servers());
    if judge.simulates() {
        (
            ample,
            most.min(ample.saturating_mul(SIMULATED_BEYOND_AMPLE)),
        )
    } else {
        (ample, most)
    }
}

/// The total can have several valleys, as in a finite room. But where the cost of congestion never
/// rises with more servers, that bounds the total over a whole stretch, so few numbers need be tried.
fn cheapest(
    judge: &Judge,
    range: RangeInclusive<u32>,
    guess: u32,
    allowed: impl Fn(u32) -> Result<bool, Error>,
) -> Result<Option<u32>, Error> {
    let wages =
        |servers: u32| judge.goal.costs.map_or(0.0, |costs| costs.server) * f64::from(servers);
    let mut best = (f64::INFINITY, 0);
    // Each stretch is yet to be tried, and has a floor under its cost of congestion.
    let mut stretches = vec![(range, 0.0)];
    while let Some((stretch, floor)) = stretches.pop() {
        let (low, high) = stretch.into_inner();
        if low > high || wages(low) + floor >= best.0 {
            continue;
        }
        let servers = low.midpoint(high).min(guess.max(2 * low));
        let cost = judge.cost(servers)?;
        if (cost, servers) < best && allowed(servers)? {
            best = (cost, servers);
        }
        let congestion = if judge.family.servers_cut_losses() {
            cost - wages(servers)
        } else {
            0.0
        };
        stretches.extend([(servers + 1..=high, floor), (low..=servers - 1, congestion)]);
    }
    Ok(best.0.is_finite().then_some(best.1))
}

/// The least number up to `most` that is `enough`, given that all above it are too.
fn bisect(
    guess: u32,
    most: u32,
    enough: impl Fn(u32) -> Result<bool, Error>,
) -> Result<Option<u32>, Error> {
    let (mut low, mut high) = (1, guess);
    while !enough(high)? {
        if high >= most {
            return Ok(None);
        }
        (low, high) = (high + 1, high.saturating_mul(4).min(most));
    }
    while low < high {
        let middle = low.midpoint(high);
        if enough(middle)? {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Ok(Some(low))
}

fn shortfall(judge: &Judge, condition: &Condition, servers: u32) -> Result<String, Error> {
    let value = judge.deciding_value(servers, condition)?;
    let value: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    Ok(format!(
        "{} is {value} at the inputs that decide a credibility of {}",
        condition.question.label, judge.goal.credibility
    ))
}

/// The first of the conditions that fails on its own.
fn failing<'c>(
    judge: &Judge,
    conditions: &'c [Condition],
    servers: u32,
) -> Result<Option<&'c Condition>, Error> {
    for condition in conditions {
        if !judge.meets(servers, std::slice::from_ref(condition))? {
            return Ok(Some(condition));
        }
    }
    Ok(None)
}

const NEVER_TOGETHER: &str = "its conditions never hold at the same inputs";

fn unreachable_condition(judge: &Judge, helped: &[Condition], most: u32) -> Result<String, Error> {
    let Some(condition) = failing(judge, helped, most)? else {
        return Ok(NEVER_TOGETHER.to_owned());
    };
    let obstacle = judge.family.obstacle(condition, most);
    let cause = obstacle.map_or(String::new(), |obstacle| format!("; {obstacle}"));
    Ok(format!(
        "`{}` fails even with {most} servers, where {}{cause}",
        condition.text,
        shortfall(judge, condition, most)?
    ))
}

fn conflict(judge: &Judge, helped: &[Condition], fewest: u32, last: u32) -> Result<String, Error> {
    let Some(condition) = failing(judge, &judge.goal.target, fewest)? else {
        return Ok(NEVER_TOGETHER.to_owned());
    };
    let shortfall = shortfall(judge, condition, fewest)?;
    Ok(if helped.is_empty() {
        format!(
            "`{}` fails with every number of servers up to {last}; with one, {shortfall}",
            condition.text
        )
    } else {
        format!(
            "its other conditions need at least {fewest} servers, and from there to {last} they never all hold; `{}` fails with {fewest}, where {shortfall}",
            condition.text
        )
    })
}
