//! The search for the cheapest roster that a judge accepts.
//!
//! It first bounds what each period needs, then finds a good roster, and then spends a set amount of
//! work on ruling out cheaper ones. Those steps take it that a server more never does harm. Where that
//! is not proven they only guide the search, and the bound comes from what is proven, or from trying
//! every cheaper roster.

use crate::search::Search;
use crate::{
    Demand, Grounds, Help, Judge, ShiftCatalogue, Uncovered, bounds, branch, by_day, by_period,
    exhaust, mix, polish, priced,
};

/// A roster that meets the target.
pub struct Found {
    /// For each shift.
    pub people: Vec<u32>,
    /// Of them all.
    pub cost: f64,
    /// No roster that meets the target costs less.
    pub bound: f64,
    /// Nor less than this, if a server more never does harm and no judgement is wrong by chance.
    pub likely_bound: f64,
    /// For each slot, the fewest servers with which it could be met if the others had ample ones.
    pub fewest: Vec<u32>,
    /// Whether a search for the least total cost, where congestion is priced, ran out of work.
    pub is_cut_short: bool,
}

/// Why there is no roster.
#[derive(Debug, PartialEq)]
pub struct Failure {
    /// What stood in the way.
    pub obstacle: Obstacle,
    /// Whether it is proven that there is none.
    pub is_proven: bool,
}

/// What ended a search with no roster.
#[derive(Debug, PartialEq)]
pub enum Obstacle {
    /// The target fails, in this period if it is for each, even with these servers: ample ones, or
    /// all that the shifts allow.
    OutOfReach(Option<usize>, Vec<u32>),
    /// The shifts cannot give each period the fewest servers that it needs, which are these.
    Uncovered(Uncovered, Vec<u32>),
    /// The search could add nobody more. This period, if the target is for each, was the last to fail.
    NotFound(Option<usize>),
}

const WHOLLY_PROVEN: Option<Grounds> = Some(Grounds {
    help: Help::Everywhere,
    is_of_all: true,
});

/// The cheapest roster found. Its cost and its bounds are those of the people alone.
///
/// # Errors
/// The judge's.
pub fn cheapest<J: Judge>(
    catalogue: &ShiftCatalogue,
    demand: &Demand,
    judge: &mut J,
) -> Result<Result<Found, Failure>, J::Error> {
    let mut search = Search::new(catalogue, demand, judge);
    let mut outcome = match &demand.skills {
        Some(skills) => mix::cheapest(&mut search, skills)?,
        None => meeting_the_target(&mut search)?,
    };
    if demand.is_priced
        && let Ok(found) = &mut outcome
    {
        (found.people, found.is_cut_short) =
            priced::balanced(&mut search, &found.people, &found.fewest)?;
        found.cost = catalogue.cost(&found.people);
    }
    Ok(outcome)
}

fn meeting_the_target<J: Judge>(
    search: &mut Search<J>,
) -> Result<Result<Found, Failure>, J::Error> {
    let (catalogue, demand) = (search.catalogue, search.demand);
    let obstacle = match by_bounds(search)? {
        Ok(found) => return Ok(Ok(found)),
        Err(obstacle) => obstacle,
    };
    let mut needs = demand.fewest.clone();
    match &obstacle {
        &Obstacle::OutOfReach(Some(period), ref most) => needs[period] = most[period] + 1,
        Obstacle::Uncovered(_, fewest) => needs.clone_from(fewest),
        _ => {}
    }
    let needs = bounds::proven(search, &needs)?;
    let (obstacle, is_proven) = match (catalogue.cover(&needs), obstacle) {
        (Ok(_) | Err(Uncovered::Unknown), obstacle) => (obstacle, false),
        (Err(_), obstacle @ Obstacle::OutOfReach(..)) => (obstacle, true),
        (Err(reason), _) => (Obstacle::Uncovered(reason, needs.clone()), true),
    };
    if !is_proven && let (Some(people), _) = exhaust::below(search, &needs, f64::INFINITY)? {
        let found = Found {
            cost: catalogue.cost(&people),
            bound: 0.0,
            likely_bound: 0.0,
            people,
            fewest: needs.clone(),
            is_cut_short: false,
        };
        return exhausted(search, &needs, found).map(Ok);
    }
    Ok(Err(Failure {
        obstacle,
        is_proven,
    }))
}

