//! A good roster where pools stand in for each other, as groups with different skills do.
//!
//! It starts from the square-root rule for all the work pooled, shared out in a few ways. It then takes a
//! person away and mends what that breaks for less than was saved, until nobody can go. That is a local
//! search, and proves nothing.

use fuzzyq_cost::budget;

use crate::mend::mended;
use crate::search::{Search, holds};
use crate::skills::VERSATILE_SHARES;
use crate::{Failure, Found, Judge, Obstacle, Skills, exhaust};

/// The safeties tried, in standard deviations of the pooled load, and how finely.
const SAFETIES: (f64, f64) = (-3.0, 9.0);
const HALVINGS: usize = 7;
/// A slot may have this many times its ample servers, for a strict target.
const BEYOND_AMPLE: u32 = 4;
/// A roster is mended at most so often, each time against the case that broke the last.
const MOST_LESSONS: usize = 30;
/// A later start gets this share of the first's work, and so does each try after a roster is broken.
const SHARE_FOR_ANOTHER_TRY: f64 = 0.25;
/// The dearest rosters below the best are all tried, if they are no more than this.
const MOST_RIVALS: usize = 300;

pub(crate) fn cheapest<J: Judge>(
    search: &mut Search<J>,
    skills: &Skills,
) -> Result<Result<Found, Failure>, J::Error> {
    let (catalogue, demand) = (search.catalogue, search.demand);
    let limits = demand.ample.iter().zip(&search.unlimited);
    search.most = (limits.map(|(ample, &allowed)| allowed.min(ample * BEYOND_AMPLE))).collect();
    let mut starts: Vec<(bool, Vec<u32>)> = Vec::new();
    for share in VERSATILE_SHARES {
        let start = start(search, skills, &skills.loads(catalogue, share))?;
        starts.extend(start.filter(|start| !starts.contains(start)));
    }
    starts.sort_by(|a, b| {
        (b.0.cmp(&a.0)).then(catalogue.cost(&a.1).total_cmp(&catalogue.cost(&b.1)))
    });
    if starts.is_empty() {
        starts.push((false, vec![0; catalogue.shifts.len()]));
    }

    let mut best: Option<Vec<u32>> = None;
    for (_, start) in starts {
        let to_beat = best
            .as_ref()
            .map_or(f64::INFINITY, |best| catalogue.cost(best));
        best = settled(search, start, to_beat)?.or(best);
    }
    let Some(mut people) = best else {
        return Ok(Err(why_none(search)?));
    };
    let is_likely =
        !demand.is_priced && catalogue.periods > 1 && outlasts_rivals(search, &mut people)?;
    let cost = catalogue.cost(&people);
    Ok(Ok(Found {
        people,
        cost,
        bound: 0.0,
        likely_bound: if is_likely { cost } else { 0.0 },
        fewest: demand.fewest.clone(),
        is_cut_short: false,
    }))
}

/// The people for some `loads` with the least pooled safety that will do, and whether any did.
fn start<J: Judge>(
    search: &mut Search<J>,
    skills: &Skills,
    loads: &[f64],
) -> Result<Option<(bool, Vec<u32>)>, J::Error> {
    let ((mut low, mut high), mut best) = (SAFETIES, None);
    let cover = |search: &mut Search<J>, safety| {
        let needs = needs(search, skills, loads, safety);
        search.cover(&needs).ok().map(|roster| roster.people)
    };
    for _ in 0..HALVINGS {
        let safety = low.midpoint(high);
        match cover(search, safety) {
            Some(people) if holds(&search.margins_of(&people)?) => {
                (high, best) = (safety, Some((true, people)))
            }
            Some(_) => low = safety,
            None => high = safety,
        }
    }
    Ok(best.or_else(|| Some((false, cover(search, low.min(0.0))?))))
}

/// Each slot's load, and its share of so many roots of its period's.
fn needs<J: Judge>(search: &Search<J>, skills: &Skills, loads: &[f64], safety: f64) -> Vec<u32> {
    let periods = search.catalogue.periods;
    let need = |(slot, &load): (usize, &f64)| {
        let pooled: f64 = loads[slot % periods..].iter().step_by(periods).sum();
        let servers = (load + safety * load / pooled.sqrt().max(f64::MIN_POSITIVE)).round() as u32;
        servers
            .min(search.most[slot])
            .max(search.demand.fewest[slot])
    };
    let mut needs = Vec::from_iter(loads.iter().enumerate().map(need));
    for slots in &skills.must_attend {
        let open = slots.iter().filter(|&&slot| search.most[slot] > 0);
        if slots.iter().all(|&slot| needs[slot] == 0)
            && let Some(&slot) = open.max_by(|&&a, &&b| loads[a].total_cmp(&loads[b]))
        {
            needs[slot] = 1;
        }
    }
    needs
}

