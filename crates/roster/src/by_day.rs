//! A good roster for a target over the day as a whole. It gives every period the same safety by the
//! square-root rule, the least that will do, and then takes away whoever is missed least.

use crate::search::{Search, holds};
use crate::{Judge, polish};

/// The safeties tried, in standard deviations of the load, and how finely.
const SAFETIES: (f64, f64) = (-6.0, 26.0);
const HALVINGS: usize = 11;
/// A roster is sought again at most so often, each time against the case that broke the last.
const MOST_LESSONS: usize = 30;

/// The people on each shift, if any were found.
pub(crate) fn roster<J: Judge>(
    search: &mut Search<J>,
    fewest: &[u32],
) -> Result<Result<Vec<u32>, usize>, J::Error> {
    for _ in 0..MOST_LESSONS {
        let Some(people) = with_least_safety(search, fewest)? else {
            break;
        };
        if search.accepts(&people)? {
            search.allow(2.0);
            return polish::improved(search, people).map(Ok);
        }
    }
    Ok(Err(0))
}

fn with_least_safety<J: Judge>(
    search: &mut Search<J>,
    fewest: &[u32],
) -> Result<Option<Vec<u32>>, J::Error> {
    let ((mut low, mut high), mut best) = (SAFETIES, None);
    for _ in 0..HALVINGS {
        let safety = low.midpoint(high);
        let needs = search.needs_with_safety(safety, fewest);
        match search.cover(&needs) {
            Ok(roster) if holds(&search.margins_of(&roster.people)?) => {
                (high, best) = (safety, Some(roster.people))
            }
            Ok(_) => low = safety,
            Err(_) => high = safety,
        }
    }
    Ok(best)
}
