//! The fewest servers that each period could do with, if all the others had ample ones (Ingolfsson,
//! Campello, Wu and Cabral, 2010).

use crate::search::Search;
use crate::{Help, Judge};

/// A search for the least number that is enough, by strides that double from a guess and then by halves.
struct Bisection {
    /// All below `low` fail, and `high` is enough.
    low: u32,
    high: u32,
    next: u32,
    stride: u32,
    /// Whether any number tried has failed, and whether any has been enough.
    seen: [bool; 2],
}

impl Bisection {
    fn new(low: u32, high: u32, load: f64) -> Self {
        let guess = (load + 0.3 * load.sqrt()).round() as u32;
        Self {
            low: low.min(high),
            high,
            next: guess.min(high.saturating_sub(1)).max(low.min(high)),
            stride: (guess.isqrt() / 4).max(1),
            seen: [false; 2],
        }
    }

    fn is_open(&self) -> bool {
        self.low < self.high
    }

    fn learn(&mut self, is_enough: bool) {
        match is_enough {
            true => self.high = self.next,
            false => self.low = self.next + 1,
        }
        self.seen[usize::from(is_enough)] = true;
        self.next = match self.seen {
            [true, true] => self.low.midpoint(self.high),
            [true, false] => self.next + self.stride,
            [false, _] => self.next.saturating_sub(self.stride),
        };
        self.next = self.next.min(self.high.saturating_sub(1)).max(self.low);
        self.stride *= 2;
    }
}

/// Periods too far apart to bear much on each other are sought together. A target for the whole day lets
/// none be, and so gets bounds only as far as the work allowed goes.
pub(crate) fn fewest<J: Judge>(search: &mut Search<J>) -> Result<Vec<u32>, J::Error> {
    let (demand, count) = (search.demand, search.catalogue.periods);
    let apart = 1 + demand.reach.0.max(demand.reach.1);
    let stride = match demand.is_for_the_day {
        true => count,
        false => (apart..count)
            .find(|n| !demand.repeats || count % n == 0)
            .unwrap_or(count),
    };
    let mut fewest = demand.fewest.clone();
    search.allow(0.5);
    for first in 0..stride {
        let start = |p: usize| {
            // A period that is staffed like one before it needs about as many.
            let before = p
                .checked_sub(1)
                .filter(|_| first > 0 && !demand.is_for_the_day);
            let load = before.map_or(demand.loads[p], |before| {
                let safety = (f64::from(fewest[before]) - demand.loads[before])
                    / demand.loads[before].max(1.0).sqrt();
                (demand.loads[p] + (safety - 0.3) * demand.loads[p].sqrt()).max(0.0)
            });
            (p, Bisection::new(demand.fewest[p], search.most[p], load))
        };
        let mut open: Vec<_> = (first..count).step_by(stride).map(start).collect();
        while open.iter().any(|own| own.1.is_open())
            && (!demand.is_for_the_day || search.has_time())
        {
            let mut servers = search.most.clone();
            (open.iter().filter(|own| own.1.is_open()))
                .for_each(|(period, own)| servers[*period] = own.next);
            let margins = search.margins(&servers)?;
            for (period, own) in open.iter_mut().filter(|own| own.1.is_open()) {
                own.learn(margins[if demand.is_for_the_day { 0 } else { *period }] >= 0.0);
            }
        }
        open.iter()
            .for_each(|(period, own)| fewest[*period] = own.low.max(fewest[*period]));
    }
    Ok(fewest)
}

/// Servers that every roster is proven to need, no more than those `guessed`. A period needs more than
/// any number with which it fails when all the others are at their best for it.
pub(crate) fn proven<J: Judge>(
    search: &mut Search<J>,
    guessed: &[u32],
) -> Result<Vec<u32>, J::Error> {
    let (demand, count) = (search.demand, guessed.len());
    let mut needs = demand.fewest.clone();
    let help = search.grounds().map_or(Help::Unproven, |own| own.help);
    // Where earlier servers do harm, the best is the fewest that they are known to need. Round the
    // clock, the last periods come before the first.
    let (is_relaxed, lead) = match help {
        Help::Everywhere => (false, 0),
        Help::InOwnPeriod => (true, if demand.repeats { demand.reach.0 } else { 0 }),
        Help::Unproven => return Ok(needs),
    };
    for period in (count - lead..count).chain(0..count) {
        let (mut need, mut stride) = (guessed[period], 1);
        while need > needs[period] {
            let mut servers = if is_relaxed {
                needs.clone()
            } else {
                search.unlimited.clone()
            };
            servers[period] = need - 1;
            if search.surely_fails(servers, period, is_relaxed)? {
                needs[period] = need;
            }
            // The guess is seldom out by more than one or two, unless it was for other conditions.
            (need, stride) = (need.saturating_sub(1 + stride / 4), stride + 1);
        }
    }
    Ok(needs)
}
