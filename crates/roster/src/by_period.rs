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
        for (period, margin) in margins.into_iter().enumerate() {
            failures[period] = if margin < 0.0 {
                failures[period] + 1
            } else {
                0
            };
            if margin < 0.0 {
                let Some(&raised) =
                    (search.around(period).iter()).find(|&&p| servers[p] < search.most[p])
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
