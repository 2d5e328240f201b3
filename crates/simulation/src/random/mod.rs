//! Random durations of mean 1. Each purpose has its own stream, so that two queues run on one seed
//! meet the same customers however their events interleave.

mod elementary;
mod variates;
mod xoshiro;

use fuzzyq_queue::Shape;
use rand::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::lanes::{WIDTH, vectorised};
use variates::Block;
pub(crate) use variates::{BLOCK, MOST_MULTIPLIED_PHASES};

/// The replication that a stream belongs to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StreamId {
    pub(crate) seed: u64,
    pub(crate) study: u8,
    pub(crate) replication: u32,
}

/// What a stream is for. Those of a class come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Arrival,
    Service,
    Batch,
    Patience,
    Retrial,
    Orbit,
    Vacation,
    Uptime,
    Repair,
    Balking,
    Route,
    Redial,
    RedialAfter,
}

/// What tells apart the streams that one purpose has for each station and class.
pub(crate) fn owner(station: usize, class: usize) -> usize {
    /// So many classes of each station fit below a stream's purpose, and the rest go above it.
    const LOW: usize = 32;

    ((class / LOW) << 20) | (station * LOW + class % LOW)
}

impl StreamId {
    fn state(self, purpose: Purpose, class: usize) -> [u64; 4] {
        let mix = |word| SplitMix64::seed_from_u64(word).next_u64();
        let name = u64::from(self.study) << 56 | (purpose as u64) << 48 | (class as u64) << 32;
        let mut words =
            SplitMix64::seed_from_u64(mix(mix(self.seed) ^ name ^ u64::from(self.replication)));
        std::array::from_fn(|_| words.next_u64())
    }

    pub(crate) fn rng(self, purpose: Purpose, class: usize) -> Xoshiro256PlusPlus {
        generator(self.state(purpose, class))
    }

    /// A second generator, unrelated to the first, to replace the draws that a method rejects.
    fn spare(self, purpose: Purpose, class: usize) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.state(purpose, class)[0])
    }

    /// Streams of their own, for one of many parts of this replication.
    pub(crate) fn part(self, number: u64) -> Self {
        let seed = SplitMix64::seed_from_u64(self.seed).next_u64() ^ number;
        Self { seed, ..self }
    }

    /// This replication and those that follow, one a lane.
    pub(crate) fn lanes(self) -> [Self; WIDTH] {
        std::array::from_fn(|lane| Self {
            replication: self.replication + lane as u32,
            ..self
        })
    }
}

fn generator(state: [u64; 4]) -> Xoshiro256PlusPlus {
    let words = state.map(u64::to_le_bytes);
    Xoshiro256PlusPlus::from_seed(std::array::from_fn(|i| words[i / 8][i % 8]))
}

/// A geometric size of this mean is one more than the whole part of an exponential of the mean
/// that this gives.
pub(crate) fn geometric_scale(mean: f64) -> f64 {
    -libm::log1p(-mean.recip()).recip()
}

/// The draws of one purpose in one replication.
#[derive(Clone)]
pub(crate) struct Stream {
    shape: Shape,
    rng: [Xoshiro256PlusPlus; 1],
    spare: [Xoshiro256PlusPlus; 1],
    block: Block<1>,
    used: usize,
}

impl Stream {
    pub(crate) fn new(id: StreamId, purpose: Purpose, class: usize, shape: Shape) -> Self {
        Self {
            shape,
            rng: [id.rng(purpose, class)],
            spare: [id.spare(purpose, class)],
            block: [[1.0]; BLOCK],
            used: BLOCK,
        }
    }

    #[inline(always)]
    pub(crate) fn draw(&mut self) -> f64 {
        if self.is_spent() {
            self.refill();
        }
        self.take()
    }

    #[inline(always)]
    pub(crate) fn is_spent(&self) -> bool {
        self.used >= BLOCK
    }

    /// The next draw of a block that is not spent.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> f64 {
        self.used += 1;
        self.block[(self.used - 1) % BLOCK][0]
    }

    #[inline(never)]
    pub(crate) fn refill(&mut self) {
        vectorised(
            #[inline(always)]
            || variates::draw(self.shape, &mut self.rng, &mut self.spare, &mut self.block),
        );
        self.used = 0;
    }
}

/// The draws of one purpose in consecutive replications. Each lane equals that replication's
/// [`Stream`], bit for bit.
pub(crate) struct StreamLanes {
    shape: Shape,
    generators: xoshiro::XoshiroLanes,
    spares: [Xoshiro256PlusPlus; WIDTH],
    block: Box<Aligned>,
    used: usize,
}

#[repr(align(64))]
struct Aligned(Block<WIDTH>);

impl StreamLanes {
    pub(crate) fn new(first: StreamId, purpose: Purpose, shape: Shape) -> Self {
        Self::of_station(first, purpose, 0, shape)
    }

    pub(crate) fn of_station(
        first: StreamId,
        purpose: Purpose,
        station: usize,
        shape: Shape,
    ) -> Self {
        let (ids, owner) = (first.lanes(), owner(station, 0));
        Self {
            shape,
            generators: xoshiro::XoshiroLanes::new(ids.map(|id| id.state(purpose, owner))),
            spares: ids.map(|id| id.spare(purpose, owner)),
            block: Box::new(Aligned([[1.0; WIDTH]; BLOCK])),
            used: BLOCK,
        }
    }

    /// The next `count` draws, which must not reach past a multiple of [`BLOCK`].
    #[inline(never)]
    pub(crate) fn take(&mut self, count: usize) -> &[[f64; WIDTH]] {
        if self.used == BLOCK {
            let block = &mut self.block.0;
            vectorised(
                #[inline(always)]
                || variates::draw(self.shape, &mut self.generators, &mut self.spares, block),
            );
            self.used = 0;
        }
        self.used += count;
        &self.block.0[self.used - count..self.used]
    }
}

#[cfg(test)]
mod tests;