fn by_bounds<J: Judge>(search: &mut Search<J>) -> Result<Result<Found, Obstacle>, J::Error> {
    let (catalogue, is_for_the_day) = (search.catalogue, search.demand.is_for_the_day);
    let period_of = |index: usize| (!is_for_the_day).then_some(index);
    if let Some(index) = failing_with_ample(search)? {
        return Ok(Err(Obstacle::OutOfReach(
            period_of(index),
            search.most.clone(),
        )));
    }
    let mut fewest = bounds::fewest(search)?;
    let least = match catalogue.cover(&fewest) {
        Ok(roster) => roster,
        Err(reason) => return Ok(Err(Obstacle::Uncovered(reason, fewest))),
    };
    let first = match is_for_the_day {
        true => by_day::roster(search, &fewest)?,
        false => by_period::roster(search, &fewest, least.clone())?,
    };
    if search.lessons > 0 && !is_for_the_day {
        fewest = bounds::fewest(search)?;
    }
    let needs = bounds::proven(search, &fewest)?;
    let cover = |needs: &[u32]| match least.needs == needs {
        true => Ok(least.clone()),
        false => catalogue.cover(needs),
    };
    let is_proof = search.grounds() == WHOLLY_PROVEN;
    if is_proof {
        fewest.clone_from(&needs);
    }
    let root = match cover(&fewest) {
        Ok(root) => root,
        Err(reason) if first.is_err() => return Ok(Err(Obstacle::Uncovered(reason, fewest))),
        Err(_) => least.clone(),
    };
    let of_needs = if root.needs == needs {
        Ok(root.clone())
    } else {
        cover(&needs)
    };
    let (people, likely_bound) = branch::improve(search, root, first.clone().ok(), is_proof)?;
    let Some(people) = people else {
        return Ok(Err(Obstacle::NotFound(first.err().and_then(period_of))));
    };
    let mut found = Found {
        cost: catalogue.cost(&people),
        bound: match search.grounds() {
            WHOLLY_PROVEN => likely_bound,
            _ => of_needs.map_or(0.0, |roster| roster.bound),
        },
        likely_bound,
        people,
        fewest,
        is_cut_short: false,
    };
    // Between pools, one's slack can make up for another's want, which no cover of needs can see.
    let share = match catalogue.pools {
        1 if is_proof || search.grounds().is_none() => 0.0,
        1 => 0.25,
        pools => 2.0 * pools as f64,
    };
    if share > 0.0 && !is_for_the_day && !is_settled(catalogue, &found) {
        search.allow(share);
        found.people = polish::improved(search, found.people)?;
        found.cost = catalogue.cost(&found.people);
    }
    exhausted(search, &needs, found).map(Ok)
}

/// Settles on ample servers, and gives the first margin that fails even with them.
fn failing_with_ample<J: Judge>(search: &mut Search<J>) -> Result<Option<usize>, J::Error> {
    let mut failing = None;
    // A strict target may need more than what is usually ample.
    for times in [1, 2, 4] {
        let ample = search.demand.ample.iter().zip(&search.unlimited);
        search.most = ample
            .map(|(ample, &allowed)| allowed.min(ample * times))
            .collect();
        failing = (search.margins(&search.most.clone())?.iter()).position(|&margin| margin < 0.0);
        if failing.is_none() {
            break;
        }
    }
    Ok(failing)
}

fn is_settled(catalogue: &ShiftCatalogue, found: &Found) -> bool {
    found.bound > found.cost - catalogue.tolerance(found.cost)
}

/// Tries every cheaper roster that gives each period its `needs`, if there are few, and puts the bounds
/// in order.
fn exhausted<J: Judge>(
    search: &mut Search<J>,
    needs: &[u32],
    mut found: Found,
) -> Result<Found, J::Error> {
    let catalogue = search.catalogue;
    if !is_settled(catalogue, &found) {
        let (cheaper, bound) = exhaust::below(search, needs, found.cost)?;
        found.people = cheaper.unwrap_or(found.people);
        (found.cost, found.bound) = (catalogue.cost(&found.people), found.bound.max(bound));
    }
    let settled = |bound: f64| match bound > found.cost - catalogue.tolerance(found.cost) {
        true => found.cost,
        false => bound,
    };
    // A roster below the likely bound shows that it was not one.
    let likely =
        Some(found.likely_bound).filter(|&bound| bound <= found.cost + catalogue.tolerance(bound));
    found.likely_bound = settled(likely.unwrap_or(0.0).max(found.bound));
    found.bound = settled(found.bound);
    Ok(found)
}
