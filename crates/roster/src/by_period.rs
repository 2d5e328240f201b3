//! A good roster for a target in every period. It starts from the least that each could do with, and
//! asks for more only where the day, as it unfolds, misses the target. So it uses any slack that
//! carries over from a period which the shifts staff generously.

use crate::search::Search;
use crate::{Judge, Roster};

/// The people on each shift, or else a period that could not be mended. `roster` covers `fewest`.
pub(crate) fn roster<J: Judge>(
    search: &mut Search<J>,
    fewest: &[u32],
    mut roster: Roster,
) -> Result<Result<Vec<u32>, usize>, J::Error> {
    let (mut needs, mut failures) = (fewest.to_vec(), vec![0_u32; fewest.len()]);
    loop {
        let servers = search.catalogue.servers(&roster.people);
        let margins = search.margins(&servers)?;
        let Some(first) = margins.iter().position(|&margin| margin < 0.0) else {
            match search.accepts(&roster.people)? {
                true => break,
                false => continue,
            }
        };
        let most_helpful = most_helpful(search, &servers, &margins)?;
        for (period, margin) in margins.into_iter().enumerate() {
            failures[period] = if margin < 0.0 {
                failures[period] + 1
            } else {
                0
            };
            if margin < 0.0 {
                let has_room = |&slot: &usize| servers[slot] < search.most[slot];
                let Some(raised) = most_helpful[period]
                    .or_else(|| search.around(period).into_iter().find(has_room))
                else {
                    return Ok(Err(period));
                };
                // A large period that goes on failing is raised ever faster.
                let step = (1 << (failures[period] - 1).min(10))
                    .min(servers[raised].isqrt() / 4)
                    .max(1);
                needs[raised] = needs[raised]
                    .max(servers[raised] + step)
                    .min(search.most[raised]);
            }
        }
        let Ok(next) = search.cover(&needs) else {
            return Ok(Err(first));
        };
        roster = next;
    }

    // A period may since have been helped by what its neighbours were given.
    search.allow(0.5);
    let mut has_improved = true;
    while std::mem::take(&mut has_improved) {
        for period in 0..needs.len() {
            if needs[period] > fewest[period] && search.has_time() {
                needs[period] -= 1;
                match search.cover(&needs) {
                    Ok(next) if next.cost > roster.cost - search.catalogue.tolerance(next.cost) => {
                        needs[period] += 1
                    }
                    Ok(next) if search.accepts(&next.people)? => {
                        (roster, has_improved) = (next, true)
                    }
                    _ => needs[period] += 1,
                }
            }
        }
    }
    Ok(Ok(roster.people))
}

/// Where there are several pools, the slot for each failing period in which a server more does most for
/// its price: marginal allocation (Fox, 1966). Each pool is tried in the period and on either side of it.
fn most_helpful<J: Judge>(
    search: &mut Search<J>,
    servers: &[u32],
    margins: &[f64],
) -> Result<Vec<Option<usize>>, J::Error> {
    let (catalogue, demand) = (search.catalogue, search.demand);
    let mut best: Vec<Option<((f64, f64), usize)>> = vec![None; margins.len()];
    for pool in (0..catalogue.pools).filter(|_| catalogue.pools > 1) {
        for step in [0, 1, -1] {
            let raised = |period: usize| {
                let slot =
                    catalogue.later(pool * catalogue.periods + period, step, demand.repeats)?;
                (margins[period] < 0.0 && servers[slot] < search.most[slot])
                    .then_some((period, slot))
            };
            let raised = Vec::from_iter((0..margins.len()).filter_map(raised));
            let mut more = servers.to_vec();
            raised.iter().for_each(|&(_, slot)| more[slot] += 1);
            let after = search.margins(&more)?;
            for (period, slot) in raised {
                // Where no server shows a gain, the busiest slot gets it.
                let gain = (after[period] - margins[period]).max(0.0) / catalogue.price(slot);
                let rank = (gain, demand.loads[slot] / f64::from(more[slot]));
                if best[period].is_none_or(|(known, _)| rank > known) {
                    best[period] = Some((rank, slot));
                }
            }
        }
    }
    Ok(best.into_iter().map(|best| Some(best?.1)).collect())
}
