//! Small changes that make a roster cheaper: a person fewer, or one on another shift.

use crate::Judge;
use crate::search::Search;

/// Improves people whom the judge accepts, for as long as there is time. A change that holds only in
/// the known cases is undone, and the case that breaks it is known from then on.
pub(crate) fn improved<J: Judge>(
    search: &mut Search<J>,
    mut best: Vec<u32>,
) -> Result<Vec<u32>, J::Error> {
    let (catalogue, mut people) = (search.catalogue, best.clone());
    while search.has_time() && (thin(search, &mut people)? || rearrange(search, &mut people)?) {
        if catalogue.cost(&people)
            < catalogue.cost(&best) - catalogue.tolerance(catalogue.cost(&best))
        {
            match search.accepts(&people)? {
                true => best.clone_from(&people),
                false => people.clone_from(&best),
            }
        }
    }
    Ok(best)
}

fn least_margin<J: Judge>(search: &mut Search<J>, people: &[u32]) -> Result<f64, J::Error> {
    Ok((search.margins_of(people)?.into_iter()).fold(f64::MAX, f64::min))
}

/// Tries each shift with one person fewer, takes them off in the order of the margin lost for the
/// cost saved while the target holds, and says whether any went.
fn thin<J: Judge>(search: &mut Search<J>, people: &mut [u32]) -> Result<bool, J::Error> {
    let margin = least_margin(search, people)?;
    let without = |search: &mut Search<J>, people: &[u32], shift: usize| {
        let mut fewer = people.to_vec();
        fewer[shift] -= 1;
        match search.catalogue.staffs(&fewer, &search.demand.fewest) {
            true => least_margin(search, &fewer),
            false => Ok(f64::MIN),
        }
    };
    let mut losses = Vec::new();
    for shift in (0..people.len()).filter(|&shift| people[shift] > 0) {
        if search.has_time() {
            let left = without(search, people, shift)?;
            losses.extend(
                (left >= 0.0)
                    .then(|| ((margin - left) / search.catalogue.shifts[shift].cost, shift)),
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
    let (margin, shifts) = (least_margin(search, people)?, &search.catalogue.shifts);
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
                && search.catalogue.staffs(&moved, &search.demand.fewest)
                && least_margin(search, &moved)? >= to_beat
            {
                *people = moved;
                return Ok(true);
            }
        }
    }
    Ok(false)
}
