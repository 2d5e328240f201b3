//! Branch and bound over what the periods need (Defraeye and Van Nieuwenhuyse, 2016). If some servers
//! fail in a period, any that succeed have more in one of the periods that bear on it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use crate::search::Search;
use crate::{Judge, Roster, Uncovered};

/// The cheapest people found, starting from `best`, and a cost that no roster is below if it needs what
/// `first` covers and a server more never does harm. Unless it `is_proof`, that bound also takes it
/// that only nearby periods bear on each other, and that ample servers are as good as any.
pub(crate) fn improve<J: Judge>(
    search: &mut Search<J>,
    first: Roster,
    mut best: Option<Vec<u32>>,
    is_proof: bool,
) -> Result<(Option<Vec<u32>>, f64), J::Error> {
    let catalogue = search.catalogue;
    let cost = |best: &Option<Vec<u32>>| {
        best.as_ref()
            .map_or(f64::INFINITY, |people| catalogue.cost(people))
    };
    // Costs are not negative, so their bits sort as they do. Of equal ones, the deepest goes first.
    let mut open = BinaryHeap::from([(
        Reverse(first.bound.to_bits()),
        0,
        first.needs.clone(),
        false,
    )]);
    let (mut seen, mut unproven) = (HashSet::new(), f64::INFINITY);
    search.allow(0.5);
    while let Some((Reverse(bound), depth, needs, is_covered)) = open.pop() {
        let bound = f64::from_bits(bound);
        if bound > cost(&best) - catalogue.tolerance(bound) || !search.has_time() {
            unproven = unproven.min(bound);
            break;
        }
        let roster = match if depth == 0 {
            Ok(first.clone())
        } else {
            search.cover(&needs)
        } {
            Ok(roster) => roster,
            Err(Uncovered::Unknown) => {
                unproven = unproven.min(bound);
                continue;
            }
            Err(_) => continue,
        };
        if !is_covered && roster.bound > bound + catalogue.tolerance(bound) {
            open.push((Reverse(roster.bound.to_bits()), depth, needs, true));
            continue;
        }
        let servers = catalogue.servers(&roster.people);
        let margins = search.margins(&servers)?;
        let worst = (0..margins.len()).min_by(|&a, &b| margins[a].total_cmp(&margins[b]));
        let Some(failed) = worst.filter(|&period| margins[period] < 0.0) else {
            if roster.cost < cost(&best) {
                if !search.accepts(&roster.people)? {
                    open.push((Reverse(bound.to_bits()), depth, needs, true));
                    continue;
                }
                best = Some(roster.people);
            }
            unproven = unproven.min(roster.bound.max(bound));
            continue;
        };
        for period in in_question(search, &servers, failed, is_proof)? {
            let mut needs = needs.clone();
            needs[period] = servers[period] + 1;
            if seen.insert(needs.clone()) {
                open.push((
                    Reverse(roster.bound.max(bound).to_bits()),
                    depth + 1,
                    needs,
                    false,
                ));
            }
        }
    }
    let bound = unproven.min(cost(&best));
    Ok((best, bound))
}

/// The periods of which one must have more servers than these, for the `failed` one to be mended.
fn in_question<J: Judge>(
    search: &mut Search<J>,
    servers: &[u32],
    failed: usize,
    is_proof: bool,
) -> Result<Vec<usize>, J::Error> {
    let mut near = match search.demand.is_for_the_day {
        true => (0..servers.len()).collect(),
        false => search.around(failed),
    };
    near.retain(|&period| servers[period] < search.most[period]);
    let all = (0..servers.len()).filter(|&period| servers[period] < search.unlimited[period]);
    let all: Vec<usize> = all.collect();
    if !is_proof || near.len() == all.len() {
        return Ok(near);
    }
    let mut at_best = search.unlimited.clone();
    near.iter()
        .for_each(|&period| at_best[period] = servers[period]);
    Ok(if search.surely_fails(at_best, failed, false)? {
        near
    } else {
        all
    })
}
