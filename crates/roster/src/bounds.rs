//! The fewest servers that each slot could do with, if all the others had ample ones (Ingolfsson,
//! Campello, Wu and Cabral, 2010).

use crate::bisection::Bisection;
use crate::judge::{Help, Judge};
use crate::search::Search;

/// The first guess at a slot's fewest servers lies this many roots of its load above that load. It is
/// less than usual, since every other slot has ample servers.
const FIRST_SAFETY: f64 = 0.3;

/// Periods too far apart to bear much on each other are sought together. A target for the whole day lets
/// none be, and so gets bounds only as far as the work allowed goes.
pub(crate) fn fewest<J: Judge>(search: &mut Search<J>) -> Result<Vec<u32>, J::Error> {
    let (demand, count) = (search.demand, search.catalogue.periods);
    let apart = 1 + demand.reach.0.max(demand.reach.1);
    let stride = match demand.is_for_the_day {
        true => count,
        false => (apart..count)
            .find(|n| !demand.repeats || count % n == 0)
            .unwrap_or(count),
    };
    let mut fewest = demand.fewest.clone();
    search.allow(0.5);
    for (pool, first) in
        (0..search.catalogue.pools).flat_map(|pool| (0..stride).map(move |first| (pool, first)))
    {
        let start = |slot: usize| {
            // A period that is staffed like the one before it needs about as many.
            let load = match first > 0 && !demand.is_for_the_day {
                true => {
                    let before = demand.loads[slot - 1];
                    let safety = (f64::from(fewest[slot - 1]) - before) / before.max(1.0).sqrt();
                    (demand.loads[slot] + (safety - FIRST_SAFETY) * demand.loads[slot].sqrt())
                        .max(0.0)
                }
                false => demand.loads[slot],
            };
            let guess = (load + FIRST_SAFETY * load.sqrt()).round() as u32;
            (
                slot,
                Bisection::new(guess, demand.fewest[slot], search.most[slot]),
            )
        };
        let slots = (pool * count + first..(pool + 1) * count).step_by(stride);
        let mut searches: Vec<(usize, Bisection)> = slots.map(start).collect();
        while searches.iter().any(|(_, bisection)| bisection.is_open())
            && (!demand.is_for_the_day || search.has_time())
        {
            let open = Vec::from_iter(
                searches
                    .iter_mut()
                    .filter(|(_, bisection)| bisection.is_open()),
            );
            let mut servers = search.most.clone();
            for (slot, bisection) in &open {
                servers[*slot] = bisection.next;
            }
            let margins = search.margins(&servers)?;
            for (slot, bisection) in open {
                bisection.learn(margins[search.margin_of(*slot)] >= 0.0);
            }
        }
        for (slot, bisection) in searches {
            fewest[slot] = bisection.low.max(fewest[slot]);
        }
    }
    Ok(fewest)
}

/// Servers that every roster is proven to need, no more than those `guessed`. A period needs more than
/// any number with which it fails when all the others are at their best for it.
pub(crate) fn proven<J: Judge>(
    search: &mut Search<J>,
    guessed: &[u32],
) -> Result<Vec<u32>, J::Error> {
    let (demand, count) = (search.demand, guessed.len());
    let mut needs = demand.fewest.clone();
    let help = search
        .grounds()
        .map_or(Help::Unproven, |grounds| grounds.help);
    // Where earlier servers do harm, the best is the fewest that they are known to need. Round the
    // clock, the last periods come before the first.
    let (is_relaxed, lead) = match help {
        Help::Everywhere => (false, 0),
        Help::InOwnPeriod => (true, if demand.repeats { demand.reach.0 } else { 0 }),
        Help::Unproven => return Ok(needs),
    };
    for period in (count - lead..count).chain(0..count) {
        let (mut need, mut stride) = (guessed[period], 1);
        while need > needs[period] {
            let mut servers = if is_relaxed {
                needs.clone()
            } else {
                search.unlimited.clone()
            };
            servers[period] = need - 1;
            if search.surely_fails(servers, period, is_relaxed)? {
                needs[period] = need;
            }
            // The guess is seldom out by more than one or two, unless it was for other conditions.
            (need, stride) = (need.saturating_sub(1 + stride / 4), stride + 1);
        }
    }
    Ok(needs)
}
