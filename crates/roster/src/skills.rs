//! Pools that can do each other's work, and the ways of sharing it out from which a search starts.

use crate::ShiftCatalogue;

/// The shares of the work that the starts give to the most versatile pools, the rest going to the
/// cheapest. A little flexibility does almost as well as a lot.
pub(crate) const VERSATILE_SHARES: [f64; 3] = [0.25, 0.0, 1.0];

/// Some kinds of work, and the pools that can do each.
#[derive(Default)]
pub struct Skills {
    /// For each kind and period, roughly the servers that it would keep busy at a pace of 1.
    pub work: Vec<Vec<f64>>,
    /// For each kind and pool, the pace of one server; 0 if the pool cannot do it.
    pub paces: Vec<Vec<f64>>,
    /// Sets of slots, in each of which one at least must have a server.
    pub must_attend: Vec<Vec<usize>>,
}

impl Skills {
    /// The first set of slots that must have a server, and has none.
    pub fn unattended(&self, servers: &[u32]) -> Option<&[usize]> {
        let is_empty = |slots: &&Vec<usize>| slots.iter().all(|&slot| servers[slot] == 0);
        self.must_attend.iter().find(is_empty).map(Vec::as_slice)
    }

    /// How many kinds of work a pool can do.
    pub fn breadth(&self, pool: usize) -> usize {
        self.paces.iter().filter(|paces| paces[pool] > 0.0).count()
    }

    /// The load of each slot, when this share of each kind of work goes to the most versatile pool that has
    /// a shift then, and the rest to the cheapest.
    pub(crate) fn loads(&self, catalogue: &ShiftCatalogue, versatile_share: f64) -> Vec<f64> {
        let prices = Vec::from_iter((0..catalogue.slots()).map(|slot| catalogue.price(slot)));
        let mut loads = vec![0.0; prices.len()];
        for (work, paces) in self.work.iter().zip(&self.paces) {
            for (period, work) in work.iter().enumerate() {
                let slot = |pool: usize| pool * catalogue.periods + period;
                let price = |pool: usize| prices[slot(pool)] / paces[pool];
                let mut able =
                    Vec::from_iter((0..paces.len()).filter(|&pool| price(pool).is_finite()));
                able.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
                let versatile = able.iter().rev().max_by_key(|&&pool| self.breadth(pool));
                for (pool, share) in [
                    (able.first(), 1.0 - versatile_share),
                    (versatile, versatile_share),
                ] {
                    if let Some(&pool) = pool {
                        loads[slot(pool)] += share * work / paces[pool];
                    }
                }
            }
        }
        loads
    }
}
