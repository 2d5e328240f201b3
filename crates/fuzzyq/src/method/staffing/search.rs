//! The search over the number of servers.

use std::ops::RangeInclusive;

use fuzzyq_roster::bisect;
use fuzzyq_study::Condition;

use super::candidates::{candidates, far_beyond_ample, first_guess, most_worth_trying};
use super::judge::{Judge, RunLength};
use super::obstacle::{self, Choice};
use crate::Error;
use crate::family::Family;
use crate::results::Doubt;

/// Where it is not proven that servers help, the search first takes it that they do. What rests on
/// that is then checked: an answer against some fewer servers, and "impossible" against every number.
pub(super) fn choose(judge: &Judge) -> Result<Choice, Error> {
    let (target, family) = (&judge.goal.target, judge.family);
    let those = |is_helped: fn(&Family, &Condition) -> bool| -> Vec<Condition> {
        target
            .iter()
            .filter(|condition| is_helped(family, condition))
            .cloned()
            .collect()
    };
    let (usually, surely) = (
        those(Family::servers_should_help),
        those(Family::proves_servers_help),
    );
    let choice = given_helped(judge, &usually)?;
    if usually.len() == surely.len() {
        return Ok(choice);
    }
    Ok(match choice {
        Choice::Servers(servers) if judge.goal.costs.is_none() => {
            for fewer in some_fewer(servers, 1) {
                let verdict = judge.verdict(&[fewer], target)?;
                if verdict.holds && verdict.is_sure {
                    return given_helped(judge, &surely);
                }
            }
            Choice::Servers(servers)
        }
        Choice::Impossible(reason) => match given_helped(judge, &surely)? {
            Choice::Impossible(_) => Choice::Impossible(reason),
            Choice::NotFound { least, .. } => Choice::NotFound { least, reason },
            found => found,
        },
        choice => choice,
    })
}

/// One server fewer, two, four and so on, down to the `least`.
fn some_fewer(servers: u32, least: u32) -> impl Iterator<Item = u32> {
    let fewer = (0..u32::BITS).map_while(move |doubling| servers.checked_sub(1 << doubling));
    fewer.filter(move |&fewer| fewer >= least)
}

/// The conditions that more servers can only help give a lower bound, by bisection. Any others,
/// such as a least utilization, are then tried from there upwards.
fn given_helped(judge: &Judge, helped: &[Condition]) -> Result<Choice, Error> {
    let target = &judge.goal.target;
    let (guess, most) = (first_guess(judge), most_worth_trying(judge));
    let fewest = match helped {
        [] => Some(1),
        _ => bisect(guess, 1..=most, |servers| judge.meets(&[servers], helped))?,
    };
    let Some(fewest) = fewest else {
        let may_do = |servers| Ok(!judge.surely_fails(&[servers], helped)?);
        return obstacle::out_of_reach(judge, helped, bisect(guess, 1..=most, may_do)?, most);
    };

    let meets_all = |servers| Ok(helped.len() == target.len() || judge.meets(&[servers], target)?);
    let last = most.min(far_beyond_ample(judge).max(fewest));
    let Some(first) = first_to_meet_all(judge, fewest..=last, meets_all)? else {
        return obstacle::conflict(judge, helped, fewest..=last);
    };
    if judge.goal.costs.is_none() {
        return Ok(Choice::Servers(first));
    }
    let last = if helped.len() == target.len() {
        most
    } else {
        last
    };
    let found = cheapest(judge, first..=last, guess.max(first), meets_all)?;
    Ok(found.map_or_else(
        || obstacle::endless_cost(judge, first..=last),
        Choice::Servers,
    ))
}

