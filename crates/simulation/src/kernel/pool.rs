//! When each of a number of servers, or of places in a room, next comes free.
//!
//! A customer takes the earliest and gives back a later time. Kiefer and Wolfowitz (1955) keep all c
//! times sorted, at c steps a customer. But the next n customers can take only the n earliest. So
//! just the first 4 are kept in order; every 4 customers they are merged into the first 16, every 16
//! those into the first 32, and so on. That takes about ½ log² c steps, and no branch.

use super::merge::{merge_fours, merge_halves};
use super::span::SPAN;
use crate::lanes::{Lanes, WIDTH, end_turn, vectorised};

/// The times that are always in order.
pub(super) const FRONT: usize = 4;
/// The times that the front is merged into.
const NEAR: usize = 16;
/// A pool up to this size is all near.
const SMALL: usize = 24;
/// A larger pool starts smaller and grows as it fills, so that an ample room costs little.
const MADE_AT_ONCE: usize = 512;

pub(super) struct Pool {
    size: usize,
    /// How many of `size` have been needed so far.
    made: usize,
    /// At least this many are free in every lane.
    spare: usize,
    /// Padded with infinities.
    times: Vec<Lanes>,
    /// The customers since all the times were in order, counting [`FRONT`] for each merge.
    turns: usize,
}

impl Pool {
    /// All free at time zero.
    pub(super) fn new(size: usize) -> Self {
        let mut pool = Self {
            size,
            made: 0,
            spare: 0,
            times: Vec::new(),
            turns: 0,
        };
        pool.make(if size > MADE_AT_ONCE { 2 * SPAN } else { size });
        pool
    }

    /// A pool with every time made at once, so that any may be changed.
    pub(super) fn whole(size: usize) -> Self {
        let mut pool = Self::new(size);
        if pool.made < size {
            pool.make(size);
        }
        pool
    }

    /// All the times, in no order. A lane may be rewritten, if it is left in rising order.
    pub(super) fn times_mut(&mut self) -> &mut [Lanes] {
        &mut self.times
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    #[cold]
    fn make(&mut self, made: usize) {
        let mut lane_times = Vec::new();
        let before = std::mem::take(&mut self.times);
        let whole = if made > SMALL { 2 * FRONT } else { FRONT };
        self.times = vec![Lanes::INFINITY; made.next_multiple_of(whole)];
        for lane in 0..WIDTH {
            lane_times.clear();
            lane_times.extend(before[..self.made].iter().map(|time| time.0[lane]));
            lane_times.resize(made, 0.0);
            lane_times.sort_by(f64::total_cmp);
            for (time, &sorted) in self.times.iter_mut().zip(&lane_times) {
                time.0[lane] = sorted;
            }
        }
        (self.spare, self.made, self.turns) = (self.spare + made - self.made, made, 0);
    }

    /// How many are taken at time `now`.
    #[inline(always)]
    pub(super) fn taken(&self, now: Lanes) -> Lanes {
        let mut free = Lanes::ZERO;
        for time in &self.times {
            free += time.at_most(now).keep(Lanes::ONE);
        }
        Lanes::splat(self.made as f64) - free
    }

    /// Counts time from `origin`.
    #[inline(always)]
    pub(super) fn rewind(&mut self, origin: Lanes) {
        for time in &mut self.times {
            *time = *time - origin;
            end_turn();
        }
    }

    /// Readies the pool for up to [`SPAN`] customers who come after `now`.
    #[inline(always)]
    pub(super) fn open(&mut self, now: Lanes) -> OpenPool<'_> {
        if self.made < self.size {
            if self.spare < SPAN {
                self.spare = self.made - self.taken(now).0.into_iter().fold(0.0, f64::max) as usize;
                if self.spare < SPAN + self.made / 8 {
                    self.make(self.size.min(2 * self.made));
                }
            }
            self.spare = self.spare.saturating_sub(SPAN);
        }
        let (fours, count) = (self.times.len() / FRONT, self.times.len());
        let times = self.times.as_chunks_mut().0;
        OpenPool {
            front: times[0],
            near: if count > SMALL { NEAR / FRONT } else { fours },
            times,
            turns: self.turns,
            kept_turns: &mut self.turns,
        }
    }
}

