//! Mends a roster of pools that stand in for each other: a person more, or one in another pool or on another
//! shift, whichever does most for its cost. Each step is judged, so none is taken on trust to help.

use crate::search::{Search, holds};
use crate::{Judge, ShiftCatalogue};

/// With no limit to the cost, it gives up after this many people a pool who were added to no avail.
const MOST_IN_VAIN: usize = 3;
/// A step that costs nothing is ranked as if it cost this share of the cheapest shift.
const LEAST_OUTLAY: f64 = 0.01;

/// How far some margins are from holding. The logarithm keeps one endless margin from hiding the rest.
fn shortfall(margins: &[f64]) -> f64 {
    (margins.iter().map(|margin| (-margin).max(0.0).ln_1p())).sum()
}

/// People who meet the target in the known cases and cost less than `ceiling`, if there is time to find
/// them. A target for the whole day is mended in the period `focus`, or else in the busiest.
pub(crate) fn mended<J: Judge>(
    search: &mut Search<J>,
    mut people: Vec<u32>,
    ceiling: f64,
    focus: Option<usize>,
) -> Result<Option<Vec<u32>>, J::Error> {
    let (catalogue, mut in_vain) = (search.catalogue, 0);
    while search.has_time() {
        let margins = search.margins_of(&people)?;
        if holds(&margins) {
            return Ok(Some(people));
        }
        let period = period_to_mend(search, &people, &margins, focus);
        let (cost, short) = (catalogue.cost(&people), shortfall(&margins));
        let mut best: Option<(f64, Vec<u32>)> = None;
        // Those who come in a period also meet the servers of the next, and what the last has left.
        for step in [0, 1, -1] {
            let near = catalogue.later(period, step, search.demand.repeats);
            let Some(near) = near.filter(|_| best.is_none()) else {
                continue;
            };
            for rival in steps(search, &people, &margins, near, ceiling) {
                let gain = short - shortfall(&search.margins_of(&rival)?);
                let outlay = catalogue.cost(&rival) - cost;
                let worth = gain / outlay.max(LEAST_OUTLAY * catalogue.cheapest());
                // Under a ceiling, whatever is spent below it is free.
                let rank = if ceiling.is_finite() { gain } else { worth };
                if gain > 0.0 && best.as_ref().is_none_or(|known| rank > known.0) {
                    best = Some((rank, rival));
                }
            }
        }
        people = match best {
            Some((_, rival)) => rival,
            None if ceiling.is_finite() || in_vain == MOST_IN_VAIN * catalogue.pools => break,
            None => {
                // In overload no one server shows a gain, so each pool in turn gets one.
                in_vain += 1;
                let mut more = additions(search, &people, &margins, period, ceiling);
                if more.is_empty() {
                    break;
                }
                more.swap_remove(in_vain % more.len())
            }
        };
    }
    Ok(None)
}

fn period_to_mend<J: Judge>(
    search: &Search<J>,
    people: &[u32],
    margins: &[f64],
    focus: Option<usize>,
) -> usize {
    let (catalogue, demand) = (search.catalogue, search.demand);
    let (servers, periods) = (catalogue.servers(people), catalogue.periods);
    let unattended = (demand.skills.as_ref()).and_then(|skills| skills.unattended(&servers));
    if let Some(slot) = (unattended.into_iter().flatten()).find(|&&slot| search.most[slot] > 0) {
        return slot % periods;
    }
    let ease = |period: usize| match demand.is_for_the_day {
        false => margins[period],
        true => {
            let slots = || (period..servers.len()).step_by(periods);
            let load: f64 = slots().map(|slot| demand.loads[slot]).sum();
            let is_full = slots().all(|slot| servers[slot] >= search.most[slot]);
            let spare = slots().map(|slot| f64::from(servers[slot])).sum::<f64>() - load;
            if is_full {
                f64::INFINITY
            } else {
                spare / load.sqrt().max(f64::MIN_POSITIVE)
            }
        }
    };
    let worst = (0..periods).min_by(|&a, &b| ease(a).total_cmp(&ease(b)));
    (focus.filter(|_| demand.is_for_the_day).or(worst)).unwrap_or(0)
}

