//! A search with specialists alone, which shows what cross-training saves.

use fuzzyq_roster::{Demand, Failure, Found, Judge, ShiftCatalogue, cheapest};

/// Which pools serve one class only, if some serve more and every class could do without those.
pub(super) fn pools(catalogue: &ShiftCatalogue, demand: &Demand) -> Option<Vec<bool>> {
    let skills = demand.skills.as_ref()?;
    let pools = Vec::from_iter((0..catalogue.pools).map(|pool| skills.breadth(pool) <= 1));
    let most = catalogue.restricted_to(&pools).0.most_servers();
    (pools.contains(&false) && pools.contains(&true) && !demand.is_stranded_by(&most))
        .then_some(pools)
}

/// The cheapest people found in some `pools` alone, listed for every shift of the catalogue.
pub(super) fn cheapest_in<J: Judge>(
    pools: &[bool],
    catalogue: &ShiftCatalogue,
    demand: &Demand,
    judge: &mut J,
) -> Result<Result<Found, Failure>, J::Error> {
    let (restricted, shifts) = catalogue.restricted_to(pools);
    Ok(cheapest(&restricted, demand, judge)?.map(|found| {
        let mut people = vec![0; catalogue.shifts.len()];
        (shifts.iter().zip(&found.people)).for_each(|(&shift, &count)| people[shift] = count);
        Found { people, ..found }
    }))
}

/// Whether some people all work in the specialists' `pools`. The wider search may find such by itself.
pub(super) fn are_all(pools: &[bool], catalogue: &ShiftCatalogue, people: &[u32]) -> bool {
    (people.iter().enumerate()).all(|(shift, &count)| count == 0 || pools[catalogue.pool_of(shift)])
}