/// A pool in use, with its front in registers.
pub(super) struct OpenPool<'a> {
    front: [Lanes; FRONT],
    times: &'a mut [[Lanes; FRONT]],
    /// How many of `times` are near.
    near: usize,
    turns: usize,
    kept_turns: &'a mut usize,
}

impl OpenPool<'_> {
    #[inline(always)]
    pub(super) fn earliest(&self) -> Lanes {
        self.front[0]
    }

    /// For a pool of one, which makes it Lindley's recursion (1952).
    #[inline(always)]
    pub(super) fn replace_only(&mut self, time: Lanes) {
        self.front[0] = time;
    }

    #[inline(always)]
    pub(super) fn replace_earliest(&mut self, time: Lanes) {
        let [_, b, c, d] = self.front;
        self.front = [
            time.min(b),
            time.max(b).min(c),
            time.max(c).min(d),
            time.max(d),
        ];
    }

    /// Must follow at least every [`FRONT`] replacements.
    #[inline(always)]
    pub(super) fn merge(&mut self) {
        let Some(([_, next, further @ ..], far)) = self.times.split_at_mut_checked(self.near)
        else {
            return;
        };
        let (mut place, mut carried) = (next, self.front);
        [self.front, carried] = merge_fours(carried, *place);
        for four in further {
            [*place, carried] = merge_fours(carried, *four);
            place = four;
        }
        *place = carried;
        self.turns += FRONT;
        if self.turns.is_multiple_of(NEAR) && !far.is_empty() {
            self.times[0] = self.front;
            merge_far(self.times.as_flattened_mut(), self.turns);
            self.front = self.times[0];
        }
    }

    /// Lends all the times out, as [`Pool::times_mut`] does.
    #[inline(always)]
    pub(super) fn lend(&mut self, borrower: impl FnOnce(&mut [Lanes])) {
        self.times[0] = self.front;
        borrower(self.times.as_flattened_mut());
        self.front = self.times[0];
    }

    #[inline(always)]
    pub(super) fn close(self) {
        (self.times[0], *self.kept_turns) = (self.front, self.turns);
    }
}

/// Merges in the next n times, for each n from [`NEAR`] that is a power of two and divides `turns`.
#[inline(never)]
fn merge_far(times: &mut [Lanes], turns: usize) {
    vectorised(
        #[inline(always)]
        || {
            // Written apart, the commonest merges have constant sizes, and so unroll.
            merge_halves(&mut times[..2 * NEAR], NEAR);
            let mut half = 2 * NEAR;
            if turns & (half - 1) == 0 && times.len() >= 4 * NEAR {
                merge_halves(&mut times[..4 * NEAR], 2 * NEAR);
                half *= 2;
            }
            while turns & (half - 1) == 0 && half < times.len() {
                let end = times.len().min(2 * half);
                merge_halves(&mut times[..end], half);
                half *= 2;
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_pool_of_any_size_gives_what_a_search_of_all_its_times_would() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for size in (1..70).chain([100, 129, 200, 257, 513, 700, 1100]) {
            let (mut pool, mut plain) = (Pool::new(size), vec![vec![0.0; size]; WIDTH]);
            let mut now = 0.0;
            while now < 5.0 * size as f64 + 200.0 {
                let mut open = pool.open(Lanes::splat(now));
                let count = rng.random_range(1..=SPAN);
                for turn in 1..=count {
                    now += 1.0;
                    let mut times = open.earliest().max(Lanes::splat(now));
                    for (time, plain) in times.0.iter_mut().zip(&mut plain) {
                        let earliest = plain.iter_mut().min_by(|a, b| f64::total_cmp(a, b));
                        let earliest = earliest.unwrap();
                        assert_eq!(*time, earliest.max(now), "{size}");
                        *time += rng.random::<f64>().powi(2) * 3.3 * size as f64;
                        *earliest = *time;
                    }
                    open.replace_earliest(times);
                    if turn % FRONT == 0 || turn == count {
                        open.merge();
                    }
                }
                open.close();
            }
        }
    }
}