fn periods_of(catalogue: &ShiftCatalogue, shift: usize) -> impl Iterator<Item = usize> + Clone {
    (catalogue.shifts[shift].slots.iter()).map(|slot| slot % catalogue.periods)
}

/// The people with a server more in one slot, on the shift that is the most `useful` for its cost of those
/// that their limits and the `ceiling` allow.
fn raised<J: Judge>(
    search: &Search<J>,
    people: &[u32],
    slot: usize,
    ceiling: f64,
    useful: impl Fn(usize) -> bool,
) -> Option<Vec<u32>> {
    let catalogue = search.catalogue;
    let servers = catalogue.servers(people)[slot];
    let lacking = catalogue.people_for(servers + 1) - catalogue.on_duty(people)[slot];
    let with = |shift: usize| {
        let mut more = people.to_vec();
        more[shift] += lacking;
        let count = periods_of(catalogue, shift)
            .filter(|&period| useful(period))
            .count();
        // The square favours one shift that spans the want over several that each cover a part.
        let worth = (count.max(1) as f64).powi(2) / catalogue.shifts[shift].cost;
        (catalogue.is_allowed(&more) && catalogue.cost(&more) < ceiling).then_some((worth, more))
    };
    let working = (0..people.len()).filter(|&shift| catalogue.shifts[shift].slots.contains(&slot));
    let best = working.filter_map(with).max_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|_| servers < search.most[slot])
        .map(|best| best.1)
}

/// For each pool that can have one, the people with a server more in a period.
fn additions<J: Judge>(
    search: &Search<J>,
    people: &[u32],
    margins: &[f64],
    period: usize,
    ceiling: f64,
) -> Vec<Vec<u32>> {
    let fails = |period: usize| margins[search.margin_of(period)] < 0.0;
    let slots = (period..search.catalogue.slots()).step_by(search.catalogue.periods);
    slots
        .filter_map(|slot| raised(search, people, slot, ceiling, fails))
        .collect()
}

/// The ways to give each pool a server more in a period: a new person, or one from any pool. That one
/// works then already, or else at the times that have most to spare.
fn steps<J: Judge>(
    search: &Search<J>,
    people: &[u32],
    margins: &[f64],
    period: usize,
    ceiling: f64,
) -> Vec<Vec<u32>> {
    let catalogue = search.catalogue;
    let mut steps = additions(search, people, margins, period, ceiling);
    let margin = |period: usize| margins[search.margin_of(period)];
    let spare = |shift: usize| {
        let others = periods_of(catalogue, shift).filter(|&other| other != period);
        others.map(margin).fold(f64::INFINITY, f64::min)
    };
    for (pool, works_then) in (0..catalogue.pools).flat_map(|pool| [(pool, true), (pool, false)]) {
        let is_source = |&shift: &usize| {
            people[shift] > 0
                && catalogue.pool_of(shift) == pool
                && periods_of(catalogue, shift).any(|own| own == period) == works_then
        };
        let sources = (0..people.len()).filter(is_source);
        let Some(from) = sources.max_by(|&a, &b| spare(a).total_cmp(&spare(b))) else {
            continue;
        };
        let mut fewer = people.to_vec();
        fewer[from] -= 1;
        let useful =
            |other| margin(other) < 0.0 || periods_of(catalogue, from).any(|own| own == other);
        let targets = (0..catalogue.pools).filter(|&to| (to == pool) != works_then);
        let slots = targets.map(|to| to * catalogue.periods + period);
        steps.extend(slots.filter_map(|slot| raised(search, &fewer, slot, ceiling, useful)));
    }
    steps.retain(|step| catalogue.staffs(step, &search.demand.fewest));
    steps
}
