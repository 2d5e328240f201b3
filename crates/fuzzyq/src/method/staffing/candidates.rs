//! The numbers of servers that are worth trying in one queue.

use std::ops::RangeInclusive;

use super::judge::Judge;

/// A search that nothing else bounds gives up at this many times the ample number of servers.
const BEYOND_AMPLE: u32 = 16;

/// The square-root rule, at the inputs that decide.
pub(super) fn first_guess(judge: &Judge) -> u32 {
    let (level, side) = judge.goal.deciding_end();
    judge.family.square_root_servers(level, side.opposite())
}

pub(super) fn far_beyond_ample(judge: &Judge) -> u32 {
    judge.family.ample_servers().saturating_mul(BEYOND_AMPLE)
}

/// A simulation slows as servers are added, so it is not taken to the limit.
pub(super) fn most_worth_trying(judge: &Judge) -> u32 {
    match judge.family.most_servers() {
        most if judge.simulates(&[most]) => most.min(far_beyond_ample(judge)),
        most => most,
    }
}

/// The numbers at which a target that more servers may break is tried: each up to one with which
/// almost nobody waits. Where there are very many, it strides by a third of a standard deviation
/// of the number in service, over which no measure changes much.
pub(super) fn candidates(judge: &Judge, range: RangeInclusive<u32>) -> Vec<u32> {
    let (fewest, last) = range.into_inner();
    let ample = judge.family.ample_servers().clamp(fewest, last);
    let most_singly = if judge.simulates(&[ample]) { 40 } else { 5000 };
    let load = judge.family.offered_load();
    let next = |&servers: &u32| {
        // Far below the load, a queue is simply saturated.
        let gap = (load - f64::from(servers)).max(0.0) as u32;
        let stride = if servers - fewest < most_singly {
            1
        } else {
            (servers.isqrt() / 3).max(gap / 8).max(1)
        };
        (servers < ample).then(|| (servers + stride).min(ample))
    };
    std::iter::successors(Some(fewest), next).collect()
}
