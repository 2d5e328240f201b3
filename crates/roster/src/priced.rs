//! A roster whose people and congestion together cost little, among those that meet any target.
//!
//! It starts from the best safety of the square-root rule (Borst, Mandelbaum and Reiman, 2004), and then
//! changes a server at a time while that lowers the total. That is a local search, and proves nothing.

use std::ops::RangeInclusive;

use fuzzyq_cost::budget;

use crate::judge::Judge;
use crate::search::{Search, holds};

/// The safeties tried, in roots of the load. The rule calls for 3 when waiting costs some 500 times a
/// server, and for less than 0 where customers give up cheaply.
const SAFETIES: [f64; 9] = [-1.5, -0.5, 0.0, 0.4, 0.8, 1.2, 1.6, 2.2, 3.0];

/// The cheapest people found, starting from some whom the judge accepts, and whether the work allowed
/// ran out. No slot gets less than its `fewest` at the start.
pub(crate) fn balanced<J: Judge>(
    search: &mut Search<J>,
    accepted: &[u32],
    fewest: &[u32],
) -> Result<(Vec<u32>, bool), J::Error> {
    let (mut confirmed, mut people) = (accepted.to_vec(), accepted.to_vec());
    for safety in SAFETIES {
        if let Ok(roster) = search.cover(&search.needs_with_safety(safety, fewest)) {
            take_if_better(search, &mut people, roster.people)?;
        }
    }
    search.allow(budget::PRICED_ROSTER_TIMES);
    loop {
        let has_moved = resize(search, &mut people)?
            || transfer(search, &mut people)?
            || cover_anew(search, &mut people)?;
        // People who hold only in the known cases are dropped, and what breaks them is known from then on.
        let is_accepted = search.accepts(&people)?;
        match is_accepted {
            true => confirmed.clone_from(&people),
            false => people.clone_from(&confirmed),
        }
        if !search.has_time() || (is_accepted && !has_moved) {
            return Ok((confirmed, !search.has_time()));
        }
    }
}

/// Takes a `rival` who costs less in all and meets the target in the known cases, and says whether it did.
fn take_if_better<J: Judge>(
    search: &mut Search<J>,
    people: &mut Vec<u32>,
    rival: Vec<u32>,
) -> Result<bool, J::Error> {
    if !search.catalogue.staffs(&rival, &search.demand.fewest) {
        return Ok(false);
    }
    let cost = search.total_cost(&rival)?;
    let is_better = cost + search.catalogue.tolerance(cost) < search.total_cost(people)?
        && holds(&search.margins_of(&rival)?);
    if is_better {
        *people = rival;
    }
    Ok(is_better)
}

/// How many people to change at once. With shrinkage, it may take several to make one server.
fn steps<J: Judge>(search: &Search<J>) -> RangeInclusive<u32> {
    1..=search.catalogue.people_for(1)
}

/// Adds people to each shift, or takes them off, for as long as that pays. Says whether any changed.
fn resize<J: Judge>(search: &mut Search<J>, people: &mut Vec<u32>) -> Result<bool, J::Error> {
    let mut has_changed = false;
    for shift in 0..people.len() {
        for change in steps(search).flat_map(|step| [-(step as i32), step as i32]) {
            while search.has_time()
                && let Some(count) = people[shift].checked_add_signed(change)
            {
                let mut rival = people.clone();
                rival[shift] = count;
                if !take_if_better(search, people, rival)? {
                    break;
                }
                has_changed = true;
            }
        }
    }
    Ok(has_changed)
}

/// Moves people to shifts that overlap or adjoin theirs, where that pays. Says whether any moved.
fn transfer<J: Judge>(search: &mut Search<J>, people: &mut Vec<u32>) -> Result<bool, J::Error> {
    let (shifts, mut has_moved) = (&search.catalogue.shifts, false);
    for (from, old) in shifts.iter().enumerate() {
        for (to, new) in shifts.iter().enumerate().filter(|&(to, _)| to != from) {
            // Where pools stand in for each other, only the period counts.
            let place = |slot: usize| match search.demand.skills {
                Some(_) => slot % search.catalogue.periods,
                None => slot,
            };
            let is_near = |slot: &usize| {
                (old.slots.iter()).any(|own| place(*own).abs_diff(place(*slot)) <= 1)
            };
            let adjoins = new.slots.iter().any(is_near);
            for step in steps(search).filter(|_| adjoins) {
                if people[from] >= step && search.has_time() {
                    let mut rival = people.clone();
                    (rival[from], rival[to]) = (rival[from] - step, rival[to] + step);
                    has_moved |= take_if_better(search, people, rival)?;
                }
            }
        }
    }
    Ok(has_moved)
}

/// Covers the same servers anew, and then a server fewer or more in each slot, which may change many
/// shifts at once. Says whether any of that paid.
fn cover_anew<J: Judge>(search: &mut Search<J>, people: &mut Vec<u32>) -> Result<bool, J::Error> {
    let changes = (0..search.catalogue.slots()).flat_map(|slot| [(slot, -1), (slot, 1)]);
    let mut has_changed = false;
    for (slot, change) in [(0, 0)].into_iter().chain(changes) {
        let mut needs = search.catalogue.servers(people);
        needs[slot] = needs[slot].saturating_add_signed(change);
        if search.has_time()
            && let Ok(roster) = search.cover(&needs)
        {
            has_changed |= take_if_better(search, people, roster.people)?;
        }
    }
    Ok(has_changed)
}