/// People whom the judge accepts and who cost less than `to_beat`, found from a start.
fn settled<J: Judge>(
    search: &mut Search<J>,
    mut people: Vec<u32>,
    to_beat: f64,
) -> Result<Option<Vec<u32>>, J::Error> {
    let mut share = if to_beat.is_finite() {
        budget::MIX_TIMES * SHARE_FOR_ANOTHER_TRY
    } else {
        budget::MIX_TIMES
    };
    for _ in 0..MOST_LESSONS {
        search.allow(budget::MIX_TIMES);
        let Some(enough) = mended(search, people, f64::INFINITY, None)? else {
            break;
        };
        search.allow(share);
        people = thinned(search, enough)?;
        if search.catalogue.cost(&people) >= below(search, to_beat) {
            break;
        }
        if search.accepts(&people)? {
            return Ok(Some(people));
        }
        share *= SHARE_FOR_ANOTHER_TRY;
    }
    Ok(None)
}

/// What is cheaper than a cost by more than rounding is below this.
fn below<J: Judge>(search: &Search<J>, cost: f64) -> f64 {
    cost - search.catalogue.tolerance(cost.min(f64::MAX))
}

/// Takes away whoever is not needed, and then whoever can be made up for at less cost.
fn thinned<J: Judge>(search: &mut Search<J>, mut people: Vec<u32>) -> Result<Vec<u32>, J::Error> {
    let (catalogue, fewest) = (search.catalogue, &search.demand.fewest);
    let mut order = Vec::from_iter(0..people.len());
    order.sort_by(|&a, &b| (catalogue.shifts[b].cost).total_cmp(&catalogue.shifts[a].cost));
    let mut may_mend = false;
    while search.has_time() {
        let before = catalogue.cost(&people);
        for &shift in &order {
            if people[shift] == 0 || !search.has_time() {
                continue;
            }
            let mut fewer = people.clone();
            fewer[shift] -= 1;
            if !catalogue.staffs(&fewer, fewest) {
                continue;
            }
            let slots = &catalogue.shifts[shift].slots;
            let focus = slots[slots.len() / 2] % catalogue.periods;
            let ceiling = below(search, catalogue.cost(&people));
            let rival = match may_mend {
                true => mended(search, fewer, ceiling, Some(focus))?,
                false => holds(&search.margins_of(&fewer)?).then_some(fewer),
            };
            if let Some(rival) = rival {
                people = repeated(search, &people, rival)?;
            }
        }
        if let Ok(roster) = search.cover(&catalogue.servers(&people))
            && roster.cost < below(search, catalogue.cost(&people))
            && holds(&search.margins_of(&roster.people)?)
        {
            people = roster.people;
        }
        if catalogue.cost(&people) >= before && std::mem::replace(&mut may_mend, true) {
            break;
        }
    }
    Ok(people)
}

/// Makes the change from some people to `better` ones again, twice as large each time, while that will do.
fn repeated<J: Judge>(
    search: &mut Search<J>,
    from: &[u32],
    mut better: Vec<u32>,
) -> Result<Vec<u32>, J::Error> {
    while search.has_time() {
        let further = (better.iter().zip(from)).map(|(&now, &was)| (2 * now).checked_sub(was));
        match further.collect::<Option<Vec<u32>>>() {
            Some(further)
                if search.catalogue.staffs(&further, &search.demand.fewest)
                    && holds(&search.margins_of(&further)?) =>
            {
                better = further
            }
            _ => break,
        }
    }
    Ok(better)
}

/// In a small day, tries each cheaper roster to which nobody could be added for less than the `best`, and
/// takes any that will do. Says whether all have failed.
fn outlasts_rivals<J: Judge>(
    search: &mut Search<J>,
    best: &mut Vec<u32>,
) -> Result<bool, J::Error> {
    let catalogue = search.catalogue;
    'best: loop {
        let cost = catalogue.cost(best);
        let Some(mut rivals) = exhaust::list(catalogue, &search.demand.fewest, cost) else {
            return Ok(false);
        };
        let ceiling = below(search, cost);
        rivals.retain(|people| {
            (0..people.len()).all(|shift| {
                let mut more = people.clone();
                more[shift] += 1;
                catalogue.cost(&more) >= ceiling || !catalogue.is_allowed(&more)
            })
        });
        if rivals.len() > MOST_RIVALS {
            return Ok(false);
        }
        search.allow(budget::MIX_TIMES);
        for rival in rivals {
            if !search.has_time() {
                return Ok(false);
            }
            if holds(&search.margins_of(&rival)?)
                && let Some(better) = settled(search, rival, cost)?
            {
                *best = better;
                continue 'best;
            }
        }
        return Ok(true);
    }
}

fn why_none<J: Judge>(search: &mut Search<J>) -> Result<Failure, J::Error> {
    let limits = search.demand.ample.iter().zip(&search.most);
    let ample = Vec::from_iter(limits.map(|(&ample, &most)| ample.min(most)));
    let failing = (search.margins(&ample)?.iter()).position(|&margin| margin < 0.0);
    let obstacle = match failing.filter(|_| !search.demand.is_stranded_by(&ample)) {
        Some(period) => {
            Obstacle::OutOfReach((!search.demand.is_for_the_day).then_some(period), ample)
        }
        None => Obstacle::NotFound(None),
    };
    Ok(Failure {
        obstacle,
        is_proven: false,
    })
}