/// Beyond the last of the candidates the measures only creep towards their limits, so it bisects.
fn first_to_meet_all(
    judge: &Judge,
    range: RangeInclusive<u32>,
    meets_all: impl Fn(u32) -> Result<bool, Error>,
) -> Result<Option<u32>, Error> {
    let (mut untried, last) = (*range.start(), *range.end());
    for servers in candidates(judge, range) {
        if meets_all(servers)? {
            return bisect(servers, untried..=servers, meets_all);
        }
        if servers == last || obstacle::fails_for_good(judge, servers)?.is_some() {
            return Ok(None);
        }
        untried = servers + 1;
    }
    // One try at the far end spares a hopeless search.
    if !meets_all(last)? {
        return Ok(None);
    }
    bisect(untried, untried..=last, meets_all)
}

/// The least rough cost and its servers. The total can have several valleys, as in a finite room. But
/// if the cost of congestion `falls` with more servers, that bounds the total over a whole stretch, so
/// few numbers need be tried.
fn roughly_cheapest(
    judge: &Judge,
    range: RangeInclusive<u32>,
    guess: u32,
    allowed: &impl Fn(u32) -> Result<bool, Error>,
    falls: bool,
) -> Result<(f64, u32), Error> {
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
        let cost = judge.cost(&[servers], RunLength::Rough)?.0;
        if (cost, servers) < best && allowed(servers)? {
            best = (cost, servers);
        }
        let congestion = if falls { cost - wages(servers) } else { 0.0 };
        stretches.extend([(servers + 1..=high, floor), (low..=servers - 1, congestion)]);
    }
    Ok(best)
}

/// Where it is usual and not proven that servers cut the cost of congestion, some fewer are tried too.
fn cheapest(
    judge: &Judge,
    range: RangeInclusive<u32>,
    guess: u32,
    allowed: impl Fn(u32) -> Result<bool, Error>,
) -> Result<Option<u32>, Error> {
    let (family, costs) = (judge.family, judge.goal.costs);
    let should_fall = costs.is_some_and(|costs| family.servers_should_cut(costs));
    let mut best = roughly_cheapest(judge, range.clone(), guess, &allowed, should_fall)?;
    if should_fall && !costs.is_some_and(|costs| family.proves_servers_cut(costs)) {
        for fewer in some_fewer(best.1, *range.start()) {
            if judge.cost(&[fewer], RunLength::Rough)?.0 < best.0 && allowed(fewer)? {
                best = roughly_cheapest(judge, range.clone(), guess, &allowed, false)?;
                break;
            }
        }
    }
    if best.0.is_infinite() {
        return Ok(None);
    }
    // Rough costs find the valley, and full ones its bottom.
    let cost = |servers| Ok::<_, Error>(judge.cost(&[servers], RunLength::Full)?.0);
    let mut servers = best.1;
    for step in [-1, 1] {
        while let Some(next) = servers
            .checked_add_signed(step)
            .filter(|n| range.contains(n))
            && cost(next)? < cost(servers)?
            && allowed(next)?
        {
            servers = next;
        }
    }
    Ok(Some(servers))
}

/// The range in which the fewest servers that meet the target lie, if noise leaves it open.
pub(super) fn doubt(judge: &Judge, servers: u32) -> Result<Option<Doubt>, Error> {
    let target = &judge.goal.target;
    let surely_meets = |servers| {
        let verdict = judge.verdict(&[servers], target)?;
        Ok(verdict.is_sure && verdict.holds)
    };
    let most = bisect(
        servers,
        servers..=most_worth_trying(judge).max(servers),
        surely_meets,
    )?;
    let may_do = |fewer| {
        // With costs, fewer servers are in question only if they would be cheaper.
        let is_dearer =
            judge.cost(&[fewer], RunLength::Full)?.0 > judge.cost(&[servers], RunLength::Full)?.0;
        Ok(!is_dearer && !judge.surely_fails(&[fewer], target)?)
    };
    let least = match servers - 1 {
        fewer if fewer > 0 && !target.is_empty() => bisect(fewer, 1..=fewer, may_do)?,
        _ => None,
    };
    let least = least.unwrap_or(servers);
    Ok((most != Some(least)).then_some(Doubt { least, most }))
}
