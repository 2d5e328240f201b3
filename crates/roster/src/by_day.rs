//! A good roster for a target over the day as a whole. It gives every period the same safety by the
//! square-root rule, the least that will do, and then takes away whoever is missed least.

use crate::Judge;
use crate::search::{Search, holds};

/// The safeties tried, in standard deviations of the load, and how finely.
const SAFETIES: (f64, f64) = (-6.0, 26.0);
const HALVINGS: usize = 11;

/// The people on each shift, if any were found.
pub(crate) fn roster<J: Judge>(
    search: &mut Search<J>,
    fewest: &[u32],
) -> Result<Result<Vec<u32>, usize>, J::Error> {
    let ((mut low, mut high), mut best) = (SAFETIES, None);
    for _ in 0..HALVINGS {
        let safety = low.midpoint(high);
        let need = |(period, load): (usize, &f64)| {
            ((load + safety * load.sqrt()).round() as u32)
                .min(search.most[period])
                .max(fewest[period])
        };
        let needs: Vec<u32> = search.demand.loads.iter().enumerate().map(need).collect();
        match search.cover(&needs) {
            Ok(roster) if holds(&search.margins_of(&roster.people)?) => {
                (high, best) = (safety, Some(roster.people))
            }
            Ok(_) => low = safety,
            Err(_) => high = safety,
        }
    }
    let Some(mut people) = best else {
        return Ok(Err(0));
    };
    search.allow(2.0);
    while search.has_time() && (thin(search, &mut people)? || rearrange(search, &mut people)?) {}
    Ok(Ok(people))
}

/// Tries each shift with one person fewer, takes them off in the order of the margin lost for the
/// cost saved while the target holds, and says whether any went.
fn thin<J: Judge>(search: &mut Search<J>, people: &mut [u32]) -> Result<bool, J::Error> {
    let margin = search.margins_of(people)?[0];
    let without = |search: &mut Search<J>, people: &[u32], shift: usize| {
        let mut fewer = people.to_vec();
        fewer[shift] -= 1;
        match is_staffed(search, &fewer) {
            true => Ok(search.margins_of(&fewer)?[0]),
            false => Ok(f64::MIN),
        }
    };
    let mut losses = Vec::new();
    for shift in (0..people.len()).filter(|&shift| people[shift] > 0) {
        if search.has_time() {
            let left = without(search, people, shift)?;
            losses.extend(
                (left >= 0.0).then(|| ((margin - left) / search.menu.shifts[shift].cost, shift)),
            );
        }
    }
    losses.sort_by(|a, b| a.0.total_cmp(&b.0));
    for &(_, shift) in &losses[..losses.len().div_ceil(2)] {
        if without(search, people, shift)? < 0.0 {
            break;
        }
        people[shift] -= 1;
    }
    Ok(!losses.is_empty())
}

/// Moves one person to a shift that is cheaper and will do, or that costs the same and does better.
fn rearrange<J: Judge>(search: &mut Search<J>, people: &mut Vec<u32>) -> Result<bool, J::Error> {
    let (margin, shifts) = (search.margins_of(people)?[0], &search.menu.shifts);
    for from in (0..shifts.len()).filter(|&from| people[from] > 0) {
        for to in (0..shifts.len()).filter(|&to| to != from && shifts[to].cost <= shifts[from].cost)
        {
            let mut moved = people.clone();
            (moved[from], moved[to]) = (moved[from] - 1, moved[to] + 1);
            let to_beat = if shifts[to].cost < shifts[from].cost {
                0.0
            } else {
                margin + 1e-9
            };
            if search.has_time()
                && is_staffed(search, &moved)
                && search.margins_of(&moved)?[0] >= to_beat
            {
                *people = moved;
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn is_staffed<J>(search: &Search<J>, people: &[u32]) -> bool {
    let servers = search.menu.servers(people);
    search.menu.is_allowed(people)
        && servers
            .iter()
            .zip(&search.demand.fewest)
            .all(|(own, fewest)| own >= fewest)
}
